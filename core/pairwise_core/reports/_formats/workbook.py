"""An xlsx workbook with a sheet for each topic. Numbers keep all their digits."""

import io
import math
from itertools import accumulate
from typing import Any

from pairwise_core.base import printable
from pairwise_core.reports._document import (
    COUNT,
    JUDGMENT,
    MOST_BARS,
    STATUS,
    TEXT,
    TONE_COLOURS,
    Cell,
    Column,
    Curves,
    Document,
    Section,
    Sentence,
    Table,
)
from pairwise_core.reports._formats.sheet_charts import Cells, CurveCharts, bar_chart
from pairwise_core.reports._formats.sheets import (
    HEADING,
    TITLE,
    Book,
    lines_of,
    new_book,
    set_lines,
    write_text,
)

# Widths are in characters.
_NARROWEST, _WIDEST, _WIDEST_HEADING, _PAGE_WIDTH = 11, 40, 18, 95
_ROW_PIXELS, _CHART_PIXELS = 20, 640
_CURVE_ROWS, _CURVES_A_PAGE = 15, 3


def write_workbook(document: Document) -> bytes:
    topics: dict[str, list[Section]] = {"Summary": []}
    for section in document.sections:
        topics.setdefault(section.topic, []).append(section)
    file = io.BytesIO()
    with new_book(file) as book:
        sheets = [_Sheet(book, topic, sections) for topic, sections in topics.items()]
        charts = CurveCharts(book)
        for sheet in sheets:
            sheet.write(document.title if sheet is sheets[0] else None, charts)
    return file.getvalue()


def _runs_on(table: Table, at: int) -> bool:
    """A last column of text runs on over the columns to its right, so it needs no width."""
    return at == len(table.columns) - 1 and table.columns[at].form == TEXT


def _widths(sections: list[Section]) -> list[int]:
    widths = [_NARROWEST]
    for table in (p for section in sections for p in section.parts if isinstance(p, Table)):
        widths += [_NARROWEST] * (len(table.columns) - len(widths))
        for at, column in enumerate(table.columns):
            longest = 0
            if not column.is_numeric and not _runs_on(table, at):
                longest = max(len(column.show(row[at])) for row in table.rows[:200])
                longest += 2 * max(table.depths, default=0) * (at == table.key)
            needed = max(min(longest, _WIDEST), min(len(column.heading), _WIDEST_HEADING))
            widths[at] = max(widths[at], needed + 4)
    return widths + [_NARROWEST] * math.ceil((_PAGE_WIDTH - sum(widths)) / _NARROWEST)


def _number_format(column: Column, number: float) -> str:
    if column.form == JUDGMENT:
        shown = column.show(number)
        return "?/?" if len(shown) == 3 and "/" in shown else "0" if shown.isdigit() else "0.00#"
    if column.form == COUNT:
        return "#,##0"
    if column.form.endswith("f"):
        return "0." + "0" * int(column.form[1:-1])
    return "0%" if column.form.endswith("%") else "General" if number % 1 == 0 else "0.0000"


class _Sheet:
    """Writes its sections downwards."""

    def __init__(self, book: Book, name: str, sections: list[Section]) -> None:
        self._book, self._name, self._sections, self._row = book, name, sections, 0
        self._sheet = book.add_sheet(name)
        self._widths = _widths(sections)
        for at, width in enumerate(self._widths):
            self._sheet.set_column(at, at, width)
        if sum(self._widths) > 1.3 * _PAGE_WIDTH:
            self._sheet.set_landscape()
        self._chart_rows: list[int] = []

    def write(self, title: str | None, charts: CurveCharts) -> None:
        self._paragraph(title or self._name, **TITLE)
        for section in self._sections:
            self._row += 1
            if section.title not in ("", self._name):
                self._paragraph(section.title, bold=True, font_size=12)
            for before, part in zip([None, *section.parts], section.parts, strict=False):
                self._row += isinstance(before, Table)
                if isinstance(part, Sentence):
                    tone = (
                        {"bold": True, "font_color": TONE_COLOURS[part.tone]} if part.tone else {}
                    )
                    self._paragraph(part.text, **tone)
                elif isinstance(part, Curves):
                    self._chart_rows.append(self._row)
                    self._paragraph(part.title, bold=True)
                    self._place(charts.of(part), _CURVE_ROWS)
                else:
                    self._table(part)
        # The first page has text above its charts.
        self._sheet.set_h_pagebreaks(self._chart_rows[1::_CURVES_A_PAGE])

    def _span(self, start: int) -> list[int]:
        """The columns up to the edge of a page."""
        ends = (at for at, x in enumerate(accumulate(self._widths), 1) if x >= _PAGE_WIDTH)
        return self._widths[: max(next(ends), start + 1)]

    def _paragraph(self, text: str, **style: Any) -> None:
        self._book.paragraph(self._sheet, self._row, printable(text), self._span(0), **style)
        self._row += 1

    def _table(self, table: Table) -> None:
        for at, column in enumerate(table.columns):
            alignment = {"align": "right"} if column.is_numeric else _left(at)
            style = self._book.style(**HEADING, **alignment)
            write_text(self._sheet, self._row, at, printable(column.heading), style)
        first = self._row = self._row + 1
        for row, depth in table.indented_rows():
            lines = [
                self._cell(table, at, x, depth * (at == table.key)) for at, x in enumerate(row)
            ]
            set_lines(self._sheet, self._row, max(lines))
            self._row += 1
        if table.key is not None and table.bars is not None:
            count = min(len(table.rows), MOST_BARS)
            labels, lengths = (Cells(self._name, first, count, x) for x in (table.key, table.bars))
            self._row += 1
            self._place(bar_chart(self._book, labels, lengths), 3 + math.ceil(1.3 * count))

    def _cell(self, table: Table, at: int, cell: Cell, depth: int) -> int:
        """Return the lines that it takes."""
        column = table.columns[at]
        if cell is None:
            return 1
        if column.is_numeric and not isinstance(cell, str | bool):
            style = self._book.style(num_format=_number_format(column, cell), align="right")
            self._sheet.write_number(self._row, at, cell, style)
            return 1
        text = column.show(cell)
        colour = TONE_COLOURS.get(text) if column.form == STATUS else None
        widths = self._span(at) if _runs_on(table, at) else self._widths[: at + 1]
        look = _left(at, depth) | {"font_color": colour or "black"}
        self._book.paragraph(self._sheet, self._row, text, widths, at, **look)
        return lines_of(text, sum(widths[at:]))

    def _place(self, chart: Any, rows: int) -> None:
        chart.set_title({"none": True})
        chart.set_size({"width": _CHART_PIXELS, "height": rows * _ROW_PIXELS - 20})
        self._sheet.insert_chart(self._row, 0, chart)
        self._row += rows


def _left(at: int, depth: int = 0) -> dict[str, Any]:
    """Text keeps its distance from a number to its left."""
    return {"align": "left", "indent": depth + bool(at)}
