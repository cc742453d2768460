"""Where a schema has room for objects and lists, whatever it says of the values in them."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from pairwise_core.base._options import branches


class Shape:
    """What any of some annotations allows. Parts are worked out when asked for, as trees recur."""

    def __init__(self, annotations: Iterable[Any]) -> None:
        self._types = [choice for each in annotations for choice in branches(each)]
        self._models = [t for t in self._types if isinstance(t, type) and issubclass(t, BaseModel)]

    @cached_property
    def fields(self) -> dict[str, "Shape"]:
        """Those of an object. Empty if it cannot be one."""
        annotations: dict[str, list[Any]] = {}
        for model in self._models:
            for name, field in model.model_fields.items():
                annotations.setdefault(field.alias or name, []).append(field.annotation)
        return {name: Shape(each) for name, each in annotations.items()}

    @cached_property
    def required(self) -> set[str]:
        """The fields that no object here can be without."""
        return set(self.fields).intersection(
            *(
                {name for name, field in model.model_fields.items() if field.is_required()}
                for model in self._models
            )
        )

    @cached_property
    def items(self) -> "Shape | None":
        """The entries of a list, if it can be one."""
        return self._inside((list, tuple), 0)

    @cached_property
    def values(self) -> "Shape | None":
        """The values of a map from names of the user's own, if it can be one."""
        return self._inside((dict,), 1)

    @cached_property
    def is_flat(self) -> bool:
        return not (self.fields or self.items or self.values)

    def _inside(self, containers: tuple[type, ...], argument: int) -> "Shape | None":
        found = [get_args(each)[argument] for each in self._types if get_origin(each) in containers]
        return Shape(found) if found else None
