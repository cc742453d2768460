"""Fuzzy numbers in cells. Triples are read, and other forms are known so as to be refused."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from pairwise_core.files.formats.values import Kind, Value, cleaned, value_of
from pairwise_core.judgments import parse_cell, parse_parts, show_fraction

_PART = r"[\d ./]{1,60}+"
BRACKETED = re.compile(rf"\({_PART}(?:[,;]{_PART}){{2,7}}\)|\[{_PART}(?:[,;]{_PART}){{1,7}}\]")
"""It is one cell, even if its parts are separated as the file's cells are."""

TWO_IN_BRACKETS = re.compile(r"\(([1-9]\d?),(\d\d?)\)")
"""As an answer, it may be an interval or a slip just as well as a decimal."""

_LONGEST = 200
_SHAPE = re.compile(r"['=]?([(\[{<⟨]?) ?([\d.¼-¾⅐-⅞][^()\[\]]*?) ?([)\]}>⟩]?)")
_THOUSANDS = re.compile(r"\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d*)?")


class Triple(str):
    """An answer such as `(1/4, 1/3, 0.5)`. It stays text, which shows how exact each part is."""

    __slots__ = ()

    @classmethod
    def of(cls, parts: Iterable[str]) -> "Triple":
        texts = list(parts)
        return cls(f"({('; ' if ',' in ''.join(texts) else ', ').join(texts)})")

    @property
    def middle(self) -> float:
        return parse_parts(self)[1]

    @property
    def is_even(self) -> bool:
        """Whether it favours neither side, as (1/2, 1, 2) does."""
        low, middle, high = parse_parts(self)
        return middle == 1 and math.isclose(low * high, 1)


def reciprocal(answer: object) -> object:
    """The answer for the reverse pair. A blank or a faulty one stays as it is."""
    if isinstance(answer, Triple) and all(x > 0 for x in parse_parts(answer)):
        return Triple.of(_exactly(1 / part) for part in reversed(parse_parts(answer)))
    return 1 / answer if isinstance(answer, float) and answer else answer


def _exactly(ratio: float) -> str:
    shown = show_fraction(ratio)
    return shown if math.isclose(parse_cell(shown), ratio, rel_tol=1e-14) else repr(ratio)


def part_of(cell: object, number: float) -> str:
    """A triple's part, given its cell and the number that this was read as."""
    if isinstance(cell, str) and parse_cell(cell) == number:
        return cell.strip()
    is_short_decimal = isinstance(cell, float) and cell == number == round(number, 3)
    return f"{number:.15g}" if is_short_decimal or not 0 < number < math.inf else _exactly(number)


def fuzzy_parts(cell: object) -> tuple[str, ...]:
    """The numbers that a cell lists, if it does.

    >>> fuzzy_parts("<0,5; 1; 1½>"), fuzzy_parts("[2, 4]"), fuzzy_parts("2, 4")
    (('0,5', '1', '1.5'), ('2', '4'), ())
    """
    return _parts(cell) if isinstance(cell, str) and len(cell) <= _LONGEST else ()


@lru_cache(maxsize=4096)
def _parts(cell: str) -> tuple[str, ...]:
    wide = (unicodedata.normalize("NFKC", x) if x >= "\uff01" else x for x in cell)
    match = _SHAPE.fullmatch(text := cleaned(cell if cell.isascii() else "".join(wide)))
    if not match or bool(match[1]) != bool(match[3]) or _THOUSANDS.fullmatch(text):
        return ()
    # A comma may be a decimal mark, and a space may part a mixed fraction.
    for mark in (";", ", ", ",", " ") if match[1] else (";", ", ", ","):
        parts = match[2].split(mark)
        is_interval = match[1] == "[" or (match[1] and mark in (";", ", "))
        if len(parts) > (1 if is_interval else 2):
            values = list(map(value_of, parts))
            if all(value.kind == Kind.NUMBER for value in values):
                return tuple(part_of(x, y.number) for x, y in zip(parts, values, strict=True))
    return ()


def middle_of(cell: object) -> Value:
    """As `value_of`, but a fuzzy number counts as its middle. That is how detection sees it."""
    value = value_of(cell)
    if value.kind != Kind.TEXT or not (parts := fuzzy_parts(cell)):
        return value
    left, right = (value_of(parts[at // 2]).number for at in (len(parts) - 1, len(parts)))
    if len(parts) == 2 and not 0 < min(left, right) < 10:  # A band such as [10, 20] is a label.
        return value
    return Value(Kind.NUMBER, left if left == right else math.sqrt(abs(left * right)))
