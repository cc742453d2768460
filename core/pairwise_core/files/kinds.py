"""The kinds of request that a file can stand for."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from typing_extensions import TypeAliasType

from pairwise_core import decisions, wins
from pairwise_core.base import Choice, Input, Limits, PairwiseError
from pairwise_core.indices import MatrixAnalysis, answer_for, with_matrix
from pairwise_core.judgments import JudgmentsInput

FileKind = TypeAliasType("FileKind", Literal["matrix", "group", "hierarchy", "best_worst", "wins"])
FileAnalysis = (
    MatrixAnalysis
    | decisions.GroupAnalysis
    | decisions.HierarchyAnalysis
    | decisions.BestWorstAnalysis
    | wins.WinsAnalysis
)


class MatrixRequest(decisions.GroupOptions, JudgmentsInput):
    """A file may turn out to be a matrix or a group, so a matrix takes the options of both."""


class RequestKind(NamedTuple):
    route: str
    description: str
    schema: type[Input]
    analyse: Callable[[Any, Limits], FileAnalysis]


def _analyse_matrix(request: MatrixRequest, limits: Limits) -> MatrixAnalysis:
    judgments = request.judgments(limits)
    return with_matrix(answer_for(judgments, request), judgments)


KINDS: dict[FileKind, RequestKind] = {
    "matrix": RequestKind("/indices", "one set of judgments", MatrixRequest, _analyse_matrix),
    "group": RequestKind(
        "/group", "the judgments of a group", decisions.GroupInput, decisions.group_of
    ),
    "hierarchy": RequestKind(
        "/hierarchy", "a whole hierarchy", decisions.HierarchyInput, decisions.hierarchy_of
    ),
    "best_worst": RequestKind(
        "/best-worst", "best-worst answers", decisions.BestWorstInput, decisions.best_worst_of
    ),
    "wins": RequestKind("/wins", "wins and losses", wins.WinsInput, wins.wins_of),
}


def survey_error(people: int) -> PairwiseError:
    message = (
        f"This is a survey of {people:,} people. Send it to /group/file, or use pairwise report."
    )
    return PairwiseError.at("survey_file", "/file", message)


def wrong_kind(kind: FileKind, choice: Choice | None) -> PairwiseError:
    """The error for a file of another kind. There is no `choice` on a route that takes just one."""
    code = "hierarchy_file" if kind == "hierarchy" else "wrong_kind"
    message = f"The file holds {KINDS[kind].description}."
    if choice is None:
        return PairwiseError.at(code, "/file", f"{message} Send it to /read or /report instead.")
    return PairwiseError.at(code, "/kind", f"{message} Set kind to {kind}.", [choice])
