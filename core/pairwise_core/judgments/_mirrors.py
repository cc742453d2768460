"""From the cells as they were given to reciprocal matrices, or else to the faults."""

from collections.abc import Callable, Sequence

import numpy as np

from pairwise_core.base import Notice
from pairwise_core.judgments._cells import (
    CellReader,
    parse_parts,
    parts_of,
    rounding_of,
    split_triple,
)
from pairwise_core.judgments._findings import Source, check_findings, wins_warnings
from pairwise_core.judgments._repeats import Answer, average_repeats
from pairwise_core.kernels import Floats, cells, reconcile

MIDDLES_USED = (
    "middles_used",
    'Only the middle of each triple was used here. An analysis with method "buckley" uses whole '
    "triples, and may rank differently.",
)
_LOW, _MIDDLE, _HIGH = range(3)
_SourceOf = Callable[[int, int], Source]


def reconciled(
    numbers: Floats,
    labels: Sequence[str],
    source: _SourceOf,
    reader: CellReader,
    averaged: Sequence[Answer] | None,
) -> tuple[Floats, tuple[Notice, ...], Floats | None]:
    """Check each cell against its mirror, and give the values, warnings and highs of `Judgments`.

    `numbers` are what the `reader` made of the cells. If repeats are `averaged`, those are all the
    answers, and mirrors need not agree.
    """
    values, findings, gravest = reconcile(numbers)
    if not (gravest or reader.met_triple or averaged):
        return values, reader.warnings(), None
    _allow_rounding(findings, numbers, source, _MIDDLE)
    layers, has_triples = [values] * 3, False
    if reader.met_triple:
        places = np.argwhere(numbers > 0)
        given = [(i, j, source(i, j).content) for i, j in places.tolist()]
        has_triples = any(i != j and split_triple(cell) for i, j, cell in averaged or given)
        triples = np.array([parse_parts(cell) for _, _, cell in given]).reshape(-1, 3)
        # A layer has one end above its diagonal, and the other end below.
        triples = np.where(places[:, :1] <= places[:, 1:], triples, triples[:, ::-1])
        for end in (_LOW, _HIGH):
            ends = numbers.copy()
            ends[numbers > 0] = triples[:, end]
            layers[end], found, _ = reconcile(ends)
            _allow_rounding(found, ends, source, end)
            findings = np.maximum(findings, found)
    if averaged is not None:
        findings[np.isin(findings, (cells.ROUNDED, cells.NOT_RECIPROCAL))] = cells.FINE
    warnings = check_findings(findings, labels, source) + wins_warnings(numbers) + reader.warnings()
    if averaged:
        warnings += average_repeats(averaged, layers, labels)
    if not has_triples:
        return values, warnings, None
    highs = np.triu(layers[_HIGH]) + np.tril(layers[_LOW], -1)
    # Rounding may have left a high just under its middle.
    return values, (*warnings, Notice(*MIDDLES_USED)), np.maximum(highs, values)


def _allow_rounding(findings: Floats, numbers: Floats, source: _SourceOf, end: int) -> None:
    """Pass the mirrors whose smaller cell is the larger's reciprocal, to the decimals written."""
    for i, j in np.argwhere(findings == cells.NOT_RECIPROCAL).tolist():
        small, large = ((i, j), (j, i)) if numbers[i, j] < numbers[j, i] else ((j, i), (i, j))
        part = end if small == (i, j) else _HIGH - end
        rounding = rounding_of(str(parts_of(source(*small).content)[part]))
        if abs(numbers[small] - 1 / numbers[large]) <= rounding * (1 + cells.SILENT_ROUNDING):
            findings[i, j] = cells.ROUNDED
