"""What a job's searches and samples of a large block would take, from brief seeded probes."""

import math
from typing import NamedTuple

import numpy as np

from pairwise_core.indices._cycles import samples
from pairwise_core.indices._cycles.block import Block
from pairwise_core.indices._cycles.census import take_census
from pairwise_core.kernels import sampling, sparse

STEP_WORK = 5
"""Of one step of a search."""
HOPELESS = 10
"""A search that is forecast to need this many times its budget is not started."""
PATH_SEARCHES = 16
"""The paths of a block may take this many times the budget of one search."""
_FEW_CYCLES = 10_000
_PROBES = 200


class Outlook(NamedTuple):
    search_share: float
    """The steps that visiting all the cycles would take, over those allowed."""
    sampling_work: float
    own_work: float


def cycles_outlook(block: Block) -> Outlook:
    most_cycles = 2.0 ** min(block.edges - block.size + 1, 100)
    if most_cycles <= _FEW_CYCLES:
        return Outlook(_search_share(block, most_cycles), 0, 0)
    steps, wanted = block.allowance
    well_linked = samples.is_well_linked(block)
    own_work = 1e5 * block.size + 200 * block.edges
    plain = well_linked and samples.is_dense(block)
    if not plain and (census := take_census(block, steps * samples.BRIEF_SHARE)):
        share = _search_share(block, math.exp(min(census.log_count, 100)))
        return Outlook(share, min(2 * wanted * samples.draw_work(block), steps), own_work)
    walk = samples.walk_work(block)
    count = max(min(_PROBES, int(steps * samples.BRIEF_SHARE / walk)), 1)
    log_counts = sampling.sample_cycles(*block.adjacency, count, 0)[0][0]
    log_total = float(np.logaddexp.reduce(log_counts))
    share = _search_share(block, math.exp(min(log_total, 100)) / count)
    own_work += count * walk
    if not well_linked:  # The probes may have missed most cycles, and a full census is tried.
        return Outlook(max(share, 2), steps, own_work)
    # If one probe outweighs the rest, sampling will give up after its first round.
    lopsided = count == _PROBES and log_counts.max() > log_total - math.log(2)
    rounds = 1 if lopsided else samples.MOST_ROUNDS
    return Outlook(share, min(rounds * samples.WALKS_PER_ROUND * walk, steps), own_work)


def _search_share(block: Block, cycles: float) -> float:
    return cycles * (10 + block.size) / block.search_steps if block.search_steps else math.inf


def path_steps(block: Block) -> float:
    chances = np.random.default_rng(0).random((_PROBES, block.size))
    return sparse.probe_paths(*block.adjacency[:2], chances)


def bounding_work(block: Block) -> float:
    """For the heaviest cycle's bounds, and the paths' if they are affordable."""
    ordering = 2 * block.size**2 * block.edges
    affordable = ordering <= block.budget.bounding_steps
    return 300 * block.size**2 + affordable * (ordering + 20 * block.size**3)
