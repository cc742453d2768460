"""Which alternatives are linked by comparisons, and the same judgments among more of them."""

from collections.abc import Sequence

import numpy as np

from pairwise_core.base import DisconnectedError
from pairwise_core.judgments._cells import BLANK
from pairwise_core.judgments._labels import positions_of
from pairwise_core.judgments._matrix import Judgments
from pairwise_core.kernels import Floats


def components(judgments: Judgments) -> list[list[int]]:
    """The groups of alternatives that chains of comparisons link, each in label order."""
    links = ~np.isnan(judgments.values)
    unreached = np.ones(len(links), bool)
    groups = []
    while unreached.any():
        before = unreached.copy()
        frontier = np.flatnonzero(unreached)[:1]
        while len(frontier):
            unreached[frontier] = False
            frontier = np.flatnonzero(links[frontier].any(axis=0) & unreached)
        groups.append(np.flatnonzero(before & ~unreached).tolist())
    return groups


def disconnected_error(judgments: Judgments) -> DisconnectedError:
    labels = judgments.labels
    return DisconnectedError([[labels[i] for i in group] for group in components(judgments)])


def known_pairs(judgments: Judgments) -> int:
    return (int(np.count_nonzero(judgments.values > 0)) - len(judgments.labels)) // 2


def aligned(judgments: Judgments, labels: Sequence[str]) -> Judgments:
    """The same judgments among `labels`, matched by name. Labels that they lack get no answers."""
    if judgments.labels == tuple(labels):
        return judgments
    places = positions_of(judgments.labels, labels, "/labels")

    def placed(matrix: Floats) -> Floats:
        larger = np.full((len(labels), len(labels)), BLANK)
        np.fill_diagonal(larger, 1)
        larger[np.ix_(places, places)] = matrix
        return larger

    highs = None if judgments.highs is None else placed(judgments.highs)
    return Judgments(tuple(labels), placed(judgments.values), judgments.warnings, highs)
