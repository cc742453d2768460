"""Circles of majorities: A mostly beat B, B mostly beat C, and yet C mostly beat A."""

import numpy as np

from pairwise_core.advice import Circle, Circles
from pairwise_core.base import Limits
from pairwise_core.kernels import wins
from pairwise_core.wins._contests import Contests

_STEPS_PER_PATH = 5


def circles_in(
    contests: Contests, most: int, limits: Limits
) -> tuple[Circles | None, list[Circle]]:
    """Count the circular triangles, and name the firmest. None if that is too much work."""
    # Each edge leaves the item with fewer opponents, so that no item has many edges to follow.
    ones = np.ones(len(contests.a))
    opponents = contests.totals(ones, ones)
    is_turned = opponents[contests.a] > opponents[contests.b]
    sources = np.where(is_turned, contests.b, contests.a)
    order = np.argsort(sources, kind="stable")
    starts = np.searchsorted(sources[order], np.arange(contests.size + 1))
    targets = (contests.a + contests.b - sources)[order]
    if _STEPS_PER_PATH * np.diff(starts)[targets].sum() > limits.max_request_work:
        return None, []
    margins = (contests.a_wins - contests.b_wins) / np.sqrt(contests.played)
    margins = np.where(is_turned, -margins, margins)[order]
    count, triangles, others, least_margins = wins.circular_triangles(starts, targets, margins)
    firmest = [at for at in np.argsort(-least_margins, kind="stable")[:most] if least_margins[at]]
    named = [_circle(*(contests.labels[x] for x in (at, *others[at]))) for at in firmest]
    return Circles(count, triangles), named


def _circle(a: str, b: str, c: str) -> Circle:
    message = f"'{a}' mostly beat '{b}', and '{b}' mostly beat '{c}', yet '{c}' mostly beat '{a}'."
    return Circle([a, b, c], message)
