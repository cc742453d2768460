"""Who wins and how sure that is, from the errors of one person's answers or of a sample of people.

Each independent source of error adds to the variance of two things for each alternative: the log
odds of its weight, which give its interval, and the logarithm of the winner's ratio to it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from operator import eq
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypeAliasType

from pairwise_core.base import OMIT_IF_NONE, Result
from pairwise_core.indices._measures import Measures, Method, MethodChoice
from pairwise_core.indices._ranking import TIE, Weighted
from pairwise_core.indices._student import student_cdf, student_reach
from pairwise_core.kernels import Floats

LeadStatus = TypeAliasType("LeadStatus", Literal["clear", "likely", "close", "undetermined"])
LeadBasis = TypeAliasType("LeadBasis", Literal["answers", "people", "both"])

_CLEAR, _LIKELY = 0.95, 0.8
# Rounding makes many small matrices exactly consistent, so two residuals of 0.5 are imagined.
_IMAGINED_RESIDUALS, _IMAGINED_SQUARES = 2, 0.5
_MOST_EXTREME_SHARE = 0.1
FEWEST_PEOPLE = 3
_SMALLEST_WEIGHT = 1e-300


@dataclass(slots=True)
class Lead(Result):
    """Who wins, and how sure that is. No method sees a bias that all the answers share."""

    winner: str
    rival: str | None
    """The one most likely to be truly ahead of the winner. Null if there is no other."""
    ratio: float | None
    """The winner's weight over the rival's. Null if the rival's is 0."""
    chance: float | None
    """That the winner is truly ahead of the rival. Null if `undetermined`."""
    status: LeadStatus
    """`clear` from a chance of 0.95, `likely` from 0.8, and else `close`: the answers cannot tell.
    If it is `undetermined`, the message says why."""
    basis: LeadBasis
    """What might have been otherwise: one person's `answers`, the `people` asked, or `both`."""
    message: str


@dataclass(slots=True)
class Interval(Result):
    """A 95% interval for a weight."""

    label: str
    lower: float
    upper: float


@dataclass(slots=True, kw_only=True)
class RankedResult(Weighted, Result):
    """A result that has a winner."""

    lead: Annotated[Lead | None, OMIT_IF_NONE] = None
    """With `uncertainty` only."""
    intervals: Annotated[list[Interval] | None, Field(exclude_if=partial(eq, []))] = field(
        default_factory=list
    )
    """With `uncertainty` only, best first. Null where they cannot be relied on: `lead` says why."""


class UndeterminedError(Exception):
    """The reason why the errors cannot be estimated."""


def check_method(method: MethodChoice | None, has_gaps: bool) -> None:
    """Give up on the eigenvector with gaps, whose bias no interval allows for."""
    if method == "eigenvector" and has_gaps:
        reason = 'with pairs missing, the eigenvector is biased. Set method to "auto"'
        raise UndeterminedError(reason)


def effective_people(weights: Floats) -> Floats:
    """How many people of equal weight would give as steady a mean. People are the first axis."""
    people: Floats = weights.sum(axis=0) ** 2 / (weights**2).sum(axis=0)
    return people.round(9)


def degrees_of_people(weights: Sequence[float], which: str = "") -> float:
    """The degrees of freedom among people with these weights. `which` describes them if too few."""
    effective = float(effective_people(np.array(weights)))
    if effective < FEWEST_PEOPLE:
        reason = f"it takes three members{which}"
        if len(weights) >= FEWEST_PEOPLE:
            reason += f", and by their weights {len(weights):,} count as {min(effective, 2.99):.2f}"
        raise UndeterminedError(reason)
    return effective - 1


def sums_of_others(values: Floats) -> Floats:
    """Each sum of all rows but one. Subtracting from the total would lose the small ones."""
    sums = np.zeros_like(values)
    sums[1:] = values[:-1].cumsum(axis=0)
    sums[:-1] += values[:0:-1].cumsum(axis=0)[::-1]
    return sums


def means_of_others(values: Floats, weights: Floats) -> Floats:
    """Each weighted mean of all rows but one. NaN where the others weigh nothing."""
    totals = sums_of_others(weights)
    return sums_of_others(weights * values) / np.where(totals, totals, np.nan)


class Variances:
    """The variances of several quantities, summed over independent sources of error."""

    def __init__(self, size: int) -> None:
        self.sums, self._squares = np.zeros(size), np.zeros(size)

    def add(
        self, deviations: Floats, degrees: float | Floats, columns: slice = slice(None)
    ) -> None:
        """Add a source, whose variances are the sums of its squared `deviations` over the rows.

        If each row has its own `degrees`, the source's are their harmonic mean by those squares.
        """
        squares = deviations * deviations
        variances = squares.sum(axis=0)
        self.sums[columns] += variances
        self._squares[columns] += variances * (squares.T / degrees).sum(axis=1)

    def add_jackknife(self, values: Floats, degrees: Floats) -> None:
        """Add people. Each row has the quantities with one of them left out."""
        self.add((values - values.mean(axis=0)) * math.sqrt(1 - 1 / len(values)), degrees)

    def degrees(self, at: int) -> float:
        """Satterthwaite's degrees of freedom. They do not matter where nothing varies."""
        variance = float(self.sums[at])
        return round(variance**2 / float(self._squares[at]), 9) if variance > TIE**2 else 1.0

    def intervals(self, labels: Sequence[str], weights: Floats, rests: Floats) -> list[Interval]:
        """The intervals, if the quantities are the log odds of `weights` against `rests`."""
        reaches = np.sqrt(self.sums) * [student_reach(self.degrees(at)) for at in range(len(rests))]
        factors = np.exp(reaches.clip(max=-math.log(_SMALLEST_WEIGHT)))
        lower = np.minimum(weights / (weights + rests * factors), weights)
        upper = np.maximum(weights * factors / (weights * factors + rests), weights)
        return list(map(Interval, labels, lower.tolist(), upper.tolist()))


class Uncertainty:
    """The errors of a ranking's weights, gathered from their sources."""

    def __init__(self, labels: Sequence[str], weights: Floats, winner: int) -> None:
        self._labels, self._weights, self._winner = labels, weights, winner
        self._rests = sums_of_others(weights)
        self._odds, self._leads = Variances(len(labels)), Variances(len(labels))
        self._is_checked = False
        self._answers = self._extreme_answers = 0

    def add_answers(
        self,
        measures: Measures,
        method: Method | None = None,
        effects: Callable[[Floats, float], Floats] | None = None,
    ) -> None:
        """Add one person's answers to one question.

        `effects` takes rows of errors in that question's log weights, and their degrees of freedom.
        It gives the errors in the ranking's log weights. Without it they are the same.
        """
        check_method(method, measures.missing > 0)
        self._is_checked |= measures.redundant > 0
        self._answers += measures.known
        self._extreme_answers += int((abs(measures.logs - math.log(9)) < 0.02).sum())
        degrees = measures.redundant + _IMAGINED_RESIDUALS
        moves = math.sqrt((measures.ss + _IMAGINED_SQUARES) / degrees) * _unit_moves(measures)
        moves = effects(moves, degrees) if effects else moves
        self._odds.add(moves - sums_of_others((moves * self._weights).T).T / self._rests, degrees)
        self._leads.add(moves[:, self._winner, None] - moves, degrees)

    def add_people(self, logs: Floats, degrees: Floats) -> None:
        """Add people. Each row has the ranking's log weights with one of them left out."""
        self._is_checked = True
        logs = logs - logs.max(axis=1, keepdims=True)
        rests = np.maximum(sums_of_others(np.exp(logs).T).T, _SMALLEST_WEIGHT)
        self._odds.add_jackknife(logs - np.log(rests), degrees)
        self._leads.add_jackknife(logs[:, self._winner, None] - logs, degrees)

    def nearest_rival(self, rivals: list[int]) -> tuple[int, float]:
        """The first of the `rivals` that is fewest standard errors behind, and the chance that it
        truly is behind."""
        if not self._is_checked:
            raise UndeterminedError("no answer can be checked against the others")
        gaps = np.log(self._weights[self._winner] / self._weights[rivals])
        errors = np.maximum(np.sqrt(self._leads.sums[rivals]), TIE)
        distances = np.where(gaps > TIE, gaps / errors, 0)
        rival = rivals[int(np.argmax(distances <= distances.min() * (1 + TIE)))]
        return rival, student_cdf(float(distances.min()), self._leads.degrees(rival))

    def why_no_intervals(self) -> str | None:
        if self._extreme_answers > _MOST_EXTREME_SHARE * self._answers:
            return "over a tenth of the answers are at the end of the scale, and may mean more"
        return None if self._odds.sums.max() > TIE**2 else "the answers show no spread"

    def intervals(self) -> list[Interval]:
        return self._odds.intervals(self._labels, self._weights, self._rests)


def _unit_moves(measures: Measures) -> Floats:
    """Rows whose outer products sum to the log weights' covariance, if answers have variance 1.

    That is the pseudo-inverse of the Laplacian, but for a common shift, which no ratio sees.
    """
    size = measures.size
    if not measures.missing:
        return np.eye(size) / math.sqrt(size)
    links = ~np.isnan(measures.logs)
    laplacian = np.diag(links.sum(axis=1)) - links
    return np.asarray(np.linalg.inv(np.linalg.cholesky(laplacian + 1 / size)), np.float64)


def set_lead(
    result: RankedResult,
    labels: Sequence[str],
    basis: LeadBasis,
    add_errors: Callable[[Uncertainty], None],
) -> None:
    """Give a result its `lead` and `intervals`. `add_errors` adds the sources, in label order."""
    weights, places = result.weights, {label: at for at, label in enumerate(labels)}
    winner, *others = weights
    rival, chance, reason = next(iter(others), None), None, None
    result.intervals = None
    try:
        if not others:
            raise UndeterminedError("there is no other alternative")
        if weights[others[-1]] < _SMALLEST_WEIGHT:
            raise UndeterminedError(f"'{others[-1]}' scores 0")
        errors = Uncertainty(labels, np.array([weights[x] for x in labels]), places[winner])
        add_errors(errors)
        at, chance = errors.nearest_rival([places[label] for label in others])
        rival, reason = labels[at], errors.why_no_intervals()
        if not reason:
            intervals = errors.intervals()
            result.intervals = [intervals[places[label]] for label in weights]
    except UndeterminedError as error:
        reason = str(error)
    ratio = None
    if rival is not None and weights[rival] >= _SMALLEST_WEIGHT:
        ratio = weights[winner] / weights[rival]
    result.lead = lead_of(winner, rival, ratio, chance, basis, reason)


def lead_of(
    winner: str,
    rival: str | None,
    ratio: float | None,
    chance: float | None,
    basis: LeadBasis,
    reason: str | None = None,
) -> Lead:
    lead = Lead(winner, rival, ratio, chance, _status_of(chance), basis, "")
    lead.message = _message_of(lead, reason)
    return lead


def _status_of(chance: float | None) -> LeadStatus:
    if chance is None:
        return "undetermined"
    return "clear" if chance >= _CLEAR else "likely" if chance >= _LIKELY else "close"


def _message_of(lead: Lead, reason: str | None) -> str:
    """Word the lead. `reason` says why it has no chance, or else why there are no intervals."""
    winner, rival, ratio = f"'{lead.winner}'", f"'{lead.rival}'", lead.ratio or math.inf
    times = f"{ratio:.2f}" if ratio < 100 else f"{ratio:.3g}"
    if math.log(ratio) <= TIE:
        standing = f"{winner} ties with {rival} for first"
    elif lead.ratio:
        standing = f"{winner} comes first, with {times} times the weight of {rival}"
    else:
        standing = f"{winner} comes first"
    if lead.chance is None:
        return f"{standing}. How sure that is cannot be said: {reason}."
    percent = int(100 * lead.chance + TIE)  # Rounding up could cross the limit of a status.
    finding = {
        "clear": "The lead is clear",
        "likely": "The lead is likely to be real",
        "close": "These answers cannot tell which is ahead",
    }[lead.status]
    among = "" if lead.basis == "answers" else " among people like these"
    chance = "over 99%" if lead.chance > 0.99 else f"{percent}%"
    caveat = f" There are no intervals: {reason}." if reason else ""
    return (
        f"{standing}. {finding}: the chance that {winner} truly leads{among} is {chance}.{caveat}"
    )
