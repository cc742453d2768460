"""Small arguments for each kernel that works on cycles, paths and questions."""

import numpy as np

from pairwise_core.kernels import (
    dense,
    halves,
    informative_pairs,
    removal_steps,
    sampling,
    sparse,
    sweep,
)
from tests.core.kernels.samples import RESIDUAL_STACK, RESIDUALS, SCORE_STACK


def adjacency(residuals):
    known = ~np.isnan(residuals) & ~np.eye(len(residuals), dtype=bool)
    starts = np.concatenate([[0], np.cumsum(known.sum(axis=1))])
    return starts, np.flatnonzero(known) % len(residuals), residuals[known]


GRAPH = adjacency(RESIDUAL_STACK[1])
PATHS = dense.heaviest_paths.uncompiled(RESIDUAL_STACK[1], 0, 6)
SHUFFLES = np.random.default_rng(0).random((4, 10)).argsort(axis=1)
CHANCES = np.random.default_rng(0).random((4, 6))
# In a complete graph all swept vertices are of one class. These states have 0, 1 and 2 pieces.
STAGE = (np.array([[0], [0], [2], [4]]), np.log([3, 1, 5, 2.0]), np.array([1]), np.array([0]), 0)
STAGE += (np.array([6, 6]), np.array([12345]))
MOVES = sweep.advance.uncompiled(*STAGE, 100, 100)[2:]
ONE_CLASS = np.array([[0] * 6 + [1]] * 6)
CYCLE = [sweep.START, sweep.SKIP, sweep.START, sweep.EXTEND, sweep.JOIN, sweep.CLOSE]

SAMPLES = {
    dense.cycle_sums: [(each,) for each in RESIDUALS],
    dense.heaviest_paths: [(each, 1, len(each)) for each in RESIDUALS],
    dense.heaviest_cycle: [(RESIDUAL_STACK[1], PATHS)],
    dense.path_spread: [(PATHS, SCORE_STACK[1])],
    dense.averages_stack: [(RESIDUAL_STACK,)],
    dense.extremes_stack: [(RESIDUAL_STACK, SCORE_STACK)],
    sparse.enumerate_cycles: [(*GRAPH, 10_000), (*GRAPH, 10)],
    sparse.enumerate_paths: [(*GRAPH, 0, 6, 100_000), (*GRAPH, 0, 6, 10)],
    sparse.ordered_paths: [(*GRAPH, np.arange(6))],
    sparse.probe_paths: [(*GRAPH[:2], CHANCES)],
    halves.sums_through_first: [
        (np.exp(each), offset * np.expm1(each), offset, *ends)
        for each, offset in zip(RESIDUAL_STACK, [0.0, 1.0, 0.0, 1.0], strict=True)
        for ends in ((63, 63), (0b101010, 0b010100))
    ],
    sweep.advance: [(*STAGE, 100, 100), (*STAGE, 3, 100)],
    sweep.step_back: [(np.array([0, 1, 2, 3]), *MOVES, CHANCES[:, 0].copy())],
    sweep.replay: [(RESIDUAL_STACK[0], ONE_CLASS, np.array([CYCLE] * 2), CHANCES.reshape(2, 12))],
    sampling.sample_cycles: [(*GRAPH, 50, 7)],
    removal_steps: [(SHUFFLES, *map(np.ascontiguousarray, np.triu_indices(5, 1)))],
    informative_pairs: [(np.eye(5), np.eye(5), 6, balanced) for balanced in (True, False)],
}
