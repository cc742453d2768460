"""From a draft to a request: as plain data to show, or as an input that knows its cells."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

from pairwise_core.base import ErrorReport, Limits, PairwiseError, validated
from pairwise_core.decisions import GroupOptions, MemberInput, NodeInput
from pairwise_core.files._meaning.outcome import Draft
from pairwise_core.files._tables.contents import BestWorst, Matrix, Pairs
from pairwise_core.files._tables.tables import Table
from pairwise_core.judgments import Judgments, JudgmentsInput


class MatrixRequest(GroupOptions, JudgmentsInput):
    """A file may turn out to be a matrix or a group, so a matrix takes the options of both."""


class _FromTable(JudgmentsInput):
    """Judgments whose errors name the cells of the file."""

    _table: Table

    @classmethod
    def of(cls, table: Table, fields: dict[str, Any]) -> Self:
        # The judgments are here only to be measured: they are read from the table.
        if isinstance(table.content, Matrix):
            fields = fields | {"labels": table.names, "matrix": table.content.rows}
        else:
            fields = fields | table.content.body(table.names)
        given = validated(cls, fields)
        given._table = table
        return given

    def judgments(self, limits: Limits, default_labels: Sequence[str] | None = None) -> Judgments:
        return judgments_in(self._table, self.labels or default_labels, limits)


class _TableMatrix(_FromTable, MatrixRequest):
    pass


class _TableMember(_FromTable, MemberInput):
    pass


class _TableNode(_FromTable, NodeInput):
    pass


def judgments_in(table: Table, labels: Sequence[str] | None, limits: Limits) -> Judgments:
    """A matrix has its own labels. A list may leave some of `labels` out."""
    content = table.content
    assert isinstance(content, Matrix | Pairs)
    own = isinstance(content, Matrix) or not labels
    return content.judgments(table.names if own else labels or (), limits)


def parts_of(draft: Draft, pointer: str = "") -> Iterator[tuple[str, Draft]]:
    """The draft and every node and member within it, each with its JSON Pointer."""
    yield pointer, draft
    if "root" in draft:
        yield from parts_of(draft["root"], "/root")
    for key in ("members", "children"):
        for at, part in enumerate(draft.get(key, ())):
            yield from parts_of(part, f"{pointer}/{key}/{at}")


def plain(draft: Draft) -> dict[str, Any]:
    """The request as JSON has it."""
    body: dict[str, Any] = {}
    for key, value in draft.items():
        if key == "table":
            body |= value.content.body(value.names)
        elif key == "root":
            body[key] = plain(value)
        elif key in ("members", "children"):
            body[key] = [plain(part) for part in value]
        elif value is not None and (key, value) != ("weight", 1):
            body[key] = value
    return body


def bound(draft: Draft, schema: type[_FromTable] = _TableMatrix) -> Any:
    """As `plain`, but with an input in place of each part that holds a table of judgments."""
    body = {key: value for key, value in draft.items() if key != "table"}
    if "root" in body:
        body["root"] = bound(body["root"], _TableNode)
    for key, inner in (("members", _TableMember), ("children", _TableNode)):
        if key in body:
            body[key] = [bound(part, inner) for part in body[key]]
    table: Table | None = draft.get("table")
    if table is None:
        return body
    if not isinstance(table.content, Matrix | Pairs):
        return body | table.content.body(table.names)
    return schema.of(table, body)


def cells_of(draft: Draft) -> dict[str, str]:
    """The cell behind each pointer to a best-worst answer. Judgments know their own."""
    return {
        pointer + inner: cell
        for pointer, part in parts_of(draft)
        if "table" in part and isinstance(part["table"].content, BestWorst)
        for inner, cell in part["table"].content.cells.items()
    }


def name_cells(error: PairwiseError | ErrorReport, cells: dict[str, str]) -> None:
    for at, fault in enumerate(error.errors):
        if fault.cell is None and fault.pointer in cells:
            fault.cell = cells[fault.pointer]
            fault.message = f"Cell {fault.cell}: {fault.message}"
            if not at:
                error.detail = f"Cell {fault.cell}: {error.detail}"
