"""The options in a schema of input, for those who take them as text: queries and flags."""

import json
from collections.abc import Iterator, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin

from pydantic.fields import FieldInfo
from typing_extensions import TypeAliasType

from pairwise_core.base._schemas import Input

DATA_FIELDS = frozenset(
    {"labels", "matrix", "comparisons", "members", "items", "alternatives", "root"}
    | {"best", "worst", "best_to_others", "others_to_worst", "results"}
)
"""The fields that a file fills. Every other field is an option."""


class Default(str):
    """A default in a function's signature. It does not count as given, so a preset overrides it."""


class Option(NamedTuple):
    annotation: Any
    """With its constraints."""
    description: str
    """It ends with the default."""
    default: Any

    @property
    def is_list(self) -> bool:
        return any(get_origin(kind) is list for kind in branches(self.annotation))


def branches(annotation: Any) -> Iterator[Any]:
    """The plain types that an annotation allows, without aliases, constraints or None."""
    if isinstance(annotation, TypeAliasType):
        yield from branches(annotation.__value__)
    elif get_origin(annotation) is Annotated:
        yield from branches(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for branch in get_args(annotation):
            yield from branches(branch)
    elif annotation is not NoneType:
        yield annotation


def option_of(field: FieldInfo, default: object = None) -> Option:
    description = " ".join((field.description or "").split())
    if default is None and not (field.is_required() or field.default_factory):
        default = field.default
    if default is not None:
        description += f" Default: {default if isinstance(default, str) else json.dumps(default)}."
    annotation = (
        Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
    )
    return Option(annotation, description.strip(), default)


def options_of(*schemas: type[Input], defaults: Mapping[str, Any] = {}) -> dict[str, Option]:
    """Each option of any of the schemas, as the first that has it describes it."""
    options: dict[str, Option] = {}
    for schema in schemas:
        for name, field in schema.model_fields.items():
            if name not in DATA_FIELDS and name not in options:
                options[name] = option_of(field, defaults.get(name))
    return options
