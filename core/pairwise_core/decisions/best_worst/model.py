"""One person's answers by the Best-Worst Method: their weights, and their consistency."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pairwise_core.base import Notice, Result, listing, quoted
from pairwise_core.indices import TIE, Measures, Verdict
from pairwise_core.judgments import Judgments
from pairwise_core.kernels import Floats

# Liang, Brunelli and Rezaei (2020). By best against worst, then by size from 3 to 9.
_THRESHOLDS: dict[float, tuple[float, ...]] = {
    2: (0.0,) * 7,
    3: (0.1667,) * 7,
    4: (0.1121, 0.1529, 0.1898, 0.2206, 0.2527, 0.2577, 0.2683),
    5: (0.1354, 0.1994, 0.2306, 0.2546, 0.2716, 0.2844, 0.2960),
    6: (0.1330, 0.1990, 0.2643, 0.3044, 0.3144, 0.3221, 0.3262),
    7: (0.1294, 0.2457, 0.2819, 0.3029, 0.3144, 0.3251, 0.3403),
    8: (0.1309, 0.2521, 0.2958, 0.3154, 0.3408, 0.3620, 0.3657),
    9: (0.1359, 0.2681, 0.3062, 0.3337, 0.3517, 0.3620, 0.3662),
}
_LARGEST_TABULATED = 9
_ROUNDING = 1e-12
_MOST_REVISITED = 10


@dataclass(slots=True)
class BestWorstAnswers(Result):
    """Best-worst answers, in the order of the result's labels."""

    best: str
    worst: str
    best_to_others: list[float]
    others_to_worst: list[float]


@dataclass(slots=True)
class Mismatch(Result):
    """An alternative whose two answers do not multiply to best against worst."""

    label: str
    best_to_other: float
    other_to_worst: float
    consistency_ratio: float
    """Of this alternative alone. The verdict takes the largest."""
    message: str
    member: str | None = None
    """In a group, whose answers these are."""


def linear_model(
    from_best: Floats, to_worst: Floats, best: int, worst: int
) -> tuple[Floats, Floats]:
    """The weights and ξ of Rezaei's linear model. The answers may have a leading axis of samples.

    Put the worst's weight at 1. The constraints on any other weight j can then be met exactly when
    the best's weight is within `(1 + a_Bj)·ξ` of `a_Bj·a_jW`; those on best and worst, when it is
    within ξ of `a_BW`. The smallest ξ at which all these ranges meet comes from the two that lie
    furthest apart. Each weight is then as large as its constraints allow, which makes ξ smallest
    once all are scaled to sum to 1. So the optimum is unique, and needs no solver.
    """
    centres, reaches = from_best * to_worst, 1 + from_best
    reaches[..., [best, worst]] = 1
    gaps = centres[..., :, None] - centres[..., None, :]
    xi = (gaps / (reaches[..., :, None] + reaches[..., None, :])).max(axis=(-2, -1))[..., None]
    top = (centres + reaches * xi).min(axis=-1, keepdims=True)
    weights = np.minimum((top + xi) / from_best, to_worst + xi)
    weights[..., best], weights[..., worst] = top[..., 0], 1
    total = weights.sum(axis=-1, keepdims=True)
    return weights / total, (xi / total)[..., 0]


@dataclass(frozen=True, eq=False)
class BestWorstLists:
    """One person's checked answers. `best` and `worst` are positions in `labels`."""

    labels: tuple[str, ...]
    best: int
    worst: int
    from_best: Floats
    to_worst: Floats

    @cached_property
    def _solution(self) -> tuple[Floats, Floats]:
        return linear_model(self.from_best, self.to_worst, self.best, self.worst)

    @property
    def weights(self) -> Floats:
        return self._solution[0]

    @property
    def xi(self) -> float:
        return float(self._solution[1])

    @property
    def span(self) -> float:
        """Best against worst."""
        return float(self.from_best[self.worst])

    def reordered(self, labels: Sequence[str]) -> "BestWorstLists":
        """The same answers, in the order that their alternatives have in `labels`."""
        own = {label: at for at, label in enumerate(self.labels)}
        order = [own[label] for label in labels if label in own]
        return BestWorstLists(
            tuple(self.labels[at] for at in order),
            order.index(self.best),
            order.index(self.worst),
            self.from_best[order],
            self.to_worst[order],
        )

    def answers(self) -> BestWorstAnswers:
        best, worst = self.labels[self.best], self.labels[self.worst]
        return BestWorstAnswers(best, worst, self.from_best.tolist(), self.to_worst.tolist())

    def pairs(self) -> Judgments:
        """The answers as an incomplete matrix."""
        values = np.where(np.eye(len(self.labels)), 1.0, np.nan)
        values[self.best], values[:, self.best] = self.from_best, 1 / self.from_best
        values[:, self.worst], values[self.worst] = self.to_worst, 1 / self.to_worst
        return Judgments(self.labels, values)

    def measures(self) -> Measures:
        return Measures(np.log(self.pairs().values))

    def _ratios(self) -> Floats:
        span, products = self.span, self.from_best * self.to_worst
        errors = abs(products - span)
        # The published divisor is 0 where best equals worst. The product keeps the ratio below 1.
        divisor = products if span == 1 else span**2 - span
        ratios: Floats = np.where(errors > _ROUNDING * span, errors, 0) / divisor
        return ratios

    def verdict(self) -> Verdict:
        size, span, ratio = len(self.labels), self.span, float(self._ratios().max())
        if size == 2:
            return _undetermined(None, "with two alternatives, no answer can be checked")
        if span == 1 and ratio:
            message = (
                "The answers contradict each other: best and worst are said to be equal, yet other "
                "answers are above 1."
            )
            return Verdict("inconsistent", ratio, None, 0.0, message)
        if size > _LARGEST_TABULATED:
            return _undetermined(ratio, "no limit is published for more than 9 alternatives")
        if span != 1 and span not in _THRESHOLDS:
            return _undetermined(ratio, f"no limit is published for best against worst of {span:g}")
        threshold = 0.0 if span == 1 else _THRESHOLDS[span][size - 3]
        figures = f"best-worst ratio {ratio:.4f}, limit {threshold:g}"
        if ratio <= threshold:
            message = f"The answers are consistent enough: {figures}."
            return Verdict("acceptable", ratio, None, threshold, message)
        message = f"The answers contradict each other too much: {figures}."
        return Verdict("inconsistent", ratio, None, threshold, message)

    def revisit(self, member: str | None = None) -> list[Mismatch]:
        ratios, best, worst = self._ratios(), self.labels[self.best], self.labels[self.worst]

        def mismatch(at: int) -> Mismatch:
            label, up, down = self.labels[at], float(self.from_best[at]), float(self.to_worst[at])
            message = (
                f"'{best}' is {up:g} times '{label}', which is {down:g} times '{worst}'. That "
                f"makes '{best}' {up * down:g} times '{worst}', but the answer was {self.span:g}."
            )
            prefix = f"Member '{member}': " if member else ""
            return Mismatch(label, up, down, float(ratios[at]), prefix + message, member)

        worst_first = np.argsort(-ratios, stable=True)[:_MOST_REVISITED]
        return [mismatch(at) for at in worst_first if ratios[at]]

    def _above_span(self) -> list[str]:
        above = np.maximum(self.from_best, self.to_worst) > self.span
        return [self.labels[at] for at in np.flatnonzero(above)]

    def warnings(self) -> list[Notice]:
        found = []
        if above := self._above_span():
            message = (
                f"An answer for {quoted(above)} is above best against worst, {self.span:g}. That "
                "contradicts the choice of the best or of the worst."
            )
            found.append(Notice("above_best_to_worst", message))
        ahead = np.flatnonzero(self.weights > self.weights[self.best] * (1 + TIE))
        if len(ahead):
            message = (
                f"'{self.labels[self.best]}' was named the best, but the answers give more weight "
                f"to {quoted([self.labels[at] for at in ahead])}."
            )
            found.append(Notice("best_not_first", message))
        further = self.from_best[:, None] > self.from_best
        crossed = np.argwhere(further & (self.to_worst[:, None] > self.to_worst))
        if len(crossed):
            pairs = [f"'{self.labels[i]}' with '{self.labels[j]}'" for i, j in crossed[:5]]
            message = (
                "The two lists put some alternatives in opposite orders. Compare "
                f"{listing(pairs, total=len(crossed))}."
            )
            found.append(Notice("order_inconsistent", message))
        return found


def _undetermined(ratio: float | None, reason: str) -> Verdict:
    figure = f" The best-worst ratio is {ratio:.4f}." if ratio else ""
    message = f"Consistency cannot be judged: {reason}.{figure}"
    return Verdict("undetermined", ratio, None, None, message)


def best_worst_steps(size: int) -> float:
    return 3e5 + 50 * size**2
