"""Lists with a row for each answer, which are surveys if they have a column of people."""

from collections import defaultdict

import numpy as np

from pairwise_core.files._cells.grid import Grid
from pairwise_core.files._cells.values import key_of
from pairwise_core.files._tables.answers import Answers, Place
from pairwise_core.files._tables.columns import (
    HEADER_ROWS,
    SUMMARY_ROW,
    Answer,
    SideColumn,
    Survey,
    member_weight,
    roles_in,
)
from pairwise_core.files._tables.questions import labelled, split_question
from pairwise_core.files._tables.tables import Spellings, pairs_table

_WIDEST = 50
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


def _evident_columns(grid: Grid) -> _Columns | None:
    """Two columns of labels and one of numbers, perhaps after one of names."""
    row, last = divmod(int(grid.numeric.argmax()), grid.numeric.shape[1])
    if last not in (2, 3) or grid.width != last + 1:
        return None
    a, b = last - 2, last - 1
    worded = grid.textual[: grid.height, :last].all(axis=1)
    firsts, seconds = (
        {key_of(grid.raw(at, side)) for at in range(row, grid.height)} for side in (a, b)
    )
    # Unless one alternative is in every pair, a connected list has some on both sides.
    unrelated = firsts.isdisjoint(seconds) and min(len(firsts), len(seconds)) > 1
    if not worded[row] or worded[row:].mean() < 0.5 or unrelated:
        return None
    if split_question(grid.text(row, b)):
        return None
    # Earlier rows that name the same alternatives are data with a blank or faulty value.
    known = firsts | seconds
    while row and worded[row - 1] and known & {key_of(grid.raw(row - 1, side)) for side in (a, b)}:
        row -= 1
    return row, {"a": a, "b": b, "value": last} | ({"person": 0} if last == 3 else {})


def read_pairs(answers: Answers) -> Survey | None:
    """The two alternatives have a column each."""
    grid = answers.grid
    found = _named_columns(grid) or _evident_columns(grid)
    if found is None:
        return None
    first, roles = found
    a, b, value = roles["a"], roles["b"], roles["value"]
    spellings = Spellings(answers)
    given = [
        Answer(spellings.at((row, a)), spellings.at((row, b)), (row, value))
        for row in range(first, grid.height)
        if grid.kinds[row, b]
        or (grid.kinds[row, value] and not SUMMARY_ROW.fullmatch(grid.text(row, a)))
    ]
    names = [grid.text(first - 1, side) for side in (a, b)] if first else []
    return _survey(answers, given, first - 1, roles, spellings, names)


def read_questions(answers: Answers) -> Survey | None:
    """One column holds `A vs B`. The answers are in one other, or in one for each person."""
    grid = answers.grid
    for column in range(min(grid.width, _WIDEST)):
        rows = np.flatnonzero(grid.textual[:, column]).tolist()
        if not any(split_question(grid.text(row, column)) for row in rows[:HEADER_ROWS]):
            continue
        asked = {(r, column): s for r in rows if (s := split_question(grid.text(r, column)))}
        rows = [row for row, _ in asked]
        numeric = [at for at in range(column + 1, grid.width) if grid.numeric[rows, at].any()]
        if len(asked) > 1 and numeric:
            return _answered_questions(answers, asked, column, numeric)
    return None


def _answered_questions(
    answers: Answers, asked: dict[Place, list[str]], column: int, numeric: list[int]
) -> Survey | None:
    grid, rows = answers.grid, [row for row, _ in asked]
    header = rows[0] - 1
    roles = roles_in(grid, header) if header >= 0 else {}
    roles["a"] = roles["b"] = column
    spellings = Spellings(answers)
    pairs = labelled(asked, spellings, answers)

    def under(at: int) -> list[Answer]:
        return [Answer(a, b, (row, at)) for (row, _), (a, b) in pairs.items()]

    if "value" in roles or len(numeric) == 1:
        if column and len(set(map(tuple, pairs.values()))) < len(pairs):
            roles.setdefault("person", 0)
        given = under(roles.setdefault("value", numeric[0]))
        return _survey(answers, given, header, roles, spellings)
    people = {at: grid.text(header, at) or grid.address(rows[0], at) for at in numeric}
    people = {at: name for at, name in people.items() if not SUMMARY_ROW.fullmatch(name)}
    answers.used[np.ix_([header, *rows], [column, *people])] = True
    tables = [pairs_table(name, under(at), answers) for at, name in people.items()]
    return Survey(spellings.labels, tables, True)


def _survey(
    answers: Answers,
    given: list[Answer],
    header: int,
    roles: dict[str, int],
    spellings: Spellings,
    side_names: list[str] | None = None,
) -> Survey | None:
    grid = answers.grid
    rows = [answer.place[0] for answer in given]
    # An id that repeats is a person's. One that does not is only the row's.
    serial = roles.pop("id", None)
    if serial is not None and len({grid.text(row, serial) for row in rows}) < len(rows):
        roles.setdefault("person", serial)
    for column in sorted(set(range(min(grid.width, _WIDEST))) - set(roles.values())):
        sides = SideColumn(grid, given, (header, column), side_names or "ab")
        if sides.is_one():
            given = sides.apply(answers)
            break
    columns = list(roles.values())
    headed = header >= 0 and grid.textual[header, columns].all()
    answers.used[np.ix_([header] * int(headed) + rows, columns)] = True

    people, person, name = Spellings(answers, shared=False), roles.get("person"), ""
    by_person: dict[str, list[Answer]] = defaultdict(list)
    for answer, row in zip(given, rows, strict=True):
        if person is not None and (grid.kinds[row, person] or not name):
            name = people.at((row, person))
        elif person is not None:
            answers.note("names_filled", (row, person))
        by_person[name].append(answer)
    tables = [
        pairs_table(name, own, answers, member_weight(grid, own[0].place[0], roles))
        for name, own in by_person.items()
    ]
    return Survey(spellings.labels, tables, person is not None) if tables else None
