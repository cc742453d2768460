"""The zip archive of XML parts that an xlsx or ods workbook is."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from urllib.parse import unquote
from xml.parsers import expat

from pairwise_core.base import WorkMeter
from pairwise_core.files.formats.decoding import unreadable
from pairwise_core.files.formats.sheets import CURE, CellCollector, check_unpacked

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


def part_name(path: str, folder: str = "") -> str:
    """A path from that folder, in the one spelling by which parts are looked up."""
    path = posixpath.join("/", folder, unquote(path).replace("\\", "/"))
    return posixpath.normpath(path).lstrip("/").lower()


class Archive:
    """Unpacks and parses a workbook's parts, and charges for each beforehand."""

    def __init__(self, data: bytes, meter: WorkMeter) -> None:
        self._zip, self._size, self._meter = zipfile.ZipFile(io.BytesIO(data)), len(data), meter
        self.parts = {part_name(entry.filename): entry for entry in self._zip.infolist()}
        self.cells = CellCollector(meter)
        check_unpacked(sum(entry.file_size for entry in self.parts.values()), meter)

    def unpack(self, part: str, most: int | None = None) -> bytes:
        entry = self.parts[part]
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise unreadable("The workbook is compressed in a way that spreadsheets never use.")
        self._meter.charge(_STEPS_PER_BYTE * (most or entry.file_size), CURE)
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
        self._meter.charge(_STEPS_PER_TAG_OR_ATTRIBUTE * (tags + document.count(b"=")), CURE)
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
