"""Which pairs to ask about."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from pairwise_core.advice._network import grounded_inverse
from pairwise_core.base import DEFAULT_LIMITS, Input, Limits, Pair, PairwiseError, Result, WorkMeter
from pairwise_core.judgments import Labels, check_enough, check_labels, from_python
from pairwise_core.kernels import Floats, informative_pairs


class QuestionnaireInput(Input):
    """What to compare, and how many questions there is time for."""

    labels: Labels
    questions: Annotated[int, Field(ge=1, le=10**9)]
    """From n − 1, which just connects n alternatives, to n(n − 1)/2."""


@dataclass(slots=True)
class Questionnaire(Result):
    """The pairs to ask."""

    pairs: list[Pair]
    """In asking order. The first n − 1 connect the alternatives."""


def next_pairs(
    links: Floats, components: list[list[int]], count: int, *, balanced: bool
) -> list[list[int]]:
    """Every pair needed to connect the graph, then the most informative ones, up to `count`."""
    links = links.copy()
    degrees = links.sum(axis=1)
    joined = list(components[0])
    pairs = []
    for group in components[1:]:
        i = joined[-1 - int(degrees[joined][::-1].argmin())]
        j = group[int(degrees[group].argmin())]
        links[i, j] = links[j, i] = 1
        degrees[[i, j]] += 1
        joined += group
        pairs.append([i, j])
    unasked = (len(links) * (len(links) - 1) - int(degrees.sum())) // 2
    more = min(count - len(pairs), unasked)
    if more > 0:
        pairs += informative_pairs(grounded_inverse(links, [0]), links, more, balanced).tolist()
    return pairs


def _even_out(pairs: list[list[int]], size: int) -> None:
    """Move late questions from the most asked alternatives to the least asked.

    The greedy choice can end with two little-asked alternatives that it has paired already.
    """
    degrees = np.bincount(np.ravel(pairs), minlength=size)
    asked = {frozenset(pair) for pair in pairs}
    for at in range(len(pairs) - 1, size - 2, -1):
        if degrees.max() - degrees.min() < 2:
            return
        kept, busy = sorted(pairs[at], key=lambda vertex: degrees[vertex])
        idle = int(degrees.argmin())
        if degrees[busy] > degrees[idle] + 1 and idle != kept and {idle, kept} not in asked:
            asked ^= {frozenset(pairs[at]), frozenset((idle, kept))}
            pairs[at] = sorted((idle, kept))
            degrees[[busy, idle]] += [-1, 1]


def questionnaire_work(request: QuestionnaireInput) -> float:
    return request.questions * (len(request.labels) ** 2 + 1e4)


def questionnaire_of(request: QuestionnaireInput, limits: Limits) -> Questionnaire:
    labels, size = request.labels, len(request.labels)
    check_labels(labels, limits)
    check_enough(size, "/labels")
    most = size * (size - 1) // 2
    if not size - 1 <= request.questions <= most:
        message = (
            f"{size:,} alternatives take from {size - 1:,} questions, which just connect them, to "
            f"{most:,}, which is every pair. {request.questions:,} were asked for."
        )
        raise PairwiseError.at("invalid_question_count", "/questions", message)
    WorkMeter(limits).charge(questionnaire_work(request), "Plan fewer questions.")
    singles = [[at] for at in range(size)]
    pairs = next_pairs(np.zeros((size, size)), singles, request.questions, balanced=True)
    _even_out(pairs, size)
    return Questionnaire([Pair(labels[i], labels[j]) for i, j in pairs])


def plan_questions(
    labels: Sequence[str], questions: int, *, limits: Limits = DEFAULT_LIMITS
) -> Questionnaire:
    """Choose pairs that connect early, treat the alternatives alike, and tell the most.

    >>> [(pair.a, pair.b) for pair in plan_questions(["w", "x", "y", "z"], 4).pairs]
    [('w', 'x'), ('x', 'y'), ('y', 'z'), ('w', 'z')]
    """
    request = from_python(QuestionnaireInput, {"labels": labels, "questions": questions})
    return questionnaire_of(request, limits)
