"""Finding the matrices in a grid. A place is tried only where cheap evidence points to one."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from pairwise_core.files._cells.grid import Grid
from pairwise_core.files._cells.values import key_of
from pairwise_core.files._tables.frames import framed_matrices
from pairwise_core.files._tables.layout import Layout, Line
from pairwise_core.files._tables.scale import mirror_counts, share_on_scale
from pairwise_core.files._tables.searching import layout_at, search_matrices
from pairwise_core.files._tables.squares import Square, find_squares

_FEW_NUMBERS = 200


def find_matrices(grid: Grid, most: int) -> list[Layout]:
    """The tables that clearly hold judgments, in reading order.

    A table stops growing once it has more than `most` alternatives.
    """
    squares, rest = find_squares(grid, most), grid.scratch()
    framed = framed_matrices(grid, squares, most)
    for layout in framed:
        rest.erase(layout.box())
    labelled = [*_labelled_on_right(rest, most), *_labelled_alike(rest, most)]
    found = [*framed, *labelled, *_bare(rest, squares, most)]
    for layout in found:
        layout.grid = grid
    if not framed and _needs_search(grid, found):
        searched = [x for x in search_matrices(grid, most)[0] if not _is_chance(x)]
        if _knows_better(searched, found):
            return searched
    return sorted(found, key=lambda layout: (min(layout.rows), min(layout.columns)))


def _knows_better(searched: list[Layout], found: list[Layout]) -> bool:
    """The search sees what lies around one matrix, but can lose its way among several."""

    def sound_lines(layouts: list[Layout]) -> int:
        return sum(len(layout.lines) for layout in layouts if layout.flawless)

    if not searched:
        return len(found) == 1 and found[0].doubt is not None
    if len(found) == len(searched) == 1 and set(found[0].rows) & set(searched[0].rows):
        return True
    return sound_lines(searched) >= sound_lines(found)


def _needs_search(grid: Grid, found: list[Layout]) -> bool:
    """Whether what was found may be only part of what there is."""
    if any(layout.side is not None and layout.side > layout.columns[0] for layout in found):
        return False
    if not all(layout.flawless for layout in found):
        return True
    numbers = grid.numbers[grid.numeric]
    return len(numbers) <= _FEW_NUMBERS and share_on_scale(numbers) >= 0.5


def _header_keys(grid: Grid, row: int, start: int, step: int, most: int) -> dict[str, int]:
    """The run of labels from this cell on, each with its column."""
    columns = takewhile(lambda at: grid.textual[row, at], range(start, start + step * most, step))
    return {key_of(grid.raw(row, column)): column for column in columns}


def _row_labels(grid: Grid, step: int) -> list[list[int]]:
    """Cells that may be the first row label, of a body on their right (1) or their left (-1)."""
    below = np.roll(grid.textual, -1, axis=0)
    inside = np.roll(grid.textual, -step, axis=1)
    is_body = ~(inside & np.roll(inside, -1, axis=0))
    starts = grid.textual & below & np.roll(inside, 1, axis=0) & is_body
    places: list[list[int]] = np.argwhere(starts).tolist()
    return places


def _labelled_alike(rest: Grid, most: int) -> Iterator[Layout]:
    """Tables whose rows are named as their columns are, in whatever order. It erases them."""
    for top, side in _row_labels(rest, 1):
        if not rest.textual[top, side]:
            continue
        columns = _header_keys(rest, top - 1, side + 1, 1, most)
        keys = {row: key_of(rest.raw(row, side)) for row in (top, top + 1)}
        diagonal = [rest.numbers[row, columns[key]] for row, key in keys.items() if key in columns]
        # A normalised copy has the same labels, but other things on its diagonal.
        if all(abs(number) > 0 and number != 1 for number in diagonal):
            continue
        if not rest.numeric[top : top + len(columns) + 1, side + 1 : side + len(columns) + 2].any():
            continue
        layout = layout_at(rest, top, side + 1, most)
        matched = sum(line.matched for line in layout.lines)
        if 2 * matched > len(layout.lines) and layout.holds_judgments() and layout.has_answers():
            rest.erase(layout.box())
            yield layout


def _labelled_on_right(rest: Grid, most: int) -> Iterator[Layout]:
    """As in scripts that run from right to left. It erases them."""
    for top, side in _row_labels(rest, -1):
        columns = _header_keys(rest, top - 1, side - 1, -1, most)
        rows = range(top, min(top + len(columns), rest.height))
        keys = [key_of(rest.raw(row, side)) for row in rows]
        if len(keys) < 2 or set(keys) != set(columns):
            continue
        # These may as well be the labels of the next table, whose neighbour has its own.
        if {key_of(rest.raw(row, side - len(keys) - 1)) for row in rows} == set(keys):
            continue
        lines = [Line(row, columns[key], True) for row, key in zip(rows, keys, strict=True)]
        layout = Layout(rest, top - 1, side).grow(lines, most)
        if len(layout.lines) == len(lines) and layout.holds_judgments() and layout.has_answers():
            rest.erase(layout.box())
            yield layout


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
        if layout and len(layout.lines) > 1 and not _is_chance(layout):
            yield layout
        rest.erase(square.box)


def _is_chance(layout: Layout) -> bool:
    """Whether a table without matching labels has too little to set it apart from the rest."""
    grid, body = layout.grid, layout.body()
    if any(line.matched for line in layout.lines):
        return False
    upper = np.triu_indices(len(body), 1)
    agreements, _ = mirror_counts(body[upper], body.T[upper])
    is_ones = not ((body > 0) & (body != 1)).any()
    if not (is_ones or agreements < layout.faults + bool(layout.doubt)):
        return False
    rows, columns = layout.rows, layout.columns
    top, left, below, beyond = min(rows), min(columns), max(rows) + 1, max(columns) + 1
    neighbours = (
        grid.numeric[top - 1, columns].any() and not grid.gap_above(top),
        grid.numeric[below, columns].any() and not grid.gap_above(below),
        grid.numeric[rows, left - 1].any() and not grid.gap_left_of(left),
        grid.numeric[rows, beyond].any() and not grid.gap_left_of(beyond),
    )
    # A damaged matrix with its totals still fills most of its sheet.
    return any(neighbours) and (
        4 * body.size < grid.numeric.sum() or (is_ones and not layout.flawless)
    )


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
