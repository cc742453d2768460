"""Where a grid has the marks of a matrix: a diagonal of ones, with mirror cells that agree."""

from typing import NamedTuple

import numpy as np

from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.scale import are_sums_and_weights, mirror_counts, on_scale
from pairwise_core.files.formats.values import Kind
from pairwise_core.kernels import RECIPROCAL_TOLERANCE


class Square(NamedTuple):
    """The body of a matrix, or a part of it."""

    top: int
    left: int
    size: int
    agreements: int
    faults: int

    @property
    def box(self) -> tuple[slice, slice]:
        return slice(self.top, self.top + self.size), slice(self.left, self.left + self.size)

    @property
    def is_sound(self) -> bool:
        return 2 * self.faults <= self.agreements

    @property
    def is_strong(self) -> bool:
        return self.size > 2 and self.is_sound


def find_squares(grid: Grid, most: int) -> list[Square]:
    """In reading order. A square stops growing once it has more than `most` lines."""
    claimed = np.zeros(grid.kinds.shape, bool)
    visited = claimed.copy()
    squares = []
    for top, left in _starts(grid):
        if claimed[top, left] or visited[top, left] or _is_serial(grid, top, left):
            continue
        square, reach = _grown(grid, top, left, most)
        # Weak evidence must not hide a better square that starts within it.
        if square.is_strong:
            claimed[square.box] = True
        elif reach > 2:
            visited[range(top, top + reach), range(left, left + reach)] = True
        if square.size > 1:
            squares.append(square)
    return [each for each in squares if each.is_strong or not claimed[each.box].any()]


def _starts(grid: Grid) -> list[list[int]]:
    numbers = grid.numbers
    one = numbers == 1
    hollow = ~grid.numeric | (numbers == 0)
    with np.errstate(over="ignore"):
        mirrored = np.abs(numbers[:-1, 1:] * numbers[1:, :-1] - 1) <= RECIPROCAL_TOLERANCE
    starts = (one[:-1, :-1] & one[1:, 1:]) | (hollow[:-1, :-1] & hollow[1:, 1:] & mirrored)
    places: list[list[int]] = np.argwhere(starts).tolist()
    return places


def _is_serial(grid: Grid, top: int, left: int) -> bool:
    """The first of the labels 1, 2, …, or a 1 in their corner, can start a false diagonal."""
    across, down = grid.numbers[top, left + 1 : left + 3], grid.numbers[top + 1 : top + 3, left]
    if across.tolist() == down.tolist() == [1, 2]:
        return True
    return sorted((across[0], down[0])) == [1, 2] and 3 in (across[1], down[1])


def _grown(grid: Grid, top: int, left: int, most: int) -> tuple[Square, int]:
    """The square up to its last line with an answer, and how far its diagonal goes."""
    square = Square(top, left, 1, 0, 0)
    has_ones = grid.numbers[top, left] == 1
    agreements = faults = 0
    for reach in range(1, most + 1):
        row, column = top + reach, left + reach
        if row >= grid.height or column >= grid.width:
            break
        across, down = grid.numbers[row, left:column], grid.numbers[top:row, column]
        corner = grid.numbers[row, column]
        agree, clash = mirror_counts(across, down)
        if not (agree > clash or (has_ones and corner == 1)):
            break
        if clash > agree and not on_scale(np.concatenate([across, down])):
            break
        if are_sums_and_weights(grid.numbers[top:row, left:column], across, down) and not (
            corner == 1 and on_scale(across)
        ):
            break
        kinds = grid.kinds[row, left:column].tolist() + grid.kinds[top:row, column].tolist()
        if (words := kinds.count(Kind.TEXT)) >= reach:
            break
        agreements += agree
        faults += clash + words + bool(abs(corner) > 0 and corner != 1)
        if agree or clash or (np.abs(across) > 0).any() or (np.abs(down) > 0).any():
            square = Square(top, left, reach + 1, agreements, faults)
    else:
        reach = most + 1
    return square, reach
