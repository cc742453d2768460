"""Which columns of a list hold the two alternatives of each row."""

import re

import numpy as np

from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import HEADER_ROWS, roles_in
from pairwise_core.files._tables.lists.questions import split_question
from pairwise_core.files._tables.lists.rows import WIDEST
from pairwise_core.files.formats.values import key_of

_JOINT = re.compile(r"vs?\.?|versus|or", re.IGNORECASE)
_Columns = tuple[int, dict[str, int]]
"""The first row of data, and the columns' roles."""


def pair_columns(grid: Grid) -> _Columns | None:
    return _named_columns(grid) or _evident_columns(grid) or _named_sides(grid)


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
    if len(columns) > 2 and _repeats_a_side(grid, row, *columns[-3:]):
        columns.pop()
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
    if row and {roles_in(grid, row - 1).get(side) for side in "ab"} == {*before[-1:], a}:
        return None  # The header names other columns.
    # Earlier rows that name the same alternatives are data with a blank or faulty value.
    known = firsts | seconds
    while row and worded[row - 1] and known & {key_of(grid.raw(row - 1, side)) for side in (a, b)}:
        row -= 1
    named = roles_in(grid, row - 1) if row else {}
    if (named.get("a"), named.get("b")) == (b, a):
        a, b = b, a
    roles = {role: named[role] for role in ("person", "criterion") if named.get(role) in before}
    for column in set(before) - set(roles.values()):
        weighed = known & {key_of(grid.raw(at, column)) for at in range(row, grid.height)}
        if not (weighed and roles.setdefault("criterion", column) == column):
            roles.setdefault("person", column)
    return row, roles | {"a": a, "b": b, "value": value}


def _repeats_a_side(grid: Grid, first: int, a: int, b: int, column: int) -> bool:
    """Whether the column mostly names one of the two before it, as the favoured side does."""
    rows = range(first, min(first + HEADER_ROWS, grid.height))
    count = sum(grid.text(x, column) in (grid.text(x, a), grid.text(x, b)) for x in rows)
    return 2 * count > len(rows)


def _is_filler(grid: Grid, column: int) -> bool:
    """Whether the column only numbers the rows, or says "vs" in each."""
    numbers = grid.numbers[:, column][grid.numeric[:, column]]
    if column == 0 and len(numbers) > 2 and grid.width > 3:
        return bool((np.diff(numbers) == 1).all())
    return all(_JOINT.fullmatch(grid.text(grid.height - back, column)) for back in (1, 2))
