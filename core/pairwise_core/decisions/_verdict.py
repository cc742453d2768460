"""The verdict on a whole decision."""

from collections.abc import Iterator
from dataclasses import dataclass

from pairwise_core.base import Result, listing, quoted
from pairwise_core.decisions._decision import Decision
from pairwise_core.decisions._panel import of_members
from pairwise_core.decisions._tree import Node, names_of
from pairwise_core.indices import VerdictStatus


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


def verdict_on(decision: Decision) -> HierarchyVerdict:
    weighings = decision.weighings
    names = dict(zip(weighings, names_of(list(weighings)), strict=True))
    statuses = {
        node: "inconsistent" if weighing.fails else weighing.verdict.status
        for node, weighing in weighings.items()
        if weighing.verdict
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
        subject = "The answers that count" if decision.people.views else "The answers"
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
    people = decision.people
    if failed := sum(people.status(name) == "inconsistent" for name in people.views):
        yield f"{of_members(failed, len(people.views))} answered inconsistently somewhere."
        if not people.still_counted():
            yield "Those answers were left out."
    views = people.views.values()
    if unusable := sum(any(view.verdict is None for view in own.values()) for own in views):
        yield f"{of_members(unusable, len(views))} gave faulty or empty answers somewhere."
    divided = [
        f"'{names[node]}' ({each.group.panel.consensus:.0%})"
        for node, each in decision.weighings.items()
        if each.group and each.group.panel.is_divided
    ]
    if divided:
        yield f"Consensus is low at {listing(divided)}."
