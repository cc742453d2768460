"""Weights in order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pairwise_core.base import Result

TIE = 1e-9
"""Weights whose logarithms are closer than this are equal."""


@dataclass(slots=True)
class Ranked(Result):
    """An alternative's place."""

    rank: int
    """From 1. Ties share a rank."""
    label: str
    weight: float


def rank(
    labels: Sequence[str], log_weights: Sequence[float], weights: Sequence[float]
) -> list[Ranked]:
    """Order by logarithms, which still differ where the weights underflow to 0."""
    ranking: list[Ranked] = []
    place, level, tied = 0, math.inf, False
    order = sorted(range(len(labels)), key=log_weights.__getitem__, reverse=True)
    for at in order:
        if log_weights[at] < level - TIE:
            place, level = len(ranking) + 1, log_weights[at]
        else:
            tied = True
        ranking.append(Ranked(place, labels[at], weights[at]))
    if tied:  # Ties keep the order of their labels, whatever the rounding.
        places = sorted(zip(ranking, order, strict=True), key=lambda each: (each[0].rank, each[1]))
        return [ranked for ranked, _ in places]
    return ranking
