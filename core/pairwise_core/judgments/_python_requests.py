"""Whole requests from Python. Wherever a frame or a series has names, they are kept."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from operator import ne
from typing import Any, TypeVar

from pairwise_core.base import Default, PairwiseError, validated
from pairwise_core.judgments._frame_lists import listed_members, weight_in
from pairwise_core.judgments._frame_matrices import NamedMatrix, relabelled
from pairwise_core.judgments._frames import (
    are_positions,
    as_frame,
    by_name,
    name_of,
    plain_cell,
    series_items,
)
from pairwise_core.judgments._labels import default_labels
from pairwise_core.judgments._matrix import Judgments
from pairwise_core.judgments._python_forms import (
    as_entries,
    as_labels,
    as_rows,
    is_collection,
    lists_pairs,
    recognised,
)
from pairwise_core.judgments._triples import cells_of

_T = TypeVar("_T")
_Names = Sequence[str] | None
_SCALARS = (str, int, bool, type(None))
_ONE_FOR_EACH_LABEL = ("weights", "ratings", "best_to_others", "others_to_worst")
_MEMBER_FIELDS = {"name", "weight", "best", "worst"}  # Those that may hold a single number.


def from_python(kind: type[_T], content: Mapping[str, Any]) -> _T:
    """As `validated`, also taking frames, series, arrays, iterators, and NaN for a blank."""
    if not isinstance(content, Mapping):
        return validated(kind, content)
    given = {name: value for name, value in content.items() if type(value) is not Default}
    try:
        return validated(kind, _part(given, None, None, ""))
    except RecursionError:
        raise PairwiseError.at(
            "hierarchy_too_deep", "", "The input is nested too deeply."
        ) from None


def as_request(given: Any) -> Mapping[str, Any]:
    """A request as it is. Bare judgments, or a survey's frame, under the field that takes them."""
    if isinstance(given, Mapping):
        is_pairs = bool(given) and all(isinstance(key, tuple) for key in given)
        return {"comparisons": given} if is_pairs else given
    if frame := as_frame(given):
        return {"members" if len(listed_members(frame) or ()) > 1 else "matrix": given}
    if isinstance(given, Judgments) or series_items(given) is not None:
        return {"matrix": given}
    if not is_collection(given):
        message = f"Give a file, a request or judgments, not {type(given).__name__}."
        raise PairwiseError.at("invalid_request", "", message)
    rows = as_rows(given)
    return {"comparisons" if lists_pairs(rows) else "matrix": rows}


def _plain(value: Any) -> Any:
    if type(value) in _SCALARS:
        return value
    if type(value) is float:
        return None if math.isnan(value) else value
    if type(value) is list:
        return [_plain(item) for item in value]
    value = plain_cell(value)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in as_rows(value)] if is_collection(value) else value


def _part(
    given: Any, labels: _Names, alternatives: _Names, pointer: str, repeats: Any = None
) -> Any:
    """A request, or a node, a member or an item of one. It inherits `labels` and `repeats`."""
    if not isinstance(given, Mapping):
        return _plain(given)
    if _is_plain_member(given):
        return given
    part, repeats = dict(given), given.get("repeats") or repeats
    for key in ("labels", "alternatives"):
        if key in part:
            part[key] = as_labels(part[key])
    for key in ("name", "best", "worst"):
        if isinstance(plain_cell(part.get(key)), int | float):
            part[key] = name_of(part[key])
    alternatives = _names(part.get("alternatives")) or alternatives
    # Millions of results are checked by whole columns, and may be a frame.
    nested: dict[str, Any] = {"results": part["results"]} if "results" in part else {}
    if (attributes := series_items(part.get("attributes"))) is not None:
        part["attributes"] = by_name(attributes, f"{pointer}/attributes")
    for key in ("children", "items"):
        if is_collection(part.get(key)):
            nested[key] = [
                _part(each, alternatives, alternatives, f"{pointer}/{key}/{at}", repeats)
                for at, each in enumerate(part[key])
            ]
    children = [each.get("name") for each in nested.get("children", ()) if isinstance(each, dict)]
    labels = _names(part.get("labels")) or _names(children) or labels
    if "root" in part:
        nested["root"] = _part(part["root"], alternatives, alternatives, f"{pointer}/root", repeats)
    if "grades" in part:
        nested["grades"] = _part(part["grades"], None, None, f"{pointer}/grades")
    try:
        _convert_judgments(part, labels, repeats)
        for key in _ONE_FOR_EACH_LABEL:
            if part.get(key) is not None:
                part[key] = _for_each_label(part[key], labels, key)
        members = _members(part.get("members"), repeats)
    except PairwiseError as error:
        raise (error.within(pointer, f"At {pointer[1:]}") if pointer else error) from None
    if isinstance(members, list):
        nested["members"] = [
            _part(each, labels, None, f"{pointer}/members/{at}", repeats)
            for at, each in enumerate(members)
        ]
    return {key: nested[key] if key in nested else _plain(value) for key, value in part.items()}


def _is_plain_member(given: Mapping[str, Any]) -> bool:
    """Whether it is as JSON would have it already. Large surveys are mostly such members."""
    if type(given.get("name")) is not str or type(given.get("weight", 1)) not in (int, float):
        return False
    keys = given.keys() - {"name", "weight"}
    if keys == {"matrix"} and _is_list_of(list, given["matrix"]):
        cells = list(chain.from_iterable(given["matrix"]))
    elif keys == {"comparisons"} and _is_list_of(dict, entries := given["comparisons"]):
        if not _is_list_of(str, [entry.get(side) for entry in entries for side in "ab"]):
            return False
        cells = [entry.get("value") for entry in entries]
        cells += [x for entry in entries if len(entry) > 3 for x in entry.values()]
    else:
        return False
    # Only NaN differs from itself.
    return set(map(type, cells)) <= {float, *_SCALARS} and not any(map(ne, cells, cells))


def _is_list_of(kind: type, given: Any) -> bool:
    return type(given) is list and set(map(type, given)) <= {kind}


def _names(given: Any) -> _Names:
    return given if _is_list_of(str, given) else None


def _convert_judgments(part: dict[str, Any], labels: _Names, repeats: Any) -> None:
    keys = [key for key in ("matrix", "comparisons") if part.get(key) is not None]
    if len(keys) != 1:
        return
    given = part.pop(keys[0])
    if isinstance(given, Judgments):
        found: Any = NamedMatrix(list(given.labels), cells_of(given))
    elif (found := recognised(given, repeats)) is None:
        part[keys[0]] = as_entries(given) if keys == ["comparisons"] else given
        return
    if not isinstance(found, NamedMatrix):
        part["comparisons"] = found
        return
    if found.warnings:  # A request has no place for a warning.
        message = "The frame's rows and columns have different names. Give both the same."
        raise PairwiseError.at("label_mismatch", "/matrix", message)
    found = relabelled(found, _names(part.get("labels")))
    part["matrix"] = found.rows
    unnamed = are_positions(found.labels, labels) or (
        isinstance(given, Judgments) and _has_default_labels(given, labels)
    )
    if not (unnamed and labels):
        part["labels"] = found.labels


def _has_default_labels(judgments: Judgments, labels: _Names) -> bool:
    defaults = default_labels(len(judgments.labels))
    return tuple(judgments.labels) == defaults and set(defaults).isdisjoint(labels or ())


def _for_each_label(given: Any, labels: _Names, key: str) -> Any:
    """A mapping by name wherever there are names, and otherwise a list."""
    items = list(given.items()) if isinstance(given, Mapping) else series_items(given)
    if items is None and (frame := as_frame(given)):
        if len(frame.columns) == 2 and (frame.holds_names(0) or len(frame.rows) > 1):
            frame = frame.with_rows_from(int(frame.holds_names(1) and not frame.holds_names(0)))
        if len(frame.columns) == 1:
            items = list(zip(frame.rows, frame.cells[0], strict=True))
        elif len(frame.rows) == 1:
            items = [
                (name, cells[0]) for name, cells in zip(frame.columns, frame.cells, strict=True)
            ]
        else:
            message = f"The frame has several columns. Choose the one that holds the {key}."
            raise PairwiseError.at("invalid_request", f"/{key}", message)
    if items is None:
        return given
    values = _spelt_as_labels(by_name(items, f"/{key}"), labels)
    if key == "ratings":
        values = {name: None if x is None else name_of(x) for name, x in values.items()}
    if isinstance(given, Mapping) or not are_positions(list(values), labels):
        return values
    if key == "ratings" and labels and len(labels) == len(values):
        return dict(zip(labels, values.values(), strict=True))
    return list(values.values())


def _spelt_as_labels(values: dict[str, Any], labels: _Names) -> dict[str, Any]:
    """The key 2.0 is read as "2", and yet may stand for the label "2.0"."""
    known = set(labels or ())
    unused = known - values.keys()
    renamed = {name for name in values.keys() - known if f"{name}.0" in unused}
    return {f"{name}.0" if name in renamed else name: x for name, x in values.items()}


def _members(given: Any, repeats: Any) -> Any:
    """A survey's frame, judgments by name, or a list of members or of bare judgments."""
    if frame := None if isinstance(given, list | tuple) else as_frame(given):
        members = listed_members(frame, repeats)
        if members is None:
            message = (
                "This frame is not a survey. It needs the columns member, a, b and value, or "
                "columns such as 'A vs B'. For a matrix from each member, give a list of frames."
            )
            raise PairwiseError.at("invalid_request", "/members", message)
        return members
    named = given.items() if isinstance(given, Mapping) else series_items(given)
    if named is not None:
        return [_member(name, answers) for name, answers in named]
    if not is_collection(given):
        return given
    return [
        _member(*each) if _is_named(each) else _member(f"member {at}", each, named=False)
        for at, each in enumerate(given, 1)
    ]


def _is_named(given: Any) -> bool:
    """A name and a frame, as grouping a frame gives them."""
    return isinstance(given, tuple) and len(given) == 2 and as_frame(given[1]) is not None


def _member(name: Any, answers: Any, named: bool = True) -> Any:
    if type(answers) is dict and "name" in answers and not named:
        return answers
    member = {"name": name_of(name)}
    keys = list(answers) if isinstance(answers, Mapping) else None
    if keys is not None and not (keys and isinstance(keys[0], tuple)):
        if named and keys and _MEMBER_FIELDS.isdisjoint(keys) and _are_scores(answers):
            return member | {"weights": answers}
        return member | dict(answers) if named else answers
    if (items := series_items(answers)) is not None:
        pairs = any(" vs " in name_of(key) for key, _ in items)
        own = {} if named or answers.name is None else {"name": name_of(answers.name)}
        return member | own | {"comparisons" if pairs else "weights": answers}
    if frame := as_frame(answers):
        return member | weight_in(frame) | {"matrix": answers}
    if isinstance(answers, Judgments):
        return member | {"matrix": answers}
    if keys is None and not is_collection(answers):
        return answers
    answers = answers if keys is not None else as_rows(answers)
    return member | {"comparisons" if lists_pairs(answers) else "matrix": answers}


def _are_scores(answers: Mapping[Any, Any]) -> bool:
    return all(isinstance(plain_cell(score), int | float) for score in answers.values())
