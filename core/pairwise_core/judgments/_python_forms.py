"""Judgments in the forms that Python callers have them, beyond those of JSON."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from pairwise_core.base import PairwiseError
from pairwise_core.judgments._cells import parse_middle
from pairwise_core.judgments._frame_lists import listed_members
from pairwise_core.judgments._frame_matrices import NamedMatrix, named_matrix
from pairwise_core.judgments._frames import Frame, as_frame, name_of, series_items


def is_collection(given: Any) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)


def as_labels(labels: Any) -> Any:
    """Any collection of names or numbers, as a list of text."""
    if labels is None or (type(labels) is list and set(map(type, labels)) == {str}):
        return labels
    return [_label(label) for label in labels] if is_collection(labels) else labels


def _label(label: Any) -> str:
    return label if type(label) is str else "" if label is None else str(label)


def as_entries(comparisons: Any) -> Any:
    """Python's forms of comparisons, as JSON has them."""
    if isinstance(comparisons, Mapping):
        comparisons = [
            (*pair, value) if isinstance(pair, tuple) else None
            for pair, value in comparisons.items()
        ]
    return [_entry(entry) for entry in comparisons] if is_collection(comparisons) else comparisons


def _entry(entry: Any) -> Any:
    if type(entry) is not tuple and isinstance(entry, Mapping):
        numbered = (side for side in "ab" if isinstance(entry.get(side), Integral))
        return {**entry, **{side: str(entry[side]) for side in numbered}}
    if (type(entry) is tuple or is_collection(entry)) and len(parts := list(entry)) == 3:
        return {"a": _label(parts[0]), "b": _label(parts[1]), "value": parts[2]}
    return entry


def recognised(given: Any, repeats: Any) -> NamedMatrix | list[Any] | None:
    """A frame or series as a matrix with its names, or as comparisons. None for anything else."""
    if (items := series_items(given)) is not None:
        if all(isinstance(key, tuple) for key, _ in items):
            return [_entry((*key, value)) for key, value in items]
        # One row of a wide survey.
        frame = Frame([name_of(key) for key, _ in items], [[cell] for _, cell in items], ["1"])
        if listed_members(frame, repeats) is None:
            message = (
                "This series holds no comparisons. Its index should have pairs, or questions such "
                "as 'A vs B'. Scores go in the weights of a member or a node."
            )
            raise PairwiseError.at("no_judgments", "", message)
    elif (found := as_frame(given)) is None:
        return None
    else:
        frame = found
    members = listed_members(frame, repeats)
    if members is None:
        return named_matrix(frame)
    if len(members) > 1:
        message = f"This is a survey of {len(members):,} people. Give it to analyze_group."
        raise PairwiseError.at("survey_file", "", message)
    return list(members[0]["comparisons"])


def as_rows(matrix: Any) -> Any:
    """An array, or rows that are arrays or iterators, as lists."""
    if hasattr(matrix, "tolist"):
        return matrix.tolist()
    if not is_collection(matrix):
        return matrix
    return [
        row if isinstance(row, list | tuple) or not is_collection(row) else list(row)
        for row in matrix
    ]


def lists_pairs(given: Any) -> bool:
    """A matrix starts with 1 or a blank; a list of pairs starts with a name."""
    if isinstance(given, Mapping):
        return True
    if not isinstance(given, list | tuple):
        return False
    if not given or isinstance(given[0], Mapping):
        return True
    first = given[0]
    if not isinstance(first, list | tuple) or len(first) != 3:
        return False
    if not isinstance(first[0], str):
        return isinstance(first, tuple) and (len(given) != 3 or _is_numbered_triangle(given))
    corner = parse_middle(first[0])
    named = isinstance(first[1], str) and not isinstance(first[2], str | None)
    return (
        len(given) != 3
        or (named and isinstance(first, tuple))
        or not (corner == 1 or math.isnan(corner))
    )


def _is_numbered_triangle(given: Sequence[Any]) -> bool:
    """Three triples that pair three integers in every way, and that no matrix could be."""
    if not all(isinstance(row, tuple) and len(row) == 3 for row in given):
        return False
    if not all(isinstance(label, Integral) for row in given for label in row[:2]):
        return False
    pairs = {frozenset(row[:2]) for row in given if row[0] != row[1]}
    return len(pairs) == 3 and any(row[at] != 1 for at, row in enumerate(given))
