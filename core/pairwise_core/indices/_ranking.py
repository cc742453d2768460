"""Weights in order."""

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
    places = [0] * len(labels)
    place, level = 0, float("inf")
    order = sorted(range(len(labels)), key=log_weights.__getitem__, reverse=True)
    for position, at in enumerate(order, 1):
        if log_weights[at] < level - TIE:
            place, level = position, log_weights[at]
        places[at] = place
    order = sorted(range(len(labels)), key=places.__getitem__)
    return [Ranked(places[at], labels[at], weights[at]) for at in order]
