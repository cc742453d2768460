"""Which pairs to ask about."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypeAliasType

from pairwise_core.advice._network import grounded_inverse
from pairwise_core.base import (
    DEFAULT_LIMITS,
    Input,
    Limits,
    Notice,
    Pair,
    PairwiseError,
    Result,
    WorkMeter,
)
from pairwise_core.judgments import Labels, check_enough, check_labels, from_python
from pairwise_core.kernels import Floats, informative_pairs

Design = TypeAliasType("Design", Literal["balanced", "accurate"])
# With more questions than this for each alternative, a balanced plan is as accurate as any.
_MOST_FOR_A_STAR = 3
_NOTABLE_LOSS = 0.1


class QuestionnaireInput(Input):
    """What to compare, and how many questions there is time for."""

    labels: Labels
    questions: Annotated[int, Field(ge=1, le=10**9)]
    """From n − 1, which just connects n alternatives, to n(n − 1)/2."""
    design: Design = "balanced"
    """From n questions on, `balanced` asks about all alternatives equally often. `accurate` asks
    about the first one more, where that makes the weights more accurate. With n − 1 questions both
    compare the first alternative with each other one."""


@dataclass(slots=True)
class Questionnaire(Result):
    """The pairs to ask."""

    pairs: list[Pair]
    """In asking order. The first n − 1 connect the alternatives."""
    relative_error: float | None = None
    """The typical error of a weight, as a multiple of the typical error of one answer."""
    warnings: list[Notice] = field(default_factory=list)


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


def _balanced_plan(size: int, count: int) -> list[list[int]]:
    singles = [[at] for at in range(size)]
    pairs = next_pairs(np.zeros((size, size)), singles, count, balanced=True)
    _even_out(pairs, size)
    return pairs


def _star_plan(size: int, count: int) -> list[list[int]]:
    """The first alternative against each other one, and then the most informative pairs."""
    star = [[0, other] for other in range(1, size)]
    more = next_pairs(_links(star, size), [list(range(size))], count - len(star), balanced=False)
    return star + more


def _links(pairs: list[list[int]], size: int) -> Floats:
    links = np.zeros((size, size))
    rows, columns = np.array(pairs).T
    links[rows, columns] = links[columns, rows] = 1
    return links


def _error_of(pairs: list[list[int]], size: int) -> float:
    """The inverse Laplacian is the covariance of the log weights, for answers of variance 1."""
    covariance = grounded_inverse(_links(pairs, size), [0])
    return float(np.sqrt(covariance.trace() / size - covariance.mean()))


def questionnaire_work(request: QuestionnaireInput) -> float:
    size = len(request.labels)
    plans = 2 if request.questions <= _MOST_FOR_A_STAR * size else 1
    return plans * (request.questions * (size**2 + 1e4) + size**3 / 10)


def questionnaire_of(request: QuestionnaireInput, limits: Limits) -> Questionnaire:
    labels, size, count = request.labels, len(request.labels), request.questions
    check_labels(labels, limits)
    check_enough(size, "/labels")
    most = size * (size - 1) // 2
    if not size - 1 <= count <= most:
        message = (
            f"{size:,} alternatives take from {size - 1:,} questions, which just connect them, to "
            f"{most:,}, which is every pair. {count:,} were asked for."
        )
        raise PairwiseError.at("invalid_question_count", "/questions", message)
    WorkMeter(limits).charge(count * (size**2 + 1e4), "Plan fewer questions.")
    plans = [_balanced_plan(size, count)] if count >= size else []
    if count <= _MOST_FOR_A_STAR * size:
        plans.append(_star_plan(size, count))
    errors = [_error_of(plan, size) for plan in plans]
    chosen = int(request.design == "accurate" and errors[-1] < errors[0] * (1 - 1e-9))
    warnings = []
    if (excess := errors[chosen] / errors[-1] - 1) > _NOTABLE_LOSS:
        message = (
            f"With so few questions, asking about all alternatives equally often makes the errors "
            f'of the weights {excess:.0%} larger. With design "accurate" each is compared with '
            f"'{labels[0]}' instead, though some answers then go unchecked."
        )
        warnings.append(Notice("design_matters", message))
    pairs = [Pair(labels[i], labels[j]) for i, j in plans[chosen]]
    return Questionnaire(pairs, errors[chosen], warnings)


def plan_questions(
    labels: Sequence[str],
    questions: int,
    *,
    design: Design = "balanced",
    limits: Limits = DEFAULT_LIMITS,
) -> Questionnaire:
    """Choose the pairs to ask about, when there is no time for all of them.

    The first n − 1 questions link all n alternatives. Each further one is the pair whose ratio
    the earlier ones leave least certain. With only n − 1 the plan is a *star*, which compares the
    first alternative with each other one: no other plan of that length is as accurate.

    Parameters
    ----------
    labels : sequence of str
        The alternatives. Put the best known one first.
    questions : int
        From n − 1 to n(n − 1)/2.
    design : {"balanced", "accurate"}
        From n questions on, ``"balanced"`` asks about all alternatives equally often, and lets
        the other answers check each one. ``"accurate"`` starts from a star where that gives more
        accurate weights, as it does for many alternatives and few questions.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    Questionnaire
        Its `pairs` are in asking order.

    Raises
    ------
    PairwiseError
        If labels repeat, or the number of questions is out of range.

    Examples
    --------
    >>> [(pair.a, pair.b) for pair in plan_questions(["w", "x", "y", "z"], 4).pairs]
    [('w', 'x'), ('x', 'y'), ('y', 'z'), ('w', 'z')]
    >>> [(pair.a, pair.b) for pair in plan_questions(["w", "x", "y", "z"], 3).pairs]
    [('w', 'x'), ('w', 'y'), ('w', 'z')]

    Notes
    -----
    The variance of an estimated log ratio is the pair's effective resistance, with each comparison
    as a resistor. Each question takes time quadratic in the number of alternatives.
    """
    content = {"labels": labels, "questions": questions, "design": design}
    return questionnaire_of(from_python(QuestionnaireInput, content), limits)
