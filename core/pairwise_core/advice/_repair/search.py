"""The best repair that a budget of steps can find, and whether it is proved to be the shortest."""

from typing import NamedTuple

import numpy as np

from pairwise_core.advice._repair.greedy import descend, trimmed
from pairwise_core.advice._repair.pair_sets import MOST_PAIRS, promising_sets
from pairwise_core.advice._repair.problem import Changes, Problem
from pairwise_core.advice._repair.values import ValueSearch


class _Effort(NamedTuple):
    """How hard to search, for up to `size` alternatives."""

    size: float
    steps: float
    longest: int
    """If the greedy repair is longer, the steps would run out before a better one was found."""


# Up to six alternatives the search is meant to finish, whatever the threshold. Beyond twelve, no
# affordable budget proves much more than a small one does.
_EFFORTS = [_Effort(6, 3e8, 15), _Effort(12, 2.5e7, 12), _Effort(np.inf, 2e6, 3)]


class Outcome(NamedTuple):
    changes: Changes | None
    proved: bool
    """That no repair is shorter, or, if there are no changes, that none exists."""


def repair_work(size: int, known: int) -> float:
    """About the most that a repair takes."""
    if known < max(size, 3):
        return 0.0
    # Measured: five alternatives never come near their budget, and six seldom pass a tenth of it.
    searching = 1e6 + 1000 * 2**known if size <= 5 else min(_effort(size).steps, 3e7)
    return searching + min(known * (3e4 + 40 * known + size**3 / 10), 3 * _greedy_steps(size))


def _effort(size: int) -> _Effort:
    return next(effort for effort in _EFFORTS if size <= effort.size)


def _greedy_steps(size: int) -> float:
    """The budget of one greedy descent, and again of trimming it."""
    return min(1e5 * size**2 + 50 * size**4, 1e9)


def best_repair(problem: Problem) -> Outcome:
    count, effort = len(problem.logs), _effort(problem.size)
    greedy = _greedy_repair(problem, count, may_reverse=True)
    longest = len(greedy) if greedy else min(count, effort.longest)
    found, fewest, settled = None, 1, False
    if longest <= effort.longest and count <= MOST_PAIRS:
        problem.steps_left = effort.steps
        found, fewest, settled = _search(problem, greedy, longest)
    if not settled:
        problem.steps_left = _greedy_steps(problem.size)
        rivals = [greedy, found and trimmed(problem, found)]
        if greedy and problem.reversals(greedy):
            rivals.append(_greedy_repair(problem, len(greedy), may_reverse=False))
        found = min(filter(None, rivals), key=problem.rank, default=None)
    return Outcome(found, len(found) <= fewest if found else fewest > count)


def _greedy_repair(problem: Problem, longest: int, *, may_reverse: bool) -> Changes | None:
    problem.steps_left = _greedy_steps(problem.size)
    changes = descend(problem, longest, may_reverse=may_reverse)
    problem.steps_left = _greedy_steps(problem.size)
    return changes and trimmed(problem, changes)


def _search(
    problem: Problem, known: Changes | None, longest: int
) -> tuple[Changes | None, int, bool]:
    """Return the best repair found, the fewest changes not ruled out, and if it is the best."""
    responses = np.array([problem.edges.response_to(pair) for pair in range(len(problem.logs))])
    fewest = 1
    for length, level in enumerate(promising_sets(problem, responses, longest), 1):
        values = ValueSearch(problem, responses)
        if known and length == len(known):
            values.offer(known)
        certain = values.try_sets(level.sets) and level.exhaustive and fewest == length
        if values.best or problem.steps_left <= 0:
            return values.best, fewest, certain and bool(values.best)
        fewest += certain
    return None, fewest, False
