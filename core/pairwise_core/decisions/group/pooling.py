"""One matrix from the members' many, and its analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pairwise_core.base import DisconnectedError, Notice, Pair, listing, quoted
from pairwise_core.decisions.group.assessment import (
    Assessment,
    Group,
    answers_of,
    scores_verdict,
    take_consistency,
    unjudged,
)
from pairwise_core.decisions.group.members import Pooling
from pairwise_core.indices import (
    TIE,
    AnalysisOptions,
    Measures,
    Method,
    StackMeasures,
    UndeterminedError,
    Verdict,
    check_method,
    connected_measures,
    log_weights_of,
    matrix_analysis_of,
    means_of_others,
    pieces,
    reciprocal,
    winners_of,
)
from pairwise_core.judgments import Judgments, components, show_ratio
from pairwise_core.kernels import Floats

_MOST_DISPUTED = 10
# The ends of a long chain of extreme answers can be further apart than a float can say.
_LARGEST_FILLED_LOG = 300.0
_TELLING_AGREEMENT = 5  # So many seldom all take one side by chance.

_OTHER_WAYS = {
    "pooling_matters": "With each member's gaps filled first",
    "fills_matter": "With no member's filled cell beyond both 9 and that member's largest answer",
}
_GAP_WARNINGS = {
    "pooling_matters": 'Members answered different pairs. {} Set pooling to "completed" to fill '
    "each member's gaps from that member's own answers.",
    "fills_matter": "The winner rests on ratios that nobody gave: gaps were filled by multiplying "
    "strong answers. {} Ask the members for the pairs that they skipped.",
}
_UNEVEN = (
    "Members compared different alternatives, and each pair counts once, however many answered it. "
    "{} Ask more of them to link all the alternatives."
)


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
        self.group, self.answers, self._pooling = group, AnswerTable(group.counted), pooling
        answered, completed = self.answers.answered, self.answers.completed
        try:
            self.measures = connected_measures(answered, options.mix, options.seed)
        except DisconnectedError as error:
            raise error.within("/members", "All the counted members together") from None
        self.analysis = matrix_analysis_of(answered, options, self.measures)
        self._method_choice, method = options.method, self.analysis.method
        self.log_weights = log_weights_of(answered, self.measures, method)
        self.other_log_weights: dict[str, Floats] = {}
        """What another way with the gaps would give, by the code of the warning about that."""
        if completed and pooling == "completed":
            filled, real = connected_measures(completed), self.analysis
            plain = unjudged(options, method=method, indices=[])
            self.analysis = matrix_analysis_of(completed, plain, filled)
            self.log_weights = log_weights_of(completed, filled, method)
            take_consistency(self.analysis, real)
            if capped := self.answers.capped():
                self.other_log_weights["fills_matter"] = _log_weights(capped, method)
        elif completed:
            self.other_log_weights["pooling_matters"] = _log_weights(completed, method)
        self.warnings = group.warnings() + self._gap_warnings()
        self.summary = group.summary()
        self.analysis.verdict = self._share_bad_news(self.analysis.verdict, options.threshold)

    def without_each(self) -> Floats:
        """The log weights with each counted member left out in turn."""
        method, labels = self.analysis.method, self.analysis.labels
        check_method(method, any(None in row for row in self.analysis.matrix))
        pairs, rows = self.answers.without_each(self._pooling), []
        for piece in pieces(len(pairs), len(labels) ** 2):
            stack = StackMeasures(reciprocal(pairs[piece], len(labels)))
            for at in np.flatnonzero(stack.components > 1)[:1].tolist():
                name = self.group.counted[piece[at]].member.name
                raise UndeterminedError(f"only the answers of '{name}' link all the alternatives")
            rows.append(stack.log_weights(method))
        return np.concatenate(rows)

    def without_inconsistent(self) -> Floats | None:
        """The log weights without the members who fail. None if the rest give no ranking."""
        if not self.group.failing:
            return self.log_weights
        if not (passing := [each for each in self.group.counted if each.status != "inconsistent"]):
            return None
        table = AnswerTable(passing)
        real = Measures(np.log(table.answered.values))
        if real.components > 1:
            return None
        pooled = (self._pooling == "completed" and table.completed) or table.answered
        choice = self._method_choice
        return _log_weights(pooled, real.method(choice) if choice == "auto" else choice)

    def _gap_warnings(self) -> list[Notice]:
        """Warn if the gaps decide the winner, or reverse a pair that all agree on."""
        labels, logs, others = self.analysis.labels, self.log_weights, self.other_log_weights
        reasons = {code: [winner_change(code, labels, logs, x)] for code, x in others.items()}
        completed = others.get("pooling_matters")
        if overruled := self.answers.overruled(logs, by_any=completed is not None):
            pairs = [f"'{labels[i]}' to '{labels[j]}'" for i, j in overruled[:3]]
            lasting = completed is None or all(completed[i] < completed[j] for i, j in overruled)
            reason = (
                f"All who answered prefer {listing(pairs, total=len(overruled))}, but the pooled "
                f"weights say the opposite{', even with the gaps filled' * lasting}."
            )
            if completed is None:
                return [Notice("pooling_matters", _UNEVEN.format(reason)), *gap_warnings(reasons)]
            reasons["pooling_matters"].append(reason)
        return gap_warnings(reasons)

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


def _log_weights(pooled: Judgments, method: Method) -> Floats:
    return log_weights_of(pooled, Measures(np.log(pooled.values)), method)


class AnswerTable:
    """The counted members' answers: a row for each member, and a column for each pair `i < j`."""

    def __init__(self, assessments: list[Assessment]) -> None:
        self._assessments = assessments
        self._answers = answers_of(assessments)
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
        highs = None if self._widening is None else values * self._widening
        return Judgments(self._labels, values, (), highs)

    @cached_property
    def _widening(self) -> Floats | None:
        """Each cell's pooled high over its middle, if all the members have triples.

        Only real answers count, since filled gaps would make the weights' ranges too narrow.
        """
        highs = [each.highs for each in self._answers if each.highs is not None]
        if len(highs) < len(self._answers):
            return None
        rises = np.log(np.array(highs) / [each.values for each in self._answers])
        return np.exp(self._mean(rises.reshape(len(highs), -1))).reshape(rises.shape[1:])

    @cached_property
    def answered(self) -> Judgments:
        """Each pair's weighted geometric mean, over those who answered it."""
        return self._matrix(self._ratios)

    @cached_property
    def completed(self) -> Judgments | None:
        """Each pair's mean once the members' gaps are filled. Null if none can be."""
        return None if self._filled is None else self._matrix(self._filled)

    def capped(self) -> Judgments | None:
        """`completed`, with no filled cell beyond both 9 and the member's own largest answer. Null
        if none is."""
        assert self._filled is not None
        caps = np.fmax.reduce(np.fmax(self._ratios, 1 / self._ratios), axis=1, initial=9)[:, None]
        capped = self._filled.clip(1 / caps, caps)
        is_same = np.allclose(capped, self._filled, rtol=TIE, atol=0, equal_nan=True)
        return None if is_same else self._matrix(capped)

    def logs(self, pooling: Pooling) -> Floats:
        """The logarithms that a pooling averages, with NaN for a gap."""
        filled = self._filled if pooling == "completed" else None
        logs: Floats = np.log(self._ratios if filled is None else filled)
        return logs

    def without_each(self, pooling: Pooling) -> Floats:
        """Each pair's mean logarithm, with each member left out in turn. NaN if no one is left."""
        logs = self.logs(pooling)
        return means_of_others(np.nan_to_num(logs), self._weights * ~np.isnan(logs))

    @property
    def has_gaps_in_own_weights(self) -> bool:
        """Whether a member who has weights of their own skipped a pair."""
        has_weights = [each.log_weights is not None for each in self._assessments]
        return bool(np.isnan(self._ratios[has_weights]).any())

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

    def overruled(self, log_weights: Floats, by_any: bool) -> list[tuple[int, int]]:
        """Each `(i, j)` where the weights prefer j, though all who answered the pair prefer i, or
        all do who answered it directly or through other pairs.

        Unless `by_any` number, that takes several members, and gaps that no filling closes.
        """
        tables = [self._ratios] if self._filled is None else [self._ratios, self._filled]
        if not (by_any or np.isnan(tables[-1]).any()):
            return []
        fewest = 1 if by_any else min(len(self._ratios) // 2 + 1, _TELLING_AGREEMENT)
        margins = log_weights[self._rows] - log_weights[self._columns]
        against = np.zeros(len(margins), bool)
        for ratios in tables:
            all_for = (np.fmin.reduce(ratios) > 1 + TIE) & (margins < -TIE)
            all_against = (np.fmax.reduce(ratios) < 1 - TIE) & (margins > TIE)
            against |= (all_for | all_against) & (np.isfinite(ratios).sum(axis=0) >= fewest)
        pairs = zip(self._rows[against], self._columns[against], margins[against], strict=True)
        return [(i, j) if margin < 0 else (j, i) for i, j, margin in pairs]


def winner_change(code: str, labels: Sequence[str], logs: Floats, other_logs: Floats) -> str:
    """Say how the winner changes under the other way that `code` warns of, if it does."""
    now, then = winners_of(labels, logs), winners_of(labels, other_logs)
    if now == then:
        return ""
    return f"{_OTHER_WAYS[code]}, {quoted(then, 3)} would win, not {quoted(now, 3)}."


def gap_warnings(reasons: Mapping[str, list[str]]) -> list[Notice]:
    """A warning for each code that has a reason."""
    said = {code: " ".join(each).strip() for code, each in reasons.items()}
    return [Notice(code, _GAP_WARNINGS[code].format(text)) for code, text in said.items() if text]
