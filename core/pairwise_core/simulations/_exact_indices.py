"""`POST /indices`, with a far larger budget."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields
from typing import TYPE_CHECKING, Any, Literal

from pairwise_core.base import IndexValue, Limits, short
from pairwise_core.indices import (
    INDICES,
    JOB_BUDGET,
    NEED_AVERAGES,
    NEED_EXTREMES,
    Analysis,
    AnalysisOptions,
    analysis_of,
    connected_measures,
    tasks,
)
from pairwise_core.judgments import JudgmentsInput
from pairwise_core.simulations._plan import EXAMPLE_JUDGMENTS, Plan, check_work

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 30


class ExactIndicesParameters(AnalysisOptions, JudgmentsInput):
    """Exact cycle averages for blocks of up to 14 alternatives, and extremes for up to 20."""

    kind: Literal["exact_indices"]


class ExactIndices(Plan):
    parameters_type, result_type = ExactIndicesParameters, Analysis
    example = EXAMPLE_JUDGMENTS

    def __init__(self, parameters: ExactIndicesParameters, limits: Limits) -> None:
        self.parameters: ExactIndicesParameters = parameters
        self._judgments = parameters.judgments(limits)
        self._measures = connected_measures(
            self._judgments, parameters.mix, parameters.seed, JOB_BUDGET
        )
        self._blocks = self._measures.blocks if self._measures.ss else []
        names = INDICES if parameters.indices is None else parameters.indices
        averages, extremes = (not need.isdisjoint(names) for need in (NEED_AVERAGES, NEED_EXTREMES))
        self._tasks = list(tasks.plan(self._blocks, averages=averages, extremes=extremes))
        check_work(sum(task.work for task in self._tasks), limits, "Choose fewer indices.")
        self.shards = len(self._tasks)

    def run(self, shard: int) -> Any:
        return tasks.perform(self._tasks[shard], self._blocks)

    def merge(self, outcomes: Iterator[Any]) -> Analysis:
        tasks.install(self._tasks, outcomes, self._blocks)
        return analysis_of(self._judgments, self.parameters, self._measures)

    @staticmethod
    def table(result: Analysis) -> Iterator[Sequence[object]]:
        yield ["index", *(field.name for field in fields(IndexValue))]
        for name, index in result.indices.items():
            yield [name, *astuple(index)]

    @staticmethod
    def draw(result: Analysis, figure: "Figure") -> None:
        best = result.ranking[:_MOST_DRAWN]
        figure.set_size_inches(7, 1.2 + 0.3 * len(best))
        axes = figure.subplots()
        axes.barh(range(len(best)), [place.weight for place in best], color="#0072b2")
        axes.set_yticks(range(len(best)), [short(place.label) for place in best])
        axes.invert_yaxis()
        axes.set_xlabel(f"Weight ({result.method})")
        figure.suptitle(result.verdict.message, fontsize=10)
