"""The values of missing pairs that make the principal eigenvalue smallest."""

from typing import Any

import numpy as np

from pairwise_core.indices import Measures
from pairwise_core.kernels import Floats

_MOST_STEPS, _MOST_HALVINGS = 60, 12
_LONGEST_STEP = 2.0


def filled_in(residuals: Floats, shifts: Floats) -> Measures:
    return Measures(np.where(np.isnan(residuals), shifts[:, None] - shifts, residuals))


def minimise(residuals: Floats, current: Measures) -> tuple[Measures, bool]:
    """Newton's method on `ln λ`, which is convex in the logarithms (Bozóki, Fülöp, Rónyai, 2010).

    Where the gradient vanishes, each missing logarithm is a difference `t_i - t_j`. So the
    unknowns are the n numbers `t`, however many pairs are missing. `current` is at `t = 0`.
    """
    missing = np.isnan(residuals)
    shifts = np.zeros(len(residuals))
    for _ in range(_MOST_STEPS):
        step = _newton_step(current, missing)
        length = np.abs(step[:, None] - step)[missing].max()
        if length < 1e-9:
            return current, True
        step *= min(1.0, _LONGEST_STEP / length)
        rounding = 1e-14 * (current.size + current.harker.excess)
        for _ in range(_MOST_HALVINGS):
            trial = filled_in(residuals, shifts + step)
            gain = current.harker.excess - trial.harker.excess
            if gain >= -rounding:
                break
            step /= 2
        else:
            return current, False
        current, shifts = trial, shifts + step
        if gain <= rounding:
            return current, True
    return current, False


def _newton_step(measures: Measures, missing: Any) -> Floats:
    """Rescaled by its Perron vector, the matrix is a Markov chain. The gradient of `ln λ` is the
    chain's mean net flow along missing pairs, and the Hessian is that flow's long-run covariance.
    """
    size, vector = measures.size, measures.harker.vector
    chain = np.exp(measures.logs - vector[:, None] + vector) / (size + measures.harker.excess)
    fundamental = np.linalg.inv(np.eye(size) - chain + 1 / size)
    stationary = fundamental.mean(axis=0)
    moves = chain * missing
    flow = stationary[:, None] * moves
    outflow, inflow = flow.sum(axis=1), flow.sum(axis=0)
    gradient = outflow - inflow
    future = fundamental @ (np.diag(moves.sum(axis=1)) - moves - gradient)
    lagged = (flow - np.diag(inflow)) @ (future - stationary @ future) - flow
    hessian = lagged + lagged.T - np.outer(gradient, gradient) + np.diag(outflow + inflow)
    # Adding a constant to t changes nothing, so the Hessian needs a ridge.
    hessian += 1e-12 * outflow.max() * np.eye(size)
    step: Floats = np.linalg.solve(hessian, -gradient)
    return step
