"""Filling in the missing comparisons."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from typing_extensions import TypeAliasType

from pairwise_core.base import DEFAULT_LIMITS, Input, Limits, Notice, Pair, PairwiseError, Result
from pairwise_core.indices import Measures, connected_measures, instability, solve_work
from pairwise_core.judgments import Judgments, JudgmentsInput, as_judgments, from_python
from pairwise_core.kernels import Floats, normalise

CompletionMethod = TypeAliasType("CompletionMethod", Literal["geometric", "eigenvalue"])
_DEFAULT_METHOD: CompletionMethod = "geometric"
_LARGEST_LOG = np.log(1e100)
_MOST_STEPS, _MOST_HALVINGS = 60, 12
_LONGEST_STEP = 2.0


class CompletionOptions(Input):
    method: CompletionMethod = _DEFAULT_METHOD
    """`geometric` fills in the ratios of the least-squares weights. `eigenvalue` chooses the values
    that make the principal eigenvalue, and so the consistency ratio, as small as can be."""


class CompletionInput(CompletionOptions, JudgmentsInput):
    """Judgments that connect all the alternatives."""


@dataclass(slots=True)
class Filled(Pair):
    """`a` is taken to be `value` times as good as `b`."""

    value: float


@dataclass(slots=True)
class Completion(Result):
    """A complete matrix that keeps every given judgment."""

    labels: list[str]
    method: CompletionMethod
    matrix: list[list[float]]
    filled: list[Filled]
    lambda_max: float
    """Of the completed matrix."""
    priorities: list[float]
    """In label order: the completed matrix's geometric means, or its eigenvector, by `method`."""
    warnings: list[Notice]


def complete(
    judgments: Any,
    labels: Sequence[str] | None = None,
    *,
    method: CompletionMethod = _DEFAULT_METHOD,
    limits: Limits = DEFAULT_LIMITS,
) -> Completion:
    """Fill in the missing pairs. Takes judgments as `analyze` does.

    >>> [round(pair.value, 9) for pair in complete([("x", "y", 2), ("y", "z", 3)]).filled]
    [6.0]
    """
    options = from_python(CompletionOptions, {"method": method})
    return _completion(as_judgments(judgments, labels, limits), options)


def completion_of(request: CompletionInput, limits: Limits) -> Completion:
    return _completion(request.judgments(limits), request)


def completion_work(request: CompletionInput) -> float:
    size = request.size_hint()
    solves = 20 if request.method == "eigenvalue" else 2
    return 1e5 + 2000 * size**2 + solves * solve_work(size)


def _completion(judgments: Judgments, options: CompletionOptions) -> Completion:
    labels, given = judgments.labels, connected_measures(judgments)
    scores, missing = given.scores, np.isnan(judgments.values)
    if np.ptp(scores) > _LARGEST_LOG:
        raise PairwiseError(
            "ratio_out_of_range",
            f"The judgments make '{labels[scores.argmax()]}' over 1e100 times as good as "
            f"'{labels[scores.argmin()]}', which is too much to write in a matrix. The priorities "
            "need no completion.",
        )
    # Working on residuals divides the weights out, and leaves the eigenvalue as it is.
    completed, converged = _filled(given.residuals, np.zeros(len(labels))), True
    log_weights = scores
    if options.method == "eigenvalue" and given.ss:
        if given.missing:
            completed, converged = _minimise(given.residuals, completed)
        log_weights = scores + completed.harker.vector
    matrix = np.where(missing, np.exp(completed.logs + scores[:, None] - scores), judgments.values)
    rows = matrix.tolist()
    warnings = [*judgments.warnings, *instability(completed)]
    if not converged:
        message = "The search stopped early, so another completion may have a smaller eigenvalue."
        warnings.append(Notice("not_converged", message))
    return Completion(
        list(labels),
        options.method,
        rows,
        [Filled(labels[i], labels[j], rows[i][j]) for i, j in np.argwhere(np.triu(missing))],
        len(labels) + completed.harker.excess,
        normalise(log_weights).tolist(),
        warnings,
    )


def _filled(residuals: Floats, shifts: Floats) -> Measures:
    return Measures(np.where(np.isnan(residuals), shifts[:, None] - shifts, residuals))


def _minimise(residuals: Floats, current: Measures) -> tuple[Measures, bool]:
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
            trial = _filled(residuals, shifts + step)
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
