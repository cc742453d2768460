"""What a pattern of comparisons is like, whatever their values."""

import numpy as np

from pairwise_core.kernels._compiling import Matrix, kernel


@kernel
def _grounded_inverse(logs: Matrix) -> Matrix:
    """The inverse of a connected graph's Laplacian, with 1 added at the first vertex."""
    size = len(logs)
    inverse, row = np.zeros((size, size)), np.empty(size)
    for i in range(size):
        for j in range(size):
            if i != j and not np.isnan(logs[i, j]):
                inverse[i, j] = -1.0
                inverse[i, i] += 1.0
    inverse[0, 0] += 1.0
    for k in range(size):  # Gauss-Jordan, in place.
        pivot, inverse[k, k] = inverse[k, k], 1.0
        for j in range(size):
            row[j] = inverse[k, j] = inverse[k, j] / pivot
        for i in range(size):
            if i != k:
                share, inverse[i, k] = inverse[i, k], 0.0
                for j in range(size):
                    inverse[i, j] -= share * row[j]
    return inverse


@kernel(steps=lambda logs, _: len(logs) ** 3)
def pattern_shape(logs: Matrix, variance: float) -> tuple[float, float, float]:
    """Three features of a connected pattern that its random index follows.

    They are `λ − n` to first order if each answer's logarithm has the given variance; the second
    order as a share of that, which grows as some parts are denser than others; and half the mean
    effective resistance, which grows as the pattern gets thin.
    """
    size = len(logs)
    inverse, surplus = _grounded_inverse(logs), np.zeros(size)
    mean = thinness = 0.0
    for i in range(size):
        for j in range(i + 1, size):
            resistance = inverse[i, i] + inverse[j, j] - 2 * inverse[i, j]
            thinness += resistance / size**2
            if not np.isnan(logs[i, j]):
                # The mean of exp(residual), less 1. A residual has this share of the variance.
                gain = np.exp((1 - resistance) * variance / 2) - 1
                surplus[i] += gain
                surplus[j] += gain
                mean += 2 * gain / size
    unevenness = 0.0
    for i in range(size):
        for j in range(size):
            unevenness += (surplus[i] - mean) * inverse[i, j] * (surplus[j] - mean)
    return mean, unevenness / size / mean, thinness
