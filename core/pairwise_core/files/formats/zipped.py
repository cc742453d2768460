"""The cells of an xlsx or ods workbook. Each is a zip archive of XML parts."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import cached_property, partial
from itertools import product
from urllib.parse import unquote
from xml.parsers import expat

from pairwise_core.files.formats.cells import Block, CellCollector, Sheet, parse_address, unreadable
from pairwise_core.files.formats.values import Computed, Kind, Unevaluated, date_of, value_of

Attributes = dict[str, str]
Ancestors = list[tuple[str, Attributes, int]]
"""The open elements, outermost first: each one's tag, attributes, and where its text starts."""
Visitor = Callable[[str, Attributes, str, Ancestors], str | None]
"""Takes an element's tag, attributes and text. What it returns joins its parent's text."""

_DEEPEST = 64
_STEPS_PER_BYTE, _STEPS_PER_TAG_OR_ATTRIBUTE = 40, 1500
_TAGS_PER_PACKED_BYTE = 20  # Far above what answers compress to.
# Most cells of a formatted xlsx hold only a style. They can go, if the others give their address.
_EMPTY_CELL = re.compile(rb'<c r="[A-Z0-9]++"(?: s="\d++")?+/>')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*+(?:(?<=/)>|></row>)')
_UNADDRESSED = re.compile(rb"<(?:c|row)(?! r=)[ >/]")

_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_FORMAT_LITERALS = re.compile(r'"[^"]*"?|\[(?![hms]+\])[^\]]*\]?|[\\_*].|;.*')
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2}|FFF[EF])_")
_QUOTIENT = re.compile(r"=\+?\(?([\w.$]+)(?:/([\w.$]+))?\)?")
_LONGEST_CHAIN, _STEPS_PER_FORMULA = 5, 10_000
_SHORTEST_CELL = len("<c><v>1</v></c>")
_unescaped = partial(_ESCAPE.sub, lambda match: chr(int(match[1], 16)))

_ODS_CONTENT = "content.xml"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = ("text:s", "text:tab", "text:line-break")
_DURATION = re.compile(r"PT(\d{1,6})H(\d\d?)M")


def _part_name(path: str, folder: str = "") -> str:
    """A path from that folder, in the one spelling by which parts are looked up."""
    path = posixpath.join("/", folder, unquote(path).replace("\\", "/"))
    return posixpath.normpath(path).lstrip("/").lower()


class Archive:
    """Unpacks and parses a workbook's parts, and charges for each beforehand."""

    def __init__(self, data: bytes, cells: CellCollector) -> None:
        self._zip, self._size = zipfile.ZipFile(io.BytesIO(data)), len(data)
        self.parts = {_part_name(entry.filename): entry for entry in self._zip.infolist()}
        self.cells = cells
        self.cells.check_unpacked(sum(entry.file_size for entry in self.parts.values()))

    def unpack(self, part: str, most: int | None = None) -> bytes:
        entry = self.parts[part]
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise unreadable("The workbook is compressed in a way that spreadsheets never use.")
        self.cells.charge(_STEPS_PER_BYTE * (most or entry.file_size))
        with self._zip.open(entry) as stream:
            return stream.read(most or entry.file_size)  # No further, even if the size is a lie.

    def walk(self, part: str, visit: Visitor) -> None:
        """Visit each element of a part as it ends."""
        document = self.unpack(part)
        if not _UNADDRESSED.search(document):
            document = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", document))
        tags = document.count(b"<")
        surplus = tags - _TAGS_PER_PACKED_BYTE * min(self.parts[part].compress_size, self._size)
        self.cells.count_repeats(0, max(surplus, 0))  # Compression repeats things too.
        self.cells.charge(_STEPS_PER_TAG_OR_ATTRIBUTE * (tags + document.count(b"=")))
        ancestors: Ancestors = []
        pieces: list[str] = []

        def start(tag: str, attributes: Attributes) -> None:
            if len(ancestors) >= _DEEPEST:
                raise unreadable("The workbook is nested more deeply than a spreadsheet ever is.")
            ancestors.append((tag, attributes, len(pieces)))

        def end(_tag: str) -> None:
            tag, attributes, first = ancestors.pop()
            pieces[first:] = [visit(tag, attributes, "".join(pieces[first:]), ancestors) or ""]

        def refuse_entities(*_: object) -> None:  # They could expand to any size.
            raise unreadable("The workbook has a document type declaration, which none ever needs.")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = pieces.append, refuse_entities
        parser.Parse(document, True)


def read_zipped(archive: Archive) -> list[Sheet]:
    """The sheets of an ods or xlsx. Empty if the archive is no workbook."""
    if _ODS_CONTENT in archive.parts:
        archive.walk(_ODS_CONTENT, _OdsContent(archive.cells).visit)
    else:
        _add_xlsx_sheets(archive)
    return archive.cells.sheets


def _add_xlsx_sheets(archive: Archive) -> None:
    """Find the worksheets through their relationships. Each is parsed only when it is loaded."""
    main = dict(_relationships(archive, "").values()).get("officeDocument", "xl/workbook.xml")
    listing = _elements(archive, "" if main.endswith(".bin") else main, "sheet", "workbookPr")
    links = _relationships(archive, main)
    shared = {kind: _part_name(f"../{kind}.xml", main) for kind in ("sharedStrings", "styles")}
    from_1904 = any(each.get("date1904") in ("1", "true") for each in listing["workbook"])
    workbook = _XlsxWorkbook(archive, shared | dict(links.values()), from_1904)
    seen = set()
    for each in listing["sheets"]:
        link = next((value for key, value in each.items() if key.endswith(":id")), "")
        kind, part = links.get(link, ("", ""))
        if kind == "worksheet":
            if is_repeat := part in seen:
                archive.cells.count_repeats(0, archive.parts[part].file_size // _SHORTEST_CELL)
            seen.add(part)
            hidden = each.get("state", "visible") != "visible"
            archive.cells.add_sheet(each["name"], hidden, partial(workbook.load, part, is_repeat))


def _elements(archive: Archive, part: str, *names: str) -> dict[str, list[Attributes]]:
    """The attributes of each element that has one of these names, by its parent's name."""
    found = defaultdict(list)

    def visit(tag: str, attributes: Attributes, _text: str, ancestors: Ancestors) -> None:
        if tag.rpartition(":")[2] in names:
            found[ancestors[-1][0].rpartition(":")[2]].append(attributes)

    if part in archive.parts:
        archive.walk(part, visit)
    return found


def _relationships(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one refers to, by the relationship's id."""
    folder, name = posixpath.split(part)
    listing = _elements(archive, _part_name(f"_rels/{name}.rels", folder), "Relationship")
    return {
        each["Id"]: (each.get("Type", "").rpartition("/")[2], _part_name(each["Target"], folder))
        for each in listing["Relationships"]
    }


class _XlsxWorkbook:
    def __init__(self, archive: Archive, parts: dict[str, str], from_1904: bool) -> None:
        self._archive, self._parts, self._from_1904 = archive, parts, from_1904
        self._texts: list[str] = []
        self._runs: list[str] = []
        self._fields: dict[str, str] = {}
        self._formulas: dict[tuple[int, int], str] = {}
        self._row = self._column = 0

    def load(self, part: str, is_repeat: bool) -> Block:
        if (texts := self._parts.pop("sharedStrings", "")) in self._archive.parts:
            self._archive.walk(texts, self._visit)
        self._row, self._column, self._formulas = 0, 0, {}
        self._archive.walk(part, self._visit)
        rows, (top, left) = block = self._archive.cells.take_block()
        if is_repeat:
            self._archive.cells.count_repeats(len(rows), sum(map(len, rows)))
        for row, column in self._formulas:
            rows[row - top][column - left] = self._evaluate(block, (row, column), 0)
        return block

    @cached_property
    def _date_styles(self) -> set[str]:
        styles = _elements(self._archive, self._parts["styles"], "numFmt", "xf")
        is_date = dict.fromkeys(map(str, _DATE_FORMATS), True)
        for each in styles["numFmts"]:
            pattern = _FORMAT_LITERALS.sub("", each.get("formatCode", "")[:255].lower())
            is_date[each.get("numFmtId", "")] = bool(re.search("[dmyhs]", pattern))
        formats = (each.get("numFmtId", "") for each in styles["cellXfs"])
        return {str(at) for at, each in enumerate(formats) if is_date.get(each)}

    def _visit(self, tag: str, attributes: Attributes, text: str, ancestors: Ancestors) -> None:
        match name := tag.rpartition(":")[2]:
            case "v" | "f":
                self._fields[name] = text
            case "c":
                row = int(ancestors[-1][1].get("r", self._row + 1)) - 1
                place = parse_address(attributes["r"]) if "r" in attributes else (row, self._column)
                if place is None:
                    raise unreadable("The workbook has a cell with an impossible address.")
                self._archive.cells.put(*place, self._value(attributes, place))
                self._column, self._fields = place[1] + 1, {}
            case "row":
                self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            case "t" if not any(each[0].endswith("rPh") for each in ancestors):  # Pronunciation.
                is_exact = attributes.get("xml:space") == "preserve"
                self._runs.append(_unescaped(text if is_exact else text.strip(" \t\r\n")))
            case "si":
                self._texts.append("".join(self._runs))
                self._runs = []
            case "is":
                self._fields[name], self._runs = "".join(self._runs), []

    def _value(self, attributes: Attributes, place: tuple[int, int]) -> object:
        fields, kind = self._fields, attributes.get("t", "n")
        if not (stored := fields.get("v")):
            if "f" in fields and "is" not in fields and not (kind == "str" and "v" in fields):
                return self._formulas.setdefault(place, Unevaluated("=" + fields["f"][:200]))
            return fields.get("is", "")
        if kind == "s":
            return self._texts[int(stored)]
        is_date = attributes.get("s", "0") in self._date_styles
        try:
            if kind == "n":
                return date_of(float(stored), self._from_1904) if is_date else float(stored)
            if kind == "d":
                return (datetime if "T" in stored else date).fromisoformat(stored[:19])
        except ValueError:
            return stored
        return stored not in ("0", "false") if kind == "b" else _unescaped(stored)

    def _evaluate(self, block: Block, place: tuple[int, int], depth: int) -> object:
        """A cell's value. Works out `=1/3`, `=1/D4` and `=D4`: nearly every formula in a matrix."""
        rows, (top, left) = block
        if (formula := self._formulas.get(place)) is None:
            i, j = place[0] - top, place[1] - left
            return rows[i][j] if 0 <= i < len(rows) and 0 <= j < len(rows[i]) else ""
        self._archive.cells.charge(_STEPS_PER_FORMULA)
        if depth == _LONGEST_CHAIN or not (match := _QUOTIENT.fullmatch(formula.replace(" ", ""))):
            return formula
        terms = [(term, parse_address(term)) for term in match.groups("1")]
        cells = [self._evaluate(block, at, depth + 1) if at else term for term, at in terms]
        if isinstance(cells[0], str) and terms[0][1] and terms[1][0] == "1":
            return cells[0]  # A label, repeated from the other side.
        above, below = map(value_of, cells)
        if below.kind in (Kind.EMPTY, Kind.BLANK) or below.number == 0:
            return "#DIV/0!"
        are_numbers = above.kind == below.kind == Kind.NUMBER
        return Computed(above.number / below.number) if are_numbers else formula


class _OdsContent:
    """Collects the cells of an ods, in which one element can stand for a million rows."""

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
            value = _ods_value(attributes, self._paragraphs)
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


def _ods_value(attributes: Attributes, paragraphs: list[str]) -> object:
    text = " ".join(paragraphs).strip()
    if attributes.get("calcext:value-type") == "error":
        return text
    match attributes.get("office:value-type"):
        case "float" | "percentage" | "currency":
            return text if text.startswith("#") else float(attributes["office:value"])
        case "date":
            moment = datetime.fromisoformat(attributes["office:date-value"][:19])
            return moment if moment.time() != time() else moment.date()
        case "time" if span := _DURATION.match(attributes["office:time-value"]):
            return timedelta(hours=int(span[1]), minutes=int(span[2]))
        case None if "table:formula" in attributes and not paragraphs:
            return Unevaluated(attributes["table:formula"].removeprefix("of:"))
    return attributes.get("office:string-value") or text
