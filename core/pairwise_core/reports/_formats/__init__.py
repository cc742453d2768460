"""Writers of a `Document`, one module a format. Each is loaded only when it is used."""

from typing import Literal

from typing_extensions import TypeAliasType

from pairwise_core.base import LimitError
from pairwise_core.reports._document import Document

ReportFormat = TypeAliasType("ReportFormat", Literal["xlsx", "csv", "html"])
FORMATS = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "html": "text/html",
}
"""The media type of each format that a report can have."""
_MOST_CELLS = 1_100_000


def write(document: Document, format: str) -> bytes:
    cells = sum(len(table.rows) * len(table.columns) for table in document.tables())
    if cells > _MOST_CELLS:
        message = f"A report holds up to {_MOST_CELLS:,} cells, not {cells:,}. Ask for JSON."
        raise LimitError("report_too_large", message)
    if format == "xlsx":
        from pairwise_core.reports._formats.workbook import write_workbook

        return write_workbook(document)
    if format == "html":
        from pairwise_core.reports._formats.page import write_page

        return write_page(document)
    from pairwise_core.reports._formats.delimited import write_csv

    return write_csv(document)
