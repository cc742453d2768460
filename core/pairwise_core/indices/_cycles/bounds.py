"""Certain bounds on the heaviest cycle and paths, from the assignment relaxation."""

import numpy as np

from pairwise_core.kernels import Floats


class Assignment:
    """The heaviest way to give each vertex a successor, itself allowed.

    One cycle, with every other vertex left alone, is such an assignment, so the best assignment
    bounds the heaviest cycle from above. Joining its cycles gives a real one, and a lower bound.
    """

    def __init__(self, residuals: Floats) -> None:
        from scipy.optimize import linear_sum_assignment  # Slow to load, and seldom needed.

        self._residuals = np.where(np.isnan(residuals), -np.inf, residuals)
        # Rounded up to whole units, the sums below are exact and still upper bounds.
        self._unit = float(self._residuals.max()) * 2.0**-38 or 1.0
        self._units = np.ceil(self._residuals / self._unit)
        rows, self._successors = linear_sum_assignment(self._units, maximize=True)
        self._taken = self._units[rows, self._successors]

    def cycle_bound(self) -> float:
        return float(self._taken.sum() * self._unit)

    def path_bounds(self) -> Floats:
        """For each (i, j), the best assignment in which nothing enters i or leaves j."""
        # gains[a, c] starts as the gain when a takes c's successor; chains of these follow.
        gains = self._units[:, self._successors] - self._taken
        for via in range(len(gains)):
            np.maximum(gains, gains[:, via, None] + gains[via], out=gains)
        entering = np.argsort(self._successors)
        best = self._taken.sum() - self._taken[entering, None] + gains[entering]
        np.fill_diagonal(best, 0)
        bounds: Floats = best * self._unit
        return bounds

    def heavy_cycle(self) -> tuple[float, list[int]]:
        """Splice the assignment's cycles into its heaviest while that adds weight (Karp, 1979)."""
        cycle, *others = sorted(self._cycles(), key=self._weight, reverse=True)
        while True:
            left = []
            for other in others:
                longer = self._splice(cycle, other)
                if longer:
                    cycle = longer
                else:
                    left.append(other)
            if len(left) == len(others):
                return self._weight(cycle), cycle
            others = left

    def _cycles(self) -> list[list[int]]:
        successors = dict(enumerate(self._successors.tolist()))
        cycles = []
        while successors:
            cycle = [next(iter(successors))]
            while (onward := successors.pop(cycle[-1])) != cycle[0]:
                cycle.append(onward)
            cycles.append(cycle)
        return cycles

    def _weight(self, cycle: list[int]) -> float:
        return float(self._residuals[cycle, cycle[1:] + cycle[:1]].sum())

    def _splice(self, cycle: list[int], other: list[int]) -> list[int] | None:
        weights = self._residuals
        onward, other_onward = cycle[1:] + cycle[:1], other[1:] + other[:1]
        gains = (
            weights[np.ix_(cycle, other_onward)]
            + weights[np.ix_(other, onward)].T
            - weights[cycle, onward][:, None]
            - weights[other, other_onward]
        )
        here, there = divmod(int(gains.argmax()), len(other))
        if gains[here, there] + self._weight(other) <= 0:
            return None
        return cycle[: here + 1] + other[there + 1 :] + other[: there + 1] + cycle[here + 1 :]
