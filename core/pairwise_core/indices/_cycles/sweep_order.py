"""An order in which to sweep a block's vertices, so that few kinds of them wait at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pairwise_core.indices._cycles.graph import Graph, Links
from pairwise_core.indices._graph import Pattern, pattern_of
from pairwise_core.kernels import Floats, Integers

# The states multiply by about this with each class, so no budget covers more classes than these.
_GROWTH, MOST_CLASSES = 3.0, 14


class Stage(NamedTuple):
    """How the classes change as one vertex is swept, in the terms of `kernels.sweep.advance`."""

    beside: Integers
    renamed: Integers
    own: int
    room: Integers


def narrow_order(graph: Graph) -> list[int] | None:
    """The best of a few greedy orders, or None if all of them need too many classes."""
    neighbours = pattern_of(graph.residuals)
    best, least = None, np.inf
    for candidate in _orders(graph.links):
        order, effort = [], 0.0
        for vertex, classes in _with_classes(neighbours, candidate):
            order.append(vertex)
            effort += _GROWTH ** len(classes)
            if len(classes) > MOST_CLASSES or effort >= least:
                break
        else:
            best, least = order, effort
    return best


def stages(residuals: Floats) -> Iterator[Stage]:
    """For sweeping the vertices in the order of the matrix."""
    neighbours = pattern_of(residuals)
    old: dict[int, int] = {}
    for vertex, new in _with_classes(neighbours, iter(range(len(residuals)))):
        later = -1 << (vertex + 1)
        anyone = 0
        for waited_for in new:
            anyone |= waited_for
        yield Stage(
            np.array([waited_for >> vertex & 1 for waited_for in old], np.int64),
            np.array([new.get(waited_for & later, -1) for waited_for in old], np.int64),
            new.get(neighbours[vertex] & later, -1),
            np.array([2 * waited_for.bit_count() for waited_for in [*new, anyone]], np.int64),
        )
        old = new


def _with_classes(
    neighbours: Pattern, order: Iterator[int]
) -> Iterator[tuple[int, dict[int, int]]]:
    """Each vertex, and the classes after it: a number for each set of later neighbours."""
    unswept = (1 << len(neighbours)) - 1
    classes: dict[int, int] = {}
    for vertex in order:
        unswept ^= 1 << vertex
        distinct = dict.fromkeys(each & unswept for each in [*classes, neighbours[vertex]])
        classes = {each: number for number, each in enumerate(filter(None, distinct))}
        yield vertex, classes


def _orders(links: Links) -> Iterator[Iterator[int]]:
    """From three far corners: front by front for ladders and grids, and depth first for trees."""
    distances = _distances(links, 0)
    for _ in range(3):
        start = int(distances.argmax())
        distances = _distances(links, start)
        yield _greedy(links, start, np.zeros(len(links)), newest_first=False)
        yield _greedy(links, start, np.zeros(len(links)), newest_first=True)
        yield _greedy(links, start, distances, newest_first=False)


def _distances(links: Links, start: int) -> Floats:
    distances, front = np.full(len(links), np.inf), np.array([start])
    for distance in range(len(links)):
        distances[front] = distance
        front = np.flatnonzero(links[front].any(axis=0) & (distances == np.inf))
        if not len(front):
            break
    return distances


def _greedy(links: Links, start: int, handicaps: Floats, *, newest_first: bool) -> Iterator[int]:
    """Take the neighbour of the swept vertices that leaves the fewest edges to the others."""
    size = len(links)
    added = links.sum(axis=1) + handicaps
    met = np.full(size, np.inf)  # When each was met, scaled below 1 so that it only breaks ties.
    vertex = start
    for turn in range(size):
        yield vertex
        added[vertex] = np.inf
        added -= 2 * links[vertex]
        np.minimum(met, (-turn if newest_first else turn) / size, out=met, where=links[vertex])
        vertex = int((added + met).argmin())
