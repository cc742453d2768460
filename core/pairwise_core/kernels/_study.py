"""The robustness study's loops, over many small matrices at once.

In a *bundle* the last axis runs over the matrices. Each inner loop then does the same to all of
them, which the processor does for several at a time.
"""

import numpy as np

from pairwise_core.kernels._compiling import (
    IntegerRows,
    Matrix,
    Stack,
    Vector,
    kernel,
    trailing_zeros,
)
from pairwise_core.kernels._dense import path_spread

_EPSILON = 2.0**-52
_MOST_ROUNDS = 20
_SOLVES = 3


@kernel
def nested_cycle_sums(residuals: Stack, lives: IntegerRows, steps: int) -> Stack:
    """The number of cycles, `ΣK_s` and `ΣK_s²`, by complete matrix and by step of its thinning.

    `lives` has, for each pair `i < j`, how many steps it lasts. A cycle lasts until the first
    of its pairs goes, so one walk over the complete matrix serves every step. As in `cycle_sums`,
    a cycle is its lowest vertex, that one's neighbours `first < last`, and a path between them.
    """
    count, size = residuals.shape[:2]
    sums = np.zeros((3, count, steps))
    ratios, ends = np.empty((size, size)), np.empty((size, size), np.int64)
    path, untried = np.empty(size, np.int64), np.empty(size, np.int64)
    products, spans = np.empty(size), np.empty(size, np.int64)
    for at in range(count):
        pair = 0
        for i in range(size):
            for j in range(i + 1, size):
                ratios[i, j] = np.exp(residuals[at, i, j])
                ratios[j, i] = 1 / ratios[i, j]
                ends[i, j] = ends[j, i] = lives[at, pair] - 1
                pair += 1
        for lowest in range(size - 2):
            for last in range(lowest + 2, size):
                free = (1 << size) - (2 << lowest) - (1 << last)
                vertex, choices, depth = lowest, (1 << last) - (2 << lowest), 0
                product, life = ratios[last, lowest], ends[last, lowest]
                while choices or depth:
                    if not choices:
                        free |= 1 << vertex
                        depth -= 1
                        vertex, choices = path[depth], untried[depth]
                        product, life = products[depth], spans[depth]
                        continue
                    onward = trailing_zeros(choices)
                    choices &= choices - 1
                    # Unsigned indices need no wrap-around check.
                    here, there = np.uint64(vertex), np.uint64(onward)
                    extended, lasting = product * ratios[here, there], min(life, ends[here, there])
                    around = extended * ratios[there, last]
                    misfit = 1 - min(around, 1 / around)
                    step = np.uint64(min(lasting, ends[there, last]))
                    sums[0, at, step] += 1
                    sums[1, at, step] += misfit
                    sums[2, at, step] += misfit * misfit
                    if free != 1 << onward:
                        path[depth], untried[depth] = vertex, choices
                        products[depth], spans[depth] = product, life
                        depth += 1
                        free ^= 1 << onward
                        vertex, choices, product, life = onward, free, extended, lasting
        for row in range(3):
            for earlier in range(steps - 2, -1, -1):
                sums[row, at, earlier] += sums[row, at, earlier + 1]
    return sums


@kernel
def bundle_heaviest_paths(residuals: Stack) -> Stack:
    """As `heaviest_paths`, for a bundle that has -inf for a missing pair."""
    size, _, width = residuals.shape
    # `table[row, end]` has the heaviest paths through the set `row` of the other vertices.
    table, heaviest = np.empty((1 << (size - 1), size - 1, width)), np.zeros((size, size, width))
    for source in range(size):
        for row in range(1, 1 << (size - 1)):
            ends = row
            while ends:
                bit = trailing_zeros(ends)
                ends &= ends - 1
                end, previous = bit + (bit >= source), row ^ 1 << bit
                for at in range(width):
                    table[row, bit, at] = -np.inf if previous else residuals[source, end, at]
                before = previous
                while before:
                    other = trailing_zeros(before)
                    before &= before - 1
                    vertex = other + (other >= source)
                    for at in range(width):
                        weight = table[previous, other, at] + residuals[vertex, end, at]
                        # `max` would compile to a conditional store, at twice the cost.
                        table[row, bit, at] = np.maximum(weight, table[row, bit, at])
                for at in range(width):
                    so_far = heaviest[source, end, at]
                    heaviest[source, end, at] = np.maximum(so_far, table[row, bit, at])
    return heaviest


@kernel
def extremes_from_paths(residuals: Stack, scores: Matrix, heaviest: Stack) -> Matrix:
    """Rows: the heaviest cycle's weight, which is a path's and one more pair's; `path_spread`."""
    count, size = scores.shape
    extremes = np.zeros((2, count))
    for at in range(count):
        weight = 0.0
        for i in range(size):
            for j in range(size):
                closed = heaviest[at, i, j] + residuals[at, j, i]
                weight = closed if closed > weight else weight
        extremes[0, at], extremes[1, at] = weight, path_spread(heaviest[at], scores[at])
    return extremes


@kernel
def bundle_ratios(residuals: Stack) -> tuple[Stack, Matrix]:
    """The ratios of a bundle that has -inf where there is no pair, and its degrees."""
    size, _, width = residuals.shape
    ratios, degrees = np.zeros((size, size, width)), np.zeros((size, width))
    for i in range(size):
        for j in range(i + 1, size):
            for at in range(width):
                if residuals[i, j, at] > -np.inf:
                    ratios[i, j, at] = np.exp(residuals[i, j, at])
                    ratios[j, i, at] = 1 / ratios[i, j, at]
                    degrees[i, at] += 1
                    degrees[j, at] += 1
    return ratios, degrees


@kernel
def _factor(rates: Stack, slack: Matrix) -> None:
    """As `linear._factor`, for a bundle. The diagonal gets the inverses of the pivots."""
    size, width = slack.shape
    for k in range(size):
        for at in range(width):
            rates[k, k, at] = slack[k, at]
        for j in range(k + 1, size):
            for at in range(width):
                rates[k, k, at] += rates[k, j, at]
        for at in range(width):
            rates[k, k, at] = 1 / rates[k, k, at]
        for i in range(k + 1, size):
            for at in range(width):
                rates[i, k, at] *= rates[k, k, at]
                slack[i, at] += rates[i, k, at] * slack[k, at]
            for j in range(k + 1, size):
                if j != i:
                    for at in range(width):
                        rates[i, j, at] += rates[i, k, at] * rates[k, j, at]


@kernel
def _solve(factors: Stack, vectors: Matrix) -> None:
    size, width = vectors.shape
    for i in range(size):
        for j in range(i):
            for at in range(width):
                vectors[i, at] += factors[i, j, at] * vectors[j, at]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            for at in range(width):
                vectors[i, at] += factors[i, j, at] * vectors[j, at]
        for at in range(width):
            vectors[i, at] *= factors[i, i, at]


@kernel
def bundle_perron(entries: Stack, diagonal: Matrix) -> Vector:
    """The largest eigenvalue of each of a bundle, less `diagonal`; NaN if it is slow to come.

    This is the iteration of `linear.perron`. It overwrites `entries`, whose own diagonal is 0.
    """
    size, width = diagonal.shape
    factors, slack, step = np.empty(entries.shape), np.empty((size, width)), np.empty((size, width))
    low, high, magnitude = np.empty(width), np.empty(width), np.empty(width)
    roots, left = np.full(width, np.nan), width
    tolerance = 32 * _EPSILON * np.sqrt(size)
    for _ in range(_MOST_ROUNDS):
        for at in range(width):
            low[at], high[at], magnitude[at] = np.inf, -np.inf, 0.0
        for i in range(size):
            for at in range(width):
                slack[i, at] = 0.0
            for j in range(size):
                for at in range(width):
                    slack[i, at] += entries[i, j, at]
                    factors[i, j, at] = entries[i, j, at]
            for at in range(width):
                magnitude[at] = max(magnitude[at], slack[i, at])
                slack[i, at] -= diagonal[i, at]
            for at in range(width):
                low[at], high[at] = min(low[at], slack[i, at]), max(high[at], slack[i, at])
        for at in range(width):
            gap = high[at] - low[at]
            if np.isnan(roots[at]) and 0 <= gap <= tolerance * magnitude[at] < np.inf:
                roots[at] = (max(low[at], 0.0) + max(high[at], 0.0)) / 2
                left -= 1
        if not left:
            break
        for i in range(size):
            for at in range(width):
                slack[i, at] = high[at] - slack[i, at] + _EPSILON * magnitude[at]
                step[i, at] = 1.0
        _factor(factors, slack)
        for _ in range(_SOLVES):
            _solve(factors, step)
        for i in range(size):
            for at in range(width):
                slack[i, at] = 1 / step[i, at]
            for j in range(size):
                for at in range(width):
                    entries[i, j, at] *= step[j, at] * slack[i, at]
    return roots
