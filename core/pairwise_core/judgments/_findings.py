"""Errors and warnings about single cells, in the user's own labels."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pairwise_core.base import Fault, Notice, PairwiseError, listing
from pairwise_core.judgments._cells import (
    is_score_to_nil,
    parse_parts,
    show_cell,
    show_fraction,
    show_triple,
    split_triple,
)
from pairwise_core.kernels import Floats, cells

_ERROR_CODES = {
    cells.INVALID: "invalid_value",
    cells.BAD_DIAGONAL: "invalid_diagonal",
    cells.NOT_RECIPROCAL: "not_reciprocal",
}
_PAIRS_NAMED = 5
_TO_WINS = "Send wins and losses to POST /wins, or to analyze_wins."
TO_AVERAGE = 'If the pair was asked more than once, set repeats to "average".'


class Source(NamedTuple):
    """A cell as the user wrote it, and where."""

    content: object
    pointer: str
    cell: str | None

    def __str__(self) -> str:
        return show_cell(self.content) + (f" (cell {self.cell})" if self.cell else "")

    def fault(self, message: str) -> Fault:
        return Fault(self.pointer, message, self.cell)


def check_findings(
    findings: Floats, labels: Sequence[str], source: Callable[[int, int], Source]
) -> tuple[Notice, ...]:
    """Raise for the faulty cells, if there are any. Otherwise return the warnings."""

    def pair(i: int, j: int) -> str:
        return f"'{labels[i]}' against '{labels[j]}'"

    def faults() -> Iterator[Fault]:
        for finding in _ERROR_CODES:
            for i, j in np.argwhere(findings == finding):
                here = source(i, j)
                if finding == cells.INVALID:
                    yield here.fault(f"{pair(i, j)} is {here}, which {_why_invalid(here.content)}")
                elif finding == cells.BAD_DIAGONAL:
                    yield here.fault(f"'{labels[i]}' against itself is {here}. Make it 1 or blank.")
                else:
                    mirror = source(j, i)
                    message = (
                        f"{pair(i, j)} is {here}, so the reverse should be "
                        f"{_show_reciprocal(here.content)}, but it is {mirror}. "
                        f"Correct one of the two, or leave one blank. {TO_AVERAGE}"
                    )
                    yield from (here.fault(message), mirror.fault(message))

    def pairs_with(finding: int) -> str:
        places = np.argwhere(findings == finding)
        return listing([pair(i, j) for i, j in places[:_PAIRS_NAMED]], total=len(places))

    if findings.max() >= cells.INVALID:
        faulty = findings[findings >= cells.INVALID]
        raise PairwiseError.of(_ERROR_CODES[int(faulty.min())], faults(), len(faulty))
    warnings = []
    if zeros := pairs_with(cells.ZERO):
        warnings.append(Notice("zero_as_missing", f"A 0 was read as a blank for {zeros}."))
    if rounded := pairs_with(cells.ROUNDED):
        message = f"Mirror cells are only roughly reciprocal for {rounded}. The larger was used."
        warnings.append(Notice("rounded_reciprocal", message))
    return tuple(warnings)


def _why_invalid(cell: object) -> str:
    if is_score_to_nil(cell):
        return f"is not a ratio: one side is 0. {_TO_WINS}"
    if split_triple(cell):
        low, middle, high = parse_parts(cell)
        if all(part > 0 for part in (low, middle, high)) and not low <= middle <= high:
            return "is out of order. Write a triple as (low, middle, high)."
        return "is not a triple of ratios. Give low, middle and high, each from 1e-12 to 1e12."
    if isinstance(cell, str) and (cell.count(",") > 1 or ";" in cell):
        return "is neither a ratio nor a triple. Write a triple as (2, 3, 4) or (0,5; 1; 1,5)."
    return (
        "is not a ratio. Use a number from 1e-12 to 1e12 or a fraction such as 1/3, or leave it "
        "blank (null)."
    )


def _show_reciprocal(cell: object) -> str:
    ratios = [1 / part for part in reversed(parse_parts(cell))]
    return show_triple(ratios) if split_triple(cell) else show_fraction(ratios[1])


def wins_warnings(numbers: Floats) -> tuple[Notice, ...]:
    """Doubt a table of only 1 and 0, unless its zeros come in pairs, as gaps do."""
    zeros = numbers == 0
    if (zeros == zeros.T).all() or not (zeros | (numbers == 1) | np.isnan(numbers)).all():
        return ()
    message = (
        "Every answer is 1 or 0, as in a table of who beat whom. Here 1 means equal and 0 is a "
        f"blank, so all tie. {_TO_WINS}"
    )
    return (Notice("looks_like_wins", message),)
