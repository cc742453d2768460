"""Many independent analyses in one request."""

import io
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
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
    adapter,
    check_items,
    problem_of,
    validated,
)
from pairwise_core.indices._analysis import Analysis, IndicesInput, answer_for, measures_for
from pairwise_core.indices._graph import Pattern
from pairwise_core.indices._measures import Measures
from pairwise_core.indices._random_index import new_pattern_work
from pairwise_core.indices._work import analysis_work
from pairwise_core.judgments import Judgments, known_pairs

_Checked = tuple[Judgments, IndicesInput] | Problem
_CELLS_AT_ONCE = 2000  # Forty 7×7s.
_item_work = lru_cache(maxsize=256)(analysis_work)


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
    return BatchAnalysis([each for run in _runs(request, limits) for each in _outcomes(run)])


def batch_json(request: BatchInput, limits: Limits) -> bytes:
    """Writing results as they come is faster than keeping half a million objects until the end."""
    write = adapter(list[BatchOutcome]).dump_json
    document = io.BytesIO()  # It grows in place, and gives up its bytes without a copy.
    document.write(b'{"results":[')
    for at, run in enumerate(_runs(request, limits)):
        document.write(b"," if at else b"")
        document.write(write(_outcomes(run))[1:-1])
    document.write(b"]}")
    return document.getvalue()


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
        work = _item_work(size, known, indices if indices is None else tuple(indices)) + simulating
        meter.charge(work, "Split the batch, or choose fewer indices.")
    return checked


def _runs(request: BatchInput, limits: Limits) -> Iterator[list[_Checked]]:
    """The items, a few at a time. A large one goes alone, since its measures take much memory."""
    run: list[_Checked] = []
    cells = 0
    for item in _checked(request, limits):
        run.append(item)
        cells += 1 if isinstance(item, Problem) else item[0].values.size
        if cells >= _CELLS_AT_ONCE:
            yield run
            run, cells = [], 0
    if run:
        yield run


def _outcomes(run: list[_Checked]) -> list[BatchOutcome]:
    """Taking each step for the whole run keeps that step's code in the processor's cache."""
    return [
        BatchOutcome(error=each) if isinstance(each, Problem) else BatchOutcome(answer_for(*each))
        for each in [_measured(item) for item in run]
    ]


def _measured(item: _Checked) -> tuple[Judgments, IndicesInput, Measures] | Problem:
    if isinstance(item, Problem):
        return item
    try:
        return *item, measures_for(*item)
    except PairwiseError as error:
        return problem_of(error)
