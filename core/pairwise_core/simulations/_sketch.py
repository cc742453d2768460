"""Samples of many weights, kept small enough to store for every shard, and their intervals."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pairwise_core.kernels import Floats

_QUANTILES = (0.025, 0.5, 0.975)
# The levels kept below the median. Those above mirror them.
_LOWER = (
    *(0, 0.005, 0.01, 0.015, 0.02, 0.0225, 0.025, 0.0275, 0.03, 0.035, 0.04, 0.05, 0.07),
    *(0.1, 0.2, 0.3, 0.4, 0.45, 0.48, 0.49),
)
_LEVELS = np.array([*_LOWER, 0.5, *(1 - level for level in reversed(_LOWER))])


def kept_positions(count: int) -> NDArray[np.intp]:
    """Which of `count` sorted values a sketch keeps: most lie near the wanted quantiles."""
    return np.unique(np.rint(_LEVELS * (count - 1)).astype(np.intp))


def quantiles(sketches: Sequence[Floats], counts: Sequence[int]) -> Floats:
    """Rows of each column's 2.5%, 50% and 97.5% quantiles, over all the samples sketched.

    A kept value stands for itself, and for half of those dropped on either side of it.
    """
    masses = []
    for count in counts:
        positions = kept_positions(count)
        masses.append(np.diff([-0.5, *(positions[1:] + positions[:-1]) / 2, count - 0.5]))
    values, mass = np.concatenate(sketches), np.concatenate(masses) / sum(counts)
    found = np.empty((len(_QUANTILES), values.shape[1]))
    for at, column in enumerate(values.T):
        order = column.argsort(stable=True)
        levels = mass[order].cumsum() - mass[order] / 2
        found[:, at] = np.interp(_QUANTILES, levels, column[order])
    return found


def interval(
    weights: Floats, lower: Floats, median: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """A 95% interval for each true weight, from the quantiles of its samples.

    Noise inflates the sum by which weights are divided. It did so once to the given weights, and
    again to the samples, so these lie two steps from the truth, where one step is the distance from
    the given odds to their median. The hub of a star suffers most.
    """
    with np.errstate(all="ignore"):
        factors = (weights / (1 - weights) * (1 - median) / median) ** 2
    factors[~np.isfinite(factors) | (factors == 0)] = 1
    lower, upper = (end * factors / (1 - end + end * factors) for end in (lower, upper))
    return np.minimum(lower, weights), np.maximum(upper, weights)
