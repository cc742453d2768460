"""A checked copy of an xlsx archive, and what the workbook library does not tell.

The library builds each sheet as one dense array and copies shared text into every cell, so a
small file could ask it for any amount of memory. Each part is therefore scanned first.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from pairwise_core.base import Limits
from pairwise_core.files.formats.cells import check_cells, parse_address
from pairwise_core.files.formats.decoding import unreadable
from pairwise_core.files.formats.sheets import MOST_SHEETS, check_unpacked

DEEPEST = 64
_NEEDED = re.compile(
    r"(?!xl/(?:drawings/|charts/|calcChain|comments|pivot|theme/)).*\.(?:xml|rels)"
)
# Most cells of a formatted sheet hold only a style. They can go, if the others give their address.
_EMPTY_CELL = re.compile(rb'<c r="[A-Z0-9]++"(?: s="\d++")?+/>')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*+(?:(?<=/)>|></row>)')
_UNADDRESSED = re.compile(rb"<(?:c|row)(?! r=)[ >]")


@dataclass
class Part:
    """What one XML part of the archive holds."""

    unstored: dict[tuple[int, int], str] = field(default_factory=dict)
    """Formulas without a stored value, with their `=`, and error values."""
    span: int = 0
    string_lengths: list[int] = field(default_factory=list)
    string_uses: list[int] = field(default_factory=list)
    links: dict[str, str] = field(default_factory=dict)
    """Sheet names to relationship ids, or relationship ids to paths."""


def unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise unreadable("The workbook is compressed in a way that spreadsheets never use.")
    with archive.open(entry) as stream:
        return stream.read(entry.file_size)  # No further, even if the size is a lie.


def parse_xml(
    document: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None],
    characters: Callable[[str], None],
) -> None:
    """Refuses a document type declaration, whose entities could expand to any size."""

    def refuse(*_: object) -> None:
        raise unreadable("The workbook has a document type declaration, which none ever needs.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, refuse
    parser.Parse(document, True)


class _Scanner:
    def __init__(self) -> None:
        self.part = Part()
        self._row = self._column = -1
        self._box: tuple[int, int, int, int] | None = None
        self._open: list[str] = []
        self._type = ""
        self._texts: dict[str, str] = {}

    def scan(self, document: bytes) -> Part:
        parse_xml(document, self._start, self._end, self._characters)
        return self.part

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        self._open.append(name)
        if len(self._open) > DEEPEST:
            raise unreadable("The workbook is nested more deeply than xlsx ever is.")
        if name == "c":
            given = attributes.get("r")
            place = parse_address(given) if given else (self._row, self._column + 1)
            if place is None:
                raise unreadable("The workbook has a cell with an impossible address.")
            self._row, self._column = place
            self._type, self._texts = attributes.get("t", ""), {}
        elif name in ("v", "f", "is"):
            self._texts[name] = ""
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif name == "si":
            self.part.string_lengths.append(0)
        elif name == "sst":
            check_cells(int(attributes.get("uniqueCount", 0)))
        elif name == "sheet":
            link = next((v for key, v in attributes.items() if key.endswith(":id")), "")
            self.part.links[attributes.get("name", "")] = link
        elif name == "Relationship":
            self.part.links[attributes.get("Id", "")] = attributes.get("Target", "")

    def _characters(self, text: str) -> None:
        name = self._open[-1]
        if name in ("v", "f"):
            self._texts[name] = (self._texts.get(name, "") + text)[:200]
        elif self.part.string_lengths:
            self.part.string_lengths[-1] += len(text)

    def _end(self, _tag: str) -> None:
        if self._open.pop() != "c" or not self._texts:
            return
        row, column, stored = self._row, self._column, self._texts.get("v", "")
        top, left, bottom, right = self._box or (row, column, row, column)
        if not self._box or not (top <= row <= bottom and left <= column <= right):
            top, left = min(top, row), min(left, column)
            bottom, right = max(bottom, row), max(right, column)
            self._box = top, left, bottom, right
            self.part.span = (bottom - top + 1) * (right - left + 1)
            check_cells(self.part.span)
        if self._type == "s" and stored:
            self.part.string_uses.append(int(stored))
        elif self._type == "e":
            self.part.unstored[row, column] = stored
        elif "f" in self._texts and not stored and not (self._type == "str" and "v" in self._texts):
            self.part.unstored[row, column] = "=" + self._texts["f"]


def open_archive(source: zipfile.ZipFile, limits: Limits) -> tuple[io.BytesIO, dict[str, Part]]:
    """Return an uncompressed copy that holds only what was scanned, and each sheet's part."""
    parts: dict[str, Part] = {}
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        entries = {e.filename: e for e in source.infolist() if _NEEDED.fullmatch(e.filename)}
        if "xl/workbook.xml" not in entries or len(entries) > MOST_SHEETS:
            raise unreadable("The file is a zip archive, but not an xlsx or ods workbook.")
        check_unpacked(sum(entry.file_size for entry in source.infolist()), limits)
        for name, entry in entries.items():
            document = unpack(source, entry)
            if not _UNADDRESSED.search(document):
                document = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", document))
            target.writestr(name, document)
            parts[name] = _Scanner().scan(document)
    check_cells(sum(part.span for part in parts.values()))
    lengths = max((part.string_lengths for part in parts.values()), key=sum)
    uses = (use for part in parts.values() for use in part.string_uses)
    check_unpacked(sum(lengths[use] for use in uses if use < len(lengths)), limits)

    paths = parts["xl/_rels/workbook.xml.rels"].links
    sheets = {
        name: parts[posixpath.normpath(posixpath.join("/xl", paths[link])).lstrip("/")]
        for name, link in parts["xl/workbook.xml"].links.items()
    }
    copy.seek(0)
    return copy, sheets
