"""A decision with every node weighed: its scores, its warnings and its verdict."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from pairwise_core.base import Limits, Notice, PairwiseError, Result, WorkMeter, listing, quoted
from pairwise_core.decisions._weights import normalised, safe_log
from pairwise_core.decisions.group.assessment import (
    Assessment,
    answers_of,
    members_inconsistent,
    of_members,
)
from pairwise_core.decisions.group.people import without_members
from pairwise_core.decisions.group.pooling import gap_warnings, winner_change
from pairwise_core.decisions.hierarchy.request import HierarchyInput, averaging_work
from pairwise_core.decisions.hierarchy.synthesis import (
    leaf_scores,
    multiplies,
    scores_of,
    sum_terms,
    synthesise,
)
from pairwise_core.decisions.hierarchy.tree import Node, Tree, names_of
from pairwise_core.decisions.hierarchy.weighing import Roster, weigh
from pairwise_core.indices import (
    METHODS,
    StackMeasures,
    VerdictStatus,
    buckley_warnings,
    disagreement,
    resolve_method,
    winners_of,
)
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
    """A weighed tree and its scores: a mean over *voices*, the pooled group or else each voter."""

    def __init__(self, tree: Tree, options: HierarchyInput, limits: Limits) -> None:
        self.tree = tree
        self._options = options
        self.weighed = {node: weigh(node, options) for node in tree.root.walk()}
        analyses = (each.analysis for each in self.weighed.values())
        has_gaps = any(each and each.method == "geometric" for each in analyses)
        self.method_choice = choice = options.method
        self.method = resolve_method(choice, has_gaps) if choice == "auto" else choice
        self.roster = Roster(self.weighed)
        self.voters = self.roster.voters if options.aggregate == "scores" else []
        work = averaging_work(len(self.voters), len(self.weighed), len(tree.alternatives))
        WorkMeter(limits).charge(work, 'Use "aggregate": "judgments", or a smaller decision.')
        self.shares = self.roster.shares() if self.voters else np.ones(1)
        self.local = {
            node: self.roster.priorities(node, self.voters, counted=True) for node in self.weighed
        }
        """Each node's priorities: a row for each voice, or one for all."""
        self.terms: dict[Node, Floats] = {}
        terms = sum_terms(tree, self.local.__getitem__, self.terms)
        self.voice_scores = scores_of(tree, terms)
        self.scores = self.mean(self.voice_scores)
        if not self.scores.any():
            message = (
                "Every alternative scores 0, so there is no ranking. Give the lowest values or "
                "grades a small weight above 0."
            )
            raise PairwiseError.at("all_scores_zero", "/root", message)

    def mean(self, rows: Floats) -> Floats:
        """The weighted mean over the voices, which are the last axis but one."""
        if rows.shape[-2] == 1:
            return rows[..., 0, :]
        mean: Floats = np.einsum("m,...mk->...k", self.shares, rows)  # Unlike BLAS, in one order.
        return mean

    def logs_with(self, changed: Mapping[Node, Floats]) -> Floats:
        """The log scores, if some nodes had other priorities."""
        local = {**self.local, **changed}
        return safe_log(self.mean(synthesise(self.tree, local.__getitem__)))

    def logs_without_inconsistent(self) -> Floats | None:
        """The log scores without the members' answers that fail. None if a node has no others."""
        local, stays = dict(self.local), np.zeros(len(self.shares), bool)
        for node, weighed in self.weighed.items():
            if not weighed.pooled:
                continue
            if (logs := weighed.pooled.without_inconsistent()) is None:
                return None
            own = self.roster.own_assessments(node, self.voters, counted=True)
            passing = [at for at, each in own.items() if each.status != "inconsistent"]
            local[node] = np.tile(normalised(logs), (len(self.shares), 1))
            local[node][passing], stays[passing] = self.local[node][passing], True
        shares = self.shares * stays if stays.any() else self.shares
        return safe_log(shares @ synthesise(self.tree, local.__getitem__))

    def warnings(self) -> list[Notice]:
        """One warning for each code: the whole decision's own, or else the first node's."""
        own = []
        if names := self.roster.still_counted():
            own.append(members_inconsistent(names, len(self.roster.assessments)))
        own += self._zero_warnings() + self._gap_warnings() + self._method_warnings()
        own += self.roster.warnings(averaged=bool(self.voters))
        if not self.roster.assessments:
            own += without_members(self._options.max_consistency_ratio, self._options.compare_by)
        found = {notice.code: notice for notice in own}
        places: dict[str, dict[Node, Notice]] = {}
        for node, weighed in self.weighed.items():
            for notice in weighed.warnings:
                places.setdefault(notice.code, {}).setdefault(node, notice)
        for code, notices in places.items():
            (node, notice), *others = notices.items()
            more = f" Also at {quoted([each.path[-1] for each, _ in others], 3)}." if others else ""
            place = f"{node.place}: " if node.path else ""
            found.setdefault(code, replace(notice, message=place + notice.message + more))
        return list(found.values())

    def _zero_warnings(self) -> list[Notice]:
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

    def _gap_warnings(self) -> list[Notice]:
        """Warn if the gaps decide the winner, as they can even where no node's own changes."""
        if self.voters or not self.tree.root.children:
            return []
        others: dict[str, dict[Node, Floats]] = {}
        for node, each in self.weighed.items():
            for code, logs in each.pooled.other_log_weights.items() if each.pooled else ():
                others.setdefault(code, {})[node] = normalised(logs)[None]
        labels, now = self.tree.alternatives, safe_log(self.scores)
        then = {code: self.logs_with(changed) for code, changed in others.items()}
        return gap_warnings({code: [winner_change(code, labels, now, then[code])] for code in then})

    def _method_warnings(self) -> list[Notice]:
        """Warn if the method decides the winner, as it can even where no node's own changes."""
        by_method = {}
        for node, each in self.weighed.items():
            if each.analysis:
                rows = np.array([getattr(each.analysis.priorities, name) for name in METHODS])
                by_method[node] = rows[:, None]
            if own := self.roster.own_assessments(node, self.voters, counted=True):
                by_method[node] = by_method[node].repeat(len(self.voters), axis=1)
                by_method[node][:, list(own)] = _by_method(list(own.values()))
        if not by_method:
            return []
        labels = self.tree.alternatives
        logs = dict(zip(METHODS, self.logs_with(by_method).tolist(), strict=True))
        if self.method == "buckley":
            logs["buckley"] = safe_log(self.scores).tolist()
            return buckley_warnings(labels, logs, self._has_gaps())
        if len({tuple(winners_of(labels, row)) for row in logs.values()}) == 1:
            return []
        return [disagreement(labels, logs)]

    def _has_gaps(self) -> bool:
        """Whether a pair is missing in any matrix whose weights count, a voter's own included."""
        return any(
            (each.measures and each.measures.missing)
            or (self.voters and each.pooled and each.pooled.answers.has_gaps_in_own_weights)
            for each in self.weighed.values()
        )


def _by_method(assessments: list[Assessment]) -> Floats:
    """The members' own priorities, by method, member and label."""
    stack = StackMeasures(np.log([each.values for each in answers_of(assessments)]))
    return normalised(np.array([stack.log_weights(method) for method in METHODS]))


def verdict_on(decision: Decision) -> HierarchyVerdict:
    names = dict(zip(decision.weighed, names_of(list(decision.weighed)), strict=True))
    statuses = {
        node: "inconsistent" if weighed.fails else weighed.verdict.status
        for node, weighed in decision.weighed.items()
        if weighed.verdict
    }
    failing, passing, unchecked = (
        [node for node in statuses if statuses[node] == status]
        for status in ("inconsistent", "acceptable", "undetermined")
    )
    judged = f"{len(statuses):,} judged node{'s' * (len(statuses) > 1)}"
    listed, sentences = [names[node] for node in failing], list(_on_members(decision, names))
    status: VerdictStatus
    if failing:
        status = "inconsistent"
        headline = f"Answers are inconsistent at {len(failing):,} of {judged}: {quoted(listed)}."
        sentences.insert(0, headline)
    elif passing:
        status = "acceptable"
        subject = "The answers that count" if decision.roster.assessments else "The answers"
        rest = "; the rest cannot be checked" if unchecked else ""
        sentences.append(f"{subject} are consistent enough at {len(passing):,} of {judged}{rest}.")
    else:
        status = "undetermined"
        sentences.append("Consistency cannot be judged: no answer can be checked.")
    # Two things can never be checked, so only larger nodes are worth a mention.
    doubtful = [names[node] for node in unchecked if len(node.labels) > 2]
    if doubtful and status != "undetermined":
        sentences.append(f"Consistency cannot be judged at {quoted(doubtful)}.")
    return HierarchyVerdict(status, " ".join(sentences), listed, [node.path for node in failing])


def _on_members(decision: Decision, names: dict[Node, str]) -> Iterator[str]:
    roster = decision.roster
    if failed := sum(roster.status(name) == "inconsistent" for name in roster.assessments):
        yield f"{of_members(failed, len(roster.assessments))} answered inconsistently somewhere."
        if not roster.still_counted():
            yield "Those answers were left out."
    assessments = roster.assessments.values()
    if unusable := sum(any(each.verdict is None for each in own.values()) for own in assessments):
        yield f"{of_members(unusable, len(assessments))} gave faulty or empty answers somewhere."
    divided = [
        f"'{names[node]}' ({each.pooled.group.consensus:.0%})"
        for node, each in decision.weighed.items()
        if each.pooled and each.pooled.group.is_divided
    ]
    if divided:
        yield f"Consensus is low at {listing(divided)}."
