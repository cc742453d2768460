"""One person's answers under one criterion, as they were written and not yet checked.

A cell that could not be read holds its error, which then fails only the person who wrote it.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress, product
from typing import Any, NamedTuple

import numpy as np

from pairwise_core.base import Limits, PairwiseError
from pairwise_core.files.apply.book import Place, range_of
from pairwise_core.files.formats.cells import address_of
from pairwise_core.judgments import Judgments, Repeats, parse_comparisons, parse_matrix
from pairwise_core.kernels import RECIPROCAL_TOLERANCE

Body = dict[str, Any]
Pair = tuple[str, str]
Under = tuple[str, ...] | str
"""The path of criteria below the goal, or the name of the last one."""


def _check(cells: Iterable[object]) -> None:
    """Raise the first error that the cells hold."""
    for cell in cells:
        if isinstance(cell, PairwiseError):
            # A copy, since those who catch an error restate it in place.
            raise type(cell)(cell.code, cell.detail, cell.errors, cell.choices)


def as_written(cell: object) -> object:
    """The cell as a request has it. One that could not be read stays a fault there."""
    if isinstance(cell, PairwiseError):
        return f"see cell {cell.errors[0].cell}"
    if not isinstance(cell, float) or not 1e-12 <= cell <= 1e12:
        return cell
    if cell.is_integer():
        return int(cell)
    # A spreadsheet keeps 15 digits of a fraction.
    return f"1/{round(1 / cell)}" if abs(cell * round(1 / cell) - 1) < 1e-14 else cell


def _as_written_beside(cell: object, mirror: object) -> object:
    """0.2 opposite 6 stays a decimal, since 1/5 would claim to be exact."""
    is_rounded = (
        isinstance(cell, float)
        and isinstance(mirror, float)
        and 0 < cell < 1 < mirror
        and abs(cell * mirror - 1) > RECIPROCAL_TOLERANCE
        and cell == round(cell, 3)
    )
    return cell if is_rounded else as_written(cell)


class Border(NamedTuple):
    """What stands around a table's answers, if that is known. It serves only for messages."""

    title: str | None = None
    range: str = ""
    label_cells: Sequence[str] = ()


@dataclass(eq=False, kw_only=True)
class Answers:
    labels: list[str]
    values: Sequence[object]
    place_of: Callable[[int], Place]
    """The cell behind each of the values."""
    sheet: str | None
    member: str = ""
    weight: float = 1.0
    attributes: Sequence[tuple[str, str]] = ()
    """Names with their values. A name comes again where the member's rows differ."""
    under: Under = ()
    border: Border = field(default_factory=Border)

    @property
    def range(self) -> str:
        places = map(self.place_of, range(len(self.values)))
        return self.border.range or (range_of(places) if self.values else "")

    @property
    def place(self) -> str:
        return f"{self.sheet}!{self.range}" if self.sheet else self.range

    @property
    def is_blank(self) -> bool:
        return not any(self.values)

    def address(self, at: int) -> str:
        return address_of(*self.place_of(at))

    def body(self) -> Body:
        """The fields that they fill in a request."""
        raise NotImplementedError


class MatrixAnswers(Answers):
    """The values run row by row."""

    @property
    def rows(self) -> list[list[object]]:
        size = len(self.labels)
        return [list(self.values[at : at + size]) for at in range(0, size**2, size)]

    def answered(self) -> Iterable[Sequence[str]]:
        return compress(product(self.labels, repeat=2), self.values)

    @property
    def is_blank(self) -> bool:
        return not any(x for at, x in enumerate(self.values) if at % (len(self.labels) + 1))

    def body(self) -> Body:
        rows = self.rows
        matrix = [
            list(map(_as_written_beside, row, mirrors))
            for row, mirrors in zip(rows, zip(*rows, strict=True), strict=True)
        ]
        return {"labels": self.labels, "matrix": matrix}

    def judgments(
        self, labels: Sequence[str] | None, limits: Limits, repeats: Repeats | None = None
    ) -> Judgments:
        """A matrix has its own labels, so `labels` are not used."""
        _check(self.values)
        size = len(self.labels)
        try:
            return parse_matrix(
                self.rows,
                self.labels,
                limits,
                address=lambda i, j: self.address(i * size + j),
                repeats=repeats,
            )
        except PairwiseError as error:
            for fault in error.errors[:1] if self.border.label_cells else ():
                if fault.pointer.startswith("/labels/"):
                    fault.cell = self.border.label_cells[int(fault.pointer.rpartition("/")[2])]
                    error.detail = fault.message = f"Cell {fault.cell}: {fault.message}"
            raise


@dataclass(eq=False, kw_only=True)
class ListedAnswers(Answers):
    """Each value says how many times as good the first of its pair is as the second."""

    pairs: tuple[Pair, ...]
    _checked: dict[tuple[str, ...], Judgments] = field(default_factory=dict, init=False)

    def answered(self) -> Iterable[Sequence[str]]:
        """The pairs that have an answer."""
        return compress(self.pairs, self.values)

    def body(self) -> Body:
        return {"comparisons": _entries(self.pairs, map(as_written, self.values))}

    def judgments(
        self, labels: Sequence[str] | None, limits: Limits, repeats: Repeats | None = None
    ) -> Judgments:
        names = tuple(labels or self.labels)
        if repeats or names not in self._checked:
            _check(self.values)
            entries = _entries(self.pairs, self.values)
            self._checked[names] = parse_comparisons(
                entries, names, limits, address=self.address, repeats=repeats
            )
        return self._checked[names]

    @staticmethod
    def check_together(people: Sequence["ListedAnswers"], limits: Limits) -> None:
        """Make the judgments of all who answer the same pairs and leave nothing to report."""
        pairs, labels = people[0].pairs, tuple(people[0].labels)
        try:
            blank = parse_comparisons(_entries(pairs, [None] * len(pairs)), labels, limits).values
        except PairwiseError:
            return  # It is raised again for each, where the cells are known.
        position = {label: at for at, label in enumerate(labels)}
        rows, columns = np.array([position[x] for x in chain(*pairs)], int).reshape(-1, 2).T
        if len({frozenset(pair) for pair in pairs if pair[0] != pair[1]}) < len(pairs):
            return
        values = chain.from_iterable(answers.values for answers in people)
        numbers = [x if type(x) is float and x > 0 else np.nan if x is None else 0 for x in values]
        ratios = np.reshape(numbers, (len(people), -1))
        are_sound = ~((ratios < 1e-12) | (ratios > 1e12)).any(1) & ~np.isnan(ratios).all(1)
        ratios, matrices = ratios[are_sound], np.repeat(blank[None], are_sound.sum(), axis=0)
        matrices[:, rows, columns], matrices[:, columns, rows] = ratios, 1 / ratios
        for answers, matrix in zip(compress(people, are_sound), matrices, strict=True):
            answers._checked[labels] = Judgments(labels, matrix)


Comparisons = MatrixAnswers | ListedAnswers
"""Answers about pairs, whose faults can be named by their cells."""


def _entries(pairs: Iterable[Pair], values: Iterable[object]) -> list[Body]:
    return [{"a": a, "b": b, "value": x} for (a, b), x in zip(pairs, values, strict=True)]


@dataclass(eq=False, kw_only=True)
class Measurements(Answers):
    """Measured values or weights, one for each label."""

    less_is_better: bool

    def body(self) -> Body:
        weights = dict(zip(self.labels, self.values, strict=True))
        return {"weights": weights} | ({"less_is_better": True} if self.less_is_better else {})


@dataclass(eq=False, kw_only=True)
class BestWorstCells(Answers):
    """The values are the best against each label, and then each label against the worst."""

    best: str
    worst: str

    def body(self) -> Body:
        # Text in these lists would fail the whole request. A 0 fails only its member.
        values = [0 if isinstance(x, PairwiseError) else as_written(x) for x in self.values]
        size = len(self.labels)
        lists = {"best_to_others": values[:size], "others_to_worst": values[size:]}
        return {"labels": self.labels, "best": self.best, "worst": self.worst} | lists

    def pointers(self) -> list[str]:
        """Where each of the values is in a request, such as `/best_to_others/0`."""
        lists = ("best_to_others", "others_to_worst")
        return [f"/{name}/{at}" for name in lists for at in range(len(self.labels))]
