"""A good repair at any size, one change at a time."""

from typing import Any

import numpy as np

from pairwise_core.advice._repair.problem import TINY, Changes, Problem, as_arrays, reverses
from pairwise_core.indices import LOG_SCALE, nearest_step
from pairwise_core.kernels import Floats

# Adjusting a pair that is changed already makes the repair no longer, so its gain counts for more.
_ADJUSTING_BONUS = 6.0
_MOST_REFUSALS = 3


def descend(problem: Problem, longest: int, *, may_reverse: bool) -> Changes | None:
    """Make the change that lowers the squared error most, until the judgments pass."""
    logs, residuals = problem.logs.copy(), problem.residuals.copy()
    redundancy, bonus = problem.edges.redundancy, np.ones(len(logs))
    sides = np.sign(logs.round(9))
    changes: Changes = {}
    while problem.steps_left > 0 and len(changes) <= longest:
        problem.spend(18, 25 * len(logs))
        # The nudge settles a value midway between two steps, which rounding would otherwise do.
        implied = logs - residuals / redundancy + TINY
        steps = nearest_step(implied if may_reverse else np.where(sides * implied < 0, 0, implied))
        moves = LOG_SCALE[steps] - logs
        gains = -moves * (2 * residuals + redundancy * moves) * bonus
        best = gains.max()
        if best < TINY:
            return None
        pair = int((gains > best - TINY).argmax())
        changes[pair], bonus[pair] = int(steps[pair]), _ADJUSTING_BONUS
        logs[pair] += moves[pair]
        residuals += problem.edges.response_to(pair) * moves[pair]
        if problem.passes(residuals):
            return changes
    return None


def trimmed(problem: Problem, changes: Changes) -> Changes:
    """Take back what the judgments pass without: whole changes, then reversals, then steps."""
    pairs, steps = as_arrays(changes)
    old, new = problem.logs[pairs], LOG_SCALE[steps]
    residuals = problem.residuals_after(changes)

    def take_back(targets: Floats, wanted: Any) -> bool:
        """Move to the one wanted target that harms least for the way it saves, if that passes."""
        problem.spend(14, 14 * len(pairs))
        moves = targets - new
        harms = moves * (2 * residuals[pairs] + problem.edges.redundancy[pairs] * moves)
        able = np.flatnonzero(wanted & (harms <= problem.most_squares - residuals @ residuals))
        order = (harms[able] / np.abs(moves[able])).round(7).argsort(stable=True)
        for at in able[order[:_MOST_REFUSALS]]:
            problem.spend(6, 5 * len(residuals))
            trial = residuals + problem.edges.response_to(pairs[at]) * moves[at]
            if problem.steps_left > 0 and problem.passes(trial):
                residuals[:], new[at] = trial, targets[at]
                return True
        return False

    while take_back(old, np.abs(new - old) > TINY):
        pass
    while take_back(np.zeros(len(pairs)), reverses(old, new)):
        pass
    while True:
        towards = np.sign(old - new).astype(np.int64)
        nearer = LOG_SCALE.take(nearest_step(new) + towards, mode="clip")
        if not take_back(nearer, ((old - nearer) * towards > -TINY) & (nearer != new)):
            break
    kept = np.abs(new - old) > TINY
    return dict(zip(pairs[kept].tolist(), nearest_step(new[kept]).tolist(), strict=True))
