"""Matrices under one header, with a column that says whose each row is, or for which criterion.

pandas writes a frame with two levels of index so.
"""

from collections import Counter

import numpy as np

from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import HEADER_ROWS, roles_in
from pairwise_core.files._tables.lists.ratios import Reply
from pairwise_core.files._tables.lists.replies import proposal_of
from pairwise_core.files._tables.tables import Proposal, Spellings
from pairwise_core.files.formats.values import key_of

_MOST_KEYS = 3


def read_stack(answers: Answers) -> Proposal | None:
    grid = answers.grid
    for header in range(min(grid.height - 4, HEADER_ROWS)):
        starts = np.flatnonzero(grid.textual[header] & (grid.numbers[header + 1] == 1))
        # The first key may be the number 1 too.
        for left in starts[(starts > 1) & (starts <= _MOST_KEYS + 1)].tolist():
            if proposal := _stack_at(answers, header, left):
                return proposal
    return None


def _stack_at(answers: Answers, header: int, left: int) -> Proposal | None:
    grid = answers.grid
    texts = np.flatnonzero(grid.textual[header, left:]) + left
    columns = {key_of(grid.raw(header, at)): at for at in texts[::-1].tolist()}
    for side in reversed(range(left)):
        own = _diagonal(grid, header, side, columns)
        counts = Counter(own.values())
        if len(counts) > 1 and len(set(counts.values())) == 1 and len(own) > len(counts):
            keys = [at for at in range(left) if at != side and grid.kinds[header + 1, at]]
            return _gathered(answers, header, side, own, keys)
    return None


def _diagonal(grid: Grid, header: int, side: int, columns: dict[str, int]) -> dict[int, int]:
    """For each row below the header, the column of the same label, as long as that holds a 1."""
    own = {}
    for row in range(header + 1, grid.height):
        column = columns.get(key_of(grid.raw(row, side)))
        if column is None or grid.numbers[row, column] != 1:
            break
        own[row] = column
    return own


def _gathered(
    answers: Answers, header: int, side: int, own: dict[int, int], keys: list[int]
) -> Proposal | None:
    grid, columns = answers.grid, sorted(set(own.values()))
    names: dict[int, dict[int, str]] = {}
    for key in keys:
        name, filled = "", {}
        for row in own:
            filled[row] = name = grid.text(row, key) or name
        if 1 < len(set(filled.values())) <= len(own) / len(columns):
            names[key] = filled
    blocks = {(own[row], *(each[row] for each in names.values())) for row in own}
    if len(blocks) < len(own) or len(names) > 2:
        return None
    roles = roles_in(grid, header)
    people = names.pop(roles.get("person", -1), {})
    if len(names) > 1:
        return None
    others = next(iter(names.values()), {})
    spellings = Spellings(answers)
    labels = {at: spellings.at((header, at)) for at in columns}
    replies = [
        Reply(labels[mine], labels[at], (row, at), people.get(row, ""), others.get(row, ""))
        for row, mine in own.items()
        for at in columns
        if at != mine and grid.kinds[row, at]
    ]
    if not replies:
        return None
    if not people and roles.get("criterion") not in names:
        replies = [x._replace(criterion="", title=x.criterion) for x in replies]
    answers.used[np.ix_([header, *own], [*keys, side, *columns])] = True
    return proposal_of(answers, replies, bool(people))
