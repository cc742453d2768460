"""Where a survey with a row for each person has its questions."""

import math

import numpy as np

from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import HEADER_ROWS
from pairwise_core.files._tables.lists.questions import find_questions, split_question
from pairwise_core.files._tables.lists.trimming import Question

_HEADERS = 4
_QUIZ_COLUMNS = (" [Score]", " [Feedback]")
"""Google Forms adds these after each question of a quiz."""
_NUMBERS_IN_TITLES = 10

Asked = dict[int, Question]
"""Questions by their columns."""


def texts_in(grid: Grid, row: int) -> dict[int, str]:
    texts = {at: grid.text(row, at) for at in np.flatnonzero(grid.textual[row]).tolist()}
    added = {text + ending for text in texts.values() for ending in _QUIZ_COLUMNS}
    return {at: text for at, text in texts.items() if text not in added}


def _asked_in(texts: dict[int, str]) -> Asked:
    found = find_questions(texts.values())
    return {at: found[text] for at, text in texts.items() if text in found}


def header_of(grid: Grid, fewest_questions: int) -> tuple[int, Asked]:
    """The row with the most "vs", or else the first whose texts are pairs in some other way."""
    rows = [texts_in(grid, row) for row in range(min(grid.height - 1, HEADER_ROWS))]
    counts = [sum(bool(split_question(text)) for text in texts.values()) for texts in rows]
    best = max(range(len(rows)), key=lambda row: (counts[row], row), default=0)
    is_stray = rows and counts[best] == 1 and _is_amid_data(grid, best)
    if rows and counts[best] >= fewest_questions and not is_stray:
        candidates = [best]
    else:
        # A single question needs its "vs".
        fewest = max(3, max(map(len, rows), default=0) // 2) if fewest_questions > 1 else math.inf
        candidates = [row for row, texts in enumerate(rows) if len(texts) >= fewest][:_HEADERS]
    for row in candidates:
        if len(asked := _asked_in(rows[row])) >= fewest_questions:
            return row, asked
    return _two_row_header(grid, rows)


def _is_amid_data(grid: Grid, row: int) -> bool:
    """A lone "vs" there is somebody's comment, or the title of a figure."""
    full_rows = (np.count_nonzero(grid.kinds[:row], axis=1) > 2).sum()
    return bool(full_rows > _HEADERS or grid.numeric[:row].sum() > _NUMBERS_IN_TITLES)


def _two_row_header(grid: Grid, rows: list[dict[int, str]]) -> tuple[int, Asked]:
    """The first of each pair stands above the second, perhaps once over all its partners."""
    for row in range(1, len(rows)):
        below = {at: text for at, text in rows[row].items() if grid.numeric[row + 1, at]}
        first, asked = "", {}
        for column, second in below.items():
            if first := rows[row - 1].get(column, first):
                asked[column] = Question(first, second, is_sure=False)
        pairs = {frozenset(each[:2]) for each in asked.values() if each.a != each.b}
        size = len(set().union(*pairs))
        if size > 2 and len(asked) == len(pairs) == size * (size - 1) // 2:
            return row, asked
    return 0, {}


def headers_like(grid: Grid, header: int, asked: Asked) -> dict[int, Asked]:
    """Every header on the sheet, since surveys may stand one below another."""
    column = min(asked)
    heads_numbers = grid.textual[:-1, column] & grid.numeric[1:, column:].any(axis=1)
    rows = np.flatnonzero(heads_numbers & ~grid.numeric[:-1].any(axis=1)).tolist()
    if len(rows) < 2 or header not in rows:
        return {header: asked}
    is_sure = asked[column].is_sure
    found = {
        row: own
        for row in rows
        if (split_question(grid.text(row, column)) or not is_sure)
        and column in (own := _asked_in(texts_in(grid, row)))
    }
    return dict(sorted((found | {header: asked}).items()))
