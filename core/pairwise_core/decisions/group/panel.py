"""Whether a group's answers are sound as a whole, though some members fail their own test."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Literal

import numpy as np
from typing_extensions import TypeAliasType

from pairwise_core.base import Result
from pairwise_core.decisions.group.assessment import Group, answers_of, of_members
from pairwise_core.indices import TIE, winners_of
from pairwise_core.kernels import Floats

PanelStatus = TypeAliasType("PanelStatus", Literal["sound", "doubtful"])
_TOLERATED_LIMITS = 2


@dataclass(slots=True)
class Panel(Result):
    """Whether the members' answers are sound. It takes in all who answered, counted or not."""

    status: PanelStatus
    """`doubtful` if, at some node, the median member's ratio is above twice the threshold."""
    median_ratio: float | None
    """At the node where it is worst. Null if no member's answers can be checked."""
    inconsistent_share: float
    """The share of the members who fail their own test somewhere."""
    intransitive_members: int
    """How many prefer in a circle somewhere: a to b, b to c, and c to a."""
    winner_without_inconsistent: str | None
    """Who would win without the answers that fail. Null if the rest give no ranking."""
    message: str


def panel_of(
    groups: Mapping[str, Group], labels: Sequence[str], winner: str, passing_logs: Floats | None
) -> Panel:
    """Judge the groups at some nodes, by the nodes' names. A lone group's name is empty.

    `passing_logs` are the log weights of `labels` without the answers that fail, if there are any.
    """
    everyone = [each for group in groups.values() for each in group.assessments]
    total = len({each.member.name for each in everyone})
    answered = len({each.member.name for each in everyone if each.verdict})
    failing = len({each.member.name for each in everyone if each.status == "inconsistent"})
    circling = len({name for group in groups.values() for name in _intransitive(group)})
    medians = [(*found, name) for name, group in groups.items() if (found := _medians(group))]
    excess, ratio, name = max(medians, default=(0.0, None, ""))
    status: PanelStatus = "doubtful" if excess > 0 else "sound"
    if ratio is None:
        sentences = ["Nothing shows whether the panel's answers are sound: none can be checked."]
    else:
        place = f"at the worst node, '{name}', " if len(medians) > 1 else ""
        bar = f"{'over' if excess > 0 else 'within'} twice the limit"
        figure = f"{place}the median member's consistency ratio is {ratio:.3f}, which is {bar}"
        sentences = [f"The panel's answers are {status}: {figure}."]
    for name, group in [each for each in groups.items() if each[1].is_divided][:1]:
        sentences.append(group.on_consensus(name and f" at '{name}'"))
    if failing:
        sentences.append(f"{of_members(failing, total)} answered inconsistently.")
    if circling:
        sentences.append(f"{of_members(circling, total)} preferred in a circle.")
    firsts = [] if passing_logs is None else winners_of(labels, passing_logs)
    winner_without = winner if winner in firsts else next(iter(firsts), None)
    if winner_without and any(group.failing for group in groups.values()):
        outcome = "still win" if winner_without == winner else "win instead"
        sentences.append(f"Without the inconsistent answers '{winner_without}' would {outcome}.")
    return Panel(status, ratio, failing / answered, circling, winner_without, " ".join(sentences))


def _medians(group: Group) -> tuple[float, float] | None:
    """How far the median member's ratio is above what is tolerated, and that ratio.

    Best-worst answers each have a limit of their own.
    """
    tests = [
        (verdict.consistency_ratio, verdict.threshold)
        for verdict in (each.verdict for each in group.assessments)
        if verdict and verdict.consistency_ratio is not None and verdict.threshold is not None
    ]
    if not tests:
        return None
    excesses = (ratio - _TOLERATED_LIMITS * limit for ratio, limit in tests)
    return median(excesses), median(ratio for ratio, _ in tests)


def _intransitive(group: Group) -> list[str]:
    """The members who have a circular triangle. Weights, and best-worst lists, allow none."""
    suspects = [each for each in group.assessments if each.ratio and each.member.gave_pairs]
    if not suspects:
        return []
    matrices = np.array([each.values for each in answers_of(suspects)])
    prefers = (matrices > 1 + TIE).astype(np.float32)
    circles = np.einsum("mij,mji->m", prefers @ prefers, prefers)
    return [suspects[at].member.name for at in np.flatnonzero(circles).tolist()]
