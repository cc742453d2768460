"""A sheet's cells without its blank rows and columns, as arrays that detection can search."""

import copy
from collections.abc import Sequence
from itertools import chain

import numpy as np

from pairwise_core.base import PairwiseError
from pairwise_core.files.apply.book import Book, Cells, Place, letter_of
from pairwise_core.files.formats.cells import check_cells
from pairwise_core.files.formats.triples import middle_of
from pairwise_core.files.formats.values import TEXT, Kind, text_of, value_of

WHOLE_SHEET = (range(2**31),) * 2
_STEPS_PER_CELL, _STEPS_PER_ROW = 1000, 10_000
Box = tuple[slice, slice] | np.ndarray
_BORDER = 2
_MOST_BLANK_WORDS = 3


def shifted(cells: np.ndarray, down: int, across: int) -> np.ndarray:
    """For each cell, the one that lies so far from it."""
    return np.roll(cells, (-down, -across), (0, 1))


class Grid:
    """`kinds` and `numbers` have an empty border, so any neighbour of a cell can be looked up.

    Its rows and columns are counted without the blank ones. `position` gives the sheet's own.
    """

    def __init__(self, cells: Cells, window: Sequence[range]) -> None:
        self.cells, self.sheet = cells, cells.name
        flat = list(chain.from_iterable(cells.rows))
        if bool in set(map(type, flat)):  # As a key, True is the same as 1.
            flat = [str(cell) if type(cell) is bool else cell for cell in flat]
        codes = {cell: at for at, cell in enumerate(dict.fromkeys(flat))}
        plain = list(map(value_of, codes))
        values = [middle_of(x) if y is TEXT else y for x, y in zip(codes, plain, strict=True)]
        self.has_fuzzy_cells = values != plain
        coded = np.fromiter(map(codes.__getitem__, flat), np.int32, len(flat))
        kinds = np.array([value.kind for value in values], np.int8)[coded]
        filled = np.flatnonzero(kinds)
        starts = np.cumsum([0, *map(len, cells.rows)])
        lines = np.searchsorted(starts, filled, "right") - 1
        places = [lines + cells.top, filled - starts[lines] + cells.left]
        inside = np.ones(len(filled), bool)
        for place, span in zip(places, window, strict=True):
            inside &= (span.start <= place) & (place < span.stop)
        rows, down = np.unique(places[0][inside], return_inverse=True)
        columns, across = np.unique(places[1][inside], return_inverse=True)
        check_cells(len(rows) * len(columns))
        self.rows: list[int] = rows.tolist()
        self.columns: list[int] = columns.tolist()
        self.kinds = np.zeros((len(rows), len(columns)), np.int8)
        self.numbers = np.full(self.kinds.shape, np.nan)
        self.kinds[down, across] = kinds[filled[inside]]
        self.numbers[down, across] = np.array([x.number for x in values])[coded[filled[inside]]]
        self.titles: list[tuple[int, int, str]] = []
        """Texts in a column of their own, which would only blur where a table starts. Each has its
        row and column on the sheet."""
        self._compact()
        self._recognise_labels()

    def _compact(self) -> None:
        """Drop the empty rows and columns, and set aside the `titles`."""
        kinds = self.kinds
        lone = ((kinds > 0).sum(axis=1) == 1) & (kinds == Kind.TEXT).any(axis=1)
        used = kinds[~lone].any(axis=0)
        places = [(self.rows[i], self.columns[j]) for i, j in np.argwhere(kinds * ~used).tolist()]
        self.titles = sorted(self.titles + [(*place, self.cells.text(place)) for place in places])
        rows, columns = np.flatnonzero(kinds[:, used].any(axis=1)), np.flatnonzero(used)
        self.rows, self.columns = [self.rows[i] for i in rows], [self.columns[j] for j in columns]
        self.height, self.width = len(rows), len(columns)
        # Index -1 wraps round into the same border.
        box = np.ix_(rows, columns)
        self.kinds = np.pad(kinds[box], (0, _BORDER))
        self.numbers = np.pad(self.numbers[box], (0, _BORDER), constant_values=np.nan)
        self.numeric = (self.kinds == Kind.NUMBER) | (self.kinds == Kind.DATE)
        self.textual = self.kinds == Kind.TEXT

    def _recognise_labels(self) -> None:
        """Take words such as NA and None for labels if they head both a column and a row."""
        header = int((self.textual.sum(axis=1) > 1).argmax())
        for column in np.flatnonzero(self.kinds[header] == Kind.BLANK)[:_MOST_BLANK_WORDS].tolist():
            text, blanks = self.text(header, column), np.flatnonzero(self.kinds[:, 0] == Kind.BLANK)
            rows = [at for at in blanks.tolist() if self.text(at, 0) == text]
            if text.isalpha() and len(rows) == 1 and column and not self.numeric[header].any():
                for place in ((header, column), (rows[0], 0)):
                    self.kinds[place], self.textual[place] = Kind.TEXT, True

    def scratch(self, *erased: Box) -> "Grid":
        """A copy that can be erased from, and in which these cells are erased already."""
        rest = copy.copy(self)
        rest.kinds, rest.numbers = self.kinds.copy(), self.numbers.copy()
        rest.numeric, rest.textual = self.numeric.copy(), self.textual.copy()
        for box in erased:
            rest.erase(box)
        return rest

    def erase(self, box: Box) -> None:
        self.kinds[box], self.numbers[box] = Kind.EMPTY, np.nan
        self.numeric[box] = self.textual[box] = False

    def without(self, erased: np.ndarray) -> "Grid":
        """The grid of a sheet that lacked these cells, or these rows."""
        rest = self.scratch(erased)
        rest._compact()
        return rest

    def holds(self, row: int, column: int) -> bool:
        return 0 <= row < self.height and 0 <= column < self.width

    def gap_above(self, row: int) -> bool:
        """Whether the sheet has a blank row there."""
        return 0 < row < self.height and self.rows[row] > self.rows[row - 1] + 1

    def gap_left_of(self, column: int) -> bool:
        return 0 < column < self.width and self.columns[column] > self.columns[column - 1] + 1

    def raw(self, row: int, column: int) -> object:
        if self.holds(row, column) and self.kinds.item(row, column):
            cells = self.cells
            return cells.rows[self.rows[row] - cells.top][self.columns[column] - cells.left]
        return ""

    def text(self, row: int, column: int) -> str:
        return text_of(self.raw(row, column))

    def texts(self, rows: Sequence[int], column: int) -> list[str]:
        texts = self.cells.texts(self.columns[column], [self.rows[row] for row in rows])
        kinds = self.kinds[rows, column].tolist()
        return [text if kind else "" for text, kind in zip(texts, kinds, strict=True)]

    def position(self, row: int, column: int) -> Place:
        """The row and column on the sheet. Cells outside the grid are counted on from its edge."""
        near_row = min(max(row, 0), self.height - 1)
        near_column = min(max(column, 0), self.width - 1)
        return (
            max(self.rows[near_row] + row - near_row, 0),
            max(self.columns[near_column] + column - near_column, 0),
        )

    def address(self, row: int, column: int) -> str:
        """The cell as a recipe names it."""
        return self.cells.address(self.position(row, column))

    def letter(self, column: int) -> str:
        return letter_of(self.columns[column])

    def error(self, code: str, row: int, column: int, message: str) -> PairwiseError:
        return self.cells.error(code, self.position(row, column), message)


def grid_of(book: Book, sheet: str, window: Sequence[range] = WHOLE_SHEET) -> Grid:
    cells = book.cells(sheet)
    book.charge(_STEPS_PER_CELL * sum(map(len, cells.rows)) + _STEPS_PER_ROW * len(cells.rows))
    return Grid(cells, window)
