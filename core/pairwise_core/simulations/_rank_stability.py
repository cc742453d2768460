"""Whether the ranking would survive other errors in the judgments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import Field

from pairwise_core.base import Limits, Notice, PairwiseError, Result, adapter, short, validated
from pairwise_core.decisions import ModeOption, NodeInput, read_tree, tree_work
from pairwise_core.indices import MethodOption, SeedOption, pieces, solve_work
from pairwise_core.judgments import JudgmentsInput, Labels
from pairwise_core.simulations._noisy_decision import NoisyDecision
from pairwise_core.simulations._plan import EXAMPLE_JUDGMENTS, SamplingPlan
from pairwise_core.simulations._summary import Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 15


class RankStabilityParameters(SeedOption, ModeOption, MethodOption, JudgmentsInput):
    """Each alternative's chance of each rank. Give judgments, or `alternatives` and `root`."""

    kind: Literal["rank_stability"]
    alternatives: Labels | None = None
    root: NodeInput | None = None
    noise: Annotated[float, Field(ge=0, le=10)] | None = None
    """The standard deviation of a judgment's natural logarithm. By default it is estimated from
    the residuals; judgments without a redundant comparison have none, and need it given."""
    samples: Annotated[int, Field(ge=100, le=10**7)] = 10_000


@dataclass(slots=True)
class AlternativeStability(Result):
    """How one alternative fares under noise."""

    label: str
    weight: float
    """From the judgments as they were given."""
    lower: float
    """The start of a 95% interval for the weight."""
    upper: float
    rank_probabilities: list[float]
    """The chance of coming first, second, and so on. Ties share the better rank."""


@dataclass(slots=True)
class RankStabilityResult(Result):
    """The ranking under noise."""

    alternatives: list[AlternativeStability]
    """In label order."""
    noise: float
    noise_estimated: bool
    samples: int
    seed: int
    warnings: list[Notice]


class RankStability(SamplingPlan):
    parameters_type, result_type = RankStabilityParameters, RankStabilityResult
    example = EXAMPLE_JUDGMENTS

    def __init__(self, parameters: RankStabilityParameters, limits: Limits) -> None:
        self.parameters: RankStabilityParameters = parameters
        root, alternatives = parameters.root, parameters.alternatives
        if root is None and alternatives is None:
            subject: Any = parameters.judgments(limits)
            self._labels = list(subject.labels)
        elif root is None or alternatives is None or parameters.has_judgments:
            message = "Give either judgments, or both alternatives and root."
            raise PairwiseError.at("invalid_request", "/root", message)
        else:
            subject, self._labels = read_tree(root, alternatives, [], limits), alternatives
        self._decision = NoisyDecision(
            subject, parameters.method, parameters.mode, parameters.noise
        )
        size = len(self._labels)
        work = 300 * size + sum(map(solve_work, self._decision.sizes))
        self.split(parameters.samples, work, limits, "Use fewer samples.")

    @staticmethod
    def planning_work(parameters: RankStabilityParameters) -> float:
        if parameters.root is None:
            return SamplingPlan.planning_work(parameters)
        return tree_work(parameters.root, len(parameters.alternatives or ()), [])

    def run(self, shard: int) -> Any:
        count, random = self.share(shard)
        size = len(self._labels)
        ranks, summaries = np.zeros((size, size), np.int64), [Summary(True) for _ in range(size)]
        for piece in pieces(count, max([size, *self._decision.sizes]) ** 2):
            weights, places = self._decision.sample(len(piece), random)
            np.add.at(ranks, (np.arange(size), places), 1)
            for summary, column in zip(summaries, weights.T, strict=True):
                summary.record(column)
        seen = np.flatnonzero(ranks)
        return {
            "ranks": [seen.tolist(), ranks.ravel()[seen].tolist()],
            "weights": adapter(list[Summary]).dump_python(summaries, mode="json"),
        }

    def merge(self, outcomes: Iterator[Any]) -> RankStabilityResult:
        given, size = self.parameters, len(self._labels)
        ranks, summaries = np.zeros(size * size, np.int64), [Summary(True) for _ in range(size)]
        for outcome in outcomes:
            seen, counts = outcome["ranks"]
            ranks[seen] += counts
            parts = validated(list[Summary], outcome["weights"])
            for summary, part in zip(summaries, parts, strict=True):
                summary.add(part)
        chances = (ranks.reshape(size, size) / given.samples).tolist()
        weights = self._decision.weights().tolist()
        alternatives = [
            AlternativeStability(label, weight, each.quantile(0.025), each.quantile(0.975), row)
            for label, weight, each, row in zip(
                self._labels, weights, summaries, chances, strict=True
            )
        ]
        return RankStabilityResult(
            alternatives,
            self._decision.noise,
            given.noise is None,
            given.samples,
            given.seed,
            self._decision.warnings,
        )

    @staticmethod
    def table(result: RankStabilityResult) -> Iterator[Sequence[object]]:
        ranks = (f"rank_{at + 1}" for at in range(len(result.alternatives)))
        yield ["label", "weight", "lower", "upper", *ranks]
        for each in result.alternatives:
            yield [each.label, each.weight, each.lower, each.upper, *each.rank_probabilities]

    @staticmethod
    def draw(result: RankStabilityResult, figure: "Figure") -> None:
        best = sorted(result.alternatives, key=lambda each: -each.weight)[:_MOST_DRAWN]
        rows = range(len(best))
        figure.set_size_inches(7 + 0.3 * len(best), 1.6 + 0.42 * len(best))
        grid, bars = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
        chances = np.array([each.rank_probabilities[: len(best)] for each in best])
        grid.pcolormesh(rows, rows, chances, cmap="Blues", vmin=0, vmax=1)
        for row, rank in np.argwhere(chances >= 0.005):
            colour = "white" if chances[row, rank] > 0.55 else "black"
            text = f"{chances[row, rank]:.0%}"
            grid.text(rank, row, text, ha="center", va="center", color=colour, fontsize=9)
        grid.set_xticks(rows, [str(row + 1) for row in rows])
        grid.set_yticks(rows, [short(each.label) for each in best])
        grid.invert_yaxis()
        grid.set_xlabel("Rank")
        bars.hlines(rows, [each.lower for each in best], [each.upper for each in best], "#0072b2")
        bars.plot([each.weight for each in best], rows, "o", color="#0072b2")
        bars.set_xlabel("Weight, with its 95% interval")
        part = f", for the best {len(best)}" if len(best) < len(result.alternatives) else ""
        figure.suptitle(f"The chance of each rank under log noise of {result.noise:.2g}{part}")
