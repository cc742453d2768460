"""Many sets of judgments about the same alternatives, as one array."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from pairwise_core.base import Limits, PairwiseError, quoted
from pairwise_core.judgments._cells import plain_numbers
from pairwise_core.judgments._labels import default_labels
from pairwise_core.judgments._links import aligned
from pairwise_core.judgments._matrix import Judgments, as_judgments
from pairwise_core.judgments._python_forms import as_labels, is_collection
from pairwise_core.judgments._repeats import Repeats
from pairwise_core.kernels import Floats, cells


class JudgmentsStack(NamedTuple):
    labels: tuple[str, ...]
    values: Floats
    """For each matrix, the `values` of its `Judgments`."""
    given: Floats | list[Judgments]
    limits: Limits

    def one(self, at: int) -> Judgments:
        """With its warnings, which take too long to word for thousands that nobody looks at."""
        return as_judgments(self.given[at], self.labels, self.limits)

    def with_triples(self) -> list[int]:
        """The positions of the matrices in which some answer is a triple."""
        checked = self.given if isinstance(self.given, list) else []
        return [at for at, each in enumerate(checked) if each.highs is not None]


def as_stack(matrices: Any, labels: Any, limits: Limits, repeats: Repeats | None) -> JudgmentsStack:
    """Check each matrix as `as_judgments` does. Those with names are put in one order."""
    labels = as_labels(labels)
    if is_collection(matrices) and not isinstance(matrices, np.ndarray):
        matrices = list(matrices)
    if not is_collection(matrices) or getattr(matrices, "ndim", 1) == 0 or not len(matrices):
        message = "Give a list of one or more matrices, or an array of the shape (count, n, n)."
        raise PairwiseError.at("no_judgments", "/matrices", message)

    def checked(at: int, like: Judgments | None = None) -> Judgments:
        try:
            judgments = as_judgments(matrices[at], labels, limits, repeats)
            return _in_order_of(judgments, like) if like else judgments
        except PairwiseError as error:
            raise in_matrix(error, at) from None

    first = checked(0)
    numbers = None if repeats == "average" else _numbers(matrices, len(first.labels))
    if numbers is None or numbers.ndim > 3:  # A fourth axis holds triples.
        each = [first, *(checked(at, first) for at in range(1, len(matrices)))]
        return JudgmentsStack(first.labels, np.array([one.values for one in each]), each, limits)
    values, gravest = cells.reconcile_stack(numbers)
    for at in np.flatnonzero(gravest >= cells.INVALID).tolist():
        checked(at)  # Unless rounding explains it, this raises as for the matrix alone.
    return JudgmentsStack(first.labels, values, numbers, limits)


def in_matrix(error: PairwiseError, at: int) -> PairwiseError:
    for fault in error.errors:
        fault.pointer = fault.pointer.removeprefix("/matrix")
    return error.within(f"/matrices/{at}", f"matrices[{at}]")


def _numbers(matrices: Any, size: int) -> Floats | None:
    """All the cells at once, if they are only numbers and blanks in arrays or lists."""
    kinds = {np.ndarray} if type(matrices) is np.ndarray else set(map(type, matrices))
    if kinds == {np.ndarray}:
        arrays = [matrices] if type(matrices) is np.ndarray else matrices
        if {array.dtype.kind for array in arrays} <= set("fiu"):
            with suppress(ValueError):  # They differ in shape.
                return np.array(matrices, np.float64, order="C")
    elif kinds == {list} and set(map(len, matrices)) == {size}:
        numbers = plain_numbers(list(chain.from_iterable(matrices)), size, nan_is_blank=True)
        return None if numbers is None else numbers.reshape(-1, size, size)
    return None


def _in_order_of(judgments: Judgments, first: Judgments) -> Judgments:
    ours, theirs = judgments.labels, first.labels
    if set(ours) == set(theirs):
        return aligned(judgments, theirs)
    if ours == default_labels(len(theirs)):
        return replace(judgments, labels=theirs)
    message = (
        f"It has the {len(ours):,} alternatives {quoted(ours)}, but the first matrix has the "
        f"{len(theirs):,} alternatives {quoted(theirs)}. All must have the same."
    )
    raise PairwiseError.at("label_mismatch", "", message)
