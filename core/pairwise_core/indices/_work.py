"""Estimates of work, in the steps of `Limits`. They are fitted to measured times."""

import math
from collections.abc import Collection
from functools import cache

from pairwise_core.indices._cycles.block import REQUEST_BUDGET
from pairwise_core.indices._table import INDICES, NEED_AVERAGES, NEED_EXTREMES


@cache
def complete_cycles(size: int) -> int:
    """The number of cycles in a complete graph.

    >>> complete_cycles(7)
    1172
    """
    return sum(math.perm(size, length) // (2 * length) for length in range(3, size + 1))


def solve_work(size: int) -> float:
    """One least-squares fit and one Perron pair."""
    return 70.0 * size**2 + size**3


def subset_work(size: int) -> float:
    """All heaviest paths, by the table over subsets."""
    return size**3 * 2.0**size / 4


def cycle_work(size: int, known: int, names: Collection[str]) -> float:
    """The indices among `names` that range over cycles or paths."""
    most_cycles = 2.0 ** min(max(known - size + 1, 0), 60)
    searching = min(5 * size**2 * most_cycles, 8e6 * size)
    work = 0.0
    if not NEED_AVERAGES.isdisjoint(names):
        small = size <= REQUEST_BUDGET.enumerated_size
        work += min(5 * complete_cycles(size), searching) if small else searching
    if not NEED_EXTREMES.isdisjoint(names):
        work += subset_work(size) if size <= REQUEST_BUDGET.subset_size else searching / 2
    return work


def analysis_work(size: int, known: int, names: Collection[str] | None) -> float:
    """A whole analysis. The square term also bounds the memory of many parsed matrices."""
    cycles = cycle_work(size, known, INDICES if names is None else names)
    return 1e5 + 500 * size**2 + 2 * solve_work(size) + cycles
