"""What a recogniser finds on a sheet: tables with their recipes, and all that it assumed."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from pairwise_core.base import Notice, PairwiseError
from pairwise_core.files.apply import read_table
from pairwise_core.files.apply.answers import Answers, Pair
from pairwise_core.files.apply.book import CELLS_NAMED, NOTES, Book, Notes, Place
from pairwise_core.files.apply.reader import TableReader
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.formats.triples import Triple
from pairwise_core.files.formats.values import key_of
from pairwise_core.files.recipe import TableRecipe

_NOTES = NOTES | {
    "wording_skipped": "Wording that the questions share was left out of the labels",
    "labels_differ": "Row labels that match no column were paired by position, and the column's "
    "label was used",
    "pairs_assumed": "These were read as pairs, each answer saying how many times as good the "
    "first is as the second",
    "cells_skipped": "Cells outside the judgments were skipped",
}
_DOUBTS = {
    "labels_similar": "Labels that closely resemble others were kept apart",
    "side_assumed": "These were taken to say which side is favoured, A or 1 being the first and B "
    "or 2 the second",
}


@dataclass(eq=False)
class SheetTable:
    """The answers under one criterion: one person's, or those of a whole survey."""

    recipe: TableRecipe
    scan: "Scan"
    labels: list[str]
    """What is weighed. Empty if the file does not name them."""
    range: str
    """Its cells, with any labels."""
    expect: dict[str, str] = field(default_factory=dict)
    criterion: str = ""
    """What the labels are weighed under, if the table says so outright."""
    texts: list[str] = field(default_factory=list)
    """Those around it that may be its title, the likeliest first."""
    texts_below: list[str] = field(default_factory=list)
    origin: Place = (0, 0)
    """Where on the sheet a matrix starts."""
    pairs: list[Pair] = field(default_factory=list)
    """Those that a list asks about."""
    row_labels: list[str] = field(default_factory=list)
    """Those of a matrix's rows, if they are not those of its columns."""
    label_cells: list[str] = field(default_factory=list)
    is_named_alike: bool = False
    """Whether a matrix's rows and columns bear the same labels, which shows where it ends."""
    problem: PairwiseError | None = None
    """Why a matrix as a whole cannot be trusted."""

    @cached_property
    def answers(self) -> list[Answers]:
        """Each person's, as the interpreter reads them."""
        return read_table(self.scan.book.under(self.scan.book.recipe), self.recipe)

    @property
    def sheet(self) -> str | None:
        return self.scan.grid.sheet

    @property
    def place(self) -> str:
        """As the option `range` takes it."""
        return f"{self.sheet}!{self.range}" if self.sheet else self.range

    @property
    def title(self) -> str:
        return self.criterion or next(iter(self.texts), "")

    @property
    def is_matrix(self) -> bool:
        return self.recipe["layout"] == "matrix"

    @cached_property
    def is_fuzzy(self) -> bool:
        """Whether its answers take three columns, or any is a triple."""
        if "triples" in self.recipe or "low" in self.recipe.get("columns", ()):
            return True
        answers = self.answers if self.scan.grid.has_fuzzy_cells else ()
        return any(type(value) is Triple for own in answers for value in own.values)

    @property
    def is_survey(self) -> bool:
        """Whether it has rows for any number of people."""
        recipe = self.recipe
        is_by_row = recipe["layout"] in ("wide", "best_worst") and "range" in recipe
        return "member" in recipe.get("columns", ()) or (is_by_row and "member" not in recipe)

    @property
    def has_members(self) -> bool:
        """Whether the file says whose answers these are."""
        return self.is_survey or bool(self.recipe.get("member"))

    @property
    def person(self) -> str:
        """Any title or sheet name such as "Expert 2"."""
        matches = map(vocabulary.NUMBERED_PERSON.search, (*self.texts, self.sheet or ""))
        return next((match[0].strip() for match in matches if match), "")

    @property
    def names(self) -> list[str]:
        """The labels, or a1, a2, … for a matrix without any."""
        return self.labels or self.answers[0].labels

    @cached_property
    def is_blank(self) -> bool:
        return all(answers.is_blank for answers in self.answers)


class Doubt(NamedTuple):
    """An assumption that may make the ranking wrong."""

    code: str
    message: str
    changes: Mapping[str, Mapping[str, Any]] = {}
    """By the label of each choice, the fields that it changes in the sheet's tables."""


Likeliest = Literal["wins", "either", "ratios"]
"""What a table most likely holds."""


@dataclass(eq=False)
class WinsTable:
    """A table that can be read as wins and losses."""

    recipe: TableRecipe
    expect: dict[str, str]
    sheet: str
    reads_as: Likeliest
    doubts: list[Doubt] = field(default_factory=list)
    question: Doubt | None = None
    """What must be answered before it can be read."""
    as_ratios: str = ""
    """The range of the matrix that the same square would be."""


class Scan:
    """One recogniser's look at a grid. It is thrown away if it finds nothing."""

    def __init__(self, grid: Grid, book: Book) -> None:
        self.grid, self.book = grid, book
        self.tables: list[SheetTable] = []
        self.squares: list[Any] = []
        """The `Outline` of each, even if it holds no ratios."""
        self.refusal: PairwiseError | None = None
        """Why the sheet cannot be read. Then `tables` are only the best guess."""
        self.changes: Mapping[str, Mapping[str, Any]] = {}
        """The choices that would cure the refusal, as a doubt has them."""
        self.doubts: list[Doubt] = []
        self.notices: list[Notice] = []
        self.used = np.zeros(grid.kinds.shape, bool)
        self.has_scale = "scale" in book.recipe
        self.noted: list[tuple[str, Place]] = []
        self._reader = TableReader(book, grid.cells, {"layout": "long"})
        self._labels: dict[str, str] = {}
        self._unaccented: dict[str, str] = {}

    @property
    def found(self) -> list[SheetTable]:
        return [] if self.refusal else self.tables

    @property
    def is_complete(self) -> bool:
        """Whether nearly all the sheet's numbers are used, so that none are left for a matrix."""
        numeric = self.grid.numeric
        return bool(10 * (numeric & ~self.used).sum() <= numeric.sum())

    def note(self, code: str, place: Place) -> None:
        self.noted.append((code, place))

    def doubt(self, code: str, message: str, changes: Mapping[str, Any] | None = None) -> None:
        self.doubts.append(Doubt(code, message, changes or {}))

    def label(self, text: str, place: Place) -> str:
        """The label as the interpreter will spell it."""
        if text not in self._labels:
            if not text:
                raise self.grid.error("invalid_label", *place, "a name is missing here.")
            self._labels[text] = label = self._reader.label(text)
            letters = unicodedata.normalize("NFD", key_of(label))
            plain = "".join(x for x in letters if not "\u0300" <= x <= "\u036f")
            if label != self._reader.name(text):
                self.note("labels_merged", place)
            elif self._unaccented.setdefault(plain, label) != label:
                self.note("labels_similar", place)
        return self._labels[text]

    def expected(self, places: Iterable[Place]) -> dict[str, str]:
        """What a recipe should expect in these cells of the grid."""
        cells, positions = self.grid.cells, (self.grid.position(*place) for place in places)
        return {cells.address(position): cells.text(position) for position in positions}


Recogniser = Callable[[Scan], list[SheetTable]]
"""It returns no tables if the sheet is not of its form."""


def cell_warnings(scans: Iterable[Scan]) -> list[Notice]:
    """One warning for each kind of thing that was noted of single cells."""
    notes = Notes()
    for scan in scans:
        for code, place in scan.noted:
            notes.add(code, scan.grid.cells, scan.grid.position(*place))
    notices = notes.notices(_NOTES | _DOUBTS)
    return [replace(x, level="doubt") if x.code in _DOUBTS else x for x in notices]


def skipped_cells(grids: Iterable[tuple[Grid, np.ndarray]]) -> list[Notice]:
    """The note of what was not used, given the cells of each grid that were."""
    notes = Notes()
    for grid, used in grids:
        skipped = np.argwhere(grid.kinds.astype(bool) & ~used)
        places = [x[:2] for x in grid.titles] + [grid.position(*x) for x in skipped[:CELLS_NAMED]]
        for place in places:
            notes.add("cells_skipped", grid.cells, place)
        if rest := len(skipped[CELLS_NAMED:]):
            notes.add("cells_skipped", grid.cells, places[-1], rest)
    return notes.notices(_NOTES)
