"""Which kind of file the bytes are, told by content and never by name."""

import io
import zipfile

from pairwise_core.base import Limits, Notice, PairwiseError
from pairwise_core.files._cells.compound import SIGNATURE
from pairwise_core.files._cells.decoding import decode, unreadable
from pairwise_core.files._cells.documents import split_text
from pairwise_core.files._cells.grid import Grid, Window
from pairwise_core.files._cells.ods import read_ods
from pairwise_core.files._cells.sheets import Sheet, chosen_sheets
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
        return [Grid(split_text(decode(data, encoding, notices), notices), window)]
    try:
        sheets = chosen_sheets(_sheets_of(data, limits), sheet, notices)
        loaded = [(each.name, *each.load()) for each in sheets]
    except (PairwiseError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # Damage surfaces as anything from a KeyError to a Rust panic.
        raise unreadable("The workbook is damaged, or protected by a password.") from None
    return [Grid(rows, window, name, origin) for name, rows, origin in loaded]


def _sheets_of(data: bytes, limits: Limits) -> list[Sheet]:
    if data.startswith(SIGNATURE):
        return read_xls(data, limits)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        read = read_ods if "content.xml" in archive.namelist() else read_xlsx
        return read(archive, limits)
