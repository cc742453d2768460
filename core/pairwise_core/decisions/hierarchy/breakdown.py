"""A decision broken down: what each node weighs and adds, and each member's own ranking."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from typing_extensions import TypeAliasType

from pairwise_core.base import IndexValue, Notice, Result
from pairwise_core.decisions._weights import proportions, safe_log
from pairwise_core.decisions.best_worst.model import BestWorstLists, Mismatch
from pairwise_core.decisions.group.assessment import GroupSummary, MemberBrief
from pairwise_core.decisions.group.pooling import Dispute
from pairwise_core.decisions.hierarchy.decision import Decision
from pairwise_core.decisions.hierarchy.sensitivity import Sensitivity, SensitivityFinder
from pairwise_core.decisions.hierarchy.synthesis import multiplies, scores_of, synthesise
from pairwise_core.decisions.hierarchy.tree import Node
from pairwise_core.decisions.hierarchy.weighing import WeighedNode
from pairwise_core.indices import Method, Ranked, Verdict, VerdictStatus, rank
from pairwise_core.kernels import Floats

NodeKind = TypeAliasType(
    "NodeKind", Literal["judgments", "members", "weights", "best_worst", "ratings", "none"]
)


@dataclass(slots=True)
class Grades(Result):
    """The scale of a rated leaf."""

    labels: list[str]
    values: list[float]
    """What each grade is worth. The best is worth 1."""
    matrix: list[list[float | None]] | None
    """The judgments of the grades. Null for direct weights."""


@dataclass(slots=True)
class NodeOutcome(Result):
    """One node of the hierarchy. At a rated leaf, what concerns judgments is about the grades."""

    name: str
    path: list[str]
    """The names from the root down to this node."""
    labels: list[str]
    """What it weighs: its children, or the alternatives. Empty at a leaf of criteria alone."""
    priorities: list[float] = field(default_factory=list)
    """The weights that it gives to `labels`; for members, those of their pooled judgments."""
    local_weight: float = 1.0
    """Among its siblings. With `aggregate: scores`, the mean of the members' own."""
    global_weight: float = 1.0
    """In the whole decision. Those of the leaves sum to 1."""
    contributions: list[float] = field(default_factory=list)
    """What it adds to each alternative's final score, in the order of `alternatives`. Empty in
    product mode."""
    shares: list[float] = field(default_factory=list)
    """The same, as a fraction of each alternative's score."""
    verdict: Verdict | None = None
    """Null for direct weights."""
    indices: dict[str, IndexValue] = field(default_factory=dict)
    consensus: float | None = None
    """Among its members, if it has any."""
    warnings: list[Notice] = field(default_factory=list)
    kind: NodeKind = "none"
    """What its priorities come from."""
    method: Method | None = None
    """The method that turned its pairs into priorities."""
    matrix: list[list[float | None]] | None = None
    """Its judgments in the order of `labels`, pooled if it has members, with null for a missing
    pair. Null for direct weights and ratings."""
    summary: GroupSummary | None = None
    members: list[MemberBrief] = field(default_factory=list)
    disputed: list[Dispute] = field(default_factory=list)
    xi: float | None = None
    """The error of the linear model, for best-worst answers; among members, the largest."""
    revisit: list[Mismatch] = field(default_factory=list)
    """For best-worst answers: those that fit worst."""
    grades: Grades | None = None
    ratings: list[str] | None = None
    """The grade of each alternative."""
    factors: list[float] | None = None
    """In product mode, what it multiplies each alternative's score by. Null in other modes, and
    where members' scores are averaged."""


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


class Breakdown:
    """Each node's outcome and sensitivity, from one walk down the tree: parents come first."""

    def __init__(self, decision: Decision) -> None:
        self.nodes: list[NodeOutcome] = []
        self.sensitivity: list[Sensitivity] = []
        self._decision, self._tree = decision, decision.tree
        self._finder = SensitivityFinder(decision)
        self._visit(self._tree.root, 1.0, np.ones((1, 1)), np.zeros((1, 1)), 0)

    def _terms(self, node: Node, first_leaf: int) -> Floats:
        """A node's terms for every alternative. With criteria alone, other nodes' leaves get 0."""
        terms = self._decision.terms[node]
        if not self._tree.criteria_only:
            return terms
        padded = np.zeros((len(terms), len(self._tree.alternatives)))
        padded[:, first_leaf : first_leaf + terms.shape[1]] = terms
        return padded

    def _visit(
        self, node: Node, local_weight: float, weight: Floats, outside: Floats, first_leaf: int
    ) -> None:
        """Add a node and those below it. `weight` is global; the other nodes add `outside`."""
        decision = self._decision
        outcome = _describe(node, decision.weighed[node], self._tree.alternatives)
        outcome.local_weight, outcome.global_weight = local_weight, float(decision.mean(weight)[0])
        self._apportion(outcome, weight * self._terms(node, first_leaf))
        self.nodes.append(outcome)
        if not node.children:
            return
        local = decision.local[node]
        widths = [decision.terms[child].shape[1] for child in node.children]
        starts = (first_leaf + np.cumsum([0, *widths[:-1]])).tolist()
        below = np.array(np.broadcast_arrays(*map(self._terms, node.children, starts)))
        siblings, means = _siblings(local.T[:, :, None], below), decision.mean(local).clip(0, 1)
        for at, child in enumerate(node.children):
            ends = outside + weight * siblings[at], outside + weight * below[at]
            mean, own = float(means[at]), local[:, at, None]
            self.sensitivity.append(self._finder.of(child.path, mean, *ends))
            beside = outside + weight * (1 - own) * siblings[at]
            self._visit(child, mean, weight * own, beside, starts[at])

    def _apportion(self, outcome: NodeOutcome, terms: Floats) -> None:
        """Fill in what the node adds to each score, or multiplies it by."""
        decision = self._decision
        if not multiplies(self._tree):
            added = decision.mean(terms)
            outcome.contributions = (added / decision.scores.sum()).tolist()
            outcome.shares = (added / np.maximum(decision.scores, np.finfo(float).tiny)).tolist()
        elif not decision.voters:
            outcome.factors = scores_of(self._tree, terms)[0].tolist()


def _siblings(weights: Floats, terms: Floats) -> Floats:
    """For each child along the first axis, the weighted mean of the others' terms."""
    if len(terms) == 1:
        return terms
    rest = _others(weights)
    weighted = _others(weights * terms) / np.where(rest > 0, rest, 1)
    if rest.all():
        return weighted
    return np.where(rest > 0, weighted, _others(terms) / (len(terms) - 1))  # All 0: equal shares.


def _others(values: Floats) -> Floats:
    """Each sum of all rows but one. Subtracting from the total would lose the small ones."""
    sums = np.zeros_like(values)
    sums[1:] = values[:-1].cumsum(axis=0)
    sums[:-1] += values[:0:-1].cumsum(axis=0)[::-1]
    return sums


def _describe(node: Node, weighed: WeighedNode, alternatives: list[str]) -> NodeOutcome:
    """Describe a node, as far as that does not depend on its place in the tree."""
    priorities, answers = weighed.priorities, node.answers
    outcome = NodeOutcome(node.path[-1], node.path, node.labels, priorities.tolist())
    outcome.verdict, outcome.warnings = weighed.verdict, weighed.warnings
    if analysis := weighed.analysis:
        outcome.kind, outcome.method = "judgments", analysis.method
        outcome.matrix, outcome.indices = analysis.matrix, analysis.indices
    elif isinstance(answers, BestWorstLists):
        outcome.kind, outcome.matrix = "best_worst", answers.pairs().to_matrix()
        outcome.xi, outcome.revisit = answers.xi, answers.revisit()
    elif len(node.labels) > 1:
        outcome.kind = "weights"
    elif not node.labels:
        outcome.priorities = []
    if pooled := weighed.pooled:
        outcome.kind, outcome.summary = "members", pooled.summary
        outcome.consensus, outcome.disputed = pooled.group.consensus, pooled.answers.disputed()
        above = node.pointer + "/grades" * (node.ratings is not None)
        outcome.members = [each.brief(above) for each in pooled.group.assessments]
        outcome.xi, outcome.revisit = pooled.group.xi(), pooled.group.revisit()
    if node.ratings is not None:
        values = (priorities / priorities.max()).tolist()
        outcome.grades = Grades(node.labels, values, outcome.matrix)
        outcome.kind, outcome.labels, outcome.matrix = "ratings", alternatives, None
        outcome.priorities = proportions(priorities[node.ratings]).tolist()
        outcome.ratings = [node.labels[at] for at in node.ratings.tolist()]
    return outcome


def ranking_of(labels: list[str], scores: Floats) -> list[Ranked]:
    weights = proportions(scores)
    return rank(labels, safe_log(weights).tolist(), weights.tolist())


def member_rankings(decision: Decision) -> list[MemberRanking]:
    tree, roster, names = decision.tree, decision.roster, list(decision.roster.assessments)
    if not names:
        return []
    scores = synthesise(tree, lambda node: roster.priorities(node, names, counted=False))
    rows = np.broadcast_to(scores, (len(names), len(tree.alternatives)))
    results = []
    for name, row in zip(names, rows, strict=True):
        own, weight = roster.nodes_of(name, counted=False), roster.weight(name)
        ranking = ranking_of(tree.alternatives, row) if own else []
        stood_in = [node.path for node in roster.groups if own and node not in own]
        results.append(MemberRanking(name, weight, ranking, roster.status(name), stood_in))
    return results
