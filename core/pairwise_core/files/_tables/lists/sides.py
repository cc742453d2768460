"""Columns that say which side of a pair is favoured. To skip one would turn answers round."""

import re
from collections.abc import Sequence
from itertools import islice

from pairwise_core.files._tables.answers import Place
from pairwise_core.files._tables.grid import Grid
from pairwise_core.files._tables.lists.wording import Scale, said_in
from pairwise_core.files.formats.values import key_of

EQUAL = 2
"""Beside 0 for the first and 1 for the second."""

_ASKS_WHICH = re.compile(
    r"which|prefer|favou?r|better|moreimportant|winner|direction|^side|^choice|chosen|pick|aorb"
    r"|pilihan|lebihpenting|wichtiger|^choix|plusimportant|m[aá]i?simportante|важнее"
)
_ASKS_FOR_LOSER = re.compile(r"^(?!.*\bmore\b).*\b(?:less|least|worse|loser)\b", re.IGNORECASE)
_CODES = {"1": 0, "2": 1, "option1": 0, "option2": 1, ">": 0, "<": 1}
_LONGEST_TITLE = 60
_SAMPLE = 200
_STRONGEST = 9


def asks_which(title: str) -> bool:
    key = key_of(title).replace("_", "")
    return len(key) <= _LONGEST_TITLE and bool(_ASKS_WHICH.search(key))


def asks_for_loser(title: str) -> bool:
    return bool(_ASKS_FOR_LOSER.search(title))


def side_in(text: str, a: str, b: str, scale: Scale, titles: Sequence[str] = ()) -> int | None:
    """The side that a cell names. `titles` are those of the columns of a list's two sides."""
    key = key_of(text)
    ways = [titles, (a, b)] if scale.letters_are_sides else [(a, b), titles]
    for names in ways:
        if key in (keys := [key_of(name) for name in names]):
            return keys.index(key)
    if key in _CODES:
        return _CODES[key]
    said = said_in(text, a, b, scale)
    if said and said.strength == 1 and said.is_plain:
        return EQUAL
    return said.side if said and said.strength is None else None


def sides_named(
    grid: Grid, cells: Sequence[tuple[str, str, Place]], titles: Sequence[str] = ()
) -> bool | None:
    """Whether most of the cells name a side of their pair. None if they are blank or say equal."""
    filled = ((a, b, at) for a, b, at in cells if grid.textual[at] or grid.numeric[at])
    sides = []
    for a, b, at in islice(filled, _SAMPLE):
        text = grid.text(*at)
        # A number is a strength, unless it is a label that no strength could be, such as a year.
        is_name = grid.textual[at] or (text in (a, b) and grid.numbers[at] > _STRONGEST)
        sides.append(side_in(text, a, b, Scale(), titles) if is_name else None)
    unequal = [side for side in sides if side != EQUAL]
    return 2 * unequal.count(None) < len(unequal) if unequal else None
