"""A hierarchy of criteria: its schema, and the checked tree."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypeAliasType

from pairwise_core.base import (
    Input,
    LimitError,
    Limits,
    Name,
    PairwiseError,
    WorkMeter,
    check_items,
    one_error,
    quoted,
)
from pairwise_core.decisions._group import GroupAnalysis, GroupOptions, combine
from pairwise_core.decisions._members import Member, MemberInputs, read_members
from pairwise_core.indices import Method, analysis_work
from pairwise_core.judgments import (
    Judgments,
    JudgmentsInput,
    Labels,
    aligned,
    check_enough,
    check_labels,
    known_pairs,
    positions_of,
)
from pairwise_core.kernels import Floats

Mode = TypeAliasType("Mode", Literal["distributive", "ideal"])
_Amount = Annotated[float, Field(ge=0, le=1e100)]
_CURE = "Use fewer nodes or alternatives, or choose fewer indices."


class NodeInput(JudgmentsInput):
    """A criterion. It weighs its children, or at a leaf the alternatives, by one of: judgments,
    `members` or `weights`. An only child needs none."""

    name: Name
    children: list["NodeInput"] | None = None
    members: MemberInputs | None = None
    """A group, whose aggregated judgments are used."""
    weights: Annotated[
        dict[str, _Amount] | list[_Amount] | None,
        one_error("Give a number of 0 or more for each name, as an object or a list."),
    ] = None
    """Measured values, by name or in the order of `labels`. They are scaled to sum to 1."""
    less_is_better: bool = False
    """Use the reciprocals of `weights`, as for a cost."""


class ModeOption(Input):
    mode: Mode = "distributive"
    """`ideal` divides each leaf's priorities by their largest, so that an added alternative that is
    best at nothing cannot reverse the others."""


@dataclass(eq=False)
class Node:
    """`source` weighs `labels`, which are the children's names or the alternatives."""

    path: list[str]
    pointer: str
    labels: list[str]
    source: Judgments | list[Member] | Floats
    children: list["Node"] = field(default_factory=list)

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def restate(self, error: PairwiseError) -> PairwiseError:
        return error.within(self.pointer, f"Node '{' > '.join(self.path)}'")


def tree_work(node: NodeInput, alternatives: int, indices: Sequence[str] | None) -> float:
    """An estimate that needs no judgments checked."""
    children = node.children or []
    size = len(children) or alternatives
    own = (len(node.members or ()) + 1) * analysis_work(size, size * (size - 1) // 2, indices)
    return own + sum(tree_work(child, alternatives, indices) for child in children)


def read_tree(
    root: NodeInput, alternatives: Labels, indices: Sequence[str] | None, limits: Limits
) -> Node:
    """Check every node and charge for its work, before any is analysed."""
    check_labels(alternatives, limits, "/alternatives")
    check_enough(len(alternatives), "/alternatives")
    meter = WorkMeter(limits)
    count = 0

    def read(given: NodeInput, above: list[str], pointer: str) -> Node:
        nonlocal count
        count += 1
        check_items(count, limits, "nodes", pointer)
        children = given.children or []
        labels = [child.name for child in children] or alternatives
        node = Node([*above, given.name], pointer, labels, np.ones(1))
        try:
            if len(node.path) > limits.max_depth:
                message = f"The hierarchy is deeper than the limit of {limits.max_depth} levels."
                raise LimitError("hierarchy_too_deep", message)
            check_labels(labels, limits, "/children")
            meter.charge(1e5 + 3000 * len(alternatives), _CURE)
            node.source = _source(given, labels, indices, meter)
        except PairwiseError as error:
            raise node.restate(error) from None
        node.children = [
            read(child, node.path, f"{pointer}/children/{at}") for at, child in enumerate(children)
        ]
        return node

    return read(root, [], "/root")


def _source(
    given: NodeInput, labels: list[str], indices: Sequence[str] | None, meter: WorkMeter
) -> Judgments | list[Member] | Floats:
    kinds = given.has_judgments + (given.members is not None) + (given.weights is not None)
    if kinds == 0 and len(labels) == 1:
        return np.ones(1)
    if kinds != 1:
        message = f"Weigh {quoted(labels)} by exactly one of matrix, comparisons, members, weights."
        raise PairwiseError("invalid_node", message)
    if given.less_is_better and given.weights is None:
        raise PairwiseError.at("invalid_node", "/less_is_better", "It applies to weights only.")
    if given.labels is not None:
        _match(given.labels, labels, meter.limits, "/labels")
    order = given.labels or labels
    if given.weights is not None:
        return _direct(given.weights, given.less_is_better, order, labels, meter.limits)
    if len(labels) == 1:
        raise PairwiseError("invalid_node", "An only child needs no judgments. Remove them.")
    if given.members is not None:
        meter.charge(analysis_work(len(labels), len(labels) ** 2, indices), _CURE)
        members = read_members(given.members, order, [], meter)
        for member in members:
            if isinstance(member.answers, Judgments):
                member.answers = aligned(member.answers, labels)
        return members
    judgments = aligned(given.judgments(meter.limits, order), labels)
    meter.charge(analysis_work(len(labels), known_pairs(judgments), indices), _CURE)
    return judgments


def _match(names: list[str], labels: list[str], limits: Limits, pointer: str) -> list[int]:
    check_labels(names, limits, pointer)
    places = positions_of(names, labels, pointer)
    if absent := sorted(set(labels) - set(names)):
        message = f"Nothing is given for {quoted(absent)}."
        raise PairwiseError.at("label_mismatch", pointer, message)
    return places


def _direct(
    given: dict[str, float] | list[float],
    less_is_better: bool,
    order: list[str],
    labels: list[str],
    limits: Limits,
) -> Floats:
    if isinstance(given, list):
        if len(given) != len(order):
            message = f"There are {len(given)} weights for {len(order)} names: {quoted(order)}."
            raise PairwiseError.at("label_mismatch", "/weights", message)
        given = dict(zip(order, given, strict=True))
    amounts = np.empty(len(labels))
    amounts[_match(list(given), labels, limits, "/weights")] = list(given.values())
    if less_is_better:
        if not amounts.min():
            message = (
                f"'{labels[amounts.argmin()]}' is 0, which has no reciprocal. Make it positive."
            )
            raise PairwiseError.at("invalid_value", "/weights", message)
        amounts = amounts.min() / amounts
    if not amounts.any():
        raise PairwiseError.at("invalid_value", "/weights", "At least one must be above 0.")
    shares: Floats = amounts / amounts.sum()
    return shares


def pooled(members: list[Member], method: Method) -> tuple[Judgments, GroupAnalysis]:
    """A group node's judgments, and the analysis of the group."""
    group = combine(members, GroupOptions(method=method, indices=[]))
    values = np.array(group.aggregated_judgments.matrix, np.float64)
    return Judgments(tuple(group.labels), values), group


def leaf_scores(priorities: Floats, mode: Mode) -> Floats:
    return priorities / priorities.max(axis=-1, keepdims=True) if mode == "ideal" else priorities


def synthesise(node: Node, local: Callable[[Node], Floats], mode: Mode) -> Floats:
    """The alternatives' scores under `node`. Local weights may have a leading axis of samples."""
    weights = local(node)
    if not node.children:
        return leaf_scores(weights, mode)
    scores: Floats = np.zeros(1)
    for at, child in enumerate(node.children):
        scores = scores + weights[..., at, None] * synthesise(child, local, mode)
    return scores
