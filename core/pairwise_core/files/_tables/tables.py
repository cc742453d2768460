"""What a file yields: one respondent's judgments, not yet validated."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pairwise_core.base import Fault, Limits, PairwiseError, check_alternatives
from pairwise_core.files._cells.values import key_of
from pairwise_core.files._tables.answers import Answers, Place
from pairwise_core.files._tables.layout import Layout
from pairwise_core.judgments import Judgments, parse_comparisons, parse_matrix


@dataclass
class Table:
    """It can stand in a group as a `MemberInput` does."""

    name: str
    size: int
    parse: Callable[[Limits, Sequence[str] | None], Judgments]
    weight: float = 1.0

    def size_hint(self, default_labels: Sequence[str] | None = None) -> int:
        return len(default_labels) if default_labels else self.size

    def judgments(self, limits: Limits, default_labels: Sequence[str] | None = None) -> Judgments:
        return self.parse(limits, default_labels)


def _pointing_at(error: PairwiseError, places: list[str]) -> PairwiseError:
    """Add the cell to an error about a label."""
    fault = error.errors[0] if error.errors else Fault("", "")
    if fault.pointer.startswith("/labels/"):
        fault.cell = places[int(fault.pointer.rpartition("/")[2])]
        error.detail = fault.message = f"Cell {fault.cell}: {fault.message}"
    return error


def matrix_table(layout: Layout, answers: Answers, name: str) -> Table:
    grid, lines = layout.grid, layout.lines

    def parse(limits: Limits, _labels: Sequence[str] | None) -> Judgments:
        check_alternatives(len(lines), limits, "/file")
        if layout.doubt:
            raise layout.doubt
        places = [layout.label_places(line) for line in lines]
        labels = [next(iter(layout.names(line)), "") for line in lines] if places[0] else None
        for line, both in zip(lines, places, strict=True):
            answers.used[line.row, layout.columns] = True
            for place in both:
                answers.used[place] = True
            if len(set(layout.names(line))) > 1:
                answers.note("labels_merged" if line.matched else "labels_differ", both[1])
        if labels and all(labels) and len(set(map(key_of, labels))) == len(labels):
            spellings = Spellings(answers)
            labels = [spellings.of(x, both[0]) for x, both in zip(labels, places, strict=True)]
        if len(places[0]) == 2:
            answers.used[places[0][0][0], places[0][1][1]] = True
            _check_pairing(layout)
        rows = [
            [answers.read((mine.row, other.column), (other.row, mine.column)) for other in lines]
            for mine in lines
        ]
        try:
            return parse_matrix(
                rows,
                labels,
                limits,
                address=lambda i, j: grid.address(lines[i].row, lines[j].column),
            )
        except PairwiseError as error:
            raise _pointing_at(error, [grid.address(*both[0]) for both in places if both]) from None

    return Table(name, len(lines), parse)


def _check_pairing(layout: Layout) -> None:
    """Rows of other names can be paired by position only if the order is evidently the same."""
    strangers = [line for line in layout.lines if not line.matched]
    names = [[key_of(name) for name in layout.names(line)] for line in strangers]
    # "Size (m2)" is not the row of "Price" if there is a column "Size".
    crossed = any(
        mine[0] not in mine[-1] and len(other[0]) > 2 and other[0] in mine[-1]
        for mine in filter(None, names)
        for other in filter(None, names)
    )
    if len(strangers) > 1 and (crossed or layout.rows != sorted(layout.rows)):
        message = "this label heads no column, and the rows are in another order. Spell both alike."
        raise layout.grid.error("unknown_label", *layout.label_places(strangers[0])[1], message)


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not "\u0300" <= c <= "\u036f")


class Spellings:
    """Labels, each as it was first spelt. Those of alternatives are `shared` by a file's sheets."""

    def __init__(self, answers: Answers, shared: bool = True) -> None:
        self._answers = answers
        self._first = answers.spellings if shared else {}
        self._plain: dict[str, str] = {}
        self._seen: dict[str, str] = {}

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(self._seen.values()))

    def at(self, place: Place) -> str:
        return self.of(self._answers.grid.text(*place), place)

    def of(self, text: str, place: Place) -> str:
        if text not in self._seen:
            if not text:
                raise self._answers.grid.error("invalid_label", *place, "a name is missing here.")
            self._seen[text] = self._first.setdefault(key_of(text), text)
            if self._seen[text] != text:
                self._answers.note("labels_merged", place)
            elif self._plain.setdefault(_unaccented(key_of(text)), text) != text:
                self._answers.note("labels_similar", place)
        return self._seen[text]


def pairs_table(
    name: str, pairs: Sequence[tuple[str, str, Place]], answers: Answers, weight: float = 1.0
) -> Table:
    """`pairs` lists `a`, `b` and the cell that holds their ratio."""
    grid = answers.grid

    def parse(limits: Limits, labels: Sequence[str] | None) -> Judgments:
        places = {(a, b): place for a, b, place in pairs}
        entries = [
            {"a": a, "b": b, "value": answers.read(place, places.get((b, a)))}
            for a, b, place in pairs
        ]
        return parse_comparisons(
            entries, labels, limits, address=lambda k: grid.address(*pairs[k][2])
        )

    return Table(name, len({label for pair in pairs for label in pair[:2]}), parse, weight)
