"""A short list of changes on the 1-9 scale that makes judgments acceptable."""

from collections.abc import Mapping

import numpy as np

from pairwise_core.advice._network import Edges
from pairwise_core.indices import (
    LOG_SCALE,
    SCALE,
    Measures,
    VerdictOptions,
    judge,
    nearest_step,
    solve_work,
)
from pairwise_core.kernels import Floats

_REPAIR_WORK = 4e9
# Most repairs are short, so the first changes are chosen from more candidates.
_CAREFUL_CHANGES, _MANY_CANDIDATES, _FEW_CANDIDATES = 3, 20, 3

Changes = Mapping[tuple[int, int], float]


def nearest_on_scale(ratio: float) -> float:
    return SCALE[int(nearest_step(np.log(ratio)))]


def revised(logs: Floats, changes: Changes) -> Measures:
    logs = logs.copy()
    for (i, j), ratio in changes.items():
        logs[i, j] = np.log(ratio)
        logs[j, i] = -logs[i, j]
    return Measures(logs)


def _candidates(measures: Measures, edges: Edges, count: int) -> list[Changes]:
    """The single changes that lower the sum of squares most, by its closed form."""
    current = measures.logs[edges.rows, edges.columns]
    errors = edges.errors(measures.residuals)
    above = np.searchsorted(LOG_SCALE[1:-1], current - errors) + 1
    steps = np.array([above - 1, above])
    moves = LOG_SCALE[steps] - current
    losses = edges.redundancy * ((errors + moves) ** 2 - errors**2)
    losses[np.abs(moves) < 1e-9] = np.inf
    best = (divmod(at, len(errors)) for at in losses.argsort(None, stable=True)[:count].tolist())
    return [
        {(int(edges.rows[at]), int(edges.columns[at])): SCALE[steps[side, at]]} for side, at in best
    ]


def find_repair(measures: Measures, edges: Edges, options: VerdictOptions) -> Changes | None:
    """Change the most helpful judgment until the verdict passes, then undo what is not needed."""

    def passes(trial: Measures) -> bool:
        return judge(trial, options.random_index, options.threshold).status == "acceptable"

    trials = int(_REPAIR_WORK / (solve_work(measures.size) + 3e4))
    changes: dict[tuple[int, int], float] = {}
    current = measures
    while not passes(current):
        width = _MANY_CANDIDATES if len(changes) < _CAREFUL_CHANGES else _FEW_CANDIDATES
        best, chosen = current, None
        for change in _candidates(current, edges, min(width, (trials + 3) // 4)):
            trial = revised(current.logs, change)
            trials -= 1
            if trial.harker.excess < best.harker.excess:
                best, chosen = trial, change
        if chosen is None:
            return None
        changes.update(chosen)
        current = best
    for pair in list(changes)[:trials]:
        trial = revised(current.logs, {pair: float(np.exp(measures.logs[pair]))})
        if passes(trial):
            del changes[pair]
            current = trial
    return changes
