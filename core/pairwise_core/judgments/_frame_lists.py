"""Data frames that list answers: long, with a row for each, or wide, with a row for each person."""

import re
from collections.abc import Iterable
from typing import Any

from pairwise_core.base import PairwiseError, quoted
from pairwise_core.judgments._cells import parse_cell
from pairwise_core.judgments._frames import Frame, name_of

_VERSUS = re.compile(r"[ _](?:vs\.?|versus)[ _]", re.IGNORECASE)
_PERSON = re.compile(
    r"(?:member|person|respondent|participant|expert|judge|rater|user)[ _]?(?:id|name)?|name|who|id"
)
_WEIGHT = re.compile(r"(?:(?:member|respondent|participant|expert)[ _]?)?weight")
# Skipping these columns would turn answers round, or mix different questions.
_SIDE = re.compile(r"which|prefer|favou?r|winner|direction|(?<![a-z])side")
_CRITERION = re.compile(r"criteri|parent|wrt")
_QUALIFIED = re.compile(r" (?:wrt|w\.r\.t\.?|with respect to) |\?", re.IGNORECASE)
_SIDES = (
    ("a", "b"),
    ("row", "column"),
    ("row", "col"),
    ("left", "right"),
    ("first", "second"),
    ("from", "to"),
    ("winner", "loser"),
)
_VALUES = ("value", "ratio", "judgment", "score")
_USE_READER = "Save the frame as a file for read_file, which knows more forms"


def listed_members(frame: Frame) -> list[dict[str, Any]] | None:
    """Each person's name, weight and comparisons. None if the frame is not a list of answers."""
    if sorted(frame.rows) == sorted(frame.columns) or frame.is_pivot:
        return None
    if _PERSON.fullmatch(frame.rows_title.lower()):
        frame = Frame([frame.rows_title, *frame.columns], [frame.rows, *frame.cells], frame.rows)
    return _from_wide(frame) or _from_long(frame)


def _titled(frame: Frame, pattern: re.Pattern[str], taken: Iterable[int]) -> int | None:
    free = sorted(set(range(len(frame.columns))) - set(taken))
    return next((at for at in free if pattern.fullmatch(frame.columns[at].lower())), None)


def _has_unit_diagonal(frame: Frame) -> bool:
    """That tells a matrix whose alternatives are called a, b and value, or 'rent vs buy'."""
    is_square = len(frame.rows) == len(frame.columns)
    return is_square and all(column[at] == 1 for at, column in enumerate(frame.cells))


def _long_columns(frame: Frame) -> tuple[int, int, int] | None:
    """By their titles, or else the last two columns of names and the one of ratios after them."""
    titles = [title.strip().lower() for title in frame.columns]
    named = [at for at in range(len(titles)) if frame.holds_names(at)]
    sides = next((pair for pair in _SIDES if set(pair) <= set(titles)), None)
    if sides:
        a, b = map(titles.index, sides)
        rest = [at for at in range(len(titles)) if at not in (a, b)]
        values = [at for at in rest if titles[at] in _VALUES]
        if not values and {a, b} <= set(named):
            values = [at for at in rest if at not in named]
        if len(values) == 1 and not _has_unit_diagonal(frame):
            return a, b, values[0]
    last = len(titles) - 1
    if last in (2, 3) and named[-2:] == [last - 2, last - 1]:
        return last - 2, last - 1, last
    return None


def _from_long(frame: Frame) -> list[dict[str, Any]] | None:
    columns = _long_columns(frame)
    if columns is None:
        return None
    firsts, seconds, values = (frame.cells[at] for at in columns)
    entries = [
        {"a": name_of(a), "b": name_of(b), "value": value}
        for a, b, value in zip(firsts, seconds, values, strict=True)
    ]
    person, weight = _titled(frame, _PERSON, columns), _titled(frame, _WEIGHT, columns)
    others = [at for at in range(len(frame.columns)) if at not in (*columns, person, weight)]
    _check_skipped(frame, others, entries)
    names = _people(frame, person, others, entries)
    members: dict[str, dict[str, Any]] = {}
    for row, entry in enumerate(entries):
        name = names[row] if names else "member 1"
        member = members.setdefault(name, _member(frame, name, row, weight))
        member["comparisons"].append(entry)
    return list(members.values()) or [_member(frame, "member 1", 0, None)]


def _people(
    frame: Frame, person: int | None, others: list[int], entries: list[dict[str, Any]]
) -> list[str] | None:
    """Who gave each answer, if the frame says."""
    if person is not None:
        names = [name_of(cell) for cell in frame.cells[person]]
        # An id that never repeats is the row's.
        if frame.columns[person].lower() != "id" or len(set(names)) < len(names):
            return names
    if not frame.rows_are_numbered and len(set(frame.rows)) < len(entries):
        return frame.rows
    pairs_repeat = len({(entry["a"], entry["b"]) for entry in entries}) < len(entries)
    if pairs_repeat and len(others) == 1:
        return [name_of(cell) for cell in frame.cells[others[0]]]
    return None


def _from_wide(frame: Frame) -> list[dict[str, Any]] | None:
    sides = {at: _VERSUS.split(title) for at, title in enumerate(frame.columns)}
    asked = {at: [side.strip() for side in pair] for at, pair in sides.items() if len(pair) == 2}
    if not asked or (len(asked) < len(sides) and _has_unit_diagonal(frame)):
        return None
    if worded := [frame.columns[at] for at in asked if _QUALIFIED.search(frame.columns[at])]:
        message = f"{quoted(worded, 1)} says more than 'A vs B'. {_USE_READER}."
        raise PairwiseError.at("ambiguous_table", "", message)
    person, weight = _titled(frame, _PERSON, asked), _titled(frame, _WEIGHT, asked)
    others = [at for at in range(len(frame.columns)) if at not in (*asked, person, weight)]
    _check_skipped(frame, others, [])
    if person is None and frame.rows_are_numbered:
        distinct = (
            at for at in others if len(set(map(name_of, frame.cells[at]))) == len(frame.rows)
        )
        person = next((at for at in distinct if frame.holds_names(at)), None)
    names = frame.rows if person is None else [name_of(cell) for cell in frame.cells[person]]
    members = [_member(frame, name, row, weight) for row, name in enumerate(names)]
    for at, (a, b) in asked.items():
        for member, value in zip(members, frame.cells[at], strict=True):
            member["comparisons"].append({"a": a, "b": b, "value": value})
    return members


def _member(frame: Frame, name: str, row: int, weight: int | None) -> dict[str, Any]:
    given = None if weight is None else frame.cells[weight][row]
    return {"name": name, "comparisons": []} | ({} if given is None else {"weight": given})


def _check_skipped(frame: Frame, skipped: list[int], entries: list[dict[str, Any]]) -> None:
    for at in skipped:
        cells = [name_of(cell) for cell in frame.cells[at]]
        title = frame.columns[at].lower()
        names_b = any(cell == entry["b"] for cell, entry in zip(cells, entries, strict=False))
        gives_sides = _SIDE.search(title) or (names_b and frame.holds_names(at))
        if gives_sides or (_CRITERION.search(title) and len(set(cells)) > 1):
            message = (
                f"The column '{frame.columns[at]}' seems to change what the answers mean. "
                f"{_USE_READER}, or drop the column."
            )
            raise PairwiseError.at("ambiguous_table", "", message)


def check_unsigned(members: list[dict[str, Any]]) -> None:
    """On a signed scale, even those who gave no negative answer would be read wrongly."""
    for member in members:
        for entry in member["comparisons"]:
            if isinstance(entry["value"], int | float) and parse_cell(entry["value"]) < 0:
                message = (
                    f"'{entry['a']}' against '{entry['b']}' is {entry['value']:g} for "
                    f"'{member['name']}'. Correct it. For a signed scale such as −9…9, save the "
                    "frame as a file, and give negative_favours to read_file."
                )
                raise PairwiseError.at("signed_scale", "", message)


def weight_in(frame: Frame) -> dict[str, Any]:
    """One person's part of a survey keeps the survey's column of weights."""
    listed = listed_members(frame) or [{}]
    return {"weight": listed[0]["weight"]} if "weight" in listed[0] else {}
