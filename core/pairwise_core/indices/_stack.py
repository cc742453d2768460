"""Indices of many matrices of one size at once, by the same kernels and formulas as for one."""

import math
from collections.abc import Collection
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairwise_core.indices._cycles.averages import Averages, from_sums
from pairwise_core.indices._cycles.block import LISTED_SIZE
from pairwise_core.indices._measures import Measures, MethodChoice, Mix
from pairwise_core.indices._table import INDICES, NEED_COMPLETE, NEED_CYCLES
from pairwise_core.kernels import Floats, Integers, dense, linear, removal_steps, sums

_CELLS_AT_ONCE = 500_000
"""Simulations build their stacks in pieces of about this size, which bounds their memory."""


def pieces(count: int, cells_each: int) -> list[range]:
    step = max(_CELLS_AT_ONCE // cells_each, 1)
    return [range(start, min(start + step, count)) for start in range(0, count, step)]


@lru_cache(maxsize=8)
def upper_pairs(size: int) -> tuple[Integers, Integers]:
    """The rows and the columns of the pairs `i < j`. Callers share them, and must not write."""
    rows, columns = np.triu_indices(size, 1)
    return rows.copy(), columns.copy()


def reciprocal(upper: Floats, size: int) -> Floats:
    """Matrices of logarithms, from rows that list the pairs `i < j`."""
    rows, columns = upper_pairs(size)
    logs = np.zeros((len(upper), size, size))
    logs[:, rows, columns], logs[:, columns, rows] = upper, -upper
    return logs


def random_removals(count: int, size: int, random: np.random.Generator) -> Floats:
    """For each pair `i < j`, the step at which random removal that spares bridges takes it."""
    rows, columns = upper_pairs(size)
    shuffles = random.random((count, len(rows))).argsort(axis=1)
    return removal_steps(shuffles, rows, columns).astype(np.float64)


class IndexArray(NamedTuple):
    values: Floats
    """NaN where there is none."""
    exact: NDArray[np.bool_]


class StackMeasures:
    """The terms of `Measures` as arrays, for connected matrices.

    Without a `seed`, each matrix that has to be sampled is seeded by its position.
    """

    def __init__(self, logs: Floats, mix: Mix = Mix(), seed: int | None = None) -> None:  # noqa: B008
        self.logs, self.mix, self.size, self._seed = logs, mix, logs.shape[1], seed
        self.scores, self.residuals, self.ss, self.known, self.components = linear.fit_stack(logs)
        self.redundant = self.known - self.size + 1
        self.complete = self.known == math.comb(self.size, 2)
        self._indices: dict[str, IndexArray] = {}

    def log_weights(self, method: MethodChoice) -> Floats:
        if method in ("geometric", "buckley") or (method == "auto" and not self.complete.any()):
            return self.scores
        if method == "auto":
            return np.where(self.complete[:, None], self._harker[1], self.scores)
        if method == "eigenvector":
            return self._harker[1]
        return np.array(
            [sums.column_mean(*each) for each in zip(self.logs, self.scores, strict=True)]
        )

    def at_once(self, name: str) -> Floats:
        """An index that is defined with gaps, and exact at this size."""
        index = INDICES[name]
        found = index.compute(*(getattr(self, term) for term in index.terms))
        return np.where(self.ss > 0, found, 0.0)

    def index(self, name: str) -> IndexArray:
        if name not in self._indices:
            many_cycles = name in NEED_CYCLES and self.size > LISTED_SIZE
            if many_cycles or name in NEED_COMPLETE:
                each = [INDICES[name].evaluate(measures) for measures in self._singly]
                values = np.array([one.value for one in each], np.float64)
                self._indices[name] = IndexArray(values, np.array([one.exact for one in each]))
            else:
                values = self.at_once(name)
                self._indices[name] = IndexArray(values, ~np.isnan(values))
        return self._indices[name]

    @cached_property
    def _singly(self) -> list[Measures]:
        return [
            Measures(logs, self.mix, at if self._seed is None else self._seed)
            for at, logs in enumerate(self.logs)
        ]

    @cached_property
    def _harker(self) -> tuple[Floats, Floats]:
        return linear.perron_stack(self.logs, self.scores, False)

    @property
    def lambda_excess(self) -> Floats:
        return np.where(self.ss > 0, self._harker[0], 0.0)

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
    stack = StackMeasures(logs, mix)
    found = {name: stack.index(name) for name in names}
    inexact = {name for name, index in found.items() if not index.exact.all()}
    return {name: index.values for name, index in found.items()}, inexact
