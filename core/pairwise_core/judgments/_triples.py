"""Judgments as triples: a low, a middle and a high for each pair."""

import math
from typing import Any

import numpy as np

from pairwise_core.judgments._matrix import Judgments
from pairwise_core.judgments._mirrors import MIDDLES_USED
from pairwise_core.kernels import Floats, cells

_TOP_OF_SCALE = 9


def as_triples(judgments: Judgments, widen: bool = True) -> Judgments:
    """The judgments for a method that uses whole triples.

    Where there are none, `widen` makes each k into (k − 1, k, k + 1) within 1 to 9, though 1 stays.

    >>> triples_of(as_triples(Judgments.from_matrix([[1, 4], [None, 1]])))[0]
    [[1.0, 1.0, 1.0], [3.0, 4.0, 5.0]]
    """
    values, highs = judgments.values, judgments.highs
    if highs is None:
        highs = _widened(values) if widen else values
    warnings = tuple(each for each in judgments.warnings if each.code != MIDDLES_USED[0])
    return Judgments(judgments.labels, values, warnings, highs)


def _widened(values: Floats) -> Floats:
    favoured, other = np.minimum(values + 1, _TOP_OF_SCALE), 1 / np.maximum(values.T - 1, 1)
    highs = np.where(values > 1 + cells.SILENT_ROUNDING, favoured, other)
    return np.maximum(highs, values)


def triples_of(judgments: Judgments) -> list[list[Any]]:
    """The matrix with `[low, middle, high]` in each cell, or None for a missing pair."""
    values, highs = judgments.values, judgments.highs
    assert highs is not None
    triples = np.stack([np.minimum(1 / highs.T, values), values, highs], axis=-1).tolist()
    return [[None if math.isnan(cell[0]) else cell for cell in row] for row in triples]


def cells_of(judgments: Judgments) -> list[list[Any]]:
    """The matrix with nothing lost: of triples if there are any, and else of ratios."""
    return judgments.to_matrix() if judgments.highs is None else triples_of(judgments)
