"""Finding the matrices in a grid. A place is tried only where cheap evidence points to one."""

from collections.abc import Callable, Iterator

import numpy as np

from pairwise_core.files._tables.frames import framed_matrices
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.labelled import RECOGNISERS
from pairwise_core.files._tables.layout import Layout
from pairwise_core.files._tables.scale import mirror_counts, share_on_scale
from pairwise_core.files._tables.searching import layout_at, search_matrices
from pairwise_core.files._tables.squares import Square, find_squares
from pairwise_core.files.formats.values import key_of

_FEW_NUMBERS = 200


def find_matrices(grid: Grid, most: int) -> list[Layout]:
    """The tables that clearly hold judgments, in reading order.

    A table stops growing once it has more than `most` alternatives.
    """
    squares, rest = find_squares(grid, most), grid.scratch()
    framed = framed_matrices(grid, squares, most)
    for layout in framed:
        rest.erase(layout.box())
    labelled = [layout for recognise in RECOGNISERS for layout in recognise(rest, most)]
    found = [*framed, *labelled, *_bare(rest, squares, most)]
    for layout in found:
        layout.grid = grid
    if not framed and _needs_search(grid, found):
        clear, possible = search_matrices(grid, most)
        # The search sees all that lies around one matrix, and so whether it is damaged.
        around = [x for x in (*clear, *possible) if len(found) == 1 and _contains(x, found[0])]
        is_known = around and (around[0] in clear or not around[0].flawless)
        if is_known and _is_set_off(found[0]) and len(around[0].lines) < len(found[0].lines):
            return found
        if is_known or (len(found) == 1 and not _is_set_off(found[0])):
            filling = [x for x in around if 4 * len(x.lines) ** 2 >= grid.numeric.sum()]
            return without(clear, lambda layout: layout not in filling and is_chance(layout))
        clear = without(clear, is_chance)
        if clear and _sound_lines(clear) >= _sound_lines(found):
            return clear
    return sorted(found, key=lambda layout: (min(layout.rows), min(layout.columns)))


def plain_matrices(grid: Grid) -> int:
    """A quick count, up to 2, of the matrices whose first three lines leave no doubt."""
    one, text = grid.numbers == 1, grid.textual
    starts = one & np.roll(text, 1, 0) & np.roll(text, 1, 1) & np.roll(one, (-1, -1), (0, 1))
    count = 0
    for top, left in np.argwhere(starts & np.roll(one, (-2, -2), (0, 1))).tolist():
        above = [key_of(grid.raw(top - 1, left + at)) for at in range(3)]
        beside = [key_of(grid.raw(top + at, left - 1)) for at in range(3)]
        body = grid.numbers[top : top + 3, left : left + 3]
        count += above == beside and all(above) and not mirror_counts(body, body.T)[1]
        if count == 2:
            break
    return count


def _contains(outer: Layout, inner: Layout) -> bool:
    rows, columns = outer.box()
    row, column, _ = inner.lines[1]
    return row in range(rows.start, rows.stop) and column in range(columns.start, columns.stop)


def without(layouts: list[Layout], is_false: Callable[[Layout], bool]) -> list[Layout]:
    """What adjoins a false table may be only the rest of it, and goes with it."""
    kept = [layout for layout in layouts if not is_false(layout)]
    return kept if len(kept) == len(layouts) else list(filter(_is_set_off, kept))


def _is_set_off(layout: Layout) -> bool:
    """Whether its labels or its surroundings show that it is not the end of a damaged matrix."""
    grid, (rows, columns) = layout.grid, layout.box()
    top, left = rows.start, columns.start
    if layout.is_named_alike:
        return True
    if len(layout.lines) < 3 or grid.numbers[top - 1, left - 1] == 1:
        return False
    above = np.count_nonzero(grid.kinds[top - 1, columns]) > 1 and not grid.gap_above(top)
    beside = grid.kinds[rows, left - 1].any() and not grid.gap_left_of(left)
    return not (above or beside) or (layout.flawless and not np.isnan(layout.body()).any())


def _sound_lines(layouts: list[Layout]) -> int:
    return sum(len(layout.lines) for layout in layouts if layout.flawless)


def _needs_search(grid: Grid, found: list[Layout]) -> bool:
    """Whether what was found may be only part of what there is."""
    if any(layout.side is not None and layout.side > layout.columns[0] for layout in found):
        return False
    if not all(layout.flawless and _is_set_off(layout) for layout in found):
        return True
    numbers = grid.numbers[grid.numeric]
    return len(numbers) <= _FEW_NUMBERS and share_on_scale(numbers) >= 0.5


def _bare(rest: Grid, squares: list[Square], most: int) -> Iterator[Layout]:
    """Squares with labels on one side at most. Each is judged without the others around it."""
    squares = [each for each in squares if each.is_sound and _is_intact(rest, each)]
    whole = rest.scratch()
    for square in squares:
        rest.erase(square.box)
    for square in squares:
        _restore(rest, whole, square.box)
        layout = None
        # Among many numbers, a small square that is hemmed in by them is only chance.
        if square.size > 3 or square.agreements > 1 or not _is_hemmed_in(rest, square):
            layout = layout_at(rest, square.top, square.left, most)
            layout.check_start()
        if layout and len(layout.lines) > 1 and not is_chance(layout):
            yield layout
        rest.erase(square.box)


def is_chance(layout: Layout) -> bool:
    """Whether a table without matching labels has too little to set it apart from the rest."""
    grid, body = layout.grid, layout.body()
    if layout.is_named_alike:
        return False
    upper = np.triu_indices(len(body), 1)
    unequal = np.where(body == 1, np.nan, body)
    agreements, _ = mirror_counts(unequal[upper], unequal.T[upper])
    if layout.faults > max(agreements, 2) and layout.units() < len(body) - 1:
        return True
    is_ones = not ((body > 0) & (body != 1)).any()
    if layout.is_buried and grid.numeric.sum() > _FEW_NUMBERS:
        return True
    if not (is_ones or agreements < layout.faults + bool(layout.doubt)):
        return False
    rows, columns = (slice(min(x), max(x) + 1) for x in (layout.rows, layout.columns))
    # A damaged matrix with its totals still fills most of its sheet.
    is_minor = 4 * body.size < grid.numeric.sum() or (is_ones and not layout.flawless)
    return bool(is_minor and layout.adjoining(rows, columns))


def _is_intact(rest: Grid, square: Square) -> bool:
    """Whether no other table has claimed its first row or column."""
    rows, columns = square.box
    return bool(rest.numeric[square.top, columns].any() and rest.numeric[rows, square.left].any())


def _is_hemmed_in(rest: Grid, square: Square) -> bool:
    rows, columns = square.box
    above = not rest.gap_above(square.top) and rest.numeric[square.top - 1, columns].any()
    beside = not rest.gap_left_of(square.left) and rest.numeric[rows, square.left - 1].any()
    return bool(above and beside)


def _restore(rest: Grid, whole: Grid, box: tuple[slice, slice]) -> None:
    rest.kinds[box], rest.numbers[box] = whole.kinds[box], whole.numbers[box]
    rest.numeric[box], rest.textual[box] = whole.numeric[box], whole.textual[box]
