"""Columns that say which side of a pair is favoured. To skip one would turn answers round."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, repeat
from typing import Any

import numpy as np

from pairwise_core.base import short
from pairwise_core.files.apply.answers import Pair
from pairwise_core.files.apply.book import Place
from pairwise_core.files.apply.wording import Wording
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.detect.scan import Scan
from pairwise_core.files.detect.surveys.phrases import said_in, side_in
from pairwise_core.files.detect.surveys.questions import Asked
from pairwise_core.files.detect.surveys.rows import SAMPLE, roles_in
from pairwise_core.files.formats.values import Kind, key_of
from pairwise_core.files.recipe import NEITHER

_LONGEST_TITLE, _STRONGEST = 60, 9
_SIDE_CODES = (0, 1, 2, 3)

Couples = dict[int, tuple[int, int | None]]
"""For the column of each distinct question, that of its values and any of its sides."""


def asks_which(title: str) -> bool:
    """Whether a title is one such as "Which is better?" or "Winner"."""
    key = key_of(title).replace("_", "")
    return len(key) <= _LONGEST_TITLE and bool(vocabulary.ASKS_WHICH.search(key))


def asks_for_worse(question: str, pair: Pair, answers: Iterable[str]) -> bool:
    """Whether a question asks for the worse of its pair, and the answers do not say so again."""
    wording = Wording(None, {})
    if not vocabulary.ASKS_FOR_WORSE.search(wording.marked(question, pair)):
        return False
    said = " ".join(wording.marked(text, pair) for text in set(answers))
    return not (vocabulary.LESS.search(said) or vocabulary.MORE.search(said))


def doubt_worse(scan: Scan, place: Place, undoing: Any) -> None:
    """Say that the answers to this question, and to those like it, were turned round."""
    cell = f"{scan.grid.address(*place)} ('{short(scan.grid.text(*place), _LONGEST_TITLE)}')"
    message = f"{cell} seems to ask for the worse of a pair, so such answers were turned round."
    scan.doubt("answers_inverted", message, {"They favour the better": undoing})


def sides_named(
    grid: Grid, column: int, pairs: Iterable[tuple[int, Pair]], titles: Sequence[str] = ()
) -> bool | None:
    """Whether most of the rows name a side of their pair. None if they are blank or say equal."""
    sides = []
    for row, pair in islice((x for x in pairs if grid.kinds[x[0], column] > Kind.BLANK), SAMPLE):
        text, is_worded = grid.text(row, column), grid.textual[row, column]
        # A number is a strength, unless it is a label that no strength could be, such as a year.
        is_name = is_worded or (text in pair and grid.numbers[row, column] > _STRONGEST)
        sides.append(side_in(text, pair, titles) if is_name else None)
    unequal = [side for side in sides if side != NEITHER]
    return 2 * unequal.count(None) < len(unequal) if unequal else None


def holds_strengths(grid: Grid, rows: Sequence[int], column: int) -> bool:
    """Whether most of a column's filled cells are numbers from 1 to 9, or words for those."""
    said = [said_in(text) for text in grid.texts(rows, column) if text]
    return 2 * sum(bool(x and 1 <= (x.strength or 0) <= _STRONGEST) for x in said) >= len(said)


class Form:
    """A survey's questions by their columns, and a sample of the rows that answer them."""

    def __init__(self, scan: Scan, header: int, rows: range, asked: dict[int, Asked]) -> None:
        self.scan, self.header, self.rows, self.asked = scan, header, rows, asked
        self._with_roles = set(roles_in(scan.grid, header).values())

    def couples(self) -> Couples:
        """Find the two columns of each question that is answered by a side and a strength."""
        if couples := self._asked_twice():
            return couples
        if found := self._partners("strengths", self._is_side, self._holds_strengths):
            return {at: (found[at], at) if at in found else (at, None) for at in self.asked}
        found = self._partners("sides", self._is_side_of, lambda _: 1)
        return {at: (at, found.get(at)) for at in self.asked}

    def _names_sides(self, column: int, question: Asked, may_be_coded: bool) -> bool | None:
        """Whether a column names sides. None if its cells are all blank or equal."""
        grid = self.scan.grid
        numbers = grid.numbers[self.rows, column][grid.numeric[self.rows, column]]
        is_coded = may_be_coded and len(numbers) > 0 and bool(np.isin(numbers, _SIDE_CODES).all())
        return is_coded or sides_named(grid, column, zip(self.rows, repeat(question[:2])))

    def _asks_how_much(self, column: int) -> bool:
        return bool(vocabulary.ASKS_HOW_MUCH.search(self.scan.grid.text(self.header, column)))

    def _holds_strengths(self, column: int) -> int:
        """Count the signs that a column holds strengths: its cells, and its title."""
        return holds_strengths(self.scan.grid, self.rows, column) + self._asks_how_much(column)

    def _asked_twice(self) -> Couples:
        """Couple the columns that name the same pair."""
        twins: dict[tuple[str, str], list[int]] = defaultdict(list)
        for column, question in self.asked.items():
            twins[question.a.casefold(), question.b.casefold()].append(column)
        if any(len(columns) % 2 for columns in twins.values()):
            return {}
        couples = [each[at : at + 2] for each in twins.values() for at in range(0, len(each), 2)]

        def is_side(own: Asked, other: Asked, column: int) -> bool:
            says_so = asks_which(own.context) or vocabulary.ASKS_HOW_MUCH.search(other.context)
            may_be_coded = bool(says_so) and not vocabulary.ASKS_HOW_MUCH.search(own.context)
            return bool(self._names_sides(column, own, may_be_coded and own != other))

        ways = [{x[at]: x[1 - at] for x in sorted(couples)} for at in (0, 1)]
        votes = [sum(is_side(self.asked[x], self.asked[way[x]], x) for x in way) for way in ways]
        if votes[0] == votes[1] or (min(votes) and 2 * max(votes) <= len(couples)):
            return {}
        return {side: (value, side) for side, value in ways[votes.index(max(votes))].items()}

    def _partners(
        self, what: str, fits: Callable[[int, int], bool | None], merit: Callable[[int], int]
    ) -> dict[int, int]:
        """Give the questions the columns after them, or those before them, whichever fit better.

        Most must have one: a lone column of A and B may as well be the respondents' groups.
        """
        grid, ways = self.scan.grid, []
        for step in (1, -1) if what == "strengths" else (-1, 1):
            free = [x for x in self.asked if x + step not in self.asked and grid.holds(0, x + step)]
            said = {at: fits(at, at + step) for at in free}
            way = {at: at + step for at in free if said[at] is not False}
            if any(said.values()) and 2 * len(way) > len(self.asked):
                ways.append(way)
        merits = [sum(map(merit, way.values())) for way in ways]
        if len(set(merits)) < len(ways):
            taken, other = (grid.letter(min(way.values())) for way in ways)
            message = (
                f"The {what} could stand before their questions or after them. Column {taken}, and "
                f"not {other}, was taken to go with {grid.letter(min(ways[0]))}, and so on."
            )
            self.scan.doubt("columns_assumed", message)
        return ways[merits.index(max(merits))] if ways else {}

    def _is_side(self, asked: int, column: int) -> bool | None:
        """Whether a question is answered by sides, so that `column` may have its strengths."""
        return self._names_sides(asked, self.asked[asked], self._asks_how_much(column))

    def _is_side_of(self, asked: int, column: int) -> bool | None:
        """Whether the column has a question's sides. None if no answer to it needs a side."""
        grid, question = self.scan.grid, self.asked[asked]
        if column in self._with_roles:
            return False
        if asks_which(grid.text(self.header, column)):
            return True
        if (is_named := self._names_sides(column, question, False)) is None:
            return False if (grid.numbers[self.rows, asked] > 1).any() else None
        # With a single question, only the labels themselves tell a side from a group.
        texts = {text.casefold() for text in grid.texts(self.rows, column)}
        names_labels = question.a.casefold() in texts or question.b.casefold() in texts
        return is_named and (len(self.asked) > 1 or names_labels)
