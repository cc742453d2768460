"""The expensive work on blocks, cut into tasks that can run anywhere and in any order."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

from pairwise_core.indices._cycles import forecast, tallies
from pairwise_core.indices._cycles.block import Block, Heaviest, Search
from pairwise_core.indices._cycles.samples import Sample
from pairwise_core.indices._table import INDICES, NEED_AVERAGES, NEED_EXTREMES
from pairwise_core.indices._work import subset_work

_TASK_WORK = 4e8
# Less than this is left to the analysis, which saves storing the outcome.
_TRIFLE_WORK = 5e7
_FEWEST_PATH_TASKS = 8

Action = Literal["tally", "search", "sample", "paths"]


class Task(NamedTuple):
    block: int
    action: Action
    part: int
    parts: int
    work: float


class Schedule:
    """The tasks of some blocks, and the work that is left for the analysis at the end.

    Making it also tells each block which of its searches are hopeless, so that none is started.
    """

    def __init__(self, blocks: list[Block], seed: int, names: Collection[str]) -> None:
        averages = not NEED_AVERAGES.isdisjoint(names)
        extremes = not NEED_EXTREMES.isdisjoint(names)
        all_paths = any("path_spread" in INDICES[name].terms for name in names)
        self._blocks, self._seed = blocks, seed
        self.tasks: list[Task] = []
        self.closing_work = self.planning_work = 0.0
        for number, block in enumerate(blocks):
            tallied = block.size <= block.budget.enumerated_size
            if averages and tallied:
                work = tallies.tally_work(block.size, block.edges)
                self._add(number, "tally", work, tallies.shares_of(block))
            if (averages and not tallied) or (extremes and not block.by_subsets):
                self._plan_search(number, averages)
            if extremes and block.by_subsets:
                work = subset_work(block.size)
                self._add(number, "paths", work, min(math.ceil(work / _TASK_WORK), block.size))
                self.closing_work += work / block.size
            elif all_paths:
                self._plan_paths(number)

    def _add(self, number: int, action: Action, work: float, parts: int = 1) -> None:
        if work < _TRIFLE_WORK:
            self.closing_work += work
        else:
            self.tasks += [Task(number, action, at, parts, work / parts) for at in range(parts)]

    def _plan_search(self, number: int, averages: bool) -> None:
        block = self._blocks[number]
        outlook = forecast.cycles_outlook(block)
        self.planning_work += outlook.own_work
        if outlook.search_share > forecast.HOPELESS:
            block.search = None
        else:
            work = forecast.STEP_WORK * block.search_steps * min(outlook.search_share, 1)
            self._add(number, "search", work)
        if averages and outlook.search_share > 1:
            self._add(number, "sample", outlook.sampling_work)

    def _plan_paths(self, number: int) -> None:
        block = self._blocks[number]
        steps = forecast.path_steps(block)
        # Sources differ, so each search is given a small part of what it may do.
        searches = 3 * steps / block.search_steps if block.search_steps else math.inf
        if searches > 3 * forecast.PATH_SEARCHES:
            block.paths = None
            self.closing_work += forecast.bounding_work(block)
        else:
            parts = min(max(math.ceil(searches), _FEWEST_PATH_TASKS), block.size)
            self._add(number, "paths", forecast.STEP_WORK * steps, parts)

    def stored_numbers(self) -> int:
        """At least as many as all the outcomes hold."""
        sizes = [(self._blocks[task.block].size, task) for task in self.tasks]
        return sum(
            size * (math.ceil(size / task.parts) if task.action == "paths" else 1) + 20
            for size, task in sizes
        )

    def perform(self, task: Task) -> Any:
        """The task's outcome, as JSON data. None means that it was over budget."""
        block = self._blocks[task.block]
        if task.action == "tally":
            return tallies.tally_of(block, task.part)
        if task.action == "search":
            return block.search
        if task.action == "sample":
            return block.sample(self._seed)
        rows = block.path_rows(
            *(block.size * at // task.parts for at in (task.part, task.part + 1))
        )
        return None if rows is None else rows.tolist()

    def install(self, outcomes: Iterable[Any]) -> None:
        """Give the blocks their tasks' outcomes, so that an analysis need not compute them."""
        grouped = defaultdict(list)
        for task, outcome in zip(self.tasks, outcomes, strict=True):
            grouped[self._blocks[task.block], task.action].append(outcome)
        for (block, action), parts in grouped.items():
            first = parts[0]
            if action == "tally":
                block.tally = tallies.add([tallies.Tally(*part) for part in parts])
            elif action == "search":
                block.search = first and Search(tallies.Tally(*first[0]), Heaviest(*first[1]))
            elif action == "sample":
                block.samples[self._seed] = first if isinstance(first, str) else Sample(*first)
            else:
                block.paths = None if None in parts else np.concatenate(parts)
