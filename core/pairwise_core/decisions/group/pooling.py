"""One matrix from the members' many, and its analysis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pairwise_core.base import DisconnectedError, Notice, Pair, listing, quoted
from pairwise_core.decisions.group.assessment import (
    Assessment,
    Group,
    scores_verdict,
    take_consistency,
    unjudged,
)
from pairwise_core.decisions.group.members import Pooling
from pairwise_core.indices import (
    TIE,
    AnalysisOptions,
    Verdict,
    connected_measures,
    matrix_analysis_of,
)
from pairwise_core.judgments import Judgments, components, show_ratio
from pairwise_core.kernels import Floats

_MOST_DISPUTED = 10
# The ends of a long chain of extreme answers can be further apart than a float can say.
_LARGEST_FILLED_LOG = 300.0


@dataclass(slots=True)
class Dispute(Pair):
    """A pair on which the members disagree."""

    spread: float
    """The weighted standard deviation of the answers' logarithms."""
    lowest: float
    highest: float
    answers: int
    message: str


class PooledGroup:
    """The answers of those who count, pooled and analysed."""

    def __init__(self, group: Group, options: AnalysisOptions, pooling: Pooling) -> None:
        self.group, self.answers = group, AnswerTable(group.counted)
        answered, completed = self.answers.answered, self.answers.completed
        try:
            self.measures = connected_measures(answered, options.mix, options.seed)
        except DisconnectedError as error:
            raise error.within("/members", "All the counted members together") from None
        self.analysis = matrix_analysis_of(answered, options, self.measures)
        method = self.analysis.method
        self.log_weights = self.measures.log_weights(method)
        self.completed_log_weights: Floats | None = None
        """What `completed` pooling would give, where it was not chosen and could differ."""
        self.warnings = group.warnings()
        if completed:
            filled = connected_measures(completed)
            if pooling == "completed":
                real, plain = self.analysis, unjudged(options, method=method, indices=[])
                self.analysis = matrix_analysis_of(completed, plain, filled)
                self.log_weights = filled.log_weights(method)
                take_consistency(self.analysis, real)
            else:
                self.completed_log_weights = filled.log_weights(method)
                self.warnings += self.answers.warnings(self.log_weights, self.completed_log_weights)
        self.summary = group.summary()
        self.analysis.verdict = self._share_bad_news(self.analysis.verdict, options.threshold)

    def _share_bad_news(self, pooled: Verdict, threshold: float) -> Verdict:
        """Add the summary's bad news to the pooled verdict, and the verdict's to the summary."""
        group, headline = self.group, self.summary.message
        if verdict := group.best_worst_verdict():
            return verdict
        if not any(each.member.gave_pairs for each in group.counted):
            pooled = scores_verdict(threshold)
        if pooled.status == "inconsistent":
            fault = f"The pooled judgments are inconsistent: ratio {pooled.consistency_ratio:.3f}."
            first, second = (headline, fault) if self.summary.inconsistent else (fault, headline)
            self.summary.message = f"{first} {second}"
        if not (self.summary.inconsistent or group.is_divided):
            return pooled
        message = pooled.message
        if pooled.status == "acceptable" and (group.failing or group.is_divided):
            ratio = f"{pooled.consistency_ratio:.3f}"
            message = f"The pooled ratio is {ratio}, but pooling hides errors and disagreement."
        return replace(pooled, message=f"{headline} {message}")


class AnswerTable:
    """The counted members' answers: a row for each member, and a column for each pair `i < j`."""

    def __init__(self, assessments: list[Assessment]) -> None:
        self._assessments = assessments
        given = (each.member.answers for each in assessments)
        self._answers = [each for each in given if isinstance(each, Judgments)]
        self._labels = self._answers[0].labels
        self._rows, self._columns = np.triu_indices(len(self._labels), 1)
        self._weights = np.array([each.member.weight for each in assessments])[:, None]
        matrices = np.array([each.values for each in self._answers])
        self._ratios = matrices[:, self._rows, self._columns]

    def _mean(self, values: Floats) -> Floats:
        """Each column's weighted mean, over the members who have a value in it."""
        known = ~np.isnan(values)
        shares = self._weights * known
        shares /= np.where(known.any(axis=0), shares.sum(axis=0), np.nan)
        means: Floats = (shares * np.where(known, values, 0)).sum(axis=0)
        return means

    def _matrix(self, ratios: Floats) -> Judgments:
        # Clipping returns a unanimous answer as it was given, without the logarithm's rounding.
        upper = np.exp(self._mean(np.log(ratios)))
        upper = upper.clip(np.fmin.reduce(ratios), np.fmax.reduce(ratios))
        values = np.ones((len(self._labels),) * 2)
        values[self._rows, self._columns], values[self._columns, self._rows] = upper, 1 / upper
        return Judgments(self._labels, values)

    @cached_property
    def answered(self) -> Judgments:
        """Each pair's weighted geometric mean, over those who answered it."""
        return self._matrix(self._ratios)

    @cached_property
    def completed(self) -> Judgments | None:
        """Each pair's mean once the members' gaps are filled. Null if none can be."""
        return None if self._filled is None else self._matrix(self._filled)

    @cached_property
    def _filled(self) -> Floats | None:
        """The ratios, with each gap inside a member's connected part at that member's own ratio."""
        gaps = np.isnan(self._ratios)
        if not gaps.any():
            return None
        scores = np.array([each.geometric_logs for each in self._assessments])
        parts = np.zeros(scores.shape, np.intp)
        for at, each in enumerate(self._assessments):
            if each.log_weights is None:  # The answers are disconnected.
                for number, part in enumerate(components(self._answers[at])):
                    parts[at, part] = number
        fillable = gaps & (parts[:, self._rows] == parts[:, self._columns])
        if not fillable.any():
            return None
        logs = scores[:, self._rows] - scores[:, self._columns]
        implied = np.exp(logs.clip(-_LARGEST_FILLED_LOG, _LARGEST_FILLED_LOG))
        return np.where(fillable, implied, self._ratios)

    def disputed(self) -> list[Dispute]:
        logs = np.log(self._ratios)
        lowest, highest = np.fmin.reduce(self._ratios), np.fmax.reduce(self._ratios)
        spreads = np.nan_to_num(np.sqrt(self._mean((logs - self._mean(logs)) ** 2)))

        def dispute(at: int) -> Dispute:
            a, b = self._labels[self._rows[at]], self._labels[self._columns[at]]
            low, high = float(lowest[at]), float(highest[at])
            message = (
                f"Answers for '{a}' against '{b}' run from {show_ratio(low)} to {show_ratio(high)}."
            )
            count = int(np.isfinite(logs[:, at]).sum())
            return Dispute(a, b, float(spreads[at]), low, high, count, message)

        worst = np.argsort(-spreads, stable=True)[:_MOST_DISPUTED]
        return [dispute(at) for at in worst if spreads[at] > 1e-9]

    def _overruled(self, log_weights: Floats) -> list[tuple[int, int]]:
        """Each `(i, j)` where the weights prefer j, though all who answered the pair prefer i, or
        all do who answered it directly or through other pairs."""
        margins = log_weights[self._rows] - log_weights[self._columns]
        against = np.zeros(len(margins), bool)
        for ratios in (self._ratios, self._filled):
            assert ratios is not None
            against |= (np.fmin.reduce(ratios) > 1 + TIE) & (margins < -TIE)
            against |= (np.fmax.reduce(ratios) < 1 - TIE) & (margins > TIE)
        pairs = zip(self._rows[against], self._columns[against], margins[against], strict=True)
        return [(i, j) if margin < 0 else (j, i) for i, j, margin in pairs]

    def warnings(self, answered: Floats, completed: Floats) -> list[Notice]:
        """Warn if the pooling matters, given the log weights of both."""
        labels, reasons = self._labels, []
        if change := winner_change(labels, answered, completed):
            reasons.append(change)
        if overruled := self._overruled(answered):
            pairs = [f"'{labels[i]}' to '{labels[j]}'" for i, j in overruled[:3]]
            lasting = all(completed[i] < completed[j] for i, j in overruled)
            reasons.append(
                f"All who answered prefer {listing(pairs, total=len(overruled))}, but the pooled "
                f"weights say the opposite{', even with the gaps filled' * lasting}."
            )
        return [pooling_matters(" ".join(reasons))] if reasons else []


def winner_change(labels: Sequence[str], answered: Floats, completed: Floats) -> str | None:
    """Say how the winner changes between the log weights of the two poolings, if it does."""
    now, then = (
        [labels[at] for at in np.flatnonzero(logs >= logs.max() - TIE).tolist()]
        for logs in (answered, completed)
    )
    if now == then:
        return None
    return (
        f"With each member's gaps filled first, {quoted(then, 3)} would win, not {quoted(now, 3)}."
    )


def pooling_matters(reason: str) -> Notice:
    message = (
        f'Members answered different pairs. {reason} Set pooling to "completed" to fill each '
        "member's gaps from that member's own answers."
    )
    return Notice("pooling_matters", message)
