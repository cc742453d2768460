"""Weights as they might have come out, had the judgments erred differently."""

import math
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairwise_core.base import Notice, PairwiseError
from pairwise_core.decisions import (
    Assessment,
    BestWorstLists,
    Decision,
    HierarchyInput,
    Node,
    answers_of,
    normalised,
    proportions,
    safe_log,
    synthesise,
)
from pairwise_core.indices import TIE, Measures
from pairwise_core.kernels import Floats
from pairwise_core.simulations._noisy_answers import NoisyAnswers
from pairwise_core.simulations._noisy_pool import NoisyPool, Pool

# With one redundant comparison the noise has no finite variance, and a draw could overflow.
_LARGEST_NOISE = 10.0
_NODE_CALL_WORK = 2e4
_NOTHING = 1e-300  # What is left of a score of 0 after its logarithm was taken.


class Samples(NamedTuple):
    """For each sample, a row of weights and a row of ranks counted from 0."""

    weights: Floats
    ranks: NDArray[np.intp]
    unlinked: int
    """In how many of them the people drawn did not link everything."""

    @staticmethod
    def of(weighed: Floats, ranked: Floats, unlinked: int = 0) -> "Samples":
        """Make them from the log scores that give the weights, and those that give the ranks."""
        weights = normalised(weighed)
        return Samples(np.where(weights > _NOTHING, weights, 0), _ranks(ranked), unlinked)


class _NoisyNode:
    """The priorities of a node under noise, for each of the decision's voices.

    If `per_answer`, the noise is that of one answer by one person. Otherwise it is that of the
    answers from whose residuals it is estimated, which for a group are the pooled ones.
    """

    def __init__(
        self, node: Node, decision: Decision, options: HierarchyInput, per_answer: bool
    ) -> None:
        method = options.method
        weighed, size = decision.weighed[node], len(node.labels)
        self._centre, self._voices = weighed.log_weights, len(decision.voters)
        voters = decision.roster.own_assessments(node, decision.voters, counted=True)
        self._own_centres = np.array([one.log_weights for one in voters.values()])
        self._own_rows = list(voters)
        varied = _varied(voters.values())
        self._varied_rows = [at for at, one in voters.items() if one.member.name in varied]
        self.own = NoisyAnswers(list(varied.values()), size, method)
        """The answers of the voices that have their own here."""

        sets: list[Measures | BestWorstLists] = []
        self._shares = np.ones(1)
        self.pool: NoisyPool | None = None
        """Takes the place of `shared` where each answer's error must be followed into the pool."""
        pooled = weighed.pooled
        counted = pooled.group.counted if pooled else []
        if voters and len(voters) == self._voices:
            pass  # Nobody needs the group's priorities.
        elif isinstance(node.answers, BestWorstLists):
            sets = [node.answers]
        elif (
            pooled and per_answer and _has_answers(counted) and (voters or _needs_pooling(counted))
        ):
            self.pool = NoisyPool(Pool(pooled, options.pooling, method), list(varied))
        elif not all(one.member.gave_pairs for one in counted):
            # Their pooled ratios were never answers, so each member's own answers are varied.
            varied = _varied(counted)
            weights = [one.member.weight for one in counted if one.member.name in varied]
            sets = list(varied.values())
            self._shares = np.array(weights) / sum(one.member.weight for one in counted)
        elif weighed.measures:
            sets = [weighed.measures]
        self.shared = NoisyAnswers(sets, size, method)
        """The answers behind the priorities that all other voices share."""
        self.parts: list[NoisyAnswers | NoisyPool] = [x for x in (self.own, self.shared) if x.count]
        self.parts += [self.pool] if self.pool else []
        """All that is sampled here."""

    def log_weights(self, noise: Floats, random: np.random.Generator) -> Floats:
        """By sample, voice and label."""
        logs = np.tile(self._centre, (len(noise), 1, 1))
        if self.shared.count:
            logs[:, 0] += np.einsum("m,smk->sk", self._shares, self.shared.errors(noise, random))
        own_errors = self.own.errors(noise, random)
        if self.pool:
            logs[:, 0] += self.pool.errors(noise, random, own_errors)
        if self._own_rows:
            logs = logs.repeat(self._voices, axis=1)
            logs[:, self._own_rows] = self._own_centres
            logs[:, self._varied_rows] += own_errors
        return logs


def _has_answers(members: list[Assessment]) -> bool:
    """Whether anybody gave more than scores."""
    return any(one.member.gave_pairs or one.member.best_worst for one in members)


def _needs_pooling(members: list[Assessment]) -> bool:
    """Whether a mean of the members' own errors would be needlessly slow, or wrong for its gaps."""
    has_gaps = any(np.isnan(each.values).any() for each in answers_of(members))
    return len(members) > 1 and (has_gaps or all(one.member.gave_pairs for one in members))


def _varied(assessments: Iterable[Assessment]) -> dict[str, Measures | BestWorstLists]:
    """By member, the answers that get noise. Scores get none."""
    answers = {
        one.member.name: one.measures if one.member.gave_pairs else one.member.best_worst
        for one in assessments
        if one.log_weights is not None
    }
    return {name: each for name, each in answers.items() if each}


class NoisyDecision:
    """A decision whose log judgments have independent normal errors.

    Unless `noise` gives their standard deviation, it is estimated from all the residuals
    together. Each sample then draws its own noise from that estimate's chi-squared law, as a
    t-interval does; otherwise few redundant comparisons would give intervals that are too narrow.
    """

    people = 0
    """How many people are drawn anew for each sample."""

    def __init__(
        self,
        decision: Decision,
        options: HierarchyInput,
        noise: float | None,
        drawn: Collection[Node] = (),
    ) -> None:
        """The nodes whose people are `drawn` get no noise."""
        self._decision, self._is_noise_given = decision, noise is not None
        per_answer = self._is_noise_given or bool(drawn)
        fixed = (node for node in decision.weighed if node not in drawn)
        nodes = {node: _NoisyNode(node, decision, options, per_answer) for node in fixed}
        self._nodes = {node: each for node, each in nodes.items() if each.parts}
        self._parts = [part for each in self._nodes.values() for part in each.parts]
        self._freedom = 0
        self.is_noise_estimated = noise is None and bool(self._nodes or not drawn)
        self.noise = self._estimate() if self.is_noise_estimated else noise or 0.0

    def warnings(self, unlinked: float) -> list[Notice]:
        """Warn of what was not varied. `unlinked` is that share of the samples."""
        found = []
        if not self._nodes and not self.people:
            message = "Direct weights get no noise, and there are no judgments: nothing was varied."
            found.append(Notice("no_noise", message))
        elif self._freedom and not self.noise:
            message = (
                "The judgments are perfectly consistent, so the estimated noise is 0. That does "
                "not make them certain: give noise to see what errors would do."
            )
            found.append(Notice("no_noise", message))
        if self._decision.roster.groups and not self.people:
            message = (
                "The members were held fixed, so this does not show what other people would say. "
                'Set vary to "people" to draw them anew.'
            )
            found.append(Notice("people_held_fixed", message))
        return found

    def _estimate(self) -> float:
        # A group's pooled answers are no new evidence beside its members' own.
        sources = (each.own if each.own.count else each.shared for each in self._nodes.values())
        residuals = [source.residuals() for source in sources]
        self._freedom = sum(redundant for _, redundant in residuals)
        if not self._freedom:
            message = (
                "No comparison can be checked against the others, so their noise cannot be "
                "estimated. Give noise, the standard deviation of a judgment's logarithm: "
                "0.3 is an error of about a third."
            )
            raise PairwiseError.at("noise_required", "/noise", message)
        return math.sqrt(sum(squares for squares, _ in residuals) / self._freedom)

    def cells_each(self) -> int:
        """The size of the largest array that one sample needs."""
        scores = len(self._decision.shares) * len(self._decision.scores)
        return max([scores, *(each.cells_each() for each in self._parts)])

    def sample_work(self, at_once: int) -> float:
        """The steps of one sample, when `at_once` are drawn together."""
        decision = self._decision
        calls = _NODE_CALL_WORK * len(decision.terms) + sum(a.call_work() for a in self._parts)
        sums = 3 * sum(terms.size for terms in decision.terms.values()) if self._nodes else 0
        solves = sum(each.sample_work() for each in self._parts)
        return calls / at_once + solves + sums + 130 * len(decision.scores)

    def sample(self, count: int, random: np.random.Generator) -> Samples:
        logs = self._log_scores(self._noise_levels(count, random), random)
        logs = np.broadcast_to(logs, (count, logs.shape[-1]))
        return Samples.of(logs, logs)

    def _noise_levels(self, count: int, random: np.random.Generator) -> Floats:
        noise = np.full(count, self.noise)
        if self._freedom:
            # A sample and its mirror image share their level of noise.
            squares = random.chisquare(self._freedom, (count + 1) // 2).repeat(2)[:count]
            noise *= np.sqrt(self._freedom / squares)
        return noise.clip(max=_LARGEST_NOISE)

    def _local(self, node: Node, noise: Floats, random: np.random.Generator) -> Floats:
        """A node's priorities, under noise if it gets any."""
        if node not in self._nodes:
            return self._decision.local[node]
        return normalised(self._nodes[node].log_weights(noise, random))

    def _log_scores(self, noise: Floats, random: np.random.Generator) -> Floats:
        decision, root = self._decision, self._decision.tree.root
        if root in self._nodes and not (root.children or decision.voters) and root.ratings is None:
            return self._nodes[root].log_weights(noise, random)[:, 0]  # These cannot underflow.
        scores = synthesise(decision.tree, lambda node: self._local(node, noise, random))
        return safe_log(proportions(decision.mean(scores)))


def _ranks(logs: Floats) -> NDArray[np.intp]:
    """Each value's place in its row, from 0 for the largest. Ties share the better place."""
    order = np.argsort(-logs, axis=1)
    drops = np.diff(np.take_along_axis(logs, order, axis=1), axis=1, prepend=np.inf) < -TIE
    places = np.maximum.accumulate(drops * np.arange(logs.shape[1]), axis=1)
    ranks = np.empty_like(order)
    np.put_along_axis(ranks, order, places, axis=1)
    return ranks
