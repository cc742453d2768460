"""Sums over all the cycles of a small dense graph, by meeting in the middle.

A cycle is two paths from its lowest vertex, through disjoint sets of equal size. They end at the
same vertex if its length is even, and at the two ends of an edge if it is odd. The weights of the
paths through each set to each end are kept sorted. One merge of two such lists then sums over all
their pairs, so the 128 billion cycles of 15 vertices take about a billion steps.

Sets of vertices are bit masks, and vertex 0 is the lowest. A path of weight `w` is held as
`exp(w) - offset`. An `offset` of 1 keeps the digits of weights near 0, where `exp(w)` loses them.
"""

import numpy as np

from pairwise_core.kernels._compiling import IntegerRows, Integers, Matrix, Vector, kernel


@kernel
def _set_sizes(vertices: int) -> Integers:
    sizes = np.zeros(1 << vertices, np.int64)
    for members in range(1, len(sizes)):
        sizes[members] = sizes[members >> 1] + (members & 1)
    return sizes


@kernel
def _count_paths(ratios: Matrix, sizes: Integers, wanted_ends: int) -> IntegerRows:
    """`counts[members, end]`: the paths from vertex 0 through exactly `members`, `end` included.

    The longest halves far outnumber the rest, so only those to `wanted_ends` are kept.
    """
    size = len(ratios)
    counts = np.zeros((len(sizes), size), np.int64)
    counts[0, 0] = 1
    for members in range(2, len(sizes), 2):
        if sizes[members] > size // 2:
            continue
        ends = members & wanted_ends if sizes[members] == size // 2 else members
        for end in range(1, size):
            if ends >> end & 1:
                for before in range(size):
                    if ratios[before, end] > 0:
                        counts[members, end] += counts[members ^ 1 << end, before]
    return counts


@kernel
def _list_paths(
    ratios: Matrix, lifts: Matrix, offset: float, counts: IntegerRows
) -> tuple[Vector, IntegerRows]:
    """All the sorted lists in one array, and where each starts."""
    starts, total = np.empty(counts.shape, np.int64), 0
    for members in range(len(counts)):
        for end in range(len(ratios)):
            starts[members, end] = total
            total += counts[members, end]
    paths = np.empty(total)
    paths[0] = 1 - offset
    for members in range(2, len(counts), 2):
        for end in range(1, len(ratios)):
            if not counts[members, end]:
                continue
            rest, start, filled = members ^ 1 << end, starts[members, end], 0
            for before in range(len(ratios)):
                if not ratios[before, end] > 0:
                    continue
                # Merge in the paths that come by `before`, from the back, which needs no room.
                old, source = start + filled - 1, starts[rest, before]
                for left in range(counts[rest, before], 0, -1):
                    path = paths[source + left - 1] * ratios[before, end] + lifts[before, end]
                    while old >= start and paths[old] > path:
                        paths[old + left] = paths[old]
                        old -= 1
                    paths[old + left] = path
                filled += counts[rest, before]
    return paths, starts


@kernel
def _meet(
    lefts: Vector, rights: Vector, ratio: float, lift: float, offset: float
) -> tuple[float, float]:
    """Sum `K_s` and `K_s²` over all pairs of a left path, extended by an edge, and a right one.

    Going up both lists, each keeps the sums from its passed paths to the present weight. A step
    whose own `K` is `k` turns each `K` into `k + (1 - k)·K`, so nothing is ever subtracted.
    """
    i = j = 0
    left, right = lefts[0] * ratio + lift, rights[0]
    present = min(left, right)
    left_total = left_squares = right_total = right_squares = total = squares = 0.0
    for _ in range(len(lefts) + len(rights)):
        onward = min(left, right)
        inverse = 1 / (onward + offset)
        lost, kept, present = (onward - present) * inverse, (present + offset) * inverse, onward
        left_squares = lost * (lost * i + 2 * kept * left_total) + kept * kept * left_squares
        right_squares = lost * (lost * j + 2 * kept * right_total) + kept * kept * right_squares
        left_total, right_total = lost * i + kept * left_total, lost * j + kept * right_total
        if left <= right:
            total, squares, i = total + right_total, squares + right_squares, i + 1
            left = lefts[np.uint64(i)] * ratio + lift if i < len(lefts) else np.inf
        else:
            total, squares, j = total + left_total, squares + left_squares, j + 1
            right = rights[np.uint64(j)] if j < len(rights) else np.inf
    return total, squares


@kernel
def sums_through_first(
    ratios: Matrix, lifts: Matrix, offset: float, left_ends: int, right_ends: int
) -> tuple[int, float, float]:
    """Count the cycles through vertex 0 whose halves end in these sets; sum `K_s` and `K_s²`.

    The two sets are equal or disjoint. An edge has the `ratio` `exp(w)` and the `lift`
    `offset·(exp(w) - 1)`. The diagonal holds 1 and 0, and a missing pair NaN.
    """
    size = len(ratios)
    sizes = _set_sizes(size)
    counts = _count_paths(ratios, sizes, left_ends | right_ends)
    paths, starts = _list_paths(ratios, lifts, offset, counts)
    count, total, squares = 0, 0.0, 0.0
    for left in range(2, len(sizes), 2):
        subtotal = subsquares = 0.0
        for end in range(1, size):
            if not (left_ends >> end & 1 and counts[left, end]):
                continue
            lefts = paths[starts[left, end] : starts[left, end] + counts[left, end]]
            # The right half may share the left one's end, and is then that end's other way home.
            allowed = right = len(sizes) - 2 - left + (1 << end)
            while right:
                if sizes[right] == sizes[left] and (left < right or left_ends != right_ends):
                    ends = right_ends & (1 << end if right >> end & 1 else right)
                    for other in range(1, size):
                        if ends >> other & 1 and counts[right, other] and ratios[end, other] > 0:
                            start = starts[right, other]
                            rights = paths[start : start + counts[right, other]]
                            sums = _meet(
                                lefts, rights, ratios[end, other], lifts[end, other], offset
                            )
                            count += len(lefts) * len(rights)
                            subtotal, subsquares = subtotal + sums[0], subsquares + sums[1]
                right = (right - 1) & allowed
        total, squares = total + subtotal, squares + subsquares
    return count, total, squares
