"""A workbook's own charts. Labels reach them only by reference to cells, never as formulas."""

from functools import cached_property
from typing import Any, NamedTuple

from pairwise_core.base import printable, short_labels
from pairwise_core.reports._document import PALETTE, Curves
from pairwise_core.reports._formats.sheets import Book, write_text

_DASHES = ("solid", "dash", "round_dot")
_DATA = "Chart data"


class Cells(NamedTuple):
    """Part of a column."""

    sheet: str
    first: int
    rows: int
    column: int

    @property
    def reference(self) -> list[object]:
        return [self.sheet, self.first, self.column, self.first + self.rows - 1, self.column]


def bar_chart(book: Book, labels: Cells, lengths: Cells) -> Any:
    chart = book.workbook.add_chart({"type": "bar"})
    chart.add_series(
        {
            "categories": labels.reference,
            "values": lengths.reference,
            "fill": {"color": PALETTE[0]},
            "data_labels": {"value": True, "num_format": "0.0%"},
            "gap": 40,
        }
    )
    chart.set_y_axis({"reverse": True})
    chart.set_x_axis({"visible": False, "min": 0, "major_gridlines": {"visible": False}})
    chart.set_legend({"none": True})
    return chart


class CurveCharts:
    """Charts of sensitivity, whose numbers go one below another on a last sheet."""

    def __init__(self, book: Book) -> None:
        self._book, self._row = book, 0

    @cached_property
    def _sheet(self) -> Any:
        sheet = self._book.add_sheet(_DATA)
        sheet.set_column(0, 12, 16)
        return sheet

    def of(self, curves: Curves) -> Any:
        chart = self._book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
        write_text(self._sheet, self._row, 0, printable(curves.title), self._book.style(bold=True))
        weights = self._column(0, "Local weight", list(curves.weights))
        names = short_labels(curves.scores)
        for at, (label, scores) in enumerate(curves.scores.items()):
            style = curves.styles[label]
            pen = {
                "color": PALETTE[style % len(PALETTE)],
                "dash_type": _DASHES[style % len(_DASHES)],
            }
            self._line(chart, weights, self._column(at + 1, names[at], scores), width=2, **pen)
        top = max(map(max, curves.scores.values()))
        now = self._column(len(names) + 2, "Weight now", [curves.now] * 2)
        self._line(
            chart, now, self._column(len(names) + 3, "now", [0, top]), color="black", width=1
        )
        chart.set_x_axis({"name": "Local weight", "min": 0, "max": 1, "num_format": "0.0"})
        grid = {"visible": True, "line": {"color": "#d9dde1"}}
        chart.set_y_axis({"name": "Final score", "num_format": "0.00", "major_gridlines": grid})
        self._row += weights.rows + 3
        return chart

    def _column(self, column: int, heading: str, numbers: list[float]) -> Cells:
        write_text(self._sheet, self._row + 1, column, heading, self._book.style(align="right"))
        self._sheet.write_column(
            self._row + 2, column, numbers, self._book.style(num_format="0.000")
        )
        return Cells(_DATA, self._row + 2, len(numbers), column)

    @staticmethod
    def _line(chart: Any, x: Cells, y: Cells, **pen: object) -> None:
        name = [y.sheet, y.first - 1, y.column]
        chart.add_series(
            {"name": name, "categories": x.reference, "values": y.reference, "line": pen}
        )
