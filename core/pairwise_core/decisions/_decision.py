"""A decision with every node weighed, its scores, and its warnings."""

import numpy as np

from pairwise_core.base import Limits, Notice, PairwiseError, WorkMeter, quoted
from pairwise_core.decisions._nodes import HierarchyInput
from pairwise_core.decisions._panel import (
    members_inconsistent,
    nobody_to_leave_out,
    normalised,
    safe_log,
)
from pairwise_core.decisions._people import People
from pairwise_core.decisions._pooling import pooling_matters, winner_change
from pairwise_core.decisions._synthesis import (
    leaf_scores,
    multiplies,
    scores_of,
    sum_terms,
    synthesise,
)
from pairwise_core.decisions._tree import Node, Tree
from pairwise_core.decisions._weighing import weigh
from pairwise_core.decisions._work import averaging_work
from pairwise_core.indices import resolve_method
from pairwise_core.kernels import Floats


class Decision:
    """Its scores are the weighted mean over *voices*: the pooled group alone, or each member."""

    def __init__(self, tree: Tree, options: HierarchyInput, limits: Limits) -> None:
        self.tree = tree
        self._options = options
        self.weighings = {node: weigh(node, options) for node in tree.root.walk()}
        analyses = (each.analysis for each in self.weighings.values())
        has_gaps = any(each and each.method == "geometric" for each in analyses)
        self.method = resolve_method(options.method, has_gaps)
        self.people = People(self.weighings)
        self.voters = self.people.voters if options.aggregate == "scores" else []
        work = averaging_work(len(self.voters), len(self.weighings), len(tree.alternatives))
        WorkMeter(limits).charge(work, 'Use "aggregate": "judgments", or a smaller decision.')
        self.shares = self.people.shares() if self.voters else np.ones(1)
        self.local = {
            node: self.people.priorities(node, self.voters, counted=True) for node in self.weighings
        }
        """Each node's priorities: a row for each voice, or one for all."""
        self.terms: dict[Node, Floats] = {}
        self.scores = self.mean(
            scores_of(tree, sum_terms(tree, self.local.__getitem__, self.terms))
        )
        if not self.scores.any():
            message = (
                "Every alternative scores 0, so there is no ranking. Give the lowest values or "
                "grades a small weight above 0."
            )
            raise PairwiseError.at("all_scores_zero", "/root", message)

    def mean(self, rows: Floats) -> Floats:
        """Over the voices, which are the last axis but one."""
        if rows.shape[-2] == 1:
            return rows[..., 0, :]
        mean: Floats = np.einsum("m,...mk->...k", self.shares, rows)  # Unlike BLAS, in one order.
        return mean

    def warnings(self) -> list[Notice]:
        """One for each code: the whole decision's own, or else the first node's."""
        own = []
        if names := self.people.still_counted():
            own.append(members_inconsistent(names, len(self.people.views)))
        own += [*self._zeros(), *self._pooling(), *self.people.warnings(bool(self.voters))]
        if not self.people.views and self._options.max_consistency_ratio is not None:
            own.append(nobody_to_leave_out())
        found = {notice.code: notice for notice in own}
        places: dict[str, dict[Node, Notice]] = {}
        for node, weighing in self.weighings.items():
            for notice in weighing.warnings:
                places.setdefault(notice.code, {}).setdefault(node, notice)
        for code, notices in places.items():
            (node, notice), *others = notices.items()
            more = f" Also at {quoted([each.path[-1] for each, _ in others], 3)}." if others else ""
            place = f"{node.place}: " if node.path else ""
            found.setdefault(code, Notice(code, place + notice.message + more))
        return list(found.values())

    def _zeros(self) -> list[Notice]:
        tree = self.tree
        if not multiplies(tree) or self.scores.all():
            return []
        wiped = self.scores == 0
        leaves = [
            node.path[-1]
            for node, local in self.local.items()
            if not node.children and not leaf_scores(tree, node, local)[:, wiped].all()
        ]
        message = (
            f"In product mode one 0 wipes out a whole score. That happened to "
            f"{quoted([tree.alternatives[at] for at in np.flatnonzero(wiped)])}, at "
            f"{quoted(leaves)}. If that is not meant, give a small value above 0."
        )
        return [Notice("zero_score", message)]

    def _pooling(self) -> list[Notice]:
        """The winner can turn on the pooling even where no node's own winner does."""
        completed = {
            node: normalised(each.group.completed_log_weights)[None]
            for node, each in self.weighings.items()
            if each.group and each.group.completed_log_weights is not None
        }
        if self.voters or not completed or not self.tree.root.children:
            return []
        scores = synthesise(self.tree, (self.local | completed).__getitem__)[0]
        change = winner_change(self.tree.alternatives, safe_log(self.scores), safe_log(scores))
        return [pooling_matters(change)] if change else []
