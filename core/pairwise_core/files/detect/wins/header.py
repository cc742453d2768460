"""A list's titles with a sample of its rows, and the columns that may give its results."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pairwise_core.files.apply.book import Cells, letter_of
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.scan import Doubt
from pairwise_core.files.formats.values import Kind, key_of, value_of

NEARLY_ALL = 0.8
"""The share of a column's cells that decides what it holds."""
MOST_RIVALS = 10
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_A-Za-z]+")
Roles = dict[str, int]


class Twins(NamedTuple):
    """Two columns whose titles differ only in their `sides`, as `home_team` and `away_team` do."""

    first: int
    second: int
    sides: tuple[str, str] = ("", "")
    stem: str = ""
    """The words that both titles have."""

    def aligned_with(self, names: "Twins") -> tuple[int, int]:
        """The columns in the order of the names. Unlike sides go by the order on the sheet."""
        is_turned = self.sides != names.sides and "opponent" not in names.sides
        is_turned &= (self.first < self.second) != (names.first < names.second)
        return (self.second, self.first) if is_turned else (self.first, self.second)


class ResultColumns(NamedTuple):
    """One way to get results from the columns."""

    roles: Roles
    names: Twins
    """The columns that name the items."""
    meanings: Mapping[str, str] = {}
    """The side that each text in the winner's column stands for."""
    question: Doubt | None = None

    def fields(self) -> dict[str, Any]:
        """As a recipe's table has them."""
        columns = {role: letter_of(column) for role, column in self.roles.items()}
        return {"columns": columns} | ({"names": dict(self.meanings)} if self.meanings else {})


class Header:
    """A row of titles, with a sample of the rows below it."""

    def __init__(self, cells: Cells, titles: dict[int, str], rows: range) -> None:
        self.cells, self.rows, self.titles = cells, rows, titles
        self.words = {
            at: [x.lower() for x in _WORD.findall(text[:100])] for at, text in titles.items()
        }
        self.keys = {at: list(map(key_of, cells.texts(at, rows))) for at in titles}
        self.twins = sorted(self._find_twins(), key=lambda twins: len(twins.stem.split()))

    def _find_twins(self) -> Iterator[Twins]:
        by_words = {tuple(sorted(words)): at for at, words in reversed(self.words.items())}
        for second, words in self.words.items():
            for sides in (x for x in vocabulary.CONTEST_SIDES if x[1] in words):
                stem = [word for word in words if word != sides[1]]
                first = by_words.get(tuple(sorted([*stem, *filter(None, sides[:1])])))
                if first is not None:
                    yield Twins(first, second, sides, " ".join(stem))

    def titled(self, pattern: re.Pattern[str]) -> list[int]:
        """The columns with such a title. The plainest is first: `winner` before `toss_winner`."""
        found = [at for at, words in self.words.items() if pattern.fullmatch(" ".join(words))]
        return sorted(found, key=lambda at: len(self.words[at]))

    def filled(self, column: int) -> list[str]:
        return [x for x in self.keys[column] if value_of(x).kind not in (Kind.EMPTY, Kind.BLANK)]

    def is_mostly(self, column: int, kind: Kind) -> bool:
        filled = self.filled(column)
        return 2 * sum(value_of(key).kind == kind for key in filled) > len(filled)

    def is_flags(self, column: int) -> bool:
        return vocabulary.FLAGS.keys() >= set(self.filled(column))
