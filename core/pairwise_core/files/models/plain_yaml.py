"""YAML as dictionaries, lists and text, of bounded depth and size.

No tag is obeyed, so nothing is constructed or run. Scalars stay text: an alternative may be called
`No` or `007`, and `1:3` is a ratio, where YAML would see the number 63.
"""

from typing import Any

from pairwise_core.base import LimitError, PairwiseError
from pairwise_core.files.models.model import invalid_model

_DEEPEST, _MOST_VALUES, _CHARACTERS_PER_VALUE = 64, 1_000_000, 32


def _invalid(mark: Any, cause: str) -> PairwiseError:
    return invalid_model([], f"Line {mark.line + 1 if mark else 1} is not valid YAML: {cause}.")


def _check_size(depth: int, size: int) -> None:
    if depth >= _DEEPEST or size > _MOST_VALUES:
        message = f"The model unfolds to more than {_DEEPEST} levels or {_MOST_VALUES:,} values."
        raise LimitError.at("model_too_large", "/file", message)


def _mapping(items: list[Any], mark: Any) -> dict[str, Any]:
    """Pair keys with their values, and merge in what the key `<<` gives."""
    mapping: dict[str, Any] = {}
    for key, value in zip(items[::2], items[1::2], strict=True):
        if not isinstance(key, str) or key in mapping:
            fault = f"'{key[:50]}' twice" if isinstance(key, str) else "a key that is not text"
            raise _invalid(mark, f"the mapping that ends here has {fault}")
        mapping[key] = value
    return mapping.pop("<<") | mapping if isinstance(mapping.get("<<"), dict) else mapping


def load_yaml(text: str) -> Any:
    """Load the first document. An alias counts as much as what it stands for."""
    import yaml

    _check_size(0, (text.count("\n") + text.count(",")) // 2)
    items: list[Any] = []
    opened: list[tuple[Any, list[Any], int]] = []  # Each start, with the items and size before it.
    anchors: dict[str | None, tuple[Any, int]] = {}
    size = 0
    try:
        for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            if isinstance(event, yaml.CollectionStartEvent):
                opened.append((event, items, size))
                items, size = [], size + 1
            elif isinstance(event, yaml.CollectionEndEvent):
                own, (start, items, before) = items, opened.pop()
                is_mapping = isinstance(event, yaml.MappingEndEvent)
                items.append(_mapping(own, event.start_mark) if is_mapping else own)
                anchors[start.anchor] = items[-1], size - before
            elif isinstance(event, yaml.ScalarEvent | yaml.AliasEvent):
                if isinstance(event, yaml.ScalarEvent):
                    weight = 1 + len(event.value) // _CHARACTERS_PER_VALUE
                    anchors[event.anchor] = event.value, weight
                elif event.anchor not in anchors:
                    cause = f"no &{str(event.anchor)[:50]} is complete before it"
                    raise _invalid(event.start_mark, cause)
                items.append(anchors[event.anchor][0])
                size += anchors[event.anchor][1]
            _check_size(len(opened), size)
    except yaml.YAMLError as error:
        cause = getattr(error, "problem", None) or "it has a forbidden character"
        raise _invalid(getattr(error, "problem_mark", None), cause) from None
    return next(iter(items), None)
