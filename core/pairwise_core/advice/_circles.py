"""Circular preferences: A over B, B over C, and yet C over A."""

import numpy as np

from pairwise_core.advice._arrows import Arrows, shortest_way, strong_components
from pairwise_core.advice._results import Circles


def count_circles(prefers: Arrows, compared: Arrows) -> Circles:
    """Count the circular triangles, and all triangles. `compared` is symmetric."""
    links = compared & ~np.eye(len(compared), dtype=bool)
    return Circles(_round_trips(prefers) // 3, _round_trips(links) // 6)


def _round_trips(arrows: Arrows) -> int:
    """Count the walks of three arrows that end where they began."""
    ones = arrows.astype(np.float32)  # BLAS multiplies these, and exactly up to 2²⁴.
    return int((ones @ ones)[arrows.T].sum(dtype=np.float64))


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
