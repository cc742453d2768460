"""Matrices whose cells name the winner of each pair and a strength, such as `B3`."""

import numpy as np

from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import HEADER_ROWS
from pairwise_core.files._tables.lists.ratios import Reply
from pairwise_core.files._tables.lists.replies import proposal_of
from pairwise_core.files._tables.lists.wording import Scale, said_in
from pairwise_core.files._tables.tables import Proposal, Spellings
from pairwise_core.files.formats.values import key_of

_MOST_LABELS = 50
_MOST_MARGINS = 3


def read_winners(answers: Answers) -> Proposal | None:
    grid = answers.grid
    corners = np.argwhere(grid.textual[1 : HEADER_ROWS + 1, :_MOST_MARGINS]).tolist()
    for header, side in corners:
        size = _size(grid, header, side)
        if size < 3 or not grid.textual[header + 1 :, side + 1 :][:size, :size].any():
            continue
        labels = [grid.text(header, side + at) for at in range(1, size + 1)]
        replies = [
            Reply(a, b, (header + i, side + j))
            for i, a in enumerate(labels, 1)
            for j, b in enumerate(labels, 1)
            if i != j and (grid.textual[header + i, side + j] or grid.numeric[header + i, side + j])
        ]
        if 2 * sum(_names_winner(grid, x) for x in replies) > len(replies):
            spellings = Spellings(answers)
            spelt = {x: spellings.of(x, (header, side + at)) for at, x in enumerate(labels, 1)}
            answers.used[header : header + size + 1, side : side + size + 1] = True
            replies = [x._replace(a=spelt[x.a], b=spelt[x.b]) for x in replies]
            return proposal_of(answers, replies, False)
    return None


def _size(grid: Grid, header: int, side: int) -> int:
    """How many labels are the same to the right of this corner as below it."""
    for size in range(_MOST_LABELS):
        above, beside = (header, side + size + 1), (header + size + 1, side)
        if not grid.textual[above] or key_of(grid.raw(*above)) != key_of(grid.raw(*beside)):
            return size
    return 0


def _names_winner(grid: Grid, reply: Reply) -> bool:
    text = grid.text(*reply.place)
    said = said_in(text, reply.a, reply.b, Scale()) if grid.textual[reply.place] else None
    return bool(said and said.side is not None and said.strength)
