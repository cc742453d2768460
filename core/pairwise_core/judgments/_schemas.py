"""The schema of judgments."""

from collections.abc import Sequence
from typing import Annotated, Any, NotRequired

from pydantic import (
    ConfigDict,
    Field,
    GetPydanticSchema,
    SkipValidation,
    field_serializer,
)
from typing_extensions import TypeAliasType, TypedDict

from pairwise_core.base import Limits, PairwiseError
from pairwise_core.judgments._matrix import Judgments, parse_comparisons, parse_matrix
from pairwise_core.judgments._repeats import RepeatsOption

Labels = Annotated[list[str], Field(strict=False, fail_fast=True)]

# Judgments are checked by `parse_matrix` and `parse_comparisons`, which name cells by their labels.
# These types only describe them.
Cell = TypeAliasType(
    "Cell",
    Annotated[
        Any,
        GetPydanticSchema(
            get_pydantic_json_schema=lambda _schema, _handler: {
                "anyOf": [{"type": "number"}, {"type": "string"}, {"type": "null"}],
                "description": 'A ratio such as 3, "1/3", "1:3" or "0,5", a triple such as '
                '"(2, 3, 4)" or "2;3;4", or a blank such as null.',
            }
        ),
    ],
)


class Comparison(TypedDict):
    """`a` is `value` times as good as `b`. With `low` and `high` it is a triple."""

    __pydantic_config__ = ConfigDict(extra="forbid")  # type: ignore[misc]

    a: str
    b: str
    value: Cell
    low: NotRequired[Cell]
    high: NotRequired[Cell]


class JudgmentsInput(RepeatsOption):
    """Judgments, as either `matrix` or `comparisons`."""

    labels: Labels | None = None
    """The alternatives. By default a1, a2, … for a matrix, and in order of first mention for
    comparisons."""
    matrix: SkipValidation[list[list[Cell]] | None] = None
    """Row i, column j says how many times as good i is as j. One cell of each pair is enough."""
    comparisons: SkipValidation[list[Comparison] | None] = None
    """The pairs that were compared, instead of `matrix`."""

    @field_serializer("comparisons")
    def _write_as_given(self, comparisons: Any) -> Any:
        """Keep each null value, which is a blank, where null fields are left out, as in a job."""
        return comparisons

    @property
    def has_judgments(self) -> bool:
        return self.matrix is not None or self.comparisons is not None

    def size_hint(self, default_labels: Sequence[str] | None = None) -> int:
        """The number of alternatives, without checking the judgments."""
        if isinstance(self.matrix, list):
            return len(self.matrix)
        entries = self.comparisons if isinstance(self.comparisons, list) else []
        mentions = (str(e.get(side)) for e in entries if isinstance(e, dict) for side in "ab")
        labels = self.labels if isinstance(self.labels, list) else None
        return len(labels or default_labels or set(mentions))

    def known_hint(self, size: int) -> int:
        """The most pairs that can be known among `size` alternatives."""
        pairs = size * (size - 1) // 2
        return min(len(self.comparisons), pairs) if isinstance(self.comparisons, list) else pairs

    def judgments(self, limits: Limits, default_labels: Sequence[str] | None = None) -> Judgments:
        labels = default_labels if self.labels is None else self.labels
        if self.matrix is None:
            if self.comparisons is None and labels is None:
                message = "There are no judgments. Give either matrix or comparisons."
                raise PairwiseError.at("no_judgments", "", message)
            entries = [] if self.comparisons is None else self.comparisons
            return parse_comparisons(entries, labels, limits, repeats=self.repeats)
        if self.comparisons is not None:
            message = "Give either matrix or comparisons, not both."
            raise PairwiseError.at("invalid_request", "/comparisons", message)
        return parse_matrix(self.matrix, labels, limits, repeats=self.repeats)
