"""What detection makes of the tables: those that go into the recipe, and why others do not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from pairwise_core.base import Choice, Notice, PairwiseError, listing
from pairwise_core.files.apply import apply_recipe
from pairwise_core.files.apply.answers import Border, Comparisons
from pairwise_core.files.apply.book import Area, Book, Cells, column_of, letter_of
from pairwise_core.files.apply.request import labels_in, parts_of
from pairwise_core.files.apply.wins import lists_wins
from pairwise_core.files.detect.evidence import linked_groups
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.formats.values import key_of
from pairwise_core.files.kinds import FileKind
from pairwise_core.files.recipe import Recipe, TableRecipe

_MOST_SKIPPED, _HEADER_ROWS, _STEPS_PER_HEADING, _STEPS_PER_ROW = 5, 30, 2000, 100
_COPY = "It is a copy of "
BLANK, UNTIED = "It has no answers.", "Nothing ties it to a criterion."


def copy_of(original: SheetTable) -> str:
    return f"{_COPY}{original.place}."


def refusal(code: str, message: str, choices: Sequence[Choice] = ()) -> PairwiseError:
    return PairwiseError.at(code, "/file", message, choices)


@dataclass
class Plan:
    given: Recipe
    """The fields that the user gave, and any others that hold for the whole file."""
    placed: list[tuple[SheetTable, TableRecipe]] = field(default_factory=list)
    skipped: dict[SheetTable, str] = field(default_factory=dict)
    """Each with the reason."""
    notices: list[Notice] = field(default_factory=list)
    question: PairwiseError | None = None
    """What must be answered before an analysis, though the request can be shown."""
    refusal: PairwiseError | None = None
    """Why the file cannot be read. Then the rest is only the best guess."""

    @property
    def borders(self) -> list[Border]:
        """One for each table of the recipe. A list's people each have a range of their own."""
        tables = (table for table, _ in self.placed)
        return [Border(x.title or None, "" if x.pairs else x.range, x.label_cells) for x in tables]

    def place(self, table: SheetTable, labels: Sequence[str] = (), **fields: Any) -> None:
        """Put a table into the recipe. `labels` replace its own, and empty fields are left out."""
        recipe: Any = table.recipe | {key: x for key, x in fields.items() if x}
        names = {own: new for own, new in zip(table.labels, labels, strict=False) if own != new}
        if labels and recipe["layout"] not in ("wide", "long"):
            recipe["labels"] = list(labels)
        elif names:
            recipe["names"] = recipe.get("names", {}) | names
        self.placed.append((table, recipe))

    def recipe(self, scan: Scan | None = None, change: Mapping[str, Any] = {}) -> Recipe:
        """The whole recipe, perhaps with a change to the tables of one scan."""
        if not self.placed:
            return self.given
        tables = [_changed(own, change if x.scan is scan else {}) for x, own in self.placed]
        recipe: Any = dict(self.given)
        for key in ("scale", "names"):
            if key in tables[0] and all(table.get(key) == tables[0][key] for table in tables):
                shared, *_ = [table.pop(key) for table in tables]
                recipe[key] = recipe.get(key, {}) | shared if key == "names" else shared
        expect = {cell: text for table, _ in self.placed for cell, text in table.expect.items()}
        return cast(Recipe, recipe | {"tables": tables, "expect": expect})

    def warn(self, code: str, message: str, is_doubt: bool = False) -> None:
        self.notices.append(Notice(code, message, "doubt" if is_doubt else "note"))

    def skip(self, reasons: dict[SheetTable, str]) -> None:
        """Keep why those of these tables that have no place were left out, and warn of them."""
        placed = {table for table, _ in self.placed}
        self.skipped = skipped = {x: why for x, why in reasons.items() if x not in placed}
        copies = [table.place for table, why in skipped.items() if why.startswith(_COPY)]
        others = [x for x, why in skipped.items() if not why.startswith((_COPY, BLANK))]
        # Answers that have no place may be missing from the ranking. Workings are not.
        doubtful = {x for x in others if skipped[x] == UNTIED or (x.problem and x.labels)}
        for x in sorted(others, key=lambda x: x not in doubtful)[:_MOST_SKIPPED]:
            self.warn("tables_skipped", f"{x.place} was skipped. {skipped[x]}", x in doubtful)
        if more := len(others[_MOST_SKIPPED:]):
            self.warn("tables_skipped", f"{more:,} more tables were skipped.")
        if copies:
            self.warn("copies_skipped", f"Working copies were skipped: {listing(copies)}.")


def _changed(fields: Mapping[str, Any], change: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with these fields changed. None removes one, and `questions` changes every one."""
    changed = dict(fields)
    for key, value in change.items():
        if key == "questions":
            value = [_changed(question, value) for question in fields[key]]
        elif key in ("columns", "names"):
            value = _changed(fields.get(key, {}), value)
        changed[key] = value
    return {key: value for key, value in changed.items() if value is not None}


def with_attribute(recipe: Recipe, heading: object, book: Book) -> Recipe:
    """The recipe, with the column under this heading as an attribute wherever it lacks that."""
    if not isinstance(heading, str) or any(map(lists_wins, recipe["tables"])):
        return recipe
    tables = [table.copy() for table in recipe["tables"]]
    with_rows = [x for x in tables if "range" in x and x["layout"] not in ("matrix", "values")]
    areas = {book.area(table["range"]) for table in with_rows}
    for table in (x for x in with_rows if heading not in x.get("attributes", ())):
        cells, above = _header_rows(table, areas, book)
        book.charge(_STEPS_PER_HEADING * len(above) * cells.width)
        headings = (map(key_of, cells.texts(at, above)) for at in range(cells.width))
        letters = [letter_of(at) for at, own in enumerate(headings) if key_of(heading) in own]
        if len(letters) > 1:
            message = f"{listing(letters)} are all headed '{heading}'. Choose in a recipe."
            raise PairwiseError.at("ambiguous_table", "/compare_by", f"The columns {message}")
        pairs = [x for role, x in table.get("columns", {}).items() if role in ("a", "b", "pair")]
        if letters and letters[0] not in pairs:
            table["attributes"] = table.get("attributes", {}) | {heading: letters[0]}
    return recipe | {"tables": tables}


def _header_rows(table: TableRecipe, areas: set[Area], book: Book) -> tuple[Cells, list[int]]:
    """A table's sheet, and the nearest rows that head its answers and lie in none of the areas."""
    letters = [each["column"] for each in table.get("questions", ())]
    column = column_of((letters or table.get("best_to_others") or [table["columns"]["value"]])[0])
    cells, rows, _ = book.area(table["range"])
    taken = [x.rows for x in areas if x.cells.name == cells.name and column in x.columns]
    header: list[int] = []
    book.charge(_STEPS_PER_ROW * min(rows.start, cells.height) * len(taken))
    for row in reversed(range(min(rows.start, cells.height))):
        if cells.text((row, column)) and not any(row in each for each in taken):
            header.append(row)
        elif header:
            break
    return cells, header[-_HEADER_ROWS:]


def works(recipe: Recipe, book: Book, kind: FileKind | None) -> bool:
    """Whether a recipe gives a request that can be analysed."""
    try:
        draft = apply_recipe(book, recipe, kind)
    except PairwiseError:
        return False
    if (
        draft.problem
        or draft.unless_averaged
        or any(not answers.member for answers, _ in draft.faults)
    ):
        return False
    for _, _, part in parts_of(draft.body):
        found = [each["answers"] for each in part.get("members", [part]) if "answers" in each]
        pairs = [x for each in found if isinstance(each, Comparisons) for x in each.answered()]
        if "weight" not in part and pairs and len(linked_groups(pairs)[0]) < len(labels_in(found)):
            return False
    return True
