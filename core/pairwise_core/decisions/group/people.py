"""What every operation that has members takes and gives, beyond its ranking."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from pairwise_core.base import OMIT_IF_NONE, Name, Notice
from pairwise_core.decisions.group.assessment import Group, answers_of
from pairwise_core.decisions.group.panel import Panel, panel_of
from pairwise_core.decisions.group.subgroups import Subgroups
from pairwise_core.indices import (
    RankedResult,
    Uncertainty,
    UncertaintyOption,
    degrees_of_people,
    effective_people,
    set_lead_by_middles,
)
from pairwise_core.kernels import Floats

_COMPARING_WORK = 2e7


class PeopleOptions(UncertaintyOption):
    compare_by: Name | None = None
    """Add `subgroups`: compare the members by this one of their `attributes`. For a survey's file
    it may be the heading of a column."""

    def with_people_work(self, work: float) -> float:
        """A request's steps, from those that it would take without these options."""
        return work * (2 if self.uncertainty else 1) + (_COMPARING_WORK if self.compare_by else 0)


@dataclass(slots=True, kw_only=True)
class PeopleResult(RankedResult):
    """A result that may come from several people."""

    panel: Annotated[Panel | None, OMIT_IF_NONE] = None
    """With `uncertainty` and members only."""
    subgroups: Annotated[Subgroups | None, OMIT_IF_NONE] = None
    """With `compare_by` only."""


def describe_group(
    result: PeopleResult,
    labels: Sequence[str],
    group: Group,
    without_each: Callable[[], Floats],
    without_inconsistent: Floats | None,
    middles: Sequence[float] | None = None,
) -> None:
    """Give a group's result its lead, its intervals and its panel.

    `without_each` and `without_inconsistent` give its log weights without each member, and without
    all who fail. `middles` are as for `set_lead_by_middles`.
    """

    def add_errors(errors: Uncertainty) -> None:
        degrees = members_degrees(group)
        errors.add_people(without_each(), degrees)

    set_lead_by_middles(result, labels, "people", add_errors, middles)
    result.panel = panel_of({"": group}, labels, next(iter(result.weights)), without_inconsistent)


def members_degrees(group: Group, which: str = "") -> Floats:
    """Each counted member's degrees of freedom: those among all who compared the member's rarest
    label. What three of thirty compared is known no better than three can tell."""
    weights = np.array([each.member.weight for each in group.counted])
    most = degrees_of_people(weights.tolist(), which)
    known = np.isfinite([each.values for each in answers_of(group.counted)])
    compared = known.sum(axis=2) > 1  # The diagonal is always known.
    by_label = effective_people(weights[:, None] * compared) - 1
    degrees: Floats = np.where(compared, by_label, most).min(axis=1).clip(1, most)
    return degrees


def without_members(max_consistency_ratio: float | None, compare_by: str | None) -> list[Notice]:
    """Warn of the options that were given, though there are no members for them to act on."""
    options = {"max_consistency_ratio": max_consistency_ratio, "compare_by": compare_by}
    if not (names := [name for name, value in options.items() if value is not None]):
        return []
    return [Notice("option_ignored", f"Ignored, as there are no members: {', '.join(names)}.")]
