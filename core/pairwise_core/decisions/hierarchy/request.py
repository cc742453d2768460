"""A hierarchy as it is asked for: its schema, and the estimate of its work."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypeAliasType

from pairwise_core.base import Name, one_error
from pairwise_core.decisions._weights import Amounts
from pairwise_core.decisions.best_worst.fields import BestWorstFields
from pairwise_core.decisions.best_worst.model import best_worst_steps
from pairwise_core.decisions.group.members import (
    TEXTS_BY_NAME,
    MemberInputs,
    PoolingOptions,
    SharedRepeats,
    TextOrNumber,
    judged_work,
    members_work,
)
from pairwise_core.decisions.group.people import PeopleOptions
from pairwise_core.indices import AnalysisOptions, IndexNames
from pairwise_core.judgments import JudgmentsInput, Labels

Mode = TypeAliasType("Mode", Literal["distributive", "ideal", "product"])
Aggregate = TypeAliasType("Aggregate", Literal["judgments", "scores"])


# A column with no index arrives as a list. The spec offers the object alone.
_Ratings = Annotated[
    dict[str, TextOrNumber] | list[TextOrNumber],
    one_error("Give an object with the name of a grade for each alternative."),
    TEXTS_BY_NAME,
]


class WeighingInput(BestWorstFields, JudgmentsInput, SharedRepeats):
    """Weighs its `labels` by one of: judgments, `members`, `weights`, or the best-worst fields."""

    members: MemberInputs | None = None
    """A group, whose aggregated judgments are used."""
    weights: Amounts | None = None
    """Measured values, by name or in the order of `labels`. They are scaled to sum to 1."""
    less_is_better: bool = False
    """Use the reciprocals of `weights`, as for a cost."""

    @property
    def ways(self) -> int:
        """How many of the ways to weigh are given."""
        direct = (self.members is not None) + (self.weights is not None)
        return self.has_judgments + self.has_best_worst + direct


class NodeInput(WeighingInput):
    """A criterion. It weighs its children, or at a leaf the alternatives, by one of: judgments,
    `members`, `weights`, the best-worst fields, or at a leaf `grades` and `ratings`. An only child
    needs none, nor does a leaf where there are no alternatives."""

    name: Name
    children: list["NodeInput"] | None = None
    grades: WeighingInput | None = None
    """A scale, such as good, fair and poor: its `labels`, weighed like any alternatives."""
    ratings: _Ratings | None = None
    """The grade of each alternative."""

    @property
    def is_rated(self) -> bool:
        return self.grades is not None or self.ratings is not None

    def walk(self) -> Iterator["NodeInput"]:
        yield self
        for child in self.children or ():
            yield from child.walk()


class DecisionOptions(PoolingOptions, SharedRepeats):
    mode: Mode | None = None
    """`distributive` adds up priorities that sum to 1 at each leaf. `ideal` first divides them by
    the leaf's best, or its best grade. `product` multiplies them, each raised to its leaf's weight.
    By default `ideal` if any leaf has ratings, else `distributive`. Where leaves are judged in
    pairs, an added alternative can reverse the others in any mode."""
    aggregate: Aggregate = "judgments"
    """Pool the members' `judgments` at each node, or work out each member's own `scores` and take
    their weighted arithmetic mean."""


class HierarchyInput(PeopleOptions, DecisionOptions, AnalysisOptions):
    """A decision."""

    alternatives: Labels | None = None
    """Without them, the leaves of the tree are ranked by their global weights."""
    root: NodeInput
    indices: IndexNames | None = Field(default_factory=list)
    """The indices to compute at each node; by default none. Null gives all."""


def hierarchy_work(request: HierarchyInput) -> float:
    """The steps of a whole request, by figures fitted to measured times."""
    nodes = list(request.root.walk())
    ranked = len(request.alternatives or ()) or sum(not node.children for node in nodes)
    members = len({each.name for node in nodes for each in (node.grades or node).members or ()})
    # Among criteria alone most of a node's contributions are 0, which is quick to write.
    written = ranked if request.alternatives else ranked // 3
    work = weighing_work(request) + len(nodes) * node_work(written, request.mode)
    if request.aggregate == "scores":
        work += averaging_work(members, len(nodes), ranked)
    return request.with_people_work(work + rankings_work(members, len(nodes), ranked))


def weighing_work(request: HierarchyInput) -> float:
    """The steps to read and weigh every node."""
    work = 2e5
    for node in request.root.walk():
        given, size = node.grades or node, len(node.children or request.alternatives or ())
        work += 3e4 + 400 * size
        if node.grades:
            size = len(given.labels or given.weights or ()) or given.size_hint()
        if given.members:
            work += members_work(len(given.members), size, [], request.random_index)
        if given.members or given.has_judgments:
            work += judged_work(size, request.indices, request.random_index)
        elif given.has_best_worst:
            work += best_worst_steps(size)
    return work


def node_work(alternatives: int, mode: str | None) -> float:
    """The steps of a node's part in the synthesis, and of its sensitivity."""
    return (2.5e5 + 3000 * alternatives) * (3 if mode == "product" else 1)


def rankings_work(members: int, nodes: int, alternatives: int) -> float:
    """The steps of the members' own rankings."""
    return members * (nodes * (2000 + 5 * alternatives) + 3000 * alternatives)


def averaging_work(members: int, nodes: int, alternatives: int) -> float:
    """The steps to average the members' scores. They also bound the memory that those take."""
    return 1000.0 * members * nodes * alternatives
