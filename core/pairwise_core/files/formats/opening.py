"""Which kind of file the bytes are, told by content and never by name."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from pairwise_core.base import Limits, Notice, PairwiseError, WorkMeter
from pairwise_core.files.formats.archive import unpack
from pairwise_core.files.formats.cells import check_cells
from pairwise_core.files.formats.compound import SIGNATURE
from pairwise_core.files.formats.decoding import decode, unreadable
from pairwise_core.files.formats.delimited import split_rows
from pairwise_core.files.formats.documents import split_text
from pairwise_core.files.formats.ods import read_ods
from pairwise_core.files.formats.sheets import Block, Sheet, check_unpacked
from pairwise_core.files.formats.workbook import read_xlsx
from pairwise_core.files.formats.xls import read_xls

_ZIP = b"PK\x03\x04"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, SIGNATURE))


def open_sheets(
    data: bytes,
    meter: WorkMeter,
    notices: list[Notice],
    encoding: str | None = None,
    delimiter: str | None = None,
) -> list[Sheet]:
    """A workbook's sheets, hidden ones included. A text is one sheet, whose name is empty."""
    if not is_workbook(data):
        check_cells(data.count(b"\n"))
        text = decode(data, encoding, notices)
        rows = split_rows(text, delimiter) if delimiter else split_text(text, notices)
        return [Sheet("", False, lambda: (rows, (0, 0)))]
    with _reporting_damage():
        sheets = _sheets_of(data, meter.limits)
    return [each._replace(load=cache(_reporting_damage()(each.load))) for each in sheets]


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
