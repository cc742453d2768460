"""The intermediates that indices share, each computed at most once and only if asked for."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from typing_extensions import TypeAliasType

from pairwise_core.base import IndexValue, estimate, unavailable
from pairwise_core.indices._cycles import averages, extremes
from pairwise_core.indices._cycles.block import REQUEST_BUDGET, Block, Budget, Heaviest, split
from pairwise_core.indices._graph import Pattern, pattern_of
from pairwise_core.kernels import Floats, dense, linear, sums

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property:
        """Python 3.11's own takes one lock for all instances, which costs as much as a kernel."""

        def __init__(self, compute):
            self._compute = compute

        def __set_name__(self, _owner, name):
            self._name = name

        def __get__(self, instance, _owner=None):
            if instance is None:
                return self
            value = instance.__dict__[self._name] = self._compute(instance)
            return value


Method = TypeAliasType("Method", Literal["eigenvector", "geometric", "column_mean", "buckley"])
MethodChoice = TypeAliasType(
    "MethodChoice", Literal["eigenvector", "geometric", "column_mean", "auto", "buckley"]
)
Term = float | IndexValue
_SMALL = 8  # Up to this size a matrix is never split into blocks.


def resolve_method(choice: MethodChoice, has_gaps: bool) -> Method:
    """The method for plain ratios, or for middles, whose weights by Buckley are the geometric ones.

    With gaps the eigenvector marks down thinly compared alternatives, so `auto` avoids it.
    """
    if choice == "auto":
        return "geometric" if has_gaps else "eigenvector"
    return "geometric" if choice == "buckley" else choice


class Mix(NamedTuple):
    """The weights of the blended indices."""

    alpha: float = 0.5
    alpha_beta: Sequence[float] = (0.3, 0.3)


class Perron(NamedTuple):
    excess: float
    vector: Floats
    bracket: float
    stable: bool

    def term(self) -> Term:
        if not self.bracket:
            return self.excess
        half = self.bracket / 2
        return estimate(self.excess, max(self.excess - half, 0.0), self.excess + half, "bounds")


class Measures:
    """The terms of one matrix, under the names that the formulas of `INDICES` use.

    A term is a float where it is exact, and an `IndexValue` where it is not.
    """

    def __init__(
        self,
        logs: Floats,
        mix: Mix = Mix(),  # noqa: B008 - immutable
        seed: int = 0,
        budget: Budget = REQUEST_BUDGET,
    ) -> None:
        self.logs, self.mix, self.seed, self.budget = logs, mix, seed, budget
        self.size = len(logs)
        self.scores, self.residuals, self.ss, self.known, self.components = linear.fit(logs)
        self.missing = self.size * (self.size - 1) // 2 - self.known
        self.redundant = self.known - self.size + self.components

    @cached_property
    def pattern(self) -> Pattern:
        return pattern_of(self.logs)

    def among(self, vertices: list[int]) -> "Measures":
        """The measures of a part. `vertices` are in order."""
        if len(vertices) == self.size:
            return self
        return Measures(self.logs.take(vertices, 0).take(vertices, 1))

    def method(self, choice: MethodChoice) -> Method:
        return resolve_method(choice, self.missing > 0)

    def log_weights(self, choice: MethodChoice) -> Floats:
        method = self.method(choice)
        if method == "geometric" or not self.ss:
            return self.scores
        if method == "eigenvector":
            return self.harker.vector
        return sums.column_mean(self.logs, self.scores)

    def find_all_terms(self) -> None:
        """Get ready for every index.

        A small matrix's kernels take less time than choosing among them does. So its terms are
        computed in one go, and stored where the properties below would store them.
        """
        if self.size > _SMALL or not self.ss:
            return
        logs, scores, residuals = self.logs, self.scores, self.residuals
        paths = dense.heaviest_paths(residuals, 0, self.size)
        weight, cycle = dense.heaviest_cycle(residuals, paths)
        self.heaviest = Heaviest(weight, cycle.tolist())
        self.cycle_max = extremes.koczkodaj(self.heaviest)
        self.path_spread = dense.path_spread(paths, scores)
        self.cycle_mean, self.cycle_root = averages.from_sums(*dense.cycle_sums(residuals))
        self.known_squares, self.implied_squares = sums.log_squares(logs, scores)
        self.lambda_excess = self.harker.term()
        self.column_distance = sums.golden_wang(logs, scores)
        triads = self._find_triads()
        self.triad_max, self.triad_mean, self.triad_root, self.triad_spread = triads

    @cached_property
    def harker(self) -> Perron:
        if not self.ss:
            return Perron(0.0, self.scores, 0.0, True)
        return Perron._make(linear.perron(self.logs, self.scores, False))

    @property
    def consistency_index(self) -> float:
        return self.harker.excess / (self.size - 1)

    @cached_property
    def lambda_excess(self) -> Term:
        return self.harker.term()

    @property
    def radius_excess(self) -> Term:
        if not (self.missing or self.harker.bracket):  # Every degree is n − 1.
            return self.consistency_index
        return Perron(*linear.perron(self.logs, self.scores, True)).term() if self.ss else 0.0

    @cached_property
    def _log_squares(self) -> tuple[float, float]:
        return sums.log_squares(self.logs, self.scores)

    @cached_property
    def known_squares(self) -> float:
        return self._log_squares[0]

    @cached_property
    def implied_squares(self) -> float:
        return self._log_squares[1]

    @cached_property
    def column_distance(self) -> float:
        return sums.golden_wang(self.logs, self.scores) if self.ss else 0.0

    @cached_property
    def blocks(self) -> list[Block]:
        return split(self.residuals, self.budget)

    @cached_property
    def heaviest(self) -> Heaviest:
        return extremes.heaviest_cycle(self.blocks) if self.ss else Heaviest(0.0, [])

    @cached_property
    def cycle_max(self) -> Term:
        return extremes.koczkodaj(self.heaviest)

    @cached_property
    def _averages(self) -> averages.Averages:
        return averages.averages(self.blocks, self.seed) if self.ss else averages.Averages(0.0, 0.0)

    @cached_property
    def cycle_mean(self) -> Term:
        return self._averages.mean

    @cached_property
    def cycle_root(self) -> Term:
        return self._averages.root

    @cached_property
    def path_spread(self) -> Term:
        return extremes.salo_hamalainen(self.blocks, self.scores) if self.ss else 0.0

    def _find_triads(self) -> Sequence[Term]:
        if self.missing:
            return [unavailable("This index is defined for complete matrices only.")] * 4
        return sums.triads(self.logs) if self.ss else [0.0] * 4

    _triads = cached_property(_find_triads)

    @cached_property
    def triad_max(self) -> Term:
        return self._triads[0]

    @cached_property
    def triad_mean(self) -> Term:
        return self._triads[1]

    @cached_property
    def triad_root(self) -> Term:
        return self._triads[2]

    @cached_property
    def triad_spread(self) -> Term:
        return self._triads[3]
