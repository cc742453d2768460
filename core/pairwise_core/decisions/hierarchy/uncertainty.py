"""How the errors at the nodes, and the choice of people, reach a hierarchy's ranking."""

from functools import partial

import numpy as np

from pairwise_core.decisions._weights import normalised, proportions, safe_log
from pairwise_core.decisions.best_worst.model import BestWorstLists
from pairwise_core.decisions.group.people import members_degrees
from pairwise_core.decisions.group.pooling import PooledGroup
from pairwise_core.decisions.hierarchy.decision import Decision
from pairwise_core.decisions.hierarchy.synthesis import PrioritiesOf, multiplies, synthesise
from pairwise_core.decisions.hierarchy.tree import Node
from pairwise_core.decisions.hierarchy.weighing import WeighedNode
from pairwise_core.indices import (
    Interval,
    LeadBasis,
    Measures,
    Method,
    Uncertainty,
    Variances,
    check_method,
    degrees_of_people,
    means_of_others,
)
from pairwise_core.kernels import Floats

_FIXED = 1e-12
"""A global weight this near to 0 or to 1 does not vary."""


class HierarchyErrors:
    """The sources of error in a decision: nodes that one person answered, and people.

    Arrays over nodes have each node before its children, as `Decision.weighed` does.
    """

    def __init__(self, decision: Decision) -> None:
        self._decision, self._nodes = decision, list(decision.weighed)
        self._places = {node: at for at, node in enumerate(self._nodes)}
        self._sizes: dict[Node, int] = {}
        """The number of nodes from each one down."""
        for node in reversed(self._nodes):
            self._sizes[node] = 1 + sum(self._sizes[child] for child in node.children)
        self._leaves = [at for node, at in self._places.items() if not node.children]
        self._voice_weights = self._global_weights(decision.local.__getitem__, len(decision.shares))
        self._weights = (decision.shares @ self._voice_weights).clip(0, 1)
        self._odds = Variances(len(self._nodes))

        weighed = decision.weighed.items()
        self._own = {node: found for node, each in weighed if (found := _own_answers(node, each))}
        self._pools = decision.roster.shared_pools
        self.basis: LeadBasis = "answers" if not self._pools else "both" if self._own else "people"

    def add_to(self, errors: Uncertainty) -> None:
        """Add all the sources. As in a group, one or two members in all are too few."""
        roster = self._decision.roster
        if counted := {x.member.name for group in roster.groups.values() for x in group.counted}:
            degrees_of_people([roster.weight(name) for name in counted])
        if self._pools:
            self._add_people(errors)
        for node, (measures, method) in self._own.items():
            errors.add_answers(measures, method, partial(self._follow_answers, node))

    def intervals(self) -> list[Interval]:
        """Those around the nodes' global weights, once the errors have been added."""
        names = [node.path[-1] for node in self._nodes]
        return self._odds.intervals(names, self._weights, 1 - self._weights)

    def _global_weights(self, local: PrioritiesOf, rows: int) -> Floats:
        """Each node's global weight, in each row of the local priorities."""
        weights = np.ones((rows, len(self._nodes)))
        for node, at in self._places.items():
            if node.children:
                below = [self._places[child] for child in node.children]
                weights[:, below] = weights[:, at, None] * local(node)
        return weights

    def _follow_answers(self, node: Node, moves: Floats, degrees: float) -> Floats:
        """Note what one person's errors do to the nodes below, and give those of the log scores."""
        scores, weights, below = self._effects(node, moves, self._decision.shares)
        own = self._weights[below].clip(_FIXED, 1 - _FIXED)
        self._odds.add(weights / (own * (1 - own)), degrees, below)
        return scores

    def _effects(self, node: Node, moves: Floats, shares: Floats) -> tuple[Floats, Floats, slice]:
        """What rows of small `moves` in a node's log weights do, if the voices make them that have
        `shares`: the changes in the log scores, those in the global weights below, and where."""
        decision, tree, at = self._decision, self._decision.tree, self._places[node]
        priorities, size = decision.weighed[node].priorities, len(tree.alternatives)
        below = slice(at + 1, at + self._sizes[node])
        slopes = decision.voice_scores if multiplies(tree) else 1.0

        def held(part: Node, terms: Floats) -> Floats:
            """The mean of some terms over the voices, each times the part's global weight."""
            stakes = shares * self._voice_weights[:, self._places[part]]
            mean: Floats = (stakes[:, None] * terms).sum(axis=0)
            return mean

        if not node.children:
            chosen = np.arange(size) if node.ratings is None else node.ratings
            # A leaf's scores are divided by their sum, or else by the best.
            if tree.mode == "distributive":
                divisor = priorities * np.bincount(chosen, minlength=len(priorities))
            else:
                divisor = np.isclose(priorities, priorities.max(), 1e-9, 0).astype(float)
            moves = moves[:, chosen] - (moves @ proportions(divisor))[:, None]
            terms = decision.voice_scores if multiplies(tree) else decision.terms[node]
            return moves * held(node, terms) / decision.scores, moves[:, :0], below

        moves = moves - (moves @ priorities)[:, None]
        spread = moves.repeat([self._sizes[child] for child in node.children], axis=1)
        weights = spread * (shares @ self._voice_weights[:, below])
        if tree.criteria_only:  # The scores are the leaves' global weights.
            every = np.zeros((len(moves), len(self._nodes)))
            every[:, below] = weights
            return every[:, self._leaves] / decision.scores, weights, below
        added = [held(child, slopes * decision.terms[child][:, :size]) for child in node.children]
        return moves @ np.array(added) / decision.scores, weights, below

    def _add_people(self, errors: Uncertainty) -> None:
        """Leave out each person in turn, at all nodes at once."""
        decision = self._decision
        pooled = (x.member.name for pool in self._pools.values() for x in pool.group.counted)
        rows = {name: at for at, name in enumerate(dict.fromkeys([*decision.voters, *pooled]))}
        degrees = self._degrees(rows)
        leave_out = self._without_voters if decision.voters else self._without_answers
        logs, weights = leave_out(rows)
        errors.add_people(logs, degrees)
        weights = weights.clip(_FIXED, 1 - _FIXED)
        self._odds.add_jackknife(np.log(weights / (1 - weights)), degrees)

    def _degrees(self, rows: dict[str, int]) -> Floats:
        """Each person's degrees of freedom: the fewest that the person has anywhere.

        Three experts at the leaves tell no more because thirty others answered the root.
        """
        roster, voters = self._decision.roster, self._decision.voters
        degrees = np.full(len(rows), degrees_of_people([roster.weight(name) for name in rows]))
        if voters:
            weights = [roster.weight(name) for name in voters]
            among_voters = degrees_of_people(weights, " who have priorities of their own")
            degrees[: len(voters)] = degrees[: len(voters)].clip(max=among_voters)
        for node, pool in self._pools.items():
            own, there = _rows_of(pool, rows), members_degrees(pool.group, f" at '{node.path[-1]}'")
            degrees[own] = np.minimum(degrees[own], there)
        return degrees

    def _without_answers(self, rows: dict[str, int]) -> tuple[Floats, Floats]:
        """The log scores and the global weights with each person left out of the pools."""
        local = dict(self._decision.local)
        for node, pool in self._pools.items():
            local[node] = local[node].repeat(len(rows), axis=0)
            local[node][_rows_of(pool, rows)] = normalised(pool.without_each())
        scores = synthesise(self._decision.tree, local.__getitem__)
        return safe_log(scores), self._global_weights(local.__getitem__, len(rows))

    def _without_voters(self, rows: dict[str, int]) -> tuple[Floats, Floats]:
        """The same, with each person left out of the mean of scores.

        Where a pool stands in for others, the person also leaves that pool. Following that to first
        order keeps the time linear in the number of people.
        """
        decision = self._decision
        shares = np.pad(decision.shares, (0, len(rows) - len(decision.voters)))[:, None]

        def without_each(values: Floats) -> Floats:
            padded = np.resize(values, (len(rows), values.shape[1]))  # The rest have no share.
            return means_of_others(padded, shares)

        logs = safe_log(without_each(decision.voice_scores))
        weights = without_each(self._voice_weights)
        for node, pool in self._pools.items():
            check_method(decision.method_choice, pool.answers.has_gaps_in_own_weights)
            standing_in = decision.shares.copy()
            standing_in[list(decision.roster.own_assessments(node, decision.voters, True))] = 0
            if standing_in.any():
                moves, own = pool.without_each() - pool.log_weights, _rows_of(pool, rows)
                log_changes, weight_changes, below = self._effects(node, moves, standing_in)
                logs[own] += log_changes
                weights[own, below] += weight_changes
        return logs, weights


def _rows_of(pool: PooledGroup, rows: dict[str, int]) -> list[int]:
    return [rows[each.member.name] for each in pool.group.counted]


def _own_answers(node: Node, weighed: WeighedNode) -> tuple[Measures, Method | None] | None:
    """The pairs at a node that one person answered, and the method that weighed them."""
    lists = node.answers if isinstance(node.answers, BestWorstLists) else None
    if weighed.pooled:
        only, *others = weighed.pooled.group.counted
        if others or not (only.member.gave_pairs or only.member.best_worst):
            return None
        lists = only.member.best_worst
    if lists:
        return lists.measures(), None
    if weighed.measures and weighed.analysis:
        return weighed.measures, weighed.analysis.method
    return None
