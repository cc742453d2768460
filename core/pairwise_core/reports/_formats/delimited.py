"""CSV. Numbers keep all their digits, and text stays text."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from pairwise_core.reports._document import Column, Document, Sentence, Table


def _inert(cell: object) -> object:
    """An apostrophe stops a spreadsheet from running text as a formula."""
    if not isinstance(cell, str):
        return cell
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def csv_of(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    # Quoted, a label with a semicolon stays whole where that is the list separator.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _rows(document: Document) -> Iterator[Sequence[object]]:
    yield [document.title]
    for section in document.sections:
        if section.title:
            yield from ([], [section.title])
        for part in section.parts:
            if isinstance(part, Sentence):
                yield [part.text]
            elif isinstance(part, Table):
                yield [column.heading for column in part.columns]
                yield from part.rows


def write_csv(document: Document) -> bytes:
    """The sections one below another. Rows are equally long, as strict readers require."""
    words = Column("").show
    rows = [[words(x) if isinstance(x, str | bool) else x for x in row] for row in _rows(document)]
    width = max(map(len, rows))
    # Excel reads UTF-8 only after a byte order mark.
    return csv_of([*row, *[None] * (width - len(row))] for row in rows).encode("utf-8-sig")
