"""The container of an .xls workbook: a small file system of linked sectors ([MS-CFB])."""

import struct
from collections.abc import Iterator, Sequence

SIGNATURE = b"\xd0\xcf\x11\xe0"
_NO_SECTOR = 0xFFFFFFFA
"""Numbers from here on end a chain, or mark a free sector."""
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128
_STREAM = 2


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _sectors(data: bytes, size: int) -> list[bytes]:
    return [data[at : at + size] for at in range(0, len(data), size)]


def _chain(sectors: Sequence[bytes], following: Sequence[int], at: int) -> bytes:
    parts: list[bytes] = []
    while at < _NO_SECTOR:
        if len(parts) == len(sectors):
            raise ValueError("The sectors are linked in a circle.")
        parts.append(sectors[at])
        at = following[at]
    return b"".join(parts)


def _table_sectors(data: bytes, sectors: Sequence[bytes]) -> Iterator[int]:
    """The sectors that say which sector follows which. Their list starts in the header."""
    listed, (more,) = _numbers(data[76:512]), _numbers(data[68:72])
    for _ in sectors:
        yield from (at for at in listed if at < _NO_SECTOR)
        if more >= len(sectors):
            return
        *rest, more = _numbers(sectors[more])
        listed = tuple(rest)


def read_stream(data: bytes, names: Sequence[str]) -> bytes | None:
    """The first stream that has one of these lower-case names. It is never larger than `data`."""
    size = {9: 512, 12: 4096}[data[30]]
    sectors = _sectors(data[size:], size)
    table = zip(_table_sectors(data, sectors), sectors, strict=False)
    following = _numbers(b"".join(sectors[at] for at, _ in table))
    directory, _, _, small_table = _numbers(data[48:64])
    entries = _sectors(_chain(sectors, following, directory), _ENTRY)
    streams = {
        entry[:64].decode("utf-16-le", "replace").partition("\0")[0].lower(): entry
        for entry in reversed(entries)
        if entry[66] == _STREAM
    }
    entry = next((streams[name] for name in names if name in streams), None)
    if entry is None:
        return None
    start, length = _numbers(entry[116:124])
    if length < _SMALL_STREAM:
        (root,) = _numbers(entries[0][116:120])
        small = _sectors(_chain(sectors, following, root), _SMALL_SECTOR)
        return _chain(small, _numbers(_chain(sectors, following, small_table)), start)[:length]
    return _chain(sectors, following, start)[:length]
