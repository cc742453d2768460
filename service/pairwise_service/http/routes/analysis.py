"""One set of judgments, or many."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import SkipValidation

from pairwise_core.advice import (
    Advice,
    AdviceOptions,
    Completion,
    CompletionOptions,
    Questionnaire,
    QuestionnaireInput,
    advice_of,
    completion_of,
    questionnaire_of,
)
from pairwise_core.base import (
    OMIT_IF_NONE,
    Input,
    PairwiseError,
    Result,
    WorkMeter,
    check_items,
    validated,
)
from pairwise_core.indices import Analysis, AnalysisOptions, analysis_of, analysis_work
from pairwise_core.judgments import Judgments, JudgmentsInput, known_pairs
from pairwise_service.http.dispatch import ComputeRoute, Limited, as_json
from pairwise_service.http.problems import Problem, documented, problem_of
from pairwise_service.http.routes import examples, new_router

router = new_router(
    route_class=ComputeRoute, tags=["analysis"], responses=documented(401, 413, 422, 503)
)


class IndicesInput(AnalysisOptions, JudgmentsInput):
    """Judgments that connect all the alternatives, and what to compute."""


class BatchInput(Input):
    """Independent requests."""

    items: list[SkipValidation[IndicesInput]]


class AdviceInput(AdviceOptions, JudgmentsInput):
    """Judgments so far. `labels` alone starts an interview."""


class CompletionInput(CompletionOptions, JudgmentsInput):
    """Judgments that connect all the alternatives."""


@dataclass(slots=True)
class BatchOutcome(Result):
    """Either `result` or `error`. An error's pointers start at its item."""

    result: Annotated[Analysis | None, OMIT_IF_NONE] = None
    error: Annotated[Problem | None, OMIT_IF_NONE] = None


@dataclass(slots=True)
class BatchAnalysis(Result):
    """An outcome for each item, in order."""

    results: list[BatchOutcome]


@router.post("/indices")
def analyze(
    body: Annotated[IndicesInput, examples.shown(examples.JUDGMENTS)], limits: Limited
) -> Analysis:
    """Get the priorities, the inconsistency indices and a verdict. Pairs may be missing.

    An index too costly to compute exactly comes with bounds or an interval, or is null with the
    reason. The same request always gets the same answer.
    """
    return analysis_of(body.judgments(limits), body)


@router.post("/indices/batch", response_model=BatchAnalysis)
def analyze_batch(
    body: Annotated[BatchInput, examples.shown(examples.BATCH)], limits: Limited
) -> bytes:
    """Analyse many sets of judgments at once. A bad item fails alone."""
    check_items(len(body.items), limits, "items", "/items")
    meter = WorkMeter(limits)
    checked: list[tuple[Judgments, IndicesInput] | Problem] = []
    for item in body.items:
        size, known, indices = 0, 0, None
        try:
            request = validated(IndicesInput, item)
            size, indices = min(request.size_hint(), limits.max_alternatives), request.indices
            judgments = request.judgments(limits)
            known = known_pairs(judgments)
            checked.append((judgments, request))
        except PairwiseError as error:
            checked.append(problem_of(error))
        meter.charge(
            analysis_work(size, known, indices), "Split the batch, or choose fewer indices."
        )
    # Writing each result at once is faster than keeping half a million objects until the end.
    return b'{"results":[%b]}' % b",".join(as_json(_outcome, item) for item in checked)


def _outcome(item: tuple[Judgments, IndicesInput] | Problem) -> BatchOutcome:
    if isinstance(item, Problem):
        return BatchOutcome(error=item)
    try:
        return BatchOutcome(analysis_of(*item))
    except PairwiseError as error:
        return BatchOutcome(error=problem_of(error))


@router.post("/advice")
def advise(
    body: Annotated[AdviceInput, examples.shown(examples.ADVICE)], limits: Limited
) -> Advice:
    """Learn which judgments to revisit, how to repair them, and what to ask next.

    The judgments may be disconnected or empty, so this route can drive a whole interview.
    """
    return advice_of(body.judgments(limits), body, limits)


@router.post("/completion")
def complete(
    body: Annotated[CompletionInput, examples.shown(examples.JUDGMENTS)], limits: Limited
) -> Completion:
    """Fill in the missing comparisons."""
    return completion_of(body.judgments(limits), body)


@router.post("/questionnaire")
def plan_questions(
    body: Annotated[QuestionnaireInput, examples.shown(examples.QUESTIONNAIRE)], limits: Limited
) -> Questionnaire:
    """Choose the pairs to ask, when there is no time for all of them."""
    return questionnaire_of(body, limits)
