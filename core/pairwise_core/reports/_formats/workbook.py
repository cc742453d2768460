"""An xlsx workbook with a sheet for each topic. Numbers keep all their digits."""

import io
import math
from typing import Any

from pairwise_core.base import printable, short_labels
from pairwise_core.reports._document import (
    COUNT,
    JUDGMENT,
    MOST_BARS,
    PALETTE,
    STATUS,
    TONE_COLOURS,
    Cell,
    Column,
    Curves,
    Document,
    Section,
    Sentence,
    Table,
    label_columns,
)
from pairwise_core.reports._formats.sheets import HEADING, TITLE, Book, new_book, write_text

_NARROWEST, _WIDEST, _WIDEST_HEADING, _PAGE_WIDTH = 11, 48, 18, 95
_ROW_PIXELS, _CHART_PIXELS = 20, 640
_DASHES = ("solid", "dash", "round_dot")


def write_workbook(document: Document) -> bytes:
    topics: dict[str, list[Section]] = {"Summary": []}
    for section in document.sections:
        topics.setdefault(section.topic, []).append(section)
    file = io.BytesIO()
    with new_book(file) as book:
        for topic, sections in topics.items():
            sheet = _Sheet(book, topic, sections)
            sheet.paragraph(document.title if topic == "Summary" else topic, **TITLE)
            for section in sections:
                sheet.section(section)
    return file.getvalue()


def _widths(sections: list[Section]) -> list[int]:
    widths = [_NARROWEST] * 2
    for table in (p for section in sections for p in section.parts if isinstance(p, Table)):
        widths += [_NARROWEST] * (len(table.columns) - len(widths))
        for at, column in enumerate(table.columns):
            longest = max(len(column.show(row[at])) for row in table.rows[:200])
            longest += 2 * max(table.depths, default=0) * (at == table.key)
            needed = max(min(longest, _WIDEST), min(len(column.heading), _WIDEST_HEADING))
            widths[at] = max(widths[at], needed + 2)
    return widths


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
    """Writes downwards."""

    def __init__(self, book: Book, name: str, sections: list[Section]) -> None:
        self._book, self._name, self._row = book, name, 0
        self._sheet = book.add_sheet(name)
        widths = _widths(sections)
        widths += [_NARROWEST] * math.ceil((_PAGE_WIDTH - sum(widths)) / _NARROWEST)
        for at, width in enumerate(widths):
            self._sheet.set_column(at, at, width)
        if sum(widths) > 1.3 * _PAGE_WIDTH:
            self._sheet.set_landscape()
        while sum(widths[:-1]) >= _PAGE_WIDTH and len(widths) > 2:
            widths.pop()
        self._page = widths

    def paragraph(self, text: str, **style: Any) -> None:
        self._book.paragraph(self._sheet, self._row, printable(text), self._page, **style)
        self._row += 1

    def section(self, section: Section) -> None:
        self._row += 1
        if section.title:
            self.paragraph(section.title, bold=True, font_size=12)
        for part in section.parts:
            if isinstance(part, Sentence):
                tone = {"bold": True, "font_color": TONE_COLOURS[part.tone]} if part.tone else {}
                self.paragraph(part.text, **tone)
            elif isinstance(part, Curves):
                self._curves(part)
            else:
                first = self._table(part)
                if part.bars is not None:
                    self._bars(part, first)

    def _table(self, table: Table) -> int:
        """Return the first row below the headings."""
        for at, column in enumerate(table.columns):
            style = self._book.style(**HEADING, align="right" if column.is_numeric else "left")
            write_text(self._sheet, self._row, at, printable(column.heading), style)
        first = self._row = self._row + 1
        for row, depth in zip(table.rows, table.depths or [0] * len(table.rows), strict=True):
            for at, cell in enumerate(row):
                self._cell(at, table.columns[at], cell, depth * (at == table.key))
            self._row += 1
        return first

    def _cell(self, at: int, column: Column, cell: Cell, indent: int) -> None:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            style = self._book.style(num_format=_number_format(column, cell), align="right")
            self._sheet.write_number(self._row, at, cell, style)
        elif cell is not None:
            text = column.show(cell)
            colour = TONE_COLOURS.get(text) if column.form == STATUS else None
            style = self._book.style(text_wrap=True, indent=indent, font_color=colour or "black")
            write_text(self._sheet, self._row, at, text, style)

    def _cells(self, first: int, count: int, column: int) -> list[object]:
        return [self._name, first, column, first + count - 1, column]

    def _bars(self, table: Table, first: int) -> None:
        assert table.key is not None and table.bars is not None
        count = min(len(table.rows), MOST_BARS)
        chart = self._book.workbook.add_chart({"type": "bar"})
        chart.add_series(
            {
                "categories": self._cells(first, count, table.key),
                "values": self._cells(first, count, table.bars),
                "fill": {"color": PALETTE[0]},
                "data_labels": {"value": True, "num_format": "0.0%"},
                "gap": 40,
            }
        )
        chart.set_y_axis({"reverse": True})
        chart.set_x_axis({"visible": False, "min": 0, "major_gridlines": {"visible": False}})
        chart.set_legend({"none": True})
        self._place(chart, 3 + math.ceil(1.3 * count))

    def _curves(self, curves: Curves) -> None:
        """The chart, above the numbers that it draws."""
        height, count = 16, len(curves.weights)
        self._row += 1
        self.paragraph(curves.title, bold=True)
        first = self._row + height + 2
        chart = self._book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
        for at, label in enumerate(curves.scores, 1):
            style = curves.styles[label]
            pen = {"color": PALETTE[style % len(PALETTE)], "width": 2}
            chart.add_series(
                {
                    "name": [self._name, first - 1, at],
                    "categories": self._cells(first, count, 0),
                    "values": self._cells(first, count, at),
                    "line": pen | {"dash_type": _DASHES[style % len(_DASHES)]},
                }
            )
        chart.set_x_axis(
            {"name": f"Local weight, now {curves.now:.3f}", "min": 0, "max": 1, "num_format": "0.0"}
        )
        grid = {"visible": True, "line": {"color": "#d9dde1"}}
        chart.set_y_axis({"name": "Final score", "num_format": "0.00", "major_gridlines": grid})
        self._place(chart, height)
        columns = [
            Column("local_weight", ".3f"),
            *label_columns(short_labels(curves.scores), ".3f"),
        ]
        rows = list(zip(curves.weights, *curves.scores.values(), strict=True))
        self._table(Table("curves", columns, rows))

    def _place(self, chart: Any, rows: int) -> None:
        chart.set_title({"none": True})
        chart.set_size({"width": _CHART_PIXELS, "height": rows * _ROW_PIXELS - 10})
        self._sheet.insert_chart(self._row + 1, 0, chart)
        self._row += rows + 1
