"""Circular preferences: A over B, B over C, and yet C over A."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from pairwise_core.kernels import Floats


def find_circles(values: Floats, most: int) -> list[list[int]]:
    """Circles of three, then a shortest circle through each preference that none of them holds.

    An incomplete matrix can be circular without having any triangle.
    """
    prefers = values > 1 + 1e-9
    graph: Any = csr_array(prefers)
    count, component = connected_components(graph, connection="strong")
    if count == len(values):
        return []
    unexplained = prefers & (component[:, None] == component)
    circles: list[list[int]] = []

    def add(circle: list[int]) -> None:
        circles.append(circle)
        unexplained[circle, circle[1:] + circle[:1]] = False

    for first in range(len(values)):
        later = slice(first + 1, None)
        closing = prefers[first, later, None] & prefers[later, later] & prefers[later, first]
        for rest in np.argwhere(closing)[: most - len(circles)] + first + 1:
            add([first, *rest.tolist()])
        if len(circles) == most:
            break
    while len(circles) < most and unexplained.any():
        start, second = divmod(int(unexplained.argmax()), len(values))
        _, previous = breadth_first_order(graph, second)
        way_back = [int(previous[start])]
        while way_back[-1] != second:
            way_back.append(int(previous[way_back[-1]]))
        add([start, *reversed(way_back)])
    return circles
