"""One description of a result, from which every format is written.

A view says what to show, as sections of sentences, tables and charts. A format says how.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pairwise_core.base import printable
from pairwise_core.judgments import show_fraction

Cell = str | int | float | None
Tone = Literal["", "acceptable", "inconsistent", "undetermined"]
Topic = Literal[
    "Summary", "Criteria", "Matrices", "Respondents", "Answers", "Sensitivity", "Method"
]

# The forms of a column. Any other is a format specification for numbers, such as ".3f".
TEXT, STATUS, JUDGMENT = "text", "status", "judgment"
WEIGHT, RATIO, NUMBER, COUNT = ".4f", ".3f", ".4g", ",d"

PALETTE = ("#0072b2", "#d55e00", "#009e73", "#aa3377", "#b8860b", "#444444", "#56b4e9")
"""Colours that stay apart with any kind of colour blindness."""
TONE_COLOURS = {"acceptable": "#11683f", "inconsistent": "#b3261e", "undetermined": "#7a5900"}


class Sentence(NamedTuple):
    text: str
    tone: Tone = ""
    in_terminal: Sequence[str] = ()
    """Lines that a terminal shows instead. They are not wrapped, so that they can be copied."""


class Column(NamedTuple):
    name: str
    """As a data frame has it, such as `consistency_ratio`."""
    form: str = TEXT
    title: str | None = None
    """For people; by default the name in words."""

    @property
    def heading(self) -> str:
        return self.name.replace("_", " ").capitalize() if self.title is None else self.title

    @property
    def is_numeric(self) -> bool:
        return self.form not in (TEXT, STATUS)

    def show(self, cell: Cell) -> str:
        if cell is None:
            return "?" if self.form == JUDGMENT else ""
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        if isinstance(cell, str) or not self.is_numeric:
            return printable(cell if isinstance(cell, str) else format(cell, ".6g"))
        return show_fraction(cell) if self.form == JUDGMENT else format(cell, self.form)


def label_columns(labels: Iterable[str], form: str) -> list[Column]:
    """A column for each of a user's labels, headed as it is spelt."""
    return [Column(label, form, label) for label in labels]


@dataclass
class Table:
    name: str
    """What `to_frame` knows it by."""
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    key: int | None = 0
    """The column that names the rows."""
    bars: int | None = None
    """The column to chart as bars."""
    depths: Sequence[int] = ()
    """How far each row's key is indented."""
    is_list: bool = False
    """Whether it is plain without headings, so that a terminal leaves them out."""

    def indented_rows(self) -> Iterator[tuple[Sequence[Cell], int]]:
        return zip(self.rows, self.depths or [0] * len(self.rows), strict=True)

    def slices(self, widths: Sequence[int], room: int) -> Iterator[list[int]]:
        """Groups of columns that fit the room side by side. Each repeats the key."""
        start = [] if self.key is None else [self.key]
        group: list[int] = []
        for at in (at for at in range(len(self.columns)) if at != self.key):
            if group and sum(widths[each] for each in [*start, *group, at]) > room:
                yield sorted(start + group)
                group = []
            group.append(at)
        yield sorted(start + group)


@dataclass
class Curves:
    """Each alternative's score, as one weight runs from 0 to 1."""

    title: str
    weights: Sequence[float]
    scores: dict[str, list[float]]
    now: float
    styles: dict[str, int]
    """A number for each alternative, which gives it the same colour in every chart."""


Part = Sentence | Table | Curves


@dataclass
class Section:
    title: str
    """Empty for sentences that stand alone."""
    parts: Sequence[Part]
    topic: Topic = "Summary"
    """Its sheet in a workbook."""


@dataclass
class Document:
    title: str
    sections: list[Section] = field(default_factory=list)

    def __post_init__(self) -> None:
        """Whatever has nothing to show is left out."""
        for section in self.sections:
            section.parts = [p for p in section.parts if not isinstance(p, Table) or p.rows]
        self.sections = [section for section in self.sections if section.parts]

    def parts(self) -> Iterator[Part]:
        return (part for section in self.sections for part in section.parts)

    def tables(self) -> list[Table]:
        return [part for part in self.parts() if isinstance(part, Table)]


def sentences(texts: Iterable[str]) -> list[Part]:
    return [Sentence(text) for text in texts]


def counted(number: int, thing: str, things: str = "") -> str:
    return f"{number:,} {thing if number == 1 else things or thing + 's'}"


MOST_BARS = 25


def bars_of(table: Table) -> tuple[list[str], list[float]]:
    """The labels and lengths of a table's first bars."""
    assert table.key is not None and table.bars is not None
    rows = table.rows[:MOST_BARS]
    return [str(row[table.key]) for row in rows], [float(row[table.bars] or 0) for row in rows]
