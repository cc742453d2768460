"""Matrices that are known by their labels, though they are shuffled, damaged or lack a diagonal."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.growing import grow
from pairwise_core.files._tables.layout import Layout, Line
from pairwise_core.files._tables.searching import layout_at
from pairwise_core.files.formats.values import key_of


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


def labelled_alike(rest: Grid, most: int) -> Iterator[Layout]:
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


def numbered_alike(rest: Grid, most: int) -> Iterator[Layout]:
    """Damaged tables whose rows and columns are both numbered 1, 2, … It erases them."""
    first, second = rest.numbers[1:-1, :-2], rest.numbers[2:, :-2]
    starts = (first == rest.numbers[:-2, 1:-1]) & (second == rest.numbers[:-2, 2:])
    starts &= (second == first + 1) & ~rest.numeric[:-2, :-2]
    for header, side in np.argwhere(starts).tolist():
        if 1 in rest.numbers[[header + 1, header + 2], [side + 1, side + 2]]:
            layout = layout_at(rest, header + 1, side + 1, most, headed=True, sided=True)
            if (
                layout.is_named_alike
                and 2 * layout.units() > len(layout.lines)
                and layout.has_answers()
            ):
                rest.erase(layout.box())
                yield layout


def labelled_on_right(rest: Grid, most: int) -> Iterator[Layout]:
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
        layout = grow(Layout(rest, top - 1, side), lines, most)
        if len(layout.lines) == len(lines) and layout.holds_judgments() and layout.has_answers():
            rest.erase(layout.box())
            yield layout


RECOGNISERS = [labelled_on_right, labelled_alike, numbered_alike]
