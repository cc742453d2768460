"""Many independent analyses in one request."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import SkipValidation

from pairwise_core.base import (
    OMIT_IF_NONE,
    Input,
    Limits,
    PairwiseError,
    Problem,
    Result,
    WorkMeter,
    check_items,
    problem_of,
    validated,
)
from pairwise_core.indices._analysis import Analysis, IndicesInput, analysis_of
from pairwise_core.indices._graph import Pattern
from pairwise_core.indices._random_index import new_pattern_work
from pairwise_core.indices._work import analysis_work
from pairwise_core.judgments import Judgments, known_pairs

_Checked = tuple[Judgments, IndicesInput] | Problem


class BatchInput(Input):
    """Independent requests."""

    items: list[SkipValidation[IndicesInput]]


@dataclass(slots=True)
class BatchOutcome(Result):
    """Either `result` or `error`. An error's pointers start at its item."""

    result: Annotated[Analysis | None, OMIT_IF_NONE] = None
    error: Annotated[Problem | None, OMIT_IF_NONE] = None


@dataclass(slots=True)
class BatchAnalysis(Result):
    """An outcome for each item, in order."""

    results: list[BatchOutcome]


def batch_of(request: BatchInput, limits: Limits) -> BatchAnalysis:
    return BatchAnalysis([_outcome(item) for item in _checked(request, limits)])


def batch_json(request: BatchInput, limits: Limits) -> bytes:
    """Writing each result at once is faster than keeping half a million objects until the end."""
    outcomes = (_outcome(item).to_json() for item in _checked(request, limits))
    return b'{"results":[%b]}' % b",".join(outcomes)


def batch_work(_request: BatchInput) -> float:
    """Unknown until the items are checked, and checking them is most of the work."""
    return math.inf


def _checked(request: BatchInput, limits: Limits) -> list[_Checked]:
    check_items(len(request.items), limits, "items", "/items")
    meter = WorkMeter(limits)
    checked: list[_Checked] = []
    patterns: set[Pattern] = set()
    for given in request.items:
        size, known, indices, simulating = 0, 0, None, 0.0
        try:
            item = validated(IndicesInput, given)
            size, indices = min(item.size_hint(), limits.max_alternatives), item.indices
            judgments = item.judgments(limits)
            known = known_pairs(judgments)
            if item.random_index == "pattern":
                simulating = new_pattern_work(judgments, patterns)
            checked.append((judgments, item))
        except PairwiseError as error:
            checked.append(problem_of(error))
        work = analysis_work(size, known, indices) + simulating
        meter.charge(work, "Split the batch, or choose fewer indices.")
    return checked


def _outcome(item: _Checked) -> BatchOutcome:
    if isinstance(item, Problem):
        return BatchOutcome(error=item)
    try:
        return BatchOutcome(analysis_of(*item))
    except PairwiseError as error:
        return BatchOutcome(error=problem_of(error))
