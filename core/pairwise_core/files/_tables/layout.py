"""How far a matrix reaches from a given corner: which lines are alternatives, and which are not."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pairwise_core.base import PairwiseError
from pairwise_core.files._cells.grid import Grid
from pairwise_core.files._cells.values import key_of
from pairwise_core.indices import LOG_SCALE
from pairwise_core.kernels import RECIPROCAL_TOLERANCE, Floats

# Rows without a column, such as headings of sections, that may lie among the others.
_STRAY_ROWS = 10
_SUMMARY_WORDS = re.compile(
    r"\b(?:totals?|tota(?:le|al|ux)|sums?|s[uo]mm?[ae]|averages?|avg|mean|geomean|gm|moyenne"
    r"|m[eé]dia|promedio|mittel\w*|weights?|w|poids|pesos?|gewicht\w*|priorit\w+|eigen\w*"
    r"|rank\w*|rang|product|lambda\w*|λ\w*|n|c\.?[ir]|ri|consistency|σ)\b"
)


class Line(NamedTuple):
    """One alternative's row and column."""

    row: int
    column: int
    matched: bool = False
    """Whether the same label heads both."""


@dataclass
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

    def box(self) -> tuple[slice, slice]:
        top = min(self.rows) if self.header is None else self.header
        left = min(self.columns) if self.side is None else self.side
        bottom = max((row for row in self.rows if row < self.grid.height), default=top)
        right = max((column for column in self.columns if column < self.grid.width), default=left)
        return slice(max(top, 0), bottom + 1), slice(max(left, 0), right + 1)

    def grow(self, candidates: list[Line], most: int) -> "Layout":
        """Take the candidates that are alternatives. After one that is not, only matched ones."""
        stopped = False
        for line in candidates:
            if len(self.lines) > most:
                break
            if not stopped or line.matched:
                stopped |= not self._take(line)
        return self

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

    def _take(self, line: Line) -> bool:
        grid, rows, columns = self.grid, self.rows, self.columns
        across, down = grid.numbers[line.row, columns], grid.numbers[rows, line.column]
        corner = grid.numbers[line.row, line.column]
        # Signed scales mirror 3 as -3.
        agree = (np.abs(across * down - 1) <= RECIPROCAL_TOLERANCE) | (across == -down)
        clashes = int(((across * down != 0) & ~np.isnan(across * down) & ~agree).sum())
        filled = [grid.numeric[line.row, columns].sum(), grid.numeric[rows, line.column].sum()]
        if self.lines and not self._is_alternative(line, int(agree.sum()), clashes, filled):
            return False
        words = grid.textual[line.row, [*columns, line.column]], grid.textual[rows, line.column]
        self.faults += clashes + sum(int(each.sum()) for each in words)
        self.faults += not (corner == 1 or np.isnan(corner))
        self.lines.append(line)
        return True

    def _is_alternative(self, line: Line, agreements: int, clashes: int, filled: list[int]) -> bool:
        """By what the line holds before what it is called: "Weight" is also a common criterion."""
        grid = self.grid
        corner = grid.numbers[line.row, line.column]
        if agreements > clashes or (not clashes and (corner == 1 or line.matched)):
            return True
        apart = grid.gap_above(line.row) or grid.gap_left_of(line.column)
        if not apart and grid.numbers[line.row + 1, line.column + 1] == 1 and any(filled):
            return True  # The diagonal goes on after it.
        down, across = grid.numbers[self.rows, line.column], grid.numbers[line.row, self.columns]
        body = grid.numbers[np.ix_(self.rows, self.columns)]
        called = any(_SUMMARY_WORDS.search(n.lower().replace("_", " ")) for n in self.names(line))
        enough = 2 * sum(filled) >= len(self.lines) or not np.isnan(corner)
        judged = enough and _on_scale(np.concatenate([down, across]))
        # Judgments can add up like weights or totals by chance, so they need the name as well.
        if called or not (line.matched or (judged and self.names(line))):
            sides = ((down, body), (across, body.T))
            if any(_summarises(*side, weights=called or not judged) for side in sides):
                return False
        if called and corner != 1:
            is_rank = np.array_equal(np.sort(down), np.arange(len(down)) + 1)
            if not judged or is_rank or (sum(filled) < 2 and not line.matched):
                return False
        if corner == 1 or line.matched:
            return True
        if apart or not any(filled):
            return False
        if not grid.numeric[self.rows, self.columns].any() and np.isnan(corner):
            return True  # The diagonal is left blank throughout.
        if not judged and (self.names(line) or not max(filled) == len(self.lines) > 2):
            return False
        if all(filled) or grid.numeric[line.row, line.column]:
            return True
        row, column = (line.row, self.columns[0]) if filled[0] else (self.rows[0], line.column)
        self.doubt = self.doubt or grid.error(
            "ambiguous_table",
            row,
            column,
            f"this {'row' if filled[0] else 'column'} looks like judgments, but has no matching "
            f"{'column' if filled[0] else 'row'}. Make the matrix square, or give its range. "
            "(A list needs columns named a, b and value; a survey, columns such as 'A vs B'.)",
        )
        return False


def _on_scale(values: Floats) -> bool:
    """Whether most values are, but for rounding, among 1/9 … 9."""
    logs = np.log(np.abs(values[np.abs(values) > 0]))
    near = np.abs(logs[:, None] - LOG_SCALE).min(axis=1) < 0.025
    return bool(3 * near.sum() >= 2 * len(near))


def _summarises(values: Floats, body: Floats, weights: bool) -> bool:
    """Whether `values` are the sums, means or products of `body`'s rows, or else `weights`."""
    if len(values) < 2 or np.isnan(values).any():
        return False
    with np.errstate(all="ignore"):
        sums, products = np.nansum(body, axis=1), np.nanprod(body, axis=1)
        counts = (~np.isnan(body)).sum(axis=1)
        guesses = (sums, sums / counts, products, products ** (1 / counts))
        if any(np.allclose(values, guess, rtol=0.02, atol=0.01) for guess in guesses):
            return True
        return weights and bool(np.isclose(values.sum(), [1, 100], rtol=0.02).any())


def positional_lines(grid: Grid, top: int, left: int) -> list[Line]:
    """The diagonal from a corner, to one step past the grid: a triangle's last row may be empty."""
    return [Line(top + k, left + k) for k in range(min(grid.height - top, grid.width - left) + 1)]


def labelled_lines(layout: Layout, top: int, left: int, most: int) -> list[Line]:
    """Pair each column with the row of the same name, or else with the next unclaimed row."""
    grid, header, side = layout.grid, layout.header, layout.side
    assert header is not None and side is not None
    across: list[str] = []
    down: list[str] = []
    for column in range(left, min(left + most + 1, grid.width)):
        # A column of text belongs to a neighbouring table.
        is_labels = grid.textual[top : top + 2, column].all()
        label, following = grid.kinds[header, [column - layout.shift, column - layout.shift + 1]]
        is_hole = following and grid.numeric[top : top + len(across) + 1, column].any()
        if not (label or is_hole) or (is_labels and column > left + 1):
            break
        across.append(key_of(grid.raw(header, column - layout.shift)))
    for row in range(top, min(top + len(across) + _STRAY_ROWS, grid.height)):
        is_header = grid.textual[row, left : left + 2].all()
        if not grid.kinds[row, side] or (is_header and across[:1] == [key_of(grid.raw(row, left))]):
            break
        down.append(key_of(grid.raw(row, side)))
    if triangle := _compact_triangle(grid, top, left, across, down[: len(across)]):
        return triangle
    free: dict[str, list[int]] = {}
    for row, key in enumerate(down, top):
        free.setdefault(key, []).append(row)
    rows = [free[key].pop(0) if free.get(key) else None for key in across]
    taken = set(rows)
    spare = (row for row in range(top, grid.height) if row not in taken)
    lines = [
        Line(next(spare, grid.height), column) if row is None else Line(row, column, True)
        for column, row in enumerate(rows, left)
    ]
    return [*lines, Line(next(spare, grid.height), left + len(across))]


def _compact_triangle(
    grid: Grid, top: int, left: int, across: list[str], down: list[str]
) -> list[Line] | None:
    """A triangle without its empty row and column, such as rows A, B, C under columns B, C, D."""
    if len(down) < max(len(across), 2) or len({*across, *down}) != len(across) + 1:
        return None
    rows, columns = list(range(top, top + len(down))), list(range(left, left + len(across)))
    if across[:-1] == down[1:] and not grid.numeric[top + 1, left]:
        rows, columns = [*rows, grid.height], [grid.width, *columns]
    elif across[1:] == down[:-1] and not grid.numeric[top, left + 1]:
        rows, columns = [grid.height, *rows], [*columns, grid.width]
    else:
        return None
    return [Line(row, column, True) for row, column in zip(rows, columns, strict=True)]
