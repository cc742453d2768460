"""The repair of a whole matrix, from those of the parts that its verdict judges."""

from typing import NamedTuple

import numpy as np

from pairwise_core.advice._repair.problem import Problem, reverses
from pairwise_core.advice._repair.search import best_repair
from pairwise_core.advice._results import Change, RepairStatus
from pairwise_core.advice._revising import ratio_after
from pairwise_core.indices import SCALE, Measures, Verdict, VerdictOptions, judged_parts
from pairwise_core.judgments import Judgments, show_ratio


class Repair(NamedTuple):
    changes: list[Change]
    status: RepairStatus
    message: str
    ratio_after: float | None = None
    is_shortest: bool = False


def find_repair(
    judgments: Judgments, measures: Measures, options: VerdictOptions, verdict: Verdict
) -> Repair:
    if verdict.status == "undetermined":
        return Repair([], "undetermined", "It is too early to say whether a repair is needed.")
    if verdict.status == "acceptable":
        return Repair([], "not_needed", "No repair is needed.")
    values, proved = _new_values(measures, options)
    ratio = ratio_after(measures, values, options) if values else None
    if ratio is None or ratio > options.threshold:
        outcome = "exists" if proved and not values else "was found"
        message = f"No repair on the 1–9 scale {outcome} that reaches {options.threshold:g}."
        return Repair([], "not_found", message)
    count = "One change" if len(values) == 1 else f"{len(values)} changes"
    # The smallest repair lands just under the threshold, where three decimals would hide the gap.
    shown = f"{ratio:.3f}" if options.threshold - ratio > 5e-4 else f"{ratio:.5g}"
    message = f"{count} would bring the ratio down to {shown}."
    if len(values) > 1:
        message += " Fewer would not do." if proved else " Fewer might do."
    changes = [_change(judgments, *pair, value) for pair, value in values.items()]
    return Repair(changes, "found", message, ratio, proved)


def _new_values(
    measures: Measures, options: VerdictOptions
) -> tuple[dict[tuple[int, int], float], bool]:
    """The changes, largest first, and whether it is proved that no fewer do, or that none do.

    The parts share no pair, so the best repair of each makes the best repair of all.
    """
    failing = []
    for part in judged_parts(measures, options.random_index):
        cells = np.ix_(part.vertices, part.vertices)
        most_excess = options.threshold * part.random_index * (len(part.vertices) - 1)
        problem = Problem(measures.logs[cells], measures.residuals[cells], most_excess)
        if len(part.vertices) == measures.size or not problem.passes(problem.residuals):
            failing.append((part.vertices, problem))
    values, all_proved = {}, True
    for vertices, problem in failing:
        changes, proved = best_repair(problem)
        if not changes:
            return {}, proved
        all_proved &= proved
        for pair, step in sorted(changes.items()):
            i, j = vertices[problem.edges.rows[pair]], vertices[problem.edges.columns[pair]]
            values[i, j] = SCALE[step]
    moves = {pair: round(abs(np.log(values[pair]) - measures.logs[pair]), 9) for pair in values}
    ordered = {pair: values[pair] for pair in sorted(values, key=moves.__getitem__, reverse=True)}
    return ordered, all_proved and bool(values)


def _change(judgments: Judgments, i: int, j: int, value: float) -> Change:
    a, b, previous = judgments.labels[i], judgments.labels[j], float(judgments.values[i, j])
    reversing = bool(reverses(np.log(previous), np.log(value)))
    message = f"Change '{a}' against '{b}' from {show_ratio(previous)} to {show_ratio(value)}"
    message += ", which reverses the preference." if reversing else "."
    return Change(a, b, message, value, previous, reversing)
