"""From bytes to sheets of cells. The format is told by content, and never by name."""

import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from pairwise_core.base import Notice, PairwiseError, WorkMeter
from pairwise_core.files.formats.cells import (
    CURE,
    Block,
    CellCollector,
    Sheet,
    check_cells,
    unreadable,
)
from pairwise_core.files.formats.decoding import decode
from pairwise_core.files.formats.text import excerpt_of, split_rows, split_text
from pairwise_core.files.formats.zipped import Archive, read_zipped

_ZIP = b"PK\x03\x04"
_XLS = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\0\2\4\x08][\4-\x10]\0..[\x05\x10\0][\0\1]", re.DOTALL)
_SUPER_DECISIONS = re.compile(rb"^(?:\xef\xbb\xbf)?set top_net \[getTopNet ", re.MULTILINE)
_HEAD, _FIRST_PARTS = 4096, 8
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
        sheets = _workbook_sheets(data, CellCollector(meter))
        return [each._replace(load=cache(_reporting_damage()(each.load))) for each in sheets]
    _refuse_super_decisions(data)
    meter.charge(_STEPS_PER_TEXT_BYTE * len(data), CURE)
    text = decode(data, encoding, notices)

    def load() -> Block:
        check_cells(text.count("\n"))
        rows = split_rows(text, meter, delimiter) if delimiter else split_text(text, meter, notices)
        return rows, (0, 0)

    return [Sheet("", False, cache(load), cache(lambda: excerpt_of(text, meter, delimiter)))]


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except PairwiseError:
        raise
    except Exception:  # Damage surfaces as anything from a KeyError to an AssertionError.
        raise unreadable("The workbook is damaged, or protected by a password.") from None


@_reporting_damage()
def _workbook_sheets(data: bytes, cells: CellCollector) -> list[Sheet]:
    if not data.startswith(_ZIP):
        from pairwise_core.files.formats.xls import read_xls

        return read_xls(data, cells)
    if sheets := read_zipped(archive := Archive(data, cells)):
        return sheets
    for part in list(archive.parts)[:_FIRST_PARTS]:
        _refuse_super_decisions(archive.unpack(part, _HEAD))
    raise unreadable("The file is a zip archive, but not an xlsx or ods workbook.")


def _refuse_super_decisions(data: bytes) -> None:
    with suppress(zlib.error):  # It may be packed by gzip.
        data = zlib.decompressobj(wbits=31).decompress(data[:_HEAD], _HEAD)
    if _SUPER_DECISIONS.search(data[:_HEAD]):
        message = (
            "The file is a SuperDecisions model, which cannot be read. Copy its comparison "
            "matrices into a spreadsheet, each under the name of its criterion, and send that."
        )
        raise PairwiseError.at("unsupported_format", "/file", message)
