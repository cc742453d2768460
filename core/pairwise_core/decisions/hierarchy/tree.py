"""A decision's tree, read and checked before any of it is analysed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pairwise_core.base import (
    Fault,
    Limits,
    PairwiseError,
    check_alternatives,
    check_depth,
    check_items,
    pointer_to,
    quoted,
)
from pairwise_core.decisions._weights import by_name, in_order, match, shares_of
from pairwise_core.decisions.best_worst.model import BestWorstLists, best_worst_steps
from pairwise_core.decisions.group.members import Member, PatternMeter, read_members
from pairwise_core.decisions.hierarchy.request import (
    HierarchyInput,
    Mode,
    NodeInput,
    WeighingInput,
    node_work,
)
from pairwise_core.indices import analysis_work
from pairwise_core.judgments import (
    Judgments,
    aligned,
    check_enough,
    check_labels,
    known_pairs,
    positions_of,
)
from pairwise_core.kernels import Floats

NodeAnswers = Judgments | list[Member] | BestWorstLists | Floats
_CURE = "Use fewer nodes or alternatives, or choose fewer indices."


@dataclass(eq=False)
class Node:
    """A criterion. Its `answers` weigh `labels`: its children, the alternatives, or its grades."""

    path: list[str]
    pointer: str
    labels: list[str]
    answers: NodeAnswers = field(default_factory=lambda: np.ones(1))
    children: list["Node"] = field(default_factory=list)
    ratings: NDArray[np.intp] | None = None
    """For each alternative, the position of its grade."""

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def gave_pairs(self) -> bool:
        return isinstance(self.answers, Judgments)

    def answering(self) -> Iterator["Node | Member"]:
        """The nodes from this one down, but for each that has members, those."""
        for node in self.walk():
            yield from node.answers if isinstance(node.answers, list) else [node]

    @property
    def place(self) -> str:
        return f"Node '{' > '.join(self.path)}'"

    def restate(self, error: PairwiseError) -> PairwiseError:
        """Restate an error in its answers as one of the whole request."""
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
    alternatives, rated = request.alternatives, any(each.is_rated for each in request.root.walk())
    mode = request.mode or ("ideal" if rated else "distributive")
    if alternatives is not None:
        check_labels(alternatives, limits, "/alternatives")
        if not (rated and alternatives):  # A rating means something even with nothing beside it.
            check_enough(len(alternatives), "/alternatives")
    reader = _TreeReader(request, limits)
    root = reader.read(request.root, [], "/root")
    if alternatives is not None:
        return Tree(root, alternatives, mode)
    nodes = list(root.walk())
    leaves = [node for node in nodes if not node.children]
    check_alternatives(len(leaves), limits, "/root")
    check_enough(len(leaves), "/root/children")
    reader.meter.charge(len(nodes) * node_work(len(leaves), request.mode), _CURE)
    return Tree(root, names_of(leaves), mode, criteria_only=True)


class _TreeReader:
    """Checks every node, and charges for its work."""

    def __init__(self, request: HierarchyInput, limits: Limits) -> None:
        self._request, self._limits, self._count = request, limits, 0
        self.meter = PatternMeter(limits, request.random_index)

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
        check_depth(len(node.path), limits, "")
        if given.children:
            check_labels(node.labels, limits, "/children")
        self.meter.charge(node_work(len(alternatives), self._request.mode), _CURE)
        if given.is_rated:
            scale = _scale_of(given)
            try:
                node.labels = _grade_names(scale, limits)
                node.answers = self._answers(scale, node.labels)
            except PairwiseError as error:
                raise error.within("/grades", "Grades") from None
            node.ratings = _grades_given(given, alternatives, node.labels)
        elif node.labels:
            node.answers = self._answers(given, node.labels)

    def _answers(self, given: WeighingInput, labels: list[str]) -> NodeAnswers:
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
            self.meter.charge(best_worst_steps(len(labels)), _CURE)
            return given.best_worst(order, limits).reordered(labels)
        if given.members is not None:
            self.meter.charge(analysis_work(len(labels), len(labels) ** 2, indices), _CURE)
            members = read_members(given.members, order, [], self.meter)
            for member in members:
                member.align(labels)
            return members
        judgments = aligned(given.judgments(limits, order), labels)
        self.meter.charge(analysis_work(len(labels), known_pairs(judgments), indices), _CURE)
        self.meter.charge_pattern(judgments)
        return judgments


def _scale_of(given: NodeInput) -> WeighingInput:
    if given.children:
        message = "Only a leaf can have grades and ratings. Move them to its children."
    elif given.ways or given.less_is_better:
        message = "A rated leaf weighs nothing else. Put the grades' own weighing inside grades."
    elif given.grades is None or given.ratings is None:
        message = "Give both grades and ratings."
    else:
        return given.grades
    raise PairwiseError("invalid_node", message)


def _grade_names(scale: WeighingInput, limits: Limits) -> list[str]:
    if scale.labels is not None:
        names = scale.labels
    elif isinstance(scale.weights, dict):
        names = list(scale.weights)
    elif scale.comparisons is not None:
        names = list(scale.judgments(limits).labels)
    else:
        raise PairwiseError.at("invalid_node", "/labels", "Name the grades in labels.")
    check_labels(names, limits)
    check_enough(len(names), "/labels")
    return names


def _grades_given(
    given: NodeInput, alternatives: Sequence[str], grades: Sequence[str]
) -> NDArray[np.intp]:
    """For each alternative, the position of its grade."""
    ratings = by_name(given.ratings or {}, given.labels or alternatives, "/ratings", "ratings")
    positions_of(list(ratings), alternatives, "/ratings")
    positions: dict[object, int] = {grade: at for at, grade in enumerate(grades)}

    def fault(label: str) -> Fault:
        grade = ratings.get(label)
        cause = f"is rated '{str(grade)[:200]}', which is not a grade" if grade else "has no grade"
        message = f"'{label}' {cause}. Give it one of {quoted(grades, 10)}."
        return Fault(pointer_to(["ratings", label]), message)

    if faulty := [label for label in alternatives if ratings.get(label) not in positions]:
        code = "unknown_grade" if ratings.get(faulty[0]) else "missing_grade"
        raise PairwiseError.of(code, map(fault, faulty), len(faulty))
    return np.array([positions[ratings[label]] for label in alternatives], np.intp)
