"""Circular preferences: A over B, B over C, and yet C over A."""

import numpy as np

from pairwise_core.advice._arrows import Arrows, shortest_way, strong_components


def find_circles(prefers: Arrows, most: int) -> list[list[int]]:
    """Circles of three, then a shortest circle through each preference that none of them holds.

    An incomplete matrix can be circular without having any triangle.
    """
    component = np.array(strong_components(prefers))
    unexplained = prefers & (component[:, None] == component)
    if not unexplained.any():
        return []
    circles: list[list[int]] = []

    def add(circle: list[int]) -> None:
        circles.append(circle)
        unexplained[circle, circle[1:] + circle[:1]] = False

    for first in range(len(prefers)):
        later = slice(first + 1, None)
        closing = prefers[first, later, None] & prefers[later, later] & prefers[later, first]
        for rest in np.argwhere(closing)[: most - len(circles)] + first + 1:
            add([first, *rest.tolist()])
        if len(circles) == most:
            break
    while len(circles) < most and unexplained.any():
        start, second = divmod(int(unexplained.argmax()), len(prefers))
        add([start, *shortest_way(prefers, second, start)[:-1]])
    return circles
