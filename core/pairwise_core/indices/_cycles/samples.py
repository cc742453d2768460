"""Estimates of the sums over one block's cycles, where they are too many to visit.

Random walks do well where a block is dense and well linked. Where it has bottlenecks they can miss
nearly all cycles and still agree with each other. So there a census is tried first, and walks count
only if the cycles that they found span the block.
"""

import math
from typing import NamedTuple

import numpy as np

from pairwise_core.indices._cycles.census import Census, take_census
from pairwise_core.indices._cycles.graph import Graph
from pairwise_core.kernels import Floats, sampling

# Below this effective sample size, a few heavy walks decide the estimate and its interval.
_SMALLEST_SAMPLE = 200
# Except on plain dense graphs, walks with less than this are worth replacing by a long census.
_AMPLE_SAMPLE = 1_000
BRIEF_SHARE = 0.02
"""Of the steps, for a first try at a census."""
WALKS_PER_ROUND, MOST_ROUNDS = 4_000, 50
# With this spectral gap, at least a twentieth of any cluster's comparisons lead out of it. Against
# a census of rings, chains and ladders of cliques, walks were misled only at gaps under 0.002.
_WELL_LINKED_GAP = 0.1
_DENSE_SHARE = 0.3
# The shares of the cycles that each junction, and the average one, must lie on. A junction is a
# vertex of three or more edges. Walks that keep to one side of a bottleneck reach neither.
_LEAST_SHARE, _LEAST_MEAN_SHARE = 1 / 4, 2 / 3


class Allowance(NamedTuple):
    steps: float
    wanted_sample: int


class Sample(NamedTuple):
    """Estimates of `N`, `ΣK_s` and `ΣK_s²` with their covariance, in units of `exp(log_unit)`."""

    log_unit: float
    sums: list[float]
    covariance: list[list[float]]
    effective: float
    """The number of equally likely cycles that would tell as much."""


def sample_of(graph: Graph, allowance: Allowance, random: np.random.Generator) -> Sample | str:
    """A sample that can be trusted, or else why there is none."""
    well_linked = is_well_linked(graph)
    plain = well_linked and is_dense(graph)
    if not plain and (census := take_census(graph, allowance.steps * BRIEF_SHARE)):
        return _by_census(graph, census, allowance, random)
    walked = _by_walks(graph, allowance, random, well_linked)
    ample = 0 if plain else min(_AMPLE_SAMPLE, allowance.wanted_sample)
    if isinstance(walked, Sample) and walked.effective >= ample:
        return walked
    census = take_census(graph, allowance.steps)
    return _by_census(graph, census, allowance, random) if census else walked


def is_dense(graph: Graph) -> bool:
    """A sparse graph can be well linked and yet have bottlenecks: a few hubs between clusters."""
    return graph.edges >= _DENSE_SHARE * math.comb(graph.size, 2)


def is_well_linked(graph: Graph) -> bool:
    """Whether the second eigenvalue of the normalised Laplacian is large (Cheeger's inequality)."""
    degrees = graph.links.sum(axis=1)
    shifted = np.diag((1 - _WELL_LINKED_GAP) * degrees) - graph.links
    try:
        np.linalg.cholesky(shifted + np.outer(degrees, degrees) / degrees.sum())
    except np.linalg.LinAlgError:
        return False
    return True


def walk_work(graph: Graph) -> int:
    return 12 * graph.edges + 30 * graph.size


def draw_work(graph: Graph) -> int:
    return 100 * graph.size


def _effective_size(estimates: Floats) -> float:
    """The least, over rows of weighted estimates, of the equal ones that would tell as much."""
    return float((estimates.sum(axis=1) ** 2 / ((estimates**2).sum(axis=1) + 1e-300)).min())


def _by_walks(
    graph: Graph, allowance: Allowance, random: np.random.Generator, well_linked: bool
) -> Sample | str:
    """Walk until the sample is large enough, is seen never to get there, or the budget ends."""
    affordable = int(allowance.steps // walk_work(graph))
    per_round = min(WALKS_PER_ROUND, max(affordable, 1))
    rounds = min(max(affordable // per_round, 1), MOST_ROUNDS)
    # In a consistent block only the count is uncertain.
    uncertain = 3 if graph.adjacency[2].any() else 1
    walks, visits, log_unit = np.empty((3, 0)), np.zeros(graph.size), 0.0
    for done in range(1, rounds + 1):
        seed = int(random.integers(2**32))
        more, shares = sampling.sample_cycles(*graph.adjacency, per_round, seed)
        walks = np.concatenate([walks, more], axis=1)
        earlier_unit, log_unit = log_unit, max(float(more[0].max()), log_unit)
        counts = np.exp(walks[0] - log_unit)
        visits = visits * math.exp(earlier_unit - log_unit) + counts[-per_round:] @ shares
        sums = np.stack([counts, counts * walks[1], counts * walks[2]])
        effective = _effective_size(sums[:uncertain])
        if effective >= allowance.wanted_sample or effective * rounds / done < _SMALLEST_SAMPLE / 2:
            break
    if effective < _SMALLEST_SAMPLE:
        return (
            f"sampling them gave an effective sample of only {effective:.0f}, too small for an "
            "interval"
        )
    junctions = visits[graph.links.sum(axis=1) > 2] / counts.sum()
    if not well_linked and (junctions.min() < _LEAST_SHARE or junctions.mean() < _LEAST_MEAN_SHARE):
        return "a sample would miss the long ones, since few comparisons link the clusters"
    covariance = np.cov(sums) / len(counts)
    if not well_linked and effective < _AMPLE_SAMPLE:
        covariance *= 4  # Such a sample has met few of the heavy walks, and understates its error.
    return Sample(log_unit, sums.mean(axis=1).tolist(), covariance.tolist(), effective)


def _by_census(
    graph: Graph, census: Census, allowance: Allowance, random: np.random.Generator
) -> Sample | str:
    count = min(2 * allowance.wanted_sample, int(allowance.steps // draw_work(graph)))
    misfits = -np.expm1(-np.abs(census.draw(max(count, _SMALLEST_SAMPLE), random)))
    largest = -math.expm1(-np.nanmax(graph.residuals, axis=1).sum())
    if misfits.max() < 1e-9 * largest:
        return "those that are inconsistent are too rare to turn up in a sample"
    # Two made-up cycles at each extreme widen the interval, as Agresti and Coull's do, for kinds
    # of cycle that are too rare to have been drawn.
    padded = np.append(misfits, [0, 0, largest, largest])
    covariance = np.cov([np.zeros(len(padded)), padded, padded**2]) / len(misfits)
    cycles = 1 - graph.edges / 2 * math.exp(-census.log_count)
    sums = [cycles, float(misfits.mean()), float((misfits**2).mean())]
    return Sample(census.log_count, sums, covariance.tolist(), len(misfits))
