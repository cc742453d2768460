"""Estimates of work, in the steps of `Limits`. They are fitted to measured times."""

import math
from collections.abc import Collection
from functools import cache

from pairwise_core.indices._cycles.block import LISTED_SIZE, REQUEST_BUDGET
from pairwise_core.indices._cycles.tallies import likely_cycles, tally_work
from pairwise_core.indices._table import INDICES, NEED_AVERAGES, NEED_EXTREMES


def solve_work(size: int) -> float:
    """One least-squares fit and one Perron pair."""
    return 70.0 * size**2 + size**3


def subset_work(size: int) -> float:
    """All heaviest paths, by the table over subsets."""
    return size**3 * 2.0**size / 4


@cache
def _exact_work(size: int) -> float:
    """For the cycle averages of a complete matrix, if a request gets them exactly."""
    pairs = math.comb(size, 2)
    if size <= LISTED_SIZE:
        return 5 * likely_cycles(size, pairs)
    return tally_work(size, pairs) if size <= REQUEST_BUDGET.enumerated_size else math.inf


def cycle_work(size: int, known: int, names: Collection[str]) -> float:
    """The indices among `names` that range over cycles or paths."""
    most_cycles = 2.0 ** min(max(known - size + 1, 0), 60)
    searching = min(5 * size**2 * most_cycles, 8e6 * size)
    work = 0.0
    if not NEED_AVERAGES.isdisjoint(names):
        work += min(_exact_work(size), searching)
    if not NEED_EXTREMES.isdisjoint(names):
        work += subset_work(size) if size <= REQUEST_BUDGET.subset_size else searching / 2
    return work


def analysis_work(size: int, known: int, names: Collection[str] | None) -> float:
    """A whole analysis. The square term also bounds the memory of many parsed matrices."""
    cycles = cycle_work(size, known, INDICES if names is None else names)
    return 1e5 + 500 * size**2 + 2 * solve_work(size) + cycles
