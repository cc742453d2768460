"""The pattern of a matrix: which pairs are known, whatever their values.

A set of vertices is an integer with one bit for each, so a whole row is handled in one step.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np

from pairwise_core.kernels import Floats

Pattern = tuple[int, ...]
"""For each vertex, the set of its neighbours."""
_BITS = 2 ** np.arange(62, dtype=np.int64)

_T = TypeVar("_T")
_LARGEST_REMEMBERED = 24


def remembered(function: Callable[[Pattern], _T]) -> Callable[[Pattern], _T]:
    """Cache it for small patterns, which thousands of members may share. Do not change a result."""
    cached = lru_cache(maxsize=1024)(function)
    return lambda pattern: (cached if len(pattern) <= _LARGEST_REMEMBERED else function)(pattern)


def pattern_of(matrix: Floats) -> Pattern:
    """The pattern of a matrix that has NaN for a missing pair."""
    known = matrix == matrix
    known.flat[:: len(known) + 1] = False
    if len(known) <= len(_BITS):
        return tuple(known.dot(_BITS[: len(known)]).tolist())
    rows = np.packbits(known, axis=1, bitorder="little")
    return tuple(int.from_bytes(row.tobytes(), "little") for row in rows)


def members(vertices: int) -> Iterator[int]:
    """The vertices of a set, in order."""
    while vertices:
        lowest = vertices & -vertices
        yield lowest.bit_length() - 1
        vertices ^= lowest


def among(pattern: Pattern, vertices: Sequence[int]) -> Pattern:
    """The pattern among some of the vertices, numbered in the order given."""
    bits = {vertex: 1 << at for at, vertex in enumerate(vertices)}
    return tuple(sum(bits.get(other, 0) for other in members(pattern[each])) for each in vertices)


def block_sets(pattern: Pattern) -> Iterator[int]:
    """The biconnected blocks, as a depth-first search closes them (Hopcroft and Tarjan, 1973)."""
    unseen = (1 << len(pattern)) - 1
    while unseen:
        vertex = (unseen & -unseen).bit_length() - 1
        unseen ^= 1 << vertex
        # `above` is the path to `vertex`. `pending` is its subtree, less the blocks already
        # closed, and `reach` is all that the subtree is compared with.
        above, pending, reach = 0, 1 << vertex, pattern[vertex]
        path: list[tuple[int, int, int, int]] = []
        while True:
            if onward := pattern[vertex] & unseen:
                path.append((vertex, above, pending, reach))
                above |= 1 << vertex
                pending = onward & -onward
                unseen ^= pending
                vertex = pending.bit_length() - 1
                reach = pattern[vertex]
            elif path:
                child_pending, child_reach = pending, reach
                vertex, above, pending, reach = path.pop()
                if child_reach & above:
                    pending |= child_pending
                    reach |= child_reach
                else:
                    yield child_pending | 1 << vertex
            else:
                break


def biconnected_blocks(matrix: Floats) -> list[list[int]]:
    """The largest sets of vertices that stay connected when any one of them is taken away.

    Every cycle lies within one block. A bridge, which lies on no cycle, is a block of two.
    In reverse order, each block of a connected graph touches the earlier ones at one vertex.

    >>> triangle_with_tail = np.zeros((4, 4))
    >>> triangle_with_tail[3, :2] = triangle_with_tail[:2, 3] = np.nan
    >>> biconnected_blocks(triangle_with_tail)
    [[2, 3], [0, 1, 2]]
    """
    return [list(members(block)) for block in block_sets(pattern_of(matrix))]


def standard_form(pattern: Pattern) -> Pattern:
    """The pattern with its vertices numbered by their place in it, and not by their given order.

    Vertices are told apart by their neighbours, round after round (colour refinement). Those left
    alike are nearly always interchangeable, so one is singled out and the rounds go on. Where they
    are not, as in some patterns with equal degrees, one shape can have several forms.
    """
    neighbours = [list(members(each)) for each in pattern]
    size = len(pattern)
    colours = _refined([len(each) for each in neighbours], neighbours)
    while len(set(colours)) < size:
        shared = min(colour for colour in colours if colours.count(colour) > 1)
        colours[colours.index(shared)] = size
        colours = _refined(colours, neighbours)
    return among(pattern, sorted(range(size), key=colours.__getitem__))


def _refined(colours: list[int], neighbours: list[list[int]]) -> list[int]:
    while True:
        views = [
            (colour, *sorted([colours[other] for other in others]))
            for colour, others in zip(colours, neighbours, strict=True)
        ]
        numbers = {view: at for at, view in enumerate(sorted(set(views)))}
        settled = len(numbers) in (len(set(colours)), len(colours))
        colours = [numbers[view] for view in views]
        if settled:
            return colours
