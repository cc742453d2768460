"""What each member's own answers say, before any are pooled."""

from dataclasses import dataclass, field, replace
from typing import Annotated

import numpy as np

from pairwise_core.base import OMIT_IF_NONE, ErrorReport, Notice, PairwiseError, Result, quoted
from pairwise_core.decisions._best_worst_model import BestWorstAnswers
from pairwise_core.decisions._members import Member
from pairwise_core.indices import (
    Analysis,
    AnalysisOptions,
    Measures,
    Verdict,
    VerdictStatus,
    analysis_of,
    judge,
    method_warnings,
    verdict_warnings,
)
from pairwise_core.judgments import Judgments, components, disconnected_error
from pairwise_core.kernels import Floats, normalise

_ABOUT_WEIGHTS = {"methods_disagree", "method_matters", "eigenvector_unstable"}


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
class View:
    member: Member
    counted: bool
    error: ErrorReport | None = None
    verdict: Verdict | None = None
    """Null if the answers are unusable, as is `measures`."""
    measures: Measures | None = None
    log_weights: Floats | None = None
    """Null if the answers are unusable or disconnected."""
    warnings: list[Notice] = field(default_factory=list)
    analysis: Analysis | None = None

    @property
    def ratio(self) -> float:
        return (self.verdict and self.verdict.consistency_ratio) or 0.0

    @property
    def status(self) -> VerdictStatus:
        return self.verdict.status if self.verdict else "undetermined"

    def outcome(self) -> MemberOutcome:
        return MemberOutcome(
            self.member.name, self.counted, self.analysis, self.error, self.verdict
        )

    def brief(self, above: str = "") -> MemberBrief:
        """`above` is the pointer to whatever holds the members."""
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


def view_of(member: Member, options: AnalysisOptions, analysed: bool) -> View:
    """Unless the member is to be `analysed` in full, find only the weights and the verdict."""
    answers = member.answers
    if isinstance(answers, PairwiseError):
        return View(member, False, answers.report())
    measures = Measures(np.log(answers.values), options.mix, options.seed)
    if not measures.known:
        silent = member.restate(PairwiseError("no_judgments", "No pair was answered."))
        return View(member, False, silent.report())
    view = View(member, True, measures=measures, warnings=list(answers.warnings))
    if member.best_worst:
        view.verdict, view.warnings = member.best_worst.verdict(), member.best_worst.warnings()
    elif not member.gave_pairs:
        view.verdict = scores_verdict(options.threshold)
    if measures.components > 1:
        view.error = member.restate(disconnected_error(answers)).report()
        view.verdict = view.verdict or _worst_part(answers, measures, options)
        return view
    view.log_weights = measures.log_weights(options.method)
    if analysed:
        view.analysis = analysis = analysis_of(answers, options, measures)
        if member.best_worst:
            take_consistency(analysis, analysis_of(member.best_worst.pairs(), unjudged(options)))
        if view.verdict:
            analysis.verdict, analysis.warnings = view.verdict, view.warnings
        view.verdict, view.warnings = analysis.verdict, analysis.warnings
    elif not view.verdict:
        labels = answers.labels
        view.verdict = judge(measures, options.random_index, options.threshold, labels)
        view.warnings += method_warnings(measures, options.method, labels)
        view.warnings += verdict_warnings(measures, view.verdict, options.random_index, labels)
    return view


def unjudged(options: AnalysisOptions, **changes: object) -> AnalysisOptions:
    """For an analysis whose verdict will not be used, and so is not worth a simulation."""
    return options.model_copy(update={"random_index": 1.0, **changes})


def take_consistency(analysis: Analysis, real: Analysis) -> None:
    """Ratios that nobody gave flatter consistency, so take all that concerns it from `real`."""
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
