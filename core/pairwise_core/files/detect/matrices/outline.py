"""Where a matrix lies in its grid, and how far it reaches from its first cell."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

import numpy as np

from pairwise_core.base import PairwiseError
from pairwise_core.files.apply.book import Place
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import are_sums_and_weights, mirror_counts, on_scale
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.formats.values import key_of
from pairwise_core.kernels import Floats

_STRAY_ROWS = 10  # Headings of sections and the like, which may lie among a matrix's rows.


class Line(NamedTuple):
    """One alternative's row and column. It is `matched` if the same label heads both."""

    row: int
    column: int
    matched: bool = False


@dataclass(eq=False)
class Outline:
    """A matrix's lines, with the row of its column labels and the column of its row labels."""

    grid: Grid
    header: int | None
    side: int | None
    shift: int = 0
    """1 if the header has no corner cell, so that each label stands one column early."""
    lines: list[Line] = field(default_factory=list)
    problem: PairwiseError | None = None
    padded: bool = False
    """Whether the unused lines of a template follow it."""
    coverage: float = 1.0
    """Its cells, as a share of the sheet's numbers."""

    @property
    def rows(self) -> list[int]:
        return [line.row for line in self.lines]

    @property
    def columns(self) -> list[int]:
        return [line.column for line in self.lines]

    def label_places(self, line: Line) -> list[Place]:
        above = [] if self.header is None else [(self.header, line.column - self.shift)]
        return above + ([] if self.side is None else [(line.row, self.side)])

    def names(self, line: Line) -> list[str]:
        return [text for place in self.label_places(line) if (text := self.grid.text(*place))]

    def body(self) -> Floats:
        return self.grid.numbers[np.ix_(self.rows, self.columns)]

    def box(self) -> tuple[slice, slice]:
        """Its cells in the grid, with the labels."""
        top, left = zip(*self.label_places(self.lines[0]), self.lines[0][:2], strict=True)
        rows = [x for x in (*self.rows, *top) if 0 <= x < self.grid.height] or [0]
        columns = [x for x in (*self.columns, *left) if 0 <= x < self.grid.width] or [0]
        return slice(min(rows), max(rows) + 1), slice(min(columns), max(columns) + 1)

    def corners(self) -> tuple[Place, Place]:
        """The first and the last cell of its box, on the sheet."""
        (rows, columns), position = self.box(), self.grid.position
        return position(rows.start, columns.start), position(rows.stop - 1, columns.stop - 1)

    @cached_property
    def units(self) -> int:
        """How many cells of the diagonal are 1."""
        return int((self.body().diagonal() == 1).sum())

    @cached_property
    def oddities(self) -> int:
        """How many cells of the diagonal are numbers other than 0 and 1."""
        return 0 if self.holds_shares else int((abs(self.body().diagonal()) > 0).sum()) - self.units

    @cached_property
    def faults(self) -> int:
        """How many words, oddities and clashing pairs of mirror cells it has."""
        body = self.body()
        clashes = 0 if self.holds_shares else mirror_counts(np.triu(body, 1), body.T)[1]
        words = self.grid.textual[np.ix_(self.rows, self.columns)].sum()
        return clashes + int(words) + self.oddities

    @property
    def flawless(self) -> bool:
        return not self.faults and not self.problem

    @property
    def is_sound(self) -> bool:
        """Whether its faults are few beside its pairs of mirror cells that agree."""
        return 2 * self.faults <= mirror_counts(np.triu(self.body(), 1), self.body().T)[0]

    @cached_property
    def holds_shares(self) -> bool:
        """Whether its mirror cells add up to 1, as shares of votes do."""
        body = self.body()
        if (body > 1).any() or not ((body > 0) & (body < 1) & (body != 0.5)).any():
            return False
        sums = (body + body.T)[np.triu_indices(len(body), 1)]
        is_even = np.isin(np.nan_to_num(body.diagonal()), (0, 0.5, 1)).all()
        return bool(is_even and (abs(sums - 1) < 0.02).sum() > 0.6 * len(sums))

    @property
    def holds_judgments(self) -> bool:
        """Whether its diagonal is a matrix's, and not that of scores or of a normalised copy."""
        return len(self.lines) > 1 and 2 * self.oddities <= len(self.lines)

    def has_answers(self) -> bool:
        answered = np.abs(self.body()) > 0
        return bool(answered.sum() > answered.trace())

    @property
    def is_named_alike(self) -> bool:
        """Whether the same labels head most rows and columns. Small numbers must count them."""
        names = [name for line in self.lines if line.matched for name in self.names(line)[:1]]
        if 2 * len(names) < len(self.lines):
            return False
        numbers = [int(name) for name in names if name.isdecimal() and len(name) < 20]
        if len(numbers) < len(names):
            return True
        if len(numbers) < len(self.lines) or self.is_buried:
            return False
        return min(numbers) > 9 or any(numbers == [*range(x, x + len(names))] for x in (0, 1))

    @property
    def is_buried(self) -> bool:
        """Whether it is small and wordless, and numbers touch most sides, as comes by chance."""
        grid, box = self.grid, self.box()
        return len(self.lines) < 4 and not grid.textual[box].any() and touched(grid, *box) > 2

    @property
    def is_weak(self) -> bool:
        """Whether it may be a chance pattern in a table of some other kind."""
        is_small = len(self.lines) == 2 or self.coverage < 0.05
        return (is_small or not self.flawless) and not self.is_named_alike


def touched(grid: Grid, rows: slice, columns: slice) -> int:
    """On how many sides numbers touch these cells."""
    sides = (
        grid.numeric[rows.start - 1, columns].any() and not grid.gap_above(rows.start),
        grid.numeric[rows.stop, columns].any() and not grid.gap_above(rows.stop),
        grid.numeric[rows, columns.start - 1].any() and not grid.gap_left_of(columns.start),
        grid.numeric[rows, columns.stop].any() and not grid.gap_left_of(columns.stop),
    )
    return sum(map(bool, sides))


def lines_from(outline: Outline, top: int, left: int, most: int) -> list[Line]:
    """Pair each column with the row of the same name, or else with the next unclaimed row.

    The last may lie past the grid, since a triangle's last row or column may be empty.
    """
    grid, header, side = outline.grid, outline.header, outline.side
    if header is None or side is None:
        size = min(grid.height - top, grid.width - left, most) + 1
        return [Line(top + at, left + at) for at in range(size)]
    across: list[str] = []
    for at, column in enumerate(range(left, min(left + most + 1, grid.width))):
        label = column - outline.shift
        key = key_of(grid.raw(header, label))
        goes_on = top + at < grid.height and grid.numbers[top + at, column] == 1
        is_hole = grid.kinds[header, label + 1] and grid.numeric[top : top + at + 1, column].any()
        # A neighbouring table starts with its own row labels, or with the same column label.
        is_neighbour = at > 1 and (grid.textual[top : top + 2, column].all() or key == across[0])
        if not (key or is_hole) or (is_neighbour and not goes_on):
            break
        across.append(key)
    down: list[str] = []
    for row in range(top, min(top + len(across) + _STRAY_ROWS, grid.height)):
        is_header = grid.textual[row, left : left + 2].all()
        if not grid.kinds[row, side] or (is_header and across[:1] == [key_of(grid.raw(row, left))]):
            break
        down.append(key_of(grid.raw(row, side)))
    # A triangle may lack its empty row and column: rows A, B, C under columns B, C, D.
    if 1 < (size := len(across)) <= len(down) and len({*across, *down[:size]}) == size + 1:
        rows, columns = range(top, top + size), range(left, left + size)
        if across[:-1] == down[1:size] and not grid.numeric[top + 1, left]:
            return list(map(Line, [*rows, grid.height], [grid.width, *columns], repeat(True)))
        if across[1:] == down[: size - 1] and not grid.numeric[top, left + 1]:
            return list(map(Line, [grid.height, *rows], [*columns, grid.width], repeat(True)))
    free: dict[str, list[int]] = {}
    for row, key in enumerate(down, top):
        free.setdefault(key, []).append(row)
    namesakes = [free[key].pop(0) if free.get(key) else None for key in across]
    taken = set(namesakes)
    spare = (row for row in range(top, grid.height) if row not in taken)
    return [
        Line(next(spare, grid.height), column) if row is None else Line(row, column, True)
        for column, row in enumerate([*namesakes, None], left)
    ]


def grow(outline: Outline, lines: list[Line]) -> Outline:
    """Take the lines that are alternatives. After one that is not, only matched ones."""
    outline.lines, stopped = lines[:1], False
    for line in lines[1:]:
        if (line.matched or not stopped) and _Candidate(outline, line).is_alternative():
            outline.lines.append(line)
        else:
            stopped = True
    _drop_padding(outline)
    return outline


def _drop_padding(outline: Outline) -> None:
    """Drop a template's unused lines: zeros or ones, called nothing, 0, or "Criterion 6"."""
    names = ["".join(outline.names(line)[:1]) for line in outline.lines]
    is_numbered = [bool(re.fullmatch(rf"\D*0?{at}", name)) for at, name in enumerate(names, 1)]
    body, last = outline.body(), len(names) - 1
    while last > 1 and names[1] and (is_numbered[last] or names[last] in ("", "0")):
        values = {x for x in (*body[last, :last], *body[:last, last]) if not np.isnan(x)}
        if not values <= {0, 1}:
            break
        if values != {0} and is_numbered[last] and all(is_numbered[: last + 1]):
            break  # Where all lines are only numbered, ones are answers.
        last -= 1
    outline.padded = last + 1 < len(names)
    del outline.lines[last + 1 :]


class _Candidate:
    """A further line. What it holds counts before its name, for "Weight" is also a criterion."""

    def __init__(self, outline: Outline, line: Line) -> None:
        self.outline, self.line, self.grid = outline, line, outline.grid
        self.rows, self.columns = outline.rows, outline.columns
        numbers, numeric = self.grid.numbers, self.grid.numeric
        self.across, self.down = numbers[line.row, self.columns], numbers[self.rows, line.column]
        self.corner = numbers[line.row, line.column]
        self.agreements, self.clashes = mirror_counts(self.across, self.down)
        self.filled = numeric[line.row, self.columns].sum(), numeric[self.rows, line.column].sum()
        # A gap sets it apart, unless the line before it has one too.
        last = outline.lines[-1] if outline.lines[1:] else Line(0, 0)
        gaps = [(self.grid.gap_above(x.row), self.grid.gap_left_of(x.column)) for x in (line, last)]
        self.apart = any(own and not before for own, before in zip(*gaps, strict=True))
        self.names = outline.names(line)

    def is_alternative(self) -> bool:
        row, column, matched = self.line
        if not matched and self._holds_weights():
            return False
        is_marked = bool(matched or self.corner == 1)
        if self.agreements > self.clashes or (is_marked and not self.clashes):
            return True
        if not (is_marked or any(self.filled)):
            return False
        diagonal_goes_on = self.grid.numbers[row + 1, column + 1] == 1 and not self.apart
        if diagonal_goes_on or (abs(self.across + self.down - 1) < 0.02).all():
            return True
        return not self._is_summary() and (is_marked or self._adjoins_as_judgments())

    def _holds_weights(self) -> bool:
        """Whether it holds weights, beside sums that mirror them or above their total of 1."""
        if not any(abs(side.sum() - 1) < 0.02 for side in (self.across, self.down)):
            return False
        body, last = self.outline.body(), self.outline.lines[-1]
        is_unlike = self.apart or len(self.names) < len(self.outline.names(last))
        is_odd_one = len(self.names) > 1 and last.matched
        if self.agreements:
            is_unmarked = is_unlike or is_odd_one or self.corner != 1
            return is_unmarked and are_sums_and_weights(body, self.across, self.down)
        # The last column of a triangle may add up to 1 by chance.
        is_unlike |= not self._is_judged and (is_odd_one or not np.isnan(body).any())
        return is_unlike and self.corner == 1 and not all(self.filled) and len(body) > 1

    @cached_property
    def _is_judged(self) -> bool:
        """Whether it has enough numbers, and they are on the scale."""
        enough = 2 * sum(self.filled) >= len(self.rows) or not np.isnan(self.corner)
        return bool(enough and on_scale(np.concatenate([self.down, self.across])))

    def _is_summary(self) -> bool:
        """Whether it holds totals, weights or ranks. Judgments may add up like those by chance."""
        matched, judged = self.line.matched, self._is_judged
        called = any(vocabulary.SUMMARY.search(x.lower().replace("_", " ")) for x in self.names)
        if called or not (matched or (judged and self.names)):
            body = self.outline.body()
            sides = ((self.down, body), (self.across, body.T))
            if any(_summarises(*side, called, called or not judged) for side in sides):
                return True
        if not called or self.corner == 1:
            return False
        is_rank = np.array_equal(np.sort(self.down), np.arange(len(self.down)) + 1)
        return bool(not judged or is_rank or (sum(self.filled) < 2 and not matched))

    def _adjoins_as_judgments(self) -> bool:
        """Whether to take a line that neither its labels nor its diagonal vouch for."""
        outline, grid, line, filled = self.outline, self.grid, self.line, self.filled
        is_named = outline.side is not None and grid.textual[self.rows[0], outline.side]
        if self.apart or (is_named and grid.numeric[line.row, outline.side]):
            return False
        if not grid.numeric[self.rows, self.columns].any() and np.isnan(self.corner):
            return True  # The diagonal is left blank throughout.
        if not self._is_judged and (self.names or not max(filled) == len(self.rows) > 2):
            return False
        row, column = (line.row, self.columns[0]) if filled[0] else (self.rows[0], line.column)
        if grid.numbers[row, column] == grid.numbers[row + 1, column + 1] == 1:
            return False  # Another matrix starts there.
        if all(filled) or grid.numeric[line.row, line.column]:
            return True
        own, other = ("row", "column") if filled[0] else ("column", "row")
        message = (
            f"this {own} looks like judgments, but has no matching {other}. Make the matrix "
            "square, or give its range. (A list needs columns named a, b and value; a survey, "
            "columns such as 'A vs B'.)"
        )
        outline.problem = outline.problem or grid.error("ambiguous_table", row, column, message)
        return False


def _summarises(values: Floats, body: Floats, is_called: bool, may_weigh: bool) -> bool:
    """Whether `values` are the sums, means or products of `body`'s rows, or else weights."""
    known = ~np.isnan(values)
    if known.sum() < 2 or not (is_called or known.all()):
        return False
    values, body = values[known], body[known]
    with np.errstate(all="ignore"):
        sums, products = np.nansum(body, axis=1), np.nanprod(body, axis=1)
        counts = (~np.isnan(body)).sum(axis=1)
        guesses = np.array([sums, sums / counts, products, products ** (1 / counts)])
        is_guessed = np.isclose(values, guesses, 0.02, 0.01).all(axis=1).any()
        return bool(is_guessed or (may_weigh and np.isclose(values.sum(), (1, 100), 0.02).any()))
