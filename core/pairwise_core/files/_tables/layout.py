"""Where a matrix lies in its grid."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pairwise_core.base import PairwiseError
from pairwise_core.files._tables.grid import Grid
from pairwise_core.kernels import Floats


class Line(NamedTuple):
    """One alternative's row and column."""

    row: int
    column: int
    matched: bool = False
    """Whether the same label heads both."""


@dataclass(eq=False)
class Layout:
    """`header` is the row of the column labels, and `side` the column of the row labels."""

    grid: Grid
    header: int | None
    side: int | None
    shift: int = 0
    """1 if the header has no corner cell, so that each label stands one column early."""
    lines: list[Line] = field(default_factory=list)
    faults: int = 0
    doubt: PairwiseError | None = None
    padded: bool = False
    """Whether the unused lines of a template follow it."""

    @property
    def rows(self) -> list[int]:
        return [line.row for line in self.lines]

    @property
    def columns(self) -> list[int]:
        return [line.column for line in self.lines]

    @property
    def flawless(self) -> bool:
        return not self.faults and not self.doubt

    def label_places(self, line: Line) -> list[tuple[int, int]]:
        above = [] if self.header is None else [(self.header, line.column - self.shift)]
        return above + ([] if self.side is None else [(line.row, self.side)])

    def names(self, line: Line) -> list[str]:
        return [text for place in self.label_places(line) if (text := self.grid.text(*place))]

    def units(self) -> int:
        return int((self.grid.numbers[self.rows, self.columns] == 1).sum())

    def holds_judgments(self) -> bool:
        """Normalised matrices and score tables have other things on their diagonals."""
        numbers = self.grid.numbers[self.rows, self.columns]
        others = int((~np.isnan(numbers) & (numbers != 1) & (numbers != 0)).sum())
        return len(self.lines) > 1 and others <= len(self.lines) / 2

    @property
    def is_named_alike(self) -> bool:
        """Whether the same labels head most rows and columns. Small numbers must count them."""
        names = [self.names(line)[0] for line in self.lines if line.matched and self.names(line)]
        if 2 * len(names) < len(self.lines):
            return False
        numbers = [int(name) for name in names if name.isdecimal() and len(name) < 20]
        if len(numbers) < len(names):
            return True
        if len(numbers) < len(self.lines) or self.is_buried:
            return False
        return min(numbers) > 9 or numbers in (
            [*range(len(numbers))],
            [*range(1, len(numbers) + 1)],
        )

    @property
    def is_buried(self) -> bool:
        """Whether it is small, has no word for a label, and numbers adjoin it on most sides. In a
        field of small numbers, such a pattern comes about by chance."""
        if len(self.lines) > 3:
            return False
        grid, (rows, columns) = self.grid, self.box()
        return not grid.textual[rows, columns].any() and self.adjoining(rows, columns) > 2

    def adjoining(self, rows: slice, columns: slice) -> int:
        """On how many sides numbers touch these cells."""
        grid = self.grid
        sides = (
            grid.numeric[rows.start - 1, columns].any() and not grid.gap_above(rows.start),
            grid.numeric[rows.stop, columns].any() and not grid.gap_above(rows.stop),
            grid.numeric[rows, columns.start - 1].any() and not grid.gap_left_of(columns.start),
            grid.numeric[rows, columns.stop].any() and not grid.gap_left_of(columns.stop),
        )
        return sum(map(bool, sides))

    @property
    def is_weak(self) -> bool:
        """Whether it may be a chance pattern in a table of some other kind."""
        is_small = len(self.lines) == 2 or 20 * len(self.lines) ** 2 < self.grid.numeric.sum()
        return (is_small or not self.flawless) and not self.is_named_alike

    def body(self) -> Floats:
        numbers: Floats = self.grid.numbers[np.ix_(self.rows, self.columns)]
        return numbers

    def has_answers(self) -> bool:
        answered = np.abs(self.body()) > 0
        return bool(answered.sum() > answered.trace())

    def box(self) -> tuple[slice, slice]:
        top = min(self.rows) if self.header is None else self.header
        columns = self.columns + ([] if self.side is None else [self.side])
        left = min(columns)
        bottom = max((row for row in self.rows if row < self.grid.height), default=top)
        right = max((column for column in columns if column < self.grid.width), default=left)
        return slice(max(top, 0), bottom + 1), slice(max(left, 0), right + 1)

    def check_start(self) -> None:
        """Numbers just before the first row or column suggest the rest of a damaged matrix."""
        grid, top, left = self.grid, min(self.rows), min(self.columns)
        above = [
            (top - 1, at) for at in self.columns if self.header is None and not grid.gap_above(top)
        ]
        beside = [
            (at, left - 1) for at in self.rows if self.side is None and not grid.gap_left_of(left)
        ]
        for places in (above, beside):
            numbers = [place for place in places if grid.numeric[place]]
            if 2 * len(numbers) > len(self.lines):
                message = "this number adjoins the matrix but does not fit. Give its range."
                self.doubt = self.doubt or grid.error("ambiguous_table", *numbers[0], message)

        beside_diagonal = grid.numbers[self.rows[:-1], self.columns[1:]]
        if (
            self.side is None
            and not self.units()
            and len(self.lines) > 2
            and all(beside_diagonal == 1)
            and not grid.numeric[self.rows, left].any()
        ):
            message = "the diagonal may start here, or one cell to the left. Label the rows."
            self.doubt = self.doubt or grid.error("ambiguous_table", top, left + 1, message)
