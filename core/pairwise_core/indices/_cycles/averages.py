"""Averages over all cycles: exact sums where blocks have them, importance sampling elsewhere."""

import math
from typing import NamedTuple

import numpy as np

from pairwise_core.base import IndexValue, estimate, unavailable
from pairwise_core.indices._cycles.block import Block, Tally
from pairwise_core.kernels import Floats, sampling

# Below this effective sample size, a few heavy walks decide the estimate and its interval.
_SMALLEST_SAMPLE = 200
_WALKS_PER_ROUND = 4_000
_MOST_ROUNDS = 50
_Z_95 = 1.959964
_ROUNDING = 1e-12


class Averages(NamedTuple):
    mean: float | IndexValue
    root: float | IndexValue


def from_sums(cycles: Floats | float, total: Floats | float, squares: Floats | float) -> Averages:
    """`ΣK_s / N` and `sqrt(ΣK_s²) / N`, for one matrix or many; 0 where there is no cycle."""
    divisor = cycles + (cycles == 0)
    return Averages(total / divisor, squares**0.5 / divisor)  # type: ignore[arg-type]


def add(tallies: list[Tally]) -> Tally:
    return Tally(*map(sum, zip(Tally(0, 0.0, 0.0), *tallies, strict=True)))


def averages(blocks: list[Block], seed: int) -> Averages:
    exact = add([block.tally for block in blocks if block.tally])
    unknown = [block for block in blocks if not block.tally]
    if not unknown:
        return from_sums(*exact)
    samples = []
    for number, block in enumerate(unknown):
        walks, effective = _sample(block, np.random.default_rng([seed, number]), len(unknown))
        if effective < _SMALLEST_SAMPLE:
            missing = unavailable(
                "There are too many cycles to visit, and sampling them gave an effective sample "
                f"of only {effective:.0f}, too small for an interval."
            )
            return Averages(missing, missing)
        samples.append(walks)
    return _estimate(exact, samples)


def _sample(block: Block, random: np.random.Generator, sharers: int) -> tuple[Floats, float]:
    """Walk until the sample is large enough, is seen never to get there, or the budget ends."""
    affordable = block.budget.sampling_steps // sharers // (12 * block.edges + 30 * block.size)
    per_round = min(_WALKS_PER_ROUND, max(affordable, 1))
    rounds = min(max(affordable // per_round, 1), _MOST_ROUNDS)
    # In a consistent block only the count is uncertain.
    uncertain = 3 if block.adjacency[2].any() else 1
    walks, effective = np.empty((3, 0)), 0.0
    for done in range(1, rounds + 1):
        more = sampling.sample_cycles(*block.adjacency, per_round, int(random.integers(2**32)))
        walks = np.concatenate([walks, more], axis=1)
        sums = _sums(walks, max(walks[0].max(), 0.0))[:uncertain]
        effective = float((sums.sum(axis=1) ** 2 / ((sums**2).sum(axis=1) + 1e-300)).min())
        hopeless = effective * rounds / done < _SMALLEST_SAMPLE / 2
        if effective >= block.budget.wanted_sample or hopeless:
            break
    return walks, effective


def _sums(walks: Floats, log_unit: float) -> Floats:
    """Each walk's estimate of `N`, `ΣK_s` and `ΣK_s²`, in a unit that keeps them finite."""
    counts = np.exp(walks[0] - log_unit)
    return np.stack([counts, counts * walks[1], counts * walks[2]])


def _estimate(exact: Tally, samples: list[Floats]) -> Averages:
    """Ratio estimates, with intervals by the delta method."""
    log_unit = max(float(walks[0].max()) for walks in samples)
    sampled = [_sums(walks, log_unit) for walks in samples]
    sums = np.array(exact, float) * math.exp(-log_unit) + sum(s.mean(axis=1) for s in sampled)
    cycles, total, squares = sums.tolist()

    def interval(value: float, relative_gradient: list[float]) -> IndexValue:
        variance = sum((relative_gradient @ s).var(ddof=1) / s.shape[1] for s in sampled)
        margin = value * (_Z_95 * math.sqrt(variance) + _ROUNDING)
        return estimate(value, max(value - margin, 0.0), min(value + margin, 1.0), "sampling")

    if squares < 1e-300:
        return Averages(*[estimate(0.0, 0.0, 0.0, "sampling")] * 2)
    root = math.sqrt(squares) / cycles * math.exp(-log_unit / 2)
    return Averages(
        interval(min(total / cycles, 1.0), [-1 / cycles, 1 / total, 0]),
        interval(root, [-1 / cycles, 0, 0.5 / squares]),
    )
