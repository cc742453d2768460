"""Errors and warnings about single cells, in the user's own labels."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pairwise_core.base import Fault, Notice, PairwiseError, listing
from pairwise_core.judgments._cells import parse_cell, show_cell, show_fraction
from pairwise_core.kernels import Floats, cells

_ERROR_CODES = {
    cells.INVALID: "invalid_value",
    cells.BAD_DIAGONAL: "invalid_diagonal",
    cells.NOT_RECIPROCAL: "not_reciprocal",
}
_PAIRS_NAMED = 5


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
                    yield here.fault(
                        f"{pair(i, j)} is {here}, which is not a ratio. Use a number from 1e-12 "
                        "to 1e12 or a fraction such as 1/3, or leave it blank (null)."
                    )
                elif finding == cells.BAD_DIAGONAL:
                    yield here.fault(f"'{labels[i]}' against itself is {here}. Make it 1 or blank.")
                else:
                    mirror = source(j, i)
                    message = (
                        f"{pair(i, j)} is {here}, so the reverse should be "
                        f"{show_fraction(1 / parse_cell(here.content))}, but it is {mirror}. "
                        "Correct one of the two, or leave one blank."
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
