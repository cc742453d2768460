"""Which sets of pairs could make a repair, if they could take any values."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pairwise_core.advice._repair.problem import TINY, Problem
from pairwise_core.kernels import Floats, Integers

MOST_PAIRS = 500
# Scattered numbers, whose sum tells a set of pairs from any other.
_MARKS = np.array([pow(48271, pair + 9, 2**58 - 27) for pair in range(MOST_PAIRS)])


class Level(NamedTuple):
    """Sets of one size whose withdrawal leaves a small enough squared error, the smallest first."""

    sets: Integers
    exhaustive: bool


class _Withdrawn(NamedTuple):
    """The least-squares fit without some pairs. Each array has a row for each such set."""

    sets: Integers
    residuals: Floats
    redundancy: Floats
    directions: Floats
    """Orthonormal rows that span the ways in which the set's pairs can move the residuals."""

    def squares_without_each(self) -> Floats:
        """The squared error that is left if one more pair is withdrawn, for each pair."""
        squares = self.residuals**2
        gains = squares / np.where(self.redundancy > TINY, self.redundancy, np.inf)
        left: Floats = squares.sum(axis=1, keepdims=True) - gains
        return left

    def extended(self, parents: Integers, pairs: Integers, responses: Floats) -> "_Withdrawn":
        """Withdraw one more pair from each parent: a step of Gram and Schmidt's method."""
        earlier, redundancy = self.directions[parents], self.redundancy[parents, pairs]
        # A pair that the others no longer check moves nothing.
        scale = np.where(redundancy > TINY, redundancy, np.inf)[:, None] ** -0.5
        overlap = np.einsum("sk,skp->sp", self.directions[parents, :, pairs], earlier)
        direction = (responses[pairs] - overlap) * scale
        return _Withdrawn(
            np.column_stack([self.sets[parents], pairs]),
            self.residuals[parents] - direction * (self.residuals[parents, pairs, None] * scale),
            self.redundancy[parents] - direction**2,
            np.concatenate([earlier, direction[:, None]], axis=1),
        )


def promising_sets(problem: Problem, responses: Floats, longest: int) -> Iterator[Level]:
    """Give the sets of 1, 2, … pairs. Once they are too many, only the best ones are extended."""
    count = len(responses)
    cells_of_each = [count * (3 * length + 12) for length in range(1, longest + 1)]
    width = max(int(problem.steps_left / 3 / sum(cells_of_each)), 1)
    fits = _Withdrawn(
        np.empty((1, 0), np.int64),
        problem.residuals[None],
        problem.edges.redundancy[None],
        np.empty((1, 0, count)),
    )
    exhaustive = True
    for length, cells in enumerate(cells_of_each, 1):
        problem.spend(50, len(fits.sets) * cells)
        squares = fits.squares_without_each()
        if exhaustive:  # Each set then arises once, in ascending order.
            squares[np.arange(count) <= fits.sets.max(axis=1, initial=-1)[:, None]] = np.inf
        else:
            np.put_along_axis(squares, fits.sets, np.inf, axis=1)
        parents, pairs, whole = _best(fits.sets, squares, problem.most_squares, width)
        yield Level(np.column_stack([fits.sets[parents], pairs]), exhaustive and whole)
        if length < longest:
            parents, pairs, whole = _best(fits.sets, squares, np.finfo(float).max, width)
            fits, exhaustive = fits.extended(parents, pairs, responses), exhaustive and whole


def _best(
    sets: Integers, squares: Floats, most_squares: float, width: int
) -> tuple[Integers, Integers, bool]:
    """The parent and the added pair of the `width` best sets, and whether there are no others."""
    places = np.flatnonzero(squares <= most_squares)
    values, whole = squares.take(places).round(7), len(places) <= width
    if len(places) > 2 * width:  # A set may arise from several parents, so keep some to spare.
        kept = np.flatnonzero(values <= np.partition(values, 2 * width)[2 * width])
        places, values = places[kept], values[kept]
    parents, pairs = np.divmod(places[values.argsort(stable=True)], squares.shape[1])
    marks = _MARKS[sets[parents]].sum(axis=1) + _MARKS[pairs]
    firsts = np.sort(np.unique(marks, return_index=True)[1])[:width]
    return parents[firsts], pairs[firsts], whole
