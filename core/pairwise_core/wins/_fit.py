"""The Bradley–Terry model, fitted by Newton's method: i beats j with the chance wᵢ / (wᵢ + wⱼ)."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from pairwise_core.kernels import Floats, Integers
from pairwise_core.wins._contests import Contests

_MOST_NEWTON_STEPS, _MOST_HALVINGS = 100, 60
_SETTLED = 1e-6
_QUICK_ITERATIONS = 300
# Multiplications: those of one factoring, and those of all of a fit's slow iterations.
_FACTORING_BUDGET, _ITERATING_BUDGET = 2e9, 2e10
_LEAST_CURVATURE = 1e-13


def win_chances(gaps: Floats) -> tuple[Floats, Floats]:
    """Each side's chance, where the first leads by so much in strength. Neither is rounded to 0."""
    odds = np.exp(gaps.clip(-700, 700))
    of_second = 1 / (1 + odds)
    return odds * of_second, of_second


class Fit:
    """The strengths under which the contests are likeliest.

    They are finite only within one of the `strong_parts`. So either no pair lies between two of the
    `parts`, or there are none, and the *prior* is used: each item gets half a win and half a loss
    against one of strength 0.
    """

    def __init__(self, contests: Contests, parts: Integers | None) -> None:
        self.contests, self.has_prior = contests, parts is None
        # The likelihood is the same if a whole part shifts, so its busiest item is held still.
        self._held = np.zeros(contests.size, bool)
        if parts is not None:
            busiest = np.argsort(-contests.totals(contests.played, contests.played), kind="stable")
            self._held[busiest[np.unique(parts[busiest], return_index=True)[1]]] = True
        self._is_slow = False
        self._iterations_left = int(_ITERATING_BUDGET / (len(contests.a) + 10 * contests.size))
        self._move_to(np.zeros(contests.size))
        self.has_converged = self._climb()

    def _move_to(self, strengths: Floats) -> None:
        """Work out the chances at these strengths, and the likelihood's slope and curvature."""
        contests, (a_points, b_points) = self.contests, self.contests.points
        self.strengths = strengths
        self._factors: Callable[[Floats], Floats] | None = None
        self.chances = of_a, of_b = win_chances(strengths[contests.a] - strengths[contests.b])
        self.surplus = a_points * of_b - b_points * of_a
        """How many more contests each pair's `a` won than the model expects."""
        self.spreads = contests.played * np.maximum(of_a * of_b, _LEAST_CURVATURE)
        """The variance of that."""
        ones, surplus = np.ones(contests.size), contests.upper(self.surplus)
        self._slope = surplus @ ones - ones @ surplus
        self._upper = contests.upper(self.spreads)
        self.diagonal = self._upper @ ones + ones @ self._upper
        if self.has_prior:
            wins, losses = win_chances(strengths)
            self._slope += (losses - wins) / 2
            self.diagonal += np.maximum(wins * losses, _LEAST_CURVATURE)
        else:
            self.diagonal[self._held] = 2 * self.diagonal[self._held] + 1

    def _climb(self) -> bool:
        """Take Newton's steps until they vanish. Returns whether they did."""
        accuracy = 0.03
        for _ in range(_MOST_NEWTON_STEPS):
            step, is_solved = self.solve(self._slope, accuracy)
            start, length = self.strengths, float(abs(step).max())
            for _ in range(_MOST_HALVINGS):
                self._move_to(start + step)
                # A short step always gains. A long one may overshoot, which turns the slope.
                if abs(step).max() <= 0.5 or self._slope @ step >= 0:
                    break
                step = step / 2
            if not is_solved or (length < _SETTLED and accuracy < 1e-4):
                return is_solved
            accuracy = min(max(length**2, 1e-8), 0.03)
        return False

    def solve(self, vector: Floats, accuracy: float = 1e-8) -> tuple[Floats, bool]:
        """Divide by the curvature, which is a weighted Laplacian. Also says whether that worked.

        Conjugate gradients are quick where everyone is a few contests from everyone. Where they
        are slow the graph is long and thin, and so is most often cheap to factor.
        """
        solution = None
        if not self._is_slow:
            solution, is_solved = self._iterate(vector, accuracy, _QUICK_ITERATIONS, None)
            if is_solved:
                return solution, True
            self._is_slow = True
        if self._thin_order is None:
            return self._iterate(vector, accuracy, max(self._iterations_left, 1), solution)
        try:
            self._factors = self._factors or self._factored(self._thin_order)
        except RuntimeError:  # It is singular: beside huge counts, a pair's few were rounded away.
            return 0 * vector if solution is None else solution, False
        return self._factors(vector), True

    def _iterate(
        self, vector: Floats, accuracy: float, most: int, start: Floats | None
    ) -> tuple[Floats, bool]:
        from scipy.sparse.linalg import LinearOperator, cg

        # Scaled to a unit diagonal, so that an item with few contests is solved as well as any.
        scale, upper, lower = self.diagonal**-0.5, self._upper, self._upper.T

        def product(scaled: Floats) -> Floats:
            self._iterations_left -= self._is_slow
            plain = scale * scaled
            return scaled - scale * (upper @ plain + lower @ plain)  # type: ignore[no-any-return]

        operator: Any = LinearOperator(upper.shape, product, dtype=np.float64)
        guess = None if start is None else start / scale
        solution, failure = cg(operator, scale * vector, guess, rtol=accuracy, maxiter=most)
        return scale * solution, not failure

    def surplus_beyond_prior(self) -> Floats:
        """`surplus`, less what comes only of the prior drawing the strengths together."""
        if not self.has_prior:
            return self.surplus
        wins, losses = win_chances(self.strengths)
        drawn, _ = self.solve((wins - losses) / 2)
        return self.surplus - self.spreads * (drawn[self.contests.a] - drawn[self.contests.b])

    def curvature(self) -> Any:
        """The negative Hessian as a sparse matrix. Its inverse, centred, is the covariance."""
        from scipy.sparse import diags_array

        return (diags_array(self.diagonal) - self._upper - self._upper.T).tocsr()

    @cached_property
    def _thin_order(self) -> Any:
        """An order of the items in which the curvature is cheap to factor, if one is found."""
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        order = reverse_cuthill_mckee(matrix := self.curvature(), symmetric_mode=True)
        places = np.argsort(order)
        widths = places - np.minimum.reduceat(places[matrix.indices], matrix.indptr[:-1])
        # Nor can an item fill in more cells than there are circles: a tree fills in none.
        circles = len(self.contests.a) - self.contests.size + max(self._held.sum(), 1)
        widths = widths.clip(max=circles + 1)
        return order if (widths**2.0).sum() <= _FACTORING_BUDGET else None

    def _factored(self, order: Integers) -> Callable[[Floats], Floats]:
        from scipy.sparse.linalg import splu

        factors = splu(self.curvature()[order][:, order].tocsc(), "NATURAL", diag_pivot_thresh=0)
        places = np.argsort(order)
        return lambda vector: factors.solve(vector[order])[places]
