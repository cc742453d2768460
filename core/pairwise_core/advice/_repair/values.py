"""The cheapest values on the scale with which some set of pairs makes a repair.

The values that pass the screen of squared errors lie in an ellipsoid. Its points on the scale are
listed one pair at a time (Fincke and Pohst, 1985), for many sets and many partial choices at once.
"""

from typing import NamedTuple

import numpy as np

from pairwise_core.advice._repair.problem import TINY, Changes, Problem, move_costs
from pairwise_core.indices import LOG_SCALE
from pairwise_core.kernels import Floats, Integers

# Adding this times `x² - ln²9`, which is never positive on the scale, closes every ellipsoid.
_RIDGE = 1e-4
_SETS_AT_ONCE, _CHOICES_AT_ONCE, _CELLS_AT_ONCE = 256, 512, 5000
_EQUAL_COST = 1e-7


class _Choices(NamedTuple):
    """Values for the first pairs of sets. Each array has a row for each such choice."""

    owners: Integers
    """The row of the set."""
    steps: Integers
    costs: Floats
    slack: Floats
    """The squared error that may still be added."""
    centres: Floats
    """The logarithms that would suit the remaining pairs best."""

    def rows(self, which: Integers) -> "_Choices":
        return _Choices._make(array[which] for array in self)


class ValueSearch:
    """Keeps the `best` repair among the sets that it is given, which must be of one size."""

    def __init__(self, problem: Problem, responses: Floats) -> None:
        self._problem, self._responses = problem, responses
        self.best: Changes | None = None
        self._dearest = float(np.finfo(float).max)

    def offer(self, changes: Changes) -> None:
        """Take a repair that is known to pass."""
        self.best = min(changes, self.best or changes, key=self._problem.rank)
        self._dearest = self._problem.rank(self.best).cost + _EQUAL_COST

    def try_sets(self, sets: Integers) -> bool:
        """Return whether all the values were tried before the steps ran out."""
        for start in range(0, len(sets), _SETS_AT_ONCE):
            waiting = [self._open(sets[start : start + _SETS_AT_ONCE])]
            while waiting:
                if self._problem.steps_left <= 0:
                    return False
                choices = self._extend(waiting.pop())
                if not choices.centres.shape[1]:
                    self._check(choices)
                    continue
                # Those with the most slack come next: an early repair makes the rest cheap to drop.
                order = choices.slack.round(7).argsort(stable=True)
                ends = range(len(order), 0, -_CHOICES_AT_ONCE)[::-1]
                waiting += [choices.rows(order[max(at - _CHOICES_AT_ONCE, 0) : at]) for at in ends]
        return self._problem.steps_left > 0

    def _open(self, sets: Integers) -> _Choices:
        """Find each set's ellipsoid, and start on it with nothing chosen."""
        problem, (count, length) = self._problem, sets.shape
        problem.spend(50, count * (150 * length + 20 * length**2 + 500))
        gram = self._responses[sets[:, :, None], sets[:, None, :]]
        old = problem.logs[sets]
        slope = problem.residuals[sets] + _RIDGE * old
        spread = np.linalg.inv(gram + _RIDGE * np.eye(length))
        moves = -np.einsum("sij,sj->si", spread, slope)
        added = (slope * moves + _RIDGE * (old**2 - LOG_SCALE[0] ** 2)).sum(axis=1)
        slack = problem.most_squares - problem.residuals @ problem.residuals - added + 1e-6
        self._sets, self._old = sets, old
        self._factors = np.linalg.cholesky(spread)
        # What is left of each pair's variance, once the first pairs have values.
        self._variances = np.cumsum(self._factors[:, :, ::-1] ** 2, axis=2)[:, :, ::-1]
        self._costs = move_costs(old[:, :, None], LOG_SCALE)
        self._costs[self._costs < TINY] = np.inf  # That would be a smaller set.
        start = np.empty((count, 0), np.int64)
        return _Choices(np.arange(count), start, np.zeros(count), slack, old + moves)

    def _extend(self, choices: _Choices) -> _Choices:
        """Give the next pair each value that can still lead to a repair as cheap as the best."""
        at = choices.steps.shape[1]
        self._problem.spend(50, len(choices.slack) * (150 + 25 * choices.centres.shape[1]))
        still_to_pay = self._least_costs(choices, at)
        hopeful = np.flatnonzero(choices.costs + still_to_pay.sum(axis=1) <= self._dearest)
        owners, steps, costs, slack, centres = choices.rows(hopeful)
        factors = self._factors[owners, at:, at]
        deviations = (LOG_SCALE - centres[:, :1]) / factors[:, :1]
        slack = slack[:, None] - deviations**2
        costs = costs[:, None] + self._costs[owners, at]
        affordable = costs + still_to_pay[hopeful, 1:].sum(axis=1, keepdims=True) <= self._dearest
        rows, chosen = np.nonzero(affordable & (slack >= 0))
        self._problem.spend(0, len(rows) * (70 + 6 * self._sets.shape[1]))
        return _Choices(
            owners[rows],
            np.column_stack([steps[rows], chosen]),
            costs[rows, chosen],
            slack[rows, chosen],
            centres[rows, 1:] + factors[rows, 1:] * deviations[rows, chosen, None],
        )

    def _least_costs(self, choices: _Choices, at: int) -> Floats:
        """What each remaining pair must pay to come within the ellipsoid, and within the scale."""
        variances = self._variances[choices.owners, at:, at]
        reach = np.sqrt(variances * np.maximum(choices.slack, 0)[:, None])
        lowest = np.maximum(choices.centres - reach, LOG_SCALE[0])
        highest = np.minimum(choices.centres + reach, LOG_SCALE[-1])
        old = self._old[choices.owners, at:]
        return np.where(lowest <= highest, move_costs(old, old.clip(lowest, highest)), np.inf)

    def _check(self, choices: _Choices) -> None:
        """Solve for the eigenvalue, cheapest choices first, until dearer ones cannot win."""
        problem, order = self._problem, choices.costs.round(7).argsort(stable=True)
        at_once = 1 + _CELLS_AT_ONCE // problem.size**2
        for start in range(0, len(order), at_once):
            batch = choices.rows(order[start : start + at_once])
            if batch.costs[0] > self._dearest or problem.steps_left <= 0:
                return
            sets = self._sets[batch.owners]
            moves = LOG_SCALE[batch.steps] - problem.logs[sets]
            problem.spend(15, sets.size * len(problem.logs))
            trials = problem.residuals + np.einsum("sk,skp->sp", moves, self._responses[sets])
            for row in np.flatnonzero(problem.each_passes(trials)):
                if batch.costs[row] > self._dearest:
                    return
                problem.spend(70, 0)
                self.offer(dict(zip(sets[row].tolist(), batch.steps[row].tolist(), strict=True)))
