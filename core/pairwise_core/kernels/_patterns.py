"""Choosing which pairs to leave out, and which to ask."""

import numpy as np

from pairwise_core.kernels._compiling import IntegerRows, Integers, Matrix, kernel


@kernel
def removal_steps(shuffles: IntegerRows, rows: Integers, columns: Integers) -> IntegerRows:
    """The step (from 1) at which each pair of a complete graph goes, never taking a bridge.

    Each row of `shuffles` is a random order of the pairs. Deleting them in that order while
    skipping bridges leaves the tree that Kruskal's method builds from the other end. The tree's
    pairs get a step that is never reached.
    """
    count, pairs = shuffles.shape
    size = columns[-1] + 1
    steps, component = np.empty((count, pairs), np.int64), np.empty(size, np.int64)
    for at in range(count):
        for vertex in range(size):
            component[vertex] = vertex
        step = pairs - size + 1
        for position in range(pairs - 1, -1, -1):
            pair = shuffles[at, position]
            kept, merged = component[rows[pair]], component[columns[pair]]
            if kept == merged:
                steps[at, pair] = step
                step -= 1
                continue
            steps[at, pair] = pairs + 1
            for vertex in range(size):
                if component[vertex] == merged:
                    component[vertex] = kept
    return steps


@kernel(steps=lambda inverse, _links, count, _balanced: count * inverse.size)
def informative_pairs(inverse: Matrix, links: Matrix, count: int, balanced: bool) -> IntegerRows:
    """Pick `count` unlinked pairs, each of the largest effective resistance at its turn.

    `inverse` is that of the grounded Laplacian; it and `links` are updated in place. If
    `balanced`, only the pairs with the lowest degrees compete.
    """
    size = len(links)
    pairs, degrees, shift = np.empty((count, 2), np.int64), np.zeros(size), np.empty(size)
    own = np.empty(size)
    for i in range(size):
        for j in range(size):
            degrees[i] += links[i, j] * balanced
    for turn in range(count):
        for i in range(size):
            own[i] = inverse[i, i]
        lightest, best, a, b = np.inf, 0.0, 0, 0
        for i in range(size):
            for j in range(np.uint64(i + 1), np.uint64(size)):
                load = degrees[i] + degrees[j]
                if load <= lightest and not links[i, j]:
                    resistance = own[i] + own[j] - 2 * inverse[i, j]
                    # The margin leaves ties to the label order, not to rounding.
                    if load < lightest or resistance > best * (1 + 1e-9):
                        lightest, best, a, b = load, resistance, i, int(np.int64(j))
        pairs[turn, 0], pairs[turn, 1] = a, b
        links[a, b] = links[b, a] = 1.0
        degrees[a] += balanced
        degrees[b] += balanced
        for i in range(size):
            shift[i] = inverse[a, i] - inverse[b, i]
        for i in range(size):
            share = shift[i] / (1 + best)
            for j in range(size):
                inverse[i, j] -= share * shift[j]
    return pairs
