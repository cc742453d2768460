"""The validated matrix that everything else starts from."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence, ValuesView
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from pairwise_core.base import (
    DEFAULT_LIMITS,
    MAX_LABEL_LENGTH,
    DisconnectedError,
    Fault,
    Limits,
    Notice,
    PairwiseError,
    check_alternatives,
    quoted,
)
from pairwise_core.judgments._cells import BLANK, CellReader
from pairwise_core.judgments._findings import Source, check_findings
from pairwise_core.judgments._frame_matrices import NamedMatrix, relabelled
from pairwise_core.judgments._python_forms import (
    as_entries,
    as_labels,
    as_rows,
    lists_pairs,
    recognised,
)
from pairwise_core.kernels import Floats, reconcile

_COMPARISON_FIELDS = {"a", "b", "value"}


@dataclass(frozen=True, eq=False, slots=True)
class Judgments:
    """A valid, reciprocal, possibly incomplete matrix. Build it with one of the `from_` methods.

    `values[i, j]` says how many times as good alternative i is as j, and is NaN if nobody said.
    The graph may be disconnected: `advise` takes that, `analyze` does not.
    """

    labels: tuple[str, ...]
    values: Floats
    warnings: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        self.values.setflags(write=False)

    @staticmethod
    def from_matrix(
        matrix: Any, labels: Sequence[str] | None = None, *, limits: Limits = DEFAULT_LIMITS
    ) -> "Judgments":
        """From nested lists, an array, or a data frame, which is read by its names.

        None and NaN are blanks, and one cell of each pair is enough.

        >>> Judgments.from_matrix([[1, 4], [None, 1]], ["tea", "milk"]).to_matrix()
        [[1.0, 4.0], [0.25, 1.0]]
        """
        labels = as_labels(labels)
        return _from_frame(matrix, labels, limits) or parse_matrix(
            as_rows(matrix), labels, limits, nan_is_blank=True
        )

    @staticmethod
    def from_comparisons(
        comparisons: Any, labels: Sequence[str] | None = None, *, limits: Limits = DEFAULT_LIMITS
    ) -> "Judgments":
        """From `(a, b, value)` triples, `{"a", "b", "value"}` mappings or `{(a, b): value}`.

        A data frame may have the columns a, b and value.

        >>> Judgments.from_comparisons({("tea", "milk"): 4}).labels
        ('tea', 'milk')
        """
        labels = as_labels(labels)
        return _from_frame(comparisons, labels, limits) or parse_comparisons(
            as_entries(comparisons), labels, limits, nan_is_blank=True
        )

    def to_matrix(self) -> list[list[float | None]]:
        """Nested lists, with None for a missing pair."""
        return [
            [None if math.isnan(cell) else cell for cell in row] for row in self.values.tolist()
        ]


def as_judgments(given: Any, labels: Sequence[str] | None, limits: Limits) -> Judgments:
    """Take judgments in whichever form a Python caller has them."""
    if type(given) is np.ndarray and (faultless := _from_numbers(given, labels, limits)):
        return faultless
    if type(given) is list and set(map(type, given)) == {list} and not lists_pairs(given):
        return parse_matrix(given, as_labels(labels), limits, nan_is_blank=True)
    if isinstance(given, Judgments):
        if labels is not None and tuple(as_labels(labels)) != given.labels:
            message = "These judgments have their labels already."
            raise PairwiseError.at("label_mismatch", "/labels", message)
        return given
    if isinstance(given, Iterator | ValuesView):
        given = list(given)
    build = Judgments.from_comparisons if lists_pairs(given) else Judgments.from_matrix
    return build(given, labels, limits=limits)


def _from_numbers(array: Any, labels: Any, limits: Limits) -> Judgments | None:
    """A shortcut for an array that has nothing to report."""
    if array.dtype.kind not in "fiu" or array.ndim != 2 or len(array) != array.shape[1]:
        return None
    names = _matrix_labels(as_labels(labels), len(array), limits)
    values, _, gravest = reconcile(array.astype(np.float64, order="C"))
    return None if gravest else Judgments(names, values)


def _from_frame(given: Any, labels: Sequence[str] | None, limits: Limits) -> Judgments | None:
    found = None if type(given) is np.ndarray and not given.dtype.names else recognised(given)
    if found is None:
        return None
    if not isinstance(found, NamedMatrix):
        return parse_comparisons(found, labels, limits, nan_is_blank=True)
    found = relabelled(found, labels)
    judgments = parse_matrix(found.rows, found.labels, limits, nan_is_blank=True)
    return replace(judgments, warnings=found.warnings + judgments.warnings)


def components(judgments: Judgments) -> list[list[int]]:
    """The groups of alternatives that chains of comparisons link, each in label order."""
    links = ~np.isnan(judgments.values)
    unreached = np.ones(len(links), bool)
    groups = []
    while unreached.any():
        before = unreached.copy()
        frontier = np.flatnonzero(unreached)[:1]
        while len(frontier):
            unreached[frontier] = False
            frontier = np.flatnonzero(links[frontier].any(axis=0) & unreached)
        groups.append(np.flatnonzero(before & ~unreached).tolist())
    return groups


def disconnected_error(judgments: Judgments) -> DisconnectedError:
    labels = judgments.labels
    return DisconnectedError([[labels[i] for i in group] for group in components(judgments)])


def known_pairs(judgments: Judgments) -> int:
    return int(np.count_nonzero(judgments.values > 0) - len(judgments.labels)) // 2


def aligned(judgments: Judgments, labels: Sequence[str]) -> Judgments:
    """The same judgments among `labels`, matched by name. Labels that they lack get no answers."""
    if judgments.labels == tuple(labels):
        return judgments
    places = positions_of(judgments.labels, labels, "/labels")
    values = np.full((len(labels), len(labels)), BLANK)
    np.fill_diagonal(values, 1)
    values[np.ix_(places, places)] = judgments.values
    return Judgments(tuple(labels), values, judgments.warnings)


def positions_of(names: Sequence[str], labels: Sequence[str], pointer: str) -> list[int]:
    positions = {label: at for at, label in enumerate(labels)}
    if strangers := [name for name in names if name not in positions]:
        message = f"There is no {quoted(strangers)} among {quoted(labels)}. Check the spelling."
        raise PairwiseError.at("unknown_label", pointer, message)
    return [positions[name] for name in names]


def check_labels(labels: Sequence[str], limits: Limits, pointer: str = "/labels") -> None:
    check_alternatives(len(labels), limits, pointer)
    positions: dict[str, int] = {}
    for at, label in enumerate(labels):
        if not _is_label(label):
            message = f"Label {at + 1} must be text of 1 to {MAX_LABEL_LENGTH} characters."
            raise PairwiseError.at("invalid_label", f"{pointer}/{at}", message)
        if positions.setdefault(label, at) != at:
            message = (
                f"Labels {positions[label] + 1} and {at + 1} are both '{label}'. "
                "Give each a name of its own."
            )
            raise PairwiseError.at("duplicate_label", f"{pointer}/{at}", message)


def check_enough(count: int, pointer: str) -> None:
    if count < 2:
        message = f"A comparison needs at least 2 alternatives, not {count}."
        raise PairwiseError.at("too_few_alternatives", pointer, message)


def _is_label(label: object) -> bool:
    return isinstance(label, str) and bool(label.strip()) and len(label) <= MAX_LABEL_LENGTH


def parse_matrix(
    rows: Any,
    labels: Sequence[str] | None,
    limits: Limits,
    *,
    nan_is_blank: bool = False,
    address: Callable[[int, int], str | None] | None = None,
) -> Judgments:
    """Validate a matrix. For a file, `address(i, j)` gives a cell's name, such as `C4`."""
    if not isinstance(rows, list | tuple):
        raise PairwiseError.at("not_square", "/matrix", "The matrix must be a list of rows.")
    size = len(rows)
    names = _matrix_labels(labels, size, limits)
    if set(map(type, rows)) != {list} or set(map(len, rows)) != {size}:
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

    return _reconciled(np.array(numbers, np.float64).reshape(size, size), names, source, reader)


@lru_cache(maxsize=64)
def default_labels(size: int) -> tuple[str, ...]:
    return tuple(f"a{at + 1}" for at in range(size))


def _matrix_labels(labels: Sequence[str] | None, size: int, limits: Limits) -> tuple[str, ...]:
    check_alternatives(size, limits, "/matrix")
    check_enough(size, "/matrix")
    if labels is None:
        return default_labels(size)
    if len(labels) != size:
        message = f"There are {len(labels):,} labels for {size:,} rows. Give one label for each."
        raise PairwiseError.at("label_mismatch", "/labels", message)
    check_labels(labels, limits)
    return tuple(labels)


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
) -> Judgments:
    """Validate `{a, b, value}` entries. For a file, `address(k)` names entry k's value cell."""
    positions = _positions(entries, labels, limits)
    names = list(positions)
    cells = np.full((len(names), len(names)), BLANK)
    reader = CellReader(nan_is_blank)
    origins = np.zeros(cells.shape, np.int64)

    def entry_source(at: int) -> Source:
        cell = address(at) if address else None
        return Source(entries[at]["value"], f"/comparisons/{at}/value", cell)

    for at, entry in enumerate(entries):
        number = reader.read(entry["value"])
        i, j = positions[entry["a"]], positions[entry["b"]]
        earlier = cells[i, j]
        if math.isnan(number) or earlier < 0 or (number == 0 and earlier > 0):
            continue
        if earlier > 0 and number > 0 and not math.isclose(number, earlier, rel_tol=1e-6):
            first, second = entry_source(origins[i, j]), entry_source(at)
            message = (
                f"'{names[i]}' against '{names[j]}' is given twice, as {first} and as {second}. "
                "Keep one of them."
            )
            faults = [second.fault(message), first.fault(message)]
            raise PairwiseError("not_reciprocal", message, faults)
        cells[i, j], origins[i, j] = number, at
    return _reconciled(cells, names, lambda i, j: entry_source(origins[i, j]), reader)


def _positions(entries: Any, labels: Sequence[str] | None, limits: Limits) -> dict[str, int]:
    """Check the shape of each comparison, and number the alternatives."""
    if not isinstance(entries, list):
        message = "The comparisons must be a list."
        raise PairwiseError.at("invalid_comparison", "/comparisons", message)
    check_labels(labels or (), limits)
    positions = {label: at for at, label in enumerate(labels or ())}
    for at, entry in enumerate(entries):
        if not isinstance(entry, Mapping) or entry.keys() != _COMPARISON_FIELDS:
            message = f"Comparison {at + 1} must have exactly the fields a, b and value."
            raise PairwiseError.at("invalid_comparison", f"/comparisons/{at}", message)
        for side in "ab":
            label = entry[side]
            if isinstance(label, str) and label in positions:
                continue
            pointer = f"/comparisons/{at}/{side}"
            if not _is_label(label):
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


def _reconciled(
    cells: Floats, labels: Sequence[str], source: Callable[[int, int], Source], reader: CellReader
) -> Judgments:
    values, findings, gravest = reconcile(cells)
    warnings = check_findings(findings, labels, source) if gravest else ()
    return Judgments(tuple(labels), values, warnings + reader.warnings())
