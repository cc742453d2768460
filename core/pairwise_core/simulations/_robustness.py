"""The robustness study of Kułakowski and Talaga."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from pairwise_core.base import LimitError, Limits, Result, listing
from pairwise_core.indices import (
    INDICES,
    NEED_COMPLETE,
    NEED_CYCLES,
    IndexNames,
    MixOptions,
    SeedOption,
)
from pairwise_core.simulations._plan import NUMBER_BYTES, SamplingPlan, check_defined_with_gaps
from pairwise_core.simulations._study import (
    LARGEST_WITH_CYCLES,
    NoiseLaw,
    mean_distances,
    step_count,
    thinning_work,
)
from pairwise_core.simulations._summary import standard_error

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_WORK = 3e5  # For one consistent matrix, however small.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#aa3377", "#444444")
_DASHES = ("-", "--", ":")


class RobustnessParameters(SeedOption, MixOptions):
    """How far does each index move as comparisons go missing? The defaults are the paper's."""

    kind: Literal["robustness"]
    size: Annotated[int, Field(ge=3, le=40)] = 7
    """The number of alternatives; up to 11 with indices that range over cycles or paths."""
    matrices: Annotated[int, Field(ge=1, le=10**9)] = 1000
    """Consistent matrices to draw."""
    disturbances: Annotated[
        list[Annotated[float, Field(ge=1, le=1000)]], Field(min_length=1, max_length=1000)
    ] = Field(default_factory=lambda: [float(d) for d in range(1, 31)])
    """Each matrix is disturbed once for each of these `d`; by default 1, 2, … 30."""
    indices: Annotated[IndexNames, Field(min_length=1)] = Field(
        default_factory=lambda: [name for name in INDICES if name not in NEED_COMPLETE]
    )
    """By default the paper's fourteen, and `gci_unbiased`."""
    noise: NoiseLaw = "uniform"
    """The law of the factor that disturbs an entry: `uniform` on [1/d, d], `log_uniform` on the
    same range, or `log_normal` with a log standard deviation of ln(d)/2."""
    round_to_scale: bool = False
    """Round each disturbed entry to the nearest of 1/9 … 9."""


@dataclass(slots=True)
class RobustnessResult(Result):
    """The lists run over the number of missing comparisons k, from 0."""

    evaluated: int
    """Matrices whose indices were computed."""
    seed: int
    distance: dict[str, list[float]]
    """D(I, k): the mean relative fall of an index when k comparisons are removed."""
    standard_error: dict[str, list[float | None]]
    """Of `distance`. Null if only one matrix was drawn."""
    total_distance: dict[str, float]
    """The sum of abs(D(I, k)). Smaller is more robust."""
    ranking: list[str]
    """The most robust index first."""


class Robustness(SamplingPlan):
    parameters_type, result_type = RobustnessParameters, RobustnessResult
    example: ClassVar = {"matrices": 100}
    largest_sample_work = 7e9  # Size 40 with 43 disturbances, which has always been taken.

    def __init__(self, parameters: RobustnessParameters, limits: Limits) -> None:
        self.parameters: RobustnessParameters = parameters
        size, names = parameters.size, parameters.indices
        check_defined_with_gaps(names)
        costly = sorted(NEED_CYCLES.intersection(names))
        if costly and size > LARGEST_WITH_CYCLES:
            message = (
                f"Above size {LARGEST_WITH_CYCLES} there are too many cycles for a "
                f"study. Choose indices without {listing(costly, 6)}."
            )
            raise LimitError.at("job_too_large", "/size", message)
        work = max(1e5 + len(parameters.disturbances) * thinning_work(size, names), _LEAST_WORK)
        cure = "Use fewer matrices or disturbances, or a smaller size."
        self.split(parameters.matrices, work, limits, cure)

    def outcome_bytes(self, count: int) -> float:
        """Two numbers for each index and step, and the brackets of their lists."""
        given = self.parameters
        return 2 * len(given.indices) * (step_count(given.size) + 1) * NUMBER_BYTES

    def result_bytes(self) -> float:
        return self.outcome_bytes(1) + 200 * (len(self.parameters.indices) + 1)

    def run(self, shard: int) -> Any:
        given = self.parameters
        count, random = self.share(shard)
        # Once it has freed a block this large, glibc keeps smaller ones for reuse. Otherwise each
        # matrix's arrays are fetched from the system anew, which takes a fifth of the time.
        np.empty(2**20)
        sums = np.zeros((2, len(given.indices), step_count(given.size)))
        for _ in range(count):
            means = mean_distances(
                given.size,
                given.disturbances,
                given.noise,
                given.round_to_scale,
                given.indices,
                given.mix,
                random,
            )
            sums += [means, means**2]
        return sums.tolist()

    def merge(self, outcomes: Iterator[Any]) -> RobustnessResult:
        given, count = self.parameters, self.parameters.matrices
        total, squares = sum(map(np.array, outcomes), np.zeros((2, 1, 1)))
        # One matrix's disturbances share their weights, so the matrices are the independent units.
        errors = standard_error(total, squares, count) if count > 1 else np.full(total.shape, None)

        def by_name(values: Any) -> dict[str, Any]:
            return dict(zip(given.indices, values.tolist(), strict=True))

        totals = by_name(np.abs(total / count).sum(axis=1))
        return RobustnessResult(
            count * len(given.disturbances) * step_count(given.size),
            given.seed,
            by_name(total / count),
            by_name(errors),
            totals,
            sorted(totals, key=totals.__getitem__),
        )

    @staticmethod
    def table(result: RobustnessResult) -> Iterator[Sequence[object]]:
        yield ["missing", *result.distance, *(f"{name}_se" for name in result.distance)]
        columns = [*result.distance.values(), *result.standard_error.values()]
        for missing, row in enumerate(zip(*columns, strict=True)):
            yield [missing, *row]

    @staticmethod
    def draw(result: RobustnessResult, figure: "Figure") -> None:
        """Several lines nearly coincide, so they are spread over panels by rank."""
        per_panel = len(_COLOURS)
        groups = [
            result.ranking[at : at + per_panel] for at in range(0, len(result.ranking), per_panel)
        ]
        figure.set_size_inches(max(4 * len(groups), 6), 5.8)
        panels = figure.subplots(1, len(groups), sharey=True, squeeze=False)[0]
        for number, (axes, names) in enumerate(zip(panels, groups, strict=True)):
            for distances in result.distance.values():
                axes.plot(distances, color="#e2e2e2", linewidth=0.8)
            for at, name in enumerate(names):
                place = number * per_panel + at + 1
                axes.plot(
                    result.distance[name],
                    color=_COLOURS[at],
                    linestyle=_DASHES[at % len(_DASHES)],
                    linewidth=2,
                    label=f"{place}. {name} ({result.total_distance[name]:.2f})",
                )
            axes.axhline(0, color="black", linewidth=0.6)
            axes.locator_params(axis="x", integer=True)
            axes.set_xlabel("Missing comparisons, k")
            axes.legend(
                loc="upper center", bbox_to_anchor=(0.5, -0.15), frameon=False, handlelength=3
            )
        panels[0].set_ylabel("D(I, k): mean relative fall of the index")
        figure.suptitle(
            f"Robustness over {result.evaluated:,} matrices: nearer 0 is better "
            "(total distance in brackets)"
        )
