"""Whether the ranking would survive other errors in the judgments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import Field

from pairwise_core.base import OMIT_IF_NONE, Limits, Notice, PairwiseError, Result, short_labels
from pairwise_core.decisions import (
    Decision,
    DecisionOptions,
    HierarchyInput,
    Node,
    NodeInput,
    Tree,
    has_triples,
    proportions,
    read_tree,
    weighing_work,
)
from pairwise_core.indices import (
    Method,
    MethodChoice,
    SeedOption,
    VerdictOptions,
    Weighted,
    is_buckley,
    pieces,
)
from pairwise_core.judgments import MIDDLES_USED, JudgmentsInput, Labels
from pairwise_core.simulations._noisy_decision import NoisyDecision
from pairwise_core.simulations._noisy_people import DrawnDecision
from pairwise_core.simulations._packing import counter, packed, packed_bytes, unpacked
from pairwise_core.simulations._plan import (
    EXAMPLE_JUDGMENTS,
    NUMBER_BYTES,
    SamplingPlan,
    notice_bytes,
    text_bytes,
)
from pairwise_core.simulations._sketch import interval, kept_positions, quantiles

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 15
# These concern a verdict, or the methods that were not chosen. This job has neither.
_UNSAID = {"methods_disagree", "pattern_too_large"}


class RankStabilityParameters(SeedOption, DecisionOptions, VerdictOptions, JudgmentsInput):
    """Each alternative's chance of each rank. Give judgments, or a hierarchy's `root` with its
    `alternatives` and options. `random_index` and `threshold` serve only to judge its members."""

    kind: Literal["rank_stability"]
    method: MethodChoice = "auto"
    """With pairs missing, the eigenvector's intervals miss the truth far too often. Only the
    middles of triples are varied, so `buckley` is `geometric` here, as is `auto` with triples."""
    alternatives: Labels | None = None
    root: NodeInput | None = None
    noise: Annotated[float, Field(ge=0, le=10)] | None = None
    """The standard deviation of the natural logarithm of one answer by one person. By default it
    is estimated from the residuals; judgments without a redundant comparison need it given."""
    # The default is not stored with a job, since workers of older releases would refuse it.
    vary: Literal["answers", "people"] = Field("answers", exclude_if=lambda x: x == "answers")
    """`answers` gives the same people other errors. `people` draws the members anew, with
    replacement, and gives noise only to nodes that one person answered."""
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
class RankStabilityResult(Weighted, Result):
    """The ranking under noise."""

    alternatives: list[AlternativeStability]
    """In label order."""
    noise: float
    noise_estimated: bool
    samples: int
    seed: int
    warnings: list[Notice]
    method: Method | None = None
    """The method that was used. For a hierarchy under `auto`, `geometric` if any node's is."""
    people: Annotated[int | None, OMIT_IF_NONE] = None
    """With `"vary": "people"`, how many were drawn for each sample."""

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each label, best first."""
        return {x.label: x.weight for x in sorted(self.alternatives, key=lambda x: -x.weight)}


class RankStability(SamplingPlan):
    parameters_type, result_type = RankStabilityParameters, RankStabilityResult
    example = EXAMPLE_JUDGMENTS

    def __init__(self, parameters: RankStabilityParameters, limits: Limits) -> None:
        self.parameters: RankStabilityParameters = parameters
        request = _as_request(parameters)
        tree = _tree(parameters, request, limits)
        parameters.mode = tree.mode
        if not any(isinstance(node.answers, list) for node in tree.root.walk()):
            request.random_index = 1.0  # Only members are judged, so spare the simulations.
        if by_middles := is_buckley(request.method, has_triples(tree.root.answering())):
            request.method = "geometric"
        self._decision = Decision(tree, request, limits)
        varied = DrawnDecision if parameters.vary == "people" else NoisyDecision
        self._noisy = varied(self._decision, request, parameters.noise)
        self._size = len(tree.alternatives)
        self._warnings = [each for each in self._decision.warnings() if each.code not in _UNSAID]
        if by_middles and all(each.code != MIDDLES_USED[0] for each in self._warnings):
            self._warnings.append(Notice(*MIDDLES_USED))
        at_once = len(pieces(parameters.samples, self._noisy.cells_each())[0])
        setup = self.planning_work(parameters) + 30 * self._size**2
        self.split(
            parameters.samples,
            self._noisy.sample_work(at_once),
            limits,
            "Use fewer samples.",
            setup,
        )

    @staticmethod
    def planning_work(parameters: RankStabilityParameters) -> float:
        if parameters.root is None:
            return SamplingPlan.planning_work(parameters)
        return weighing_work(_as_request(parameters))

    def outcome_bytes(self, count: int) -> float:
        size = self._size
        # At most `count` ranks are seen for each alternative, and the zeros between pack well.
        ranks = size * min(size, 2 * count) * np.dtype(counter(count)).itemsize + size**2 / 50
        framing = 75 if self._noisy.people else 50
        return packed_bytes(ranks) + packed_bytes(8 * size * len(kept_positions(count))) + framing

    def result_bytes(self) -> float:
        size, labels = self._size, text_bytes(self._decision.tree.alternatives)
        samples = self.parameters.samples
        # A chance is a count over `samples`, which has few digits if that is a round number.
        digits = (len("0., ") + places for places in range(9) if 10**places % samples == 0)
        seen = min(size, samples)
        each = 200 + seen * next(digits, NUMBER_BYTES) + (size - seen) * len("0.0, ")
        warnings = self._warnings + self._noisy.warnings(unlinked=1)
        return size * each + labels + notice_bytes(warnings) + 300

    def run(self, shard: int) -> Any:
        count, random = self.share(shard)
        size = self._size
        ranks, weights = np.zeros(size * size, np.int64), np.empty((size, count))
        unlinked = 0
        for piece in pieces(count, self._noisy.cells_each()):
            samples = self._noisy.sample(len(piece), random)
            weights[:, piece.start : piece.stop] = samples.weights.T
            np.add.at(ranks, (samples.ranks + size * np.arange(size)).ravel(), 1)
            unlinked += samples.unlinked
        weights.sort()
        return {
            "count": count,
            "ranks": packed(ranks.astype(counter(count))),
            "weights": packed(weights[:, kept_positions(count)].T.astype("<f8")),
        } | ({"unlinked": unlinked} if unlinked else {})

    def merge(self, outcomes: Iterator[Any]) -> RankStabilityResult:
        given, size, decision = self.parameters, self._size, self._decision
        ranks, sketches, counts = np.zeros(size * size, np.int64), [], []
        unlinked = 0
        for outcome in outcomes:
            unlinked += outcome.get("unlinked", 0)
            counts.append(outcome["count"])
            ranks += unpacked(outcome["ranks"], counter(outcome["count"]))
            sketches.append(unpacked(outcome["weights"], "<f8").reshape(-1, size))
        chances = ranks.reshape(size, size) / given.samples
        weights = proportions(decision.scores)
        columns = weights, *interval(weights, *quantiles(sketches, counts)), chances
        rows = zip(decision.tree.alternatives, *(each.tolist() for each in columns), strict=True)
        return RankStabilityResult(
            [AlternativeStability(*row) for row in rows],
            self._noisy.noise,
            self._noisy.is_noise_estimated,
            given.samples,
            given.seed,
            self._warnings + self._noisy.warnings(unlinked / given.samples),
            decision.method,
            self._noisy.people or None,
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
        for row, rank in np.argwhere(chances > 0.005):
            colour = "white" if chances[row, rank] > 0.55 else "black"
            text = f"{chances[row, rank]:.0%}"
            grid.text(rank, row, text, ha="center", va="center", color=colour, fontsize=9)
        grid.set_xticks(rows, [str(row + 1) for row in rows])
        grid.set_yticks(rows, short_labels([each.label for each in best]))
        grid.invert_yaxis()
        grid.set_xlabel("Rank")
        bars.hlines(rows, [each.lower for each in best], [each.upper for each in best], "#0072b2")
        bars.plot([each.weight for each in best], rows, "o", color="#0072b2")
        bars.set_xlabel("Weight, with its 95% interval")
        part = f", for the best {len(best)}" if len(best) < len(result.alternatives) else ""
        varied = f"under log noise of {result.noise:.2g}"
        if result.people:
            varied = f"among people like these {result.people:,}"
        figure.suptitle(f"The chance of each rank {varied}{part}")


def _as_request(parameters: RankStabilityParameters) -> HierarchyInput:
    shared = {name: value for name, value in parameters if name in HierarchyInput.model_fields}
    return HierarchyInput.model_construct(**shared)


def _tree(parameters: RankStabilityParameters, request: HierarchyInput, limits: Limits) -> Tree:
    if parameters.root is None and parameters.alternatives is None:
        judgments = parameters.judgments(limits)
        labels = list(judgments.labels)
        return Tree(Node([], "", labels, judgments), labels, parameters.mode or "distributive")
    if parameters.root is None or parameters.has_judgments:
        message = "Give either judgments, or a root with its alternatives."
        raise PairwiseError.at("invalid_request", "/root", message)
    return read_tree(request, limits)
