"""One person's answers under one criterion, as they were written and not yet checked.

A cell that could not be read holds its error, which then fails only the person who wrote it.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, compress, product
from typing import Any, NamedTuple, cast

import numpy as np

from pairwise_core.base import Limits, PairwiseError
from pairwise_core.files.apply.book import Cells, Place, range_of
from pairwise_core.files.formats.cells import address_of
from pairwise_core.files.formats.triples import Triple, part_of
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
        return str(cell) if type(cell) is Triple else cell
    if cell.is_integer():
        return int(cell)
    # A spreadsheet keeps 15 digits of a fraction.
    return f"1/{round(1 / cell)}" if abs(cell * round(1 / cell) - 1) < 1e-14 else cell


def _is_rounded(cell: object, mirror: object) -> bool:
    """Whether a ratio is the smaller of two that are not quite reciprocal, as 0.2 opposite 6."""
    if not (isinstance(cell, float) and isinstance(mirror, float)):
        return False
    return 0 < cell < min(mirror, 1) and abs(cell * mirror - 1) > RECIPROCAL_TOLERANCE


def _parsed(parse: Callable[[Sequence[object]], Judgments], answers: "Comparisons") -> Judgments:
    """Parse the numbers, which is quick. Only their texts show if any rounding was allowed."""
    _check(answers.values)
    judgments = parse(answers.values)
    if any(warning.code == "rounded_reciprocal" for warning in judgments.warnings):
        parse(answers.written())
    return judgments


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
    cells: Cells
    member: str = ""
    weight: float = 1.0
    attributes: Sequence[tuple[str, str]] = ()
    """Names with their values. A name comes again where the member's rows differ."""
    under: Under = ()
    border: Border = field(default_factory=Border)

    @property
    def sheet(self) -> str | None:
        return self.cells.name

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

    def mirrors(self) -> Iterable[tuple[int, int]]:
        """The position of each value whose reverse pair has one too, and that of the other."""
        return ()

    def written(self) -> list[object]:
        """The values as a request has them. 0.2 may be rounded and 1/5 is not, so such stay."""
        values, written = self.values, list(map(as_written, self.values))
        for at in (at for at, other in self.mirrors() if _is_rounded(values[at], values[other])):
            text = part_of(self.cells.raw(self.place_of(at)), cast(float, values[at]))
            written[at] = values[at] if text.replace(",", ".") == str(values[at]) else text
        return written

    def body(self) -> Body:
        """The fields that they fill in a request."""
        raise NotImplementedError


class MatrixAnswers(Answers):
    """The values run row by row."""

    def rows(self, values: Sequence[object]) -> list[list[object]]:
        size = len(self.labels)
        return [list(values[at : at + size]) for at in range(0, size**2, size)]

    def mirrors(self) -> Iterable[tuple[int, int]]:
        size = len(self.labels)
        return enumerate(chain.from_iterable(range(i, size**2, size) for i in range(size)))

    def answered(self) -> Iterable[Sequence[str]]:
        return compress(product(self.labels, repeat=2), self.values)

    @property
    def is_blank(self) -> bool:
        return not any(x for at, x in enumerate(self.values) if at % (len(self.labels) + 1))

    def body(self) -> Body:
        return {"labels": self.labels, "matrix": self.rows(self.written())}

    def judgments(
        self, labels: Sequence[str] | None, limits: Limits, repeats: Repeats | None = None
    ) -> Judgments:
        """A matrix has its own labels, so `labels` are not used."""
        size = len(self.labels)

        def parse(values: Sequence[object]) -> Judgments:
            return parse_matrix(
                self.rows(values),
                self.labels,
                limits,
                address=lambda i, j: self.address(i * size + j),
                repeats=repeats,
            )

        try:
            return _parsed(parse, self)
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

    def mirrors(self) -> Iterable[tuple[int, int]]:
        return _mirrors(self.pairs)

    def body(self) -> Body:
        return {"comparisons": _entries(self.pairs, self.written())}

    def judgments(
        self, labels: Sequence[str] | None, limits: Limits, repeats: Repeats | None = None
    ) -> Judgments:
        names = tuple(labels or self.labels)

        def parse(values: Sequence[object]) -> Judgments:
            entries = _entries(self.pairs, values)
            return parse_comparisons(entries, names, limits, address=self.address, repeats=repeats)

        if repeats == "average":
            return _parsed(parse, self)  # It is not kept, since it may hold only if averaged.
        if names not in self._checked:
            self._checked[names] = _parsed(parse, self)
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


@lru_cache(maxsize=1)  # A survey's people answer the same pairs.
def _mirrors(pairs: tuple[Pair, ...]) -> list[tuple[int, int]]:
    position = {pair: at for at, pair in enumerate(pairs)}
    return [(at, position[b, a]) for at, (a, b) in enumerate(pairs) if (b, a) in position]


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
