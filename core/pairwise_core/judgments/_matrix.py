"""The validated matrix that everything else starts from."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence, ValuesView
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pairwise_core.base import (
    DEFAULT_LIMITS,
    MAX_LABEL_LENGTH,
    Fault,
    Limits,
    Notice,
    PairwiseError,
    Shown,
    check_alternatives,
)
from pairwise_core.judgments._cells import (
    BLANK,
    CellReader,
    parse_cell,
    parse_parts,
    plain_numbers,
)
from pairwise_core.judgments._findings import TO_AVERAGE, Source
from pairwise_core.judgments._frame_lists import with_frame_warnings
from pairwise_core.judgments._frame_matrices import NamedMatrix, relabelled
from pairwise_core.judgments._labels import check_enough, check_labels, is_label, matrix_labels
from pairwise_core.judgments._mirrors import reconciled
from pairwise_core.judgments._python_forms import (
    as_entries,
    as_labels,
    as_rows,
    lists_pairs,
    recognised,
)
from pairwise_core.judgments._repeats import Answer, Repeats, averages
from pairwise_core.kernels import LARGEST, SMALLEST, Floats, reconcile

_COMPARISON_FIELDS = {"a", "b", "value"}
_END_FIELDS = {"low", "high"}


@dataclass(frozen=True, eq=False, slots=True)
class Judgments(Shown):
    """A valid, reciprocal, possibly incomplete matrix. Build it with one of the `from_` methods.

    `values[i, j]` says how many times as good alternative i is as j, and is NaN if nobody said.
    The graph may be disconnected: `advise` takes that, `analyze` does not.

    If any answer is a triple, `values` has the middles and `highs` the upper ends. A cell's lower
    end is the reciprocal of its mirror's upper end.
    """

    labels: tuple[str, ...]
    values: Floats
    warnings: tuple[Notice, ...] = ()
    highs: Floats | None = None

    def __post_init__(self) -> None:
        self.values.setflags(write=False)
        if self.highs is not None:
            self.highs.setflags(write=False)

    @staticmethod
    def from_matrix(
        matrix: Any,
        labels: Sequence[str] | None = None,
        *,
        repeats: Repeats | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Judgments":
        """From nested lists, an array, or a data frame, which is read by its names.

        None and NaN are blanks, and one cell of each pair is enough. `repeats` is as for `analyze`.

        >>> Judgments.from_matrix([[1, 4], [None, 1]], ["tea", "milk"]).to_matrix()
        [[1.0, 4.0], [0.25, 1.0]]
        """
        labels = as_labels(labels)
        return _from_frame(matrix, labels, limits, repeats) or parse_matrix(
            as_rows(matrix), labels, limits, nan_is_blank=True, repeats=repeats
        )

    @staticmethod
    def from_comparisons(
        comparisons: Any,
        labels: Sequence[str] | None = None,
        *,
        repeats: Repeats | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Judgments":
        """From `(a, b, value)` triples, `{"a", "b", "value"}` mappings or `{(a, b): value}`.

        A data frame may have the columns a, b and value.

        >>> Judgments.from_comparisons({("tea", "milk"): 4}).labels
        ('tea', 'milk')
        """
        labels = as_labels(labels)
        return _from_frame(comparisons, labels, limits, repeats) or parse_comparisons(
            as_entries(comparisons), labels, limits, nan_is_blank=True, repeats=repeats
        )

    def to_matrix(self) -> list[list[float | None]]:
        """Nested lists, with None for a missing pair. A triple gives its middle."""
        return [
            [None if math.isnan(cell) else cell for cell in row] for row in self.values.tolist()
        ]


def as_judgments(
    given: Any, labels: Sequence[str] | None, limits: Limits, repeats: Repeats | None = None
) -> Judgments:
    """Take judgments in whichever form a Python caller has them."""
    labels = as_labels(labels)
    if not averages(repeats) and (faultless := _from_numbers(given, labels, limits)):
        return faultless
    if isinstance(given, Judgments):
        if labels is not None and tuple(labels) != given.labels:
            message = "These judgments have their labels already."
            raise PairwiseError.at("label_mismatch", "/labels", message)
        return given
    if isinstance(given, Iterator | ValuesView):
        given = list(given)
    build = Judgments.from_comparisons if lists_pairs(given) else Judgments.from_matrix
    return build(given, labels, repeats=repeats, limits=limits)


def _from_numbers(given: Any, labels: Sequence[str] | None, limits: Limits) -> Judgments | None:
    """A shortcut for the commonest input: a square of plain numbers, with nothing to report."""
    if type(given) is list:
        cells = plain_numbers(given, len(given), nan_is_blank=True) if given else None
    elif type(given) is np.ndarray and given.dtype.kind in "fiu" and given.ndim == 2:
        cells = given.astype(np.float64, order="C") if len(given) == given.shape[1] else None
    else:
        return None
    if cells is None:
        return None
    return _faultless(cells, matrix_labels(labels, len(given), limits))


def _faultless(cells: Floats, labels: tuple[str, ...]) -> Judgments | None:
    values, _, gravest = reconcile(cells.reshape(len(labels), -1))
    return None if gravest else Judgments(labels, values)


@with_frame_warnings
def _from_frame(
    given: Any, labels: Sequence[str] | None, limits: Limits, repeats: Repeats | None
) -> Judgments | None:
    is_plain = type(given) is np.ndarray and not given.dtype.names
    found = None if is_plain else recognised(given, repeats)
    if found is None:
        return None
    if not isinstance(found, NamedMatrix):
        return parse_comparisons(found, labels, limits, nan_is_blank=True, repeats=repeats)
    found = relabelled(found, labels)
    judgments = parse_matrix(found.rows, found.labels, limits, nan_is_blank=True, repeats=repeats)
    return replace(judgments, warnings=found.warnings + judgments.warnings)


def parse_matrix(
    rows: Any,
    labels: Sequence[str] | None,
    limits: Limits,
    *,
    nan_is_blank: bool = False,
    address: Callable[[int, int], str | None] | None = None,
    repeats: Repeats | None = None,
) -> Judgments:
    """Validate a matrix. For a file, `address(i, j)` gives a cell's name, such as `C4`."""
    if not isinstance(rows, list | tuple):
        raise PairwiseError.at("not_square", "/matrix", "The matrix must be a list of rows.")
    size, averaging = len(rows), averages(repeats)
    names = matrix_labels(labels, size, limits)
    cells = plain_numbers(rows, size, nan_is_blank)
    if cells is not None and (faultless := _faultless(cells, names)):
        return faultless
    _check_square(rows, names)
    reader = CellReader(nan_is_blank)
    numbers = [
        cell
        if (type(cell) is float or type(cell) is int) and 0 <= cell < 1e300
        else reader.read(cell)
        for row in rows
        for cell in row
    ]

    def source(i: int, j: int) -> Source:
        return Source(rows[i][j], f"/matrix/{i}/{j}", address(i, j) if address else None)

    cells, averaged = np.array(numbers, np.float64).reshape(size, size), None
    if averaging:
        averaged = [(i, j, rows[i][j]) for i, j in np.argwhere(cells > 0).tolist() if i != j]
    return Judgments(names, *reconciled(cells, names, source, reader, averaged))


def _check_square(rows: Sequence[Any], labels: Sequence[str]) -> None:
    size = len(rows)
    ragged = [
        Fault(
            f"/matrix/{i}",
            f"Row {i + 1} ('{labels[i]}') must be a list of {size} cells, one for each row. "
            "Write null for a blank.",
        )
        for i, row in enumerate(rows)
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != size
    ]
    if ragged:
        raise PairwiseError.of("not_square", ragged, len(ragged))


def parse_comparisons(
    entries: Any,
    labels: Sequence[str] | None,
    limits: Limits,
    *,
    nan_is_blank: bool = False,
    address: Callable[[int], str | None] | None = None,
    repeats: Repeats | None = None,
) -> Judgments:
    """Validate `{a, b, value}` entries. For a file, `address(k)` names entry k's value cell."""
    positions = _positions(entries, labels, limits)
    names = list(positions)
    cells = np.full((len(names), len(names)), BLANK)
    reader = CellReader(nan_is_blank)
    origins = np.zeros(cells.shape, np.int64)
    averaged: list[Answer] | None = [] if averages(repeats) else None

    def entry_source(at: int) -> Source:
        cell = address(at) if address else None
        return Source(_cell_of(entries[at]), f"/comparisons/{at}/value", cell)

    for at, entry in enumerate(entries):
        cell = entry["value"] if len(entry) == 3 else _cell_of(entry)
        number = reader.read(cell)
        i, j = positions[entry["a"]], positions[entry["b"]]
        earlier = cells[i, j]
        if math.isnan(number) or earlier < 0 or (number == 0 and earlier > 0):
            continue
        if averaged is not None and number > 0 and i != j:
            averaged.append((i, j, cell))
            if earlier > LARGEST or 0 < earlier < SMALLEST:
                continue  # It stays, to be refused.
        elif earlier > 0 and number > 0 and _differ(cell, _cell_of(entries[origins[i, j]])):
            first, second = entry_source(origins[i, j]), entry_source(at)
            message = (
                f"'{names[i]}' against '{names[j]}' is given twice, as {first} and as {second}. "
                f"Keep one of them. {TO_AVERAGE}"
            )
            faults = [second.fault(message), first.fault(message)]
            raise PairwiseError("not_reciprocal", message, faults)
        cells[i, j], origins[i, j] = number, at
    found = reconciled(cells, names, lambda i, j: entry_source(origins[i, j]), reader, averaged)
    return Judgments(tuple(names), *found)


def _cell_of(entry: Mapping[str, Any]) -> object:
    """A comparison's value, as a triple if it has a low or a high."""
    low, high = entry.get("low"), entry.get("high")
    is_plain = all(math.isnan(parse_cell(end, nan_is_blank=True)) for end in (low, high))
    return entry["value"] if is_plain else (low, entry["value"], high)


def _differ(cell: object, other: object) -> bool:
    parts = zip(parse_parts(cell), parse_parts(other), strict=True)
    return not all(math.isclose(x, y, rel_tol=1e-6) for x, y in parts)


def _positions(entries: Any, labels: Sequence[str] | None, limits: Limits) -> dict[str, int]:
    """Check the shape of each comparison, and number the alternatives."""
    if not isinstance(entries, list):
        message = "The comparisons must be a list."
        raise PairwiseError.at("invalid_comparison", "/comparisons", message)
    check_labels(labels or (), limits)
    positions = {label: at for at, label in enumerate(labels or ())}
    for at, entry in enumerate(entries):
        if not (type(entry) is dict or isinstance(entry, Mapping)) or (
            entry.keys() != _COMPARISON_FIELDS and entry.keys() - _END_FIELDS != _COMPARISON_FIELDS
        ):
            message = (
                f"Comparison {at + 1} must have exactly the fields a, b and value, and for a "
                "triple also low and high."
            )
            raise PairwiseError.at("invalid_comparison", f"/comparisons/{at}", message)
        for side in "ab":
            label = entry[side]
            if isinstance(label, str) and label in positions:
                continue
            pointer = f"/comparisons/{at}/{side}"
            if not is_label(label):
                message = (
                    f"In comparison {at + 1}, {side} must be text of 1 to {MAX_LABEL_LENGTH} "
                    "characters."
                )
                raise PairwiseError.at("invalid_label", pointer, message)
            if labels is not None:
                message = (
                    f"Comparison {at + 1} names '{label}', which is not among the labels. "
                    "Correct its spelling, or add it."
                )
                raise PairwiseError.at("unknown_label", pointer, message)
            positions[label] = len(positions)
    check_alternatives(len(positions), limits, "/comparisons")
    check_enough(len(positions), "/comparisons" if labels is None else "/labels")
    return positions
