"""A decision node by node: what each weighs, what it adds, and what would follow if it moved."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np
from typing_extensions import TypeAliasType

from pairwise_core.base import OMIT_IF_NONE, IndexValue, Notice, Result, quoted
from pairwise_core.decisions._weights import proportions
from pairwise_core.decisions.best_worst.model import BestWorstLists, Mismatch
from pairwise_core.decisions.group.assessment import GroupSummary, MemberBrief
from pairwise_core.decisions.group.pooling import Dispute
from pairwise_core.decisions.hierarchy.decision import Decision
from pairwise_core.decisions.hierarchy.synthesis import multiplies, scores_of
from pairwise_core.decisions.hierarchy.tree import Node
from pairwise_core.decisions.hierarchy.weighing import WeighedNode
from pairwise_core.indices import FuzzySteps, FuzzyWeight, Interval, Method, Verdict, sums_of_others
from pairwise_core.kernels import Floats

NodeKind = TypeAliasType(
    "NodeKind", Literal["judgments", "members", "weights", "best_worst", "ratings", "none"]
)
_MARGIN = 1e-12
_MOST_LINES = 10
_CURVE_WEIGHTS = [step / 20 for step in range(21)]
_SEARCH_STEPS = np.linspace(0, 1, 33)
_HALVINGS = 36
_NUDGE = 1e-7

_Crossing = tuple[float, int] | None
"""How much of the way to an end the winner lasts, and who follows."""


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
    interval: Annotated[Interval | None, OMIT_IF_NONE] = None
    """For `global_weight`, if the ranking has `intervals`."""
    fuzzy_weights: Annotated[list[FuzzyWeight] | None, OMIT_IF_NONE] = None
    """With `buckley` only, where pairs were judged."""
    fuzzy_steps: Annotated[FuzzySteps | None, OMIT_IF_NONE] = None


@dataclass(slots=True)
class TippingPoint(Result):
    """Just past this local weight, `winner` comes first."""

    weight: float
    winner: str


@dataclass(slots=True)
class ScoreLine(Result):
    """One alternative's line in a plot of sensitivity."""

    label: str
    scores: list[float]
    """At each of the curve's `weights`, as a share of all the alternatives' scores."""


@dataclass(slots=True)
class Curve(Result):
    """The scores as a local weight moves, ready to be drawn as lines."""

    weights: list[float]
    """From 0 to 1. They include the present weight and the tipping points."""
    lines: list[ScoreLine]
    """For the 10 best alternatives, and any other that wins at a tipping point."""


@dataclass(slots=True)
class Sensitivity(Result):
    """What happens as a criterion's local weight moves, its siblings keeping their proportions.

    With `aggregate: scores` it is the mean of the members' weights, which all move the same part of
    their way to 0 or to 1.
    """

    path: list[str]
    weight: float
    """The local weight now."""
    below: TippingPoint | None
    """Null if lowering the weight, even to 0, never changes the winner."""
    above: TippingPoint | None
    """Null if raising the weight, even to 1, never changes the winner."""
    message: str
    curve: Curve = field(default_factory=lambda: Curve([], []))


class Breakdown:
    """Each node's outcome and sensitivity, from one walk down the tree: parents come first."""

    def __init__(self, decision: Decision) -> None:
        self.nodes: list[NodeOutcome] = []
        self.sensitivity: list[Sensitivity] = []
        self._decision, self._tree = decision, decision.tree
        self._finder = _SensitivityFinder(decision)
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
    rest = sums_of_others(weights)
    weighted = sums_of_others(weights * terms) / np.where(rest > 0, rest, 1)
    if rest.all():
        return weighted
    equal_shares = sums_of_others(terms) / (len(terms) - 1)
    return np.where(rest > 0, weighted, equal_shares)


def _describe(node: Node, weighed: WeighedNode, alternatives: list[str]) -> NodeOutcome:
    """Describe a node, as far as that does not depend on its place in the tree."""
    priorities, answers = weighed.priorities, node.answers
    outcome = NodeOutcome(node.path[-1], node.path, node.labels, priorities.tolist())
    outcome.verdict, outcome.warnings = weighed.verdict, weighed.warnings
    if analysis := weighed.analysis:
        outcome.kind, outcome.method = "judgments", analysis.method
        outcome.matrix, outcome.indices = analysis.matrix, analysis.indices
        outcome.fuzzy_weights, outcome.fuzzy_steps = analysis.fuzzy_weights, analysis.fuzzy_steps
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


class _SensitivityFinder:
    """Finds the tipping points and the curve of each node of one decision."""

    def __init__(self, decision: Decision) -> None:
        self._decision, self._labels = decision, decision.tree.alternatives
        self._multiplies = multiplies(decision.tree)
        scores = decision.scores
        # Products can be far below 1, so their margin is relative.
        margin = _MARGIN * (scores.max() if self._multiplies else 1)
        self._leaders = np.flatnonzero(scores >= scores.max() - margin)
        self._drawn = np.argsort(-scores, stable=True)[:_MOST_LINES].tolist()
        self._now = self._reduced(decision.terms[decision.tree.root])

    def _reduced(self, terms: Floats) -> Floats:
        """Average the terms over the voices once and for all, unless they are those of products."""
        return terms if self._multiplies else self._decision.mean(terms)[None]

    def _on_the_way(self, end: Floats, fractions: Floats) -> Floats:
        """A row of scores for each fraction of the way from the present terms to those at `end`."""
        part = fractions[:, None, None]
        terms = (1 - part) * self._now + part * end
        return self._decision.mean(scores_of(self._decision.tree, terms))

    def of(self, path: list[str], weight: float, at_zero: Floats, at_one: Floats) -> Sensitivity:
        """A node's sensitivity, from the root's terms with its local weight at 0, and at 1."""
        ends = self._reduced(at_zero), self._reduced(at_one)
        points, winners = [], []
        for end, room in zip(ends, (-weight, 1 - weight), strict=True):
            find = self._searched_crossing if self._multiplies else self._exact_crossing
            crossing = find(end) if abs(room) > _MARGIN else None
            point = None
            if crossing:
                fraction, winner = crossing
                point = TippingPoint(min(weight + room * fraction, 1.0), self._labels[winner])
                winners.append(winner)
            points.append(point)
        below, above = points
        marks = [point.weight for point in points if point]
        curve = self._curve(weight, marks, ends, list(dict.fromkeys(self._drawn + winners)))
        message = f"'{path[-1]}' weighs {weight:.3f}; {self._outcome(below, above)}."
        return Sensitivity(path, weight, below, above, message, curve)

    def _exact_crossing(self, end: Floats) -> _Crossing:
        """Find the first score to cross the winner's. Sums move along straight lines."""
        leaders, scores = self._leaders, self._now[0]
        gains = end[0] - scores
        closing = gains - gains[leaders[0]]
        if len(leaders) > 1 and np.ptp(closing[leaders]) > _MARGIN:
            return 0.0, leaders[closing[leaders].argmax()]  # Any move breaks the tie.
        gaps = np.maximum(scores[leaders[0]] - scores, 0)
        rivals = np.flatnonzero(closing > gaps + _MARGIN)
        if not len(rivals):
            return None
        fractions = gaps[rivals] / closing[rivals]
        first = rivals[fractions <= fractions.min() + _MARGIN]
        return float(fractions.min()), first[closing[first].argmax()]

    def _searched_crossing(self, end: Floats) -> _Crossing:
        """Find the first step at which the winner loses, and halve it. Products move on curves."""
        leaders = self._leaders

        def loses(fractions: Floats) -> Any:
            scores = self._on_the_way(end, fractions)
            return scores.max(axis=1) > scores[:, leaders[0]] * (1 + _MARGIN)

        def scores_at(fraction: float) -> Floats:
            scores: Floats = self._on_the_way(end, np.array([min(fraction, 1.0)]))[0]
            return scores

        if len(leaders) > 1:
            tied = scores_at(_SEARCH_STEPS[1])[leaders]
            if np.ptp(tied) > _MARGIN * tied.max():
                return 0.0, leaders[tied.argmax()]
        lost = loses(_SEARCH_STEPS[1:])
        if not lost.any():
            return None
        low, high = _SEARCH_STEPS[lost.argmax() :][:2].tolist()
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (low, middle) if loses(np.array([middle]))[0] else (middle, high)
        return high, int(scores_at(high + _NUDGE).argmax())

    def _curve(
        self, weight: float, marks: list[float], ends: tuple[Floats, Floats], drawn: list[int]
    ) -> Curve:
        weights = np.array(sorted({*_CURVE_WEIGHTS, weight, *marks}))
        lower, higher = weights[weights < weight], weights[weights >= weight]
        down = self._on_the_way(ends[0], 1 - lower / (weight or 1))
        up = self._on_the_way(ends[1], (higher - weight) / (1 - weight or 1))
        scores = proportions(np.concatenate([down, up]))[:, drawn].T.tolist()
        lines = [ScoreLine(self._labels[at], row) for at, row in zip(drawn, scores, strict=True)]
        return Curve(weights.tolist(), lines)

    def _outcome(self, below: TippingPoint | None, above: TippingPoint | None) -> str:
        # A score that a zero wiped out comes back only where that zero's weight is exactly 0.
        changes = [
            f"{'at' if point.weight == end else side} {point.weight:.3f}, '{point.winner}' wins"
            for side, point, end in (("below", below, 0), ("above", above, 1))
            if point
        ]
        leaders = [self._labels[at] for at in self._leaders]
        if len(leaders) > 1:
            return "; ".join([f"{quoted(leaders)} are tied for first", *changes])
        return "; ".join(changes) or f"'{leaders[0]}' wins whatever it weighs"
