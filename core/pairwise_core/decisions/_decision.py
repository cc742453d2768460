"""A decision with every node weighed, and what can be said of it as a whole."""

from dataclasses import dataclass

import numpy as np

from pairwise_core.base import Limits, Notice, PairwiseError, Result, WorkMeter, listing, quoted
from pairwise_core.decisions._nodes import HierarchyInput
from pairwise_core.decisions._panel import members_inconsistent, normalised, of_members, safe_log
from pairwise_core.decisions._people import People
from pairwise_core.decisions._pooling import pooling_matters, winner_change
from pairwise_core.decisions._synthesis import (
    leaf_scores,
    multiplies,
    scores_of,
    sum_terms,
    synthesise,
)
from pairwise_core.decisions._tree import Node, Tree, names_of
from pairwise_core.decisions._weighing import weigh
from pairwise_core.decisions._work import averaging_work
from pairwise_core.indices import VerdictStatus, resolve_method
from pairwise_core.kernels import Floats


@dataclass(slots=True)
class HierarchyVerdict(Result):
    """Whether the answers behind a decision are consistent enough to act on."""

    status: VerdictStatus
    """`inconsistent` if any node fails, `undetermined` if none can be checked."""
    message: str
    """The headline: how many nodes and members fail, and the consensus where it is low."""
    nodes: list[str]
    """The names of the nodes that fail, by their own verdict or by that of a member who counts.
    A name that two nodes share is led by its parent's, as in `land > cost`."""
    paths: list[list[str]]
    """The paths of the same nodes."""


class Decision:
    """Its scores are the weighted mean over *voices*: the pooled group alone, or each member."""

    def __init__(self, tree: Tree, options: HierarchyInput, limits: Limits) -> None:
        self.tree = tree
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

    def verdict(self) -> HierarchyVerdict:
        nodes = list(self.weighings)
        names = dict(zip(nodes, names_of(nodes), strict=True))
        verdicts = {node: each.verdict for node, each in self.weighings.items() if each.verdict}
        failing = [node for node in verdicts if self.weighings[node].fails]
        passing = [node for node, verdict in verdicts.items() if verdict.status == "acceptable"]
        unchecked = [
            names[node]
            for node, verdict in verdicts.items()
            if verdict.status == "undetermined" and len(node.labels) > 2 and node not in failing
        ]
        divided = [
            f"'{names[node]}' ({each.group.panel.consensus:.0%})"
            for node, each in self.weighings.items()
            if each.group and each.group.panel.is_divided
        ]
        people = self.people
        failed = sum(people.status(name) == "inconsistent" for name in people.views)
        judged = f"{len(verdicts):,} judged node{'s' * (len(verdicts) > 1)}"
        listed = [names[node] for node in failing]
        sentences = [
            failing
            and f"Answers are inconsistent at {len(failing):,} of {judged}: {quoted(listed)}.",
            failed
            and f"{of_members(failed, len(people.views))} answered inconsistently somewhere.",
            failed and not self._still_counted() and "Those answers were left out.",
            divided and f"Consensus is low at {listing(divided)}.",
            passing
            and not failing
            and f"The answers that count are consistent enough at {len(passing):,} of {judged}.",
            not (passing or failing) and "Consistency cannot be judged: no answer can be checked.",
            unchecked and (passing or failing) and f"It cannot be judged at {quoted(unchecked)}.",
        ]
        return HierarchyVerdict(
            "inconsistent" if failing else "acceptable" if passing else "undetermined",
            " ".join(each for each in sentences if isinstance(each, str)),
            listed,
            [node.path for node in failing],
        )

    def _still_counted(self) -> list[str]:
        """The members whose inconsistent answers count at some node."""
        panels = (each.group.panel for each in self.weighings.values() if each.group)
        return list({view.member.name: None for panel in panels for view in panel.failing})

    def warnings(self) -> list[Notice]:
        """One for each code: the whole decision's own, or else the first node's."""
        own = []
        if names := self._still_counted():
            own.append(members_inconsistent(names, len(self.people.views)))
        own += [*self._zeros(), *self._pooling(), *self.people.warnings(bool(self.voters))]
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
