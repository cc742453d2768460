"""The cells of an .xls workbook, as Excel 2 to 2003 wrote them ([MS-XLS]), read by xlrd.

Left to itself, xlrd follows circles of sectors, believes the counts that a file claims, and works
out named formulas, so a few kilobytes can fill the memory. Here it sees only records of values.
"""

import io
import struct
from bisect import bisect_left
from itertools import accumulate
from typing import Any

import xlrd

from pairwise_core.files.formats.cells import CellCollector, Sheet, unreadable
from pairwise_core.files.formats.values import date_of

_START, _CONTINUATION, _PASSWORD = b"\x09", 0x3C, 0x2F
_NEEDED_RECORDS = {
    *(0x09, 0x209, 0x409, 0x809, 0x0A, 0x85, 0x8E, 0x8F),  # Where sheets start and end.
    *(*range(2, 8), *range(0x203, 0x208), 0x27E, 0x406, 0xBD, 0xD6, 0xFC, 0xFD, 0x3C),  # Values.
    *(0x1E, 0x41E, 0x43, 0x243, 0x443, 0xE0, 0x44, 0x22, 0x42),  # Date formats, and the code page.
}
_STEPS_PER_BYTE = 400


def read_xls(data: bytes, cells: CellCollector) -> list[Sheet]:
    cells.check_unpacked(len(data))
    cells.charge(_STEPS_PER_BYTE * len(data))
    if not data.startswith(_START):
        # xlrd takes the header for 512 bytes long, even where it is padded to a larger sector.
        container = _CompoundFile(data[:512] + data[max(512, 1 << data[30]) :], io.StringIO())
        data = container.get_named_stream("Workbook") or container.get_named_stream("Book") or b""
    if not data.startswith(_START):
        raise unreadable("The file is protected by a password, or is no workbook.")
    return _XlsWorkbook(data, cells).cells.sheets


class _CompoundFile(xlrd.compdoc.CompDoc):  # type: ignore[misc]
    """The small file system of linked sectors that holds the workbook's records."""

    def _get_stream(self, *where: Any, name: str = "", seen_id: int | None = None) -> Any:
        _, _, following, _, sector, *_ = where
        for _ in following:
            sector = following[sector] if sector >= 0 else sector
        if sector >= 0:
            raise ValueError("The sectors are linked in a circle.")
        stream = super()._get_stream(*where)
        entries = struct.iter_unpack("<68x3i48x", stream) if name == "directory" else ()
        links = [link for entry in entries for link in entry if link > 0]
        if len(set(links)) < len(links):
            raise ValueError("The directory is no tree.")
        return stream


class _XlsWorkbook(xlrd.Book):  # type: ignore[misc]
    def __init__(self, stream: bytes, cells: CellCollector) -> None:
        super().__init__()
        self.cells, self._unread = cells, len(stream)
        self.biff2_8_load(file_contents=stream, logfile=io.StringIO())
        self.biff_version = self.getbof(xlrd.biffh.XL_WORKBOOK_GLOBALS)
        if self.biff_version <= 40:  # Until Excel 4, a file was one sheet.
            self.fake_globals_get_sheet()
        else:
            self.parse_globals()
        if not cells.sheets:
            self.get_sheets()

    def get_record_parts(self) -> Any:
        """The next record that bears on the values."""
        while True:
            kind, length, _ = record = super().get_record_parts()
            self._unread -= 4 + length
            if self._unread < 0:
                raise ValueError("The sheets overlap.")
            if kind == _PASSWORD:
                raise unreadable("The workbook is protected by a password.")
            if kind in _NEEDED_RECORDS:
                return record

    def get_sheet(self, number: int, update_pos: bool = True) -> None:
        """Collect a sheet's cells, without the array that xlrd would build up to the farthest."""
        if update_pos:
            self._position = self._sh_abs_posn[number]
        self.get_record_parts()  # The start, whose kind of sheet some programs get wrong.
        sheet = xlrd.sheet.Sheet(self, self._position, self._sheet_names[number], number)
        sheet.put_cell = self._put
        sheet.read(self)
        self.cells.add_sheet(sheet.name.replace("\0", ""), bool(sheet.visibility & 3))

    def _put(self, row: int, column: int, kind: int | None, value: Any, style: int) -> None:
        if kind is None and self._xf_index_to_xl_type_map.get(style) == xlrd.XL_CELL_DATE:
            value = date_of(value, self.datemode)
        elif kind == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code.get(value, "#NULL!")
        self.cells.put(row, column, bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

    def handle_sst(self, data: bytes) -> None:
        """Read as many shared texts as there are. Some programs claim more, which xlrd refuses."""
        pieces = [data]
        while (following := self.get_record_parts_conditional(_CONTINUATION))[0]:
            pieces.append(following[2])
        table, ends = io.BytesIO(b"".join(pieces)), list(accumulate(map(len, pieces)))
        _, claimed = struct.unpack("<II", table.read(8))
        while len(self._sharedstrings) < claimed and (head := table.read(3)):
            length, flags = struct.unpack("<HB", head)
            runs, phonetics = table.read(2 if flags & 8 else 0), table.read(4 if flags & 4 else 0)
            text = bytearray()
            while missing := 2 * length - len(text):
                if not (room := ends[bisect_left(ends, table.tell())] - table.tell()):
                    (flags,) = table.read(1)  # A continuation says anew how wide characters are.
                elif flags & 1:
                    text += table.read(min(missing, room))
                else:
                    narrow = table.read(min((missing + 1) // 2, room))
                    text += narrow.decode("latin-1").encode("utf-16-le")
            self._sharedstrings.append(text.decode("utf-16-le", "replace"))
            table.read(4 * int.from_bytes(runs, "little") + int.from_bytes(phonetics, "little"))
