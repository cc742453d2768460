"""The exact number of a narrow block's cycles, and a sample in which all are equally likely.

Rings, chains and ladders of clusters are narrow, and are just where random walks lose their way.
`kernels.sweep` explains the method.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairwise_core.indices._cycles.graph import Graph
from pairwise_core.indices._cycles.sweep_order import MOST_CLASSES, narrow_order, stages
from pairwise_core.kernels import Floats, Integers, sweep

_MOVE_WORK, _CELL_WORK = 200, 3
_MOST_CELLS = 8_000_000
"""Of one stage's states, which bounds the memory."""
# In moves: so many are drawn in one pass over the stages, and replayed in one call.
_DRAWN_AT_ONCE, _REPLAYED_AT_ONCE = 10_000_000, 500_000


class _Moves(NamedTuple):
    """A stage's moves as `advance` gives them, in types of half the size."""

    lasts: NDArray[np.int32]
    made: NDArray[np.int32]
    shares: Floats


class Census:
    """All the ways to build a cycle. `log_count` includes one half for each edge, of weight 0."""

    def __init__(
        self, residuals: Floats, classes: Integers, moves: list[_Moves], log_count: float
    ) -> None:
        self._residuals, self._classes, self._moves = residuals, classes, moves
        self.log_count = log_count

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        """The weights of random cycles."""
        most = _DRAWN_AT_ONCE // len(self._residuals)
        rounds = [self._draw(min(most, count - done), random) for done in range(0, count, most)]
        return np.concatenate(rounds)

    def _draw(self, count: int, random: np.random.Generator) -> Floats:
        """Draw the moves backwards from the finished cycle, and then make them."""
        size = len(self._residuals)
        states, codes = np.zeros(count, np.int64), np.empty((size, count), np.int32)
        for vertex, (lasts, made, shares) in reversed(list(enumerate(self._moves))):
            wide = lasts.astype(np.int64), made.astype(np.int64)
            codes[vertex] = sweep.step_back(states, *wide, shares, random.random(count))
        weights = []
        for piece in np.array_split(codes.T, 1 + size * count // _REPLAYED_AT_ONCE):
            rows, chances = piece.astype(np.int64, "C"), random.random((len(piece), 2 * size))
            weights.append(sweep.replay(self._residuals, self._classes, rows, chances))
        return np.concatenate(weights)


def _allowed(swept: int, size: int) -> float:
    """The share of the steps that the first vertices may take: a hopeless sweep ends early."""
    return min(0.2 + 2 * swept / size, 1)


def take_census(graph: Graph, steps: float) -> Census | None:
    """None if the block is too wide for so many steps."""
    order = narrow_order(graph)
    if order is None:
        return None
    residuals, size = graph.residuals[np.ix_(order, order)], len(order)
    marks = np.random.default_rng(0).integers(2**62 // size, size=MOST_CLASSES**2)
    states, log_counts = np.zeros((2, 0), np.int64), np.array([-np.inf, 0.0])
    classes, moves = np.full((size, size + 1), -1), []
    spent = 0
    for vertex, stage in enumerate(stages(residuals)):
        before, cells = len(stage.beside), (len(stage.room) - 1) ** 2
        move_work = _MOVE_WORK + _CELL_WORK * cells
        most_moves = min(
            int((_allowed(vertex, size) * steps - spent) / move_work), len(states) * (before**4 + 4)
        )
        most_states = min(len(states) * (before**2 + 4), _MOST_CELLS // (cells + 8))
        states, log_counts, lasts, made, shares = sweep.advance(
            states, log_counts, *stage, marks, most_states, max(most_moves, 1)
        )
        if not len(states):
            return None
        spent += len(made) * move_work
        moves.append(_Moves(lasts.astype(np.int32), made.astype(np.int32), shares.copy()))
        if vertex + 1 < size:
            renamed = np.append(stage.renamed, -1)[classes[vertex, :vertex]]
            classes[vertex + 1, : vertex + 1] = [*renamed, stage.own]
            classes[vertex + 1, -1] = len(stage.room) - 1
    return Census(residuals, classes, moves, float(log_counts[0]))
