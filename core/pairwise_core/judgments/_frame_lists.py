"""Data frames that list answers. The file reader reads them, so that both mean the same."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import replace
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from pairwise_core.base import Notice, PairwiseError
from pairwise_core.judgments._cells import parse_middle, split_triple
from pairwise_core.judgments._frames import Frame, as_frame

_P = ParamSpec("_P")
_R = TypeVar("_R")
# A request has no place for a warning, so those of its frames are gathered beside it.
_warnings: ContextVar[list[Notice]] = ContextVar("frame_warnings")


def listed_members(frame: Frame, repeats: Any = None) -> list[dict[str, Any]] | None:
    """Each person's name, weight and comparisons. None if the frame is not a list of answers."""
    if sorted(frame.rows) == sorted(frame.columns) or frame.is_pivot or _is_matrix(frame):
        return None
    from pairwise_core.files import members_in  # This import runs upwards.

    members, notices = members_in(frame, repeats) or (None, [])
    gathered = _warnings.get([])
    gathered += [notice for notice in notices if notice not in gathered]
    return members


def lists_answers(given: Any) -> bool:
    """Whether this is a frame that the file reader takes, if only to refuse it or ask about it."""
    try:
        return bool(frame := as_frame(given)) and listed_members(frame) is not None  # type: ignore[arg-type]
    except PairwiseError:
        return True


def _is_matrix(frame: Frame) -> bool:
    """Whether its diagonal shows a matrix, even of alternatives such as 'a' or 'rent vs buy'."""
    if len(frame.rows) != len(frame.columns) or all(" vs " in title for title in frame.columns):
        return False
    return all(_is_one(column[at]) for at, column in enumerate(frame.cells))


def _is_one(cell: Any) -> bool:
    return bool(parse_middle(cell) == 1 if split_triple(cell) else cell == 1)


def weight_in(frame: Frame) -> dict[str, Any]:
    """One person's weight, from their part of a survey that has a column of weights."""
    if not any("weight" in title.lower() for title in frame.columns):
        return {}
    listed = listed_members(frame) or [{}]
    return {"weight": listed[0]["weight"]} if "weight" in listed[0] else {}


def with_frame_warnings(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Begin a result's warnings with those of the frames that the function read."""

    @wraps(function)
    def warning(*arguments: _P.args, **options: _P.kwargs) -> _R:
        gathered: list[Notice] = []
        token = _warnings.set(gathered)
        try:
            result: Any = function(*arguments, **options)
        finally:
            _warnings.reset(token)
        if gathered and (own := getattr(result, "warnings", None)) is not None:
            result = replace(result, warnings=type(own)([*gathered, *own]))
        return result  # type: ignore[no-any-return]

    return warning
