"""Columns that are only lined up with spaces."""

import re
from bisect import bisect_right
from typing import NamedTuple

from pairwise_core.files.formats.cells import check_cells
from pairwise_core.files.formats.values import Kind, value_of

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r'"[^"]*"|\S+(?: \S+)*')


class _Field(NamedTuple):
    start: int
    end: int
    text: str

    @property
    def is_text(self) -> bool:
        return value_of(self.text).kind == Kind.TEXT


def _find(pattern: re.Pattern[str], line: str) -> list[_Field]:
    return [_Field(*match.span(), match[0].strip('"')) for match in pattern.finditer(line)]


def split_aligned(text: str) -> list[list[str]]:
    """Place fields by their position if they line up, so that a gap is a blank cell."""
    lines = text.expandtabs().split("\n")
    phrases = [_find(_PHRASE, line) for line in lines]
    body = [
        at
        for at, fields in enumerate(phrases)
        if fields and (not fields[-1].is_text or _ends_in_values(lines[at]))
    ]
    if not body:
        return [[field.text for field in fields] for fields in phrases]
    # Where two spaces separate the numbers, one space may stand inside a label.
    wide = not any(_ends_in_values(field.text) for at in body for field in phrases[at])
    rows = list(phrases)
    for at in body:
        rows[at] = phrases[at] if wide else _find(_WORD, lines[at])
    above = next((at for at in reversed(range(body[0])) if rows[at]), None)
    if above is not None and len(rows[above]) == 1 and above and rows[above - 1][1:]:
        body, above = [above, *body], above - 1  # A first row with a label and no numbers.
    placed = None
    if above is not None:
        count = max(len(rows[at]) for at in body)
        # After a blank line, words that happen to fit are more likely a title.
        adjacent = above + 1 == body[0]
        for header in [phrases[above], _find(_WORD, lines[above])][: 1 + adjacent]:
            placed = _placed([*rows[:above], header, *rows[above + 1 :]], [above, *body], True)
            fits = count - 1 <= len(header) <= count and adjacent and not wide
            if len(header) > 1 and (placed or fits):
                rows[above] = header
                break
            placed = None
    cells = [[field.text for field in fields] for fields in rows]
    for at, row in (placed or _placed(rows, body, False) or {}).items():
        cells[at] = row
    return cells


def _ends_in_values(text: str) -> bool:
    """Whether the last two words are both numbers or blank marks."""
    words = _find(_WORD, text)
    return len(words) > 1 and not words[-1].is_text and not words[-2].is_text


def _placed(
    rows: list[list[_Field]], table: list[int], headed: bool
) -> dict[int, list[str]] | None:
    """The table's rows by column, or None if its fields do not line up."""
    starts: list[int] = []
    reach = -1
    for field in sorted(field for at in table for field in rows[at]):
        if field.start >= reach:
            starts.append(field.start)
        reach = max(reach, field.end)
    check_cells(len(starts) * len(table))
    placed = {}
    for at in table:
        by_column = {bisect_right(starts, field.start) - 1: field.text for field in rows[at]}
        if len(by_column) < len(rows[at]):
            return None
        placed[at] = [by_column.get(column, "") for column in range(len(starts))]
    if headed:
        return placed if all(placed[table[0]][1:]) else None
    return placed if len(starts) <= len(table) + 3 else None
