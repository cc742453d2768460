"""Small arguments for each kernel that works on cells and weights."""

import numpy as np

from pairwise_core.kernels import linear, normalise, pattern_shape, reconcile, sums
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

SAMPLES = {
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
    pattern_shape: [(logs, 2.6) for logs in LOG_STACK[:3]],
}
