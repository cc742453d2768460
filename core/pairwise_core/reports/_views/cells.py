"""A matrix of ratios or of triples, as a table."""

from collections.abc import Sequence

from pairwise_core.judgments import show_triple
from pairwise_core.reports._document import JUDGMENT, Column, Part, Sentence, Table, label_columns

Matrix = Sequence[Sequence[float | list[float] | None]]
_LARGEST_BRIEF_MATRIX, _LARGEST_MATRIX = 10, 100


def matrix_table(labels: Sequence[str], matrix: Matrix) -> Table:
    rows = [
        [label, *(show_triple(cell) if isinstance(cell, list) else cell for cell in row)]
        for label, row in zip(labels, matrix, strict=True)
    ]
    return Table("matrix", [Column("label", title=""), *label_columns(labels, JUDGMENT)], rows)


def matrix_parts(labels: Sequence[str], matrix: Matrix, brief: bool) -> list[Part]:
    if len(labels) <= (_LARGEST_BRIEF_MATRIX if brief else _LARGEST_MATRIX):
        return [matrix_table(labels, matrix)]
    return [] if brief else [Sentence(f"A matrix of {len(labels):,} rows is too large to show.")]
