"""Cells by their addresses, and the limit on their number."""

import re

from pairwise_core.base import LimitError

_MOST_CELLS = 4_000_000
_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,6})")


def check_cells(count: int) -> None:
    if count > _MOST_CELLS:
        message = f"The table spans more than {_MOST_CELLS:,} cells. Remove what is not judgments."
        raise LimitError.at("too_many_cells", "/file", message)


def address_of(row: int, column: int) -> str:
    """
    >>> address_of(3, 2), address_of(0, 27)
    ('C4', 'AB1')
    """
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"


def parse_address(text: str) -> tuple[int, int] | None:
    match = _ADDRESS.fullmatch(text.strip().upper())
    if not match:
        return None
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1
