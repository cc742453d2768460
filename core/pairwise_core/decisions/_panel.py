"""A group as a whole: who counts, how many fail, and how far they agree."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from heapq import nlargest
from typing import Any, Literal

import numpy as np
from typing_extensions import TypeAliasType

from pairwise_core.base import Notice, PairwiseError, Result, quoted
from pairwise_core.decisions._best_worst_model import Mismatch
from pairwise_core.decisions._members import Member
from pairwise_core.decisions._views import View, view_of
from pairwise_core.indices import AnalysisOptions, Verdict
from pairwise_core.kernels import Floats

Mean = TypeAliasType("Mean", Literal["geometric", "arithmetic"])
LOW_CONSENSUS = 0.65
_MOST_REVISITED = 10
_CURES = {
    "method_matters": 'The method changes the weights of {}. Set method to "auto".',
    "pattern_matters": 'The verdict of {} depends on the gaps. Set random_index to "pattern".',
}


@dataclass(slots=True)
class Exclusion(Result):
    """A member who was left out for being above `max_consistency_ratio`."""

    name: str
    consistency_ratio: float


@dataclass(slots=True)
class GroupSummary(Result):
    """How many members pass. The three statuses add up to `members`, counted or not."""

    members: int
    counted: int
    acceptable: int
    inconsistent: int
    undetermined: int
    """Those whose answers cannot be checked, or cannot be used."""
    message: str
    """The headline: how many fail, and the consensus if it is low."""


class Panel:
    """Each member's view, with those above `bar` left out."""

    def __init__(
        self,
        members: list[Member],
        options: AnalysisOptions,
        bar: float | None,
        analysed: bool = False,
    ) -> None:
        self.views = [view_of(member, options, analysed) for member in members]
        self.excluded: list[Exclusion] = []
        for view in self.views:
            if bar is not None and view.ratio > bar:
                view.counted = False
                self.excluded.append(Exclusion(view.member.name, view.ratio))
        self.counted = [view for view in self.views if view.counted]
        if not self.counted:
            raise self._nobody()
        self.failing = [view for view in self.counted if view.status == "inconsistent"]
        self._voters = [view for view in self.counted if view.log_weights is not None]

    def _nobody(self) -> PairwiseError:
        reports = [view.error for view in self.views if not view.verdict]
        faulty = [report for report in reports if report]
        causes = [report.detail for report in faulty[:1]]
        if self.excluded:
            causes.append(f"{'The others' if faulty else 'All'} are above max_consistency_ratio.")
        faults = (fault for report in faulty for fault in report.errors)
        message = f"No member's answers can be counted. {' '.join(causes)}"
        return PairwiseError("no_usable_member", message, faults)

    @cached_property
    def _votes(self) -> tuple[Floats, Floats, Floats]:
        """The shares, log weights and weights of the counted members who have priorities."""
        shares = np.array([view.member.weight for view in self._voters])
        logs = np.array([view.log_weights for view in self._voters])
        return shares / shares.sum(), logs, normalised(logs)

    def mean_log_weights(self, mean: Mean) -> Floats | None:
        if not self._voters:
            return None
        shares, logs, weights = self._votes
        return shares @ logs if mean == "geometric" else safe_log(shares @ weights)

    @cached_property
    def consensus(self) -> float | None:
        """Goepel's measure."""
        if not self._voters:
            return None
        shares, _, weights = self._votes
        size = weights.shape[1]
        within, overall = shares @ _entropy(weights), _entropy(shares @ weights)
        floor = math.exp(_entropy(np.array([9] + [1] * (size - 1)) / (size + 8))) / size
        consensus = (math.exp(within - overall) - floor) / (1 - floor)
        return 1.0 if consensus > 1 - 1e-12 else max(consensus, 0.0)

    @property
    def is_divided(self) -> bool:
        return self.consensus is not None and self.consensus < LOW_CONSENSUS

    def _on_consensus(self) -> str:
        return f"Consensus is low, at {self.consensus:.0%}: the group's weights are a compromise."

    def summary(self) -> GroupSummary:
        statuses, total = Counter(view.status for view in self.views), len(self.views)
        passed, failed = statuses["acceptable"], statuses["inconsistent"]
        unusable = sum(view.verdict is None for view in self.views)
        unchecked = statuses["undetermined"] - unusable
        sentences = [
            failed and f"{of_members(failed, total)} answered inconsistently.",
            self.excluded and f"{len(self.excluded):,} above the chosen ratio did not count.",
            self.is_divided and self._on_consensus(),
            unusable and f"{of_members(unusable, total)} gave no usable answers.",
            passed and not failed and f"{of_members(passed, total)} answered consistently enough.",
            unchecked and f"The answers of {of_members(unchecked, total)} cannot be checked.",
        ]
        message = " ".join(each for each in sentences if isinstance(each, str))
        return GroupSummary(total, len(self.counted), passed, failed, unchecked + unusable, message)

    def warnings(self) -> list[Notice]:
        found = []
        if self.failing:
            found.append(members_inconsistent(_names(self.failing), len(self.views)))
        if self.is_divided:
            found.append(Notice("low_consensus", self._on_consensus()))
        absences = {
            "members_excluded": (
                [each.name for each in self.excluded],
                "Left out as too inconsistent",
            ),
            "members_unusable": (
                _names([view for view in self.views if not view.verdict]),
                "Left out for faulty or empty answers",
            ),
            "members_disconnected": (
                _names([view for view in self.counted if view.error]),
                "Counted in the judgments, but with too few answers for priorities of their own",
            ),
        }
        for code, (names, text) in absences.items():
            if names:
                found.append(Notice(code, f"{text}: {quoted(names)}."))
        warned: dict[str, list[str]] = {}
        for view in self.views:
            for notice in view.warnings:
                warned.setdefault(notice.code, []).append(view.member.name)
        for code, text in _CURES.items():
            if code in warned:
                found.append(Notice(code, text.format(quoted(warned[code]))))
        return found

    def best_worst_verdict(self) -> Verdict | None:
        """If all who count gave best-worst answers, the verdict of the one who did worst."""
        if not all(view.member.best_worst for view in self.counted):
            return None
        verdict = max(self.counted, key=_gravity).verdict
        assert verdict is not None
        return replace(verdict, message=self.summary().message)

    def xi(self) -> float | None:
        answers = (view.member.best_worst for view in self.counted)
        return max((each.xi for each in answers if each), default=None)

    def revisit(self) -> list[Mismatch]:
        """The worst mismatch of each member who gave best-worst answers, the gravest first."""
        views = (view for view in self.views if view.member.best_worst and view.ratio)
        gravest = [view.member for view in nlargest(_MOST_REVISITED, views, key=_gravity)]
        return [each.best_worst.revisit(each.name)[0] for each in gravest if each.best_worst]


def _gravity(view: View) -> tuple[int, float]:
    verdict = view.verdict
    limit = (verdict and verdict.threshold) or 0.0
    return ("acceptable", "undetermined", "inconsistent").index(view.status), view.ratio - limit


def _names(views: list[View]) -> list[str]:
    return [view.member.name for view in views]


def of_members(count: int, total: int) -> str:
    return f"{count:,} of {total:,} member{'s' * (total > 1)}"


def nobody_to_leave_out() -> Notice:
    message = "max_consistency_ratio was ignored: it leaves out members, and there are none."
    return Notice("option_ignored", message)


def members_inconsistent(names: list[str], total: int) -> Notice:
    message = (
        f"{of_members(len(names), total)} answered inconsistently, and that still counts: "
        f"{quoted(names)}. Ask them again, or leave them out with max_consistency_ratio."
    )
    return Notice("members_inconsistent", message)


def normalised(logs: Floats) -> Floats:
    """Weights that sum to 1 along the last axis, from their logarithms."""
    weights: Floats = np.exp(logs - logs.max(axis=-1, keepdims=True))
    weights /= weights.sum(axis=-1, keepdims=True)
    return weights


def safe_log(weights: Floats) -> Floats:
    logs: Floats = np.log(np.maximum(weights, np.finfo(float).tiny))
    return logs


def _entropy(weights: Floats) -> Any:
    return -(weights * safe_log(weights)).sum(axis=-1)
