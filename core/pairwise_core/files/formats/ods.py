"""The cells of an OpenDocument spreadsheet.

One element can stand for a cell repeated over a million rows, so the values are taken here, where
each repetition is counted before it is made.
"""

import datetime
import re
import zipfile

from pairwise_core.base import Limits
from pairwise_core.files.formats.archive import DEEPEST, parse_xml, unpack
from pairwise_core.files.formats.decoding import unreadable
from pairwise_core.files.formats.sheets import Collector, Sheet, check_unpacked
from pairwise_core.files.formats.workbook import Unevaluated

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = ("text:p", "text:s", "text:tab", "text:line-break")
_DURATION = re.compile(r"PT(\d{1,6})H(\d\d?)M")
_MOST_REPEATS = 2**24


def _repeats(attributes: dict[str, str], what: str) -> int:
    return min(max(int(attributes.get(f"table:number-{what}-repeated", 1)), 1), _MOST_REPEATS)


def _value(attributes: dict[str, str], paragraphs: list[str]) -> object:
    text = "".join(paragraphs).strip()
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


class _Reader:
    def __init__(self, limits: Limits) -> None:
        self.cells = Collector(limits)
        self._open: list[tuple[str, dict[str, str]]] = []
        self._hidden_styles: set[str | None] = set()
        self._row = self._column = 0
        self._height = 1
        self._cell_depth: int | None = None
        self._text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) > DEEPEST:
            raise unreadable("The workbook is nested more deeply than a spreadsheet ever is.")
        self._open.append((tag, attributes))
        if self._cell_depth is not None:
            if tag in _SPACES:
                self.characters(" ")
        elif tag in _CELLS:
            self._cell_depth, self._text = len(self._open), []
        elif tag == "table:table-row":
            self._column, self._height = 0, _repeats(attributes, "rows")
        elif tag == "table:table":
            self._row = 0
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._open[-2][1].get("style:name", ""))

    def characters(self, text: str) -> None:
        # Only the cell's own paragraphs count: comments and drawings have some too.
        depth = self._cell_depth
        if depth is not None and len(self._open) > depth and self._open[depth][0] == "text:p":
            self._text.append(text)

    def end(self, tag: str) -> None:
        _, attributes = self._open.pop()
        if self._cell_depth is not None:
            if len(self._open) < self._cell_depth:
                width = _repeats(attributes, "columns")
                value = _value(attributes, self._text)
                self.cells.put(self._row, self._column, value, self._height, width)
                self._column, self._cell_depth = self._column + width, None
        elif tag == "table:table-row":
            self._row += self._height
        elif tag == "table:table" and self._open[-1][0] == "office:spreadsheet":
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self.cells.end_sheet(attributes.get("table:name", ""), hidden)


def read_ods(archive: zipfile.ZipFile, limits: Limits) -> list[Sheet]:
    entry = archive.getinfo("content.xml")
    check_unpacked(entry.file_size, limits)
    reader = _Reader(limits)
    parse_xml(unpack(archive, entry), reader.start, reader.end, reader.characters)
    if not reader.cells.sheets:
        raise unreadable("The file is an OpenDocument file, but not a spreadsheet.")
    return reader.cells.sheets
