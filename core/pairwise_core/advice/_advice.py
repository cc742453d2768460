"""What to fix, and what to ask next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypeAliasType

from pairwise_core.advice._circles import find_circles
from pairwise_core.advice._network import Edges, links_of
from pairwise_core.advice._questions import next_pairs
from pairwise_core.advice._repair import find_repair, nearest_on_scale, revised
from pairwise_core.base import DEFAULT_LIMITS, Limits, Notice, Pair, Result, WorkMeter, listing
from pairwise_core.indices import Measures, Verdict, VerdictOptions, judge, solve_work
from pairwise_core.judgments import (
    Judgments,
    JudgmentsInput,
    as_judgments,
    components,
    from_python,
    show_ratio,
)
from pairwise_core.kernels import LARGEST

RepairStatus = TypeAliasType(
    "RepairStatus", Literal["found", "not_found", "not_needed", "undetermined"]
)
_MOST_LISTED = 20
_TIE = 1e-7


class AdviceOptions(VerdictOptions):
    limit: Annotated[int, Field(ge=1, le=1000)] = 5
    """The most items in `revisit` and in `ask_next`. Connecting questions are all listed."""


class AdviceInput(AdviceOptions, JudgmentsInput):
    """Judgments so far. `labels` alone starts an interview."""


@dataclass(slots=True)
class PairAdvice(Pair):
    """A pair, and a sentence about it that can be shown as it is."""

    message: str


@dataclass(slots=True)
class Revisit(PairAdvice):
    """A judgment that the others contradict."""

    value: float
    suggested: float
    """What the other judgments imply, within 1e-12 to 1e12."""
    suggested_on_scale: float
    """The nearest of 1/9 … 9."""
    consistency_ratio_after: float | None
    """With `suggested` in place of `value`. Null while the judgments are disconnected."""
    share: float
    """The part of the squared log error that goes if this judgment is withdrawn."""
    tied_with: list[Pair]
    """Judgments that are equally to blame, up to 20."""


@dataclass(slots=True)
class Change(PairAdvice):
    """One step of a repair."""

    value: float
    """The new value, on the 1–9 scale."""
    previous: float


@dataclass(slots=True)
class Question(PairAdvice):
    """A pair to ask about."""

    connects: bool
    """Whether it links alternatives that nothing links yet."""


@dataclass(slots=True)
class Circle(Result):
    """Each label is preferred to the next, and the last to the first."""

    labels: list[str]
    message: str


@dataclass(slots=True)
class Advice(Result):
    """What to fix, and what to ask next."""

    labels: list[str]
    connected: bool
    """Whether `/indices` can weigh these judgments."""
    verdict: Verdict
    revisit: list[Revisit]
    """Worst first."""
    repair: list[Change]
    """Changes that together reach the threshold. Empty unless `repair_status` is `found`."""
    repair_status: RepairStatus
    repair_message: str
    consistency_ratio_after_repair: float | None
    ask_next: list[Question]
    """In asking order: first those that connect, then the most informative."""
    unchecked: list[PairAdvice]
    """Comparisons that no other can confirm or contradict."""
    intransitive: list[Circle]
    """Shortest first, up to 20."""
    warnings: list[Notice]


def advise(
    judgments: Any,
    labels: Sequence[str] | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    **options: Any,
) -> Advice:
    """Say what to revisit and what to ask. The judgments may be disconnected, or empty.

    Takes judgments as `analyze` does, and the options `random_index`, `threshold` and `limit`.

    >>> advise([("tea", "milk", 2)], ["tea", "milk", "juice"]).ask_next[0].message
    "Compare 'milk' with 'juice': nothing links them yet."
    """
    chosen = from_python(AdviceOptions, options)
    return _advice(as_judgments(judgments, labels, limits), chosen, limits)


def advice_of(request: AdviceInput, limits: Limits) -> Advice:
    return _advice(request.judgments(limits), request, limits)


def advice_work(request: AdviceInput) -> float:
    size = request.size_hint()
    return 1e6 + (request.limit + 2 * size**2) * solve_work(size)


def _advice(judgments: Judgments, options: AdviceOptions, limits: Limits) -> Advice:
    labels = judgments.labels
    WorkMeter(limits).charge(options.limit * solve_work(len(labels)), "Lower the limit option.")
    measures = Measures(np.log(judgments.values))
    groups = components(judgments)
    edges = Edges(judgments.values, groups)
    verdict = judge(measures, options.random_index, options.threshold)
    questions = next_pairs(links_of(judgments.values), groups, options.limit, balanced=False)
    return Advice(
        list(labels),
        len(groups) == 1,
        verdict,
        _revisit(judgments, measures, edges, options),
        *_repair(judgments, measures, edges, options, verdict),
        [
            _question(labels[i], labels[j], at < len(groups) - 1)
            for at, (i, j) in enumerate(questions)
        ],
        [_unchecked(labels[i], labels[j]) for i, j in edges.bridges],
        [
            _circle([labels[at] for at in circle])
            for circle in find_circles(judgments.values > 1 + 1e-9, _MOST_LISTED)
        ],
        list(judgments.warnings),
    )


def _revisit(
    judgments: Judgments, measures: Measures, edges: Edges, options: AdviceOptions
) -> list[Revisit]:
    if not measures.ss:
        return []
    labels = judgments.labels
    errors = edges.errors(measures.residuals)
    shares = np.minimum(errors**2 * edges.redundancy / measures.ss, 1.0)

    def item(at: int) -> Revisit:
        i, j = int(edges.rows[at]), int(edges.columns[at])
        value = float(judgments.values[i, j])
        implied = np.clip(measures.logs[i, j] - errors[at], -np.log(LARGEST), np.log(LARGEST))
        suggested = float(np.exp(implied).clip(1 / LARGEST, LARGEST))
        after = revised(measures.logs, {(i, j): suggested})
        ratio = judge(after, options.random_index, options.threshold).consistency_ratio
        ties = np.flatnonzero(np.abs(shares - shares[at]) <= _TIE * shares[at])
        tied = [
            Pair(labels[edges.rows[other]], labels[edges.columns[other]])
            for other in ties[ties != at][:_MOST_LISTED]
        ]
        message = (
            f"Revisit '{labels[i]}' against '{labels[j]}': it is {show_ratio(value)}, but the "
            f"other answers imply {show_ratio(suggested)}"
        )
        message += "." if ratio is None else f", which would make the ratio {ratio:.3f}."
        if tied:
            others = listing([f"'{p.a}' against '{p.b}'" for p in tied], 3, len(ties) - 1)
            message += f" Equally to blame: {others}."
        on_scale, share = nearest_on_scale(suggested), float(shares[at])
        return Revisit(
            labels[i], labels[j], message, value, suggested, on_scale, ratio, share, tied
        )

    worst = np.argsort(-shares.round(10), stable=True)[: options.limit]
    return [item(at) for at in worst if shares[at] > 1e-12]


def _repair(
    judgments: Judgments, measures: Measures, edges: Edges, options: AdviceOptions, verdict: Verdict
) -> tuple[list[Change], RepairStatus, str, float | None]:
    if verdict.status == "undetermined":
        return [], "undetermined", "It is too early to say whether a repair is needed.", None
    if verdict.status == "acceptable":
        return [], "not_needed", "No repair is needed.", None
    changes = find_repair(measures, edges, options)
    if changes is None:
        message = f"No repair on the 1–9 scale was found that reaches {options.threshold:g}."
        return [], "not_found", message, None
    steps = []
    for (i, j), value in changes.items():
        a, b, previous = judgments.labels[i], judgments.labels[j], float(judgments.values[i, j])
        message = f"Change '{a}' against '{b}' from {show_ratio(previous)} to {show_ratio(value)}."
        steps.append(Change(a, b, message, value, previous))
    after = judge(revised(measures.logs, changes), options.random_index, options.threshold)
    count = "One change" if len(steps) == 1 else f"{len(steps)} changes"
    message = f"{count} would bring the ratio down to {after.consistency_ratio:.3f}."
    return steps, "found", message, after.consistency_ratio


def _question(a: str, b: str, connects: bool) -> Question:
    reason = "nothing links them yet" if connects else "their ratio is the least certain"
    return Question(a, b, f"Compare '{a}' with '{b}': {reason}.", connects)


def _unchecked(a: str, b: str) -> PairAdvice:
    return PairAdvice(a, b, f"Nothing checks '{a}' against '{b}': a slip there would go unseen.")


def _circle(labels: list[str]) -> Circle:
    chain = " over ".join(f"'{label}'" for label in [*labels, labels[0]])
    return Circle(labels, f"These preferences go round in a circle: {chain}.")
