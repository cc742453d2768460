"""Lists with a row for each pair, which are surveys if they have a column of people."""

import re

import numpy as np

from pairwise_core.base import Notice, quoted
from pairwise_core.files._cells.grid import Grid
from pairwise_core.files._cells.values import key_of
from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.lists.columns import (
    HEADER_ROWS,
    SUMMARY_ROW,
    roles_in,
    share_on_scale,
)
from pairwise_core.files._tables.lists.questions import find_questions, split_question
from pairwise_core.files._tables.lists.ratios import Reply
from pairwise_core.files._tables.lists.replies import proposal_of
from pairwise_core.files._tables.lists.rows import WIDEST, attributed, with_side_column
from pairwise_core.files._tables.lists.sides import asks_which
from pairwise_core.files._tables.lists.topics import named_pairs
from pairwise_core.files._tables.lists.wording import Scale, said_in
from pairwise_core.files._tables.tables import Proposal, Spellings

_JOINT = re.compile(r"vs?\.?|versus|or", re.IGNORECASE)
_ABOUT_ANSWERS = re.compile(r"recipro|invers|confiden|certaint|duration", re.IGNORECASE)
_Columns = tuple[int, dict[str, int]]
"""The first row of data, and the columns' roles."""


def _named_columns(grid: Grid) -> _Columns | None:
    for row in range(min(grid.height - 1, HEADER_ROWS)):
        roles = roles_in(grid, row)
        if {"a", "b", "value"} <= roles.keys():
            # "A", "B" and "Value" could as well be alternatives, heading a matrix's columns.
            corner = grid.numbers[row + 1 : row + 3][:, [roles["a"], roles["b"]]]
            if not (corner[0, 0] == corner[1, 1] == 1 and corner[0, 1] * corner[1, 0] < 1.06):
                return row + 1, roles
    return None


def _named_sides(grid: Grid) -> _Columns | None:
    """The columns of the labels are named, and those of the answers are not."""
    for row in range(min(grid.height - 2, HEADER_ROWS)):
        roles = roles_in(grid, row)
        sides = [roles[side] for side in "ab" if side in roles]
        if len(sides) == 2 and grid.textual[row + 1 : row + 3, sides].all():
            return row + 1, roles
    return None


def _evident_columns(grid: Grid) -> _Columns | None:
    """Two columns of labels and one of numbers, perhaps after those of people and criteria."""
    columns = [at for at in range(min(grid.width, WIDEST)) if not _is_filler(grid, at)]
    numeric = grid.numeric[:, columns]
    if not 3 <= len(columns) <= 5 or not numeric.any():
        return None
    row, at = divmod(int(numeric.argmax()), len(columns))
    value = columns.pop(at)
    if at < len(columns) - 1 or (at < len(columns) and grid.height - row < 3):
        return None
    *before, a, b = columns
    worded = grid.textual[: grid.height, [a, b] if len(before) > 1 else columns].all(axis=1)
    firsts, seconds = (
        {key_of(grid.raw(at, side)) for at in range(row, grid.height)} for side in (a, b)
    )
    # Unless one alternative is in every pair, a connected list has some on both sides.
    unrelated = firsts.isdisjoint(seconds) and (min(len(firsts), len(seconds)) > 1 or value < b)
    if not worded[row] or worded[row:].mean() < 0.5 or unrelated:
        return None
    if split_question(grid.text(row, b)):
        return None
    # Earlier rows that name the same alternatives are data with a blank or faulty value.
    known = firsts | seconds
    while row and worded[row - 1] and known & {key_of(grid.raw(row - 1, side)) for side in (a, b)}:
        row -= 1
    named = roles_in(grid, row - 1) if row else {}
    roles = {role: named[role] for role in ("person", "criterion") if named.get(role) in before}
    for column in set(before) - set(roles.values()):
        weighed = known & {key_of(grid.raw(at, column)) for at in range(row, grid.height)}
        if not (weighed and roles.setdefault("criterion", column) == column):
            roles.setdefault("person", column)
    return row, roles | {"a": a, "b": b, "value": value}


def _is_filler(grid: Grid, column: int) -> bool:
    """Whether the column only numbers the rows, or says "vs" in each."""
    numbers = grid.numbers[:, column][grid.numeric[:, column]]
    if column == 0 and len(numbers) > 2 and grid.width > 3:
        return bool((np.diff(numbers) == 1).all())
    return all(_JOINT.fullmatch(grid.text(grid.height - back, column)) for back in (1, 2))


def read_pairs(answers: Answers) -> Proposal | None:
    """The two alternatives have a column each."""
    grid = answers.grid
    found = _named_columns(grid) or _evident_columns(grid) or _named_sides(grid)
    if found is None:
        return None
    first, roles = found
    a, b = roles["a"], roles["b"]
    titles = [grid.text(first - 1, side) for side in (a, b)] if first else []
    value = roles.get("value", b)
    _check_alone(grid, first - 1, titles, max(a, b, value))

    def texts(row: int) -> list[str]:
        return [grid.text(row, column) for column in (a, b, value)]

    rows = [
        row
        for row in range(first, grid.height)
        if grid.kinds[row, b]
        or (grid.kinds[row, value] and not SUMMARY_ROW.fullmatch(grid.text(row, a)))
        # The header may come again above each set of pairs.
        if not (grid.textual[row, value] and texts(row) == texts(first - 1))
    ]
    if "value" not in roles and not grid.textual[np.ix_(rows, [a, b])].all():
        return None
    spellings = Spellings(answers)
    pairs = {row: (spellings.at((row, a)), spellings.at((row, b)), "") for row in rows}
    return _answered(answers, pairs, first - 1, roles, titles, sure="value" in roles)


def _check_alone(grid: Grid, header: int, titles: list[str], last: int) -> None:
    """Of lists side by side, only the first would be read."""
    later = {grid.text(header, at): at for at in reversed(range(last + 1, min(grid.width, WIDEST)))}
    if titles and all(titles) and later.keys() >= set(titles):
        message = "a second list starts here. Put the lists below each other, each under its title."
        raise grid.error("ambiguous_table", header, later[titles[0]], message)


def read_questions(answers: Answers) -> Proposal | None:
    """One column holds `A vs B`. The answers are in one other, or in one for each person."""
    grid = answers.grid
    for column in range(min(grid.width - 1, WIDEST)):
        rows = np.flatnonzero(grid.textual[:, column]).tolist()
        if len(rows) < 2 or not find_questions(grid.text(r, column) for r in rows[:HEADER_ROWS]):
            continue
        found = find_questions(grid.text(row, column) for row in rows)
        asked = {(r, column): found[text] for r in rows if (text := grid.text(r, column)) in found}
        if len(asked) < 2:
            continue
        header = _header_above(grid, min(asked)[0])
        roles = roles_in(grid, header) if header >= 0 else {}
        roles = {role: at for role, at in roles.items() if at != column}
        roles["a"] = roles["b"] = column
        named = named_pairs(asked, Spellings(answers), answers)
        pairs = {row: pair for (row, _), pair in named.items()}
        sure = all(question.is_sure for question in asked.values())
        if proposal := _answered(answers, pairs, header, roles, [], sure):
            return proposal
        answers.forget()
    return None


def _header_above(grid: Grid, row: int) -> int:
    """The heading of the first set of questions may lie between."""
    is_heading = row > 1 and np.count_nonzero(grid.kinds[row - 1]) == 1
    return row - 2 if is_heading and grid.textual[row - 2].sum() > 1 else row - 1


def _answer_columns(
    grid: Grid, pairs: dict[int, tuple[str, str, str]], header: int, roles: dict[str, int]
) -> list[int]:
    """Those after the labels that hold numbers, or failing those, answers in words."""
    rows, taken = list(pairs), {roles.get(role) for role in ("a", "b", "person", "weight", "id")}
    later = [at for at in range(min(roles["a"], roles["b"]) + 1, grid.width) if at not in taken]
    numeric = [at for at in later if grid.numeric[rows, at].any()]
    if len(numeric) == 2 and asks_which(grid.text(header, numeric[0])):
        return numeric[1:]

    def is_worded(column: int) -> bool:
        cells = [row for row in rows[:HEADER_ROWS] if grid.textual[row, column]]
        said = [said_in(grid.text(row, column), *pairs[row][:2], Scale()) for row in cells]
        return 2 * sum(bool(each and (each.strength or 1) != 1) for each in said) >= len(said) > 0

    return numeric or list(filter(is_worded, later[:WIDEST]))


def _is_no_person(title: str) -> bool:
    return bool(SUMMARY_ROW.fullmatch(title) or _ABOUT_ANSWERS.search(title))


def _answered(
    answers: Answers,
    pairs: dict[int, tuple[str, str, str]],
    header: int,
    roles: dict[str, int],
    titles: list[str],
    sure: bool,
) -> Proposal | None:
    """`pairs` has each row's labels and criterion. Unless `sure`, the answers must bear it out."""
    grid = answers.grid
    columns = [roles["value"]] if "value" in roles else _answer_columns(grid, pairs, header, roles)
    if len(columns) > 1:
        columns = [at for at in columns if not _is_no_person(grid.text(header, at))]
    numbers = grid.numbers[np.ix_(list(pairs), columns)]
    if not (pairs and columns) or not (
        sure or np.isnan(numbers).all() or share_on_scale(numbers) > 0.8
    ):
        return None
    if len(columns) > 1:
        return _by_column(answers, pairs, header, roles, columns)
    roles["value"] = columns[0]
    is_repeated = len(set(pairs.values())) < len(pairs)
    if roles["a"] == roles["b"] and is_repeated and 0 not in roles.values():
        labels = {label for pair in pairs.values() for label in pair}
        weighed = any(grid.text(row, 0) in labels - {""} for row in pairs)
        if grid.kinds[min(pairs), 0]:
            roles.setdefault("criterion" if weighed else "person", 0)
    replies = [Reply(a, b, (row, columns[0]), criterion=c) for row, (a, b, c) in pairs.items()]
    replies, weights = attributed(answers, replies, header, roles)
    replies = with_side_column(answers, replies, header, roles, titles)
    return proposal_of(answers, replies, "person" in roles, weights, side_titles=titles)


def _by_column(
    answers: Answers,
    pairs: dict[int, tuple[str, str, str]],
    header: int,
    roles: dict[str, int],
    columns: list[int],
) -> Proposal:
    """Each column of answers is a person's, or a criterion's if the people have a column."""
    grid = answers.grid
    names = {at: grid.text(header, at) or grid.address(min(pairs), at) for at in columns}
    replies = [Reply(a, b, (row, columns[0]), criterion=c) for row, (a, b, c) in pairs.items()]
    replies, weights = attributed(answers, replies, header, roles)
    answers.used[header, columns] = True
    field = "criterion" if "person" in roles else "person"
    spread = [
        reply._replace(place=(reply.place[0], at), **{field: name})  # type: ignore[arg-type]
        for at, name in names.items()
        for reply in replies
    ]
    message = f"Each of the columns {quoted(list(names.values()))} was taken as one {field}."
    notices = [] if roles["a"] == roles["b"] else [Notice("columns_assumed", message)]
    return proposal_of(answers, spread, True, weights, notices)
