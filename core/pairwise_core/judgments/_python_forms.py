"""The forms in which Python callers have their data, beyond those of JSON."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pairwise_core.base import Limits, PairwiseError, validated
from pairwise_core.judgments._cells import parse_cell
from pairwise_core.judgments._matrix import Judgments, as_entries

_T = TypeVar("_T")


def from_python(kind: type[_T], content: Mapping[str, Any]) -> _T:
    """As `validated`, also taking arrays, tuples, NaN for a blank, and triples for comparisons."""

    def plain(value: Any, key: object = None) -> Any:
        if key == "comparisons" and isinstance(value, list | tuple | Mapping):
            value = as_entries(value)
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, Mapping):
            return {name: plain(item, name) for name, item in value.items()}
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        return None if isinstance(value, float) and math.isnan(value) else value

    return validated(kind, plain(content))


def as_judgments(given: Any, labels: Sequence[str] | None, limits: Limits) -> Judgments:
    """Take judgments in whichever form a Python caller has them."""
    if isinstance(given, Judgments):
        if labels is not None and tuple(labels) != given.labels:
            message = "These judgments have their labels already."
            raise PairwiseError.at("label_mismatch", "/labels", message)
        return given
    if labels is not None:
        labels = [str(label) for label in labels]
    if hasattr(given, "columns") and hasattr(given, "to_numpy"):
        columns = list(given.columns)
        if set(getattr(given, "index", ())) == set(columns):
            given = given.loc[columns]
        given, labels = given.to_numpy(), labels or [str(column) for column in columns]
    if isinstance(given, Mapping) or _lists_pairs(given):
        return Judgments.from_comparisons(given, labels, limits=limits)
    return Judgments.from_matrix(given, labels, limits=limits)


def _lists_pairs(given: Any) -> bool:
    """A matrix starts with 1 or a blank; a list of pairs starts with a name."""
    if not isinstance(given, list | tuple):
        return False
    if not given or isinstance(given[0], Mapping):
        return True
    first = given[0]
    if not isinstance(first, list | tuple) or len(first) != 3:
        return False
    if not isinstance(first[0], str):
        return len(given) != 3 and isinstance(first, tuple)
    corner = parse_cell(first[0])
    named = isinstance(first[1], str) and not isinstance(first[2], str | None)
    return (
        len(given) != 3
        or (named and isinstance(first, tuple))
        or not (corner == 1 or math.isnan(corner))
    )
