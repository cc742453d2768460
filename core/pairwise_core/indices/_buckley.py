"""Buckley's fuzzy weights (1985), extended to missing pairs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pairwise_core.base import Result, quoted
from pairwise_core.indices._measures import Measures, MethodChoice
from pairwise_core.indices._ranking import Ranked, rank, winners_of
from pairwise_core.indices._uncertainty import (
    Interval,
    LeadBasis,
    RankedResult,
    Uncertainty,
    UndeterminedError,
    set_lead,
)
from pairwise_core.judgments import Judgments, as_triples
from pairwise_core.kernels import Floats

# Along a long chain of answers a range can grow beyond what a float can say.
_LARGEST_LOG = math.log(1e100)


@dataclass(slots=True)
class FuzzyWeight(Result):
    """A triangular number for one label. `high` can be above 1, and stops at 1e100."""

    label: str
    low: float
    middle: float
    high: float


@dataclass(slots=True)
class FuzzySteps(Result):
    """What Buckley's weights were worked out from."""

    matrix: list[list[list[float] | None]]
    """Each cell's low, middle and high, in label order. Null for a pair that nobody answered."""
    row_means: list[FuzzyWeight]
    """Each row's geometric mean. With gaps, the range of the least-squares fit."""


class Buckley(NamedTuple):
    """Logarithms, with a row each for the low, the middle and the high."""

    row_means: Floats
    fuzzy_weights: Floats
    has_gaps: bool
    """Whether some pair has no triple. A group's filled cell has only a middle."""

    @property
    def log_weights(self) -> Floats:
        """The mean of each fuzzy weight's three parts, up to a constant."""
        logs: Floats = np.logaddexp.reduce(self.fuzzy_weights)
        return logs


def is_buckley(choice: MethodChoice, has_triples: bool) -> bool:
    return choice == "buckley" or (choice == "auto" and has_triples)


def buckley(judgments: Judgments, measures: Measures) -> Buckley:
    """Weigh connected judgments. The `measures` are those of their middles."""
    highs = as_triples(judgments).highs
    assert highs is not None
    below, above = _reaches(np.log(highs / judgments.values))
    middles = measures.scores - measures.scores.mean()
    means = np.array([middles - below, middles, middles + above])
    weights = means - np.logaddexp.reduce(means, axis=1)[::-1, None]
    return Buckley(means, weights, bool(np.isnan(highs).any()))


def _reaches(rises: Floats) -> tuple[Floats, Floats]:
    """How far each log weight can fall and rise, if each log answer can rise by `rises`.

    A least-squares weight is linear in the answers. So it is largest when every answer is at the
    end that favours it, and least at the other ends. An answer falls as far as its mirror rises.
    """
    size, links = len(rises), ~np.isnan(rises)
    if links.all():
        return rises.mean(axis=0), rises.mean(axis=1)
    # The pseudo-inverse of the Laplacian, but for a constant, which cancels below.
    inverse = np.linalg.inv(np.diag(links.sum(axis=1)) - links + 1 / size)
    moves = np.nan_to_num([rises.T, rises])
    reaches = np.zeros((2, size))
    for a in range(size):
        others = np.flatnonzero(links[a])
        gains = np.maximum(inverse[a] - inverse[others], 0)
        reaches += np.einsum("eb,bi->ei", moves[:, a, others], gains)
    return reaches[0], reaches[1]


def log_weights_of(judgments: Judgments, measures: Measures, choice: MethodChoice) -> Floats:
    """As `Measures.log_weights`, which sees only the middles, but also by Buckley's method."""
    if choice == "buckley":
        return buckley(judgments, measures).log_weights
    return measures.log_weights(choice)


def fuzzy_weights_of(labels: Sequence[str], logs: Floats) -> list[FuzzyWeight]:
    return list(map(FuzzyWeight, labels, *np.exp(logs.clip(max=_LARGEST_LOG)).tolist()))


@dataclass(slots=True)
class _ByMiddles(RankedResult):
    ranking: list[Ranked]


def set_lead_by_middles(
    result: RankedResult,
    labels: Sequence[str],
    basis: LeadBasis,
    add_errors: Callable[[Uncertainty], None],
    middles: Sequence[float] | None,
) -> None:
    """As `set_lead`. For a ranking by Buckley's weights, give the weights of the `middles` too.

    Errors are known only for those, so the lead is theirs, unless they have another winner.
    """
    if middles is None:
        return set_lead(result, labels, basis, add_errors)
    weights = result.weights
    own, logs = np.log(np.array([result.weights_for(labels), middles]).clip(np.finfo(float).tiny))
    if (firsts := winners_of(labels, logs)) != winners_of(labels, own):

        def give_up(_errors: Uncertainty) -> None:
            raise UndeterminedError(f"the middles alone put {quoted(firsts, 3)} first")

        return set_lead(result, labels, basis, give_up)
    by_middles = _ByMiddles(rank(labels, logs.tolist(), middles))
    set_lead(by_middles, labels, basis, add_errors)
    assert by_middles.lead is not None
    result.lead, result.intervals = by_middles.lead, None
    result.lead.message = f"By the middles of the triples, {result.lead.message}"
    if found := {each.label: each for each in by_middles.intervals or ()}:
        result.intervals = [stretched(found[label], weight) for label, weight in weights.items()]
    return None


def stretched(interval: Interval, weight: float) -> Interval:
    """An interval of the middles, widened where needed to hold Buckley's `weight`."""
    return Interval(interval.label, min(interval.lower, weight), max(interval.upper, weight))
