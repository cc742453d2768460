"""Surveys whose rows each hold the upper triangle of a matrix, with no pair named."""

import math
import re
from itertools import combinations, groupby

import numpy as np

from pairwise_core.base import Notice, listing
from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import (
    HEADER_ROWS,
    has_unit_diagonal,
)
from pairwise_core.files._tables.lists.people import respondents
from pairwise_core.files._tables.lists.ratios import Reply
from pairwise_core.files._tables.lists.replies import proposal_of
from pairwise_core.files._tables.scale import share_of_answers_on_scale
from pairwise_core.files._tables.tables import Proposal

_CODE = re.compile(r"(\D{1,20}(?:\d+[._])?)(\d{1,4})")
_QUESTION = re.compile(r"(?:q|question|pair|comparison)[\W\d_]*", re.IGNORECASE)
_VARIABLE = re.compile(r"(?:[vx]|var|col(?:umn)?)[\W_]*", re.IGNORECASE)


def read_triangles(answers: Answers) -> Proposal | None:
    """The columns are numbered, as Q1 … Q6 or as a12, a13, a23."""
    grid = answers.grid
    for header in range(min(grid.height - 1, HEADER_ROWS)):
        texts = np.flatnonzero(grid.textual[header]).tolist()
        codes = [(at, code) for at in texts if (code := _CODE.fullmatch(grid.text(header, at)))]
        runs = [list(run) for _, run in groupby(codes, lambda each: each[1][1])]
        runs = [run for run in runs if len(run) > 2]
        if len(runs) != 1 or not (size := _size(len(runs[0]))):
            continue
        columns, numbers = [at for at, _ in runs[0]], [code[2] for _, code in runs[0]]
        pairs = list(combinations(range(1, size + 1), 2))
        named = {f"{i}{j}": (i, j) for i, j in pairs}
        is_named = set(numbers) == named.keys()
        if is_named:
            pairs = [named[number] for number in numbers]
        elif (np.diff([int(number) for number in numbers]) != 1).any():
            continue
        stem = runs[0][0][1][1]
        asks = is_named or bool(_QUESTION.fullmatch(stem))
        # E1, E2, E3 may as well be people, and C1, C2, C3 criteria.
        if (asks or _VARIABLE.fullmatch(stem)) and _holds_triangles(
            grid, header + 1, columns, asks
        ):
            return _proposal(answers, header, columns, pairs, is_named)
    return None


def read_bare_triangles(answers: Answers) -> Proposal | None:
    """There is no header, and at most a column of names."""
    grid = answers.grid
    columns = list(range(int(grid.textual[: grid.height, 0].all()), grid.width))
    size = _size(len(columns))
    # With three columns, or as many rows, it is more likely a faulty matrix.
    if size < 4 or abs(grid.height - len(columns)) < 2 or grid.textual[:, columns].any():
        return None
    if not _holds_triangles(grid, 0, columns, False):
        return None
    return _proposal(answers, -1, columns, list(combinations(range(1, size + 1), 2)), False)


def _size(pairs: int) -> int:
    """The number of alternatives that have so many pairs, or 0."""
    size = (1 + math.isqrt(1 + 8 * pairs)) // 2
    return size if size * (size - 1) == 2 * pairs else 0


def _holds_triangles(grid: Grid, first: int, columns: list[int], asks: bool) -> bool:
    """Ratings have no answers on the other side of 1, and a matrix has its diagonal."""
    numbers = grid.numbers[first : grid.height, columns]
    numbers = numbers[~np.isnan(numbers).all(axis=1)]
    two_sided = ((numbers > 0) & (numbers < 1)).any() or (numbers < -1).any()
    may_be_matrix = len(numbers) >= len(columns) - 1 or not asks
    if not two_sided or share_of_answers_on_scale(numbers) < 0.9:
        return False
    if not asks and grid.textual[first : grid.height, columns].any():
        return False
    return not (may_be_matrix and has_unit_diagonal(numbers))


def _proposal(
    answers: Answers, header: int, columns: list[int], pairs: list[tuple[int, int]], is_named: bool
) -> Proposal | None:
    people, weights = respondents(answers, header, range(header + 1, answers.grid.height), columns)
    replies = [
        Reply(f"a{i}", f"a{j}", (row, column), name, criterion)
        for (name, criterion), row in people.items()
        for column, (i, j) in zip(columns, pairs, strict=True)
    ]
    order = listing([f"a{i} vs a{j}" for i, j in pairs], 6)
    how = "by their numbers" if is_named else "as the upper triangle of a matrix, row by row"
    message = (
        f"No column names a pair. Each row was taken as a person, and its cells {how}: {order}."
    )
    notices = [Notice("order_assumed", message)]
    if not replies:
        return None
    return proposal_of(answers, replies, True, weights, notices)._replace(is_sure=False)
