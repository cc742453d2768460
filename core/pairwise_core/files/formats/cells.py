"""Sheets of cells, their addresses, and the limits on what a file may unfold to."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pairwise_core.base import LimitError, Notice, PairwiseError, WorkMeter, quoted
from pairwise_core.files.formats.values import key_of
from pairwise_core.wins import Coded

Rows = list[list[str]]
Block = tuple[Sequence[Sequence[object]], tuple[int, int]]
"""Rows of cells, and the row and column of the first."""

CURE = "Remove what is not judgments."
_MOST_SHEETS = 2000
# Repeats are cells that a file does not write out. A row takes about as long to read as ten cells.
_FREE_REPEATS, _REPEATS_PER_CELL, _REPEATS_PER_ROW = 250_000, 100, 10
_STEPS_PER_PARSED_CELL, _STEPS_PER_BLOCK_CELL = 7000, 100

_MOST_CELLS = 4_000_000
_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,6})")


class Excerpt(NamedTuple):
    """The first rows of a long table, and a way to read a few of its columns without the rest."""

    block: Block
    height: int
    """The most rows that the whole table can have."""
    coded: Callable[[Sequence[int]], Coded]
    """Gives these columns, with a row of codes for each row of the sheet."""


class Sheet(NamedTuple):
    name: str
    hidden: bool
    load: Callable[[], Block]
    excerpt: Callable[[], Excerpt | None] = lambda: None


def unreadable(cause: str) -> PairwiseError:
    return PairwiseError.at("unreadable_file", "/file", f"{cause} Save it as CSV or xlsx.")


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


def charge_cells(count: int, meter: WorkMeter, steps: int = _STEPS_PER_PARSED_CELL) -> None:
    """Charge for making so many cells, and refuse too many."""
    check_cells(count)
    meter.charge(count * steps, CURE)


class CellCollector:
    """Gathers a workbook's cells, sheet by sheet, and refuses it before they take too much room."""

    def __init__(self, meter: WorkMeter) -> None:
        self._meter = meter
        self.sheets: list[Sheet] = []
        self._cells: list[Any] = []  # Row, column and value in turn: tuples take thrice the room.
        self._filled = self._repeats = self._span = self._characters = 0

    def charge(self, steps: int) -> None:
        self._meter.charge(steps, CURE)

    def check_unpacked(self, size: int) -> None:
        if size > (most := self._meter.limits.max_unpacked_bytes):
            message = f"The workbook unpacks to more than {most:,} bytes."
            raise LimitError.at("workbook_too_large", "/file", message)

    def put(self, row: int, column: int, value: object) -> None:
        if value != "":
            self._cells += row, column, value
            self._filled += 1
            check_cells(self._filled)

    def count_repeats(self, rows: int, cells: int, written: int = 0) -> None:
        """Refuse repeats that are out of all proportion to the cells `written` so far."""
        self._repeats += _REPEATS_PER_ROW * rows + cells
        if self._repeats > _FREE_REPEATS + _REPEATS_PER_CELL * written:
            message = "The workbook repeats its cells or sheets far more often than answers do."
            raise LimitError.at("too_many_cells", "/file", f"{message} {CURE}")

    def take_block(self) -> tuple[list[list[object]], tuple[int, int]]:
        """The smallest block that holds the cells put since the last was taken."""
        down, across, values = (self._cells[at::3] for at in range(3))
        self._cells = []
        if not values:
            return [], (0, 0)
        top, left = min(down), min(across)
        height, width = max(down) - top + 1, max(across) - left + 1
        self._span += height * width
        check_cells(self._span)
        self._characters += sum(len(value) for value in values if isinstance(value, str))
        self.check_unpacked(self._characters)
        self.charge(_STEPS_PER_BLOCK_CELL * height * width)
        blank: list[object] = [""] * width
        rows = [blank] * height
        for i, j, value in zip(down, across, values, strict=True):
            if rows[i - top] is blank:
                rows[i - top] = blank.copy()
            rows[i - top][j - left] = value
        return rows, (top, left)

    def add_sheet(self, name: str, hidden: bool, load: Callable[[], Block] | None = None) -> None:
        """Add the sheet of the cells that were put, or else one that is loaded later."""
        block = self.take_block()
        self.sheets.append(Sheet(name, hidden, load or (lambda: block)))
        if len(self.sheets) > _MOST_SHEETS:
            message = f"The workbook has more than {_MOST_SHEETS:,} sheets."
            raise LimitError.at("workbook_too_large", "/file", message)


def check_cells(count: int) -> None:
    if count > _MOST_CELLS:
        message = f"The table spans more than {_MOST_CELLS:,} cells. Remove what is not judgments."
        raise LimitError.at("too_many_cells", "/file", message)


def address_of(row: int, column: int) -> str:
    """
    >>> address_of(3, 2), address_of(0, 27)
    ('C4', 'AB1')
    """
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"


def parse_address(text: str) -> tuple[int, int] | None:
    match = _ADDRESS.fullmatch(text.strip().upper())
    if not match:
        return None
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1
