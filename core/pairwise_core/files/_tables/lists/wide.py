"""Surveys with a row for each person, under columns such as `A vs B` or `a_b`."""

from collections import defaultdict

import numpy as np

from pairwise_core.base import Notice, quoted
from pairwise_core.files._cells.grid import Grid
from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.lists.columns import HEADER_ROWS, roles_in, share_on_scale
from pairwise_core.files._tables.lists.people import respondents
from pairwise_core.files._tables.lists.questions import find_questions, split_question
from pairwise_core.files._tables.lists.ratios import Reply
from pairwise_core.files._tables.lists.replies import proposal_of
from pairwise_core.files._tables.lists.sides import asks_which, sides_named
from pairwise_core.files._tables.lists.topics import named_pairs
from pairwise_core.files._tables.lists.trimming import RESPECT, Question
from pairwise_core.files._tables.lists.wording import Scale, said_in
from pairwise_core.files._tables.tables import Proposal, Spellings

_SAMPLE = 50
_Asked = dict[int, Question]
"""Questions by their columns."""


def read_wide(answers: Answers, fewest_questions: int) -> Proposal | None:
    grid = answers.grid
    header, asked = header_of(grid, fewest_questions)
    first = _first_answers(grid, header, asked)
    if first is None:
        return None
    rows = range(first, min(first + _SAMPLE, grid.height))
    asked = {at: x for at, x in asked.items() if x.is_sure or _has_answers(grid, rows, at, x)}
    if len(asked) < fewest_questions:
        return None
    asked, cells = _with_sides(grid, header, rows, asked)
    columns = sorted({at for both in cells.values() for at in both if at is not None})
    people, weights = respondents(answers, header, first, columns)
    questions = {(header, at): x for at, x in _under_titles(grid, header, asked).items()}
    pairs = named_pairs(questions, Spellings(answers), answers)
    replies = [
        Reply(a, b, (row, value), name, criterion, side=None if side is None else (row, side))
        for name, row in people.items()
        for (a, b, criterion), (value, side) in zip(pairs.values(), cells.values(), strict=True)
    ]
    if not replies:
        return None
    return proposal_of(answers, replies, True, weights, _scores_skipped(grid, header, columns))


def _texts(grid: Grid, row: int) -> dict[int, str]:
    return {at: grid.text(row, at) for at in np.flatnonzero(grid.textual[row]).tolist()}


def header_of(grid: Grid, fewest_questions: int) -> tuple[int, _Asked]:
    """The row with the most "vs", or else the first whose texts are pairs in some other way."""
    rows = [_texts(grid, row) for row in range(min(grid.height - 1, HEADER_ROWS))]
    counts = [sum(bool(split_question(text)) for text in texts.values()) for texts in rows]
    best = max(range(len(rows)), key=lambda row: (counts[row], row), default=0)
    if rows and counts[best] >= fewest_questions:
        candidates = [best]
    else:
        # A single question needs its "vs".
        candidates = [row for row, x in enumerate(rows) if len(x) > 2 and fewest_questions > 1]
    for row in candidates:
        found = find_questions(rows[row].values())
        asked = {at: found[text] for at, text in rows[row].items() if text in found}
        if len(asked) >= fewest_questions:
            return row, asked
    return 0, {}


def _is_answer(grid: Grid, row: int, column: int, question: Question) -> bool:
    if not grid.textual[row, column]:
        return bool(grid.numeric[row, column])
    said = said_in(grid.text(row, column), question.a, question.b, Scale())
    # A code such as Q3 ends in a number, and is no answer.
    return said is not None and (said.is_plain or not grid.text(row, column)[-1].isdigit())


def _first_answers(grid: Grid, header: int, asked: _Asked) -> int | None:
    """The first row below any further headers, which survey tools add."""
    rows = range(header + 1, grid.height) if asked else ()
    for row in rows:
        if not grid.textual[row, list(asked)].all():
            return row
        if 2 * sum(_is_answer(grid, row, at, x) for at, x in asked.items()) > len(asked):
            return row
        if row > header + _SAMPLE:
            break
    return None


def _has_answers(grid: Grid, rows: range, column: int, question: Question) -> bool:
    """A column such as `cost_comment` or `min_max` is not a question, whatever its name."""
    numbers = grid.numbers[rows, column]
    numbers = numbers[np.abs(numbers) > 0]
    worded = [_is_answer(grid, at, column, question) for at in rows if grid.textual[at, column]]
    fits = (numbers > 0.1) & (numbers <= 20) | (share_on_scale(numbers) >= 0.5)
    return bool(2 * (fits.sum() + sum(worded)) >= len(numbers) + len(worded))


def _with_sides(
    grid: Grid, header: int, rows: range, asked: _Asked
) -> tuple[_Asked, dict[int, tuple[int, int | None]]]:
    """The distinct questions, and for each its column of values and any column of sides."""

    def names_sides(column: int, question: Question, title: str) -> bool | None:
        named = sides_named(grid, [(question.a, question.b, (row, column)) for row in rows])
        numbers = grid.numbers[rows, column]
        coded = np.isin(numbers[~np.isnan(numbers)], (0, 1, 2, 3)).all()
        return True if named is False and coded and asks_which(title) else named

    twins: dict[tuple[str, str], list[int]] = defaultdict(list)
    for column, question in asked.items():
        twins[question.a.casefold(), question.b.casefold()].append(column)
    is_side = {at: names_sides(at, x, x.context) for at, x in asked.items()}
    cells: dict[int, tuple[int, int | None]] = {}
    if all(len(columns) % 2 == 0 for columns in twins.values()):
        # Each pair is asked twice: which, and how much.
        couples = [each[at : at + 2] for each in twins.values() for at in range(0, len(each), 2)]
        votes = [sum(is_side[each[at]] is True for each in couples) for at in (0, 1)]
        if 2 * max(votes) > len(couples) or (max(votes) and not min(votes)):
            at = votes.index(max(votes))
            cells = {each[at]: (each[1 - at], each[at]) for each in sorted(couples)}
            return {column: asked[column] for column in cells}, cells

    free = set(range(grid.width)) - set(asked) - set(roles_in(grid, header).values())
    # The question asks which, and the column after it how much.
    if any(named and grid.textual[rows, at].any() for at, named in is_side.items()):
        strengths = set(range(grid.width)) - set(asked)
        followed = [at for at in asked if is_side[at] is not False and at + 1 in strengths]
        if 2 * len(followed) > len(asked):
            return asked, {at: (at + 1, at) if at in followed else (at, None) for at in asked}
    # The question asks how much, and a column beside it which. One column that happens to hold A
    # and B, such as the respondent's group, is not enough: most questions must have their own.
    best: list[int] = []
    for offset in (-1, 1):
        titles = {at: grid.text(header, at + offset) for at in asked if at + offset in free}
        named = {at: names_sides(at + offset, asked[at], text) for at, text in titles.items()}
        beside = [at for at, x in named.items() if x is not False or asks_which(titles[at])]
        sure = any((named[at] and len(asked) > 1) or asks_which(titles[at]) for at in beside)
        sure = sure or any(_names_labels(grid, rows, at + offset, asked[at]) for at in beside)
        if sure and 2 * len(beside) > len(asked) and len(beside) > len(best):
            best = beside
            cells = {at: (at, at + offset if at in beside else None) for at in asked}
    return asked, cells or {at: (at, None) for at in asked}


def _names_labels(grid: Grid, rows: range, column: int, question: Question) -> bool:
    labels = {question.a.casefold(), question.b.casefold()}
    return any(grid.text(row, column).casefold() in labels for row in rows)


def _under_titles(grid: Grid, header: int, asked: _Asked) -> _Asked:
    """A row above the questions may give each set of them a title, once or over each column."""
    titles = _texts(grid, header - 1) if header else {}
    if not titles or any(x.context for x in asked.values()):
        return asked
    if len({titles[at] for at in asked if at in titles}) == len(asked):
        return asked  # Codes.
    title, titled = "", {}
    for column in range(min(asked), max(asked) + 1):
        title = titles.get(column, title)
        if column in asked:
            titled[column] = asked[column]._replace(context=title)
    return titled


def _scores_skipped(grid: Grid, header: int, columns: list[int]) -> list[Notice]:
    used = set(columns)
    scores = [x for at, x in _texts(grid, header).items() if at not in used and RESPECT.search(x)]
    message = f"These columns name a criterion but no pair, and were left out: {quoted(scores)}."
    return [Notice("scores_skipped", message)] if scores else []
