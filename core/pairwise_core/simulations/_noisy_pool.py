"""A group's answers at one node, pooled again: with other errors, or from other people."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pairwise_core.decisions import PooledGroup, Pooling
from pairwise_core.indices import Measures, MethodChoice, StackMeasures, reciprocal, upper_pairs
from pairwise_core.judgments import Judgments, components
from pairwise_core.kernels import Floats
from pairwise_core.simulations._noisy_answers import CALL_WORK, NoisyAnswers, mirrored, solving_work


class Pool:
    """The log answers of the members who count: a row for each, and a column for each pair."""

    def __init__(self, pooled: PooledGroup, pooling: Pooling, method: MethodChoice) -> None:
        table, members, labels = pooled.answers, pooled.group.counted, tuple(pooled.analysis.labels)
        self.members, self.labels, self.size = members, labels, len(labels)
        self.weights = np.array([one.member.weight for one in members])
        logs, self.answered = table.logs(pooling), ~np.isnan(table.logs("answered"))
        # `auto` goes by the real answers, even where their gaps are filled.
        has_gaps = pooled.measures.missing > 0
        self.method: MethodChoice = "geometric" if method == "auto" and has_gaps else method
        self.known = 1.0 * ~np.isnan(logs)
        """1 where a member answered or had a gap filled, and 0 elsewhere."""
        self._logs = np.nan_to_num(logs)
        self.whole = self.means(self.weights[None])
        self._measures = Measures(reciprocal(self.whole, self.size)[0])
        self._centre = self._measures.log_weights(self.method)

    def means(self, weights: Floats) -> Floats:
        """For each row of the members' weights, each pair's mean. NaN where nobody has one."""
        sums, totals = (np.einsum("sm,mp->sp", weights, x) for x in (self._logs, self.known))
        means: Floats = sums / np.where(totals > 0, totals, np.nan)
        return means

    def stack(self, means: Floats) -> StackMeasures:
        return StackMeasures(reciprocal(means, self.size))

    def moves(self, stack: StackMeasures) -> Floats:
        """How far each matrix's log weights lie from those of the whole pool."""
        return stack.log_weights(self.method) - self._centre

    def solving_work(self) -> float:
        return solving_work(self._measures, self.method)

    def who_compared(self) -> NDArray[np.bool_]:
        """For each member and label, whether that member compared it with another."""
        return np.array(np.abs(reciprocal(self.known, self.size)).any(axis=2))

    def only_link(self) -> str | None:
        """The name of a member without whom the labels would not all be linked, if there is one."""
        counts = self.known.sum(axis=0)
        for at in np.flatnonzero(self.known[:, counts == 1].any(axis=1)):
            others = np.where(counts > self.known[at], 0.0, np.nan)
            rest = Judgments(self.labels, np.exp(reciprocal(others[None], self.size)[0]))
            if len(components(rest)) > 1:
                return self.members[at].member.name
        return None


def differences(logs: Floats) -> Floats:
    """The log ratios of the pairs `i < j`, from log weights along the last axis."""
    rows, columns = upper_pairs(logs.shape[-1])
    return logs[..., rows] - logs[..., columns]


class NoisyPool:
    """A pool in which each answer of each member has an error of its own.

    A pair's mean of plain answers needs only one draw. Where a member's weights supply the pairs,
    as with best-worst lists and filled gaps, those weights are varied one member at a time.
    """

    def __init__(self, pool: Pool, voters: Sequence[str]) -> None:
        """`voters` are the members whose log weights get their errors elsewhere."""
        self._pool = pool
        shares = pool.weights[:, None] * pool.known
        shares /= np.where(pool.known.any(axis=0), shares.sum(axis=0), 1)
        rows = {one.member.name: at for at, one in enumerate(pool.members)}
        self._voter_shares = shares[[rows.pop(name) for name in voters]]
        plain, filled = [], {}
        self._others: list[tuple[NoisyAnswers, list[int], Floats]] = []
        """Sets of answers, the positions of their labels, and their shares of each pair."""
        for at in rows.values():
            one = pool.members[at]
            if lists := one.member.best_worst:
                places = [pool.labels.index(label) for label in lists.labels]
                noisy = NoisyAnswers([lists], len(places), "geometric")
                self._others.append((noisy, places, shares[[at]]))
            elif not one.member.gave_pairs:
                continue  # Scores get no noise.
            elif (pool.known[at] == pool.answered[at]).all():
                plain.append(at)
            elif measures := one.measures:
                filled[at] = measures
        if filled:
            noisy = NoisyAnswers(list(filled.values()), pool.size, "geometric")
            self._others.append((noisy, list(range(pool.size)), shares[list(filled)]))
        self._plain_spread = np.sqrt((shares[plain] ** 2).sum(axis=0))
        self._one_by_one = len(voters) + sum(noisy.count for noisy, _, _ in self._others)

    def cells_each(self) -> int:
        return max(self._one_by_one, 1) * self._pool.size**2

    def sample_work(self) -> float:
        others = sum(noisy.sample_work() for noisy, _, _ in self._others)
        return self._pool.solving_work() + others + 3 * self.cells_each()

    def call_work(self) -> float:
        return CALL_WORK + sum(noisy.call_work() for noisy, _, _ in self._others)

    def errors(self, noise: Floats, random: np.random.Generator, of_voters: Floats) -> Floats:
        """How far the pool's log weights move, for each level of noise."""
        pool, spread = self._pool, self._plain_spread
        means = pool.whole + noise[:, None] * spread * mirrored(random, len(noise), spread.shape)
        means += np.einsum("mp,smp->sp", self._voter_shares, differences(of_voters))
        for noisy, places, shares in self._others:
            errors = np.zeros((len(noise), noisy.count, pool.size))
            errors[..., places] = noisy.errors(noise, random)
            means += np.einsum("mp,smp->sp", shares, differences(errors))
        return pool.moves(pool.stack(means))
