"""Finding the matrices in a grid: first by their labels, and then by their numbers.

Both only propose first cells. `grow` tells how far a matrix reaches from there.
"""

from collections.abc import Callable, Iterator
from itertools import chain, filterfalse, takewhile

import numpy as np

from pairwise_core.files.detect.evidence import mirror_counts, on_scale
from pairwise_core.files.detect.grid import Grid, shifted
from pairwise_core.files.detect.matrices.outline import Line, Outline, grow, lines_from, touched
from pairwise_core.files.formats.values import Kind, key_of
from pairwise_core.kernels import RECIPROCAL_TOLERANCE, Floats

_FEW_NUMBERS = 200
_TRIES_PER_MATRIX = 60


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
                if (outline := grow(Outline(rest, top - 1, side), lines)).lines == lines:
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
                grow(outline, lines_from(outline, top, left, self._most))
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
        return is_minor and touched(self._rest, *spans) > 0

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
    lines = grow(outline, lines_from(outline, top, left, most)).lines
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
        lines = lines_from(outline, row + 1, side + 1, most)
        matched = [line for line in lines if line.matched]
        names = {key_of(grid.raw(line.row, side)) for line in matched}
        if not lines[0].matched or len(names) < max(len(matched), 2, len(lines) / 2):
            continue
        if not all(line.matched for line in grow(outline, lines).lines):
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
