"""Sets of answers whose logarithms get independent normal errors."""

from collections.abc import Sequence

import numpy as np

from pairwise_core.decisions import BestWorstLists, linear_model
from pairwise_core.indices import Measures, MethodChoice, StackMeasures, reciprocal
from pairwise_core.kernels import Floats
from pairwise_core.simulations._plan import fill_of, thin_solve_work

CALL_WORK = 1e5
_ALWAYS_DENSE = 30  # Up to this size, the zeros that elimination skips save little.


class NoisyAnswers:
    """Several sets of answers about the same `size` things: pairs, or best-worst lists."""

    def __init__(
        self, sets: Sequence[Measures | BestWorstLists], size: int, method: MethodChoice
    ) -> None:
        self.count, self.size, self._method = len(sets), size, method
        self._lists = {at: each for at, each in enumerate(sets) if isinstance(each, BestWorstLists)}
        self._pairs = {at: each for at, each in enumerate(sets) if isinstance(each, Measures)}
        upper = np.triu_indices(size, 1)
        self._upper = np.array([each.logs[upper] for each in self._pairs.values()])
        self._centres = np.array([each.log_weights(method) for each in self._pairs.values()])

    def residuals(self) -> tuple[float, int]:
        """The sum of their squares, and the number of redundant comparisons."""
        lists = (each.measures() for each in self._lists.values())
        fits = [*self._pairs.values(), *lists]
        return sum(fit.ss for fit in fits), sum(fit.redundant for fit in fits)

    def cells_each(self) -> int:
        return self.count * self.size**2

    def sample_work(self) -> float:
        work: float = len(self._lists) * (500 + 150 * self.size + 8 * self.size**2)
        return sum((solving_work(each, self._method) for each in self._pairs.values()), work)

    def call_work(self) -> float:
        """What `errors` costs for no samples at all."""
        return CALL_WORK * (len(self._lists) + bool(self._pairs))

    def errors(self, noise: Floats, random: np.random.Generator) -> Floats:
        """How far the log weights move: for each level of noise, a row for each set."""
        errors = np.empty((len(noise), self.count, self.size))
        scale = noise[:, None, None]
        if self._pairs:
            upper = self._upper + scale * mirrored(random, len(noise), self._upper.shape)
            stack = StackMeasures(reciprocal(upper.reshape(-1, upper.shape[2]), self.size))
            logs = stack.log_weights(self._method).reshape(len(noise), -1, self.size)
            errors[:, list(self._pairs)] = logs - self._centres
        for at, given in self._lists.items():
            best, worst = given.best, given.worst
            factors = np.exp(scale * mirrored(random, len(noise), (2, self.size)))
            factors[:, 0, best] = factors[:, 1, worst] = 1
            factors[:, 1, best] = factors[:, 0, worst]  # Both lists hold this one answer.
            lists = given.from_best * factors[:, 0], given.to_worst * factors[:, 1]
            errors[:, at] = np.log(linear_model(*lists, best, worst)[0] / given.weights)
        return errors


def solving_work(measures: Measures, method: MethodChoice) -> float:
    """The steps to weigh one more sample of these pairs."""
    size = measures.size
    solves = 1.0 if measures.method(method) == "eigenvector" and measures.redundant else 0.25
    fill = fill_of(measures.logs) if size > _ALWAYS_DENSE else 1
    return 400 + 10 * size**2 + solves * thin_solve_work(size, fill)


def mirrored(random: np.random.Generator, count: int, shape: tuple[int, ...]) -> Floats:
    """Normal draws in which every second sample is minus the one before. That steadies a median."""
    draws = random.standard_normal(((count + 1) // 2, *shape)).repeat(2, axis=0)[:count]
    draws[1::2] *= -1
    return draws
