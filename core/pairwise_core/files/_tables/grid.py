"""A sheet's cells without its blank rows and columns, still known by their own addresses."""

import copy
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from pairwise_core.base import Choice, Limits, Notice, PairwiseError, WorkMeter
from pairwise_core.files.formats import is_workbook, open_sheets
from pairwise_core.files.formats.cells import address_of, check_cells, parse_address
from pairwise_core.files.formats.sheets import chosen_sheets
from pairwise_core.files.formats.values import EMPTY, Kind, Value, text_of, value_of

_BORDER = 2
_MOST_BLANK_WORDS = 3


class Window(NamedTuple):
    rows: range = range(2**31)
    columns: range = range(2**31)

    @staticmethod
    def parse(text: str) -> "Window":
        corners = [parse_address(corner) for corner in text.split(":")]
        if len(corners) != 2 or corners[0] is None or corners[1] is None:
            message = "Write the range as two corners, such as B3:F7, labels included."
            raise PairwiseError.at("invalid_request", "/range", message)
        rows, columns = zip(corners[0], corners[1], strict=True)
        return Window(range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1))


class Grid:
    """`kinds` and `numbers` have an empty border, so any neighbour of a cell can be looked up."""

    def __init__(
        self,
        rows: Iterable[Sequence[object]],
        window: Window,
        sheet: str | None = None,
        origin: tuple[int, int] = (0, 0),
    ) -> None:
        self.sheet = sheet
        self._origin = origin
        first = max(window.columns.start - origin[1], 0)
        last = max(window.columns.stop - origin[1], 0)
        self._rows: list[Sequence[object]] = []
        self._row_numbers: list[int] = []
        parsed: list[list[Value]] = []
        width = 0
        for number, row in enumerate(rows, origin[0]):
            if number not in window.rows or row.count("") == len(row):
                continue
            values = [EMPTY if cell == "" else value_of(cell) for cell in row[first:last]]
            while values and not values[-1].kind:
                values.pop()
            if values:
                self._rows.append(row)
                self._row_numbers.append(number)
                parsed.append(values)
                width = max(width, len(values))
                check_cells(len(parsed) * width)
        filled = np.arange(width) < np.array([len(row) for row in parsed], int)[:, None]
        kinds, numbers = np.zeros(filled.shape, np.int8), np.full(filled.shape, np.nan)
        kinds[filled] = np.fromiter((v.kind for row in parsed for v in row), np.int8)
        numbers[filled] = np.fromiter((v.number for row in parsed for v in row), np.float64)
        # A title in a column of its own would only blur where the table starts.
        lone = ((kinds > 0).sum(axis=1) == 1) & (kinds == Kind.TEXT).any(axis=1)
        used = kinds[~lone].any(axis=0)
        self.titles = [
            (self._row_numbers[i], origin[1] + first + j, text_of(self._rows[i][first + j]))
            for i, j in np.argwhere(kinds * ~used).tolist()
        ]
        """The texts that were set aside so, each with its row and column on the sheet."""
        kept = np.flatnonzero(kinds[:, used].any(axis=1))
        self._rows = [self._rows[at] for at in kept]
        self._row_numbers = [self._row_numbers[at] for at in kept]
        self._columns: list[int] = (np.flatnonzero(used) + first).tolist()
        self.height, self.width = len(self._rows), len(self._columns)
        # Index -1 wraps round into the same border.
        self.kinds = np.pad(kinds[kept][:, used], (0, _BORDER))
        self.numbers = np.pad(numbers[kept][:, used], (0, _BORDER), constant_values=np.nan)
        self.numeric = (self.kinds == Kind.NUMBER) | (self.kinds == Kind.DATE)
        self.textual = self.kinds == Kind.TEXT
        self._recognise_labels()

    def _recognise_labels(self) -> None:
        """Words such as NA and None are labels if they head both a column and a row."""
        header = int((self.textual.sum(axis=1) > 1).argmax())
        for column in np.flatnonzero(self.kinds[header] == Kind.BLANK)[:_MOST_BLANK_WORDS].tolist():
            text = self.text(header, column)
            rows = [
                at
                for at in np.flatnonzero(self.kinds[:, 0] == Kind.BLANK).tolist()
                if self.text(at, 0) == text
            ]
            if text.isalpha() and len(rows) == 1 and column and not self.numeric[header].any():
                for place in ((header, column), (rows[0], 0)):
                    self.kinds[place], self.textual[place] = Kind.TEXT, True

    def scratch(self) -> "Grid":
        """A copy that can be erased from."""
        rest = copy.copy(self)
        rest.kinds, rest.numbers = self.kinds.copy(), self.numbers.copy()
        rest.numeric, rest.textual = self.numeric.copy(), self.textual.copy()
        return rest

    def part(self, start: int, stop: int) -> "Grid":
        """These rows alone, with the titles since the row before them."""
        part = copy.copy(self)
        columns = np.flatnonzero(self.kinds[start:stop].any(axis=0)).tolist()
        # The last rows and columns are the empty border.
        cells = np.ix_([*range(start, stop), *[-1] * _BORDER], columns + [-1] * _BORDER)
        part.kinds, part.numbers = self.kinds[cells], self.numbers[cells]
        part.numeric, part.textual = self.numeric[cells], self.textual[cells]
        part._rows, part._row_numbers = self._rows[start:stop], self._row_numbers[start:stop]
        part._columns = [self._columns[at] for at in columns]
        part.height, part.width = stop - start, len(columns)
        before = self._row_numbers[start - 1] if start else -1
        part.titles = [x for x in self.titles if before < x[0] < part._row_numbers[-1]]
        return part

    def erase(self, box: tuple[slice, slice]) -> None:
        self.kinds[box], self.numbers[box] = Kind.EMPTY, np.nan
        self.numeric[box] = self.textual[box] = False

    def holds(self, row: int, column: int) -> bool:
        return 0 <= row < self.height and 0 <= column < self.width

    def gap_above(self, row: int) -> bool:
        """Whether the sheet has a blank row there."""
        return 0 < row < self.height and self._row_numbers[row] > self._row_numbers[row - 1] + 1

    def gap_left_of(self, column: int) -> bool:
        return 0 < column < self.width and self._columns[column] > self._columns[column - 1] + 1

    def raw(self, row: int, column: int) -> object:
        if self.holds(row, column) and self.kinds[row, column]:
            return self._rows[row][self._columns[column]]
        return ""

    def text(self, row: int, column: int) -> str:
        return text_of(self.raw(row, column))

    def position(self, row: int, column: int) -> tuple[int, int]:
        """The row and column on the sheet. Cells outside the grid are counted on from its edge."""
        near_row = min(max(row, 0), self.height - 1)
        near_column = min(max(column, 0), self.width - 1)
        return (
            max(self._row_numbers[near_row] + row - near_row, 0),
            max(self._origin[1] + self._columns[near_column] + column - near_column, 0),
        )

    def address(self, row: int, column: int) -> str:
        return address_of(*self.position(row, column))

    @property
    def captions(self) -> list[tuple[str, str]]:
        """The titles, each with its address."""
        return [(address_of(row, column), text) for row, column, text in self.titles]

    def error(
        self, code: str, row: int, column: int, message: str, choices: Iterable[Choice] = ()
    ) -> PairwiseError:
        cell = self.address(row, column)
        error = PairwiseError.at(code, "/file", f"Cell {cell}: {message}", choices)
        error.errors[0].cell = cell
        return error


def read_grids(
    data: bytes,
    sheet: str | None,
    window: Window,
    encoding: str | None,
    limits: Limits,
    notices: list[Notice],
) -> list[Grid]:
    sheets = open_sheets(data, WorkMeter(limits), notices, encoding)
    chosen = chosen_sheets(sheets, sheet if is_workbook(data) else None, notices)
    loaded = [(each.name, *each.load()) for each in chosen]
    return [Grid(rows, window, name or None, origin) for name, rows, origin in loaded]
