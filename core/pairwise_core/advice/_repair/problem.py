"""What a repair must reach, what its changes cost, and the work left for finding them.

Trials are screened by the sum of squared residuals `SS`, which is a quadratic in the changes. With
`y` the logarithm of the Perron vector, `λ - n` is the sum of `2·cosh(x_ij - y_i + y_j) - 2` over
the known pairs, divided by `n`. That is at least `SS / n`, so the screen loses no repair.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairwise_core.advice._network import Edges, links_of
from pairwise_core.indices import LOG_SCALE
from pairwise_core.kernels import Floats, Integers

TINY = 1e-9
"""Logarithms, and their sums of squares, that differ by less than this are equal."""
# More than any moves can add up to, so that one number orders repairs of the same length.
_REVERSAL_COST = 1e5
# A consistent matrix passes a threshold of 0, and its test must not be singular.
_LEEWAY = 1e-12

Changes = dict[int, int]
"""The new position in `SCALE` of each changed pair, by its number in `Edges`."""


def reverses(old_logs: Any, new_logs: Any) -> Any:
    """Whether the other alternative is now preferred. A move to or from a tie is no reversal."""
    return old_logs * new_logs < -TINY


def move_costs(old_logs: Floats, new_logs: Floats) -> Floats:
    """The size of each move, and far more if it reverses a preference."""
    costs: Floats = np.abs(new_logs - old_logs) + _REVERSAL_COST * reverses(old_logs, new_logs)
    return costs


class Rank(NamedTuple):
    """Of two repairs, the one with the lower rank is preferred."""

    length: int
    cost: float
    squares: float
    changes: list[tuple[int, int]]


class Problem:
    """Connected judgments whose `λ - n` must come down to `most_excess`."""

    def __init__(self, logs: Floats, residuals: Floats, most_excess: float) -> None:
        self.size = len(logs)
        self.edges = Edges(logs, [0])
        self.logs = logs[self.edges.rows, self.edges.columns]
        self.residuals = residuals[self.edges.rows, self.edges.columns]
        self.most_squares = self.size * most_excess + TINY
        self.steps_left = 0.0
        links = links_of(logs)
        self._unit_system = np.diag(links.sum(axis=1) + most_excess + _LEEWAY) - links

    def spend(self, calls: int, cells: float) -> None:
        """Count the work of so many calls to numpy, which go over so many numbers in all."""
        self.steps_left -= 1500 * calls + 2 * cells

    def residuals_after(self, changes: Changes) -> Floats:
        pairs, steps = as_arrays(changes)
        return self.residuals + self.edges.response(pairs, LOG_SCALE[steps] - self.logs[pairs])

    def reversals(self, changes: Changes) -> int:
        pairs, steps = as_arrays(changes)
        return int(reverses(self.logs[pairs], LOG_SCALE[steps]).sum())

    def rank(self, changes: Changes) -> Rank:
        after = self.residuals_after(changes)
        pairs, steps = as_arrays(changes)
        cost, squares = move_costs(self.logs[pairs], LOG_SCALE[steps]).sum(), (after**2).sum()
        return Rank(len(changes), round(cost, 7), round(squares, 7), sorted(changes.items()))

    def passes(self, trial: Floats) -> bool:
        """Whether judgments with these residuals are acceptable."""
        return bool(trial @ trial <= self.most_squares and self.each_passes(trial[None])[0])

    def each_passes(self, trials: Floats) -> NDArray[np.bool_]:
        """`λ < L` exactly when `(L·I - A) v = 1` has a positive solution, so one solve decides."""
        self.spend(14, len(trials) * (8 * self.size**2 + self.size**3 / 50 + 200))
        systems = np.repeat(self._unit_system[None], len(trials), axis=0)
        ratios = np.exp(trials.clip(-300, 300))
        systems[:, self.edges.rows, self.edges.columns] = -ratios
        systems[:, self.edges.columns, self.edges.rows] = -1 / ratios
        return np.asarray(np.linalg.solve(systems, np.ones(self.size)).min(axis=1) > 0)


def as_arrays(changes: Changes) -> tuple[Integers, Integers]:
    return np.array(list(changes), np.int64), np.array(list(changes.values()), np.int64)
