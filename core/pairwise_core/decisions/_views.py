"""What each member's own answers say, before any are pooled."""

from dataclasses import dataclass, field, replace
from typing import Annotated

import numpy as np

from pairwise_core.base import OMIT_IF_NONE, ErrorReport, Notice, PairwiseError, Result, quoted
from pairwise_core.decisions._best_worst_model import BestWorstAnswers
from pairwise_core.decisions._members import Member
from pairwise_core.indices import Analysis, AnalysisOptions, Measures, Verdict, analysis_of, judge
from pairwise_core.judgments import Judgments, components, disconnected_error, known_pairs
from pairwise_core.kernels import Floats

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
    outcome: MemberOutcome
    measures: Measures | None = None
    """Null if the answers are unusable."""
    log_weights: Floats | None = None
    """Null if they are unusable or disconnected."""

    @property
    def ratio(self) -> float:
        verdict = self.outcome.verdict
        return (verdict and verdict.consistency_ratio) or 0.0

    @property
    def status(self) -> str:
        return self.outcome.verdict.status if self.outcome.verdict else "undetermined"

    def brief(self) -> MemberBrief:
        outcome, result, best_worst = self.outcome, self.outcome.result, self.member.best_worst
        return MemberBrief(
            outcome.name,
            outcome.counted,
            getattr(result.priorities, result.method) if result else None,
            outcome.verdict,
            outcome.error,
            result.warnings if result else [],
            best_worst.xi if best_worst else None,
            best_worst.answers() if best_worst else None,
        )


def view_of(member: Member, options: AnalysisOptions) -> View:
    answers = member.answers
    if isinstance(answers, PairwiseError):
        return View(member, MemberOutcome(member.name, False, error=answers.report()))
    if not known_pairs(answers):
        silent = member.restate(PairwiseError("no_judgments", "No pair was answered."))
        return View(member, MemberOutcome(member.name, False, error=silent.report()))
    measures = Measures(np.log(answers.values), options.mix, options.seed)
    stated = _verdict_without_pairs(member, options)
    if measures.components > 1:
        error = member.restate(disconnected_error(answers)).report()
        verdict = stated or _worst_part(answers, measures, options)
        return View(member, MemberOutcome(member.name, True, None, error, verdict), measures)
    result = analysis_of(answers, options, measures)
    if member.best_worst:
        take_consistency(result, analysis_of(member.best_worst.pairs(), unjudged(options)))
        result.warnings = member.best_worst.warnings()
    result.verdict = stated or result.verdict
    outcome = MemberOutcome(member.name, True, result, None, result.verdict)
    return View(member, outcome, measures, measures.log_weights(options.method))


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


def _verdict_without_pairs(member: Member, options: AnalysisOptions) -> Verdict | None:
    if member.gave_pairs:
        return None
    return member.best_worst.verdict() if member.best_worst else scores_verdict(options.threshold)


def _worst_part(answers: Judgments, measures: Measures, options: AnalysisOptions) -> Verdict:
    """The verdict of the least consistent connected part."""
    worst = judge(measures, options.random_index, options.threshold)
    for part in components(answers) if measures.redundant else []:
        if len(part) < 3:
            continue
        labels = [answers.labels[at] for at in part]
        own = Measures(measures.logs[np.ix_(part, part)])
        verdict = judge(own, options.random_index, options.threshold, labels)
        ratio = verdict.consistency_ratio
        if ratio is not None and ratio >= (worst.consistency_ratio or 0):
            worst = replace(verdict, message=f"Among {quoted(labels)} only: {verdict.message}")
    return worst
