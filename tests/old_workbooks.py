"""Writing .xls and .ods workbooks, as far as the tests need them."""

import datetime
import io
import struct
import zipfile
from xml.sax.saxutils import escape, quoteattr

SECTOR = 512
END, FREE = 0xFFFFFFFE, 0xFFFFFFFF


def record(kind, content=b""):
    return struct.pack("<HH", kind, len(content)) + content


def _start(kind):
    return record(0x809, struct.pack("<HH12x", 0x600, kind))


def _shared_texts(texts, longest):
    """A record is continued within a text's characters, which then say anew that they are wide."""
    parts = [struct.pack("<II", len(texts), len(texts))]
    for text in texts:
        wide = text.encode("utf-16-le")
        parts += [b""] * (len(parts[-1]) > 8000)
        parts[-1] += struct.pack("<HB", len(wide) // 2, 1)
        while len(wide) > longest:
            parts[-1] += wide[:longest]
            parts.append(b"\x01")
            wide = wide[longest:]
        parts[-1] += wide
    return record(0xFC, parts[0]) + b"".join(record(0x3C, part) for part in parts[1:])


def _xls_cell(row, column, cell, texts):
    place = struct.pack("<HH", row, column)
    if isinstance(cell, str):
        return record(0xFD, place + struct.pack("<HI", 0, texts.setdefault(cell, len(texts))))
    if isinstance(cell, datetime.date):
        days = (cell - datetime.date(1899, 12, 30)).days
        return record(0x203, place + struct.pack("<Hd", 1, days))
    if isinstance(cell, int):
        return record(0x27E, place + struct.pack("<Hi", 0, cell << 2 | 2))
    return record(0x06, place + struct.pack("<Hd6xHBH", 0, cell, 3, 0x1E, 1))  # A formula.


def xls(sheets, **options):
    return compound(xls_records(sheets, **options).ljust(4096, b"\0"))


def xls_records(sheets, hidden=(), extra=b"", longest=4000, shared=b"", overlap=False):
    """`extra` holds further records for each sheet, and `shared` for the workbook."""
    texts, bodies = {}, []
    for rows in sheets.values():
        cells = [(i, j, x) for i, row in enumerate(rows) for j, x in enumerate(row) if x != ""]
        records = b"".join(_xls_cell(*cell, texts) for cell in cells)
        bodies.append(_start(0x10) + records + extra + record(0x0A))

    def head(at):
        listed = b""
        for name, body in zip(sheets, bodies, strict=True):
            fields = struct.pack("<IBBBB", at, name in hidden, 0, len(name), 1)
            listed += record(0x85, fields + name.encode("utf-16-le"))
            at += 0 if overlap else len(body)
        styles = b"".join(record(0xE0, struct.pack("<HH16x", 0, form)) for form in (0, 16))
        return _start(5) + styles + listed + shared + _shared_texts(texts, longest) + record(0x0A)

    return head(len(head(0))) + b"".join(bodies)


def directory_entry(name, kind, links=(FREE, FREE, FREE), start=END, size=0):
    """`links` are the entry's two neighbours and its child."""
    fields = struct.pack("<HBB3I36xIQ", 2 * len(name) + 2, kind, 1, *links, start, size)
    return name.encode("utf-16-le").ljust(64, b"\0") + fields


def compound(stream, entries=None, sector=SECTOR, small_table=END):
    """First comes the directory, then the stream, and the table of which sector follows which."""
    entries = entries or [
        directory_entry("Root Entry", 5, (FREE, FREE, 1)),
        directory_entry("Workbook", 2, start=1, size=len(stream)),
    ]
    directory = b"".join(entries)
    first, count = -(-len(directory) // sector), -(-len(stream) // sector)
    tables = (first + count) // (sector // 4 - 1) + 1
    following = [*range(1, first), END, *range(first + 1, first + count), END]
    if small_table != END:
        following[small_table - 1] = END
    following += [0xFFFFFFFD] * tables
    listed = [*range(first + count, first + count + tables), *[FREE] * (109 - tables)]
    small = small_table, int(small_table != END)
    sizes = 0xFFFE, sector.bit_length() - 1, 6, tables, 0, 0, 4096, *small, END, 0
    header = bytes.fromhex("d0cf11e0a1b11ae1")
    header += struct.pack("<16x5H10x8I109I", 0x3E, 3, *sizes, *listed)
    table = struct.pack(f"<{len(following)}I", *following).ljust(tables * sector, b"\xff")
    body = directory.ljust(first * sector, b"\0") + stream.ljust(count * sector, b"\0")
    return header.ljust(sector, b"\0") + body + table


def ods_cell(cell, repeats=1):
    start = f'<table:table-cell table:number-columns-repeated="{repeats}"'
    if cell == "":
        return start + "/>"
    if isinstance(cell, str):
        note = "<office:annotation><text:p>A comment</text:p></office:annotation>"
        text = f"<text:p>{escape(cell)}</text:p>"
        return f'{start} office:value-type="string">{note}{text}</table:table-cell>'
    if isinstance(cell, datetime.date):
        return f'{start} office:value-type="date" office:date-value="{cell}"/>'
    return f'{start} office:value-type="float" office:value="{cell!r}"/>'


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods(sheets, hidden=(), extra="", prolog=""):
    """Each sheet is padded to its full size with repeated blanks, as LibreOffice pads it."""
    tables = "".join(
        f'<table:table table:name={quoteattr(name)} table:style-name="s{int(name in hidden)}">'
        + "".join(ods_row("".join(map(ods_cell, row)) + ods_cell("", 16000)) for row in rows)
        + extra
        + ods_row(ods_cell("", 16384), 1_000_000)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    content = (
        f"{prolog}<office:document-content {spaces}><office:automatic-styles>"
        '<style:style style:name="s1"><style:table-properties table:display="false"/></style:style>'
        f"</office:automatic-styles><office:body><office:spreadsheet>{tables}</office:spreadsheet>"
        "</office:body></office:document-content>"
    )
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)
    return stream.getvalue()
