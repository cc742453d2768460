"""Kułakowski and Talaga's experiment: how an index moves as comparisons are removed."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from typing_extensions import TypeAliasType

from pairwise_core.indices import (
    LOG_SCALE,
    NEED_AVERAGES,
    NEED_EXTREMES,
    Mix,
    ThinnedMeasures,
    nearest_step,
    pieces,
    random_removals,
    ratio,
    reciprocal,
    upper_pairs,
)
from pairwise_core.kernels import Floats

NoiseLaw = TypeAliasType("NoiseLaw", Literal["uniform", "log_uniform", "log_normal"])
LARGEST_WITH_CYCLES = 11
# The estimated work decides the shards, and so what a seed gives. Up to this size it is two to
# three times too high, and stays so that the published results of a seed can be had again.
_LARGEST_PUBLISHED = 8


def step_count(size: int) -> int:
    """The numbers of missing pairs, from none to those of a tree."""
    return (size - 1) * (size - 2) // 2 + 1


def thinning_work(size: int, names: Sequence[str]) -> float:
    """The work for one disturbed matrix and all its thinnings."""
    steps, solve = step_count(size), 70.0 * size**2 + size**3
    cycles = paths = 0.0
    if not NEED_AVERAGES.isdisjoint(names):
        cycles = 5 * sum(math.perm(size, k) // (2 * k) for k in range(3, size + 1))
    if not NEED_EXTREMES.isdisjoint(names):
        paths = size**3 * 2.0**size / 4
    if size <= _LARGEST_PUBLISHED:
        return steps * (3.5 * solve + (cycles + paths) / 5)
    return cycles + steps * (1.2 * solve + paths / 8)


def disturbed(
    weights: Floats,
    disturbances: Floats,
    noise: NoiseLaw,
    round_to_scale: bool,
    random: np.random.Generator,
) -> Floats:
    """The log ratios of the pairs `i < j`, with a row for each disturbance."""
    rows, columns = upper_pairs(len(weights))
    reach, shape = disturbances[:, None], (len(disturbances), len(rows))
    if noise == "uniform":
        errors = np.log(random.uniform(1 / reach, reach, shape))
    elif noise == "log_uniform":
        errors = np.log(reach) * random.uniform(-1, 1, shape)
    else:
        errors = np.log(reach) / 2 * random.standard_normal(shape)
    logs: Floats = np.log(weights[rows] / weights[columns]) + errors
    if round_to_scale:
        logs = LOG_SCALE[nearest_step(logs)]
    return logs


def thinned(upper: Floats, size: int, random: np.random.Generator) -> Floats:
    """Each matrix with 0, 1, 2, … comparisons removed, down to a tree, as one stack."""
    removals = random_removals(len(upper), size, random)
    kept = removals[:, None, :] > np.arange(step_count(size))[:, None]
    return reciprocal(np.where(kept, upper[:, None, :], np.nan).reshape(-1, upper.shape[1]), size)


def mean_distances(
    size: int,
    disturbances: Sequence[float],
    noise: NoiseLaw,
    round_to_scale: bool,
    names: Sequence[str],
    mix: Mix,
    random: np.random.Generator,
) -> Floats:
    """For one consistent matrix, the mean `Δ` over its disturbances, by index and missing count."""
    steps = step_count(size)
    weights = random.uniform(1, 9, size)
    total = np.zeros((len(names), steps))
    for piece in pieces(len(disturbances), steps * size**2):
        reach = np.array(disturbances[piece.start : piece.stop], np.float64)
        upper = disturbed(weights, reach, noise, round_to_scale, random)
        measures = ThinnedMeasures(thinned(upper, size, random), steps, mix)
        values = np.array([measures.at_once(name).reshape(-1, steps) for name in names])
        full = values[:, :, :1]
        total += ratio(full - values, np.maximum(full, values)).sum(axis=1)
    return total / len(disturbances)
