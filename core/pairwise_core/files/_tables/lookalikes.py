"""Tables that look like judgments but are something else, each with the words to say so."""

import re
from collections.abc import Iterator

import numpy as np

from pairwise_core.base import PairwiseError
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.layout import Layout
from pairwise_core.files._tables.scale import mirror_counts, on_scale
from pairwise_core.judgments import parse_cell

_NUMBER = r"\s*\d+(?:[./,]\d+)?\s*"
_FUZZY = re.compile(rf"[(\[<{{]?{_NUMBER}(?:[,; ]{_NUMBER}){{2,3}}[)\]>}}]?")
_LONGEST_FUZZY = 60
_SAMPLE = 2000


def lookalike(layout: Layout) -> PairwiseError | None:
    """The refusal for a square table that holds no ratios."""
    body = layout.body()
    if len(body) > 2 and set(body.ravel()) == {0, 1, 2} and (body + body.T == 2).all():
        message = (
            "this table gives 2 points for a win, 1 for a tie and 0 for a loss. Give each pair a "
            "ratio, such as 3 for three times as good."
        )
        return layout.grid.error("not_ratios", min(layout.rows), min(layout.columns), message)
    if len(body) < 3 or not (body == 0).any() or (body > 1).any() or (body < 0).any():
        return None
    body = np.nan_to_num(body)
    others = ~np.eye(len(body), dtype=bool)
    first = min(layout.rows), min(layout.columns)
    has_zeros = (layout.body()[others] == 0).any()
    # A triangle of ones, with zeros for blanks, does say that all are equal.
    is_triangle = any(side[np.triu(others)].all() for side in (body, body.T))
    if has_zeros and np.isin(body, (0, 1)).all() and body[others].any() and not is_triangle:
        message = (
            "this table holds only 1 and 0, as for which of a pair wins or which are linked. Give "
            "each pair a ratio, such as 3 for three times as good."
        )
        return layout.grid.error("not_ratios", *first, message)
    sums = body.sum(axis=0)
    shares = body[(body > 0) & (body < 1)]
    if (
        len(shares) > 1
        and (np.abs(sums - sums.round()) < 0.02).all()
        and not (body.diagonal() == 1).all()
        and (len(body) > 3 or not on_scale(shares))
    ):
        message = (
            "this is a supermatrix: its columns are priorities that were worked out already, not "
            "judgments. Send the pairwise comparisons that it was made from."
        )
        return layout.grid.error("supermatrix", *first, message)
    return None


def may_be_shares(layout: Layout) -> bool:
    """Whether it is a triangle of decimals below 1, as correlations and shares of wins are."""
    body = layout.body()
    values = body[(body > 0) & ~np.eye(len(body), dtype=bool)]
    return len(values) > 2 and bool((values < 1).all()) and not on_scale(values)


def fuzzy_refusal(grid: Grid, row: int, column: int) -> PairwiseError:
    message = (
        "the judgments are fuzzy numbers, such as (2, 3, 4), and only plain ratios can be "
        "analysed. Keep the middle value of each."
    )
    return grid.error("fuzzy_numbers", row, column, message)


def fuzzy_cell(grid: Grid) -> tuple[int, int] | None:
    """The first of several cells that each hold a fuzzy number."""
    texts = ((r, c, grid.text(r, c)) for r, c in np.argwhere(grid.textual)[:_SAMPLE].tolist())
    found = [(r, c, x) for r, c, x in texts if len(x) <= _LONGEST_FUZZY and _FUZZY.fullmatch(x)]
    # Among lists of weights and the like, nothing is exactly as good as itself.
    has_unit = any(set(re.findall("[1-9]", text)) == {"1"} for _, _, text in found)
    rising = sum(_rises(text) for _, _, text in found)
    return found[0][:2] if len(found) > 2 and (has_unit or rising == len(found)) else None


def _rises(text: str) -> bool:
    numbers = [parse_cell(part) for part in re.findall(r"\d+(?:[./]\d+)?", text)]
    return numbers == sorted(numbers)


def fuzzy_blocks(grid: Grid) -> Iterator[tuple[slice, slice]]:
    """Matrices with three columns for each alternative: the lowest, middle and highest value."""
    one = grid.numbers == 1
    units = one[:, :-2] & one[:, 1:-1] & one[:, 2:]
    starts = units[:-1, :-3] & units[1:, 3:]
    for top, left in np.argwhere(starts)[:_SAMPLE].tolist():
        if not starts[top, left]:
            continue
        size = 1
        while left + 3 * size < units.shape[1] and units[top + size, left + 3 * size]:
            size += 1
        box = slice(top, top + size), slice(left, left + 3 * size)
        low, middle, high = (grid.numbers[box][:, at::3] for at in range(3))
        agreements, clashes = mirror_counts(low, high.T)
        ordered = ((low <= middle) & (middle <= high)).mean() > 0.8
        if ordered and (low < high).sum() >= size and agreements > size + 2 * clashes:
            starts[box] = False
            yield box
