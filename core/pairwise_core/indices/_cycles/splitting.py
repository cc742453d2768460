"""Splitting the graph of comparisons where one alternative alone holds it together."""

from collections.abc import Iterator, Sequence

import numpy as np

from pairwise_core.kernels import Floats


def neighbours_of(values: Floats) -> list[list[int]]:
    """For each alternative, those that it was compared with. NaN marks a missing pair."""
    known = ~np.isnan(values)
    np.fill_diagonal(known, False)
    return [np.flatnonzero(row).tolist() for row in known]


def biconnected_blocks(values: Floats) -> list[list[int]]:
    """The largest sets of alternatives that stay linked without any one of them, each sorted.

    Every cycle lies within one block, and a comparison on no cycle is a block of two. In the order
    given, each block shares at most one alternative with all the earlier ones.

    >>> tail = np.zeros((4, 4))
    >>> tail[3, :2] = tail[:2, 3] = np.nan
    >>> biconnected_blocks(tail)
    [[0, 1, 2], [2, 3]]
    """
    size = len(values)
    # By Dirac's theorem, if each vertex meets half of all, one cycle passes through every vertex.
    if size > 2 and np.isnan(values).sum(axis=1).max() <= size / 2 - 1:
        return [list(range(size))]
    return [sorted(block) for block in blocks_of(neighbours_of(values))][::-1]


def blocks_of(neighbours: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """Hopcroft and Tarjan's depth-first search (1973). Each block ends with its first vertex."""
    depths = [-1] * len(neighbours)
    reaches = depths.copy()  # The least depth that one edge from a vertex's subtree leads to.
    for root in range(len(neighbours)):
        if depths[root] >= 0:
            continue
        depths[root] = reaches[root] = 0
        unplaced: list[int] = []
        path = [(root, iter(neighbours[root]), 0)]
        while path:
            vertex, untried, position = path[-1]
            for onward in untried:
                if depths[onward] < 0:
                    depths[onward] = reaches[onward] = len(path)
                    path.append((onward, iter(neighbours[onward]), len(unplaced)))
                    unplaced.append(onward)
                    break
                if depths[onward] < reaches[vertex]:
                    reaches[vertex] = depths[onward]
            else:
                path.pop()
                if path:
                    parent = path[-1][0]
                    reaches[parent] = min(reaches[parent], reaches[vertex])
                    if reaches[vertex] >= depths[parent]:
                        yield [*unplaced[position:], parent]
                        del unplaced[position:]
