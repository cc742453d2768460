"""Contests, added up by pair."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, count
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from pairwise_core.base import LimitError, Limits, Notice, quoted
from pairwise_core.kernels import Floats, Integers

_PIECE = 1024
COUNTS = ("a_wins", "b_wins", "ties")
LARGEST_COUNT = 1e12
NO_COUNT = (
    "is no count. Give a whole number from 0 to 1e12, or a half for a tie. Shares without counts "
    "say nothing of how sure a ranking is: give their odds to /indices, or in a file use the "
    'recipe\'s scale "shares".'
)


class Coded(NamedTuple):
    """A long column with few distinct values, so that each of those is understood just once."""

    values: list[Any]
    codes: Integers
    """For each row, the position of its value."""


def coded(pieces: Iterable[Sequence[Any]]) -> Coded:
    """Number the cells. They come in `pieces` of a few thousand, which stay in the cache.

    >>> coded([["a", "b", "c"], ["a"]])
    Coded(values=['a', 'b', 'c'], codes=array([0, 1, 2, 0]))
    """
    positions: dict[Any, int] = defaultdict(count().__next__)
    codes = array("I")
    for piece in filter(len, pieces):
        found = itemgetter(*piece)(positions)
        codes += array("I", found if len(piece) > 1 else [found])
    return Coded(list(positions), np.array(codes, np.int64))


def pieces_of(rows: Sequence[Any]) -> Iterator[Sequence[Any]]:
    return (rows[at : at + _PIECE] for at in range(0, len(rows), _PIECE))


def are_counts(numbers: Floats) -> Any:
    """Which of them count contests. A half stands for a tie."""
    in_range = (numbers >= 0) & (numbers <= LARGEST_COUNT)
    halves = 2 * np.where(in_range, numbers, 0)
    return in_range & (halves == halves.round())


def check_size(items: int, rows: int, limits: Limits, pointer: str) -> None:
    if rows > limits.max_results:
        message = f"There are over {limits.max_results:,} results, the limit. Add them up by pair."
        raise LimitError.at("too_many_results", pointer, message)
    if items > limits.max_contestants:
        message = f"There are {items:,} items in contests; the limit is {limits.max_contestants:,}."
        raise LimitError.at("too_many_contestants", pointer, message)


@dataclass(frozen=True, eq=False)
class Contests:
    """An entry for each pair that met, in order. `a` and `b` are positions, and `a` is lower."""

    labels: Sequence[str]
    a: Integers
    b: Integers
    a_wins: Floats
    b_wins: Floats
    ties: Floats
    warnings: tuple[Notice, ...] = ()

    @staticmethod
    def added_up(
        labels: Sequence[str], a: Integers, b: Integers, counts: Sequence[Floats] | None = None
    ) -> "Contests":
        """From rows in any order, with their three `COUNTS`. Without those, `a` won once."""
        size = len(labels)
        keys, is_turned = np.minimum(a, b) * size + np.maximum(a, b), a > b
        if size * size <= len(keys):  # Then counting is quicker than sorting.
            pairs, places = np.arange(size * size), keys
        else:
            pairs, places = np.unique(keys, return_inverse=True)
        sides = 2 * places + is_turned
        wins = np.bincount(sides, counts and counts[0], 2 * len(pairs)).astype(np.float64)
        ties = np.zeros(len(pairs))
        if counts:
            wins += np.bincount(sides ^ 1, counts[1], len(wins))
            ties += np.bincount(places, counts[2], len(pairs))
        found = Contests(labels, *np.divmod(pairs, max(size, 1)), wins[::2], wins[1::2], ties)
        return found.where(found.played > 0)._between_others()

    def _between_others(self) -> "Contests":
        """Without the contests of an item against itself, and with a warning of those."""
        if not (are_same := self.a == self.b).any():
            return self
        names = quoted([self.labels[at] for at in self.a[are_same]])
        message = f"Contests of an item against itself were skipped: those of {names}."
        warning = Notice("self_contests", message)
        # In a table with totals, the corner, the last row and the last column each repeat the rest.
        corner = np.argmax(self.played * are_same)
        if self.size > 2 and 4 < 4 * self.played[corner] == self.played.sum():
            cure = f"If '{self.labels[self.a[corner]]}' is the totals of a table, remove its lines."
            warning = Notice("self_contests", f"{message} {cure}", "doubt")
        return replace(self.where(~are_same), warnings=(warning,))

    @property
    def size(self) -> int:
        return len(self.labels)

    @cached_property
    def played(self) -> Floats:
        return self.a_wins + self.b_wins + self.ties

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        """Each side's wins, where a tie is half a win."""
        return self.a_wins + self.ties / 2, self.b_wins + self.ties / 2

    def where(self, kept: Any) -> "Contests":
        """Some of the pairs."""
        if kept.all():
            return self
        columns = (each[kept] for each in (self.a, self.b, self.a_wins, self.b_wins, self.ties))
        return Contests(self.labels, *columns, warnings=self.warnings)  # type: ignore[misc]

    def among(self, kept: Any) -> "Contests":
        """Some of the items, and the pairs of those."""
        inner, places = self.where(kept[self.a] & kept[self.b]), kept.cumsum() - 1
        return replace(inner, labels=self.labels_where(kept), a=places[inner.a], b=places[inner.b])

    def labels_where(self, kept: Any) -> list[str]:
        return list(compress(self.labels, kept))

    def totals(self, of_a: Floats, of_b: Floats) -> Floats:
        """Each item's sum over its pairs, of the value for its own side."""
        return np.bincount(self.a, of_a, self.size) + np.bincount(self.b, of_b, self.size)  # type: ignore[return-value]

    @cached_property
    def _starts(self) -> Integers:
        return np.searchsorted(self.a, np.arange(self.size + 1))

    def upper(self, values: Any) -> Any:
        """The sparse matrix with each pair's value above the diagonal."""
        from scipy.sparse import csr_array

        return csr_array((values, self.b, self._starts), (self.size, self.size))

    def linked_parts(self) -> Integers:
        """Number each item by its part: those that chains of contests link."""
        from scipy.sparse.csgraph import connected_components

        return connected_components(self.upper(self.played), directed=False)[1].astype(np.int64)

    def strong_parts(self) -> Integers:
        """Number each item by its part: those that chains of wins link in both directions."""
        from scipy.sparse.csgraph import connected_components

        beat = self.upper(self.points[0]) + self.upper(self.points[1]).T  # The sum drops zeros.
        return connected_components(beat, connection="strong")[1].astype(np.int64)

    def to_request(self) -> dict[str, Any]:
        names = np.array(self.labels, object)
        counts = [
            x if (x % 1).any() else x.astype(int) for x in (self.a_wins, self.b_wins, self.ties)
        ]
        columns = (each.tolist() for each in (names[self.a], names[self.b], *counts))
        results = [
            {"a": a, "b": b, "a_wins": a_wins, "b_wins": b_wins, "ties": ties}
            for a, b, a_wins, b_wins, ties in zip(*columns, strict=True)
        ]
        return {"labels": list(self.labels), "results": results}
