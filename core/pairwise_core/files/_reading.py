"""What a file was taken to say, in a form that can be checked, corrected and sent."""

from dataclasses import dataclass
from typing import Any

from pairwise_core.base import LimitError, Limits, Notice, PairwiseError, Result
from pairwise_core.files._meaning.outcome import Meaning, Part
from pairwise_core.files._requests import judgments_in, parts_of, plain
from pairwise_core.files._tables.contents import Matrix, Pairs
from pairwise_core.files._tables.tables import Table
from pairwise_core.files.models import FileKind, Model

ROUTES: dict[FileKind, str] = {
    "matrix": "/indices",
    "group": "/group",
    "hierarchy": "/hierarchy",
    "best_worst": "/best-worst",
}
_MOST_FAULTS = 20
_TEMPLATE = "Answers in a template."


@dataclass(slots=True)
class FoundTable(Result):
    """A table that was found in the file."""

    sheet: str | None
    """Null for a text file."""
    range: str
    """Its cells, such as `B3:F7`."""
    title: str | None
    labels: list[str]
    """What it compares."""
    used: bool
    part: str
    """The part that it was given, or why it was skipped."""
    path: list[str] | None
    """In a hierarchy, the names from the root down to the node that it belongs to."""
    member: str | None
    """Whose answers it holds, if there are several people."""


@dataclass(slots=True)
class Reading(Result):
    """The request that a file stands for."""

    kind: FileKind
    route: str
    """Where to send `body`."""
    body: dict[str, Any]
    """The request, ready to edit and to send. A faulty cell is kept, and has a warning."""
    tables: list[FoundTable]
    """Empty for a JSON or YAML model."""
    warnings: list[Notice]


def reading_of(meaning: Meaning, warnings: list[Notice], limits: Limits) -> Reading:
    body, faults = plain(meaning.draft), []
    for _, part in parts_of(meaning.draft):
        if "table" in part and (fault := _fault(part["table"], limits)):
            faults.append(fault)
    if meaning.fault:
        faults.insert(0, Notice(meaning.fault.code, meaning.fault.detail))
    tables = [_found(table, part) for table, part in meaning.parts.items()]
    return Reading(
        meaning.kind, ROUTES[meaning.kind], body, tables, warnings + faults[:_MOST_FAULTS]
    )


def tables_of(model: Model) -> list[FoundTable]:
    return [
        FoundTable(sheet, cells, path[-1] if path else None, labels, True, _TEMPLATE, path, member)
        for sheet, cells, labels, path, member in model.sections
    ]


def _fault(table: Table, limits: Limits) -> Notice | None:
    if not isinstance(table.content, Matrix | Pairs) or not table.names:
        return None
    try:
        judgments_in(table, None, limits)
    except PairwiseError as error:
        # An unexplained signed scale puts every answer in doubt, not only the negative ones.
        if isinstance(error, LimitError) or error.code == "signed_scale":
            raise
        return Notice(error.code, f"{table.place}: {error.detail}")
    return None


def _found(table: Table, part: Part) -> FoundTable:
    title = table.criterion or next(iter(table.texts), None)
    return FoundTable(
        table.sheet, table.range, title, table.names, part.used, part.text, part.path, part.member
    )
