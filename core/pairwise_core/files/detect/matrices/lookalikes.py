"""Tables that look like judgments but are something else, each with the words to say so."""

import re
from collections.abc import Iterator

import numpy as np

from pairwise_core.base import PairwiseError
from pairwise_core.files.detect.evidence import mirror_counts, on_scale
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.detect.matrices.outline import Outline
from pairwise_core.judgments import parse_cell

_NUMBER = r"\s*\d+(?:[./,]\d+)?\s*"
_FUZZY = re.compile(rf"[(\[<{{]?{_NUMBER}(?:[,; ]{_NUMBER}){{2,3}}[)\]>}}]?")
_LONGEST_FUZZY, _SAMPLE = 60, 2000
_GIVE_RATIOS = "Give each pair a ratio, such as 3 for three times as good."


def lookalike(outline: Outline) -> PairwiseError | None:
    """The refusal for a square table that holds no ratios."""
    body, code = outline.body(), "not_ratios"
    filled, others = np.nan_to_num(body), ~np.eye(len(body), dtype=bool)
    fractions = body[(body > 0) & (body < 1)]
    is_sparse = len(body) > 2 and filled.min() >= 0 and filled.max() <= 1 and (body == 0).any()
    # A triangle of ones, with zeros for blanks, does say that all are equal.
    is_triangle = any(side[np.triu(others)].all() for side in (filled, filled.T))
    are_links = not len(fractions) and {0, 1} <= set(body[others]) and not is_triangle
    sums = filled.sum(axis=0)
    are_priorities = len(fractions) > 1 and (np.abs(sums - sums.round()) < 0.02).all()
    may_be_ratios = outline.units == len(body) or (len(body) < 4 and on_scale(fractions))
    if outline.holds_shares:
        cause = (
            "holds shares, such as of votes: mirror cells add up to 1. To read a share p as the "
            'odds p/(1 − p), give a recipe the scale "shares".'
        )
    elif len(body) > 2 and set(body.ravel()) == {0, 1, 2} and (body + body.T == 2).all():
        cause = f"gives 2 points for a win, 1 for a tie and 0 for a loss. {_GIVE_RATIOS}"
    elif is_sparse and are_links:
        cause = f"holds only 1 and 0, as for which of a pair wins or is linked. {_GIVE_RATIOS}"
    elif is_sparse and are_priorities and not may_be_ratios:
        code = "supermatrix"
        cause = (
            "is a supermatrix: its columns are priorities that were worked out already, not "
            "judgments. Send the pairwise comparisons that it was made from."
        )
    else:
        return None
    return outline.grid.error(code, min(outline.rows), min(outline.columns), f"this table {cause}")


def fuzzy_refusal(grid: Grid, row: int, column: int) -> PairwiseError:
    message = (
        "the judgments are fuzzy numbers, such as (2, 3, 4), and only plain ratios can be "
        "analysed. Keep the middle value of each."
    )
    return grid.error("fuzzy_numbers", row, column, message)


def fuzzy_cell(grid: Grid) -> tuple[int, int] | None:
    """The first of several cells that each hold a fuzzy number."""
    texts = {(r, c): grid.text(r, c) for r, c in np.argwhere(grid.textual)[:_SAMPLE].tolist()}
    found = {at: x for at, x in texts.items() if len(x) <= _LONGEST_FUZZY and _FUZZY.fullmatch(x)}
    numbers = [[*map(parse_cell, re.findall(r"\d+(?:[./]\d+)?", x))] for x in found.values()]
    # Among lists of weights and the like, nothing is exactly as good as itself.
    has_unit = any(set(re.findall("[1-9]", text)) == {"1"} for text in found.values())
    all_rise = all(own == sorted(own) for own in numbers)
    return min(found) if len(found) > 2 and (has_unit or all_rise) else None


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
