"""`POST /indices`, with a far larger budget."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal

from pairwise_core.base import IndexValue, Limits
from pairwise_core.indices import (
    INDICES,
    JOB_BUDGET,
    Analysis,
    AnalysisOptions,
    analysis_of,
    analysis_work,
    connected_measures,
    is_buckley,
    solve_work,
    tasks,
)
from pairwise_core.judgments import JudgmentsInput
from pairwise_core.simulations._exact_plot import draw_analysis
from pairwise_core.simulations._plan import (
    EXAMPLE_JUDGMENTS,
    NUMBER_BYTES,
    Plan,
    check_work,
    notice_bytes,
    text_bytes,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHARD_WORK = 4e8
_CURE = "Choose fewer indices."


class ExactIndicesParameters(AnalysisOptions, JudgmentsInput):
    """Exact cycle averages for blocks of up to 15 alternatives, and extremes for up to 20."""

    kind: Literal["exact_indices"]


class ExactIndices(Plan):
    parameters_type, result_type = ExactIndicesParameters, Analysis
    example = EXAMPLE_JUDGMENTS

    def __init__(self, parameters: ExactIndicesParameters, limits: Limits) -> None:
        self.parameters: ExactIndicesParameters = parameters
        self._judgments = judgments = parameters.judgments(limits)
        self._measures = measures = connected_measures(
            judgments, parameters.mix, parameters.seed, JOB_BUDGET
        )
        names = INDICES if parameters.indices is None else parameters.indices
        blocks = measures.blocks if measures.ss else []
        self._schedule = schedule = tasks.Schedule(blocks, parameters.seed, names)
        # Elimination skips zeros, so a graph with few cycles is solved far sooner.
        fill = min(0.1 + measures.redundant / measures.size, 1) if measures.ss else 0
        solving = fill * solve_work(measures.size)
        reading = 5e5 + 30 * measures.size**2 + 2000 * measures.known
        # Every shard reads the judgments and makes this plan again.
        setup = reading + solving / 10 + schedule.planning_work
        self._shards = _packed(schedule.tasks, max(_SHARD_WORK, setup))
        self.shards = len(self._shards)
        closing = 5e5 + 30 * measures.size**2 + solving / 2 + schedule.closing_work
        self.work = sum(task.work for task in schedule.tasks) + (self.shards + 1) * setup + closing
        check_work(self.work, limits, _CURE)
        # A label can stand in the list, the ranking, the worst cycle and the worst block.
        result = 4 * text_bytes(judgments.labels) + notice_bytes(judgments.warnings) + 2**16
        numbers = schedule.stored_numbers() + 6 * measures.size
        if is_buckley(parameters.method, judgments.highs is not None):
            result += text_bytes(judgments.labels) + 50 * measures.size
            numbers += 4 * measures.size
        self.reserve(result + NUMBER_BYTES * numbers, limits, _CURE)

    @staticmethod
    def planning_work(parameters: Any) -> float:
        size = parameters.size_hint()
        probing = 1e8 if size > JOB_BUDGET.enumerated_size else 0
        return analysis_work(size, 0, []) + probing

    def run(self, shard: int) -> Any:
        return [self._schedule.perform(task) for task in self._shards[shard]]

    def merge(self, outcomes: Iterator[Any]) -> Analysis:
        self._schedule.install(chain.from_iterable(outcomes))
        return analysis_of(self._judgments, self.parameters, self._measures)

    @staticmethod
    def table(result: Analysis) -> Iterator[Sequence[object]]:
        yield ["index", *(field.name for field in fields(IndexValue))]
        for name, index in result.indices.items():
            yield [name, *astuple(index)]

    @staticmethod
    def draw(result: Analysis, figure: "Figure") -> None:
        draw_analysis(result, figure)


def _packed(every_task: list[tasks.Task], shard_work: float) -> list[list[tasks.Task]]:
    """Small tasks share a shard, in their order."""
    shards: list[list[tasks.Task]] = []
    room = 0.0
    for task in every_task:
        if task.work > room:
            shards.append([])
            room = shard_work
        shards[-1].append(task)
        room -= task.work
    return shards
