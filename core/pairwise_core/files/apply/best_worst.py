"""The layout `best_worst`: the best against each label, and each label against the worst."""

from pairwise_core.base import check_alternatives, quoted, short
from pairwise_core.files.apply.answers import Answers, BestWorstCells
from pairwise_core.files.apply.book import Book, Place, invalid_recipe
from pairwise_core.files.apply.reader import STEPS_PER_ANSWER, TableReader
from pairwise_core.files.apply.rows import Rows
from pairwise_core.files.formats.values import key_of
from pairwise_core.files.recipe import TableRecipe


def read_best_worst(book: Book, table: TableRecipe) -> list[Answers]:
    """Its fields name cells or, if it has a `range` with a row for each person, columns."""
    size, listed = len(table["labels"]), table["best_to_others"] + table["others_to_worst"]
    check_alternatives(size, book.meter.limits, "/file")
    if not len(table["best_to_others"]) == len(table["others_to_worst"]) == size > 1:
        raise invalid_recipe("Give at least two labels, and in both lists a cell for each.")
    extremes = [table.get("best"), table.get("worst")]
    if "range" not in table:
        cells = book.cell(listed[0])[0]
        if any(book.cell(each)[0].name != cells.name for each in filter(None, listed + extremes)):
            raise invalid_recipe("All the cells of best-worst answers must lie on one sheet.")
        named = [book.cell(each)[1] if each else None for each in extremes]
        places = [book.cell(each)[1] for each in listed]
        return [_person(TableReader(book, cells, table), table, places, named)]
    rows = Rows(book, table)
    columns, found = list(map(rows.column, listed)), []
    attributes = rows.attributes(members := rows.members())
    for row, member in zip(rows.numbers, members, strict=True):
        named = [(row, rows.column(each)) if each else None for each in extremes]
        answers = _person(rows.reader, table, [(row, column) for column in columns], named)
        answers.member, answers.weight = member, rows.weight([row], answers.weight)
        answers.attributes = attributes[member]
        found.append(answers)
    return found


def _person(
    reader: TableReader, table: TableRecipe, places: list[Place], named: list[Place | None]
) -> Answers:
    """Read one person's answers. `named` are the cells that name the best and the worst."""
    labels, cells = reader.labels(table["labels"]), reader.cells
    reader.book.charge(10 * STEPS_PER_ANSWER * len(places))
    lists = [places[: len(labels)], places[len(labels) :]]
    values = [[_answer(reader, place) for place in side] for side in lists]
    keys = list(map(key_of, labels))
    extremes: list[int] = []
    for side, place in enumerate(named):
        if not (place and cells.text(place)):
            at = _extreme(values[side], values[1 - side], extremes)
            reader.book.notes.add("best_assumed", cells, lists[side][at])
        elif (key := key_of(reader.label(cells.text(place)))) in keys:
            at = keys.index(key)
        else:
            message = f"'{short(cells.text(place))}' is none of {quoted(labels)}. Correct it."
            at = _extreme(values[side], values[1 - side], extremes)
            values[side][at] = cells.error("unknown_label", place, message)
            lists[side][at] = place
        if values[side][at] is None:
            values[side][at] = 1.0  # Against itself.
        extremes.append(at)
    # Forms ask only once how the best compares with the worst.
    for side in (0, 1):
        if values[side][extremes[1 - side]] is None:
            values[side][extremes[1 - side]] = values[1 - side][extremes[side]]
    first, second = (1, 0) if table.get("less_is_better") else (0, 1)
    return BestWorstCells(
        labels=labels,
        values=values[first] + values[second],
        place_of=(lists[first] + lists[second]).__getitem__,
        best=labels[extremes[first]],
        worst=labels[extremes[second]],
        **reader.attribution,
    )


def _answer(reader: TableReader, place: Place) -> object:
    if isinstance(value := reader.answer(place, ("", "")), str):
        return reader.cells.error("invalid_value", place, f"'{short(value)}' is not a number.")
    return value


def _extreme(own: list[object], other: list[object], taken: list[int]) -> int:
    """Find the best, or the worst: it is 1 against itself, and the furthest from the other."""

    def rank(at: int) -> tuple[bool, float, float]:
        mine, theirs = own[at], other[at]
        return (
            at in taken,
            mine if isinstance(mine, float) else 1.5,  # A blank comes after 1, and before 2.
            -theirs if isinstance(theirs, float) else 0,
        )

    return min(range(len(own)), key=rank)
