"""Which kind of file the bytes are, told by content and never by name."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from pairwise_core.base import Limits, Notice, PairwiseError
from pairwise_core.files._cells.archive import unpack
from pairwise_core.files._cells.compound import SIGNATURE
from pairwise_core.files._cells.decoding import decode, unreadable
from pairwise_core.files._cells.documents import split_text
from pairwise_core.files._cells.grid import Grid, Window, check_cells
from pairwise_core.files._cells.ods import read_ods
from pairwise_core.files._cells.sheets import Block, Sheet, check_unpacked, chosen_sheets
from pairwise_core.files._cells.workbook import read_xlsx
from pairwise_core.files._cells.xls import read_xls

_ZIP = b"PK\x03\x04"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, SIGNATURE))


def read_grids(
    data: bytes,
    sheet: str | None,
    window: Window,
    encoding: str | None,
    limits: Limits,
    notices: list[Notice],
) -> list[Grid]:
    """A grid for each visible sheet of a workbook, or for the one named; or one for a text."""
    if not is_workbook(data):
        check_cells(data.count(b"\n"))
        return [Grid(split_text(decode(data, encoding, notices), notices), window)]
    with _reporting_damage():
        sheets = chosen_sheets(_sheets_of(data, limits), sheet, notices)
        loaded = [(each.name, *each.load()) for each in sheets]
    return [Grid(rows, window, name, origin) for name, rows, origin in loaded]


def read_sheets(data: bytes, limits: Limits, marker: str) -> dict[str, Block]:
    """Every sheet's cells as they are, if a quick look finds the name `marker` in the workbook."""
    with _reporting_damage():
        index = _index(data, limits)
        if not any(marker.encode(code) in index for code in ("ascii", "utf-16-le")):
            return {}
        return {each.name: each.load() for each in _sheets_of(data, limits)}


def _index(data: bytes, limits: Limits) -> bytes:
    """The part of a workbook that names its sheets."""
    if data.startswith(SIGNATURE):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for entry in archive.infolist():
            if entry.filename in ("xl/workbook.xml", "content.xml"):
                check_unpacked(entry.file_size, limits)
                return unpack(archive, entry)
    return b""


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (PairwiseError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # Damage surfaces as anything from a KeyError to a Rust panic.
        raise unreadable("The workbook is damaged, or protected by a password.") from None


def _sheets_of(data: bytes, limits: Limits) -> list[Sheet]:
    if data.startswith(SIGNATURE):
        return read_xls(data, limits)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        read = read_ods if "content.xml" in archive.namelist() else read_xlsx
        return read(archive, limits)
