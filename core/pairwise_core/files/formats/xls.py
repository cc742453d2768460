"""The cells of an .xls workbook, as Excel 5 to 2003 wrote them ([MS-XLS]).

The library that reads xlsx builds every sheet of an .xls as it opens it, at whatever size the file
claims, and follows a circle of sectors for ever. To rule that out takes reading every record, so
the values are taken here.
"""

import datetime
import re
import struct
from collections.abc import Iterator
from enum import IntEnum

from pairwise_core.base import Limits
from pairwise_core.files.formats.compound import read_stream
from pairwise_core.files.formats.decoding import unreadable
from pairwise_core.files.formats.sheets import Collector, Sheet, check_unpacked


class _Record(IntEnum):
    FORMULA = 0x006
    END = 0x00A
    DATES_FROM_1904 = 0x022
    PASSWORD = 0x02F
    CONTINUATION = 0x03C
    CODE_PAGE = 0x042
    SHEET = 0x085
    SHORT_NUMBERS = 0x0BD
    RICH_TEXT = 0x0D6
    STYLE = 0x0E0
    SHARED_TEXTS = 0x0FC
    SHARED_TEXT = 0x0FD
    NUMBER = 0x203
    TEXT = 0x204
    TRUTH_OR_ERROR = 0x205
    FORMULA_TEXT = 0x207
    SHORT_NUMBER = 0x27E
    FORMAT = 0x41E
    START = 0x809


_ERRORS = {7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_FORMAT_LITERALS = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].')
_CODE_PAGES = {367: "ascii", 1200: "cp1252", 10000: "mac_roman", 32768: "mac_roman"}
_EXCEL_97 = 0x600
_LAST_DAY = 2_900_000


def _records(stream: bytes, at: int) -> Iterator[tuple[int, list[bytes], int]]:
    """Each record's type, its content with any continuations, and where it ends."""
    kind, parts = 0, [b""]
    while kind != _Record.END:
        following, length = struct.unpack_from("<HH", stream, at)
        if following != _Record.CONTINUATION:
            yield kind, parts, at
            kind, parts = following, []
        parts.append(stream[at + 4 : at + 4 + length])
        at += 4 + length
    yield kind, parts, at


class _Texts:
    """Reads the texts of a record. Each continuation says anew how wide its characters are."""

    def __init__(self, parts: list[bytes], start: int, code_page: str | None) -> None:
        self._parts, self._part, self._at, self._code_page = parts, 0, start, code_page

    def remain(self) -> bool:
        return self._part + 1 < len(self._parts) or self._at < len(self._parts[-1])

    def _take(self, count: int) -> bytes:
        pieces = []
        while count:
            if self._at >= len(self._parts[self._part]):
                self._part, self._at = self._part + 1, 0
            pieces.append(self._parts[self._part][self._at : self._at + count])
            self._at, count = self._at + len(pieces[-1]), count - len(pieces[-1])
        return b"".join(pieces)

    def _number(self, size: int) -> int:
        return int.from_bytes(self._take(size), "little")

    def read(self, size_of_length: int = 2) -> str:
        length = self._number(size_of_length)
        if self._code_page:
            return self._take(length).decode(self._code_page, "replace")
        flags = self._number(1) if length or self.remain() else 0
        formatting = (4 * self._number(2) if flags & 8 else 0) + (
            self._number(4) if flags & 4 else 0
        )
        pieces = []
        while length:
            if self._at >= len(self._parts[self._part]):
                flags = self._number(1)
            width = 2 if flags & 1 else 1
            left = len(self._parts[self._part]) - self._at
            count = min(length, (left + width - 1) // width)
            piece = self._take(count * width)
            pieces.append(piece if width == 2 else piece.decode("latin-1").encode("utf-16-le"))
            length -= count
        self._take(formatting)
        return b"".join(pieces).decode("utf-16-le", "replace")


def _short_number(packed: int) -> float:
    """Thirty bits of an integer or of a float, perhaps in hundredths."""
    whole = packed >> 2
    number: float = whole if packed & 2 else struct.unpack("<d", struct.pack("<q", whole << 34))[0]
    return number / 100 if packed & 1 else float(number)


class _Workbook:
    """What the sheets share."""

    def __init__(self, stream: bytes) -> None:
        self.sheets: list[tuple[int, str, bool]] = []
        self._stream = stream
        self._code_page = None if stream[4:6] == _EXCEL_97.to_bytes(2, "little") else "cp1252"
        self._day_zero = datetime.datetime(1899, 12, 30)
        self._date_formats = set(_DATE_FORMATS)
        self._formats: list[int] = []
        self._shared: list[str] = []
        for kind, parts, _ in _records(stream, 0):
            self._note(kind, parts)

    def _note(self, kind: int, parts: list[bytes]) -> None:
        data = parts[0]
        first = int.from_bytes(data[:2], "little")
        match kind:
            case _Record.PASSWORD:
                raise unreadable("The workbook is protected by a password.")
            case _Record.CODE_PAGE if self._code_page:
                self._code_page = _CODE_PAGES.get(first, f"cp{first}")
            case _Record.DATES_FROM_1904 if first:
                self._day_zero = datetime.datetime(1904, 1, 1)
            case _Record.FORMAT:
                pattern = _Texts(parts, 2, self._code_page).read(1 if self._code_page else 2)
                is_date = re.search("[dmyhs]", _FORMAT_LITERALS.sub("", pattern.lower()))
                (self._date_formats.add if is_date else self._date_formats.discard)(first)
            case _Record.STYLE:
                self._formats.append(int.from_bytes(data[2:4], "little"))
            case _Record.SHARED_TEXTS:
                texts, count = _Texts(parts, 8, None), int.from_bytes(data[4:8], "little")
                while texts.remain() and len(self._shared) < count:
                    self._shared.append(texts.read())
            case _Record.SHEET if data[5] == 0:  # The other types are charts and macros.
                name = _Texts(parts, 6, self._code_page).read(1).replace("\0", "")
                self.sheets.append((int.from_bytes(data[:4], "little"), name, bool(data[4] & 3)))

    def _styled(self, number: float, style: int) -> object:
        is_date = style < len(self._formats) and self._formats[style] in self._date_formats
        if not (is_date and 0 <= number < _LAST_DAY):
            return number
        moment = self._day_zero + datetime.timedelta(seconds=round(number * 86_400))
        if number < 1:
            return moment.time()
        return moment if number % 1 else moment.date()

    def read_sheet(self, start: int, cells: Collector) -> int:
        """Collect the sheet that starts there, and return where it ends."""
        depth, formula = 0, (0, 0)
        while True:
            for kind, parts, end in _records(self._stream, start):
                depth += (kind == _Record.START) - (kind == _Record.END)
                start = end
                if depth != 1:  # A chart on the sheet has cells of its own.
                    continue
                if kind == _Record.FORMULA:
                    formula = struct.unpack_from("<HH", parts[0])
                if kind == _Record.FORMULA_TEXT:
                    cells.put(*formula, _Texts(parts, 0, self._code_page).read())
                elif values := self._values(kind, parts):
                    row, first = struct.unpack_from("<HH", parts[0])
                    for column, value in enumerate(values, first):
                        cells.put(row, column, value)
            if depth <= 0:
                return start

    def _values(self, kind: int, parts: list[bytes]) -> list[object]:
        data = parts[0]
        match kind:
            case _Record.SHORT_NUMBER | _Record.SHORT_NUMBERS:
                packed = data[4:10] if kind == _Record.SHORT_NUMBER else data[4:-2]
                pairs = struct.iter_unpack("<Hi", packed)
                return [self._styled(_short_number(number), style) for style, number in pairs]
            case _Record.FORMULA if data[12:14] == b"\xff\xff":
                return [{1: bool(data[8]), 2: _ERRORS.get(data[8], "#NULL!")}.get(data[6], "")]
            case _Record.NUMBER | _Record.FORMULA:
                style, number = struct.unpack_from("<Hd", data, 4)
                return [self._styled(number, style)]
            case _Record.SHARED_TEXT:
                return [self._shared[int.from_bytes(data[6:10], "little")]]
            case _Record.TEXT | _Record.RICH_TEXT:
                return [_Texts(parts, 6, self._code_page).read()]
            case _Record.TRUTH_OR_ERROR:
                return [_ERRORS.get(data[6], "#NULL!") if data[7] else bool(data[6])]
        return []


def read_xls(data: bytes, limits: Limits) -> list[Sheet]:
    check_unpacked(len(data), limits)
    stream = read_stream(data, ("workbook", "book"))
    if stream is None:
        raise unreadable("The file is protected by a password, or is no workbook.")
    workbook, cells = _Workbook(stream), Collector(limits)
    read = 0
    for start, name, hidden in workbook.sheets:
        read += workbook.read_sheet(start, cells) - start
        if read > len(stream):
            raise ValueError("The sheets overlap.")
        cells.end_sheet(name, hidden)
    return cells.sheets
