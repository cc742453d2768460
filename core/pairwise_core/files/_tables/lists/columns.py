"""What the columns of a list or survey mean."""

import re
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from pairwise_core.files._tables.grid import Grid
from pairwise_core.files.formats.values import key_of
from pairwise_core.kernels import Floats

HEADER_ROWS = 30
"""How far down a header is looked for."""
SUMMARY_ROW = re.compile(
    r"(?:(?:group|overall|grand|geo(?:metric)?\.?) ?)?"
    r"(?:totals?|sum|average|avg|mean|median|count|st(?:andar)?d\.? ?(?:dev\w*)?|variance"
    r"|rata[- ]?rata|promedio|média|moyenne|mittelwert|ortalama|среднее|итого?"
    r"|(?:几何)?平均值?|평균):?",
    re.IGNORECASE,
)
_ITEM = (
    "(?:item|option|alt(?:ernative)?|[ck]rit(?:eri(?:on|a|o|um)|ère)?|factor|label|element"
    "|attribute)"
)
_PERSON = (
    "participant|respondent?|member|expert|person|judge|rater|evaluator|user|decisionmaker|dm"
    "|stakeholder|voter|panell?ist"
)
# For each role, the surer words come first.
_ROLES = [
    (role, re.compile(pattern))
    for role, pattern in [
        ("a", rf"{_ITEM}?[ai]|{_ITEM}1|(?:row|left|first){_ITEM}?|from|source"),
        ("b", rf"{_ITEM}?[bj]|{_ITEM}2|(?:col|column|right|second){_ITEM}?|to|target"),
        ("value", "value|valeur|wert|valor|nilai|ratio|judge?ment|score|rating|intensity|scale"),
        ("person", rf"(?:{_PERSON})(?:id|name|no|number)?"),
        ("weight", "(?:member|participant|respondent|expert)weight"),
        (
            "criterion",
            "criteri(?:on|a|o|um)|kriteri(?:a|um)|critère|wrt|withrespectto|parent|under",
        ),
        ("a", "winner|preferred(?:item|option)|moreimportant"),
        ("b", "loser|lessimportant"),
        ("value", "(?:your)?(?:importance|preference|answer|rating|response)|strength|howmuch.*"),
        ("value", "(?:saaty|ahp|scale|importance|intensity|comparison)(?:value|score|scale|\\d*)"),
        ("person", "(?:your|full)?name|email(?:address)?"),
        ("set", "node|matrix|level|cluster|category|context|dimension|section|goal"),
        ("id", "(?:response)?id"),
    ]
]
_WIDEST = 20_000
_LONGEST_TITLE = 200


def roles_in(grid: Grid, row: int) -> dict[str, int]:
    """The columns that this row's words give a role to."""
    columns = np.flatnonzero(grid.textual[row])[:_WIDEST].tolist()
    words = {column: re.sub(r"[\W_]", "", key_of(grid.raw(row, column))) for column in columns}
    roles: dict[str, int] = {}
    for role, pattern in _ROLES:
        for column, word in words.items():
            if role not in roles and pattern.fullmatch(word):
                roles[role] = column
    return roles


def member_weight(grid: Grid, row: int, roles: dict[str, int]) -> float:
    if "weight" not in roles or not grid.kinds[row, roles["weight"]]:
        return 1.0
    weight = float(grid.numbers[row, roles["weight"]])
    if not 1e-12 <= weight <= 1e12:
        message = "a member's weight must be a positive number."
        raise grid.error("invalid_value", row, roles["weight"], message)
    return weight


def has_unit_diagonal(numbers: Floats) -> bool:
    """Whether a block starts as a matrix does, which a survey does only by chance."""
    diagonal = numbers.diagonal()
    return bool(2 * ((diagonal == 1) | np.isnan(diagonal)).sum() > len(diagonal))


def headings_of(grid: Grid, rows: Sequence[int]) -> list[str]:
    """For each row, the nearest text above it that has a row to itself."""
    lone = ((grid.kinds > 0).sum(axis=1) == 1) & grid.textual.any(axis=1)
    found = [(row, text) for row, _, text in grid.titles] + [
        (grid.position(row, 0)[0], grid.text(row, int(grid.textual[row].argmax())))
        for row in np.flatnonzero(lone).tolist()
    ]
    if not found:
        return [""] * len(rows)
    found.sort()
    texts = ["", *(text[:_LONGEST_TITLE] for _, text in found)]
    return [texts[bisect_left(found, (grid.position(row, 0)[0], ""))] for row in rows]
