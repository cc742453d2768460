"""Several people's judgments of the same alternatives."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field
from scipy.special import entr
from typing_extensions import TypeAliasType

from pairwise_core.base import (
    DEFAULT_LIMITS,
    OMIT_IF_NONE,
    DisconnectedError,
    ErrorReport,
    Limits,
    Notice,
    Pair,
    PairwiseError,
    Result,
    WorkMeter,
    quoted,
)
from pairwise_core.decisions._members import Member, MemberInputs, read_members
from pairwise_core.indices import (
    Analysis,
    AnalysisOptions,
    MatrixAnalysis,
    Measures,
    Ranked,
    analysis_of,
    analysis_work,
    connected_measures,
    judge,
    matrix_analysis_of,
    rank,
)
from pairwise_core.judgments import (
    Judgments,
    Labels,
    components,
    from_python,
    known_pairs,
    show_ratio,
)
from pairwise_core.kernels import Floats, normalise

Mean = TypeAliasType("Mean", Literal["geometric", "arithmetic"])
_MOST_DISPUTED = 10


class GroupOptions(AnalysisOptions):
    max_consistency_ratio: Annotated[float, Field(ge=0)] | None = None
    """Leave out members whose ratio is above this. Disconnected answers go by their worst part."""
    priority_mean: Mean = "geometric"
    """How the members' priorities are averaged into `aggregated_priorities`."""


class GroupInput(GroupOptions):
    """The judgments of a group."""

    labels: Labels | None = None
    """The alternatives; by default, all that the members mention."""
    members: MemberInputs


@dataclass(slots=True)
class MemberOutcome(Result):
    """A member's own analysis, or why there is none."""

    name: str
    counted: bool
    """Whether this member's answers are in the aggregated judgments."""
    result: Annotated[Analysis | None, OMIT_IF_NONE] = None
    error: Annotated[ErrorReport | None, OMIT_IF_NONE] = None


@dataclass(slots=True)
class Exclusion(Result):
    """A member who was left out for being above `max_consistency_ratio`."""

    name: str
    consistency_ratio: float


@dataclass(slots=True)
class Dispute(Pair):
    """A pair on which the members disagree."""

    spread: float
    """The weighted standard deviation of the answers' logarithms."""
    lowest: float
    highest: float
    answers: int
    message: str


@dataclass(slots=True)
class GroupAnalysis(Result):
    """Each member's view, and the group's."""

    labels: list[str]
    members: list[MemberOutcome]
    excluded: list[Exclusion]
    aggregated_judgments: MatrixAnalysis
    """The analysis of each pair's weighted geometric mean, over those who answered it."""
    aggregated_priorities: list[float] | None
    """The weighted mean of the members' own priorities, in label order. Null if none has any."""
    aggregated_ranking: list[Ranked] | None
    """The order of `aggregated_priorities`."""
    consensus: float | None
    """Goepel's measure, among members with priorities: 0 for none, 1 for full agreement."""
    disputed: list[Dispute]
    """Most disputed first, up to 10."""
    warnings: list[Notice]


def analyze_group(
    members: Sequence[Mapping[str, Any]],
    labels: Sequence[str] | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    **options: Any,
) -> GroupAnalysis:
    """Combine members' judgments. `members` and the options are those of `POST /group`.

    >>> ann = {"name": "Ann", "matrix": [[1, 2], [None, 1]]}
    >>> bo = {"name": "Bo", "matrix": [[1, 8], [None, 1]]}
    >>> round(analyze_group([ann, bo]).aggregated_judgments.matrix[0][1], 9)
    4.0
    """
    request = from_python(GroupInput, {"members": members, "labels": labels, **options})
    return group_of(request, limits)


def group_of(request: GroupInput, limits: Limits) -> GroupAnalysis:
    members = read_members(request.members, request.labels, request.indices, WorkMeter(limits))
    return combine(members, request)


def group_work(request: GroupInput) -> float:
    sizes = [member.size_hint(request.labels) for member in request.members]
    size = len(request.labels or ()) or sum(sizes)  # Members may each name others.
    return (len(sizes) + 1) * analysis_work(size, size * (size - 1) // 2, request.indices)


def combine(members: list[Member], options: GroupOptions) -> GroupAnalysis:
    outcomes, excluded, voters, log_weights = [], [], [], []
    bar = math.inf if options.max_consistency_ratio is None else options.max_consistency_ratio
    for member in members:
        outcome, own_weights = _outcome(member, options)
        ratio = outcome.result and outcome.result.verdict.consistency_ratio
        if outcome.counted and outcome.error and bar < math.inf:
            ratio = _worst_part(member, options)
        if ratio and ratio > bar:
            outcome.counted = False
            excluded.append(Exclusion(member.name, ratio))
        elif own_weights is not None:
            voters.append(member.weight)
            log_weights.append(own_weights)
        outcomes.append(outcome)
    counted = [member for member, outcome in zip(members, outcomes, strict=True) if outcome.counted]
    if not counted:
        raise _nobody(outcomes)
    pooled, disputed = _pool(counted)
    try:
        aggregated = matrix_analysis_of(pooled, options)
    except DisconnectedError as error:
        raise error.within("/members", "All the counted members together") from None
    priorities = ranking = consensus = None
    if voters:
        shares = np.array(voters) / sum(voters)
        weights = np.array([normalise(row) for row in log_weights])
        mean = shares @ np.array(log_weights)
        if options.priority_mean == "arithmetic":
            mean = np.log(np.maximum(shares @ weights, np.finfo(float).tiny))
        priorities = normalise(mean).tolist()
        ranking = rank(pooled.labels, mean.tolist(), priorities)
        consensus = _consensus(weights, shares)
    return GroupAnalysis(
        list(pooled.labels),
        outcomes,
        excluded,
        aggregated,
        priorities,
        ranking,
        consensus,
        disputed,
        _absences(outcomes, excluded),
    )


def _outcome(member: Member, options: GroupOptions) -> tuple[MemberOutcome, Floats | None]:
    answers = member.answers
    if isinstance(answers, PairwiseError):
        return MemberOutcome(member.name, False, error=answers.report()), None
    if not known_pairs(answers):
        silent = member.restate(PairwiseError("no_judgments", "No pair was answered."))
        return MemberOutcome(member.name, False, error=silent.report()), None
    try:
        measures = connected_measures(answers, options.mix, options.seed)
    except DisconnectedError as error:
        return MemberOutcome(member.name, True, error=member.restate(error).report()), None
    result = analysis_of(answers, options, measures)
    return MemberOutcome(member.name, True, result), measures.log_weights(options.method)


def _worst_part(member: Member, options: GroupOptions) -> float:
    """The highest ratio among the connected parts of disconnected answers."""
    assert isinstance(member.answers, Judgments)
    logs = np.log(member.answers.values)
    parts = (Measures(logs[np.ix_(p, p)]) for p in components(member.answers) if len(p) > 2)
    verdicts = (judge(part, options.random_index, options.threshold) for part in parts)
    return max((verdict.consistency_ratio or 0.0 for verdict in verdicts), default=0.0)


def _nobody(outcomes: list[MemberOutcome]) -> PairwiseError:
    reports = [outcome.error for outcome in outcomes if outcome.error]
    cause = reports[0].detail if reports else "All are above max_consistency_ratio."
    faults = (fault for report in reports for fault in report.errors)
    return PairwiseError("no_usable_member", f"No member's answers can be counted. {cause}", faults)


def _pool(members: list[Member]) -> tuple[Judgments, list[Dispute]]:
    """Each pair's weighted geometric mean, and the pairs whose answers differ most."""
    answers = [member.answers for member in members if isinstance(member.answers, Judgments)]
    labels = answers[0].labels
    rows, columns = np.triu_indices(len(labels), 1)
    ratios = np.array([each.values[rows, columns] for each in answers])
    known = ~np.isnan(ratios)
    shares = np.array([member.weight for member in members])[:, None] * known
    shares /= np.where(known.any(axis=0), shares.sum(axis=0), np.nan)
    logs = np.log(np.where(known, ratios, 1.0))
    means = (shares * logs).sum(axis=0)
    spreads = np.nan_to_num(np.sqrt((shares * (logs - means) ** 2).sum(axis=0)))
    lowest, highest = np.fmin.reduce(ratios), np.fmax.reduce(ratios)
    values = np.ones((len(labels), len(labels)))
    # Clipping returns a unanimous answer as it was given, without the logarithm's rounding.
    values[rows, columns] = np.exp(means).clip(lowest, highest)
    values[columns, rows] = 1 / values[rows, columns]

    def dispute(at: int) -> Dispute:
        a, b, low, high = labels[rows[at]], labels[columns[at]], lowest[at], highest[at]
        message = (
            f"Answers for '{a}' against '{b}' run from {show_ratio(low)} to {show_ratio(high)}."
        )
        count = int(known[:, at].sum())
        return Dispute(a, b, float(spreads[at]), float(low), float(high), count, message)

    worst = np.argsort(-spreads, stable=True)[:_MOST_DISPUTED]
    return Judgments(labels, values), [dispute(at) for at in worst if spreads[at] > 1e-9]


def _consensus(weights: Floats, shares: Floats) -> float:
    size = weights.shape[1]
    within = shares @ entr(weights).sum(axis=1)
    overall = entr(shares @ weights).sum()
    floor = math.exp(entr(np.array([9] + [1] * (size - 1)) / (size + 8)).sum()) / size
    consensus = (math.exp(within - overall) - floor) / (1 - floor)
    return 1.0 if consensus > 1 - 1e-12 else max(consensus, 0.0)


def _absences(outcomes: list[MemberOutcome], excluded: list[Exclusion]) -> list[Notice]:
    too_inconsistent = {each.name for each in excluded}
    troubled = [each for each in outcomes if each.error and each.name not in too_inconsistent]
    kinds = {
        "members_excluded": ([each.name for each in excluded], "Left out as too inconsistent"),
        "members_unusable": (
            [each.name for each in troubled if not each.counted],
            "Left out for faulty or empty answers",
        ),
        "members_disconnected": (
            [each.name for each in troubled if each.counted],
            "Counted in the judgments, but with too few answers for priorities of their own",
        ),
    }
    return [
        Notice(code, f"{text}: {quoted(names)}.") for code, (names, text) in kinds.items() if names
    ]
