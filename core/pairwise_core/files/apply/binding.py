"""From a draft to a request: as plain data to show, or as an input that knows its cells."""

from collections.abc import Sequence
from typing import Annotated, Any, cast

from pydantic import Field

from pairwise_core.base import ErrorReport, Limits, PairwiseError, validated
from pairwise_core.decisions import MemberInput, NodeInput
from pairwise_core.files.apply.answers import (
    BestWorstAnswers,
    Body,
    Comparisons,
    ListedAnswers,
    MatrixAnswers,
)
from pairwise_core.files.apply.request import parts_of
from pairwise_core.files.kinds import MatrixRequest
from pairwise_core.judgments import Judgments, JudgmentsInput


class _FromCells(JudgmentsInput):
    """Judgments whose errors name the cells of the file."""

    answers: Annotated[Any, Field(exclude=True)]

    @property
    def has_judgments(self) -> bool:
        return True

    def size_hint(self, default_labels: Sequence[str] | None = None) -> int:
        is_listed = isinstance(self.answers, ListedAnswers)
        return len((is_listed and (self.labels or default_labels)) or self.answers.labels)

    def known_hint(self, size: int) -> int:
        return min(len(self.answers.values), super().known_hint(size))

    def judgments(self, limits: Limits, default_labels: Sequence[str] | None = None) -> Judgments:
        return cast(Comparisons, self.answers).judgments(self.labels or default_labels, limits)


class _BoundMatrix(_FromCells, MatrixRequest): ...


class _BoundMember(_FromCells, MemberInput): ...


class _BoundNode(_FromCells, NodeInput): ...


def plain(draft: Body) -> Body:
    """The request as JSON has it."""
    body: Body = {}
    for key, value in draft.items():
        if key == "answers":
            body |= value.body()
        elif key in ("root", "members", "children"):
            body[key] = plain(value) if key == "root" else list(map(plain, value))
        elif (key, value) != ("weight", 1):
            body[key] = value
    return body


def bound(draft: Body, schema: type[_FromCells] = _BoundMatrix) -> Any:
    """The request with an input in place of each part that holds comparisons."""
    body = dict(draft)
    if "root" in body:
        body["root"] = bound(body["root"], _BoundNode)
    for key, inner in (("members", _BoundMember), ("children", _BoundNode)):
        if key in body:
            body[key] = [bound(part, inner) for part in body[key]]
    if isinstance(answers := body.get("answers"), MatrixAnswers):
        body["labels"] = answers.labels
    if isinstance(answers, Comparisons):
        return validated(schema, body)
    return body.pop("answers").body() | body if answers else body


def name_cells(errors: Sequence[PairwiseError | ErrorReport], draft: Body) -> None:
    """Give the faults in best-worst answers their cells. Those in comparisons have them already."""
    sources = {
        pointer + inner: (part["answers"], at)
        for pointer, _, part in (parts_of(draft) if errors else ())
        if isinstance(part.get("answers"), BestWorstAnswers)
        for at, inner in enumerate(part["answers"].pointers())
    }
    for error in errors:
        for fault in error.errors:
            if fault.cell is None and fault.pointer in sources:
                answers, at = sources[fault.pointer]
                fault.cell, value = answers.address(at), answers.values[at]
                is_unread = isinstance(value, PairwiseError)
                message = value.detail if is_unread else f"Cell {fault.cell}: {fault.message}"
                error.detail = error.detail.replace(fault.message, message, 1)
                fault.message = message
