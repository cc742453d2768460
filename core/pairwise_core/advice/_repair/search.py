"""The best repair that a budget of steps can find, and whether it is proved to be the shortest."""

from typing import NamedTuple

import numpy as np

from pairwise_core.advice._repair.greedy import descend, trimmed
from pairwise_core.advice._repair.pair_sets import MOST_PAIRS, promising_sets
from pairwise_core.advice._repair.problem import Changes, Problem
from pairwise_core.advice._repair.values import ValueSearch

# Beyond this many changes, a search runs out of steps before it can beat the greedy repair.
_LONGEST_SEARCHED = 15
_SEARCH_STEPS = 3e7
# Up to this size the search is meant to finish, whatever the threshold. Few come near its budget.
_ALWAYS_SEARCHED_SIZE, _SMALL_SEARCH_STEPS = 6, 3e8


class Outcome(NamedTuple):
    changes: Changes | None
    proved: bool
    """That no repair is shorter, or, if there are no changes, that none exists."""


def repair_work(size: int, known: int) -> float:
    """About the most that a repair takes."""
    if known < max(size, 3):
        return 0.0
    return 2 * _greedy_steps(size, known) + min(1.5e6 + 500 * 2.0 ** min(known, 60), _SEARCH_STEPS)


def _greedy_steps(size: int, pairs: int) -> float:
    """The budget of one greedy descent, and again of trimming it."""
    return min(pairs * (1e5 + 200 * size**2), 1e9)


def best_repair(problem: Problem, sharers: int) -> Outcome:
    """`sharers` is the number of parts to repair, among which the search's budget is divided."""
    count = len(problem.logs)
    greedy = _greedy_repair(problem, may_reverse=True)
    longest = len(greedy) if greedy else min(count, _LONGEST_SEARCHED)
    found, fewest, settled = None, 1, False
    if longest <= _LONGEST_SEARCHED and count <= MOST_PAIRS:
        small = problem.size <= _ALWAYS_SEARCHED_SIZE
        problem.steps_left = _SMALL_SEARCH_STEPS if small else _SEARCH_STEPS / sharers
        found, fewest, settled = _search(problem, greedy, longest)
    if not settled:
        problem.steps_left = _greedy_steps(problem.size, count)
        rivals = [greedy, found and trimmed(problem, found)]
        if greedy is None or problem.reversals(greedy):
            rivals.append(_greedy_repair(problem, may_reverse=False))
        found = min(filter(None, rivals), key=problem.rank, default=None)
    return Outcome(found, len(found) <= fewest if found else fewest > count)


def _greedy_repair(problem: Problem, *, may_reverse: bool) -> Changes | None:
    budget = problem.steps_left = _greedy_steps(problem.size, len(problem.logs))
    changes = descend(problem, may_reverse=may_reverse)
    problem.steps_left = budget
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
