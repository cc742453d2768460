"""What the columns of a list or survey mean."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairwise_core.files._cells.grid import Grid
from pairwise_core.files._cells.values import key_of
from pairwise_core.files._tables.answers import Answers, Place
from pairwise_core.files._tables.tables import Proposal

HEADER_ROWS = 30
"""How far down a header is looked for."""
SUMMARY_ROW = re.compile(
    r"(?:(?:group|overall|grand|geo(?:metric)?\.?) ?)?"
    r"(?:totals?|sum|average|avg|mean|median|count|st(?:andar)?d\.? ?(?:dev\w*)?|variance):?",
    re.IGNORECASE,
)
_ITEM = "(?:item|option|alternative|criteri(?:on|a)|factor|label)"
# For each role, the surer words come first.
_ROLES = [
    ("a", rf"{_ITEM}?a|{_ITEM}1|i|row|left|first|from|source"),
    ("b", rf"{_ITEM}?b|{_ITEM}2|j|col|column|right|second|to|target"),
    ("value", "value|valeur|wert|valor|ratio|judge?ment|score|rating|intensity|scale"),
    (
        "person",
        "(?:participant|respondent|member|expert|person|judge|rater|evaluator|user)(?:id|name)?",
    ),
    ("weight", "(?:member|participant|respondent|expert)weight"),
    ("a", "winner"),
    ("b", "loser"),
    ("value", "importance|preference|answer"),
    ("person", "(?:your|full)?name|email(?:address)?"),
    ("id", "id"),
]
_ASKS_WHICH = re.compile(
    r"which|prefer|favou?r|better|moreimportant|winner|direction|^side|^choice"
)
_SIDES = (
    {"a", "l", "left", "first", "1", "optiona", "option1"},
    {"b", "r", "right", "second", "2", "optionb", "option2"},
)
_LONGEST_TITLE = 60
_WIDEST = 20_000


Survey = Proposal


class Answer(NamedTuple):
    """The cell at `place` says how many times as good `a` is as `b`."""

    a: str
    b: str
    place: Place


def roles_in(grid: Grid, row: int) -> dict[str, int]:
    """The columns that this row's words give a role to."""
    columns = np.flatnonzero(grid.textual[row])[:_WIDEST].tolist()
    words = {column: re.sub(r"[\W_]", "", key_of(grid.raw(row, column))) for column in columns}
    roles: dict[str, int] = {}
    for role, pattern in _ROLES:
        for column, word in words.items():
            if re.fullmatch(pattern, word):
                roles.setdefault(role, column)
    return roles


def member_weight(grid: Grid, row: int, roles: dict[str, int]) -> float:
    if "weight" not in roles or not grid.kinds[row, roles["weight"]]:
        return 1.0
    weight = float(grid.numbers[row, roles["weight"]])
    if not 1e-12 <= weight <= 1e12:
        message = "a member's weight must be a positive number."
        raise grid.error("invalid_value", row, roles["weight"], message)
    return weight


class SideColumn:
    """A column that may say which side of each answer is favoured.

    Skipping such a column would turn answers round. `names` are further words for the two sides.
    """

    def __init__(
        self, grid: Grid, given: Sequence[Answer], place: Place, names: Sequence[str] = "ab"
    ) -> None:
        self._grid, self._given, self._title = grid, given, place
        self._ways = [side | {key_of(name)} for side, name in zip(_SIDES, names, strict=True)]
        self._unequal = [x for x in given if grid.numeric[x.place] and grid.numbers[x.place] != 1]

    def _side(self, answer: Answer) -> int | None:
        cell = key_of(self._grid.raw(answer.place[0], self._title[1]))
        ways = [{key_of(answer.a)}, {key_of(answer.b)}, *self._ways]
        return next((at % 2 for at, words in enumerate(ways) if cell in words), None)

    def is_one(self) -> bool:
        title = key_of(self._grid.raw(*self._title))
        if len(title) <= _LONGEST_TITLE and _ASKS_WHICH.search(title):
            return True
        worded = [x for x in self._unequal if self._grid.textual[x.place[0], self._title[1]]]
        return 2 * sum(self._side(answer) is not None for answer in worded) > len(worded)

    def apply(self, answers: Answers) -> list[Answer]:
        """The answers, each with its favoured side first."""
        header, column = self._title
        for answer in self._unequal:
            if self._side(answer) is None:
                message = "this column seems to say which side is favoured, but here names neither."
                raise self._grid.error("ambiguous_table", answer.place[0], column, message)
        answers.used[[header, *(answer.place[0] for answer in self._given)], column] = True
        return [Answer(x.b, x.a, x.place) if self._side(x) else x for x in self._given]
