"""Best-worst sheets: the best against each of the others, and each of those against the worst."""

import re
from itertools import product
from typing import NamedTuple

import numpy as np

from pairwise_core.base import quoted
from pairwise_core.files._tables.answers import Answers, Place
from pairwise_core.files._tables.contents import BestWorst
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import HEADER_ROWS, headings_of
from pairwise_core.files._tables.lists.people import respondents
from pairwise_core.files._tables.lists.vectors import Vector, cue_in, cues_of, vectors_at
from pairwise_core.files._tables.tables import Proposal, Spellings, Table, ratio_at
from pairwise_core.files.formats.values import key_of

_QUESTION = re.compile(
    r"(.+?) ?[\[(](.+)[\])]|(.+?)(?: ?[:–] ?| - |[_.])([^_]+|(?<=^[A-Za-z]{2}_).+)"
)
_ASKS = [
    re.compile(rf"(?<![a-z])(?:{words})(?![a-z])", re.IGNORECASE)
    for words in ("best|most important", "worst|least important")
]
_FIELDS = ("best_to_others", "others_to_worst")
_MOST_CUES = 2000
_LISTS_COMPARED = 6


class _Person(NamedTuple):
    name: str
    vectors: tuple[Vector, Vector]
    weight: float = 1.0
    criterion: str = ""


def read_best_worst(answers: Answers) -> Proposal | None:
    cues = cues_of(answers.grid)
    people = _in_rows(answers)
    if not people and all(cues) and max(map(len, cues)) <= _MOST_CUES:
        people = _in_blocks(answers.grid, cues)
        answers.used[tuple(zip(*cues[0], *cues[1], strict=True))] = bool(people)
    if not people:
        return None
    spellings = Spellings(answers)
    tables = [_table(answers, person, spellings) for person in people]
    is_group = len({table.person for table in tables}) > 1
    return Proposal(spellings.labels, tables, is_group, is_sure=True)


def _keys(vector: Vector) -> frozenset[str]:
    return frozenset(map(key_of, vector.cells))


def _in_blocks(grid: Grid, cues: list[list[Place]]) -> list[_Person]:
    """Take the layouts on which both sides agree about the labels, and pair them in order."""
    ways = [[list(vectors_at(grid, cue)) for cue in side] for side in cues]
    labelled = [{_keys(way[0]) for cue in side for way in cue} for side in ways]
    shared = labelled[0] & labelled[1]
    if not shared:
        _check_labels(grid, *([way[0] for cue in side for way in cue] for side in ways))
    sides: list[dict[frozenset[str], list[Vector]]] = [{}, {}]
    for side, found in zip(ways, sides, strict=True):
        for cue in side:
            fitting = [way for way in cue if _keys(way[0]) in shared]
            for vector in max(fitting, key=lambda way: len(way[0].cells), default=[]):
                if _are_answers(grid, vector):
                    found.setdefault(_keys(vector), []).append(vector)
    people = []
    for labels, firsts in sides[0].items():
        seconds = sides[1].get(labels, [])
        if len(firsts) != len(seconds):
            message = (
                f"there are {len(firsts)} lists of the best against the others, but "
                f"{len(seconds)} of the others against the worst. Give each person both."
            )
            raise grid.error("ambiguous_table", *min(firsts[0].cells.values()), message)
        names = _names(grid, firsts)
        by_name = dict(zip(_names(grid, seconds), seconds, strict=True))
        if by_name.keys() == set(names):
            seconds = [by_name[name] for name in names]
        people += [_Person(x, (a, b)) for x, a, b in zip(names, firsts, seconds, strict=True)]
    return people


def _check_labels(grid: Grid, firsts: list[Vector], seconds: list[Vector]) -> None:
    """Two lists that differ in a few labels are a faulty best-worst sheet, and nothing else."""
    for first, second in product(firsts[:_LISTS_COMPARED], seconds[:_LISTS_COMPARED]):
        shared = _keys(first) & _keys(second)
        if len(shared) > 1 and _are_answers(grid, first) and _are_answers(grid, second):
            cells = first.cells | second.cells
            odd = [label for label in cells if key_of(label) not in shared]
            message = f"only one of the two best-worst lists has {quoted(odd)}. Make them alike."
            raise grid.error("label_mismatch", *cells[odd[0]], message)


def _are_answers(grid: Grid, vector: Vector) -> bool:
    """Weights and the solver's workings may follow under the same labels."""
    numbers = np.array([grid.numbers[place] for place in vector.cells.values()])
    return bool(2 * (numbers >= 1).sum() >= len(numbers))


def _names(grid: Grid, vectors: list[Vector]) -> list[str]:
    """By the text before each list, or by its heading, or else by its first cell."""
    if len(vectors) == 1:
        return [""]
    starts = [min(vector.cells.values()) for vector in vectors]
    own = [next((x for x in each.texts if key_of(x) not in _keys(each)), "") for each in vectors]
    for names in (own, headings_of(grid, [row for row, _ in starts])):
        if all(names) and len(set(names)) == len(names):
            return names
    return [grid.address(*start) for start in starts]


def _in_rows(answers: Answers) -> list[_Person]:
    """A row for each person, under columns such as `Best to others [Cost]` and `OW_Cost`."""
    grid = answers.grid
    for header in np.flatnonzero(grid.textual[:HEADER_ROWS].sum(axis=1) >= 4).tolist():
        texts = {at: grid.text(header, at) for at in np.flatnonzero(grid.textual[header]).tolist()}
        columns: list[dict[str, int]] = [{}, {}]
        for at, text in texts.items():
            if len(text) < 500 and (parts := _QUESTION.fullmatch(text)):
                side = _side_asked(parts[1] or parts[3])
                if side is not None:
                    columns[side][parts[2] or parts[4]] = at
        if len(columns[0]) < 2 or columns[0].keys() != columns[1].keys():
            continue
        asked = [at for side in columns for at in side.values()]
        named = [
            [at for at, text in texts.items() if at not in asked and _side_asked(text) == side]
            for side in (0, 1)
        ]
        answered = np.flatnonzero(grid.numeric[header + 1 :, asked].any(axis=1))
        if not len(answered):
            continue
        first = header + 1 + int(answered[0])
        rows, weights = respondents(
            answers, header, range(first, answers.grid.height), [*asked, *named[0], *named[1]]
        )

        def vector(row: int, cells: dict[str, int], extremes: list[int]) -> Vector:
            texts = {grid.text(row, at): (row, at) for at in extremes}
            return Vector({label: (row, at) for label, at in cells.items()}, texts)

        return [
            _Person(
                name,
                (vector(row, columns[0], named[0]), vector(row, columns[1], named[1])),
                weights[name],
                criterion,
            )
            for (name, criterion), row in rows.items()
        ]
    return []


def _side_asked(text: str) -> int | None:
    found = [side for side, words in enumerate(_ASKS) if words.search(text)]
    return found[0] if len(found) == 1 else cue_in(text)


def _table(answers: Answers, person: _Person, spellings: Spellings) -> Table:
    grid = answers.grid
    labels = [spellings.of(label, place) for label, place in person.vectors[0].cells.items()]
    places = []
    for vector in person.vectors:
        by_key = {key_of(label): place for label, place in vector.cells.items()}
        places.append([by_key[key_of(label)] for label in labels])
        _mark_used(answers, vector)
    values = [[ratio_at(answers, place) for place in side] for side in places]
    extremes: list[int] = []
    for side, vector in enumerate(person.vectors):
        named = {key_of(text) for text in vector.texts}
        at = next((at for at, label in enumerate(labels) if key_of(label) in named), None)
        if at is None:
            at = _extreme(values[side], values[1 - side], extremes)
            answers.note("best_assumed", places[side][at])
        if values[side][at] is None:
            values[side][at] = 1.0  # Against itself.
        extremes.append(at)
    # Forms ask only once how the best compares with the worst.
    for side in (0, 1):
        if values[side][extremes[1 - side]] is None:
            values[side][extremes[1 - side]] = values[1 - side][extremes[side]]
    cells = {
        f"/{field}/{at}": grid.address(*place)
        for field, side in zip(_FIELDS, places, strict=True)
        for at, place in enumerate(side)
    }
    content = BestWorst(labels[extremes[0]], labels[extremes[1]], values[0], values[1], cells)
    rows, columns = zip(*places[0], *places[1], strict=True)
    corners = grid.address(min(rows), min(columns)), grid.address(max(rows), max(columns))
    return Table(
        content, labels, person.name, person.criterion, person.weight, grid.sheet, ":".join(corners)
    )


def _extreme(own: list[object], other: list[object], taken: list[int]) -> int:
    """The best, or the worst, is 1 against itself, and of all such the furthest from the other."""

    def rank(at: int) -> tuple[bool, float, float]:
        mine, theirs = own[at], other[at]
        return (
            at in taken,
            mine if isinstance(mine, float) else 1.5,
            -theirs if isinstance(theirs, float) else 0,
        )

    return min(range(len(own)), key=rank)


def _mark_used(answers: Answers, vector: Vector) -> None:
    """The numbers, the names before them, and the labels in line with them."""
    grid = answers.grid
    for place in vector.texts.values():
        answers.used[place] = True
    for label, (row, column) in vector.cells.items():
        answers.used[row, column] = True
        for step in range(1, 4):
            for place in ((row - step, column), (row, column - step)):
                if grid.holds(*place) and grid.text(*place) == label:
                    answers.used[place] = True
