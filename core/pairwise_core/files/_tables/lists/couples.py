"""Surveys that ask each pair in two columns: which side is favoured, and how much."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.columns import roles_in
from pairwise_core.files._tables.lists.sides import asks_which, sides_named
from pairwise_core.files._tables.lists.trimming import Question

_ASKS_HOW_MUCH = re.compile("how (?:much|strong|many)|strength|intensit|degree", re.IGNORECASE)
_SIDE_CODES = (0, 1, 2, 3)

Columns = dict[int, tuple[int, int | None]]
"""For the column of each distinct question, that of its values and any of its sides."""


@dataclass
class Form:
    """A survey's questions by their columns, and a sample of the rows that answer them."""

    grid: Grid
    header: int
    rows: range
    asked: dict[int, Question]

    def columns(self) -> Columns:
        plain: Columns = {column: (column, None) for column in self.asked}
        return self._asked_twice() or self._strength_follows() or self._side_beside() or plain

    def _names_sides(self, column: int, question: Question, may_be_coded: bool) -> bool | None:
        """None if the cells are all blank or equal."""
        named = sides_named(self.grid, [(question.a, question.b, (x, column)) for x in self.rows])
        numbers = self.grid.numbers[self.rows, column]
        numbers = numbers[~np.isnan(numbers)]
        is_coded = may_be_coded and len(numbers) > 0 and bool(np.isin(numbers, _SIDE_CODES).all())
        return is_coded or named

    def _title(self, column: int) -> str:
        return self.grid.text(self.header, column)

    def _asked_twice(self) -> Columns:
        """Both columns name the pair."""
        twins: dict[tuple[str, str], list[int]] = defaultdict(list)
        for column, question in self.asked.items():
            twins[question.a.casefold(), question.b.casefold()].append(column)
        if any(len(columns) % 2 for columns in twins.values()):
            return {}
        couples = [each[at : at + 2] for each in twins.values() for at in range(0, len(each), 2)]

        def is_side(column: int, other: int) -> bool:
            own, others = self.asked[column], self.asked[other]
            says_so = asks_which(own.context) or _ASKS_HOW_MUCH.search(others.context)
            may_be_coded = bool(says_so) and not _ASKS_HOW_MUCH.search(own.context)
            return bool(self._names_sides(column, own, may_be_coded and own != others))

        votes = [sum(is_side(each[at], each[1 - at]) for each in couples) for at in (0, 1)]
        if votes[0] == votes[1] or (min(votes) and 2 * max(votes) <= len(couples)):
            return {}
        at = votes.index(max(votes))
        return {each[at]: (each[1 - at], each[at]) for each in sorted(couples)}

    def _strength_follows(self) -> Columns:
        """The question asks which, and the column after it how much."""
        named = {
            at: self._names_sides(at, x, bool(_ASKS_HOW_MUCH.search(self._title(at + 1))))
            for at, x in self.asked.items()
            if at + 1 not in self.asked and at + 1 < self.grid.width
        }
        followed = {at for at, is_side in named.items() if is_side is not False}
        if not any(named.values()) or 2 * len(followed) <= len(self.asked):
            return {}
        return {at: (at + 1, at) if at in followed else (at, None) for at in self.asked}

    def _side_beside(self) -> Columns:
        """The question asks how much, and the column before or after it which.

        One column that happens to hold A and B, such as the respondent's group, is not enough:
        most questions must have their own.
        """
        taken = {*self.asked, *roles_in(self.grid, self.header).values()}
        found: list[dict[int, int]] = []
        for offset in (-1, 1):
            free = [at for at in self.asked if 0 <= at + offset < self.grid.width]
            said = {x: self._is_side_of(x, x + offset) for x in free if x + offset not in taken}
            sides = {at: at + offset for at, is_side in said.items() if is_side is not False}
            found.append(sides if any(said.values()) else {})
        best = max(found, key=len)
        return {at: (at, best.get(at)) for at in self.asked if 2 * len(best) > len(self.asked)}

    def _is_side_of(self, asked: int, column: int) -> bool | None:
        """None if it may be, the question having no answer that needs a side."""
        grid, question, title = self.grid, self.asked[asked], self._title(column)
        if asks_which(title):
            return True
        named = self._names_sides(column, question, False)
        if named is None:
            return False if (grid.numbers[self.rows, asked] > 1).any() else None
        # With a single question, only the labels themselves tell a side from a group.
        texts = {grid.text(row, column).casefold() for row in self.rows}
        labels = {question.a.casefold(), question.b.casefold()}
        return named and (len(self.asked) > 1 or bool(texts & labels))
