"""Surveys with a row for each person, under columns such as `A vs B` or `a_b`."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pairwise_core.base import Notice, quoted
from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import headings_of
from pairwise_core.files._tables.lists.couples import Form
from pairwise_core.files._tables.lists.headers import Asked, header_of, headers_like, texts_in
from pairwise_core.files._tables.lists.people import is_anonymous, respondents
from pairwise_core.files._tables.lists.ratios import Reply
from pairwise_core.files._tables.lists.replies import proposal_of
from pairwise_core.files._tables.lists.topics import named_pairs
from pairwise_core.files._tables.lists.trimming import RESPECT, Question
from pairwise_core.files._tables.lists.wording import Scale, said_in
from pairwise_core.files._tables.scale import share_of_answers_on_scale
from pairwise_core.files._tables.tables import Proposal, Spellings

_SAMPLE = 50


class _Survey(NamedTuple):
    replies: list[Reply]
    weights: dict[str, float]
    notices: list[Notice]


def read_wide(answers: Answers, fewest_questions: int) -> Proposal | None:
    grid = answers.grid
    header, asked = header_of(grid, fewest_questions)
    if not asked:
        return None
    headers = headers_like(grid, header, asked)
    ends = [*list(headers)[1:], grid.height]
    fewest = fewest_questions if len(headers) == 1 else 1
    surveys = {
        row: survey
        for (row, own), end in zip(headers.items(), ends, strict=True)
        if (survey := _survey(answers, row, end, own, fewest))
    }
    replies = _under_headings(grid, surveys)
    if not replies:
        return None
    weights = {name: x for survey in surveys.values() for name, x in survey.weights.items()}
    notices = [notice for survey in surveys.values() for notice in survey.notices]
    return proposal_of(answers, replies, any(weights), weights, notices)


def _survey(answers: Answers, header: int, end: int, asked: Asked, fewest: int) -> _Survey | None:
    """The one between a header and the row `end`."""
    grid = answers.grid
    first = _first_answers(grid, header, asked)
    if first is None:
        return None
    # The next survey's heading is no respondent.
    while first < end - 1 < grid.height - 1 and not grid.kinds[end - 1, list(asked)].any():
        end -= 1
    rows = range(first, min(first + _SAMPLE, end))
    asked = {at: x for at, x in asked.items() if x.is_sure or _has_answers(grid, rows, at, x)}
    if len(asked) < fewest or _heads_a_matrix(grid, first, asked):
        return None
    cells = Form(grid, header, rows, asked).columns()
    columns = sorted({at for both in cells.values() for at in both if at is not None})
    titled = _under_titles(grid, header, {at: asked[at] for at in cells})
    pairs = named_pairs({(header, at): x for at, x in titled.items()}, Spellings(answers), answers)
    labels = {label for pair in pairs.values() for label in pair[:2]}
    people, weights = respondents(answers, header, range(first, end), columns, labels)
    replies = [
        Reply(a, b, (row, value), name, own or its, side=None if side is None else (row, side))
        for (name, its), row in people.items()
        for (a, b, own), (value, side) in zip(pairs.values(), cells.values(), strict=True)
    ]
    if any(criterion for _, criterion in people):
        # Each criterion's rows leave the questions of the others blank.
        filled = {(x.a, x.b, x.criterion) for x in replies if grid.kinds[x.side or x.place]}
        replies = [x for x in replies if (x.a, x.b, x.criterion) in filled]
    return _Survey(replies, weights, _scores_skipped(grid, header, columns))


def _under_headings(grid: Grid, surveys: dict[int, _Survey]) -> list[Reply]:
    """A survey's heading names its criterion, unless each survey has people of its own."""
    names = [name for survey in surveys.values() for name in survey.weights]
    are_others = len(set(names)) == len(names) and not any(map(is_anonymous, names))
    if len(surveys) == 1:
        return next(iter(surveys.values())).replies
    return [
        x._replace(title=heading) if are_others else x._replace(criterion=x.criterion or heading)
        for survey, heading in zip(surveys.values(), headings_of(grid, list(surveys)), strict=True)
        for x in survey.replies
    ]


def _is_answer(grid: Grid, row: int, column: int, question: Question) -> bool:
    if not grid.textual[row, column]:
        return bool(grid.numeric[row, column])
    said = said_in(grid.text(row, column), question.a, question.b, Scale())
    # A code such as Q3 ends in a number, and is no answer.
    return said is not None and (said.is_plain or not grid.text(row, column)[-1].isdigit())


def _first_answers(grid: Grid, header: int, asked: Asked) -> int | None:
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


def _heads_a_matrix(grid: Grid, first: int, asked: Asked) -> bool:
    """Alternatives such as routes may be called "Oslo-Rome" too."""
    square = grid.numbers[first : first + len(asked), list(asked)]
    if any(question.is_sure for question in asked.values()) or len(square) < len(asked):
        return False
    return bool((square.diagonal() == 1).all() and not (abs(square * square.T - 1) > 0.1).any())


def _has_answers(grid: Grid, rows: range, column: int, question: Question) -> bool:
    """A column such as `cost_comment` or `min_max` is not a question, whatever its name."""
    numbers = grid.numbers[rows, column]
    numbers = numbers[np.abs(numbers) > 0]
    worded = [_is_answer(grid, at, column, question) for at in rows if grid.textual[at, column]]
    fits = (numbers > 0.1) & (numbers <= 20) | (share_of_answers_on_scale(numbers) >= 0.5)
    return bool(2 * (fits.sum() + sum(worded)) >= len(numbers) + len(worded))


def _under_titles(grid: Grid, header: int, asked: Asked) -> Asked:
    """A row above the questions may give each set of them a title, once or over each column."""
    titles = texts_in(grid, header - 1) if header else {}
    if not titles or any(x.context for x in asked.values()):
        return asked
    if len({titles[at] for at in asked if at in titles}) == len(asked):
        return asked  # Codes.
    if {each.a for each in asked.values()} <= set(titles.values()) and not any(
        each.a in grid.text(header, at) for at, each in asked.items()
    ):
        return asked  # The first of each pair.
    title, titled = "", {}
    for column in range(min(asked), max(asked) + 1):
        title = titles.get(column, title)
        if column in asked:
            titled[column] = asked[column]._replace(context=title)
    # Questions of one set that have a title each are only numbered.
    spans = Counter(each.context for each in titled.values())
    lone = {at: set(x[:2]) for at, x in titled.items() if spans[x.context] == 1}
    for (at, pair), (following, other) in pairwise(lone.items()):
        if len(pair & other) == 1:
            titled[at], titled[following] = asked[at], asked[following]
    return titled


def _scores_skipped(grid: Grid, header: int, columns: list[int]) -> list[Notice]:
    used = set(columns)
    scores = [x for at, x in texts_in(grid, header).items() if at not in used and RESPECT.search(x)]
    message = f"These columns name a criterion but no pair, and were left out: {quoted(scores)}."
    return [Notice("scores_skipped", message)] if scores else []
