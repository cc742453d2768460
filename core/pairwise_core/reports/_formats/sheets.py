"""What the report's workbook and the template share."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import xlsxwriter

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

    def paragraph(self, sheet: Any, row: int, text: str, widths: list[int], **style: Any) -> None:
        """Text across columns. A spreadsheet does not fit the height of merged cells by itself."""
        wrapped = self.style(text_wrap=True, **style)
        sheet.merge_range(row, 0, row, len(widths) - 1, "", wrapped)
        write_text(sheet, row, 0, text, wrapped)
        scale = style.get("font_size", 11) / 11
        lines = int(len(text) * scale * 1.05 / sum(widths)) + 1
        sheet.set_row(row, min(lines * scale * _LINE_HEIGHT + 2, _TALLEST_ROW))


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
