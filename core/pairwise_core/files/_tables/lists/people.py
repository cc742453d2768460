"""The respondents of a survey that gives each a row."""

import re
import string
from collections.abc import Collection, Sequence

import numpy as np

from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import (
    HEADER_ROWS,
    SUMMARY_ROW,
    member_weight,
    roles_in,
)
from pairwise_core.files._tables.lists.statistics import is_statistic, people_among

_CLOCK = re.compile(r"\d:\d\d|\d{4}-\d\d")
_OTHER_COLUMNS = 50
_LONGEST_NAME = 150


def respondents(
    answers: Answers, header: int, lines: range, asked: Sequence[int], labels: Collection[str] = ()
) -> tuple[dict[tuple[str, str], int], dict[str, float]]:
    """The rows among `lines`, by respondent and any criterion; and each respondent's weight.

    `asked` are the columns of answers, and `labels` what they compare.
    """
    grid = answers.grid
    others = sorted(set(range(grid.width)) - set(asked))[:_OTHER_COLUMNS]
    roles = roles_in(grid, header) if header >= 0 else {}
    roles = {role: column for role, column in roles.items() if column not in asked}
    rows = _without_statistics(grid, lines, list(asked), others, roles.get("person"))
    criterion = roles.get("criterion", _criterion_column(grid, rows, others, roles, labels, asked))
    person = roles.get("person", roles.get("id"))
    if person is None:
        person = _name_column(grid, rows, [at for at in others if at != criterion])
    columns = [*asked, *(at for at in (person, criterion, roles.get("weight")) if at is not None)]
    answers.used[np.ix_([header, *rows], columns)] = True
    criteria = ["" if criterion is None else grid.text(row, criterion) for row in rows]
    is_alone = person is None and len(set(criteria)) == len(rows) > 1
    named: dict[tuple[str, str], int] = {}
    for row, under in zip(rows, criteria, strict=True):
        name = "" if person is None else grid.text(row, person)[:_LONGEST_NAME]
        where = "row " + grid.address(row, 0).lstrip(string.ascii_uppercase)
        if person is not None and (name, under) in named:
            answers.note("names_numbered", (row, person))
            name = f"{name} ({where})"
        named["" if is_alone else name or where, under] = row
    return named, {name: member_weight(grid, row, roles) for (name, _), row in named.items()}


def _criterion_column(
    grid: Grid,
    rows: list[int],
    others: list[int],
    roles: dict[str, int],
    labels: Collection[str],
    asked: Sequence[int],
) -> int | None:
    """One that names what other rows compare, in rows that leave some questions blank."""
    if not labels or not rows or (grid.kinds[np.ix_(rows, asked)] > 0).all(axis=1).any():
        return None
    for column in others:
        if column != roles.get("person") and grid.textual[rows, column].all():
            texts = [grid.text(row, column) for row in rows]
            named = {text for text in texts if text in labels}
            if len(named) > 1 and len(set(texts)) == len(named) + 1:  # One more, for the goal.
                return column
    return None


def _without_statistics(
    grid: Grid, lines: range, asked: list[int], others: list[int], person: int | None
) -> list[int]:
    rows: list[int] = []
    summarising = False
    for row in lines:
        # Only the cells that name the row count: elsewhere, "Average" is somebody's answer.
        leftmost = int((grid.kinds[row] > 0).argmax())
        naming = [at for at in others if at in (leftmost, person)]
        words = [grid.text(row, at).lower() for at in naming if grid.textual[row, at]]
        # Max and Min are also people's names.
        extreme = any(re.fullmatch(r"(?:min|max)(?:imum)?:?", word) for word in words)
        nameless = bool(others and rows) and not grid.kinds[row, others].any()
        if any(map(SUMMARY_ROW.fullmatch, words)) or (summarising and (extreme or nameless)):
            summarising = True
        elif (extreme or nameless) and row > lines.stop - HEADER_ROWS and len(rows) > 1 + extreme:
            summarising = is_statistic(
                grid.numbers[row, asked], grid.numbers[np.ix_(rows, asked)], extreme
            )
        else:
            summarising = False
        if not summarising:
            rows.append(row)
    return [rows[at] for at in people_among(grid.numbers[np.ix_(rows, asked)])]


def is_anonymous(name: str) -> bool:
    return bool(re.fullmatch(r"row \d+", name))


def _name_column(grid: Grid, rows: list[int], columns: list[int]) -> int | None:
    """The first column of distinct text that is not a timestamp."""
    for column in columns:
        if grid.textual[rows, column].all():
            names = {grid.text(row, column) for row in rows}
            if len(names) == len(rows) and not any(map(_CLOCK.search, names)):
                return column
    return None
