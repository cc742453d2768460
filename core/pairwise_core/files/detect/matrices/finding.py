"""Finding the matrices in a grid: first by their labels, and then by their numbers.

Both only propose first cells. `_grow` tells how far a matrix reaches from there.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, filterfalse, repeat, takewhile
from typing import NamedTuple

import numpy as np

from pairwise_core.base import PairwiseError
from pairwise_core.files.apply.book import Place
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import are_sums_and_weights, mirror_counts, on_scale
from pairwise_core.files.detect.grid import Grid, shifted
from pairwise_core.files.formats.values import Kind, key_of
from pairwise_core.kernels import RECIPROCAL_TOLERANCE, Floats

_STRAY_ROWS = 10  # Headings of sections and the like, which may lie among a matrix's rows.

_FEW_NUMBERS = 200
_TRIES_PER_MATRIX = 60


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
    has_ends: bool = False
    """Whether each of its columns holds middles, with the lows before it and the highs after."""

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
        ends = (self.columns[0] - 1, self.columns[-1] + 1) if self.has_ends else ()
        columns = [x for x in (*self.columns, *left, *ends) if 0 <= x < self.grid.width] or [0]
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
        return len(self.lines) < 4 and not grid.textual[box].any() and _touched(grid, *box) > 2

    @property
    def is_weak(self) -> bool:
        """Whether it may be a chance pattern in a table of some other kind."""
        is_small = len(self.lines) == 2 or self.coverage < 0.05
        return (is_small or not self.flawless) and not self.is_named_alike


def _touched(grid: Grid, rows: slice, columns: slice) -> int:
    """On how many sides numbers touch these cells."""
    sides = (
        grid.numeric[rows.start - 1, columns].any() and not grid.gap_above(rows.start),
        grid.numeric[rows.stop, columns].any() and not grid.gap_above(rows.stop),
        grid.numeric[rows, columns.start - 1].any() and not grid.gap_left_of(columns.start),
        grid.numeric[rows, columns.stop].any() and not grid.gap_left_of(columns.stop),
    )
    return sum(map(bool, sides))


def _lines_from(outline: Outline, top: int, left: int, most: int) -> list[Line]:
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


def _grow(outline: Outline, lines: list[Line]) -> Outline:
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


def has_plain_matrix(grid: Grid) -> bool:
    """Whether a quick look finds a matrix whose first three lines leave no doubt."""
    one, text = grid.numbers == 1, grid.textual
    edged = one & shifted(text, -1, 0) & shifted(text, 0, -1)
    for top, left in np.argwhere(edged & shifted(one, 1, 1) & shifted(one, 2, 2)).tolist():
        above = [key_of(grid.raw(top - 1, left + at)) for at in range(3)]
        beside = [key_of(grid.raw(top + at, left - 1)) for at in range(3)]
        body = grid.numbers[top : top + 3, left : left + 3]
        if above == beside and all(above) and not mirror_counts(body, body.T)[1]:
            return True
    return False


class Finder:
    """One search of a grid. A matrix stops growing once it has more than `most` alternatives."""

    def __init__(self, grid: Grid, most: int) -> None:
        self._grid, self._rest, self._most = grid, grid.scratch(), most
        self._numbers = int(grid.numeric.sum())
        one, hollow = grid.numbers == 1, ~grid.numeric | (grid.numbers == 0)
        with np.errstate(over="ignore", invalid="ignore"):
            products = shifted(grid.numbers, 0, 1) * shifted(grid.numbers, 1, 0)
        self._mirrored = np.abs(products - 1) <= RECIPROCAL_TOLERANCE
        # Where a diagonal may start: at two ones, or at two blanks between cells that agree.
        self._marks = (one & shifted(one, 1, 1)) | (hollow & shifted(hollow, 1, 1) & self._mirrored)

    def matrices(self) -> list[Outline]:
        """The tables that clearly hold judgments, in reading order."""
        found, damaged = self.labelled(), list[Outline]()
        is_promising = self._marks.any() or on_scale(self._grid.numbers)
        if is_promising and not any(outline.units for outline in found):
            clear, possible = self._number_by_number()
            found += map(self._claim, _without(clear, self._is_chance))
            damaged = [x for x in (*clear, *possible) if not x.flawless]
        # All are claimed first, so that none is judged by the numbers of another.
        squares = [x for x in list(self._by_diagonal()) if not self._is_chance(x)]
        # A lone square may be only the sound end of a damaged matrix.
        if found or len(squares) != 1 or _stands_alone(squares[0], damaged):
            found += squares
        return sorted(found, key=lambda outline: (min(outline.rows), min(outline.columns)))

    def last_resorts(self) -> tuple[list[Outline], list[Outline]]:
        """Where none are clear: those with a matrix's diagonal, and the first of any others."""
        clear, possible = self._number_by_number()
        return _without(clear, self._holds_scores), [*filterfalse(self._holds_scores, possible[:1])]

    def labelled(self) -> list[Outline]:
        """Those with labels on two edges. They may be shuffled, damaged or without a diagonal."""
        proposed = chain(self._named_on_right(), self._named(), self._numbered(), self._edged())
        judged = (x for x in proposed if x.holds_judgments and x.has_answers() and not x.is_buried)
        return list(map(self._claim, judged))

    def _claim(self, outline: Outline) -> Outline:
        """Erase a table and its padding, so that its neighbours are judged without them."""
        rows, columns = self._in_sheet(outline).box()
        diagonal = self._rest.numbers[rows.stop :, columns.stop :].diagonal()
        more = int((diagonal == 1).argmin()) if outline.padded else 0
        self._rest.erase(np.s_[rows.start : rows.stop + more, columns.start : columns.stop + more])
        return outline

    def _in_sheet(self, outline: Outline) -> Outline:
        """The outline, now with all that was erased around it."""
        outline.grid, outline.coverage = self._grid, len(outline.lines) ** 2 / max(self._numbers, 1)
        return outline

    def _row_labels(self, step: int) -> Iterator[tuple[int, int, dict[str, int]]]:
        """Find each first row label of a body on its right (1) or left (-1), with the header."""
        rest, text = self._rest, self._rest.textual
        is_prose = shifted(text, 0, step) & shifted(text, 1, step)
        starts = text & shifted(text, 1, 0) & shifted(text, -1, step) & ~is_prose
        for top, side in np.argwhere(starts).tolist():
            if text[top, side]:
                beyond = range(side + step, side + step * (self._most + 2), step)
                columns = takewhile(text[top - 1].item, beyond)
                yield top, side, {key_of(rest.raw(top - 1, at)): at for at in columns}

    def _named(self) -> Iterator[Outline]:
        """Propose those whose rows are mostly named as their columns are, in whatever order."""
        for top, side, header in self._row_labels(1):
            keys = {row: key_of(self._rest.raw(row, side)) for row in (top, top + 1)}
            own = [self._rest.numbers[row, header[x]] for row, x in keys.items() if x in header]
            # A normalised copy has the same labels, but other things on its diagonal.
            if not all(abs(x) > 0 and x not in (0.5, 1) for x in own):
                outline = _outline_at(self._rest, top, side + 1, self._most)
                if 2 * sum(line.matched for line in outline.lines) > len(outline.lines):
                    yield outline

    def _named_on_right(self) -> Iterator[Outline]:
        """Propose those with row labels on the right, as in scripts that run from there."""
        rest = self._rest
        for top, side, header in self._row_labels(-1):
            rows = range(top, min(top + len(header), rest.height))
            keys = {key_of(rest.raw(row, side)): row for row in rows}
            # These may as well be the labels of the next table, whose neighbour has its own.
            opposite = {key_of(rest.raw(row, side - len(keys) - 1)) for row in rows}
            if keys.keys() == header.keys() != opposite:
                lines = [Line(row, header[key], True) for key, row in keys.items()]
                if (outline := _grow(Outline(rest, top - 1, side), lines)).lines == lines:
                    yield outline

    def _numbered(self) -> Iterator[Outline]:
        """Propose those with the same numbers on two edges: labels, or scores within labels."""
        rest, numbers = self._rest, self._rest.numbers
        first, second = (shifted(numbers, -1, at) == shifted(numbers, at, -1) for at in (0, 1))
        may_start = self._marks | (numbers == 1) | (shifted(numbers, 1, 1) == 1)
        may_start &= shifted(numbers, -1, -1) != 1
        for top, left in np.argwhere(first & second & may_start).tolist():
            beyond = (top - 2, [left, left + 1]), ([top, top + 1], left - 2)
            has_ids = all(_are_ids(numbers[band]) for band in beyond)
            above, beside = (bool(has_ids or rest.textual[band].all()) for band in beyond)
            are_scores = above and beside and not rest.numeric[top - 1, left - 1]
            if are_scores or _are_ids(numbers[top - 1, left : left + 2]):
                outline = Outline(rest, top - 1 - above, left - 1 - beside)
                _grow(outline, _lines_from(outline, top, left, self._most))
                band = numbers[top - 1, outline.columns]
                are_alike = np.array_equal(band, numbers[outline.rows, left - 1])
                is_marked = self._marks[top, left] or 2 * outline.units > len(band)
                if are_alike and is_marked and (_are_ids(band) or (are_scores and any(band != 1))):
                    yield outline

    def _edged(self) -> Iterator[Outline]:
        """Propose sound squares whose row labels differ from their column labels."""
        text, number = self._rest.textual, self._rest.numeric
        edged = (shifted(text, -1, 0) | shifted(text, 0, -1)) & ~shifted(number, -1, -1)
        for top, left in np.argwhere(self._marks & edged & shifted(text | number, 0, -1)).tolist():
            outline = _outline_at(self._rest, top, left, self._most)
            if outline.header is not None and outline.side is not None and outline.is_sound:
                yield outline

    def _by_diagonal(self) -> Iterator[Outline]:
        """Find the sound squares that have labels on one edge at most."""
        rest, is_free = self._rest, self._rest.kinds == self._grid.kinds
        is_hemmed_in = shifted(rest.numeric, -1, 0) & shifted(rest.numeric, 0, -1)
        is_hemmed_in[list(filter(rest.gap_above, range(rest.height)))] = False
        is_hemmed_in[:, list(filter(rest.gap_left_of, range(rest.width)))] = False
        # Among many numbers, a square of two lines comes about by chance.
        goes_on = self._mirrored & shifted(self._mirrored & self._marks, 1, 1)
        untried = self._marks & is_free & shifted(is_free, 1, 1) & (goes_on | ~is_hemmed_in)
        for top, left in np.argwhere(untried).tolist():
            if untried[top, left]:
                outline = _outline_at(rest, top, left, self._most)
                untried[outline.rows, outline.columns] = False
                if outline.holds_judgments and outline.has_answers() and outline.is_sound:
                    _check_start(outline)
                    untried[outline.box()] = False
                    yield self._claim(outline)

    def _number_by_number(self) -> tuple[list[Outline], list[Outline]]:
        """Try each run of numbers as a first row. Return the clear tables, and the possible."""
        clear: list[Outline] = []
        possible: list[Outline] = []
        rest, untried, tries = self._rest.scratch(), self._rest.numeric.copy(), _TRIES_PER_MATRIX
        for row, column in np.argwhere(untried).tolist():
            if tries < 0 or not (untried[row, column] and rest.numeric[row, column]):
                continue
            outline, is_clear = _best(rest, row, column, self._most)
            size = len(outline.lines)
            if size > 1 and (is_clear or all(line.matched for line in outline.lines)):
                _check_start(outline)
                rest.erase(outline.box())
            untried[row, column : column + int(rest.numeric[row, column:].argmin())] = False
            if size > 1 or outline.problem:
                (clear if is_clear else possible).append(self._in_sheet(outline))
            # Only a sound matrix earns more tries, so that a field of numbers is soon given up.
            tries = _TRIES_PER_MATRIX if is_clear and not outline.is_weak else tries - 1 - size // 4
        return clear, possible

    def _is_chance(self, outline: Outline) -> bool:
        """Whether a table without matching labels has too little to set it apart from the rest."""
        if outline.is_named_alike:
            return False
        body = outline.body()
        unequal = np.where(body == 1, np.nan, body)
        agreements, _ = mirror_counts(np.triu(unequal, 1), unequal.T)
        if outline.faults > max(agreements, 2) and outline.units < len(body) - 1:
            return True
        if outline.is_buried and self._numbers > _FEW_NUMBERS:
            return True
        is_ones = not (unequal > 0).any()
        if not is_ones and agreements >= outline.faults + bool(outline.problem):
            return False
        # A damaged matrix with its totals still fills most of its sheet.
        is_minor = 4 * body.size < self._numbers or (is_ones and not outline.flawless)
        spans = (slice(min(x), max(x) + 1) for x in (outline.rows, outline.columns))
        return is_minor and _touched(self._rest, *spans) > 0

    def _holds_scores(self, outline: Outline) -> bool:
        """Whether it is no matrix: it has other names above than beside, or no diagonal."""
        size, units = len(outline.lines), outline.units
        is_judged = bool(units) or on_scale(outline.body()) or outline.holds_shares
        is_unmarked = not (is_judged or outline.is_named_alike)
        if size < 2 or (outline.coverage < 0.25 and (is_unmarked or self._is_chance(outline))):
            return not (units and outline.grid.height == 1)
        if outline.is_named_alike or (outline.flawless and is_judged):
            return False
        is_labelled = outline.header is not None and outline.side is not None
        return is_labelled and not 2 * units > size >= outline.faults


def _without(outlines: list[Outline], is_false: Callable[[Outline], bool]) -> list[Outline]:
    """Drop the false tables, and then those that adjoin others and may be only the rest of one."""
    kept = list(filterfalse(is_false, outlines))
    return kept if kept == outlines else [x for x in kept if _stands_alone(x, [])]


def _stands_alone(outline: Outline, damaged: list[Outline]) -> bool:
    """Whether its labels or its surroundings show that it is not the end of a damaged matrix."""
    grid, (rows, columns) = outline.grid, outline.box()
    top, left, size = rows.start, columns.start, len(outline.lines)
    if outline.is_named_alike:
        return True
    row, column, _ = outline.lines[1]
    if any(len(x.lines) >= size and row in x.rows and column in x.columns for x in damaged):
        return False
    if size < 3 or grid.numbers[top - 1, left - 1] == 1:
        return False
    above = np.count_nonzero(grid.kinds[top - 1, columns]) > 1 and not grid.gap_above(top)
    beside = grid.kinds[rows, left - 1].any() and not grid.gap_left_of(left)
    return not (above or beside) or (outline.flawless and not np.isnan(outline.body()).any())


def _check_start(outline: Outline) -> None:
    """Note a problem if its first row or column may be other than the matrix's first."""
    grid, rows, columns = outline.grid, outline.rows, outline.columns
    top, left = min(rows), min(columns)
    above = [(top - 1, at) for at in columns if outline.header is None and not grid.gap_above(top)]
    beside = [(at, left - 1) for at in rows if outline.side is None and not grid.gap_left_of(left)]
    for places in (above, beside):
        if 2 * len(numbers := [at for at in places if grid.numeric[at]]) > len(rows):
            message = "this number adjoins the matrix but does not fit. Give its range."
            outline.problem = outline.problem or grid.error("ambiguous_table", *numbers[0], message)
    is_askew = len(rows) > 2 and not outline.units and (outline.body().diagonal(1) == 1).all()
    if is_askew and outline.side is None and not grid.numeric[rows, left].any():
        message = "the diagonal may start here, or one cell to the left. Label the rows."
        outline.problem = outline.problem or grid.error("ambiguous_table", top, left + 1, message)


def _outline_at(grid: Grid, top: int, left: int, most: int) -> Outline:
    """The table whose body starts here, with any labels that adjoin it."""
    has_side = left > 0 and _are_names(grid.kinds[top : top + 3, left - 1])
    shift = 0
    if has_side and grid.textual[top - 1, left - 1]:
        # R and others write no corner cell. Then the header's first label is a row's too.
        columns = takewhile(grid.kinds[top - 1].item, range(left - 1, left + most + 1))
        corner, *header = (key_of(grid.raw(top - 1, at)) for at in columns)
        side = [key_of(grid.raw(top + at, left - 1)) for at in range(len(header) + 1)]
        shift = int(corner in side and corner not in header and header[:2] != side[:2])
    has_header = top > 0 and _are_names(grid.kinds[top - 1, left - shift : left - shift + 3])
    outline = Outline(grid, top - 1 if has_header else None, left - 1 if has_side else None)
    outline.shift = shift if has_header else 0
    lines = _grow(outline, _lines_from(outline, top, left, most)).lines
    if not has_side and 2 * sum(bool(outline.names(line)) for line in lines) <= len(lines):
        outline.header = None  # It was a title of a few cells.
    is_evident = has_side or outline.header is not None or outline.units == len(lines)
    if is_evident and len(lines) > 1 and outline.is_sound and not grid.numeric[top - 1, left - 1]:
        if not has_header and _are_ids(grid.numbers[top - 1, outline.columns]):
            outline.header = top - 1
        if not has_side and _are_ids(grid.numbers[outline.rows, left - 1]):
            outline.side = left - 1
    return outline


def _are_names(kinds: np.ndarray) -> bool:
    """Whether an edge's first three cells are labels in words. One of them may be a number."""
    words = kinds == Kind.TEXT
    return bool(words[:2].sum() == 2 or (words.sum() == 2 and kinds.all()))


def _are_ids(numbers: Floats) -> bool:
    """Whether they can label a sound matrix: whole, different, and rising or beyond the scale."""
    are_whole = ((numbers % 1 == 0) & (numbers >= 0)).all() and len(set(numbers)) == len(numbers)
    return bool(are_whole and ((np.diff(numbers) > 0).all() or numbers.min() > 9))


def _best(grid: Grid, row: int, column: int, most: int) -> tuple[Outline, bool]:
    """The table that starts at this number, and whether it clearly holds judgments."""
    if headed := _headed_by(grid, row, column, most):
        return headed, headed.holds_judgments
    top, left = _corner(grid, row, column)
    plain = _outline_at(grid, top, left, most)
    if not (plain.holds_judgments and plain.flawless):
        # The first row, or the first column, may be labels that are numbers.
        below, beside = (_outline_at(grid, *x, most) for x in ((top + 1, left), (top, left + 1)))
        if plain.header is None and below.header == top and below.flawless and below.units > 1:
            return below, True
        if plain.side is None and beside.side == left and beside.flawless and beside.units > 1:
            return beside, True
    if plain.holds_judgments:
        size = len(plain.lines)
        is_marked = 2 * plain.units > size or any(line.matched for line in plain.lines)
        return plain, is_marked or (plain.flawless and size > 2)
    # A triangle without a diagonal lacks its first row or column.
    diagonal = grid.numbers[top:, left:].diagonal()
    if 2 * (diagonal == 1).sum() < (~np.isnan(diagonal)).sum():
        for start in ((top, left - 1), (top - 1, left)):
            other = _outline_at(grid, *start, most)
            is_whole = len(other.lines) > 2 and not np.isnan(other.body()[-2:, -2:]).all()
            if is_whole and other.flawless and not other.units:
                return other, False
    return plain, False


def _headed_by(grid: Grid, row: int, column: int, most: int) -> Outline | None:
    """The table under this row, if its labels, numbers among them, repeat down a side."""
    start = column
    while grid.kinds[row, start - 1]:
        start -= 1
    for side, shift in ((start - 1, 0), (start, 0), (start, 1)):
        if side < 0 or (side == start and not shift and grid.numbers[row, side] == 1):
            continue
        outline = Outline(grid, row, side, shift)
        lines = _lines_from(outline, row + 1, side + 1, most)
        matched = [line for line in lines if line.matched]
        names = {key_of(grid.raw(line.row, side)) for line in matched}
        if not lines[0].matched or len(names) < max(len(matched), 2, len(lines) / 2):
            continue
        if not all(line.matched for line in _grow(outline, lines).lines):
            continue
        if all(line.row - row == line.column - side for line in matched):
            return outline
        # A bare matrix can have the same values in its first row and column, in another order.
        bare = _outline_at(grid, row, side, most)
        is_bare = bare.flawless and len(bare.lines) > len(outline.lines)
        if outline.flawless and outline.lines == matched and not is_bare:
            return outline
    return None


def _corner(grid: Grid, row: int, column: int) -> tuple[int, int]:
    """The top left of the body, given its first number. Blanks may come before that."""
    text = grid.textual
    left = int(np.flatnonzero(text[row, :column]).max(initial=-1)) + 1
    if left and (text[row + 1, left - 1] or text[row - 1, left - 1]):
        for header in range(row - 1, max(row - 4, -1), -1):
            if text[header, left:].any():
                return header + 1, left
            if not text[header, left - 1] or grid.numeric[header].any():
                break
        return row - bool(grid.kinds[row - 1, left] and not grid.numeric[row - 1, left]), left
    # Without row labels, the body starts where its header or its first rows do.
    left = column
    while left and grid.kinds[max(row - 1, 0) : row + 2, left - 1].any():
        if text[row : row + 2, left - 1].all():
            break
        left -= 1
    is_crossed_out = grid.kinds[row - 1, left] and not (text[row - 1] | grid.numeric[row - 1]).any()
    return row - bool(is_crossed_out), left
