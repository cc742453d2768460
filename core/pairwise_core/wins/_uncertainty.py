"""How sure the strengths are: their errors, the lead, and the pairs to revisit and to ask."""

import math

import numpy as np

from pairwise_core.advice import PairAdvice
from pairwise_core.base import Notice
from pairwise_core.indices import TIE, Lead, lead_of
from pairwise_core.kernels import Floats, Integers
from pairwise_core.wins._fit import Fit, win_chances
from pairwise_core.wins._results import Surprise

_MOST_INVERTED = 3000
# Past that, each item costs a solve. The leaders are fewer where there are many pairs.
_MOST_LEADERS, _FEWEST_LEADERS, _LEADERS_TIMES_PAIRS = 50, 10, 2e7
_NOISE = 1e-6
_MOST_INFLATION = 1e14
"""A variance over what it would be if all other strengths were known. Past this, it is rounding."""


class Covariance:
    """That of the centred strengths of some `items`: all, or else the leaders."""

    def __init__(self, fit: Fit) -> None:
        self._fit, self._labels, size = fit, fit.contests.labels, fit.contests.size
        self.warnings: list[Notice] = []
        self.is_solved = True
        if size <= _MOST_INVERTED:
            self.items, matrix = np.arange(size), self._inverse()
            matrix -= matrix.mean(axis=0)
            matrix -= matrix.mean(axis=1, keepdims=True)
        else:
            self.items = _leaders(fit)
            matrix = np.array([self._row(item) for item in self.items.tolist()])
            message = (
                f"With over {_MOST_INVERTED:,} items, the errors, the lead and the pairs to "
                f"revisit and to ask are worked out for {len(self.items)} leaders only."
            )
            self.warnings.append(Notice("leaders_only", message))
        own = matrix.diagonal().clip(0)
        self.errors = np.sqrt(own)
        self._gap_variances: Floats = (own[:, None] + own - 2 * matrix).clip(0)
        """The variance of the difference of each two strengths."""

    def _inverse(self) -> Floats:
        from scipy.linalg.lapack import dpotrf, dpotri

        factor, is_singular = dpotrf(self._fit.curvature().toarray("F"), overwrite_a=True)
        upper: Floats = dpotri(factor, overwrite_c=True)[0]
        inflation = (upper.diagonal() * self._fit.diagonal).max()
        self.is_solved = not is_singular and inflation < _MOST_INFLATION
        upper += np.triu(upper, 1).T
        return upper

    def _row(self, item: int) -> Floats:
        size = len(self._labels)
        row, is_solved = self._fit.solve((np.arange(size) == item) - 1 / size, 1e-6)
        self.is_solved &= is_solved
        return np.asarray(row[self.items] - row.mean())

    def lead(self, winner: int) -> Lead:
        """Against the rival that is fewest standard errors behind, by the normal distribution."""
        strengths, own = self._fit.strengths, int(np.searchsorted(self.items, winner))
        gaps = strengths[winner] - strengths[self.items]
        distances = np.where(gaps > TIE, gaps, 0) / np.sqrt(self._gap_variances[own]).clip(TIE)
        distances[own] = np.inf
        nearest = int(distances.argmin())
        chance = (1 + math.erf(distances[nearest] / math.sqrt(2))) / 2
        ratio = math.exp(max(gaps[nearest], 0)) if gaps[nearest] < 700 else None
        rival = self._labels[self.items[nearest]]
        return lead_of(self._labels[winner], rival, ratio, chance, "answers")

    def surprises(self, most: int) -> list[Surprise]:
        """The pairs whose results are most standard errors from what the ranking expects."""
        fit, contests = self._fit, self._fit.contests
        places = np.full(contests.size, -1)
        places[self.items] = np.arange(len(self.items))
        pairs = np.flatnonzero((places[contests.a] >= 0) & (places[contests.b] >= 0))
        spreads = fit.spreads[pairs]
        variances = self._gap_variances[places[contests.a[pairs]], places[contests.b[pairs]]]
        # What the fit leaves of the spread. Nothing is left of a pair that no circle checks.
        left = 1 - spreads * variances
        surplus = np.where(left > _NOISE, fit.surplus_beyond_prior()[pairs], 0)
        scores = surplus / np.sqrt(spreads * left.clip(_NOISE))
        return [self._surprise(pairs[at], scores[at]) for at in _largest(abs(scores), most, _NOISE)]

    def _surprise(self, pair: int, score: float) -> Surprise:
        contests, way = self._fit.contests, 1 if score > 0 else -1
        a, b = (self._labels[side[pair]] for side in (contests.a, contests.b)[::way])
        a_wins, b_wins = (float(side[pair]) for side in (contests.a_wins, contests.b_wins)[::way])
        ties, played = float(contests.ties[pair]), float(contests.played[pair])
        expected = played * float(self._fit.chances[::way][0][pair])
        message = (
            f"'{a}' won {a_wins + ties / 2:,.15g} of {played:,.15g} against '{b}'"
            f"{', with ties as halves' if ties else ''}. The ranking expects {expected:,.1f}."
        )
        return Surprise(a, b, message, a_wins, b_wins, ties, expected, abs(float(score)))

    def questions(self, most: int) -> list[PairAdvice]:
        """The pairs whose next contest would tell the most."""
        strengths, found = self._fit.strengths[self.items], []
        gains = np.triu(self._gap_variances, 1)
        for at, row in enumerate(gains):
            row *= np.multiply(*win_chances(strengths[at] - strengths))
        for place in _largest(gains.ravel(), most, 0):
            pair = sorted(divmod(place, len(gains)), key=lambda at: -strengths[at])
            a, b = (self._labels[self.items[at]] for at in pair)
            chance = float(win_chances(strengths[pair[0]] - strengths[pair[1]])[0])
            message = f"Set '{a}' against '{b}'. The ranking gives the first a {chance:.0%} chance."
            found.append(PairAdvice(a, b, message))
        return found


def _leaders(fit: Fit) -> Integers:
    """The strongest, and those that may be fewest standard errors behind the very strongest."""
    count = int(np.clip(_LEADERS_TIMES_PAIRS / len(fit.spreads), _FEWEST_LEADERS, _MOST_LEADERS))
    gaps = fit.strengths.max() - fit.strengths
    gaps[gaps <= TIE] = 0
    distances = gaps / np.sqrt(1 / fit.diagonal + 1 / fit.diagonal[gaps.argmin()])
    strongest, nearest = (np.argsort(each, kind="stable") for each in (gaps, distances))
    return np.union1d(strongest[:count], nearest[: count // 2])


def _largest(values: Floats, most: int, floor: float) -> list[int]:
    """The places of the largest values above a floor. Those that are alike keep their order."""
    if most < len(values):
        floor = max(floor, np.partition(values, -most)[-most] * (1 - _NOISE))
    places = np.flatnonzero(values > floor)
    order = np.argsort(-values[places].astype(np.float32), kind="stable")
    return list(map(int, places[order[:most]]))
