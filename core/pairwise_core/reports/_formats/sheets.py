"""What the report's workbook and the template share."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import xlsxwriter
from rich.cells import cell_len

HEADING = {"bold": True, "bg_color": "#e8eef3", "bottom": 1, "text_wrap": True, "valign": "bottom"}
TITLE = {"bold": True, "font_size": 15}
_LINE_HEIGHT = 15
_TALLEST_ROW = 409


class Book:
    """A workbook in memory."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[Any, ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "top", **properties})
        return self._formats[key]

    def add_sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        return sheet

    def paragraph(
        self, sheet: Any, row: int, text: str, widths: list[int], start: int = 0, **style: Any
    ) -> None:
        """Text across the columns from `start`."""
        wrapped = self.style(text_wrap=True, **style)
        if start < len(widths) - 1:
            sheet.merge_range(row, start, row, len(widths) - 1, "", wrapped)
        write_text(sheet, row, start, text, wrapped)
        scale = style.get("font_size", 11) / 11
        set_lines(sheet, row, scale * lines_of(text, sum(widths[start:]) / scale))


def lines_of(text: str, width: float) -> int:
    return int(1.1 * cell_len(text) / width) + 1


def set_lines(sheet: Any, row: int, lines: float) -> None:
    """A spreadsheet does not fit the height of merged cells by itself."""
    sheet.set_row(row, min(lines * _LINE_HEIGHT + 2, _TALLEST_ROW))


@contextmanager
def new_book(file: io.BytesIO) -> Iterator[Book]:
    workbook = xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True})
    yield Book(workbook)
    workbook.close()


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """Never as a formula, a link or a number."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such a text into the file as XML.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
