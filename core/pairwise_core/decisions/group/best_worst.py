"""The `/best-worst` operation: the mean of the members' weights, or one person's own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pairwise_core.base import DEFAULT_LIMITS, Limits, Notice, PairwiseError, quoted
from pairwise_core.decisions._weights import normalised
from pairwise_core.decisions.best_worst.fields import BestWorstFields
from pairwise_core.decisions.best_worst.model import (
    BestWorstAnswers,
    BestWorstLists,
    Mismatch,
    best_worst_steps,
)
from pairwise_core.decisions.group.assessment import (
    Exclusion,
    Group,
    GroupSummary,
    Mean,
    MemberBrief,
)
from pairwise_core.decisions.group.members import (
    ExclusionOption,
    Member,
    MemberInput,
    MemberInputs,
    PatternMeter,
    members_work,
    read_members,
)
from pairwise_core.decisions.group.people import (
    PeopleOptions,
    PeopleResult,
    describe_group,
    without_members,
)
from pairwise_core.decisions.group.subgroups import subgroups_of
from pairwise_core.indices import DEFAULTS, Preset, Ranked, Verdict, rank, set_lead
from pairwise_core.judgments import Labels, from_python

_Answers = Sequence[float] | Mapping[str, float]


class BestWorstInput(PeopleOptions, ExclusionOption, BestWorstFields):
    """One person's best, worst and two lists of answers, or `members` who each give those."""

    labels: Labels | None = None
    """What is weighed. By default a1, a2, …"""
    members: MemberInputs | None = None
    priority_mean: Mean = "geometric"
    """How the members' priorities are averaged."""


@dataclass(slots=True)
class BestWorstAnalysis(PeopleResult):
    """The weights of the linear model, and how far the answers can be trusted."""

    labels: list[str]
    priorities: list[float]
    """In label order. For a group, the weighted mean of the members'."""
    ranking: list[Ranked]
    xi: float
    """The largest error of the linear model: 0 for answers that agree. For a group, the largest
    among the members who count."""
    verdict: Verdict
    """By the input-based ratio and its limits. A group's is that of its worst counted member."""
    revisit: list[Mismatch]
    """The answers that fit worst come first, up to 10. In a group, one for each member."""
    warnings: list[Notice]
    answers: BestWorstAnswers | None = None
    """Null for a group."""
    summary: GroupSummary | None = None
    """Null for one person."""
    members: list[MemberBrief] = field(default_factory=list)
    excluded: list[Exclusion] = field(default_factory=list)
    consensus: float | None = None
    """Goepel's measure: 0 for none, 1 for full agreement."""


def analyze_best_worst(
    labels: Sequence[str] | None = None,
    best: str | None = None,
    worst: str | None = None,
    best_to_others: _Answers | None = None,
    others_to_worst: _Answers | None = None,
    *,
    preset: Preset | None = None,
    uncertainty: bool | None = None,
    compare_by: str | None = None,
    members: Sequence[Mapping[str, Any]] | None = None,
    priority_mean: Mean = "geometric",
    max_consistency_ratio: float | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> BestWorstAnalysis:
    """Weigh alternatives or criteria by the Best-Worst Method.

    A person names the best and the worst, and compares each of the others with those two only:
    2n − 3 questions. The weights are those of the linear model [1]_, which makes the largest error
    ξ as small as it can be. The verdict asks whether best-to-j times j-to-worst comes near enough
    to best-to-worst for every j [2]_. Saaty's test is too lenient for such answers.

    Parameters
    ----------
    labels : sequence of str, optional
        What is weighed. By default the keys of `best_to_others`, or a1, a2, …
    best, worst : str
        Two different labels.
    best_to_others : sequence of float, or mapping
        How many times as good the best is as each, from 1 to 9. In label order, or by name.
    others_to_worst : sequence of float, or mapping
        How many times as good each is as the worst.
    preset, uncertainty, compare_by
        As for `analyze_group`.
    members : sequence of mappings, optional
        For a group, in place of the last four: each has those, a ``name`` and perhaps a ``weight``.
        A member whose answers are faulty is reported, and fails nothing.
    priority_mean : {"geometric", "arithmetic"}
        How the members' weights are averaged.
    max_consistency_ratio : float, optional
        Leave out members whose best-worst ratio is above this.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    BestWorstAnalysis
        `weights`, `xi`, a `verdict`, and what to `revisit`.

    Raises
    ------
    PairwiseError
        If the best is the worst, a list has the wrong length or an answer below 1, or the two lists
        differ on best against worst.

    Examples
    --------
    >>> labels = ["quality", "price", "comfort", "safety", "style"]
    >>> result = analyze_best_worst(labels, "price", "style", [2, 1, 4, 3, 8], [4, 8, 4, 2, 1])
    >>> round(result.weights["price"], 4), result.verdict.status, result.revisit[0].label
    (0.4308, 'acceptable', 'comfort')

    Notes
    -----
    The model is solved in closed form, in n² steps.

    References
    ----------
    .. [1] J. Rezaei, "Best-worst multi-criteria decision-making method: some properties and a
       linear model", Omega 64 (2016).
    .. [2] F. Liang, M. Brunelli and J. Rezaei, "Consistency issues in the best worst method:
       measurements and thresholds", Omega 96 (2020).
    """
    content = {
        "labels": labels,
        "best": best,
        "worst": worst,
        "best_to_others": best_to_others,
        "others_to_worst": others_to_worst,
        "preset": preset,
        "uncertainty": uncertainty,
        "compare_by": compare_by,
        "members": members,
        "priority_mean": priority_mean,
        "max_consistency_ratio": max_consistency_ratio,
    }
    return best_worst_of(from_python(BestWorstInput, content), limits)


def best_worst_of(request: BestWorstInput, limits: Limits) -> BestWorstAnalysis:
    if request.members is None:
        answers = request.best_worst(request.labels, limits)
        result = _of_one(answers)
        result.warnings += without_members(request.max_consistency_ratio, request.compare_by)
        if request.uncertainty:
            set_lead(result, result.labels, "answers", lambda x: x.add_answers(answers.measures()))
        return result
    if request.has_best_worst:
        message = "Give either members or one person's answers, not both."
        raise PairwiseError.at("invalid_request", "/members", message)
    members = read_members(request.members, request.labels, [], PatternMeter(limits))
    for member, given in zip(members, request.members, strict=True):
        _check_whole(member, given)
    return _of_group(members, request, limits)


def best_worst_work(request: BestWorstInput) -> float:
    if request.members is None:
        return best_worst_steps(len(request.best_to_others or ()))
    size = len(request.labels or ()) or sum(each.size_hint() for each in request.members)
    count = len(request.members)
    work = count * best_worst_steps(size) + members_work(count, size, [], None)
    return request.with_people_work(work)


def _of_one(answers: BestWorstLists) -> BestWorstAnalysis:
    labels, weights = list(answers.labels), answers.weights.tolist()
    return BestWorstAnalysis(
        labels,
        weights,
        rank(labels, np.log(weights).tolist(), weights),
        answers.xi,
        answers.verdict(),
        answers.revisit(),
        answers.warnings(),
        answers.answers(),
    )


def _check_whole(member: Member, given: MemberInput) -> None:
    """Mark a member as faulty who did not give best-worst answers for every label."""
    if isinstance(member.answers, PairwiseError):
        return
    if member.best_worst is None:
        cure = " Send pairs or weights to /group." if given.has_judgments or given.weights else ""
        error = PairwiseError("no_judgments", f"There are no best-worst answers.{cure}")
    elif absent := sorted(set(member.answers.labels) - set(member.best_worst.labels)):
        error = PairwiseError.at(
            "label_mismatch", "/labels", f"Nothing is given for {quoted(absent)}."
        )
    else:
        return
    member.answers, member.best_worst = member.restate(error), None


def _of_group(members: list[Member], request: BestWorstInput, limits: Limits) -> BestWorstAnalysis:
    group = Group(members, DEFAULTS, request.max_consistency_ratio, full=False)
    votes, mean = group.votes, request.priority_mean
    logs, verdict = votes.mean_logs(mean), group.best_worst_verdict()
    answers = group.counted[0].member.best_worst
    assert verdict and answers
    labels, weights = list(answers.labels), normalised(logs).tolist()
    result = BestWorstAnalysis(
        labels,
        weights,
        rank(labels, logs.tolist(), weights),
        group.xi() or 0.0,
        verdict,
        group.revisit(),
        group.warnings(),
        None,
        group.summary(),
        [each.brief() for each in group.assessments],
        group.excluded,
        group.consensus,
    )
    if request.uncertainty:
        passing = [at for at, each in enumerate(group.counted) if each.status != "inconsistent"]
        passing_logs = votes.mean_logs(mean, passing) if passing else None
        describe_group(result, labels, group, lambda: votes.without_each(mean), passing_logs)
    if by := request.compare_by:
        result.subgroups = subgroups_of(by, members, votes, labels, mean, DEFAULTS.seed, limits)
    return result
