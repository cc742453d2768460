"""The random index of one biconnected block: its mean `saaty_ci` when filled at random.

This is written on whole arrays and not as a kernel, so that it is quick without Numba.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from pairwise_core.indices._graph import Pattern, members, standard_form
from pairwise_core.indices._scale import LOG_SCALE
from pairwise_core.kernels import Floats, pattern_shape

LARGEST_SIMULATED = 100
"""Alternatives in a block."""
_MOST_CELLS = 8_000_000
"""Of all the random matrices for one block."""
# Standard errors relative to the mean: the one at which sampling stops, and the largest of use.
_WANTED_ERROR, _LARGEST_ERROR = 0.006, 0.012
_CELLS_AT_ONCE = 32_000  # They stay in the processor's cache.
_SETTLED = 5e-4
_MOST_SQUARINGS = 30
_STEPS_PER_CELL, _STEPS_PER_BLOCK = 60, 6e5
VARIANCE = float(np.mean(LOG_SCALE**2))
"""Of the logarithm of a random answer."""

_standard_form = lru_cache(maxsize=2048)(standard_form)


class Estimate(NamedTuple):
    value: float
    error: float
    """Relative: the standard error of a simulation, or the most that a formula is off by."""


@lru_cache(maxsize=2048)
def simulated_random_index(block: Pattern) -> float | None:
    """None if the block is too large to simulate well enough."""
    found = list(estimates(block, _MOST_CELLS))
    return found[-1].value if found and found[-1].error <= _LARGEST_ERROR else None


def _rounds(size: int) -> tuple[int, ...]:
    """The samples of each round. Large blocks vary less, and often need only a few."""
    return (*((128,) if size <= 24 else (32, 96)), 128, 256, 512, 1024, 1024)


def estimates(block: Pattern, most_cells: int) -> Iterator[Estimate]:
    """Ever better estimates, until one is good enough or the next would take too many cells.

    They are seeded, and the same in whichever order the block's vertices come. `λ − n` closely
    follows the sum of squared residuals, whose true mean is known. Correcting by that sum's own
    sampling error (a control variate) needs ten to a hundred times fewer samples.
    """
    size = len(block)
    for last, samples in enumerate(accumulate(_rounds(size))):
        if samples * size**2 > most_cells:
            return
        moments = _moments(_standard_form(block), last)
        count = moments[0, 0]
        (_, mean, drift), (_, excess_2, product), (_, _, drift_2) = (moments / count).tolist()
        covariance = product - mean * drift
        slope = covariance / (drift_2 - drift**2)
        variance = max(excess_2 - mean**2 - slope * covariance, 0.0)
        mean -= slope * drift
        error = math.sqrt(variance / count) / mean
        yield Estimate(mean / (size - 1), error)
        if error <= _WANTED_ERROR:
            return


def rough_random_index(logs: Floats, known: int) -> Estimate:
    """By a formula, in a hundredth of a simulation's time. The error is one of the logarithm.

    The coefficients are fitted to simulations of 2,000 blocks, of 4 to 100 alternatives and of
    many shapes. The error is at least a seventh more than the most that any of them was off by.
    """
    return Estimate(*rough_from_shape(len(logs), known, *pattern_shape(logs, VARIANCE)))


def rough_from_shape(
    size: int, known: Any, first_order: Any, unevenness: Any, thinness: Any
) -> tuple[Any, Any]:
    """The formula of `rough_random_index`, on numbers or on arrays of them."""
    maths: Any = math if isinstance(thinness, float) else np  # NumPy is slow on single numbers.
    uneven, thin = maths.log1p(unevenness), maths.log1p(thinness)
    spare = (known - size + 1) / known
    correction = (
        -0.898 + spare * (2.691 - 2.252 * spare)
        + uneven * (0.621 - 0.543 * spare)
        + thin * (1.560 - 1.558 * spare)
        + (0.715 - 1.937 * spare) / size
    )  # fmt: skip
    error = 0.022 + 0.29 * uneven**2 + thin**2 * (0.19 * math.log(size) + 0.53 * thin)
    return first_order * maths.exp(correction) / (size - 1), error


def simulation_work(size: int, known: int) -> float:
    """Thin blocks need more samples. The fewer pairs are known, the larger this is."""
    samples = min(_rounds(size)[0] + 9000 * ((size - 1) / known) ** 4, sum(_rounds(size)))
    return _STEPS_PER_BLOCK + _STEPS_PER_CELL * min(samples * size**2, _MOST_CELLS)


@lru_cache(maxsize=8192)
def _moments(block: Pattern, last: int) -> Floats:
    """The sums of products among the rows of `_Sampler.draw`, over the rounds up to `last`."""
    sampler, count = _Sampler(block, seed=last), _rounds(len(block))[last]
    step = max(_CELLS_AT_ONCE // len(block) ** 2, 8)
    moments = _moments(block, last - 1) if last else np.zeros((3, 3))
    for start in range(0, count, step):
        rows = sampler.draw(min(step, count - start))
        moments = moments + rows @ rows.T
    return moments


class _Sampler:
    """Fills a block at random."""

    def __init__(self, block: Pattern, seed: int) -> None:
        self.size = size = len(block)
        pairs = [(i, j) for i, others in enumerate(block) for j in members(others) if i < j]
        self._mean_squares = VARIANCE * (len(pairs) - size + 1)
        self._rows, self._columns = np.array(pairs).T
        identity = np.eye(size)
        self._incidence = identity[self._rows] - identity[self._columns]
        laplacian = self._incidence.T @ self._incidence
        self._inverse = np.linalg.inv(laplacian + 1 / size)
        # Harker's matrix, less as much of its diagonal as leaves that positive, converges fastest.
        self._shift = laplacian.max() + 1
        self._diagonal = identity * (self._shift - laplacian)
        self._random = np.random.default_rng(seed)

    def draw(self, count: int) -> Floats:
        """Rows: ones, `λ − n`, and the sum of squared residuals less its true mean."""
        logs = LOG_SCALE[self._random.integers(len(LOG_SCALE), size=(count, len(self._rows)))]
        # Residuals have the eigenvalue of the answers, and an eigenvector that is nearly level.
        residuals = logs - logs @ self._incidence @ self._inverse @ self._incidence.T
        ratios = np.exp(residuals)
        matrices = np.repeat(self._diagonal[None], count, axis=0)
        matrices[:, self._rows, self._columns] = ratios
        matrices[:, self._columns, self._rows] = 1 / ratios
        drift = np.einsum("se,se->s", residuals, residuals) - self._mean_squares
        return np.array([np.ones(count), self._excesses(matrices), drift])

    def _excesses(self, matrices: Floats) -> Floats:
        """Square the matrices until the mean of their largest eigenvalues settles."""
        level = np.ones(self.size)
        power, before = matrices @ matrices, math.inf
        power = power @ power
        for _ in range(_MOST_SQUARINGS):
            power = power @ power
            left, right = level @ power, power @ level
            image = np.einsum("sij,sj->si", matrices, right)
            roots = np.einsum("si,si->s", left, image) / np.einsum("si,si->s", left, right)
            excess: Floats = roots - self._shift
            total = excess.sum()
            if abs(total - before) < _SETTLED * total:
                break
            before = total
            power /= (right @ level)[:, None, None]
        return excess
