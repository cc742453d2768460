"""The `/hierarchy` operation: criteria within criteria, and the alternatives under them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np

from pairwise_core.base import DEFAULT_LIMITS, OMIT_IF_NONE, Limits, Notice, Result, WorkMeter
from pairwise_core.decisions._garbage import without_collections
from pairwise_core.decisions._triples import settle_triples
from pairwise_core.decisions._weights import proportions, safe_log
from pairwise_core.decisions.group.assessment import Mean, Votes
from pairwise_core.decisions.group.members import DEFAULT_POOLING, Pooling
from pairwise_core.decisions.group.panel import panel_of
from pairwise_core.decisions.group.people import PeopleResult
from pairwise_core.decisions.group.subgroups import Subgroups, subgroups_of
from pairwise_core.decisions.hierarchy.breakdown import Breakdown, NodeOutcome, Sensitivity
from pairwise_core.decisions.hierarchy.decision import Decision, HierarchyVerdict, verdict_on
from pairwise_core.decisions.hierarchy.fuzzy import final_fuzzy_weights
from pairwise_core.decisions.hierarchy.request import Aggregate, HierarchyInput, Mode, rankings_work
from pairwise_core.decisions.hierarchy.synthesis import synthesise
from pairwise_core.decisions.hierarchy.tree import names_of, read_tree
from pairwise_core.decisions.hierarchy.uncertainty import HierarchyErrors
from pairwise_core.indices import (
    DEFAULTS,
    FuzzyWeight,
    Method,
    MethodChoice,
    Preset,
    RandomIndexChoice,
    Ranked,
    VerdictStatus,
    rank,
    set_lead_by_middles,
    stretched,
)
from pairwise_core.judgments import Repeats, from_python, with_frame_warnings
from pairwise_core.kernels import Floats

# The members' own rankings may add this share to the work that a request is allowed.
_SHARE_FOR_RANKINGS = 0.25


@dataclass(slots=True)
class MemberRanking(Result):
    """One person's own result."""

    name: str
    weight: float
    """How much this member counts in the mean of `scores`."""
    ranking: list[Ranked]
    """From this member's own answers, even those left out of the group's. Empty if the member has
    priorities at no node."""
    status: VerdictStatus
    """`inconsistent` if so at any node; else `acceptable` if so at any."""
    stood_in: list[list[str]]
    """The paths of the nodes where the group's priorities stood in for this member's."""
    scores: dict[str, float] = field(default_factory=dict)
    """With `aggregate: scores`, those that were averaged, unscaled. The group's priorities stand
    in for answers that were left out. Empty if the member does not count."""


@dataclass(slots=True)
class HierarchyAnalysis(PeopleResult):
    """The ranking, how it came about, and how safe the winner is."""

    alternatives: list[str]
    """With criteria alone, the leaves. A name that two share is led by its parent's."""
    method: Method
    """Each node names its own. If `auto` was asked for, this is `buckley` if any answer is a
    triple, and else `geometric` if any node's is."""
    mode: Mode
    ranking: list[Ranked]
    """Best first. The weights sum to 1 in every mode."""
    nodes: list[NodeOutcome]
    """Each node before its children."""
    sensitivity: list[Sensitivity]
    """For every node but the root, in the same order."""
    verdict: HierarchyVerdict = field(
        default_factory=lambda: HierarchyVerdict("undetermined", "", [], [])
    )
    warnings: list[Notice] = field(default_factory=list)
    """One for each code. The nodes list theirs in full."""
    scores: dict[str, float] = field(default_factory=dict)
    """Before they are scaled to sum to 1. In ideal and product mode, the most possible is 1."""
    members: list[MemberRanking] = field(default_factory=list)
    """Everyone who is a member at some node."""
    aggregate: Aggregate = "judgments"
    pooling: Pooling = "answered"
    criteria_only: bool = False
    """Whether no alternatives were given, so that the leaves are ranked."""
    fuzzy_weights: Annotated[list[FuzzyWeight] | None, OMIT_IF_NONE] = None
    """With `buckley` only, and not in product mode: the sums of products of the nodes' own, in the
    order of `alternatives`."""


@with_frame_warnings
def analyze_hierarchy(
    root: Mapping[str, Any],
    alternatives: Sequence[str] | None = None,
    *,
    preset: Preset | None = None,
    uncertainty: bool | None = None,
    compare_by: str | None = None,
    mode: Mode | None = None,
    aggregate: Aggregate = "judgments",
    pooling: Pooling = DEFAULT_POOLING,
    max_consistency_ratio: float | None = None,
    indices: Sequence[str] | None = (),
    method: MethodChoice = DEFAULTS.method,
    alpha: float = DEFAULTS.alpha,
    alpha_beta: Sequence[float] = tuple(DEFAULTS.alpha_beta),
    random_index: RandomIndexChoice | float = DEFAULTS.random_index,
    threshold: float = DEFAULTS.threshold,
    seed: int = DEFAULTS.seed,
    repeats: Repeats | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> HierarchyAnalysis:
    """Rank alternatives under a tree of criteria, or rank the criteria alone.

    Each node of the tree weighs its children, and each leaf weighs the alternatives. A leaf's
    global weight is the product of the weights on the way down to it, and an alternative's score is
    the sum over the leaves of that weight times its priority there [1]_.

    Parameters
    ----------
    root : mapping
        A node has a ``name``, optionally ``children`` and ``labels``, and one of: ``matrix`` or
        ``comparisons``; ``weights``, perhaps with ``less_is_better``; ``members``, as for
        `analyze_group`; the answers of `analyze_best_worst`; or at a leaf ``grades``, which are
        weighed in any of those ways, and ``ratings``, the grade of each alternative.
    alternatives : sequence of str, optional
        Without them the leaves have only names, and are ranked by their global weights.
    preset, uncertainty, compare_by
        As for `analyze_group`. With `uncertainty` each node also gets an `interval`.
    mode : {"distributive", "ideal", "product"}, optional
        Add priorities that sum to 1 at each leaf; first divide them by the leaf's best; or multiply
        them, each raised to its leaf's weight. By default ``"ideal"`` if any leaf has ratings.
    aggregate : {"judgments", "scores"}
        Pool the members' judgments at each node, or take the weighted mean of their own scores.
    pooling, max_consistency_ratio
        As for `analyze_group`, at each node that has members.
    indices : sequence of str or None
        The indices to compute at each node; by default none. None gives all.
    method, alpha, alpha_beta, random_index, threshold, seed, repeats
        As for `analyze`.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    HierarchyAnalysis
        `weights`, a `verdict` that names the nodes that fail, each node's part, each member's own
        ranking, and in `sensitivity` the weights at which the winner would change.

    Raises
    ------
    PairwiseError
        If a node cannot be used. The error names the node.

    Examples
    --------
    >>> cost = {"name": "cost", "weights": {"bus": 2, "taxi": 18}, "less_is_better": True}
    >>> speed = {"name": "speed", "comparisons": [("taxi", "bus", 3)]}
    >>> trip = {"name": "trip", "weights": [1, 1], "children": [cost, speed]}
    >>> result = analyze_hierarchy(trip, ["bus", "taxi"])
    >>> {label: round(weight, 3) for label, weight in result.weights.items()}
    {'bus': 0.575, 'taxi': 0.425}
    >>> result.sensitivity[0].message
    "'cost' weighs 0.500; below 0.385, 'taxi' wins."

    Notes
    -----
    It costs one `analyze` for each set of judgments, and otherwise grows as the number of nodes
    times that of alternatives.

    References
    ----------
    .. [1] T. L. Saaty, The Analytic Hierarchy Process, McGraw-Hill (1980).
    """
    content = {
        "root": root,
        "alternatives": alternatives,
        "preset": preset,
        "uncertainty": uncertainty,
        "compare_by": compare_by,
        "mode": mode,
        "aggregate": aggregate,
        "pooling": pooling,
        "max_consistency_ratio": max_consistency_ratio,
        "indices": indices,
        "method": method,
        "alpha": alpha,
        "alpha_beta": alpha_beta,
        "random_index": random_index,
        "threshold": threshold,
        "seed": seed,
        "repeats": repeats,
    }
    with without_collections():
        return hierarchy_of(from_python(HierarchyInput, content), limits)


@without_collections()
def hierarchy_of(request: HierarchyInput, limits: Limits) -> HierarchyAnalysis:
    tree = read_tree(request, limits)
    request = settle_triples(tree.root.answering(), request)
    decision = Decision(tree, request, limits)
    breakdown, warnings, members = Breakdown(decision), decision.warnings(), []
    work = rankings_work(
        len(decision.roster.assessments), len(breakdown.nodes), len(tree.alternatives)
    )
    if work <= _SHARE_FOR_RANKINGS * limits.max_request_work:
        members = _member_rankings(decision)
    elif decision.roster.assessments:
        message = "The members' own rankings are left out: they would make the answer too large."
        warnings.append(Notice("member_rankings_omitted", message))
    result = HierarchyAnalysis(
        tree.alternatives,
        decision.method,
        tree.mode,
        _ranking_of(tree.alternatives, decision.scores),
        breakdown.nodes,
        breakdown.sensitivity,
        verdict_on(decision),
        warnings,
        dict(zip(tree.alternatives, decision.scores.tolist(), strict=True)),
        members,
        request.aggregate,
        request.pooling,
        tree.criteria_only,
        final_fuzzy_weights(decision),
    )
    if request.uncertainty or request.compare_by:  # Both follow each member through the tree.
        WorkMeter(limits).charge(work, "Leave out uncertainty and compare_by, or some members.")
    if request.uncertainty:
        _add_uncertainty(result, decision, request, limits)
    if request.compare_by and decision.roster.assessments:
        result.subgroups = _subgroups(decision, request.compare_by, request.seed, limits)
    return result


def _add_uncertainty(
    result: HierarchyAnalysis, decision: Decision, request: HierarchyInput, limits: Limits
) -> None:
    crisp, middles = decision, None
    if decision.method == "buckley":
        options = request.model_copy(update={"method": "geometric", "indices": []})
        crisp = Decision(decision.tree, options, limits)
        middles = proportions(crisp.scores).tolist()
    errors, labels = HierarchyErrors(crisp), result.alternatives
    set_lead_by_middles(result, labels, errors.basis, errors.add_to, middles)
    if result.intervals:
        for node, interval in zip(result.nodes, errors.intervals(), strict=True):
            node.interval = stretched(interval, node.global_weight)
    if groups := decision.roster.groups:
        named = dict(zip(names_of(list(groups)), groups.values(), strict=True))
        winner = result.ranking[0].label
        result.panel = panel_of(named, labels, winner, decision.logs_without_inconsistent())


def _subgroups(decision: Decision, by: str, seed: int, limits: Limits) -> Subgroups:
    """Compare the members by their own final scores."""
    tree, roster, names = decision.tree, decision.roster, decision.roster.voters
    scores = synthesise(tree, lambda node: roster.priorities(node, names, counted=True))
    votes = Votes(names, roster.shares(), safe_log(scores), scores)
    members = (each.member for group in roster.groups.values() for each in group.assessments)
    mean: Mean = "arithmetic" if decision.voters else "geometric"
    return subgroups_of(by, members, votes, tree.alternatives, mean, seed, limits)


def _ranking_of(labels: list[str], scores: Floats) -> list[Ranked]:
    weights = proportions(scores)
    return rank(labels, safe_log(weights).tolist(), weights.tolist())


def _member_rankings(decision: Decision) -> list[MemberRanking]:
    tree, roster, names = decision.tree, decision.roster, list(decision.roster.assessments)
    if not names:
        return []
    scores = synthesise(tree, lambda node: roster.priorities(node, names, counted=False))
    rows = np.broadcast_to(scores, (len(names), len(tree.alternatives)))
    averaged = dict(zip(decision.voters, decision.voice_scores.tolist(), strict=False))
    results = []
    for name, row in zip(names, rows, strict=True):
        own, weight = roster.nodes_of(name, counted=False), roster.weight(name)
        ranking = _ranking_of(tree.alternatives, row) if own else []
        stood_in = [node.path for node in roster.groups if own and node not in own]
        counted = dict(zip(tree.alternatives, averaged.get(name, ()), strict=False))
        results.append(MemberRanking(name, weight, ranking, roster.status(name), stood_in, counted))
    return results
