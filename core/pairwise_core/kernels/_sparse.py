"""Searches for cycles and paths in graphs of any size, within a budget of steps.

Vertex `v` has the edges `starts[v]:starts[v + 1]`, which lead to `targets` and weigh `weights`.
"""

import numpy as np

from pairwise_core.kernels._compiling import Integers, Matrix, Vector, kernel

_FREE, _ON_PATH, _BLOCKED = 0, 1, 2


def _search_steps(starts: Integers, targets: Integers, *_: object) -> float:
    """Each edge beyond a tree's at most doubles the cycles, and the paths between two vertices."""
    size = len(starts) - 1
    return size * len(targets) * 2.0 ** min(len(targets) // 2 - size + 1, 60) / 4


@kernel(steps=_search_steps)
def enumerate_cycles(
    starts: Integers, targets: Integers, weights: Vector, budget: int
) -> tuple[int, float, float, float, Integers]:
    """Return the count (-1 if over budget), `ΣK_s`, `ΣK_s²`, and the heaviest cycle.

    That cycle comes as its signed weight and its vertices. Dead ends stay blocked until the path
    that closed them off retreats (Johnson, 1975), so the cost follows the number of cycles.
    """
    size = len(starts) - 1
    path, cursors = np.empty(size, np.int64), np.empty(size, np.int64)
    closed, states = np.empty(size, np.int64), np.empty(size, np.int64)
    pending, worst, sums = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size)
    count = steps = length = 0
    total = squares = heaviest = 0.0
    for lowest in range(size):
        for opening in range(starts[lowest], starts[lowest + 1]):
            first = targets[opening]
            if first < lowest:
                continue
            for vertex in range(size):
                states[vertex] = _FREE if vertex > lowest else _ON_PATH
            path[0], path[1], cursors[1], closed[1] = lowest, first, starts[first], 0
            sums[1], states[first], depth = weights[opening], _ON_PATH, 1
            while depth:
                steps += 1
                if steps > budget:
                    return -1, 0.0, 0.0, 0.0, worst[:0]
                vertex, edge = path[depth], cursors[depth]
                if edge < starts[vertex + 1]:
                    cursors[depth] += 1
                    onward, weight = targets[edge], sums[depth] + weights[edge]
                    if onward == lowest and vertex > first:
                        misfit = 1 - np.exp(-abs(weight))
                        count += 1
                        total += misfit
                        squares += misfit * misfit
                        closed[depth] = 1
                        if abs(weight) > abs(heaviest):
                            heaviest, length = weight, depth + 1
                            for at in range(length):
                                worst[at] = path[at]
                    elif states[onward] == _FREE:
                        depth += 1
                        path[depth], cursors[depth], closed[depth] = onward, starts[onward], 0
                        sums[depth], states[onward] = weight, _ON_PATH
                    continue
                depth -= 1
                if not closed[depth + 1]:
                    states[vertex] = _BLOCKED
                    continue
                closed[depth], states[vertex], pending[0], waiting = 1, _FREE, vertex, 1
                while waiting:
                    waiting -= 1
                    freed = pending[waiting]
                    for edge in range(starts[freed], starts[freed + 1]):
                        if states[targets[edge]] == _BLOCKED:
                            states[targets[edge]], pending[waiting] = _FREE, targets[edge]
                            waiting += 1
    return count, total, squares, heaviest, worst[:length]


@kernel(steps=_search_steps)
def enumerate_paths(
    starts: Integers, targets: Integers, weights: Vector, start: int, stop: int, budget: int
) -> Matrix:
    """The heaviest simple path from each source in `range(start, stop)`; no rows if over budget."""
    size = len(starts) - 1
    heaviest = np.zeros((stop - start, size))  # No heaviest path of residuals is negative.
    path, cursors = np.empty(size, np.int64), np.empty(size, np.int64)
    on_path, sums = np.zeros(size, np.int64), np.empty(size)
    for source in range(start, stop):
        path[0], cursors[0], sums[0], on_path[source], depth = source, starts[source], 0.0, 1, 0
        while depth >= 0:
            budget -= 1
            if budget < 0:
                return heaviest[:0]
            vertex, edge = path[depth], cursors[depth]
            if edge == starts[vertex + 1]:
                on_path[vertex] = 0
                depth -= 1
                continue
            cursors[depth] += 1
            onward, weight = targets[edge], sums[depth] + weights[edge]
            if not on_path[onward]:
                heaviest[source - start, onward] = max(heaviest[source - start, onward], weight)
                depth += 1
                path[depth], cursors[depth], sums[depth] = onward, starts[onward], weight
                on_path[onward] = 1
    return heaviest


@kernel
def probe_paths(starts: Integers, targets: Integers, chances: Matrix) -> float:
    """Estimate the steps of `enumerate_paths` from all sources, up to 1e30 (Knuth, 1975).

    Each row of `chances` leads one random path, which stands for all that branch off it.
    """
    size = len(starts) - 1
    walked, options = np.full(size, -1), np.empty(size, np.int64)
    steps = 0.0
    for walk in range(len(chances)):
        vertex, paths = int(chances[walk, 0] * size), size / len(chances)
        for depth in range(1, size):
            steps += paths * (starts[vertex + 1] - starts[vertex] + 1)
            walked[vertex], choices = walk, 0
            for edge in range(starts[vertex], starts[vertex + 1]):
                if walked[targets[edge]] != walk:
                    options[choices] = targets[edge]
                    choices += 1
            if not choices or steps > 1e30:
                break
            vertex, paths = options[int(chances[walk, depth] * choices)], paths * choices
    return min(steps, 1e30)


@kernel
def ordered_paths(starts: Integers, targets: Integers, weights: Vector, order: Integers) -> Matrix:
    """For each pair, the heaviest path whose inner vertices follow the cyclic `order`."""
    size = len(order)
    heaviest, reach = np.zeros((size, size)), np.empty(size)
    for position in range(size):
        source = order[position]
        for end in range(size):
            if end == source:
                continue
            for vertex in range(size):
                reach[vertex] = -np.inf
            reach[source] = 0.0
            for offset in range(1, size + 1):
                vertex = order[(position + offset) % size] if offset < size else end
                if vertex == end and offset < size:
                    continue
                best = -np.inf
                for edge in range(np.uint64(starts[vertex]), np.uint64(starts[vertex + 1])):
                    weight = reach[np.uint64(targets[edge])] - weights[edge]
                    best = weight if weight > best else best
                reach[vertex] = best
            heaviest[source, end] = max(reach[end], 0.0)
    return heaviest
