"""Averages over all cycles: exact sums where blocks have them, and samples elsewhere."""

import math
from typing import NamedTuple

import numpy as np

from pairwise_core.base import IndexValue, estimate, unavailable
from pairwise_core.indices._cycles.block import Block
from pairwise_core.indices._cycles.samples import Sample
from pairwise_core.indices._cycles.tallies import Tally, add
from pairwise_core.kernels import Floats

_Z_95 = 1.959964
# Where nearly all cycles are alike, the terms of the variance cancel down to about its square.
_ROUNDING = 1e-8


class Averages(NamedTuple):
    mean: float | IndexValue
    root: float | IndexValue


def from_sums(cycles: Floats | float, total: Floats | float, squares: Floats | float) -> Averages:
    """`ΣK_s / N` and `sqrt(ΣK_s²) / N`, for one matrix or many; 0 where there is no cycle."""
    divisor = cycles + (cycles == 0)
    return Averages(total / divisor, squares**0.5 / divisor)  # type: ignore[arg-type]


def averages(blocks: list[Block], seed: int) -> Averages:
    exact = add([block.tally for block in blocks if block.tally])
    samples = []
    for sample in (block.sample(seed) for block in blocks if not block.tally):
        if isinstance(sample, str):
            missing = unavailable(f"There are too many cycles to visit, and {sample}.")
            return Averages(missing, missing)
        samples.append(sample)
    return _estimate(exact, samples) if samples else from_sums(*exact)


def _estimate(exact: Tally, samples: list[Sample]) -> Averages:
    """Ratio estimates, with intervals by the delta method."""
    log_unit = max(sample.log_unit for sample in samples)
    sums, covariance = np.array(exact, float) * math.exp(-log_unit), np.zeros((3, 3))
    for sample in samples:
        scale = math.exp(sample.log_unit - log_unit)
        sums += scale * np.array(sample.sums)
        covariance += scale**2 * np.array(sample.covariance)
    cycles, total, squares = sums.tolist()

    def interval(value: float, relative_gradient: list[float]) -> IndexValue:
        variance = max(float(relative_gradient @ covariance @ relative_gradient), 0.0)
        margin = value * (_Z_95 * math.sqrt(variance) + _ROUNDING)
        return estimate(value, max(value - margin, 0.0), min(value + margin, 1.0), "sampling")

    if squares < 1e-300:
        return Averages(*[estimate(0.0, 0.0, 0.0, "sampling")] * 2)
    root = math.sqrt(squares) / cycles * math.exp(-log_unit / 2)
    return Averages(
        interval(min(total / cycles, 1.0), [-1 / cycles, 1 / total, 0]),
        interval(root, [-1 / cycles, 0, 0.5 / squares]),
    )
