"""The cells of an xlsx workbook, whose parts are found through their relationships."""

import posixpath
import re
from collections import defaultdict
from datetime import date, datetime
from functools import cached_property, partial

from pairwise_core.files.formats.archive import Ancestors, Archive, Attributes, part_name
from pairwise_core.files.formats.cells import parse_address
from pairwise_core.files.formats.decoding import unreadable
from pairwise_core.files.formats.sheets import CURE, Block, Sheet, date_of
from pairwise_core.files.formats.values import Kind, value_of

_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_FORMAT_LITERALS = re.compile(r'"[^"]*"?|\[(?![hms]+\])[^\]]*\]?|[\\_*].|;.*')
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2}|FFF[EF])_")
_QUOTIENT = re.compile(r"=\+?\(?([\w.$]+)(?:/([\w.$]+))?\)?")
_LONGEST_CHAIN, _STEPS_PER_FORMULA = 5, 10_000
_SHORTEST_CELL = len("<c><v>1</v></c>")
_unescaped = partial(_ESCAPE.sub, lambda match: chr(int(match[1], 16)))


class Computed(float):
    """The value of a simple formula that the file did not store."""


class Unevaluated(str):
    """A formula that the file has no value for."""

    __slots__ = ()


def read_xlsx(archive: Archive) -> list[Sheet]:
    """The worksheets, each parsed only when it is loaded. Empty if the archive is no workbook."""
    main = dict(_relationships(archive, "").values()).get("officeDocument", "xl/workbook.xml")
    listing = _elements(archive, "" if main.endswith(".bin") else main, "sheet", "workbookPr")
    links = _relationships(archive, main)
    shared = {kind: part_name(f"../{kind}.xml", main) for kind in ("sharedStrings", "styles")}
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
    return archive.cells.sheets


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
    listing = _elements(archive, part_name(f"_rels/{name}.rels", folder), "Relationship")
    return {
        each["Id"]: (each.get("Type", "").rpartition("/")[2], part_name(each["Target"], folder))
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
        self._archive.cells.meter.charge(_STEPS_PER_FORMULA, CURE)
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
