"""Weights in order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from pairwise_core.base import Result
from pairwise_core.kernels import Floats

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


def rank_rows(labels: Sequence[str], log_weights: Floats, weights: Floats) -> list[list[Ranked]]:
    """`rank` for each row of two arrays."""
    size, order = len(labels), np.argsort(-log_weights)
    logs, ordered = (np.take_along_axis(each, order, 1) for each in (log_weights, weights))
    names = np.array(labels, object)[order].ravel().tolist()
    places = list(map(Ranked, cycle(range(1, size + 1)), names, ordered.ravel().tolist()))
    rankings = [places[start : start + size] for start in range(0, len(places), size)]
    for at in np.flatnonzero((logs[:, 1:] >= logs[:, :-1] - TIE).any(axis=1)).tolist():  # Ties.
        rankings[at] = rank(labels, log_weights[at].tolist(), weights[at].tolist())
    return rankings
