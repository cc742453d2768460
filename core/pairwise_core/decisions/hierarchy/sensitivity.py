"""How far a criterion's weight can move before the winner changes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pairwise_core.base import Result, quoted
from pairwise_core.decisions._weights import proportions
from pairwise_core.decisions.hierarchy.decision import Decision
from pairwise_core.decisions.hierarchy.synthesis import multiplies, scores_of
from pairwise_core.kernels import Floats

_MARGIN = 1e-12
_MOST_LINES = 10
_CURVE_WEIGHTS = [step / 20 for step in range(21)]
_SEARCH_STEPS = np.linspace(0, 1, 33)
_HALVINGS = 36
_NUDGE = 1e-7

_Crossing = tuple[float, int] | None
"""How much of the way to an end the winner lasts, and who follows."""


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


class SensitivityFinder:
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
