"""What a recogniser proposes: tables, and all that it knows about them."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pairwise_core.base import Notice, PairwiseError
from pairwise_core.files._tables.answers import Answers, Place
from pairwise_core.files._tables.contents import Content, Matrix, Pairs
from pairwise_core.files.formats.values import key_of


@dataclass(eq=False)
class Table:
    """One person's answers to one question."""

    content: Content
    labels: list[str]
    """What is weighed. Empty if the file does not name them."""
    person: str = ""
    criterion: str = ""
    """What the labels are weighed under, if the table says so outright."""
    weight: float = 1.0
    """How much the person counts."""
    sheet: str | None = None
    range: str = ""
    texts: list[str] = field(default_factory=list)
    """Those around it that may be its title, the likeliest first."""
    texts_below: list[str] = field(default_factory=list)
    row_labels: list[str] = field(default_factory=list)
    """Those of a matrix's rows, if they are not those of its columns."""
    origin: tuple[int, int] = (0, 0)
    """The row and column on the sheet at which a matrix starts."""

    @property
    def names(self) -> list[str]:
        """The labels, or a1, a2, … for a matrix without any."""
        if self.labels or not isinstance(self.content, Matrix):
            return self.labels
        return [f"a{at + 1}" for at in range(len(self.content.rows))]

    @cached_property
    def is_blank(self) -> bool:
        content = self.content
        if isinstance(content, Matrix):
            rows = enumerate(content.rows)
            return not any(cell for i, row in rows for j, cell in enumerate(row) if i != j)
        return isinstance(content, Pairs) and all(x is None for _, _, x in content.entries)

    @property
    def place(self) -> str:
        """As the option `range` takes it."""
        return f"{self.sheet}!{self.range}" if self.sheet else self.range


class Proposal(NamedTuple):
    """What a recogniser makes of a sheet."""

    labels: list[str]
    """All that the tables weigh, in the file's order."""
    tables: list[Table]
    is_group: bool
    """Whether the sheet is laid out for several people, however many answered."""
    refusal: PairwiseError | None = None
    """What the sheet holds instead of judgments. It is raised if no other sheet has any."""
    notices: Sequence[Notice] = ()
    """What was assumed."""
    is_sure: bool = False
    """Whether the sheet can hold nothing else, so that no matrices need be looked for."""


Recogniser = Callable[[Answers], Proposal | None]


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not "\u0300" <= c <= "\u036f")


class Spellings:
    """Labels, each as it was first spelt. Those of alternatives are `shared` by a file's sheets."""

    def __init__(self, answers: Answers, shared: bool = True) -> None:
        self._answers = answers
        self._first = answers.spellings if shared else {}
        self._plain: dict[str, str] = {}
        self._seen: dict[str, str] = {}

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(self._seen.values()))

    def at(self, place: Place) -> str:
        return self.of(self._answers.grid.text(*place), place)

    def of(self, text: str, place: Place) -> str:
        if text not in self._seen:
            if not text:
                raise self._answers.grid.error("invalid_label", *place, "a name is missing here.")
            self._seen[text] = self._first.setdefault(key_of(text), text)
            if self._seen[text] != text:
                self._answers.note("labels_merged", place)
            elif self._plain.setdefault(_unaccented(key_of(text)), text) != text:
                self._answers.note("labels_similar", place)
        return self._seen[text]


def ratio_at(answers: Answers, place: Place, mirror: Place | None = None) -> object:
    """As `answers.read`, but an error is returned, so that it fails only its own table."""
    try:
        return answers.read(place, mirror)
    except PairwiseError as error:
        return error.with_traceback(None)


def ratios_table(
    person: str,
    ratios: Sequence[tuple[str, str, Place, object]],
    answers: Answers,
    weight: float = 1.0,
    *,
    criterion: str = "",
) -> Table:
    """`ratios` lists `a`, `b`, the cell of the answer, and the ratio that it stands for."""
    grid = answers.grid
    places = [place for _, _, place, _ in ratios]
    pairs = Pairs([(a, b, value) for a, b, _, value in ratios], lambda k: grid.address(*places[k]))
    labels = list(dict.fromkeys(label for entry in ratios for label in entry[:2]))
    table = Table(pairs, labels, person, criterion, weight, grid.sheet)
    if places:
        rows, columns = zip(*places, strict=True)
        corners = grid.address(min(rows), min(columns)), grid.address(max(rows), max(columns))
        table.range = ":".join(corners)
    return table
