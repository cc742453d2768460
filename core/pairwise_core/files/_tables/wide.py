"""Surveys with a row for each person, under columns such as `A vs B`."""

import re
import string

import numpy as np

from pairwise_core.files._cells.grid import Grid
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
from pairwise_core.files._tables.tables import Spellings, Table, pairs_table
from pairwise_core.kernels import Floats

_CLOCK = re.compile(r"\d:\d\d|\d{4}-\d\d")
_OTHER_COLUMNS = 50


def _questions_in(grid: Grid, row: int) -> dict[Place, list[str]]:
    places = [(row, column) for column in np.flatnonzero(grid.textual[row]).tolist()]
    return {place: sides for place in places if (sides := split_question(grid.text(*place)))}


def read_wide(answers: Answers, fewest_questions: int) -> Survey | None:
    grid = answers.grid
    found = [_questions_in(grid, row) for row in range(min(grid.height - 1, HEADER_ROWS))]
    header = max(range(len(found)), key=lambda row: (len(found[row]), row), default=None)
    if header is None or len(found[header]) < fewest_questions:
        return None
    asked = [column for _, column in found[header]]
    others = sorted(set(range(grid.width)) - set(asked))
    roles = roles_in(grid, header)
    rows = _respondents(grid, header, asked, others[:_OTHER_COLUMNS], roles.get("person"))
    if not rows:
        return None
    spellings = Spellings(answers)
    by_question = {
        column: [Answer(a, b, (row, column)) for row in rows]
        for (_, column), (a, b) in labelled(found[header], spellings, answers).items()
    }
    _apply_sides(answers, by_question, header, set(others) - set(roles.values()))
    others = [column for column in others if not answers.used[header, column]]
    person = roles.get("person", roles.get("id"))
    if person is None:
        person = _name_column(grid, rows, others[:_OTHER_COLUMNS])
    columns = [*asked, *(at for at in (person, roles.get("weight")) if at is not None)]
    answers.used[np.ix_([header, *rows], columns)] = True

    tables: dict[str, Table] = {}
    for row, *own in zip(rows, *by_question.values(), strict=True):
        name = "" if person is None else grid.text(row, person)[:150]
        where = "row " + grid.address(row, 0).lstrip(string.ascii_uppercase)
        if person is not None and name in tables:
            answers.note("names_numbered", (row, person))
            name = f"{name} ({where})"
        tables[name or where] = pairs_table(
            name or where, own, answers, member_weight(grid, row, roles)
        )
    return Survey(spellings.labels, list(tables.values()), True)


def _apply_sides(
    answers: Answers, by_question: dict[int, list[Answer]], header: int, free: set[int]
) -> None:
    """Columns that say which side is favoured stand before the questions, or else after them."""

    def found(offset: int) -> dict[int, SideColumn]:
        beside = {
            column: SideColumn(answers.grid, given, (header, column + offset))
            for column, given in by_question.items()
            if column + offset in free
        }
        return {column: sides for column, sides in beside.items() if sides.is_one()}

    for column, sides in max(found(-1), found(1), key=len).items():
        by_question[column] = sides.apply(answers)


def _respondents(
    grid: Grid, header: int, asked: list[int], others: list[int], person: int | None
) -> list[int]:
    """The rows below the header, without further headers or rows of statistics."""
    rows: list[int] = []
    summarising = False
    for row in range(header + 1, grid.height):
        # Only the cells that name the row count: elsewhere, "Average" is somebody's answer.
        filled = np.flatnonzero(grid.kinds[row])
        naming = [at for at in others if at in (filled[0], person)]
        words = [grid.text(row, at).lower() for at in naming if grid.textual[row, at]]
        if not rows and grid.textual[row, asked].all():
            continue
        # Max and Min are also people's names.
        extreme = any(re.fullmatch(r"(?:min|max)(?:imum)?:?", word) for word in words)
        nameless = bool(others and rows) and not grid.kinds[row, others].any()
        if any(map(SUMMARY_ROW.fullmatch, words)) or (summarising and (extreme or nameless)):
            summarising = True
        elif (extreme or nameless) and row > grid.height - HEADER_ROWS and len(rows) > 1 + extreme:
            summarising = _is_statistic(
                grid.numbers[row, asked], grid.numbers[np.ix_(rows, asked)], extreme
            )
        else:
            summarising = False
        if not summarising:
            rows.append(row)
    return rows


def _is_statistic(values: Floats, above: Floats, extreme: bool) -> bool:
    with np.errstate(all="ignore"):
        counts, sums = (~np.isnan(above)).sum(axis=0), np.nansum(above, axis=0)
        guesses = [sums, sums / counts, np.exp(np.nansum(np.log(above), axis=0) / counts)]
        if extreme:
            guesses = [np.fmin.reduce(above), np.fmax.reduce(above)]
        return any(np.allclose(values, guess, rtol=0.01) for guess in guesses)


def _name_column(grid: Grid, rows: list[int], columns: list[int]) -> int | None:
    """The first column of distinct text that is not a timestamp."""
    for column in columns:
        if grid.textual[rows, column].all():
            names = {grid.text(row, column) for row in rows}
            if len(names) == len(rows) and not any(map(_CLOCK.search, names)):
                return column
    return None
