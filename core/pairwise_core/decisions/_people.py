"""The members of a hierarchy, matched by name across its nodes."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pairwise_core.base import Notice, Result, quoted
from pairwise_core.decisions._panel import normalised, safe_log
from pairwise_core.decisions._synthesis import proportions, synthesise
from pairwise_core.decisions._tree import Node, Tree
from pairwise_core.decisions._views import View
from pairwise_core.decisions._weighing import Weighing
from pairwise_core.indices import Ranked, VerdictStatus, rank
from pairwise_core.kernels import Floats


@dataclass(slots=True)
class MemberRanking(Result):
    """One person's own result."""

    name: str
    weight: float
    """How much this member counts in the mean of `scores`."""
    ranking: list[Ranked]
    """From this member's own answers, even those left out of the group's. Empty if the member has
    priorities at no node."""
    status: VerdictStatus
    """`inconsistent` if so at any node; else `acceptable` if so at any."""
    stood_in: list[list[str]]
    """The paths of the nodes where the group's priorities stood in for this member's."""


def ranking_of(labels: list[str], scores: Floats) -> list[Ranked]:
    weights = proportions(scores)
    return rank(labels, safe_log(weights).tolist(), weights.tolist())


class People:
    def __init__(self, weighings: Mapping[Node, Weighing]) -> None:
        self._weighings = weighings
        self._panels = {node: each.group.panel for node, each in weighings.items() if each.group}
        self.views: dict[str, dict[Node, View]] = {}
        for node, panel in self._panels.items():
            for view in panel.views:
                self.views.setdefault(view.member.name, {})[node] = view
        self.voters = [
            name for name, views in self.views.items() if any(map(_votes, views.values()))
        ]
        """Those whose own priorities count at some node."""

    def weight(self, name: str) -> float:
        """A weight given at one node holds for the person. The first that is not 1 is taken."""
        weights = (view.member.weight for view in self.views[name].values())
        return next((weight for weight in weights if weight != 1), 1.0)

    def shares(self) -> Floats:
        """Of the voters."""
        return proportions(np.array([self.weight(name) for name in self.voters]))

    def status(self, name: str) -> VerdictStatus:
        statuses = {view.status for view in self.views[name].values()}
        if "inconsistent" in statuses:
            return "inconsistent"
        return "acceptable" if "acceptable" in statuses else "undetermined"

    def still_counted(self) -> list[str]:
        """Those whose inconsistent answers count at some node."""
        failing = (view for panel in self._panels.values() for view in panel.failing)
        return list(dict.fromkeys(view.member.name for view in failing))

    def own_views(self, node: Node, names: list[str], counted: bool) -> dict[int, View]:
        """By position in `names`, those with priorities at the node; only the `counted`, or all."""
        if node not in self._panels:
            return {}
        views = enumerate(self.views[name].get(node) for name in names)
        usable = _votes if counted else _has_priorities
        return {at: view for at, view in views if view and usable(view)}

    def priorities(self, node: Node, names: list[str], counted: bool) -> Floats:
        """A row for each name, or one for all. The group's stand in for those who have none."""
        shared = self._weighings[node].priorities[None]
        if not (own := self.own_views(node, names, counted)):
            return shared
        rows = shared.repeat(len(names), axis=0)
        rows[list(own)] = normalised(np.array([view.log_weights for view in own.values()]))
        return rows

    def _skipped(self, name: str) -> list[Node]:
        views = self.views[name]
        return [
            node for node in self._panels if node not in views or not _has_priorities(views[node])
        ]

    def rankings(self, tree: Tree) -> list[MemberRanking]:
        names = list(self.views)
        if not names:
            return []
        scores = synthesise(tree, lambda node: self.priorities(node, names, counted=False))
        rows = np.broadcast_to(scores, (len(names), len(tree.alternatives)))
        results = []
        for name, row in zip(names, rows, strict=True):
            paths = [node.path for node in self._skipped(name)]
            ranking = ranking_of(tree.alternatives, row) if len(paths) < len(self._panels) else []
            stood_in = paths if ranking else []
            results.append(
                MemberRanking(name, self.weight(name), ranking, self.status(name), stood_in)
            )
        return results

    def warnings(self, averaged: bool) -> list[Notice]:
        """`averaged` says whether the decision is the mean of these people's scores."""
        found, usable = [], _votes if averaged else _has_priorities
        counts = {name: sum(map(usable, views.values())) for name, views in self.views.items()}
        if partial := [name for name, count in counts.items() if 0 < count < len(self._panels)]:
            message = (
                f"At some nodes the group's priorities stand in for those of {quoted(partial)}, "
                "who skipped them or whose answers there could not be used."
            )
            found.append(Notice("members_stood_in", message))
        weights = {
            name: {v.member.weight for v in views.values()} for name, views in self.views.items()
        }
        if uneven := [name for name, own in weights.items() if len(own) > 1]:
            used = (
                "Scores are averaged with the first that is not 1"
                if averaged
                else "Each node uses its own"
            )
            message = (
                f"The weight of {quoted(uneven)} differs between nodes; where none is given it is "
                f"1. {used}."
            )
            found.append(Notice("member_weights_differ", message))
        return found


def _has_priorities(view: View) -> bool:
    return view.log_weights is not None


def _votes(view: View) -> bool:
    return view.counted and view.log_weights is not None
