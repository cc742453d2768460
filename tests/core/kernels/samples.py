"""Small arguments for each kernel that works on cells and weights."""

import numpy as np

from pairwise_core.kernels import (
    cells,
    linear,
    normalise,
    pattern_shape,
    reconcile,
    solve_stack,
    study,
    sums,
    wins,
)
from pairwise_core.wins import Contests
from pairwise_core.wins._verdict import _laid_out
from tests.matrices import random_matrix

LOG_STACK = np.log([random_matrix(6, missing, seed=missing) for missing in (0, 4, 8, 10)])
SCORE_STACK, RESIDUAL_STACK, *_ = linear.fit_stack.uncompiled(LOG_STACK)
LOGS = [
    *LOG_STACK,
    np.log(random_matrix(2)),
    np.log(random_matrix(5, noise=0)),
    np.log(random_matrix(5, noise=1e-9)),
    np.log(random_matrix(7, 6, noise=12).clip(1e-12, 1e12)),
]
FITTED = [(logs, linear.fit.uncompiled(logs)[0]) for logs in LOGS]
RESIDUALS = [linear.fit.uncompiled(logs)[1] for logs in LOGS]
FAULTY = np.array([[1, 0, 3.0], [np.nan, 2, -1], [0.34, np.inf, np.nan]])
BUNDLE = np.fmax(RESIDUAL_STACK.transpose(1, 2, 0), -np.inf, order="C")
BUNDLE[range(6), range(6)] = -np.inf
BUNDLE_PATHS = study.bundle_heaviest_paths.uncompiled(BUNDLE).transpose(2, 0, 1).copy()

# A circle of three pairs, 2:1 each, as the chain takes it.
COUNTS = np.array([[2, 1], [1, 2], [2, 1]])
CIRCLE = Contests("abc", np.array([0, 0, 1]), np.array([1, 2, 2]), *COUNTS.T, np.zeros(3))

SAMPLES = {
    wins.reverse_circles: [(*_laid_out(CIRCLE, COUNTS), COUNTS, np.log([1, 1, 4, 27]), 50, 1)],
    wins.circular_triangles: [(np.array([0, 2, 3, 3]), CIRCLE.b, np.array([1.0, -2, 3]))],
    cells.reconcile_stack: [(np.exp(LOG_STACK),), (FAULTY[None],)],
    sums.priorities: [(logs, y, y[::-1].copy(), y[1] > 0, 1e-9) for logs, y in FITTED],
    study.nested_cycle_sums: [(RESIDUAL_STACK[:1], np.arange(15)[None] % 4 + 1, 4)],
    study.bundle_heaviest_paths: [(BUNDLE,)],
    study.extremes_from_paths: [(RESIDUAL_STACK, SCORE_STACK, BUNDLE_PATHS)],
    study.bundle_ratios: [(BUNDLE,)],
    study.bundle_perron: [study.bundle_ratios.uncompiled(BUNDLE)],
    reconcile: [(np.exp(logs),) for logs in LOGS] + [(FAULTY,)],
    linear.fit: [(logs,) for logs in LOGS] + [(np.where(np.eye(3), 0, np.nan),)],
    linear.perron: [(*each, per_degree) for each in FITTED for per_degree in (True, False)],
    linear.fit_stack: [(LOG_STACK,)],
    linear.perron_stack: [(LOG_STACK, SCORE_STACK, False)],
    normalise: [(np.array([0.0, 2, -3]),), (np.array([900.0, -900]),)],
    sums.column_mean: FITTED,
    sums.golden_wang: FITTED,
    sums.log_squares: FITTED,
    sums.largest_drift: [(logs, -scores, scores, 1e-9) for logs, scores in FITTED],
    sums.triads: [(logs,) for logs in LOGS if not np.isnan(logs).any()],
    sums.cell_sums_stack: [(LOG_STACK, SCORE_STACK)],
    solve_stack: [(LOG_STACK, 1e-9, 2.6), (np.where(np.eye(3), 0, np.nan)[None], 1e-9, 2.6)],
    pattern_shape: [(logs, 2.6) for logs in LOG_STACK[:3]],
}
