"""Weights in order."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np

from pairwise_core.base import Result, Shown
from pairwise_core.judgments import name_of, positions_of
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


class Weighted(Shown):
    """A result that has `weights` by label."""

    __slots__ = ()

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each label, best first."""
        return {place.label: place.weight for place in self.ranking}  # type: ignore[attr-defined]

    def weights_for(self, labels: Iterable[Any]) -> Floats:
        """The weights as an array, in the order of `labels`. Use it to hand them to other tools.

        Those read weights by position, while `weights` is sorted best first.

        Parameters
        ----------
        labels : iterable of str
            Such as a data frame's columns. If some are left out, the rest are not scaled anew.
        """
        weights = self.weights
        return np.array(list(weights.values()))[places_of(labels, list(weights))]


def places_of(wanted: Iterable[Any], labels: Sequence[str]) -> list[int]:
    """The position among `labels` of each one that is `wanted`, which may be numbers."""
    return positions_of([name_of(label) for label in wanted], labels, "/labels")


def winners_of(labels: Sequence[str], log_weights: Sequence[float] | Floats) -> list[str]:
    """The best label, and any that tie with it."""
    bar = max(log_weights) - TIE
    return [label for label, log in zip(labels, log_weights, strict=True) if log >= bar]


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
