"""The schema of a decision."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, WithJsonSchema
from typing_extensions import TypeAliasType

from pairwise_core.base import Name, one_error
from pairwise_core.decisions._answers import Amounts, BestWorstFields
from pairwise_core.decisions._group import PoolingOptions
from pairwise_core.decisions._members import MemberInputs
from pairwise_core.indices import AnalysisOptions, IndexNames
from pairwise_core.judgments import JudgmentsInput, Labels

Mode = TypeAliasType("Mode", Literal["distributive", "ideal", "product"])
Aggregate = TypeAliasType("Aggregate", Literal["judgments", "scores"])


def _grade_name(grade: float) -> str:
    """A grade called 3 may come as a number."""
    return f"{grade:.15g}"


_Grade = str | Annotated[float, AfterValidator(_grade_name)] | None
# A column with no index arrives as a list. The spec offers the object alone.
_Ratings = Annotated[
    dict[str, _Grade] | list[_Grade],
    one_error("Give an object with the name of a grade for each alternative."),
    WithJsonSchema({"type": "object", "additionalProperties": {"type": "string"}}),
]


class WeighingInput(BestWorstFields, JudgmentsInput):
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


class DecisionOptions(PoolingOptions):
    mode: Mode | None = None
    """`distributive` adds up priorities that sum to 1 at each leaf. `ideal` first divides them by
    the leaf's best, or its best grade. `product` multiplies them, each raised to its leaf's weight.
    By default `ideal` if any leaf has ratings, else `distributive`. Where leaves are judged in
    pairs, an added alternative can reverse the others in any mode."""
    aggregate: Aggregate = "judgments"
    """Pool the members' `judgments` at each node, or work out each member's own `scores` and take
    their weighted arithmetic mean."""


class HierarchyInput(DecisionOptions, AnalysisOptions):
    """A decision."""

    alternatives: Labels | None = None
    """Without them, the leaves of the tree are ranked by their global weights."""
    root: NodeInput
    indices: IndexNames | None = Field(default_factory=list)
    """The indices to compute at each node; by default none. Null gives all."""
