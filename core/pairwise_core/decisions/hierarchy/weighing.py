"""The priorities at each node: the node's own, and those of each member."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from pairwise_core.base import Notice, PairwiseError, quoted
from pairwise_core.decisions._weights import normalised, proportions, safe_log
from pairwise_core.decisions.best_worst.model import BestWorstLists
from pairwise_core.decisions.group.assessment import Assessment, Group
from pairwise_core.decisions.group.pooling import PooledGroup
from pairwise_core.decisions.hierarchy.request import HierarchyInput
from pairwise_core.decisions.hierarchy.tree import Node
from pairwise_core.indices import (
    MatrixAnalysis,
    Measures,
    Verdict,
    VerdictStatus,
    connected_measures,
    log_weights_of,
    matrix_analysis_of,
)
from pairwise_core.kernels import Floats


@dataclass
class WeighedNode:
    """A node's priorities, and the analysis that they came from."""

    priorities: Floats
    """In the order of the node's labels. They sum to 1."""
    log_weights: Floats
    """Their logarithms, up to a constant. These still differ where the priorities underflow."""
    verdict: Verdict | None = None
    warnings: list[Notice] = field(default_factory=list)
    analysis: MatrixAnalysis | None = None
    measures: Measures | None = None
    """The measures of the real answers, pooled if they are a group's."""
    pooled: PooledGroup | None = None

    @property
    def fails(self) -> bool:
        own = self.verdict is not None and self.verdict.status == "inconsistent"
        return own or bool(self.pooled and self.pooled.group.failing)


def weigh(node: Node, options: HierarchyInput) -> WeighedNode:
    answers = node.answers
    if isinstance(answers, np.ndarray):
        return WeighedNode(answers, safe_log(answers))
    if isinstance(answers, BestWorstLists):
        weights = answers.weights
        return WeighedNode(weights, safe_log(weights), answers.verdict(), answers.warnings())
    pooled, warnings = None, []
    try:
        if isinstance(answers, list):
            group = Group(answers, options, options.max_consistency_ratio, full=False)
            pooled = PooledGroup(group, options, options.pooling)
            analysis, measures, logs = pooled.analysis, pooled.measures, pooled.log_weights
            errors = (each.error for each in group.assessments if not each.verdict)
            warnings = pooled.warnings + [Notice(each.code, each.detail) for each in errors if each]
        else:
            measures = connected_measures(answers, options.mix, options.seed)
            analysis = matrix_analysis_of(answers, options, measures)
            logs = log_weights_of(answers, measures, analysis.method)
    except PairwiseError as error:
        raise node.restate(error) from None
    priorities = np.array(getattr(analysis.priorities, analysis.method))
    warnings += analysis.warnings
    return WeighedNode(priorities, logs, analysis.verdict, warnings, analysis, measures, pooled)


class Roster:
    """The members of a hierarchy, matched by name across its nodes."""

    def __init__(self, weighed: Mapping[Node, WeighedNode]) -> None:
        self._weighed = weighed
        self.groups = {node: each.pooled.group for node, each in weighed.items() if each.pooled}
        self.assessments: dict[str, dict[Node, Assessment]] = {}
        for node, group in self.groups.items():
            for each in group.assessments:
                self.assessments.setdefault(each.member.name, {})[node] = each
        self.voters = [name for name in self.assessments if self.nodes_of(name, counted=True)]
        """Those whose own priorities count at some node."""

    @property
    def shared_pools(self) -> dict[Node, PooledGroup]:
        """The pools of the nodes at which several members count."""
        pools = ((node, each.pooled) for node, each in self._weighed.items())
        return {node: pool for node, pool in pools if pool and len(pool.group.counted) > 1}

    def nodes_of(self, name: str, counted: bool) -> set[Node]:
        """The nodes where a member has priorities: those that are `counted`, or any."""
        own = self.assessments[name]
        return {node for node, each in own.items() if each.has_priorities(counted)}

    def weight(self, name: str) -> float:
        """A member's weight in the whole decision: the first that is not 1, at any node."""
        weights = (each.member.weight for each in self.assessments[name].values())
        return next((weight for weight in weights if weight != 1), 1.0)

    def shares(self) -> Floats:
        """Each voter's share of their total weight."""
        return proportions(np.array([self.weight(name) for name in self.voters]))

    def status(self, name: str) -> VerdictStatus:
        statuses = {each.status for each in self.assessments[name].values()}
        if "inconsistent" in statuses:
            return "inconsistent"
        return "acceptable" if "acceptable" in statuses else "undetermined"

    def still_counted(self) -> list[str]:
        """Those whose inconsistent answers count at some node."""
        failing = (each for group in self.groups.values() for each in group.failing)
        return list(dict.fromkeys(each.member.name for each in failing))

    def own_assessments(self, node: Node, names: list[str], counted: bool) -> dict[int, Assessment]:
        """Those with priorities at the node, by position in `names`: the `counted`, or all."""
        if node not in self.groups:
            return {}
        own = enumerate(self.assessments[name].get(node) for name in names)
        return {at: each for at, each in own if each and each.has_priorities(counted)}

    def priorities(self, node: Node, names: list[str], counted: bool) -> Floats:
        """A node's priorities: a row for each name, or one for all. The group's may stand in."""
        shared = self._weighed[node].priorities[None]
        if not (own := self.own_assessments(node, names, counted)):
            return shared
        rows = shared.repeat(len(names), axis=0)
        rows[list(own)] = normalised(np.array([each.log_weights for each in own.values()]))
        return rows

    def warnings(self, averaged: bool) -> list[Notice]:
        """Warn of stand-ins and of uneven weights. `averaged` is true for `aggregate: scores`."""
        found = []
        counts = {name: len(self.nodes_of(name, counted=averaged)) for name in self.assessments}
        if partial := [name for name, count in counts.items() if 0 < count < len(self.groups)]:
            message = (
                f"At some nodes the group's priorities stand in for those of {quoted(partial)}, "
                "who skipped them or whose answers there could not be used."
            )
            found.append(Notice("members_stood_in", message))
        everyone = self.assessments.items()
        weights = {name: {each.member.weight for each in own.values()} for name, own in everyone}
        if uneven := [name for name, own in weights.items() if len(own) > 1]:
            first = "Scores are averaged with the first that is not 1"
            message = (
                f"The weight of {quoted(uneven)} differs between nodes; where none is given it is "
                f"1. {first if averaged else 'Each node uses its own'}."
            )
            found.append(Notice("member_weights_differ", message))
        return found
