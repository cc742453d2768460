"""The `/group` operation: several people's judgments of the same alternatives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

from pairwise_core.base import DEFAULT_LIMITS, OMIT_IF_NONE, Limits, Notice
from pairwise_core.decisions._garbage import without_collections
from pairwise_core.decisions._triples import settle_triples
from pairwise_core.decisions._weights import normalised
from pairwise_core.decisions.group.assessment import (
    Exclusion,
    Group,
    GroupSummary,
    Mean,
    MemberOutcome,
)
from pairwise_core.decisions.group.members import (
    DEFAULT_POOLING,
    MemberInputs,
    PatternMeter,
    Pooling,
    PoolingOptions,
    SharedRepeats,
    members_work,
    read_members,
)
from pairwise_core.decisions.group.people import PeopleOptions, PeopleResult, describe_group
from pairwise_core.decisions.group.pooling import Dispute, PooledGroup
from pairwise_core.decisions.group.subgroups import subgroups_of
from pairwise_core.indices import (
    DEFAULTS,
    FuzzyWeight,
    MatrixAnalysis,
    MatrixOptions,
    MethodChoice,
    Preset,
    RandomIndexChoice,
    Ranked,
    rank,
)
from pairwise_core.judgments import Labels, Repeats, from_python, with_frame_warnings


class GroupOptions(PeopleOptions, PoolingOptions, MatrixOptions):
    priority_mean: Mean = "geometric"
    """How the members' priorities are averaged into `aggregated_priorities`."""


class GroupInput(SharedRepeats, GroupOptions):
    """The judgments of a group."""

    labels: Labels | None = None
    """The alternatives; by default, all that the members mention."""
    members: MemberInputs


@dataclass(slots=True)
class GroupAnalysis(PeopleResult):
    """Each member's view, and the group's."""

    labels: list[str]
    members: list[MemberOutcome]
    excluded: list[Exclusion]
    aggregated_judgments: MatrixAnalysis
    """The analysis of each pair's weighted geometric mean. With `completed` pooling its matrix and
    weights include the filled gaps, while its verdict and indices come from real answers only."""
    aggregated_priorities: list[float] | None
    """The weighted mean of the members' own priorities, in label order. Null if none has any."""
    aggregated_ranking: list[Ranked] | None
    """The order of `aggregated_priorities`."""
    consensus: float | None
    """Goepel's measure, among members with priorities: 0 for none, 1 for full agreement."""
    disputed: list[Dispute]
    """Most disputed first, up to 10."""
    warnings: list[Notice]
    summary: GroupSummary = field(default_factory=lambda: GroupSummary(0, 0, 0, 0, 0, ""))
    """Read this first: a pooled verdict hides members who fail."""
    pooling: Pooling = "answered"
    fuzzy_weights: Annotated[list[FuzzyWeight] | None, OMIT_IF_NONE] = None
    """With `buckley` only: those of `aggregated_judgments`."""

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each label by the aggregated judgments, best first."""
        return self.aggregated_judgments.weights


@with_frame_warnings
def analyze_group(
    members: Any,
    labels: Sequence[str] | None = None,
    *,
    preset: Preset | None = None,
    uncertainty: bool | None = None,
    compare_by: str | None = None,
    pooling: Pooling = DEFAULT_POOLING,
    max_consistency_ratio: float | None = None,
    priority_mean: Mean = "geometric",
    indices: Sequence[str] | None = None,
    method: MethodChoice = DEFAULTS.method,
    alpha: float = DEFAULTS.alpha,
    alpha_beta: Sequence[float] = tuple(DEFAULTS.alpha_beta),
    random_index: RandomIndexChoice | float = DEFAULTS.random_index,
    threshold: float = DEFAULTS.threshold,
    seed: int = DEFAULTS.seed,
    repeats: Repeats | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> GroupAnalysis:
    """Combine several people's judgments of the same alternatives.

    Each member is analysed alone. The group's judgment of a pair is then the weighted geometric
    mean of the members', the only mean that keeps "a is 3 times b" and "b is a third of a" the
    same answer [1]_. Such pooled judgments look consistent even if no member is, so read `summary`
    first. A member whose answers are faulty or empty is reported, and fails nothing.

    Parameters
    ----------
    members : sequence of mappings, or data frames
        Each has a ``name``, optionally a ``weight``, ``labels`` and ``attributes``, and one of:
        ``matrix``, ``comparisons``, ``weights`` (scores above 0), or best-worst answers.
        A survey's data frame, or a list or dict of matrices as frames, does as well.
    labels : sequence of str, optional
        The alternatives; by default, all that the members mention.
    preset : {"classical", "recommended"}, optional
        As for `analyze`.
    uncertainty : bool, optional
        Add the `lead` and the `intervals` among people like these, and the `panel`, which says
        whether their answers are sound.
    compare_by : str, optional
        Add `subgroups`: compare the members by this one of their attributes, or by this column of
        a survey's frame.
    pooling : {"answered", "completed"}
        Average each pair over those who answered it, or first fill each member's gaps from that
        member's own answers. Choose ``"completed"`` where members skip pairs.
    max_consistency_ratio : float, optional
        Leave out members whose consistency ratio is above this.
    priority_mean : {"geometric", "arithmetic"}
        How the members' own priorities are averaged into `aggregated_priorities`.
    indices, method, alpha, alpha_beta, random_index, threshold, seed, repeats
        As for `analyze`. They apply to each member, and to the pooled judgments.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    GroupAnalysis
        `weights`, `summary`, each member's own analysis, the `consensus` and the `disputed` pairs.

    Raises
    ------
    PairwiseError
        If two members share a name, or nobody's answers can be counted.
    DisconnectedError
        If all the answers together leave some alternatives unlinked.

    Examples
    --------
    >>> ann = {"name": "Ann", "comparisons": [("tea", "milk", 2)]}
    >>> bo = {"name": "Bo", "weights": {"tea": 80, "milk": 10}}
    >>> {label: round(weight, 3) for label, weight in analyze_group([ann, bo]).weights.items()}
    {'tea': 0.8, 'milk': 0.2}

    Notes
    -----
    It costs one `analyze` for each member, and one or two for the group.

    References
    ----------
    .. [1] J. Aczél and T. L. Saaty, "Procedures for synthesizing ratio judgements", Journal of
       Mathematical Psychology 27 (1983).
    """
    content = {
        "members": members,
        "labels": labels,
        "preset": preset,
        "uncertainty": uncertainty,
        "compare_by": compare_by,
        "pooling": pooling,
        "max_consistency_ratio": max_consistency_ratio,
        "priority_mean": priority_mean,
        "indices": indices,
        "method": method,
        "alpha": alpha,
        "alpha_beta": alpha_beta,
        "random_index": random_index,
        "threshold": threshold,
        "seed": seed,
        "repeats": repeats,
    }
    return group_of(from_python(GroupInput, content), limits)


@without_collections()
def group_of(request: GroupInput, limits: Limits) -> GroupAnalysis:
    meter = PatternMeter(limits, request.random_index)
    members = read_members(request.members, request.labels, request.indices, meter)
    request = settle_triples(members, request)
    group = Group(members, request, request.max_consistency_ratio, full=True)
    pooled = PooledGroup(group, request, request.pooling)
    labels, priorities, ranking = pooled.analysis.labels, None, None
    if group.votes.names:
        mean = group.votes.mean_logs(request.priority_mean)
        priorities = normalised(mean).tolist()
        ranking = rank(labels, mean.tolist(), priorities)
    result = GroupAnalysis(
        labels,
        [each.outcome() for each in group.assessments],
        group.excluded,
        pooled.analysis,
        priorities,
        ranking,
        group.consensus,
        pooled.answers.disputed(),
        pooled.warnings,
        pooled.summary,
        request.pooling,
        pooled.analysis.fuzzy_weights,
    )
    if request.uncertainty:
        middles = pooled.analysis.priorities.geometric if result.fuzzy_weights else None
        passing = pooled.without_inconsistent()
        describe_group(result, labels, group, pooled.without_each, passing, middles)
    if by := request.compare_by:
        mean_of = request.priority_mean
        result.subgroups = subgroups_of(
            by, members, group.votes, labels, mean_of, request.seed, limits
        )
    return result


def group_work(request: GroupInput) -> float:
    sizes = (member.size_hint(request.labels) for member in request.members)
    size = len(request.labels or ()) or sum(sizes)  # Members may each name others.
    work = members_work(len(request.members), size, request.indices, request.random_index)
    return request.with_people_work(work)
