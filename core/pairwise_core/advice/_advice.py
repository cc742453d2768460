"""What to fix, and what to ask next."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from pairwise_core.advice._circles import count_circles, find_circles
from pairwise_core.advice._network import Edges, links_of
from pairwise_core.advice._questions import next_pairs
from pairwise_core.advice._repair.repair import find_repair
from pairwise_core.advice._repair.search import repair_work
from pairwise_core.advice._respect import is_efficient, order_violations, preferences
from pairwise_core.advice._results import Advice, Circle, PairAdvice, Question
from pairwise_core.advice._revisit import find_revisits
from pairwise_core.base import DEFAULT_LIMITS, Limits, WorkMeter
from pairwise_core.indices import (
    DEFAULTS,
    Measures,
    MethodChoice,
    Preset,
    RandomIndexChoice,
    VerdictOptions,
    judge,
    method_warnings,
    pattern_work,
    solve_work,
    verdict_warnings,
)
from pairwise_core.judgments import (
    Judgments,
    JudgmentsInput,
    Repeats,
    as_judgments,
    components,
    from_python,
)

_MOST_CIRCLES = 20


class AdviceOptions(VerdictOptions):
    limit: Annotated[int, Field(ge=1, le=1000)] = 5
    """The most items in `revisit` and in `ask_next`. Connecting questions are all listed."""
    method: MethodChoice = "eigenvector"
    """The weights that `order_violations` and `efficient` are about. `auto` is `eigenvector` on a
    complete matrix, and `geometric` when pairs are missing. Advice sees only the middle of a
    triple, so `buckley` is `geometric` here."""


class AdviceInput(AdviceOptions, JudgmentsInput):
    """Judgments so far. `labels` alone starts an interview."""


_DEFAULTS = AdviceOptions()


def advise(
    judgments: Any,
    labels: Sequence[str] | None = None,
    *,
    preset: Preset | None = None,
    method: MethodChoice = DEFAULTS.method,
    random_index: RandomIndexChoice | float = DEFAULTS.random_index,
    threshold: float = _DEFAULTS.threshold,
    limit: int = _DEFAULTS.limit,
    repeats: Repeats | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Advice:
    """Say which judgments to revisit, how to repair them, and what to ask next.

    Judgments contradict each other when the ratios around a cycle of comparisons do not multiply
    to 1. A *repair* is a list of new values on the 1–9 scale that brings the consistency ratio
    down to the threshold. The one given has as few changes as could be found, then reverses the
    fewest preferences, then moves the least.

    The judgments may be disconnected, or empty, so calls in a loop can lead a whole interview.

    Parameters
    ----------
    judgments : matrix, data frame, triples, mapping or Judgments
        A square matrix with None or NaN for a blank, ``(a, b, value)`` triples, or a mapping
        ``{(a, b): value}``. Each says that `a` is `value` times as good as `b`.
    labels : sequence of str, optional
        The alternatives, with any that have not been compared yet.
    preset : {"classical", "recommended"}, optional
        As for `analyze`.
    method : {"eigenvector", "geometric", "column_mean", "auto"}
        The weights to check against the judgments. ``"auto"`` is the eigenvector on a complete
        matrix, and the geometric weights when pairs are missing.
    random_index : {"simulated", "saaty1980", "pattern"} or float
        The inconsistency of random answers, which the consistency ratio divides by.
        ``"pattern"`` simulates it for the very pairs that were compared.
    threshold : float
        The largest acceptable consistency ratio.
    limit : int
        The most judgments to revisit, and the most questions beyond those that connect.
    repeats : {"refuse", "average"}, optional
        As for `analyze`.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    Advice
        Chiefly `revisit`, `repair` and `ask_next`. Each of their items has a `message` to show.

    Raises
    ------
    PairwiseError
        If the judgments or an option cannot be used. Its `errors` name the places.

    Examples
    --------
    >>> advice = advise([("tea", "milk", 2), ("milk", "juice", 3), ("tea", "juice", 1)])
    >>> advice.repair[0].message, advice.repair_is_shortest
    ("Change 'tea' against 'juice' from 1 to 3.", True)
    >>> advise([("tea", "milk", 2)], ["tea", "milk", "juice"]).ask_next[0].message
    "Compare 'milk' with 'juice': nothing links them yet."

    Notes
    -----
    Each judgment to revisit takes time cubic in the number of alternatives. Finding the shortest
    repair [1]_ takes exponential time, so the search has a budget of steps, which covers up to six
    alternatives. The test of efficiency is that of [2]_.

    References
    ----------
    .. [1] S. Bozóki, J. Fülöp and A. Poesz, 2015, arXiv:1311.0748.
    .. [2] R. Blanquero, E. Carrizosa and E. Conde, "Inferring efficient weights from pairwise
       comparison matrices", 2006.
    """
    options = {"method": method, "random_index": random_index, "threshold": threshold}
    chosen = from_python(AdviceOptions, options | {"limit": limit, "preset": preset})
    return _advice(as_judgments(judgments, labels, limits, repeats), chosen, limits)


def advice_of(request: AdviceInput, limits: Limits) -> Advice:
    return _advice(request.judgments(limits), request, limits)


def advice_work(request: AdviceInput) -> float:
    size = request.size_hint()
    known = request.known_hint(size)
    revisits = 2 * min(request.limit, known) * (solve_work(size) + 3e4)
    questions = request.limit * size**2
    work = 3e5 + 500 * size**2 + 3 * solve_work(size) + revisits + questions
    if request.random_index == "pattern":
        work += pattern_work(size)
    return work + repair_work(size, known)


def _advice(judgments: Judgments, options: AdviceOptions, limits: Limits) -> Advice:
    labels = judgments.labels
    WorkMeter(limits).charge(options.limit * solve_work(len(labels)), "Lower the limit option.")
    measures = Measures(np.log(judgments.values))
    groups = components(judgments)
    edges = Edges(judgments.values, [group[0] for group in groups])
    verdict = judge(measures, options.random_index, options.threshold, labels)
    repair = find_repair(judgments, measures, options, verdict)
    questions = next_pairs(links_of(judgments.values), groups, options.limit, balanced=False)
    prefers = preferences(judgments)
    circles = find_circles(prefers, _MOST_CIRCLES + 1)
    advice = Advice(
        labels=list(labels),
        connected=len(groups) == 1,
        verdict=verdict,
        revisit=find_revisits(judgments, measures, edges, options, options.limit),
        repair=repair.changes,
        repair_status=repair.status,
        repair_message=repair.message,
        consistency_ratio_after_repair=repair.ratio_after,
        repair_is_shortest=repair.is_shortest,
        ask_next=[
            _question(labels[i], labels[j], at < len(groups) - 1)
            for at, (i, j) in enumerate(questions)
        ],
        unchecked=[_unchecked(labels[i], labels[j]) for i, j in edges.bridges],
        intransitive=[_circle([labels[at] for at in each]) for each in circles[:_MOST_CIRCLES]],
        intransitive_is_complete=len(circles) <= _MOST_CIRCLES,
        circles=count_circles(prefers, ~np.isnan(judgments.values)),
        warnings=list(judgments.warnings),
        method=measures.method(options.method),
    )
    if advice.connected:
        log_weights = measures.log_weights(options.method)
        advice.order_violations = order_violations(judgments, log_weights)
        advice.efficient = is_efficient(measures.logs, log_weights)
        advice.warnings += method_warnings(measures, options.method, labels)
        advice.warnings += verdict_warnings(measures, verdict, options.random_index, labels)
    return advice


def _question(a: str, b: str, connects: bool) -> Question:
    reason = "nothing links them yet" if connects else "their ratio is the least certain"
    return Question(a, b, f"Compare '{a}' with '{b}': {reason}.", connects)


def _unchecked(a: str, b: str) -> PairAdvice:
    return PairAdvice(a, b, f"Nothing checks '{a}' against '{b}': a slip there would go unseen.")


def _circle(labels: list[str]) -> Circle:
    chain = " over ".join(f"'{label}'" for label in [*labels, labels[0]])
    return Circle(labels, f"These preferences go round in a circle: {chain}.")
