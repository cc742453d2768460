"""Lists of pairs, and long and wide surveys."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from pairwise_core._files.answers import Answers, Place
from pairwise_core._files.grid import Grid
from pairwise_core._files.tables import Spellings, Table, pairs_table
from pairwise_core._files.values import Kind, key_of

_ITEM = "(?:item|option|alternative|criteri(?:on|a)|factor|label)"
_ROLES = {
    "a": re.compile(rf"{_ITEM}?a|{_ITEM}1|i|row|left|first|from|source|winner"),
    "b": re.compile(rf"{_ITEM}?b|{_ITEM}2|j|col|column|right|second|to|target|loser"),
    "value": re.compile("value|valeur|wert|valor|ratio|judge?ment|score|rating|intensity|answer"),
    "person": re.compile(
        "(?:participant|respondent|member|expert|person|judge|rater|evaluator|user|name)(?:id|name)?"
        "|id|email(?:address)?"
    ),
    "weight": re.compile("(?:member|participant|respondent|expert)weight"),
}
_VERSUS = re.compile(r"[ _](?:vs\.?|versus|v\.?)[ _]", re.IGNORECASE)
_QUESTION = re.compile(r".*\[(.*)\]|Q\d+[.:)] (.*)", re.IGNORECASE)
_CLOCK = re.compile(r"\d:\d\d|\d{4}-\d\d")
_SUMMARY_ROW = re.compile(r"total|sum|average|median|(geo(metric)?\.? ?)?mean", re.IGNORECASE)
_HEADER_ROWS = 30
_WIDEST = 20_000


class Survey(NamedTuple):
    labels: list[str]
    tables: list[Table]
    is_group: bool


def _roles(grid: Grid, row: int) -> dict[str, int]:
    roles: dict[str, int] = {}
    for column in np.flatnonzero(grid.textual[row])[:_WIDEST].tolist():
        word = re.sub(r"[\W_]", "", key_of(grid.raw(row, column)))
        for role, pattern in _ROLES.items():
            if pattern.fullmatch(word):
                roles.setdefault(role, column)
    return roles


def _versus(text: str) -> list[str] | None:
    if len(text) > 1000:
        return None
    if question := _QUESTION.fullmatch(text):
        inner = question[1] or question[2] or ""
        text = inner if _VERSUS.search(inner) else text
    sides = [side.strip() for side in _VERSUS.split(text)]
    return sides if len(sides) == 2 and all(sides) else None


def _named_columns(grid: Grid) -> tuple[int, dict[str, int]] | None:
    """The first row of data and the columns' roles, by the header's words."""
    for row in range(min(grid.height - 1, _HEADER_ROWS)):
        roles = _roles(grid, row)
        if {"a", "b", "value"} <= roles.keys():
            # "A", "B" and "Value" could as well be alternatives, heading a matrix's columns.
            numbers = grid.numbers[row + 1 : row + 3][:, [roles["a"], roles["b"]]]
            if not (numbers[0, 0] == numbers[1, 1] == 1 and numbers[0, 1] * numbers[1, 0] < 1.06):
                return row + 1, roles
    return None


def _evident_columns(grid: Grid) -> tuple[int, dict[str, int]] | None:
    """The same by shape: two columns of labels and one of numbers, perhaps after one of names."""
    row, last = divmod(int(grid.numeric.argmax()), grid.numeric.shape[1])
    if last not in (2, 3) or grid.width != last + 1:
        return None
    labelled = grid.textual[: grid.height, :last].all(axis=1)
    first, second = (
        {key_of(grid.raw(at, last - k)) for at in range(row, grid.height)} for k in (2, 1)
    )
    if (
        not labelled[row]
        or labelled[row:].mean() < 0.5
        or (len(first | second) > 2 and not first & second and len(first) > 1 and len(second) > 1)
    ):
        return None
    # Earlier rows that name the same alternatives are data with a blank or faulty value.
    while (
        row
        and labelled[row - 1]
        and {key_of(grid.raw(row - 1, last - k)) for k in (2, 1)} & (first | second)
    ):
        row -= 1
    roles = {"a": last - 2, "b": last - 1, "value": last}
    return row, roles | ({"person": 0} if last == 3 else {})


def read_long(answers: Answers) -> Survey | None:
    """A list of pairs, which is a survey if it has a column of people."""
    grid = answers.grid
    found = _named_columns(grid) or _evident_columns(grid)
    if found is None:
        return None
    first, roles = found
    a, b, value = roles["a"], roles["b"], roles["value"]
    rows = [
        row for row in range(first, grid.height) if grid.kinds[row, b] or grid.kinds[row, value]
    ]
    favoured = _favoured_column(grid, rows, roles)
    spellings, people = Spellings(answers), Spellings(answers)
    pairs: dict[str, list[tuple[str, str, Place]]] = defaultdict(list)
    first_rows: dict[str, int] = {}
    for row in rows:
        sides = [spellings.of(grid.text(row, at), (row, at)) for at in (a, b)]
        if favoured is not None and key_of(grid.raw(row, favoured)) in _second(grid, row, a, b):
            sides.reverse()
        person = roles.get("person")
        name = "" if person is None else people.of(grid.text(row, person), (row, person))
        pairs[name].append((sides[0], sides[1], (row, value)))
        first_rows.setdefault(name, row)
    columns = [*roles.values(), *([] if favoured is None else [favoured])]
    headed = first > 0 and grid.textual[first - 1, columns].all()
    answers.used[np.ix_([first - 1] * int(headed) + rows, columns)] = True
    tables = [pairs_table(name, listed, answers) for name, listed in pairs.items()]
    for table in tables:
        table.weight = _weight(grid, first_rows[table.name], roles)
    return Survey(spellings.labels, tables, "person" in roles) if tables else None


def _second(grid: Grid, row: int, a: int, b: int) -> set[str]:
    """The ways in which a cell can name the pair's second alternative."""
    return {key_of(grid.raw(row, b)), "b", "right"} - {key_of(grid.raw(row, a))}


def _favoured_column(grid: Grid, rows: list[int], roles: dict[str, int]) -> int | None:
    """A column that says which side is better. Skipping it would turn answers round."""
    a, b = roles["a"], roles["b"]
    for column in sorted(set(range(min(grid.width, 50))) - set(roles.values())):
        given = [
            row
            for row in rows
            if grid.textual[row, column] and grid.numbers[row, roles["value"]] != 1
        ]
        strays = [
            row
            for row in given
            if key_of(grid.raw(row, column))
            not in _second(grid, row, a, b) | {key_of(grid.raw(row, a)), "a", "left"}
        ]
        if 2 * len(strays) < len(given):
            if strays:
                message = "this column says which side is favoured, but this cell names neither."
                raise grid.error("ambiguous_table", strays[0], column, message)
            return column
    return None


def _weight(grid: Grid, row: int, roles: dict[str, int]) -> float:
    if "weight" not in roles or not grid.kinds[row, roles["weight"]]:
        return 1.0
    weight = float(grid.numbers[row, roles["weight"]])
    if not 1e-12 <= weight <= 1e12:
        message = "a member's weight must be a positive number."
        raise grid.error("invalid_value", row, roles["weight"], message)
    return weight


def read_wide(answers: Answers, fewest_pairs: int) -> Survey | None:
    """A row for each person, under columns such as `A vs B`."""
    grid = answers.grid
    headers = [
        {
            column: sides
            for column in np.flatnonzero(grid.textual[row]).tolist()
            if (sides := _versus(grid.text(row, column)))
        }
        for row in range(min(grid.height - 1, _HEADER_ROWS))
    ]
    header = max(range(len(headers)), key=lambda row: (len(headers[row]), row), default=None)
    if header is None or len(headers[header]) < fewest_pairs:
        return None
    spellings, roles = Spellings(answers), _roles(grid, header)
    questions = {
        column: [spellings.of(side, (header, column)) for side in sides]
        for column, sides in headers[header].items()
    }
    rows = range(header + 1, grid.height)
    person = roles.get("person", _name_column(grid, rows, set(questions) | set(roles.values())))
    columns = [*questions, *(at for at in (person, roles.get("weight")) if at is not None)]
    tables: dict[str, Table] = {}
    for row in rows:
        name = "" if person is None else grid.text(row, person)[:150]
        if person is not None and _SUMMARY_ROW.fullmatch(name):
            continue
        where = f"row {grid.address(row, 0).lstrip('ABCDEFGHIJKLMNOPQRSTUVWXYZ')}"
        if person is not None and name in tables:
            answers.note("names_numbered", (row, person))
            name = f"{name} ({where})"
        answered = [(a, b, (row, column)) for column, (a, b) in questions.items()]
        table = tables[name or where] = pairs_table(name or where, answered, answers)
        table.weight = _weight(grid, row, roles)
        answers.used[np.ix_([header, row], columns)] = True
    return Survey(spellings.labels, list(tables.values()), True) if tables else None


def _name_column(grid: Grid, rows: range, taken: set[int]) -> int | None:
    """The first column of distinct text that is not a timestamp."""
    for column in sorted(set(range(grid.width)) - taken)[:50]:
        names = {grid.text(row, column) for row in rows}
        is_text = (grid.kinds[rows, column] == Kind.TEXT).all()
        if is_text and len(names) == len(rows) and not any(map(_CLOCK.search, names)):
            return column
    return None


def read_versus_list(answers: Answers) -> Survey | None:
    """Two columns: `A vs B`, and the ratio."""
    grid = answers.grid
    if grid.width != 2:
        return None
    spellings, pairs = Spellings(answers), []
    for row in range(grid.height):
        if sides := _versus(grid.text(row, 0)):
            a, b = (spellings.of(side, (row, 0)) for side in sides)
            pairs.append((a, b, (row, 1)))
    if len(pairs) < 2:
        return None
    answers.used[[place[0] for _, _, place in pairs]] = True
    return Survey(spellings.labels, [pairs_table("", pairs, answers)], False)
