"""What every result has in common."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from pydantic import ConfigDict, Field, TypeAdapter
from typing_extensions import TypeAliasType

Basis = TypeAliasType("Basis", Literal["bounds", "sampling"])
OMIT_IF_NONE = Field(exclude_if=lambda value: value is None)
adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


# Results are plain dataclasses, which are several times cheaper to build than pydantic models.
# Pydantic still writes their JSON and their schema, taking descriptions from the docstrings.
class Result:
    __slots__ = ()
    __pydantic_config__ = ConfigDict(
        use_attribute_docstrings=True, json_schema_serialization_defaults_required=True
    )

    def to_dict(self) -> dict[str, Any]:
        """The result as the REST API gives it."""
        content: dict[str, Any] = adapter(type(self)).dump_python(self, mode="json")
        return content

    def to_json(self) -> bytes:
        """The result as the REST API sends it."""
        return adapter(type(self)).dump_json(self)


@dataclass(slots=True)
class Notice(Result):
    """Something that was reinterpreted, skipped or is doubtful. It does not stop the answer."""

    code: str
    """A stable name, such as `rounded_reciprocal`."""
    message: str


@dataclass(slots=True)
class Pair(Result):
    """Two alternatives to compare."""

    a: str
    b: str


@dataclass(slots=True)
class IndexValue(Result):
    """An index: exact, estimated within `lower` and `upper`, or null with a `reason`."""

    value: float | None
    exact: bool = True
    """False for an estimate, and when there is no value."""
    lower: float | None = None
    upper: float | None = None
    basis: Basis | None = None
    """`bounds` are certain; `sampling` gives a 95% interval."""
    reason: str | None = None
    """Why there is no value, and what to use instead."""


def estimate(value: float, lower: float, upper: float, basis: Basis) -> IndexValue:
    return IndexValue(value, False, lower, upper, basis)


def unavailable(reason: str) -> IndexValue:
    return IndexValue(None, False, reason=reason)
