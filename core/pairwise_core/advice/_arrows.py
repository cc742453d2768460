"""Directed graphs, given as square arrays in which `arrows[i, j]` leads from i to j.

A set of vertices is an integer's bits, so a search takes one step a vertex, however dense.
"""

from collections import deque

import numpy as np
from numpy.typing import NDArray

Arrows = NDArray[np.bool_]


def _targets(arrows: Arrows) -> list[int]:
    rows = np.packbits(arrows, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def _lowest(vertices: int) -> int:
    return (vertices & -vertices).bit_length() - 1


def _forest(arrows: Arrows, roots: list[int]) -> dict[int, int]:
    """Search depth first from each root in turn. Give each vertex's root, in finishing order."""
    targets, unseen = _targets(arrows), (1 << len(arrows)) - 1
    finished = {}
    for root in roots:
        path = [root] if unseen >> root & 1 else []
        while path:
            unseen &= ~(1 << path[-1])
            if onward := targets[path[-1]] & unseen:
                path.append(_lowest(onward))
            else:
                finished[path.pop()] = root
    return finished


def strong_components(arrows: Arrows) -> list[int]:
    """A number for each vertex, shared by those that can reach each other (Kosaraju's method)."""
    finished = _forest(arrows, list(range(len(arrows))))
    roots = _forest(arrows.T, list(reversed(finished)))
    return [roots[vertex] for vertex in range(len(arrows))]


def shortest_way(arrows: Arrows, start: int, end: int) -> list[int]:
    """The vertices of a shortest path, which must exist, with both of its ends."""
    targets, seen = _targets(arrows), 1 << start
    previous, queue = {start: start}, deque([start])
    while end not in previous:
        vertex = queue.popleft()
        while unseen := targets[vertex] & ~seen:
            onward = _lowest(unseen)
            seen |= 1 << onward
            previous[onward] = vertex
            queue.append(onward)
    way = [end]
    while way[-1] != start:
        way.append(previous[way[-1]])
    return way[::-1]
