"""Indices of many matrices of one size at once, by the same kernels and formulas as for one."""

import math
from collections.abc import Collection
from functools import cached_property

import numpy as np

from pairwise_core.indices._cycles.averages import Averages, from_sums
from pairwise_core.indices._cycles.block import REQUEST_BUDGET
from pairwise_core.indices._measures import Measures, MethodChoice, Mix
from pairwise_core.indices._table import INDICES, NEED_COMPLETE, NEED_CYCLES
from pairwise_core.kernels import Floats, dense, linear, removal_steps, sums

_CELLS_AT_ONCE = 500_000
"""Simulations build their stacks in pieces of about this size, which bounds their memory."""


def pieces(count: int, cells_each: int) -> list[range]:
    step = max(_CELLS_AT_ONCE // cells_each, 1)
    return [range(start, min(start + step, count)) for start in range(0, count, step)]


def reciprocal(upper: Floats, size: int) -> Floats:
    """Matrices of logarithms, from rows that list the pairs `i < j`."""
    rows, columns = np.triu_indices(size, 1)
    logs = np.zeros((len(upper), size, size))
    logs[:, rows, columns], logs[:, columns, rows] = upper, -upper
    return logs


def random_removals(count: int, size: int, random: np.random.Generator) -> Floats:
    """For each pair `i < j`, the step at which random removal that spares bridges takes it."""
    rows, columns = (np.ascontiguousarray(side) for side in np.triu_indices(size, 1))
    shuffles = random.random((count, len(rows))).argsort(axis=1)
    return removal_steps(shuffles, rows, columns).astype(np.float64)


class StackMeasures:
    """The terms of `Measures` as arrays, for connected matrices."""

    def __init__(self, logs: Floats, mix: Mix = Mix()) -> None:  # noqa: B008 - immutable
        self.logs, self.mix, self.size = logs, mix, logs.shape[1]
        self.scores, self.residuals, self.ss, self.known = linear.fit_stack(logs)
        self.redundant = self.known - self.size + 1

    def log_weights(self, method: MethodChoice) -> Floats:
        if method == "geometric":
            return self.scores
        if method == "auto":
            weights, complete = self.scores.copy(), self.known == math.comb(self.size, 2)
            if complete.any():
                _, vectors = linear.perron_stack(self.logs[complete], weights[complete], False)
                weights[complete] = vectors
            return weights
        if method == "eigenvector":
            return linear.perron_stack(self.logs, self.scores, False)[1]
        return np.array(
            [sums.column_mean(*each) for each in zip(self.logs, self.scores, strict=True)]
        )

    @property
    def lambda_excess(self) -> Floats:
        return linear.perron_stack(self.logs, self.scores, False)[0]

    @property
    def radius_excess(self) -> Floats:
        return linear.perron_stack(self.logs, self.scores, True)[0]

    @cached_property
    def _cell_sums(self) -> Floats:
        return sums.cell_sums_stack(self.logs, self.scores)

    @cached_property
    def _averages(self) -> Averages:
        return from_sums(*dense.averages_stack(self.residuals))

    @cached_property
    def _extremes(self) -> Floats:
        return dense.extremes_stack(self.residuals, self.scores)

    column_distance = property(lambda self: self._cell_sums[0])
    known_squares = property(lambda self: self._cell_sums[1])
    implied_squares = property(lambda self: self._cell_sums[2])
    cycle_mean = property(lambda self: self._averages.mean)
    cycle_root = property(lambda self: self._averages.root)
    cycle_max = property(lambda self: -np.expm1(-self._extremes[0]))
    path_spread = property(lambda self: self._extremes[1])


def index_values(
    logs: Floats, names: Collection[str], mix: Mix
) -> tuple[dict[str, Floats], set[str]]:
    """Each index of each matrix, NaN where it has no value; and the names that were not exact."""
    singly = NEED_COMPLETE
    if logs.shape[1] > REQUEST_BUDGET.enumerated_size:
        singly |= NEED_CYCLES
    stack = StackMeasures(logs, mix)
    values = {name: np.empty(len(logs)) for name in names}
    for name in values.keys() - singly:
        index = INDICES[name]
        found = index.compute(*(getattr(stack, term) for term in index.terms))
        values[name] = np.where(stack.ss > 0, found, 0.0)
    inexact = set()
    if singly := singly.intersection(names):
        for at, matrix in enumerate(logs):
            measures = Measures(matrix, mix, seed=at)
            for name in singly:
                one = INDICES[name].evaluate(measures)
                values[name][at] = np.nan if one.value is None else one.value
                if not one.exact:
                    inexact.add(name)
    return values, inexact
