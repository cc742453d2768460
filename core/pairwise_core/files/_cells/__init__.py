"""Step one: from bytes to a grid of cells."""

from pairwise_core.base import Limits, Notice
from pairwise_core.files._cells.decoding import decode, unreadable
from pairwise_core.files._cells.delimited import split_rows
from pairwise_core.files._cells.grid import Grid, Window
from pairwise_core.files._cells.workbook import read_workbook

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_grids(
    data: bytes,
    sheet: str | None,
    window: Window,
    encoding: str | None,
    limits: Limits,
    notices: list[Notice],
) -> list[Grid]:
    if data.startswith(_OLD_OFFICE):
        raise unreadable("The file is an old .xls workbook, or is protected by a password.")
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, sheet, window, limits, notices)
    return [Grid(split_rows(decode(data, encoding, notices)), window)]
