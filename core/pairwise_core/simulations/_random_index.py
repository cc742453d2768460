"""What the indices are for purely random answers to the same questions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import Field

from pairwise_core.base import (
    Limits,
    Notice,
    PairwiseError,
    Result,
    check_alternatives,
)
from pairwise_core.indices import (
    INDICES,
    LOG_SCALE,
    NEED_COMPLETE,
    NEED_CYCLES,
    IndexNames,
    MixOptions,
    SeedOption,
    connected_measures,
    cycle_work,
    index_values,
    pieces,
    random_removals,
    reciprocal,
)
from pairwise_core.judgments import JudgmentsInput
from pairwise_core.kernels import Floats
from pairwise_core.simulations._plan import (
    EXAMPLE_JUDGMENTS,
    SamplingPlan,
    check_defined_with_gaps,
    fill_of,
    notice_bytes,
    thin_solve_work,
)
from pairwise_core.simulations._study import step_count
from pairwise_core.simulations._summary import Summary, summary_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PROBABILITIES = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
_THRESHOLD = "0.05"
_ALL_INDICES_UP_TO = 8


class RandomIndexParameters(SeedOption, MixOptions, JudgmentsInput):
    """Thresholds for one pattern of missing pairs. Give judgments, or `size` and `missing`."""

    kind: Literal["random_index"]
    size: Annotated[int, Field(ge=3, le=10**6)] | None = None
    missing: Annotated[int, Field(ge=0, le=10**12)] = 0
    """With `size`: how many pairs to remove at random from each sample, keeping it connected."""
    samples: Annotated[int, Field(ge=100, le=10**8)] = 20_000
    indices: IndexNames | None = None
    """By default all that apply, but above 8 alternatives none that ranges over cycles or paths.
    `saaty_ci` is always included."""


@dataclass(slots=True)
class IndexDistribution(Result):
    """An index over random answers."""

    mean: float
    standard_error: float
    quantiles: dict[str, float]
    """By probability, from "0.01" to "0.99". Each is within 0.5% of the sample's."""
    threshold: float
    """Only one set of random answers in twenty scores below this."""
    value: float | None
    """Of the given judgments."""
    percentile: float | None
    """The percentage of random answers that score below the given judgments. Ties count half."""
    exact: bool
    """False if the index itself had to be estimated for some samples."""


@dataclass(slots=True)
class RandomIndexResult(Result):
    """The indices of answers drawn uniformly from 1/9 … 9."""

    random_index: float
    """The mean `saaty_ci`. Pass it to `/indices` as `random_index`."""
    standard_error: float
    size: int
    missing: int
    samples: int
    seed: int
    indices: dict[str, IndexDistribution]
    warnings: list[Notice]


@dataclass
class _Tally:
    summary: Summary
    below: float = 0.0
    exact: bool = True


class RandomIndex(SamplingPlan):
    parameters_type, result_type = RandomIndexParameters, RandomIndexResult
    example = EXAMPLE_JUDGMENTS

    def __init__(self, parameters: RandomIndexParameters, limits: Limits) -> None:
        self.parameters: RandomIndexParameters = parameters
        self._logs: Floats | None = None
        self._warnings: list[Notice] = []
        if parameters.has_judgments == (parameters.size is not None) or (
            parameters.has_judgments and parameters.missing
        ):
            message = "Give either judgments, or size and missing."
            raise PairwiseError.at("invalid_request", "/size", message)
        if parameters.size is None:
            judgments = parameters.judgments(limits)
            measures = connected_measures(judgments)
            self._logs, self._size, self._missing = measures.logs, measures.size, measures.missing
            self._warnings += judgments.warnings
        else:
            self._size, self._missing = parameters.size, parameters.missing
            check_alternatives(self._size, limits, "/size")
        size = self._size
        if self._missing >= step_count(size) - 1:
            message = (
                f"With fewer than {size} comparisons among {size} alternatives, any answers are "
                "consistent, so there is no random index. Include more pairs."
            )
            raise PairwiseError.at("no_redundancy", "/missing" if parameters.size else "", message)
        self._names = parameters.indices = self._chosen(parameters.indices)
        known = size * (size - 1) // 2 - self._missing
        # A random pattern fills in once it has a few pairs to spare for each alternative.
        fill = min((known / size - 1) / 2, 1) if self._logs is None else fill_of(self._logs)
        work = 2 * thin_solve_work(size, fill) + cycle_work(size, known, self._names)
        work += 1e4 * len(NEED_COMPLETE.intersection(self._names)) ** 0.5
        self.split(parameters.samples, work, limits, "Use fewer samples, or cheaper indices.")

    def outcome_bytes(self, count: int) -> float:
        return len(self._names) * (60 + summary_bytes(count))

    def result_bytes(self) -> float:
        return 1000 * len(self._names) + notice_bytes(self._warnings) + 500

    def _chosen(self, names: list[str] | None) -> list[str]:
        if names is None:
            undefined = NEED_COMPLETE if self._missing else frozenset()
            costly = NEED_CYCLES if self._size > _ALL_INDICES_UP_TO else frozenset()
            return [name for name in INDICES if name not in undefined | costly]
        if self._missing:
            check_defined_with_gaps(names)
        return names if "saaty_ci" in names else [*names, "saaty_ci"]

    def _given_values(self) -> dict[str, float]:
        """Those that the given judgments have, if any were given."""
        if self._logs is None:
            return {}
        values, _ = index_values(self._logs[None], self._names, self.parameters.mix)
        return {name: float(each[0]) for name, each in values.items() if not np.isnan(each[0])}

    def _draw(self, count: int, random: np.random.Generator) -> Floats:
        pairs = np.triu_indices(self._size, 1)
        upper = random.choice(LOG_SCALE, (count, len(pairs[0])))
        if self._logs is not None:
            upper[:, np.isnan(self._logs[pairs])] = np.nan
        elif self._missing:
            upper[random_removals(count, self._size, random) <= self._missing] = np.nan
        return reciprocal(upper, self._size)

    def _tallies(self) -> dict[str, _Tally]:
        return {name: _Tally(Summary(INDICES[name].at_most_one)) for name in self._names}

    def run(self, shard: int) -> Any:
        count, random = self.share(shard)
        tallies, given = self._tallies(), self._given_values()
        for piece in pieces(count, self._size**2):
            logs = self._draw(len(piece), random)
            found, inexact = index_values(logs, self._names, self.parameters.mix)
            for name, tally in tallies.items():
                values = found[name]
                tally.exact &= name not in inexact
                if not np.isnan(values).any():
                    tally.summary.record(values)
                if name in given:
                    tied = np.isclose(values, given[name], rtol=1e-12, atol=0)
                    tally.below += float(np.where(tied, 0.5, values < given[name]).sum())
        return {name: [t.summary.to_data(), t.below, t.exact] for name, t in tallies.items()}

    def merge(self, outcomes: Iterator[Any]) -> RandomIndexResult:
        tallies, given, samples = self._tallies(), self._given_values(), self.parameters.samples
        for outcome in outcomes:
            for name, (data, below, exact) in outcome.items():
                tallies[name].summary.add(Summary.from_data(data))
                tallies[name].below += below
                tallies[name].exact &= exact
        indices, warnings = {}, list(self._warnings)
        for name, tally in tallies.items():
            summary = tally.summary
            if summary.count < samples:
                message = f"{name} is left out: it could not be computed for every sample."
                warnings.append(Notice("index_unavailable", message))
                continue
            quantiles = {str(p): summary.quantile(p) for p in _PROBABILITIES}
            indices[name] = IndexDistribution(
                summary.mean,
                summary.error,
                quantiles,
                quantiles[_THRESHOLD],
                given.get(name),
                100 * tally.below / samples if name in given else None,
                tally.exact,
            )
        saaty = indices["saaty_ci"]
        return RandomIndexResult(
            saaty.mean,
            saaty.standard_error,
            self._size,
            self._missing,
            samples,
            self.parameters.seed,
            indices,
            warnings,
        )

    @staticmethod
    def table(result: RandomIndexResult) -> Iterator[Sequence[object]]:
        fields = ["mean", "standard_error", "threshold", "value", "percentile", "exact"]
        yield ["index", *fields, *(f"quantile_{p}" for p in _PROBABILITIES)]
        for name, index in result.indices.items():
            yield [name, *(getattr(index, field) for field in fields), *index.quantiles.values()]

    @staticmethod
    def draw(result: RandomIndexResult, figure: "Figure") -> None:
        figure.set_size_inches(8, 1.2 + 0.62 * len(result.indices))
        panels = figure.subplots(len(result.indices), squeeze=False)[:, 0]
        for axes, (name, index) in zip(panels, result.indices.items(), strict=True):
            at = index.quantiles
            axes.plot([at["0.01"], at["0.99"]], [0, 0], color="#0072b2", label="1% to 99%")
            axes.plot([at["0.25"], at["0.75"]], [0, 0], color="#0072b2", lw=7, label="middle half")
            axes.plot(index.threshold, 0, "|k", markersize=14, label="threshold (5%)")
            if index.value is not None:
                axes.plot(index.value, 0, "D", color="#d55e00", label="your judgments")
            axes.set_yticks([0], [name])
            axes.spines["left"].set_visible(False)
        handles = panels[0].get_legend_handles_labels()
        figure.legend(*handles, loc="outside lower center", ncols=4, frameon=False)
        figure.suptitle(
            f"Random answers: {result.size} alternatives, missing pairs: {result.missing}"
        )
