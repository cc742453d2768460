"""YAML as dictionaries, lists and text, of bounded depth and size.

No tag is obeyed, so nothing is constructed or run. Scalars stay text: an alternative may be called
`No` or `007`, and `1:3` is a ratio, where YAML would see the number 63.
"""

from dataclasses import dataclass, field
from typing import Any

from pairwise_core.base import LimitError, PairwiseError

_DEEPEST = 64
_MOST_VALUES = 1_000_000
_CHARACTERS_PER_VALUE = 32


@dataclass
class _Open:
    """A list or mapping whose end is yet to come."""

    anchor: str | None
    is_mapping: bool
    size_before: int
    items: list[Any] = field(default_factory=list)


def _invalid(line: int, cause: str) -> PairwiseError:
    return PairwiseError.at(
        "invalid_model", "/file", f"Line {line + 1} is not valid YAML: {cause}."
    )


def _mapping(items: list[Any], line: int) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in zip(items[::2], items[1::2], strict=True):
        if not isinstance(key, str):
            raise _invalid(line, "the mapping that ends here has a key that is not text")
        if key in mapping:
            raise _invalid(line, f"the mapping that ends here has '{key[:50]}' twice")
        mapping[key] = value
    return mapping.pop("<<") | mapping if isinstance(mapping.get("<<"), dict) else mapping


def load_yaml(text: str) -> Any:
    """The first document. An alias counts as much as what it stands for."""
    import yaml

    if text.count("\n") + text.count(",") > 2 * _MOST_VALUES:
        message = f"The model has more than {_MOST_VALUES:,} values."
        raise LimitError.at("model_too_large", "/file", message)
    opened, size = [_Open(None, False, 0)], 0
    anchors: dict[str | None, tuple[Any, int]] = {}
    try:
        for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            line = event.start_mark.line if event.start_mark else 0
            if isinstance(event, yaml.CollectionStartEvent):
                opened.append(_Open(event.anchor, isinstance(event, yaml.MappingStartEvent), size))
                size += 1
            elif isinstance(event, yaml.CollectionEndEvent):
                closed = opened.pop()
                value: Any = _mapping(closed.items, line) if closed.is_mapping else closed.items
                anchors[closed.anchor] = value, size - closed.size_before
                opened[-1].items.append(value)
            elif isinstance(event, yaml.ScalarEvent):
                own = 1 + len(event.value) // _CHARACTERS_PER_VALUE
                anchors[event.anchor], size = (event.value, own), size + own
                opened[-1].items.append(event.value)
            elif isinstance(event, yaml.AliasEvent):
                if event.anchor not in anchors:
                    raise _invalid(line, f"no &{str(event.anchor)[:50]} is complete before it")
                opened[-1].items.append(anchors[event.anchor][0])
                size += anchors[event.anchor][1]
            if len(opened) > _DEEPEST or size > _MOST_VALUES:
                message = (
                    f"By line {line + 1}, the model unfolds to more than {_DEEPEST} levels or "
                    f"{_MOST_VALUES:,} values."
                )
                raise LimitError.at("model_too_large", "/file", message)
    except yaml.YAMLError as error:
        mark, cause = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        raise _invalid(mark.line if mark else 0, cause or "it has a forbidden character") from None
    return next(iter(opened[0].items), None)
