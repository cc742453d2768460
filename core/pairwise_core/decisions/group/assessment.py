"""A group before it is pooled: what each member's answers say, who counts, and who agrees."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from heapq import nlargest
from typing import Annotated, Any, Literal

import numpy as np
from typing_extensions import TypeAliasType

from pairwise_core.base import OMIT_IF_NONE, ErrorReport, Notice, PairwiseError, Result, quoted
from pairwise_core.decisions._weights import normalised, proportions, safe_log
from pairwise_core.decisions.best_worst.model import BestWorstAnswers, Mismatch
from pairwise_core.decisions.group.members import Member
from pairwise_core.indices import (
    Analysis,
    AnalysisOptions,
    Measures,
    Verdict,
    VerdictStatus,
    analysis_of,
    judge,
    log_weights_of,
    means_of_others,
    method_warnings,
    stacked_analyses,
    verdict_warnings,
)
from pairwise_core.judgments import Judgments, components, disconnected_error
from pairwise_core.kernels import Floats, normalise

Mean = TypeAliasType("Mean", Literal["geometric", "arithmetic"])
LOW_CONSENSUS = 0.65
_MOST_REVISITED = 10

_ABOUT_WEIGHTS = {"methods_disagree", "method_matters", "widths_matter", "eigenvector_unstable"}
_ABOUT_MEMBERS = {
    "members_excluded": "Left out as too inconsistent: {}.",
    "acceptable_excluded": (
        "Left out, though they pass the best-worst test: {}. Its limits are not Saaty's 0.1, and "
        "reach 0.37. Raise max_consistency_ratio, or leave it unset."
    ),
    "best_not_first": "The answers of {} give another more weight than the one named the best.",
    "members_unusable": "Left out for faulty or empty answers: {}.",
    "members_disconnected": (
        "Counted in the judgments, but with too few answers for priorities of their own: {}."
    ),
    "method_matters": 'The method changes the weights of {}. Set method to "auto".',
    "pattern_matters": 'The verdict of {} depends on the gaps. Set random_index to "pattern".',
    "middles_used": 'Only the middles of the triples of {} were used. Method "buckley" uses whole '
    "triples, and may rank differently.",
    "repeats_averaged": "Repeated answers were averaged for {}, whose own warnings say more.",
    "looks_like_wins": "Every answer of {} is 1 or 0. Send wins and losses to POST /wins.",
}


@dataclass(slots=True)
class MemberOutcome(Result):
    """A member's own analysis, or why there is none."""

    name: str
    counted: bool
    """Whether this member's answers are in the aggregated judgments."""
    result: Annotated[Analysis | None, OMIT_IF_NONE] = None
    error: Annotated[ErrorReport | None, OMIT_IF_NONE] = None
    verdict: Verdict | None = None
    """That of `result`, or of the worst part of disconnected answers. Null if they are unusable."""


@dataclass(slots=True)
class MemberBrief(Result):
    """A member's own priorities and verdict."""

    name: str
    counted: bool
    """Whether this member's answers are in the group's."""
    priorities: list[float] | None
    """In label order. Null if the answers are unusable or disconnected."""
    verdict: Verdict | None
    """Null if the answers are unusable."""
    error: Annotated[ErrorReport | None, OMIT_IF_NONE] = None
    warnings: list[Notice] = field(default_factory=list)
    xi: float | None = None
    """The error of the linear model, for best-worst answers."""
    answers: Annotated[BestWorstAnswers | None, OMIT_IF_NONE] = None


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


@dataclass(slots=True)
class Assessment:
    """What one member's own answers say."""

    member: Member
    counted: bool
    error: ErrorReport | None = None
    verdict: Verdict | None = None
    """Null if the answers are unusable, as is `geometric_logs`."""
    geometric_logs: Floats | None = None
    """The log weights by least squares, which hold within each connected part."""
    log_weights: Floats | None = None
    """Those of the chosen method. Null if the answers are unusable or disconnected."""
    warnings: list[Notice] = field(default_factory=list)
    analysis: Analysis | None = None

    @property
    def measures(self) -> Measures | None:
        answers = self.member.answers
        return Measures(np.log(answers.values)) if isinstance(answers, Judgments) else None

    @property
    def ratio(self) -> float:
        return (self.verdict and self.verdict.consistency_ratio) or 0.0

    @property
    def status(self) -> VerdictStatus:
        return self.verdict.status if self.verdict else "undetermined"

    def has_priorities(self, counted: bool) -> bool:
        """Whether the member has priorities and, if `counted` is asked, also counts."""
        return self.log_weights is not None and (self.counted or not counted)

    def outcome(self) -> MemberOutcome:
        name = self.member.name
        return MemberOutcome(name, self.counted, self.analysis, self.error, self.verdict)

    def brief(self, above: str = "") -> MemberBrief:
        """The short result, with its faults placed under the pointer `above`."""
        best_worst, error = self.member.best_worst, self.error
        if error:
            faults = [replace(fault, pointer=above + fault.pointer) for fault in error.errors]
            error = replace(error, errors=faults)
        return MemberBrief(
            self.member.name,
            self.counted,
            None if self.log_weights is None else normalise(self.log_weights).tolist(),
            self.verdict,
            error,
            self.warnings,
            best_worst.xi if best_worst else None,
            best_worst.answers() if best_worst else None,
        )


def answers_of(assessments: Iterable[Assessment]) -> list[Judgments]:
    """The ratios that each gave. None of the members may have a fault instead."""
    answers = (each.member.answers for each in assessments)
    return [each for each in answers if isinstance(each, Judgments)]


def _assess_all(members: list[Member], options: AnalysisOptions, full: bool) -> list[Assessment]:
    """Assess each member: together where that is quicker, and the rest one by one."""
    answers = {at: one.answers for at, one in enumerate(members) if full and one.gave_pairs}
    matrices = {at: each for at, each in answers.items() if isinstance(each, Judgments)}
    done = {
        at: Assessment(members[at], True, None, own.verdict, geometric, logs, own.warnings, own)
        for at, own, logs, geometric in stacked_analyses(matrices, options)
    }
    return [done.get(at) or _assess(one, options, full) for at, one in enumerate(members)]


def _assess(member: Member, options: AnalysisOptions, full: bool) -> Assessment:
    """Find a member's weights and verdict and, if `full`, the whole analysis."""
    answers = member.answers
    if isinstance(answers, PairwiseError):
        return Assessment(member, False, answers.report())
    measures = Measures(np.log(answers.values), options.mix, options.seed)
    if not measures.known:
        silent = member.restate(PairwiseError("no_judgments", "No pair was answered."))
        return Assessment(member, False, silent.report())
    own = Assessment(member, True, geometric_logs=measures.scores, warnings=list(answers.warnings))
    if member.best_worst:
        own.verdict, own.warnings = member.best_worst.verdict(), member.best_worst.warnings()
    elif not member.gave_pairs:
        own.verdict = scores_verdict(options.threshold)
    if measures.components > 1:
        own.error = member.restate(disconnected_error(answers)).report()
        own.verdict = own.verdict or _worst_part(answers, measures, options)
        return own
    own.log_weights = log_weights_of(answers, measures, options.method)
    if full:
        own.analysis = analysis = analysis_of(answers, options, measures)
        if member.best_worst:
            take_consistency(analysis, analysis_of(member.best_worst.pairs(), unjudged(options)))
        if own.verdict:
            analysis.verdict, analysis.warnings = own.verdict, own.warnings
        own.verdict, own.warnings = analysis.verdict, analysis.warnings
    elif not own.verdict:
        labels = answers.labels
        own.verdict = judge(measures, options.random_index, options.threshold, labels)
        own.warnings += method_warnings(measures, options.method, labels)
        own.warnings += verdict_warnings(measures, own.verdict, options.random_index, labels)
    return own


def unjudged(options: AnalysisOptions, **changes: object) -> AnalysisOptions:
    """Options that spare the simulation, for an analysis whose verdict will not be used."""
    return options.model_copy(update={"random_index": 1.0, **changes})


def take_consistency(analysis: Analysis, real: Analysis) -> None:
    """Copy all that concerns consistency from `real`, since ratios that nobody gave flatter it."""
    analysis.comparisons, analysis.lambda_max = real.comparisons, real.lambda_max
    analysis.indices, analysis.worst_cycle = real.indices, real.worst_cycle
    analysis.verdict = real.verdict
    analysis.warnings = [each for each in analysis.warnings if each.code in _ABOUT_WEIGHTS]
    analysis.warnings += [each for each in real.warnings if each.code not in _ABOUT_WEIGHTS]


def scores_verdict(threshold: float) -> Verdict:
    message = "Consistency cannot be judged: scores were given, and no pairs to check."
    return Verdict("undetermined", None, None, threshold, message)


def _worst_part(answers: Judgments, measures: Measures, options: AnalysisOptions) -> Verdict:
    """The verdict of the least consistent connected part."""
    worst = judge(measures, options.random_index, options.threshold)
    for part in components(answers) if measures.redundant else []:
        if len(part) < 3:
            continue
        labels = [answers.labels[at] for at in part]
        own = measures.among(part)
        verdict = judge(own, options.random_index, options.threshold, labels)
        ratio = verdict.consistency_ratio
        if ratio is not None and ratio >= (worst.consistency_ratio or 0):
            worst = replace(verdict, message=f"Among {quoted(labels)} only: {verdict.message}")
    return worst


@dataclass
class Votes:
    """The own results of the members who count and have one: a row for each."""

    names: list[str]
    weights: Floats
    """How much each member counts."""
    logs: Floats
    priorities: Floats
    """What an arithmetic mean is taken of: the weights, or a hierarchy's unscaled scores."""

    def mean_logs(self, mean: Mean, rows: Sequence[int] | slice = slice(None)) -> Floats:
        """The log weights of the weighted mean of some members, or of all."""
        shares = proportions(self.weights[rows])
        if mean == "geometric":
            return shares @ self.logs[rows]
        return safe_log(shares @ self.priorities[rows])

    def without_each(self, mean: Mean) -> Floats:
        """The log weights of the mean, with each member left out in turn."""
        values = self.logs if mean == "geometric" else self.priorities
        means = means_of_others(values, self.weights[:, None])
        return means if mean == "geometric" else safe_log(means)


class Group:
    """The members, each assessed alone, in `full` or not. Those above `max_ratio` do not count."""

    def __init__(
        self, members: list[Member], options: AnalysisOptions, max_ratio: float | None, full: bool
    ) -> None:
        self.assessments = _assess_all(members, options, full)
        self.excluded: list[Exclusion] = []
        for each in self.assessments:
            if max_ratio is not None and each.ratio > max_ratio:
                each.counted = False
                self.excluded.append(Exclusion(each.member.name, each.ratio))
        self.counted = [each for each in self.assessments if each.counted]
        if not self.counted:
            raise self._nobody_counts()
        self.failing = [each for each in self.counted if each.status == "inconsistent"]
        voters = [each for each in self.counted if each.log_weights is not None]
        logs = np.array([each.log_weights for each in voters])
        self.votes = Votes(
            [each.member.name for each in voters],
            np.array([each.member.weight for each in voters]),
            logs,
            normalised(logs) if voters else logs,
        )

    def _nobody_counts(self) -> PairwiseError:
        reports = [each.error for each in self.assessments if not each.verdict]
        faulty = [report for report in reports if report]
        causes = [report.detail for report in faulty[:1]]
        if self.excluded:
            causes.append(f"{'The others' if faulty else 'All'} are above max_consistency_ratio.")
        faults = (fault for report in faulty for fault in report.errors)
        message = f"No member's answers can be counted. {' '.join(causes)}"
        return PairwiseError("no_usable_member", message, faults)

    @cached_property
    def consensus(self) -> float | None:
        """How far the voters agree, by Goepel's measure."""
        if not self.votes.names:
            return None
        shares, weights = proportions(self.votes.weights), self.votes.priorities
        size = weights.shape[1]
        within, overall = shares @ _entropy(weights), _entropy(shares @ weights)
        floor = math.exp(_entropy(np.array([9] + [1] * (size - 1)) / (size + 8))) / size
        consensus = (math.exp(within - overall) - floor) / (1 - floor)
        return 1.0 if consensus > 1 - 1e-12 else max(consensus, 0.0)

    @property
    def is_divided(self) -> bool:
        return self.consensus is not None and self.consensus < LOW_CONSENSUS

    def on_consensus(self, place: str = "") -> str:
        figure = f"Consensus{place} is low, at {self.consensus:.0%}"
        return f"{figure}: the group's weights are a compromise."

    def summary(self) -> GroupSummary:
        statuses, total = Counter(each.status for each in self.assessments), len(self.assessments)
        passed, failed = statuses["acceptable"], statuses["inconsistent"]
        unusable = sum(each.verdict is None for each in self.assessments)
        unchecked = statuses["undetermined"] - unusable
        sentences = [
            failed and f"{of_members(failed, total)} answered inconsistently.",
            self.excluded and f"{len(self.excluded):,} above the chosen ratio did not count.",
            self.is_divided and self.on_consensus(),
            unusable and f"{of_members(unusable, total)} gave no usable answers.",
            passed and not failed and f"{of_members(passed, total)} answered consistently enough.",
            unchecked and f"The answers of {of_members(unchecked, total)} cannot be checked.",
        ]
        message = " ".join(each for each in sentences if isinstance(each, str))
        return GroupSummary(total, len(self.counted), passed, failed, unchecked + unusable, message)

    def warnings(self) -> list[Notice]:
        found = []
        if self.failing:
            failing = [each.member.name for each in self.failing]
            found.append(members_inconsistent(failing, len(self.assessments)))
        if self.is_divided:
            found.append(Notice("low_consensus", self.on_consensus()))
        named = {
            "members_excluded": [each.name for each in self.excluded],
            "acceptable_excluded": [
                each.member.name
                for each in self.assessments
                if each.member.best_worst and each.status == "acceptable" and not each.counted
            ],
            "members_unusable": [each.member.name for each in self.assessments if not each.verdict],
            "members_disconnected": [each.member.name for each in self.counted if each.error],
        }
        for each in self.assessments:
            for notice in each.warnings:
                named.setdefault(notice.code, []).append(each.member.name)
        for code, text in _ABOUT_MEMBERS.items():
            if names := named.get(code):
                found.append(Notice(code, text.format(quoted(names))))
        return found

    def best_worst_verdict(self) -> Verdict | None:
        """The verdict of the member who did worst, if all who count gave best-worst answers."""
        if not all(each.member.best_worst for each in self.counted):
            return None
        verdict = max(self.counted, key=_gravity).verdict
        assert verdict is not None
        return replace(verdict, message=self.summary().message)

    def xi(self) -> float | None:
        answers = (each.member.best_worst for each in self.counted)
        return max((each.xi for each in answers if each), default=None)

    def revisit(self) -> list[Mismatch]:
        """The worst mismatch of each member who gave best-worst answers, the gravest first."""
        assessments = (each for each in self.assessments if each.member.best_worst and each.ratio)
        gravest = [each.member for each in nlargest(_MOST_REVISITED, assessments, key=_gravity)]
        return [each.best_worst.revisit(each.name)[0] for each in gravest if each.best_worst]


def _gravity(own: Assessment) -> tuple[int, float]:
    """A key to sort by: the status, and then how far the ratio is above its limit."""
    limit = (own.verdict and own.verdict.threshold) or 0.0
    return ("acceptable", "undetermined", "inconsistent").index(own.status), own.ratio - limit


def of_members(count: int, total: int) -> str:
    return f"{count:,} of {total:,} member{'s' * (total > 1)}"


def members_inconsistent(names: list[str], total: int) -> Notice:
    message = (
        f"{of_members(len(names), total)} answered inconsistently, and that still counts: "
        f"{quoted(names)}. Ask them again if you can: leaving them out seldom helps."
    )
    return Notice("members_inconsistent", message)


def _entropy(weights: Floats) -> Any:
    return -(weights * safe_log(weights)).sum(axis=-1)
