"""Small arguments for each kernel that works on cycles, paths and questions."""

import numpy as np

from pairwise_core.kernels import dense, informative_pairs, removal_steps, sampling, sparse
from tests.core.kernels.samples import RESIDUAL_STACK, RESIDUALS, SCORE_STACK


def adjacency(residuals):
    known = ~np.isnan(residuals) & ~np.eye(len(residuals), dtype=bool)
    starts = np.concatenate([[0], np.cumsum(known.sum(axis=1))])
    return starts, np.flatnonzero(known) % len(residuals), residuals[known]


GRAPH = adjacency(RESIDUAL_STACK[1])
PATHS = dense.heaviest_paths.uncompiled(RESIDUAL_STACK[1], 0, 6)
SHUFFLES = np.random.default_rng(0).random((4, 10)).argsort(axis=1)

SAMPLES = {
    dense.cycle_sums: [(each, 0, 1) for each in RESIDUALS] + [(RESIDUAL_STACK[0], 1, 3)],
    dense.heaviest_paths: [(each, 1, len(each)) for each in RESIDUALS],
    dense.heaviest_cycle: [(RESIDUAL_STACK[1], PATHS)],
    dense.path_spread: [(PATHS, SCORE_STACK[1])],
    dense.averages_stack: [(RESIDUAL_STACK,)],
    dense.extremes_stack: [(RESIDUAL_STACK, SCORE_STACK)],
    sparse.enumerate_cycles: [(*GRAPH, 10_000), (*GRAPH, 10)],
    sparse.enumerate_paths: [(*GRAPH, 0, 6, 100_000), (*GRAPH, 0, 6, 10)],
    sparse.ordered_paths: [(*GRAPH, np.arange(6))],
    sampling.sample_cycles: [(*GRAPH, 50, 7)],
    removal_steps: [(SHUFFLES, *map(np.ascontiguousarray, np.triu_indices(5, 1)))],
    informative_pairs: [(np.eye(5), np.eye(5), 6, balanced) for balanced in (True, False)],
}
