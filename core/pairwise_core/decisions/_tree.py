"""A decision's tree, read and checked before any of it is analysed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pairwise_core.base import (
    LimitError,
    Limits,
    PairwiseError,
    check_alternatives,
    check_items,
    quoted,
)
from pairwise_core.decisions._answers import in_order, match, shares_of
from pairwise_core.decisions._best_worst_model import BestWorst
from pairwise_core.decisions._members import Budget, Member, read_members
from pairwise_core.decisions._nodes import HierarchyInput, Mode, NodeInput, WeighingInput
from pairwise_core.decisions._ratings import grade_names, grades_given, scale_of
from pairwise_core.decisions._work import best_worst_steps, node_work
from pairwise_core.indices import analysis_work
from pairwise_core.judgments import Judgments, aligned, check_enough, check_labels, known_pairs
from pairwise_core.kernels import Floats

Source = Judgments | list[Member] | BestWorst | Floats
_CURE = "Use fewer nodes or alternatives, or choose fewer indices."


@dataclass(eq=False)
class Node:
    """`source` weighs `labels`: the children's names, the alternatives, or a leaf's grades."""

    path: list[str]
    pointer: str
    labels: list[str]
    source: Source = field(default_factory=lambda: np.ones(1))
    children: list["Node"] = field(default_factory=list)
    ratings: NDArray[np.intp] | None = None
    """For each alternative, the position of its grade."""

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def place(self) -> str:
        return f"Node '{' > '.join(self.path)}'"

    def restate(self, error: PairwiseError) -> PairwiseError:
        """An error of its source, as one of the whole request."""
        if self.ratings is not None:
            error.within("/grades", "Grades")
        return error.within(self.pointer, self.place) if self.path else error


@dataclass(frozen=True)
class Tree:
    root: Node
    alternatives: list[str]
    """With criteria alone, the leaves."""
    mode: Mode = "distributive"
    criteria_only: bool = False


def names_of(nodes: Sequence[Node]) -> list[str]:
    """Each node's name, led by as many of its ancestors' as it takes to tell it from the others."""
    depths = [1] * len(nodes)
    while True:
        names = [" > ".join(node.path[-depth:]) for node, depth in zip(nodes, depths, strict=True)]
        counts = Counter(names)
        unclear = [at for at, name in enumerate(names) if counts[name] > 1]
        longer = [at for at in unclear if depths[at] < len(nodes[at].path)]
        if not longer:
            # Whole paths coincide only where the names themselves contain " > ".
            return [
                f"{name} ({at + 1})" if counts[name] > 1 else name for at, name in enumerate(names)
            ]
        for at in longer:
            depths[at] += 1


def read_tree(request: HierarchyInput, limits: Limits) -> Tree:
    alternatives, rated = request.alternatives, _has_ratings(request.root)
    mode = request.mode or ("ideal" if rated else "distributive")
    if alternatives is not None:
        check_labels(alternatives, limits, "/alternatives")
        if not (rated and alternatives):  # A rating means something even with nothing beside it.
            check_enough(len(alternatives), "/alternatives")
    reader = _Reader(request, limits)
    root = reader.read(request.root, [], "/root")
    if alternatives is not None:
        return Tree(root, alternatives, mode)
    nodes = list(root.walk())
    leaves = [node for node in nodes if not node.children]
    check_alternatives(len(leaves), limits, "/root")
    check_enough(len(leaves), "/root/children")
    reader.budget.charge(len(nodes) * node_work(len(leaves), request.mode), _CURE)
    return Tree(root, names_of(leaves), mode, criteria_only=True)


def _has_ratings(given: NodeInput) -> bool:
    return given.is_rated or any(map(_has_ratings, given.children or ()))


class _Reader:
    """Checks every node, and charges for its work."""

    def __init__(self, request: HierarchyInput, limits: Limits) -> None:
        self._request, self._limits, self._count = request, limits, 0
        self.budget = Budget(limits, request.random_index)

    def read(self, given: NodeInput, above: list[str], pointer: str) -> Node:
        self._count += 1
        check_items(self._count, self._limits, "nodes", pointer)
        children, alternatives = given.children or [], self._request.alternatives
        labels = [child.name for child in children] or alternatives or []
        node = Node([*above, given.name], pointer, labels)
        if not labels and (given.ways or given.is_rated):
            message = (
                f"{node.place} weighs alternatives, but there are none. List them in alternatives, "
                "or give the node children. To rank criteria alone, give a leaf only its name."
            )
            raise PairwiseError.at("invalid_request", "/alternatives", message)
        try:
            self._fill(node, given)
        except PairwiseError as error:
            raise error.within(pointer, node.place) from None
        node.children = [
            self.read(child, node.path, f"{pointer}/children/{at}")
            for at, child in enumerate(children)
        ]
        return node

    def _fill(self, node: Node, given: NodeInput) -> None:
        limits, alternatives = self._limits, self._request.alternatives or []
        if len(node.path) > limits.max_depth:
            message = f"The hierarchy is deeper than the limit of {limits.max_depth} levels."
            raise LimitError("hierarchy_too_deep", message)
        if given.children:
            check_labels(node.labels, limits, "/children")
        self.budget.charge(node_work(len(alternatives), self._request.mode), _CURE)
        if given.is_rated:
            scale = scale_of(given)
            try:
                node.labels = grade_names(scale, limits)
                node.source = self._source(scale, node.labels)
            except PairwiseError as error:
                raise error.within("/grades", "Grades") from None
            node.ratings = grades_given(given, alternatives, node.labels)
        elif node.labels:
            node.source = self._source(given, node.labels)

    def _source(self, given: WeighingInput, labels: list[str]) -> Source:
        limits, indices = self._limits, self._request.indices
        if given.ways == 0 and len(labels) == 1:
            return np.ones(1)
        if given.ways != 1:
            message = (
                f"Weigh {quoted(labels)} by exactly one of matrix, comparisons, members, weights, "
                "or the best-worst fields."
            )
            raise PairwiseError("invalid_node", message)
        if given.less_is_better and given.weights is None:
            message = "less_is_better applies to the node's own weights only. Remove it."
            raise PairwiseError.at("invalid_node", "/less_is_better", message)
        if given.labels is not None:
            match(given.labels, labels, limits, "/labels")
        order = given.labels or labels
        if given.weights is not None:
            amounts = in_order(given.weights, order, labels, limits)
            return shares_of(amounts, given.less_is_better, labels)
        if len(labels) == 1:
            raise PairwiseError("invalid_node", "An only child needs no judgments. Remove them.")
        if given.has_best_worst:
            self.budget.charge(best_worst_steps(len(labels)), _CURE)
            return given.best_worst(order, limits).reordered(labels)
        if given.members is not None:
            self.budget.charge(analysis_work(len(labels), len(labels) ** 2, indices), _CURE)
            members = read_members(given.members, order, [], self.budget)
            for member in members:
                member.align(labels)
            return members
        judgments = aligned(given.judgments(limits, order), labels)
        self.budget.charge(analysis_work(len(labels), known_pairs(judgments), indices), _CURE)
        self.budget.charge_pattern(judgments)
        return judgments
