"""Weights as they might have come out, had other people been asked."""

import numpy as np
from numpy.typing import NDArray

from pairwise_core.base import Notice, PairwiseError, quoted
from pairwise_core.decisions import (
    Assessment,
    Decision,
    HierarchyInput,
    Node,
    answers_of,
    normalised,
    proportions,
    safe_log,
    synthesise,
)
from pairwise_core.indices import FEWEST_PEOPLE, TIE, effective_people, student_reach
from pairwise_core.kernels import Floats, Integers
from pairwise_core.simulations._noisy_answers import CALL_WORK
from pairwise_core.simulations._noisy_decision import NoisyDecision, Samples
from pairwise_core.simulations._noisy_pool import Pool

_MOST_UNLINKED = 0.05
_INSTEAD = 'Ask more people, or set vary to "answers".'


def _widening(people: Floats) -> Floats:
    """How much wider a 95% t-interval is than the middle 95% of the draws from so many people."""
    people = np.maximum(people, 2)
    factors: Floats = (
        np.sqrt(people / (people - 1)) * np.vectorize(student_reach)(people - 1) / 1.96
    )
    return factors


def _gave_the_same(members: list[Assessment]) -> bool:
    first, *others = answers_of(members)
    return all(np.allclose(first.values, x.values, TIE, 0, equal_nan=True) for x in others)


class _DrawnPool:
    """A node that several members answered, pooled from those who are drawn."""

    def __init__(self, node: Node, pool: Pool, places: dict[str, int]) -> None:
        if name := pool.only_link():
            message = (
                f"Without '{name}' the answers would not link everything that is compared, so "
                f"nothing shows what other people would say. {_INSTEAD}"
            )
            raise node.restate(PairwiseError.at("too_few_people", "/members", message))
        self.pool = pool
        self._places = [places[one.member.name] for one in pool.members]
        self.people = effective_people(pool.weights[:, None] * pool.who_compared())
        """For each label, the effective number of those who compared it."""
        self._widening = _widening(self.people)

    def moves(self, draws: Integers) -> tuple[Floats, NDArray[np.bool_]]:
        """How far the log weights move, as drawn and then widened; and which draws are unlinked.

        Those that are unlinked take the pairs that they lack from the whole group.
        """
        pool = self.pool
        means = pool.means(draws[:, self._places] * pool.weights)
        stack = pool.stack(means)
        unlinked = stack.components > 1
        if unlinked.any():
            stack = pool.stack(np.where(unlinked[:, None] & np.isnan(means), pool.whole, means))
        moves = pool.moves(stack)
        moves -= moves.mean(axis=1, keepdims=True)
        return np.array([moves, moves * self._widening]), unlinked


class DrawnDecision(NoisyDecision):
    """A decision whose members are drawn anew with replacement, the same at all nodes.

    Their answers get no noise, since their errors are part of how they differ. Nodes that one
    person answered get it as usual. Ranks come from the draws as they are. But draws from a few
    people spread less than new people would, so for the weights each move is widened.
    """

    def __init__(self, decision: Decision, options: HierarchyInput, noise: float | None) -> None:
        shared = decision.roster.shared_pools
        counted = (one for pooled in shared.values() for one in pooled.group.counted)
        names = dict.fromkeys(one.member.name for one in counted)
        people = min(len(names), len(decision.voters or names))
        if people < FEWEST_PEOPLE:
            message = (
                f"People can be drawn anew only from {FEWEST_PEOPLE} or more members who count "
                f"and answer the same questions, and there are {people}. "
            )
            raise PairwiseError.at("too_few_people", "/vary", message + _INSTEAD)
        places = {name: at for at, name in enumerate(names | dict.fromkeys(decision.voters))}
        self.people = len(places)
        self._voters = [places[name] for name in decision.voters]
        self._own_rows = {
            node: list(decision.roster.own_assessments(node, decision.voters, counted=True))
            for node in shared
        }
        self._drawn = {
            node: _DrawnPool(node, Pool(pooled, options.pooling, options.method), places)
            for node, pooled in shared.items()
            if len(self._own_rows[node]) < len(decision.shares)  # Some voice needs the pool.
        }
        self._all_agree = all(_gave_the_same(each.group.counted) for each in shared.values())
        self._voter_widening = _widening(effective_people(decision.shares))
        super().__init__(decision, options, noise, drawn=set(shared))
        self.noise = self.noise if self._nodes else 0.0

    def warnings(self, unlinked: float) -> list[Notice]:
        decision, found = self._decision, super().warnings(unlinked)
        thin = [
            label
            for drawn in self._drawn.values()
            for label, people in zip(drawn.pool.labels, drawn.people, strict=True)
            if people < FEWEST_PEOPLE
        ]
        if self._voters and effective_people(decision.shares) < FEWEST_PEOPLE:
            thin = decision.tree.alternatives
        if thin:
            message = (
                f"Allowing for the members' weights, fewer than {FEWEST_PEOPLE} people decide on "
                f"{quoted(list(dict.fromkeys(thin)))}: too few to show what others would say."
            )
            found.append(Notice("few_people", message))
        if unlinked > _MOST_UNLINKED:
            message = (
                f"In {unlinked:.0%} of the samples the people drawn left something unlinked, and "
                "the whole group's answers stood in. So the ranking is less sure than it looks."
            )
            found.append(Notice("draws_unlinked", message))
        if self._all_agree and not self._nodes:
            message = "All members gave the same answers, so drawing them anew varied nothing."
            found.append(Notice("no_noise", message))
        if self._is_noise_given and not self._nodes:
            message = "noise was ignored: the members' errors are part of how they differ."
            found.append(Notice("option_ignored", message))
        return found

    def cells_each(self) -> int:
        pools = (drawn.pool.size**2 for drawn in self._drawn.values())
        return 2 * max([super().cells_each(), self.people, *pools])

    def sample_work(self, at_once: int) -> float:
        pools = [drawn.pool for drawn in self._drawn.values()]
        pooling = sum(1.5 * pool.solving_work() + pool.known.size for pool in pools)
        sums = 6 * sum(terms.size for terms in self._decision.terms.values())
        calls = 2 * CALL_WORK * (1 + len(pools))
        return super().sample_work(at_once) + calls / at_once + 60 * self.people + pooling + sums

    def sample(self, count: int, random: np.random.Generator) -> Samples:
        decision, noise = self._decision, self._noise_levels(count, random)
        draws = random.multinomial(self.people, np.full(self.people, 1 / self.people), count)
        unlinked = np.zeros(count, bool)

        def local(node: Node) -> Floats:
            if node not in self._drawn:
                return self._local(node, noise, random)
            moves, lacking = self._drawn[node].moves(draws)
            unlinked[lacking] = True
            rows = normalised(decision.weighed[node].log_weights + moves)[..., None, :]
            if own := self._own_rows[node]:
                rows = rows.repeat(len(self._voters), axis=-2)
                rows[..., own, :] = decision.local[node][own]
            return rows

        scores = synthesise(decision.tree, local)
        shape = (2, count, len(decision.shares), scores.shape[-1])
        as_drawn, widened = np.broadcast_to(scores, shape)
        shares = draws[:, self._voters] * decision.shares if self._voters else np.ones((count, 1))
        nobody = ~shares.any(axis=1)
        shares[nobody], unlinked[nobody] = decision.shares, True

        def logs(scores: Floats) -> Floats:
            return safe_log(proportions(scores))

        ranked, drawn = (logs(np.einsum("sm,smk->sk", shares, x)) for x in (as_drawn, widened))
        everyone = logs(decision.mean(widened))
        weighed = everyone + self._voter_widening * (drawn - everyone)
        return Samples.of(weighed, ranked, int(unlinked.sum()))
