"""The expensive work on blocks, cut into tasks that can run anywhere and in any order."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from pairwise_core.indices._cycles.averages import add
from pairwise_core.indices._cycles.block import REQUEST_BUDGET, Block, Heaviest, Search, Tally
from pairwise_core.indices._work import complete_cycles, subset_work
from pairwise_core.kernels import dense

_TASK_WORK = 4e8
_STEP_WORK = 4
_PATH_SEARCHES = 8


class Task(NamedTuple):
    block: int
    action: Literal["tally", "search", "paths"]
    part: int
    parts: int
    work: float


def plan(blocks: list[Block], *, averages: bool, extremes: bool) -> Iterator[Task]:
    """Small blocks, and those beyond any search, get no task: the analysis handles them itself."""
    for number, block in enumerate(blocks):
        size = block.size
        if size <= REQUEST_BUDGET.enumerated_size:
            continue
        by_subsets = size <= block.budget.subset_size
        search_work = _STEP_WORK * block.search_steps
        if averages and size <= block.budget.enumerated_size:
            density = block.edges / math.comb(size, 2)
            work = _STEP_WORK * complete_cycles(size) * density ** (size - 1)
            parts = min(math.ceil(work / _TASK_WORK), math.comb(size - 1, 2))
            yield from (Task(number, "tally", at, parts, work / parts) for at in range(parts))
        elif search_work and (averages or (extremes and not by_subsets)):
            yield Task(number, "search", 0, 1, search_work)
        if extremes and (by_subsets or search_work):
            work = subset_work(size) if by_subsets else _PATH_SEARCHES * search_work
            parts = min(math.ceil(work / _TASK_WORK), size if by_subsets else _PATH_SEARCHES)
            yield from (Task(number, "paths", at, parts, work / parts) for at in range(parts))


def perform(task: Task, blocks: list[Block]) -> Any:
    """The task's outcome, as JSON data. None means that it was over budget."""
    block = blocks[task.block]
    if task.action == "tally":
        return dense.cycle_sums(block.residuals, task.part, task.parts)
    if task.action == "search":
        return block.search
    sources = list(pairwise(block.size * at // task.parts for at in range(task.parts + 1)))
    rows = block.path_rows(*sources[task.part])
    return None if rows is None else rows.tolist()


def install(tasks: Iterable[Task], outcomes: Iterable[Any], blocks: list[Block]) -> None:
    """Give the blocks their tasks' outcomes, so that an analysis does not compute them again."""
    grouped = defaultdict(list)
    for task, outcome in zip(tasks, outcomes, strict=True):
        grouped[blocks[task.block], task.action].append(outcome)
    for (block, action), parts in grouped.items():
        if action == "tally":
            block.tally = add([Tally(*part) for part in parts])
        elif action == "search":
            block.search = parts[0] and Search(Tally(*parts[0][0]), Heaviest(*parts[0][1]))
        else:
            block.paths = None if None in parts else np.concatenate(parts)
