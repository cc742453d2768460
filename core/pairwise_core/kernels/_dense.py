"""Exact cycle and path work on small graphs, with sets of vertices as bit masks."""

import math

import numpy as np

from pairwise_core.kernels._compiling import Integers, Matrix, Stack, Vector, kernel, trailing_zeros


def _cycle_steps(residuals: Matrix) -> float:
    """About three for each cycle, of which the size and the redundant pairs each set a limit."""
    size = min(len(residuals), 30)
    redundant = (np.count_nonzero(residuals == residuals) - size) / 2 - size + 1
    return float(size**3 + min(6 * math.factorial(size - 1), size * 2.0 ** min(redundant, 99)))


@kernel
def _neighbours(residuals: Matrix) -> Integers:
    masks = np.zeros(len(residuals), np.int64)
    for i in range(len(residuals)):
        for j in range(len(residuals)):
            if i != j and not np.isnan(residuals[i, j]):
                masks[i] |= 1 << j
    return masks


@kernel(steps=_cycle_steps)
def cycle_sums(residuals: Matrix) -> tuple[int, float, float]:
    """Count the cycles, and sum their `K_s` and `K_s²`.

    A cycle is its lowest vertex, that vertex's two neighbours `first < last`, and a path between
    them, so each is met once.
    """
    size = len(residuals)
    neighbours = _neighbours(residuals)
    ratios = np.ones((size, size))
    for i in range(size):
        for j in range(i + 1, size):
            if neighbours[i] >> j & 1:
                ratios[i, j] = np.exp(residuals[i, j])
                ratios[j, i] = 1 / ratios[i, j]
    path, untried, products = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size)
    count = 0
    total = squares = 0.0
    for lowest in range(size - 2):
        for first in range(lowest + 1, size):
            for last in range(first + 1, size):
                if not neighbours[lowest] >> first & neighbours[lowest] >> last & 1:
                    continue
                free = (1 << size) - (2 << lowest) - (1 << last)
                closing = neighbours[last]
                vertex, choices, product, depth = lowest, 1 << first, ratios[last, lowest], 0
                subtotal = subsquares = 0.0
                while choices or depth:
                    if not choices:
                        free |= 1 << vertex
                        depth -= 1
                        vertex, choices, product = path[depth], untried[depth], products[depth]
                        continue
                    onward = trailing_zeros(choices)
                    choices &= choices - 1
                    extended = product * ratios[vertex, onward]
                    if closing >> onward & 1:
                        around = extended * ratios[onward, last]
                        misfit = 1 - min(around, 1 / around)
                        count += 1
                        subtotal += misfit
                        subsquares += misfit * misfit
                    if neighbours[onward] & free:
                        path[depth], untried[depth], products[depth] = vertex, choices, product
                        depth += 1
                        free ^= 1 << onward
                        vertex, choices, product = onward, neighbours[onward] & free, extended
                total += subtotal
                squares += subsquares
    return count, total, squares


@kernel
def _fill_table(
    residuals: Matrix, neighbours: Integers, source: int, table: Matrix, heaviest: Vector
) -> None:
    """Set `table[visited, end]` to the heaviest path from `source` through exactly `visited`.

    Rows are indexed by the mask with the source's bit squeezed out, which halves the table.
    """
    size = len(residuals)
    below = (1 << source) - 1
    for end in range(size):
        heaviest[end] = 0.0 if end == source else -np.inf
    for row in range(1, 1 << (size - 1)):
        visited = (row & below) | (row & ~below) << 1
        ends = visited
        while ends:
            end = trailing_zeros(ends)
            ends &= ends - 1
            previous = row ^ 1 << (end - (end > source))
            best = -np.inf
            if not previous and neighbours[source] >> end & 1:
                best = residuals[source, end]
            before = visited & neighbours[end]
            while before:
                vertex = np.uint64(trailing_zeros(before))
                before &= before - 1
                weight = table[np.uint64(previous), vertex] - residuals[np.uint64(end), vertex]
                best = weight if weight > best else best
            table[row, end] = best
            heaviest[end] = max(heaviest[end], best)


@kernel(
    steps=lambda residuals, start, stop: (stop - start) * residuals.size * 2 ** len(residuals) / 6
)
def heaviest_paths(residuals: Matrix, start: int, stop: int) -> Matrix:
    """The heaviest simple path from each source in `range(start, stop)` to every vertex."""
    size = len(residuals)
    neighbours = _neighbours(residuals)
    table, heaviest = np.empty((1 << (size - 1), size)), np.empty((stop - start, size))
    for source in range(start, stop):
        _fill_table(residuals, neighbours, source, table, heaviest[source - start])
    return heaviest


@kernel
def _closing_edge(residuals: Matrix, heaviest: Matrix) -> tuple[float, int, int]:
    """The heaviest cycle's weight, and the two ends of the path that one edge closes."""
    weight, source, end = 0.0, 0, 0
    for i in range(len(residuals)):
        for j in range(len(residuals)):
            if heaviest[i, j] + residuals[j, i] > weight:
                weight, source, end = heaviest[i, j] + residuals[j, i], i, j
    return weight, source, end


@kernel(steps=lambda residuals, _: residuals.size * 2 ** len(residuals) / 6)
def heaviest_cycle(residuals: Matrix, heaviest: Matrix) -> tuple[float, Integers]:
    """The heaviest cycle's weight and vertices, given all of `heaviest_paths`."""
    size = len(residuals)
    weight, source, end = _closing_edge(residuals, heaviest)
    cycle = np.empty(size, np.int64)
    if weight == 0:
        return weight, cycle[:0]
    table = np.empty((1 << (size - 1), size))
    _fill_table(residuals, _neighbours(residuals), source, table, np.empty(size))
    row = 1 << (end - (end > source))
    while not (row >> (end - (end > source)) & 1 and table[row, end] == heaviest[source, end]):
        row += 1
    position = size
    while row:
        position -= 1
        cycle[position] = last = end
        row ^= 1 << (last - (last > source))
        best = -np.inf
        for vertex in range(size):
            visited = vertex != source and row >> (vertex - (vertex > source)) & 1
            if visited and table[row, vertex] + residuals[vertex, last] > best:
                best, end = table[row, vertex] + residuals[vertex, last], vertex
    cycle[position - 1] = source
    return weight, cycle[position - 1 :]


@kernel(steps=lambda heaviest, _: 2 * heaviest.size)
def path_spread(heaviest: Matrix, scores: Vector) -> float:
    """Salo and Hämäläinen's index, from the heaviest paths through the residuals."""
    size = len(scores)
    total = 0.0
    for i in range(size):
        for j in range(i + 1, size):
            # (hi - lo) / ((1 + hi)(1 + lo)), in a form that survives an overflowing product.
            high = np.exp(scores[i] - scores[j] + heaviest[i, j])
            low = np.exp(scores[i] - scores[j] - heaviest[j, i])
            total += max(1 / (1 + low) - 1 / (1 + high), 0.0)
    return total / (size * (size - 1) / 2)


@kernel(steps=lambda residuals: len(residuals) * 3 * math.gamma(min(residuals.shape[1], 30)))
def averages_stack(residuals: Stack) -> Matrix:
    """Rows: the three `cycle_sums`."""
    sums = np.empty((3, len(residuals)))
    for at in range(len(residuals)):
        sums[0, at], sums[1, at], sums[2, at] = cycle_sums(residuals[at])
    return sums


@kernel(
    steps=lambda residuals, _: residuals.size * residuals.shape[1] * 2 ** residuals.shape[1] / 6
)
def extremes_stack(residuals: Stack, scores: Matrix) -> Matrix:
    """Rows: the heaviest cycle's weight, and `path_spread`."""
    extremes = np.empty((2, len(residuals)))
    for at in range(len(residuals)):
        heaviest = heaviest_paths(residuals[at], 0, residuals.shape[1])
        extremes[0, at] = _closing_edge(residuals[at], heaviest)[0]
        extremes[1, at] = path_spread(heaviest, scores[at])
    return extremes
