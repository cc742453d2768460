"""Loops over contests, and over the pairs that met in them."""

import numpy as np

from pairwise_core.kernels._compiling import IntegerRows, Integers, Vector, kernel

_SAME_STATISTIC = 1e-6


@kernel(steps=lambda starts, _slots, _wins, _terms, moves, _seed: moves * max(len(starts), 20))
def reverse_circles(
    starts: Integers, slots: IntegerRows, wins: IntegerRows, terms: Vector, moves: int, seed: int
) -> tuple[int, int, int, int]:
    """Run a Markov chain over the results that give each item the same number of wins.

    A move walks from winners to losers, or from losers to winners, until it closes a circle, and
    reverses that circle's contests. Each contest has a slot at its winner and one at its loser.
    Item i's wins are the slots from `starts[2i]` on, and its losses those from `starts[2i + 1]`.
    A slot holds the opponent, the opponent's slot, and the side: twice the pair, plus 0 or 1.
    `wins` has both counts of each pair, and `terms[k]` is k ln k. `slots` and `wins` are changed.

    Returns how many states departed from one ranking at least as much as the first, how many
    circles and how many contests were reversed, and how many contests were walked.
    """
    np.random.seed(seed)  # noqa: NPY002 - Numba's own generator, one for each thread
    size = len(starts) // 2
    last_move, depth_of = np.full(size, -1), np.zeros(size, np.int64)
    # For each step of a walk: the item left, its slot, the opponent's slot, and the side.
    items, path = np.empty(size, np.int64), np.empty(size, np.int64)
    mates, sides = np.empty(size, np.int64), np.empty(size, np.int64)
    statistic, as_large, circles, reversals, walked = 0.0, 0, 0, 0, 0
    for move in range(moves):
        chosen = int(np.random.random() * 2 * len(slots))  # noqa: NPY002
        item, follows_losses, depth = slots[chosen // 2, 0], chosen % 2, 0
        while last_move[item] != move:
            last_move[item], depth_of[item] = move, depth
            low, high = starts[2 * item + follows_losses], starts[2 * item + follows_losses + 1]
            slot = low + int(np.random.random() * (high - low))  # noqa: NPY002
            items[depth], path[depth] = item, slot
            item, mates[depth], sides[depth] = slots[slot, 0], slots[slot, 1], slots[slot, 2]
            depth += 1
        walked, last = walked + depth, depth - 1
        # Reversing a win and a loss of one pair would change nothing.
        is_circle = depth - depth_of[item] > 2
        circles += int(is_circle)
        for at in range(depth_of[item], depth if is_circle else 0):
            # The contest by which the walk came to this item takes the slot by which it left.
            slot, mate = path[at], mates[last - 1 if last > depth_of[item] else depth - 1]
            slots[slot, 0], slots[slot, 1], slots[slot, 2] = items[last], mate, sides[last] ^ 1
            slots[mate, 0], slots[mate, 1], slots[mate, 2] = items[at], slot, sides[last]
            pair, winner = sides[last] // 2, (sides[last] + follows_losses) % 2
            won, lost = wins[pair, winner], wins[pair, 1 - winner]
            statistic += terms[won - 1] - terms[won] + terms[lost + 1] - terms[lost]
            wins[pair, winner], wins[pair, 1 - winner] = won - 1, lost + 1
            reversals, last = reversals + 1, at
        as_large += int(statistic >= -_SAME_STATISTIC)
    return as_large, circles, reversals, walked


@kernel(steps=lambda starts, targets, _margins: np.diff(starts)[targets].sum() + len(targets))
def circular_triangles(
    starts: Integers, targets: Integers, margins: Vector
) -> tuple[int, int, IntegerRows, Vector]:
    """Count the circular triangles, and all triangles.

    Item i has the edges from `starts[i]` up to `starts[i + 1]`. Each pair has one edge, and no
    edges run in a circle. An edge's margin is positive if its source has the majority. Also returns
    the firmest circle from each item: its other two in the order of beating, and its least margin.
    """
    size = len(starts) - 1
    others, least_margins = np.zeros((size, 2), np.int64), np.zeros(size)
    source_of, margin_to = np.full(size, -1), np.zeros(size)
    circular = triangles = 0
    for first in range(size):
        for edge in range(starts[first], starts[first + 1]):
            source_of[targets[edge]], margin_to[targets[edge]] = first, margins[edge]
        for edge in range(starts[first], starts[first + 1]):
            second, way = targets[edge], 1 if margins[edge] > 0 else -1
            for onward in range(starts[second], starts[second + 1]):
                third = targets[onward]
                if source_of[third] == first:
                    least = min(way * margins[edge], way * margins[onward], -way * margin_to[third])
                    triangles += 1
                    circular += int(least > 0)
                    if least > least_margins[first]:
                        least_margins[first] = least
                        others[first, 0] = second if way > 0 else third
                        others[first, 1] = third if way > 0 else second
    return circular, triangles, others, least_margins
