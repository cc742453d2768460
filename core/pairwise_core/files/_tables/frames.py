"""Matrices that are plain to see: a square with labels above it and beside it."""

from itertools import pairwise, takewhile

import numpy as np

from pairwise_core.files._tables.answers import Place
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.growing import grow
from pairwise_core.files._tables.layout import Layout, Line
from pairwise_core.files._tables.lines import labelled_lines
from pairwise_core.files._tables.squares import Square
from pairwise_core.files.formats.values import key_of


def framed_matrices(grid: Grid, squares: list[Square], most: int) -> list[Layout]:
    layouts = [x for square in squares if (x := _framed(grid, square)) and not x.is_buried]
    owner = np.zeros(grid.kinds.shape, int)
    for number, layout in enumerate(layouts, 1):
        owner[layout.box()] = number
    for number, layout in enumerate(layouts, 1):
        top, left, _ = layout.lines[0]
        further = _further_lines(layout, most)
        own = (0, number)
        free = takewhile(
            lambda line: owner[top, line.column] in own and owner[line.row, left] in own,  # noqa: B023
            further,
        )
        grow(layout, list(free), most)
    return layouts


def _framed(grid: Grid, square: Square) -> Layout | None:
    top, left, size = square[:3]
    if not top or not left:
        return None

    def above(row: int) -> list[Place]:
        return [(row, left + at) for at in range(size)]

    def beside(column: int) -> list[Place]:
        return [(top + at, column) for at in range(size)]

    # Names may stand beyond a band of serial numbers.
    header, side = top - 1, left - 1
    numbered = _are_serials(grid, above(header)), _are_serials(grid, beside(side))
    if all(numbered) and top > 1 and _words(grid, above(header - 1)) == size:
        header -= 1
    if all(numbered) and left > 1 and _words(grid, beside(side - 1)) == size:
        side -= 1
    across, down = above(header), beside(side)
    if not any(numbered):
        size = _labelled_size(grid, square, across, down)
        across, down = across[:size], down[:size]
    for band, serials in zip((across, down), numbered, strict=True):
        if size < 2 or not (serials or _words(grid, band) > max(size / 2, 1)):
            return None
    keys = [[key_of(grid.raw(*place)) for place in band] for band in (across, down)]
    matched = [a == b for a, b in zip(*keys, strict=True)]
    if not all(matched) and not _may_pair_by_position(grid, (header, side), keys, square):
        return None
    lines = [Line(top + at, left + at, matched[at]) for at in range(size)]
    if size > 2 and all(matched[:-1]) and not matched[-1]:
        # Totals and weights can mirror each other. The last line must prove itself.
        return grow(Layout(grid, header, side), lines[:-1], size)
    return Layout(grid, header, side, 0, lines, square.faults, padded=size < square.size)


def _words(grid: Grid, places: list[Place]) -> int:
    return sum(grid.textual.item(place) for place in places)


def _are_serials(grid: Grid, places: list[Place]) -> bool:
    """Labels such as 1, 2, 3 or years, which no row of judgments is likely to be."""
    numbers = [grid.numbers.item(place) for place in places]
    if numbers[0] in (0, 1):
        return all(b == a + 1 for a, b in pairwise(numbers))
    return numbers[0] > 9 and all(a < b and b.is_integer() for a, b in pairwise(numbers))


def _labelled_size(grid: Grid, square: Square, across: list[Place], down: list[Place]) -> int:
    """A template may fill its unused lines with ones. Other unlabelled lines spoil the frame."""
    named = [grid.textual[a] or grid.textual[b] for a, b in zip(across, down, strict=True)]
    if all(named):
        return square.size
    size = named.index(False)
    body = grid.numbers[square.box]
    rest = np.nan_to_num(np.concatenate([body[size:].ravel(), body[:, size:].ravel()]))
    return size if not any(named[size:]) and np.isin(rest, (0, 1)).all() else 0


def _may_pair_by_position(grid: Grid, corner: Place, keys: list[list[str]], square: Square) -> bool:
    """Whether labels that differ are abbreviations, and not a sign that the square lies askew."""
    across, down = ({key for key in band if key} for band in keys)
    moved = any(a != b and (a in down or b in across) for a, b in zip(*keys, strict=True))
    is_label = key_of(grid.raw(*corner)) in down - across
    return square.is_sound and not (moved or is_label or grid.numeric[corner])


def _further_lines(layout: Layout, most: int) -> list[Line]:
    """Those that may follow the square, up to where the labels of another table begin."""
    grid, size = layout.grid, len(layout.lines)
    top, left, _ = layout.lines[0]
    assert layout.header is not None
    lines = labelled_lines(layout, top, left, most)
    if [line[:2] for line in lines[:size]] != [line[:2] for line in layout.lines]:
        lines = [*layout.lines, Line(top + size, left + size)]
    header = layout.header
    known = {key_of(grid.raw(header, line.column)) for line in layout.lines} - {""}
    return list(
        takewhile(lambda line: key_of(grid.raw(header, line.column)) not in known, lines[size:])
    )
