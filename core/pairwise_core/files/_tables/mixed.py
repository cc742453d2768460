"""Sheets with tables of two kinds, such as a matrix of criteria above a list of pairs."""

from collections.abc import Callable, Iterator

import numpy as np

from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.tables import Proposal, Table
from pairwise_core.files.formats.values import key_of

_MOST_BANDS = 5
_FEWEST_NUMBERS = 3


def with_rest(
    answers: Answers, proposal: Proposal, read: Callable[[Answers], Proposal | None]
) -> Proposal:
    """Add what `read` finds in the rows that are left, if one kind's labels name the other."""
    for start, stop in _bands(answers) if proposal.tables else ():
        part = answers.part(start, stop)
        more = read(part)
        if more and (_names(proposal.tables, more.tables) or _names(more.tables, proposal.tables)):
            columns = np.flatnonzero(answers.grid.kinds[start:stop].any(axis=0))
            answers.used[start:stop, columns] = part.used[: stop - start, : len(columns)]
            noted = [notice for notice in part.warnings() if notice.code != "cells_skipped"]
            notices = [*proposal.notices, *more.notices, *noted]
            proposal = Proposal([], proposal.tables + more.tables, False, proposal.refusal, notices)
    return proposal


def _bands(answers: Answers) -> Iterator[tuple[int, int]]:
    """The longest runs of rows that nothing was read from."""
    grid = answers.grid
    is_free = ~answers.used[: grid.height].any(axis=1)
    edges = np.flatnonzero(np.diff(is_free, prepend=False, append=False)).reshape(-1, 2).tolist()
    for start, stop in sorted(sorted(edges, key=lambda x: x[0] - x[1])[:_MOST_BANDS]):
        if stop - start > 2 and grid.numeric[start:stop].sum() >= _FEWEST_NUMBERS:
            yield start, stop


def _names(upper: list[Table], lower: list[Table]) -> bool:
    """Whether some of the lower tables stand under labels of the upper, and weigh other things."""
    labels = {key_of(label) for table in upper for label in table.labels}
    return any(
        labels.isdisjoint(map(key_of, table.labels))
        and not labels.isdisjoint(map(key_of, (table.criterion, *table.texts[:2])))
        for table in lower
    )
