"""What the three kinds of workbook share: sheets, and the limits on their size."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from pairwise_core.base import LimitError, Limits, Notice, PairwiseError, quoted
from pairwise_core.files.formats.cells import check_cells
from pairwise_core.files.formats.values import key_of

Block = tuple[Sequence[Sequence[object]], tuple[int, int]]
"""Rows of cells, and the row and column of the first."""

MOST_SHEETS = 2000


class Sheet(NamedTuple):
    name: str
    hidden: bool
    load: Callable[[], Block]


def chosen_sheets(sheets: list[Sheet], wanted: str | None, notices: list[Notice]) -> list[Sheet]:
    if wanted is None:
        if hidden := [each.name for each in sheets if each.hidden]:
            message = f"Hidden sheets were skipped: {quoted(hidden)}."
            notices.append(Notice("sheets_skipped", message))
        return [each for each in sheets if not each.hidden]
    named = [each for each in sheets if each.name == wanted]
    named = named or [each for each in sheets if key_of(each.name) == key_of(wanted)]
    if not named:
        known = quoted([each.name for each in sheets], 20)
        message = f"There is no such sheet. The workbook has {known}."
        raise PairwiseError.at("unknown_sheet", "/sheet", message)
    return named


def check_unpacked(size: int, limits: Limits) -> None:
    if size > limits.max_unpacked_bytes:
        message = f"The workbook unpacks to more than {limits.max_unpacked_bytes:,} bytes."
        raise LimitError.at("workbook_too_large", "/file", message)


def block_of(cells: Mapping[tuple[int, int], object]) -> Block:
    rows, columns = _extent(cells)
    filled = [[cells.get((i, j), "") for j in columns] for i in rows]
    return filled, (rows.start, columns.start)


def _extent(cells: Mapping[tuple[int, int], object]) -> tuple[range, range]:
    if not cells:
        return range(0), range(0)
    down, across = zip(*cells, strict=True)
    return range(min(down), max(down) + 1), range(min(across), max(across) + 1)


class Collector:
    """Gathers a workbook's cells, and refuses it before they would take too much room."""

    def __init__(self, limits: Limits) -> None:
        self.sheets: list[Sheet] = []
        self._limits = limits
        self._cells: dict[tuple[int, int], object] = {}
        self._count = self._span = self._characters = 0

    def put(self, row: int, column: int, value: object, height: int = 1, width: int = 1) -> None:
        """Fill a rectangle of the current sheet with one value."""
        if value == "":
            return
        self._count += height * width
        check_cells(self._count)
        if isinstance(value, str):
            self._characters += height * width * len(value)
            check_unpacked(self._characters, self._limits)
        for i in range(row, row + height):
            for j in range(column, column + width):
                self._cells[i, j] = value

    def end_sheet(self, name: str, hidden: bool) -> None:
        cells, self._cells = self._cells, {}
        rows, columns = _extent(cells)
        self._span += len(rows) * len(columns)
        check_cells(self._span)
        self.sheets.append(Sheet(name, hidden, lambda: block_of(cells)))
        if len(self.sheets) > MOST_SHEETS:
            message = f"The workbook has more than {MOST_SHEETS:,} sheets."
            raise LimitError.at("workbook_too_large", "/file", message)
