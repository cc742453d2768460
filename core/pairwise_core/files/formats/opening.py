"""Which format the bytes are in, told by content and never by name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from pairwise_core.base import Limits, Notice, PairwiseError, WorkMeter
from pairwise_core.files.formats.archive import Archive
from pairwise_core.files.formats.cells import check_cells
from pairwise_core.files.formats.decoding import decode, unreadable
from pairwise_core.files.formats.delimited import split_rows
from pairwise_core.files.formats.documents import split_text
from pairwise_core.files.formats.ods import CONTENT, read_ods
from pairwise_core.files.formats.sheets import CURE, Block, Sheet
from pairwise_core.files.formats.workbook import read_xlsx

_ZIP = b"PK\x03\x04"
_XLS = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\0\2\4\x08][\4-\x10]\0..[\x05\x10\0][\0\1]", re.DOTALL)
_STEPS_PER_TEXT_BYTE = 40


def is_workbook(data: bytes) -> bool:
    return data.startswith(_ZIP) or bool(_XLS.match(data))


def open_sheets(
    data: bytes,
    meter: WorkMeter,
    notices: list[Notice],
    encoding: str | None = None,
    delimiter: str | None = None,
) -> list[Sheet]:
    """A workbook's sheets, hidden ones included. A text is one sheet, whose name is empty.

    Loading a sheet may charge the meter too. An error from it refuses the whole file.
    """
    if is_workbook(data):
        sheets = _reporting_damage()(_workbook_sheets)(data, meter)
        return [each._replace(load=cache(_reporting_damage()(each.load))) for each in sheets]
    check_cells(data.count(b"\n"))
    meter.charge(_STEPS_PER_TEXT_BYTE * len(data), CURE)
    text = decode(data, encoding, notices)
    rows = split_rows(text, meter, delimiter) if delimiter else split_text(text, meter, notices)
    return [Sheet("", False, lambda: (rows, (0, 0)))]


def read_sheets(data: bytes, limits: Limits, marker: str) -> dict[str, Block]:
    """Every sheet's cells as they are, if the workbook has a sheet called `marker`."""
    with _reporting_damage():
        sheets = {each.name: each for each in _workbook_sheets(data, WorkMeter(limits), marker)}
        return {name: each.load() for name, each in sheets.items()} if marker in sheets else {}


def _workbook_sheets(data: bytes, meter: WorkMeter, marker: str = "") -> list[Sheet]:
    """An xls or ods is parsed whole, so it is passed over if a quick look finds no `marker`."""
    if not data.startswith(_ZIP):
        from pairwise_core.files.formats.xls import read_xls

        is_marked = marker.encode() in data or marker.encode("utf-16-le") in data
        return read_xls(data, meter) if is_marked else []
    archive = Archive(data, meter)
    if CONTENT in archive.parts and marker and marker.encode() not in archive.unpack(CONTENT):
        return []
    if sheets := read_ods(archive) if CONTENT in archive.parts else read_xlsx(archive):
        return sheets
    raise unreadable("The file is a zip archive, but not an xlsx or ods workbook.")


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except PairwiseError:
        raise
    except Exception:  # Damage surfaces as anything from a KeyError to an AssertionError.
        raise unreadable("The workbook is damaged, or protected by a password.") from None
