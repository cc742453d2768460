"""Weights as they might have come out, had the judgments erred differently."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from pairwise_core.base import Notice, PairwiseError
from pairwise_core.decisions import (
    Assessment,
    BestWorstLists,
    Decision,
    Node,
    normalised,
    proportions,
    safe_log,
    synthesise,
)
from pairwise_core.indices import TIE, Measures, MethodChoice
from pairwise_core.kernels import Floats
from pairwise_core.simulations._noisy_answers import NoisyAnswers

# With one redundant comparison the noise has no finite variance, and a draw could overflow.
_LARGEST_NOISE = 10.0
_NODE_CALL_WORK = 2e4
_NOTHING = 1e-300  # What is left of a score of 0 after its logarithm was taken.


class _NoisyNode:
    """The priorities of a node under noise, for each of the decision's voices."""

    def __init__(self, node: Node, decision: Decision, method: MethodChoice) -> None:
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
        counted = weighed.pooled.group.counted if weighed.pooled else []
        if voters and len(voters) == self._voices:
            pass  # Nobody needs the group's priorities.
        elif isinstance(node.answers, BestWorstLists):
            sets = [node.answers]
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

    def log_weights(self, noise: Floats, random: np.random.Generator) -> Floats:
        """By sample, voice and label."""
        logs = np.tile(self._centre, (len(noise), 1, 1))
        if self.shared.count:
            logs[:, 0] += np.einsum("m,smk->sk", self._shares, self.shared.errors(noise, random))
        if self._own_rows:
            logs = logs.repeat(self._voices, axis=1)
            logs[:, self._own_rows] = self._own_centres
            logs[:, self._varied_rows] += self.own.errors(noise, random)
        return logs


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

    def __init__(self, decision: Decision, method: MethodChoice, noise: float | None) -> None:
        self._decision = decision
        nodes = {node: _NoisyNode(node, decision, method) for node in decision.weighed}
        self._nodes = {n: each for n, each in nodes.items() if each.own.count or each.shared.count}
        self._answers = [
            a for each in self._nodes.values() for a in (each.own, each.shared) if a.count
        ]
        self._freedom = 0
        self.noise = self._estimate() if noise is None else noise
        self.warnings: list[Notice] = []
        if not self._nodes:
            message = "Direct weights get no noise, and there are no judgments: nothing was varied."
            self.warnings.append(Notice("no_noise", message))
        elif self._freedom and not self.noise:
            message = (
                "The judgments are perfectly consistent, so the estimated noise is 0. That does "
                "not make them certain: give noise to see what errors would do."
            )
            self.warnings.append(Notice("no_noise", message))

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
        return max([scores, *(each.count * each.size**2 for each in self._answers)])

    def sample_work(self, at_once: int) -> float:
        """The steps of one sample, when `at_once` are drawn together."""
        decision = self._decision
        calls = _NODE_CALL_WORK * len(decision.terms) + sum(a.call_work() for a in self._answers)
        sums = 3 * sum(terms.size for terms in decision.terms.values()) if self._nodes else 0
        solves = sum(each.sample_work() for each in self._answers)
        return calls / at_once + solves + sums + 130 * len(decision.scores)

    def sample(self, count: int, random: np.random.Generator) -> tuple[Floats, NDArray[np.intp]]:
        """For each sample, a row of weights and a row of ranks counted from 0."""
        noise = np.full(count, self.noise)
        if self._freedom:
            # A sample and its mirror image share their level of noise.
            squares = random.chisquare(self._freedom, (count + 1) // 2).repeat(2)[:count]
            noise *= np.sqrt(self._freedom / squares)
        logs = self._log_scores(np.minimum(noise, _LARGEST_NOISE), random)
        logs = np.broadcast_to(logs, (count, logs.shape[-1]))
        weights = normalised(logs)
        return np.where(weights > _NOTHING, weights, 0), _ranks(logs)

    def _log_scores(self, noise: Floats, random: np.random.Generator) -> Floats:
        decision, root = self._decision, self._decision.tree.root

        def local(node: Node) -> Floats:
            if node not in self._nodes:
                return decision.local[node]
            return normalised(self._nodes[node].log_weights(noise, random))

        if root in self._nodes and not (root.children or decision.voters) and root.ratings is None:
            return self._nodes[root].log_weights(noise, random)[:, 0]  # These cannot underflow.
        return safe_log(proportions(decision.mean(synthesise(decision.tree, local))))


def _ranks(logs: Floats) -> NDArray[np.intp]:
    """Each value's place in its row, from 0 for the largest. Ties share the better place."""
    order = np.argsort(-logs, axis=1)
    drops = np.diff(np.take_along_axis(logs, order, axis=1), axis=1, prepend=np.inf) < -TIE
    places = np.maximum.accumulate(drops * np.arange(logs.shape[1]), axis=1)
    ranks = np.empty_like(order)
    np.put_along_axis(ranks, order, places, axis=1)
    return ranks
