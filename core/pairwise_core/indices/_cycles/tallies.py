"""Exact sums over the cycles of a small block, one by one or by halves, whole or in shares."""

import math
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from pairwise_core.indices._cycles.graph import Graph
from pairwise_core.kernels import Floats, dense, halves

_ONE_BY_ONE_SIZE = 9
_CYCLE_WORK, _MERGE_WORK = 7, 10
# From this size on, the sums by halves are cut into shares, by the groups in which halves end.
_SHARED_SIZE, _GROUPS = 14, 4
_SHARES = list(combinations_with_replacement(range(_GROUPS), 2))


class Tally(NamedTuple):
    """Exact sums over cycles."""

    cycles: int
    total: float
    squares: float


def add(tallies: list[Tally]) -> Tally:
    return Tally(*map(sum, zip(Tally(0, 0.0, 0.0), *tallies, strict=True)))


def likely_cycles(size: int, edges: int) -> float:
    """The mean number of cycles in a graph whose edges lie at random.

    >>> likely_cycles(7, 21)
    1172.0
    """
    pairs = math.comb(size, 2)
    return sum(
        math.perm(size, length) * math.perm(edges, length) / math.perm(pairs, length) / (2 * length)
        for length in range(3, min(size, pairs) + 1)
    )


def _halves_work(size: int, edges: int) -> float:
    density = edges / math.comb(size, 2)
    merged = 0.0
    for others in range(2, size):
        for half in range(1, (others + 1) // 2 + 1):
            paths = math.perm(others, half) * density**half
            # A path meets the sets that hold its end, and those that an edge from it leads to.
            partners = math.comb(others - half, half - 1)
            merged += paths * (partners + math.comb(others - half, half) * half * density)
    return _MERGE_WORK * merged + 10 * 3.0**size


@cache
def tally_work(size: int, edges: int) -> float:
    """The steps that the cheaper way takes."""
    return min(_CYCLE_WORK * likely_cycles(size, edges), _halves_work(size, edges))


def _by_halves(graph: Graph) -> bool:
    shape = graph.size, graph.edges
    return tally_work(*shape) < _CYCLE_WORK * likely_cycles(*shape)


def shares_of(graph: Graph) -> int:
    return len(_SHARES) if graph.size >= _SHARED_SIZE and _by_halves(graph) else 1


def whole_tally(graph: Graph) -> Tally:
    if graph.size <= _ONE_BY_ONE_SIZE:
        return Tally(*dense.cycle_sums(graph.residuals))
    return add([tally_of(graph, share) for share in range(shares_of(graph))])


def tally_of(graph: Graph, share: int) -> Tally:
    """One of the `shares_of` a block's sums."""
    size, residuals = graph.size, graph.residuals
    if not _by_halves(graph):
        return Tally(*dense.cycle_sums(residuals))
    left = right = (1 << size) - 1
    if size >= _SHARED_SIZE:
        left, right = (sum(1 << v for v in range(at, size, _GROUPS)) for at in _SHARES[share])
    return add([sums_by_halves(residuals[at:, at:], left, right) for at in range(size - 2)])


def sums_by_halves(residuals: Floats, left_ends: int, right_ends: int) -> Tally:
    """Over the cycles through the first vertex."""
    offset = float(np.nanmax(residuals) < 0.1)
    ratios, lifts = np.exp(residuals), offset * np.expm1(residuals)
    return Tally(*halves.sums_through_first(ratios, lifts, offset, left_ends, right_ends))
