"""The schema of wins, and reading its results or its matrix."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from numbers import Real
from operator import itemgetter, methodcaller
from typing import Annotated, Any, NotRequired

import numpy as np
from pydantic import ConfigDict, Field, SkipValidation
from typing_extensions import TypedDict

from pairwise_core.base import MAX_LABEL_LENGTH, Limits, PairwiseError, short
from pairwise_core.indices import IndexNames, SeedOption
from pairwise_core.judgments import Labels, default_labels, is_frame, is_label, name_of, show_cell
from pairwise_core.kernels import Floats, Integers
from pairwise_core.wins._contests import (
    COUNTS,
    LARGEST_COUNT,
    NO_COUNT,
    Coded,
    Contests,
    are_counts,
    check_size,
    coded,
    pieces_of,
)
from pairwise_core.wins._python_forms import fields_for

_FIELDS = {"a", "b", *COUNTS}
_PLAIN = {int, float, type(None)}


class PairResult(TypedDict):
    """How often each of a pair won, and how often they tied. A count that is left out is 0."""

    __pydantic_config__ = ConfigDict(extra="forbid")  # type: ignore[misc]

    a: str
    b: str
    a_wins: NotRequired[float]
    b_wins: NotRequired[float]
    ties: NotRequired[float]


class WinsInput(SeedOption):
    """Who beat whom, as either `results` or `matrix`."""

    # Both are checked by whole columns, in a fraction of the time.
    results: SkipValidation[list[PairResult] | None] = None
    """A pair may come again, in either order."""
    labels: Labels | None = None
    """The items. By default a1, a2, … for a matrix, and in order of first mention for results."""
    matrix: SkipValidation[list[list[float | None]] | None] = None
    """Row i, column j says how often i beat j. Null is 0."""
    diagnostics: bool = True
    """False gives the ranking alone, without its errors, which is much quicker."""
    indices: IndexNames | None = None
    """The indices to compute; by default none."""
    limit: Annotated[int, Field(ge=1, le=1000)] = 5
    """For wins: the most circles to name, pairs to revisit, and pairs to ask next."""

    def contests(self, limits: Limits) -> Contests:
        if (self.results is None) == (self.matrix is None):
            code = "no_judgments" if self.results is None else "invalid_request"
            raise PairwiseError.at(code, "", "Give either results or matrix.")
        if self.labels is not None:
            check_size(len(self.labels), 0, limits, "/labels")
            _check_labels(self.labels)
        if self.matrix is not None:
            return _from_matrix(self.matrix, self.labels, limits)
        if isinstance(self.results, Contests):  # A file's, which were checked by their cells.
            return self.results
        if is_frame(self.results) or isinstance(self.results, tuple | np.ndarray):
            fields = {"results": None} | fields_for(self.results, limits)
            return self.model_copy(update=fields).contests(limits)
        return _from_results(self.results, self.labels, limits)


def _check_labels(labels: Sequence[str]) -> None:
    values, codes = coded([labels])
    for at, label in enumerate(labels):
        if not is_label(label):
            message = f"Label {at + 1} must be text of 1 to {MAX_LABEL_LENGTH} characters."
            raise PairwiseError.at("invalid_label", f"/labels/{at}", message)
        if codes[at] != at:
            message = f"'{values[codes[at]]}' is among the labels twice. Give each its own name."
            raise PairwiseError.at("duplicate_label", f"/labels/{at}", message)


def _from_results(rows: Any, labels: Sequence[str] | None, limits: Limits) -> Contests:
    """From mappings, or from `(winner, loser)` pairs."""
    if not isinstance(rows, list):
        raise PairwiseError.at("invalid_result", "/results", "The results must be a list.")
    check_size(0, len(rows), limits, "/results")
    are_pairs = bool(rows) and isinstance(rows[0], tuple | list)
    try:
        names = coded(map(_names_of_pairs if are_pairs else _names_of_mappings, pieces_of(rows)))
    except (KeyError, TypeError, ValueError):
        _check_rows(rows, are_pairs)
        raise
    # Among pairs, a text of two letters or a mapping would pass for one.
    has_letters = are_pairs and any(isinstance(x, str) and len(x) == 1 for x in names.values)
    if has_letters and not {tuple, list}.issuperset(map(type, rows)):
        _check_rows(rows, are_pairs)
    check_size(len(names.values), 0, limits, "/results")
    labels, items = _items(names, labels)

    def counts(field: str) -> Floats:
        def place(at: int) -> tuple[str, str]:
            return f"/results/{at}/{field}", f"In result {at + 1}, {field}"

        return _checked_counts(list(map(methodcaller("get", field), rows)), place)

    given = None if are_pairs else list(map(counts, COUNTS))
    return Contests.added_up(labels, items[::2], items[1::2], given)


def _names_of_pairs(rows: Iterable[Any]) -> list[Any]:
    names = []
    for winner, loser in rows:  # Quicker than any chain of iterators that also checks the length.
        names.append(winner)
        names.append(loser)
    return names


def _names_of_mappings(rows: Sequence[Any]) -> list[Any]:
    if not _FIELDS.issuperset(chain.from_iterable(rows)):
        raise TypeError
    return _names_of_pairs(map(itemgetter("a", "b"), rows))


def _check_rows(rows: list[Any], are_pairs: bool) -> None:
    """Find the first row that is faulty."""
    for at, row in enumerate(rows):
        if are_pairs:
            is_sound, form = isinstance(row, tuple | list) and len(row) == 2, "be (winner, loser)"
        else:
            is_sound = isinstance(row, Mapping) and {"a", "b"} <= row.keys() <= _FIELDS
            form = "have a and b, and may have a_wins, b_wins and ties"
        if not is_sound:
            message = f"Result {at + 1} must {form}."
            raise PairwiseError.at("invalid_result", f"/results/{at}", message)
        for side, name in zip("ab", row if are_pairs else (row["a"], row["b"]), strict=True):
            if not isinstance(name, str | Real):
                raise _invalid_label(at, side)


def _invalid_label(row: int, side: str) -> PairwiseError:
    message = f"In result {row + 1}, {side} must be text of 1 to {MAX_LABEL_LENGTH} characters."
    return PairwiseError.at("invalid_label", f"/results/{row}/{side}", message)


def _items(names: Coded, labels: Sequence[str] | None) -> tuple[list[str], Integers]:
    """The labels, and the position among them of each name. The names are a and b in turn."""
    positions = {label: at for at, label in enumerate(labels or ())}
    places = []
    for code, name in enumerate(names.values):
        is_name = isinstance(name, str | Real) and not isinstance(name, bool)
        label = name if type(name) is str else name_of(name) if is_name else ""
        if label not in positions and (labels is not None or not is_label(label)):
            row, side = divmod(int((names.codes == code).argmax()), 2)
            if not is_label(label):
                raise _invalid_label(row, "ab"[side])
            message = f"Result {row + 1} names '{label}', which is not among the labels."
            raise PairwiseError.at("unknown_label", f"/results/{row}/{'ab'[side]}", message)
        places.append(positions.setdefault(label, len(positions)))
    is_same = places == list(range(len(places)))
    return list(positions), names.codes if is_same else np.array(places, np.int64)[names.codes]


def _checked_counts(cells: Any, place: Callable[[int], tuple[str, str]]) -> Floats:
    """The cells as numbers, with 0 for a blank. `place` gives a cell's pointer and its name."""
    try:
        is_plain = cells.dtype.kind in "biuf" if isinstance(cells, np.ndarray) else False
        if not is_plain and not _PLAIN.issuperset(map(type, cells)):
            raise TypeError
        numbers = np.array(cells, np.float64)
    except (TypeError, OverflowError):
        numbers = np.array(list(map(_number, cells)), np.float64)
    numbers[np.isnan(numbers)] = 0
    if not (are_sound := are_counts(numbers)).all():
        pointer, name = place(at := int(are_sound.argmin()))
        message = f"{name} is {show_cell(cells[at])}, which {NO_COUNT}"
        raise PairwiseError.at("invalid_count", pointer, message)
    return numbers


def _number(cell: Any) -> float:
    """The cell's number, NaN for a blank, or −1 for anything else."""
    if isinstance(cell, Real) and not isinstance(cell, bool):
        return -1 if abs(cell) > LARGEST_COUNT else float(cell)  # type: ignore[operator]
    return np.nan if cell is None else -1


def _from_matrix(matrix: Any, labels: Sequence[str] | None, limits: Limits) -> Contests:
    """From rows, an array, or a sparse matrix of SciPy's."""
    if isinstance(matrix, list | tuple):
        size = len(matrix)
        is_square = all(isinstance(x, list | tuple | np.ndarray) and len(x) == size for x in matrix)
    else:
        shape: Any = getattr(matrix, "shape", ())
        size, is_square = shape[0] if shape else 0, len(shape) == 2 and shape[0] == shape[1]
    if not is_square:
        message = "The matrix must be a list of rows, each with a cell for every row."
        raise PairwiseError.at("not_square", "/matrix", message)
    check_size(size, matrix.nnz if hasattr(matrix, "tocoo") else size**2, limits, "/matrix")
    names = default_labels(size) if labels is None else labels
    if len(names) != size:
        message = f"There are {len(names):,} labels for {size:,} rows. Give one label for each."
        raise PairwiseError.at("label_mismatch", "/labels", message)
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        a, b, cells = entries.row.astype(np.int64), entries.col.astype(np.int64), entries.data
    else:
        a, b = np.divmod(np.arange(size**2), max(size, 1))
        is_array = not isinstance(matrix, list | tuple)
        cells = np.ravel(np.ma.filled(matrix, 0)) if is_array else list(chain(*matrix))

    def place(at: int) -> tuple[str, str]:
        return (
            f"/matrix/{a[at]}/{b[at]}",
            f"'{short(names[a[at]])}' against '{short(names[b[at]])}'",
        )

    counts = _checked_counts(cells, place)
    return Contests.added_up(names, a, b, [counts, 0 * counts, 0 * counts])
