"""What a table can hold: one person's answers to one question, as written and not yet checked.

A cell that could not be read holds its error, which then fails only the table that it is in.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from pairwise_core.base import Fault, Limits, PairwiseError
from pairwise_core.judgments import Judgments, parse_comparisons, parse_matrix


def _check(cells: Iterable[object]) -> None:
    for cell in cells:
        if isinstance(cell, PairwiseError):
            # A copy, since those who catch an error restate it in place.
            raise type(cell)(cell.code, cell.detail, cell.errors, cell.choices)


def _plain(cell: object) -> object:
    """The cell in a request. One that could not be read stays a fault there."""
    if isinstance(cell, PairwiseError):
        return f"see cell {cell.errors[0].cell}" if cell.errors else "unreadable"
    if not isinstance(cell, float) or not 1e-12 <= cell <= 1e12:
        return cell
    if cell.is_integer():
        return int(cell)
    # A spreadsheet keeps 15 digits of a fraction.
    return f"1/{round(1 / cell)}" if abs(cell * round(1 / cell) - 1) < 1e-14 else cell


@dataclass
class Matrix:
    rows: list[list[object]]
    address: Callable[[int, int], str | None]
    label_cells: list[str] = field(default_factory=list)
    doubt: PairwiseError | None = None
    """Why the matrix as a whole cannot be trusted."""
    is_named_alike: bool = False
    """Whether its rows and columns bear the same labels, which shows where it ends."""

    def body(self, labels: list[str]) -> dict[str, Any]:
        _check([self.doubt])
        return {"labels": labels, "matrix": [list(map(_plain, row)) for row in self.rows]}

    def judgments(self, labels: Sequence[str], limits: Limits) -> Judgments:
        _check([self.doubt])
        _check(cell for row in self.rows for cell in row)
        try:
            return parse_matrix(self.rows, labels, limits, address=self.address)
        except PairwiseError as error:
            fault = error.errors[0] if error.errors else Fault("", "")
            if fault.pointer.startswith("/labels/") and self.label_cells:
                fault.cell = self.label_cells[int(fault.pointer.rpartition("/")[2])]
                error.detail = fault.message = f"Cell {fault.cell}: {fault.message}"
            raise


@dataclass
class Pairs:
    entries: list[tuple[str, str, object]]
    """`a`, `b`, and how many times as good `a` is as `b`."""
    address: Callable[[int], str | None]

    def body(self, _labels: list[str]) -> dict[str, Any]:
        return {"comparisons": [{"a": a, "b": b, "value": _plain(x)} for a, b, x in self.entries]}

    def judgments(self, labels: Sequence[str], limits: Limits) -> Judgments:
        _check(value for _, _, value in self.entries)
        entries = [{"a": a, "b": b, "value": value} for a, b, value in self.entries]
        return parse_comparisons(entries, labels, limits, address=self.address)


@dataclass
class Scores:
    """Measured values or weights, given directly."""

    amounts: dict[str, float]
    less_is_better: bool = False

    def body(self, _labels: list[str]) -> dict[str, Any]:
        return {"weights": self.amounts} | ({"less_is_better": True} if self.less_is_better else {})


@dataclass
class BestWorst:
    """The two lists are in the order of the table's labels."""

    best: str
    worst: str
    best_to_others: list[object]
    others_to_worst: list[object]
    cells: dict[str, str] = field(default_factory=dict)
    """The cell behind each pointer, such as `/best_to_others/0`."""

    def body(self, labels: list[str]) -> dict[str, Any]:
        return {
            "labels": labels,
            "best": self.best,
            "worst": self.worst,
            "best_to_others": list(map(_plain, self.best_to_others)),
            "others_to_worst": list(map(_plain, self.others_to_worst)),
        }


Content = Matrix | Pairs | Scores | BestWorst
