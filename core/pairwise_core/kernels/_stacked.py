"""All that an analysis without indices needs, for many matrices in one call."""

import numpy as np

from pairwise_core.kernels._compiling import Matrix, Stack, kernel
from pairwise_core.kernels._linear import fit, perron
from pairwise_core.kernels._shape import pattern_shape
from pairwise_core.kernels._sums import largest_drift, priorities


@kernel(steps=lambda logs, *_: logs.size * (22 + 2 * logs.shape[1]))
def solve_stack(logs: Stack, tie: float, variance: float) -> tuple[Stack, Matrix]:
    """Each matrix's `priorities`, and a column of figures for each.

    The figures are the known pairs, `λ - n`, whether the methods agree, and with gaps the four of
    `largest_drift` and the three of `pattern_shape`. All are 0 for a matrix that is disconnected or
    consistent, or whose eigenvector is unstable.
    """
    count, size = logs.shape[:2]
    tables, figures = np.zeros((count, 6, size)), np.zeros((10, count))
    for at in range(count):
        one, own = logs[at], figures[:, at]
        scores, _, squares, known, components = fit(one)
        if components > 1 or not squares:
            continue
        excess, vector, _width, stable = perron(one, scores, False)
        if not stable:
            continue
        table, agree = priorities(one, scores, vector, False, tie)
        for row in range(6):
            for i in range(size):
                tables[at, row, i] = table[row, i]
        own[0], own[1], own[2] = known, excess, agree
        if known < size * (size - 1) // 2:
            own[3], own[4], own[5], own[6] = largest_drift(one, vector, scores, tie)
            own[7], own[8], own[9] = pattern_shape(one, variance)
    return tables, figures
