"""How far a criterion's weight can move before the winner changes."""

from dataclasses import dataclass

import numpy as np

from pairwise_core.base import Result, quoted
from pairwise_core.kernels import Floats

_MARGIN = 1e-12


@dataclass(slots=True)
class TippingPoint(Result):
    """Just past this local weight, `winner` comes first."""

    weight: float
    winner: str


@dataclass(slots=True)
class Sensitivity(Result):
    """What happens as a criterion's local weight moves, its siblings keeping their proportions."""

    path: list[str]
    weight: float
    """The local weight now."""
    below: TippingPoint | None
    """Null if lowering the weight, even to 0, never changes the winner."""
    above: TippingPoint | None
    """Null if raising the weight, even to 1, never changes the winner."""
    message: str


def sensitivity(
    path: list[str], weight: float, scores: Floats, slopes: Floats, alternatives: list[str]
) -> Sensitivity:
    """`scores` are linear in the weight, and rise by `slopes` for each unit of it."""
    leaders = np.flatnonzero(scores >= scores.max() - _MARGIN)
    winner = int(leaders[0])

    def tipping(direction: int, room: float) -> TippingPoint | None:
        closing = direction * (slopes - slopes[winner])
        ahead = leaders[closing[leaders].argmax()]
        if room > _MARGIN and np.ptp(closing[leaders]) > _MARGIN:
            return TippingPoint(weight, alternatives[ahead])  # Any move breaks the tie.
        gaps = np.maximum(scores[winner] - scores, 0)
        rivals = np.flatnonzero(closing * room > gaps + _MARGIN)
        if not len(rivals):
            return None
        distances = gaps[rivals] / closing[rivals]
        first = rivals[distances <= distances.min() + _MARGIN]
        successor = alternatives[first[closing[first].argmax()]]
        return TippingPoint(weight + direction * float(distances.min()), successor)

    below, above = tipping(-1, weight), tipping(1, 1 - weight)
    turns = [
        f"{side} {point.weight:.3f}, '{point.winner}' wins"
        for side, point in (("below", below), ("above", above))
        if point
    ]
    outcome = "; ".join(turns) or f"'{alternatives[winner]}' wins whatever it weighs"
    if len(leaders) > 1:
        tie = f"{quoted([alternatives[at] for at in leaders])} are tied for first"
        outcome = "; ".join([tie, *turns])
    return Sensitivity(path, weight, below, above, f"'{path[-1]}' weighs {weight:.3f}; {outcome}.")
