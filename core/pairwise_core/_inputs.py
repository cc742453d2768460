"""Schemas of the input that several operations share, and how their failures are reported."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    GetPydanticSchema,
    SkipValidation,
    ValidationError,
    WithJsonSchema,
    WrapValidator,
)
from typing_extensions import TypeAliasType, TypedDict

from pairwise_core._errors import Fault, PairwiseError
from pairwise_core._indices import INDICES
from pairwise_core._judgments import Judgments, parse_comparisons, parse_matrix
from pairwise_core._limits import MAX_LABEL_LENGTH, Limits
from pairwise_core._measures import Method, Mix
from pairwise_core._results import adapter
from pairwise_core._verdict import RandomIndexTable

_T = TypeVar("_T")


class Input(BaseModel):
    model_config = ConfigDict(
        strict=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        json_schema_mode_override="validation",
        ser_json_inf_nan="strings",
    )


def one_error(message: str) -> WrapValidator:
    """Report a union's failure once, and not once for each of its branches."""

    def validate(value: Any, handler: Any) -> Any:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(message) from None

    return WrapValidator(validate)


def _known_index(name: str) -> str:
    if name not in INDICES:
        close = difflib.get_close_matches(name[:40].lower(), INDICES, 1)
        cure = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(INDICES)}."
        raise ValueError(f"There is no index '{name[:40]}'. {cure}")
    return name


def _at_most_one(weights: list[float]) -> list[float]:
    if sum(weights) > 1 + 1e-12:
        raise ValueError("α and β must not add up to more than 1.")
    return weights


IndexName = TypeAliasType(
    "IndexName",
    Annotated[
        str, AfterValidator(_known_index), WithJsonSchema({"type": "string", "enum": list(INDICES)})
    ],
)
IndexNames = Annotated[
    list[IndexName],
    Field(strict=False, max_length=100, fail_fast=True),
    AfterValidator(lambda names: list(dict.fromkeys(names))),
]
Labels = Annotated[list[str], Field(strict=False, fail_fast=True)]
Name = Annotated[str, Field(min_length=1, max_length=MAX_LABEL_LENGTH)]
Share = Annotated[float, Field(ge=0, le=1)]
Seed = Annotated[int, Field(ge=0, le=2**53 - 1)]

# Judgments are checked by `parse_matrix` and `parse_comparisons`, which name cells by their labels.
# These types only describe them.
Cell = TypeAliasType(
    "Cell",
    Annotated[
        Any,
        GetPydanticSchema(
            get_pydantic_json_schema=lambda _schema, _handler: {
                "anyOf": [{"type": "number"}, {"type": "string"}, {"type": "null"}],
                "description": 'A ratio such as 3, "1/3", "1:3" or "0,5", or a blank such as null.',
            }
        ),
    ],
)


class Comparison(TypedDict):
    """`a` is `value` times as good as `b`."""

    __pydantic_config__ = ConfigDict(extra="forbid")  # type: ignore[misc]

    a: str
    b: str
    value: Cell


class JudgmentsInput(Input):
    """Judgments, as either `matrix` or `comparisons`."""

    labels: Labels | None = None
    """The alternatives. By default a1, a2, … for a matrix, and in order of first mention for
    comparisons."""
    matrix: SkipValidation[list[list[Cell]] | None] = None
    """Row i, column j says how many times as good i is as j. One cell of each pair is enough."""
    comparisons: SkipValidation[list[Comparison] | None] = None
    """The pairs that were compared, instead of `matrix`."""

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

    def judgments(self, limits: Limits, default_labels: Sequence[str] | None = None) -> Judgments:
        labels = default_labels if self.labels is None else self.labels
        if self.matrix is None:
            if self.comparisons is None and labels is None:
                message = "There are no judgments. Give either matrix or comparisons."
                raise PairwiseError._at("no_judgments", "", message)
            entries = [] if self.comparisons is None else self.comparisons
            return parse_comparisons(entries, labels, limits)
        if self.comparisons is not None:
            message = "Give either matrix or comparisons, not both."
            raise PairwiseError._at("invalid_request", "/comparisons", message)
        return parse_matrix(self.matrix, labels, limits)


class VerdictOptions(Input):
    random_index: Annotated[
        RandomIndexTable | Annotated[float, Field(ge=1e-12)],
        one_error('Give "simulated", "saaty1980" or a positive number.'),
    ] = "simulated"
    """A table, which is scaled for missing comparisons, or a number that is used as it is, such as
    the result of a `random_index` job."""
    threshold: Annotated[float, Field(ge=0)] = 0.1
    """The largest acceptable consistency ratio."""


class MethodOption(Input):
    method: Method = "eigenvector"
    """The priorities that decide the ranking."""


class MixOptions(Input):
    alpha: Share = Mix().alpha
    """α of `cycle_alpha` and `triad_alpha`."""
    alpha_beta: Annotated[
        list[Share], Field(strict=False, min_length=2, max_length=2), AfterValidator(_at_most_one)
    ] = Field(default_factory=lambda: list(Mix().alpha_beta))
    """α and β of `cycle_alpha_beta` and `triad_alpha_beta`; by default 0.3 each."""

    @property
    def mix(self) -> Mix:
        return Mix(self.alpha, self.alpha_beta)


class SeedOption(Input):
    seed: Seed = 0
    """Seeds all sampling: the same input and seed give the same answer."""


class AnalysisOptions(SeedOption, MixOptions, VerdictOptions, MethodOption):
    indices: IndexNames | None = None
    """The indices to compute; by default all."""


def validated(kind: type[_T], content: Any) -> _T:
    """Check Python data, or JSON given as bytes, against a schema."""
    try:
        if isinstance(content, bytes):
            result: _T = adapter(kind).validate_json(content.removeprefix(b"\xef\xbb\xbf"))
        else:
            result = adapter(kind).validate_python(content)
    except ValidationError as error:
        raise schema_error(error.errors(include_url=False, include_input=False)) from None
    return result


def _pointer_to(path: Iterable[str | int]) -> str:
    return "".join("/" + str(key)[:200].replace("~", "~0").replace("/", "~1") for key in path)


def schema_error(failures: Sequence[Mapping[str, Any]]) -> PairwiseError:
    """Turn pydantic's failures into ours, without echoing the input."""
    if failures[0]["type"] == "json_invalid":
        message = f"This is not valid JSON: {failures[0]['ctx']['error']}."
        return PairwiseError._at("invalid_json", "", message)

    def fault(failure: Mapping[str, Any]) -> Fault:
        pointer = _pointer_to(failure["loc"])
        cause = failure["msg"].removeprefix("Value error, ").rstrip(".")
        if failure["type"] == "extra_forbidden":
            cause = "There is no such field. Check its spelling, or remove it"
        stop = "" if cause.endswith("?") else "."
        return Fault(pointer, f"{pointer[1:] or 'The input'}: {cause}{stop}")

    code = "unknown_field" if failures[0]["type"] == "extra_forbidden" else "invalid_request"
    return PairwiseError._of(code, map(fault, failures), len(failures))
