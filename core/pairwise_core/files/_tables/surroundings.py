"""The texts around a matrix, among which may be its title."""

from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.layout import Layout

_ROWS_ABOVE = 15
_ROWS_BELOW = 3
_COLUMNS_BESIDE = 12
_MOST_TEXTS = 8
_LONGEST_TEXT = 300


class Box(NamedTuple):
    """The first and last row and column on the sheet."""

    top: int
    left: int
    bottom: int
    right: int


def box_of(layout: Layout) -> Box:
    rows, columns = layout.box()
    position = layout.grid.position
    return Box(*position(rows.start, columns.start), *position(rows.stop - 1, columns.stop - 1))


def _listed(grid: Grid) -> np.ndarray:
    """The labels of other tables, such as weights and legends. They name all things alike."""

    def paired(marks: np.ndarray, axis: int) -> np.ndarray:
        return np.asarray(marks & (np.roll(marks, 1, axis) | np.roll(marks, -1, axis)))

    text = grid.textual
    row_labels = paired(text & np.roll(grid.numeric, -1, 1), 0)
    column_labels = paired(text & np.roll(grid.numeric, -1, 0), 1)
    entries = text & paired(grid.kinds > 0, 1)
    middles = entries & np.roll(entries, 1, 0) & np.roll(entries, -1, 0)
    legends = middles | np.roll(middles, 1, 0) | np.roll(middles, -1, 0)
    return np.asarray(row_labels | column_labels | legends)


class Surroundings:
    def __init__(self, grid: Grid, layouts: list[Layout]) -> None:
        rest = grid.scratch()
        self._boxes: dict[int, list[Box]] = defaultdict(list)
        for layout in layouts:
            rest.erase(layout.box())
            box = box_of(layout)
            for row in range(box.top, min(box.bottom, box.top + 2 * len(layout.lines)) + 1):
                self._boxes[row].append(box)
        free = np.argwhere(rest.textual & ~_listed(rest)).tolist()
        cells = [(*grid.position(*place), grid.text(*place)) for place in free]
        self._texts: dict[int, list[tuple[int, str]]] = defaultdict(list)
        for row, column, text in sorted(cells + grid.titles):
            self._texts[row].append((column, text[:_LONGEST_TEXT]))

    def before(self, layout: Layout) -> list[str]:
        """The corner, then what stands left of it, above, left of the body, and on the right."""
        box, grid = box_of(layout), layout.grid
        texts = []
        if layout.header is not None and layout.side is not None and not layout.shift:
            texts.append(grid.text(layout.header, layout.side)[:_LONGEST_TEXT])
        near = (x for row in range(box.top, box.top + 3) for x in self._boxes.get(row, ()))
        neighbours = [x.right for x in near if x.right < box.left]
        start = max(neighbours, default=box.left - _COLUMNS_BESIDE) + 1
        texts += reversed(self._between(box.top, start, box.left - 1))
        for row in range(box.top - 1, box.top - _ROWS_ABOVE - 1, -1):
            if self._is_blocked(row, box):
                break
            texts += self._between(row, box.left, box.right)
            texts += reversed(
                self._between(row, max(start, box.left - 1) if neighbours else start, box.left - 1)
            )
        for row in range(box.top + 1, min(box.bottom, box.top + _ROWS_ABOVE) + 1):
            texts += reversed(self._between(row, start, box.left - 1))
        texts += self._between(box.top, box.right + 1, box.right + 2)
        return list(filter(None, texts))[:_MOST_TEXTS]

    def after(self, layout: Layout) -> list[str]:
        """What stands below, as a caption does."""
        box, texts = box_of(layout), []
        for row in range(box.bottom + 1, box.bottom + _ROWS_BELOW + 1):
            if self._is_blocked(row, box):
                break
            texts += self._between(row, box.left - 1, box.right)
        return texts[:_MOST_TEXTS]

    def _is_blocked(self, row: int, box: Box) -> bool:
        return any(x.left <= box.right and box.left <= x.right for x in self._boxes.get(row, ()))

    def _between(self, row: int, first: int, last: int) -> list[str]:
        cells = self._texts.get(row, [])
        found = cells[bisect_left(cells, (first, "")) : bisect_left(cells, (last + 1, ""))]
        return [text for _, text in found]
