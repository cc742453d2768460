"""The cells of an OpenDocument spreadsheet, where one element can stand for a million rows."""

import datetime
import re
from itertools import product

from pairwise_core.files.formats.archive import Ancestors, Archive, Attributes
from pairwise_core.files.formats.sheets import CellCollector, Sheet
from pairwise_core.files.formats.workbook import Unevaluated

CONTENT = "content.xml"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = ("text:s", "text:tab", "text:line-break")
_DURATION = re.compile(r"PT(\d{1,6})H(\d\d?)M")


def read_ods(archive: Archive) -> list[Sheet]:
    archive.walk(CONTENT, _OdsContent(archive.cells).visit)
    return archive.cells.sheets


class _OdsContent:
    def __init__(self, cells: CellCollector) -> None:
        self._cells = cells
        self._hidden_styles: set[str | None] = set()
        self._paragraphs: list[str] = []
        self._row = self._column = self._written = 0

    def visit(self, tag: str, attributes: Attributes, text: str, ancestors: Ancestors) -> str:
        parent, around, _ = ancestors[-1] if ancestors else ("", {}, 0)
        if tag == "text:p" and parent in _CELLS:  # Comments and drawings have paragraphs too.
            self._paragraphs.append(text)
        elif tag.startswith("text:") or any(each[0] in _CELLS for each in ancestors):
            return " " if tag in _SPACES else text
        elif tag in _CELLS:
            value = _value(attributes, self._paragraphs)
            self._fill(value, _repeats(around, "rows"), _repeats(attributes, "columns"))
        elif tag == "table:table-row":
            self._row, self._column = self._row + _repeats(attributes, "rows"), 0
        elif tag == "table:table" and parent == "office:spreadsheet":
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self._cells.add_sheet(attributes.get("table:name", ""), hidden)
            self._row = 0
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(around.get("style:name", ""))
        return ""

    def _fill(self, value: object, height: int, width: int) -> None:
        if value != "":
            self._written += 1
            self._cells.count_repeats(height - 1, height * width - 1, self._written)
            for down, across in product(range(height), range(width)):
                self._cells.put(self._row + down, self._column + across, value)
        self._column, self._paragraphs = self._column + width, []


def _repeats(attributes: Attributes, what: str) -> int:
    return min(max(int(attributes.get(f"table:number-{what}-repeated", 1)), 1), 2**24)


def _value(attributes: Attributes, paragraphs: list[str]) -> object:
    text = " ".join(paragraphs).strip()
    if attributes.get("calcext:value-type") == "error":
        return text
    match attributes.get("office:value-type"):
        case "float" | "percentage" | "currency":
            return text if text.startswith("#") else float(attributes["office:value"])
        case "date":
            moment = datetime.datetime.fromisoformat(attributes["office:date-value"][:19])
            return moment if moment.time() != datetime.time() else moment.date()
        case "time" if time := _DURATION.match(attributes["office:time-value"]):
            return datetime.timedelta(hours=int(time[1]), minutes=int(time[2]))
        case None if "table:formula" in attributes and not paragraphs:
            return Unevaluated(attributes["table:formula"].removeprefix("of:"))
    return attributes.get("office:string-value") or text
