"""The meaning of one cell."""

import math
import re
import reprlib
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from pairwise_core.base import Notice
from pairwise_core.kernels import LARGEST, SMALLEST, Floats

BLANK = math.nan
UNREADABLE = -1.0
GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")

_BLANKS = frozenset({"", "?", "-", "–", "—", "*", "na", "n/a"})
_NUMBER = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]+)?"
_RATIO = re.compile(rf"\+?({_NUMBER})(?:\s*[/:\u2044\u2215]\s*({_NUMBER}))?")
_LONGEST_TEXT = 64
# A comma may be a decimal mark, so any plainer way to separate three parts goes first.
_SEPARATORS = (";", ", ", ",")
_MILLIONS = re.compile(r"\d{1,3},\d{2,3},\d{3}(?:\.\d*)?")
_NUMBERS = (int, float, Real, Decimal)
_PLAIN = frozenset({float, int, type(None)})


@lru_cache(maxsize=4096)
def _parse_text(text: str) -> float:
    text = text.lower()
    if text in _BLANKS:
        return BLANK
    # Only a lone glyph is unfolded: "1½" would turn into 11/2.
    match = _RATIO.fullmatch(unicodedata.normalize("NFKC", text) if len(text) == 1 else text)
    if not match:
        return UNREADABLE
    above, below = (float(part.replace(",", ".")) for part in match.groups("1"))
    ratio = above / below if below else UNREADABLE
    return ratio if ratio > 0 or (_is_zero(match[1]) and not match[2]) else UNREADABLE


def _is_zero(number: str) -> bool:
    return not number.partition("e")[0].strip("0.,")


def is_score_to_nil(cell: object) -> bool:
    """Whether this is a result such as 7:0 or 0/7, which has no ratio."""
    match = isinstance(cell, str) and len(cell) <= _LONGEST_TEXT and _RATIO.fullmatch(cell.strip())
    return bool(match and match[2] and any(map(_is_zero, match.groups())))


def is_missing(cell: object) -> bool:
    """Whether this is None, NaN, or one of the marks that pandas has for a missing value."""
    if isinstance(cell, float):
        return math.isnan(cell)
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def parse_cell(cell: object, nan_is_blank: bool = False) -> float:
    """Return the cell's number, `BLANK`, or a negative number if it is neither.

    >>> [parse_cell(cell) for cell in (3, "1:4", "0,5", "⅛", "N/A", True)]
    [3.0, 0.25, 0.5, 0.125, nan, -1.0]
    """
    if cell is None:
        return BLANK
    if isinstance(cell, str):
        text = cell.strip()
        return _parse_text(text) if len(text) <= _LONGEST_TEXT else UNREADABLE
    if isinstance(cell, bool) or not isinstance(cell, _NUMBERS):
        return BLANK if is_missing(cell) else UNREADABLE
    try:
        number = float(cell)
    except (OverflowError, ValueError):
        return UNREADABLE
    return UNREADABLE if math.isnan(number) and not nan_is_blank else number


def split_triple(cell: object) -> Sequence[object] | None:
    """The three parts of a triple, as they were written. None for any other cell.

    >>> split_triple("(1/4,1/3,1/2)"), split_triple("0,5;1;1,5"), split_triple("1,200,300")
    (['1/4', '1/3', '1/2'], ['0,5', '1', '1,5'], None)
    """
    if isinstance(cell, str):
        return _split_text(cell.strip()) if len(cell) <= 3 * _LONGEST_TEXT else None
    if isinstance(cell, np.ndarray):
        cell = cell.tolist()
    return cell if isinstance(cell, list | tuple) and len(cell) == 3 else None


@lru_cache(maxsize=4096)
def _split_text(text: str) -> Sequence[str] | None:
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1]
    elif _MILLIONS.fullmatch(text):
        return None
    return next((text.split(mark) for mark in _SEPARATORS if text.count(mark) == 2), None)


def parts_of(cell: object) -> Sequence[object]:
    """The low, middle and high of a cell, as they were written. A plain ratio is all three."""
    return split_triple(cell) or (cell, cell, cell)


def parse_parts(cell: object) -> tuple[float, ...]:
    """The numbers of `parts_of`."""
    if isinstance(cell, str) and len(cell) <= 3 * _LONGEST_TEXT:
        return _parse_text_parts(cell)
    parts = split_triple(cell)
    return tuple(map(parse_cell, parts)) if parts else (parse_cell(cell),) * 3


@lru_cache(maxsize=4096)
def _parse_text_parts(text: str) -> tuple[float, ...]:
    return tuple(map(parse_cell, parts_of(text)))


def parse_middle(cell: object) -> float:
    """As `parse_cell`, but a triple of ratios in order gives its middle."""
    if not split_triple(cell):
        return parse_cell(cell)
    low, middle, high = parse_parts(cell)
    return middle if SMALLEST <= low <= middle <= high <= LARGEST else UNREADABLE


@lru_cache(maxsize=4096)
def rounding_of(text: str) -> float:
    """How far rounding to its last decimal may have moved a ratio. A fraction is exact.

    >>> rounding_of("0.2"), rounding_of("0,20"), rounding_of("1/5")
    (0.05, 0.005, 0.0)
    """
    try:
        exponent = Decimal(text.replace(",", ".")).as_tuple().exponent
    except InvalidOperation:
        return 0.0
    return 0.5 * 10.0 ** min(int(exponent), -1)


def plain_numbers(rows: Sequence[Any], size: int, nan_is_blank: bool) -> Floats | None:
    """The cells in one flat array, if each row is a list of `size` numbers and Nones."""
    flat: list[Any] = []
    for row in rows:
        if type(row) is not list or len(row) != size:
            return None
        flat += row
    if not _PLAIN.issuperset(map(type, flat)):
        return None
    try:
        if nan_is_blank or not math.isnan(sum(filter(None, flat))):
            return np.array(flat, np.float64)
    except OverflowError:
        pass
    return None


class CellReader:
    """Reads ratios and middles, remembering triples, and commas that might group thousands."""

    def __init__(self, nan_is_blank: bool) -> None:
        self._nan_is_blank = nan_is_blank
        self._grouped: str | None = None
        self.met_triple = False

    def read(self, cell: object) -> float:
        if isinstance(cell, str) and "," in cell and GROUPED.fullmatch(cell.strip()):
            self._grouped = cell.strip()
        number = parse_cell(cell, self._nan_is_blank)
        if number != UNREADABLE or not (parts := split_triple(cell)):
            return number
        if all(math.isnan(parse_cell(part, self._nan_is_blank)) for part in parts):
            return BLANK
        self.met_triple = True
        for part in parts:
            if isinstance(part, str) and "," in part and GROUPED.fullmatch(part.strip()):
                self._grouped = part.strip()
        return parse_middle(cell)

    def warnings(self) -> tuple[Notice, ...]:
        if self._grouped is None:
            return ()
        message = f"'{self._grouped}' was read as {parse_cell(self._grouped):g}, not as thousands."
        return (Notice("comma_as_decimal", message),)


def show_cell(cell: object) -> str:
    """The cell as it was written, cut short, for a message."""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float):
        return "NaN" if math.isnan(cell) else f"{cell:.6g}"
    if isinstance(cell, int) and abs(cell) > 1e30:
        return "a number of over 30 digits"
    if isinstance(cell, list | tuple) and len(cell) == 3 and not any(map(split_triple, cell)):
        return f"({', '.join(map(show_cell, cell))})"
    return reprlib.repr(cell)


def show_fraction(ratio: float) -> str:
    """A ratio as it is written in a matrix.

    >>> show_fraction(1 / 3), show_fraction(2.4567), show_fraction(0.4)
    ('1/3', '2.46', '0.4')
    """
    inverse = _rounded(1 / ratio)
    return (
        f"1/{inverse:g}" if 1 < inverse < 100 and inverse.is_integer() else f"{_rounded(ratio):g}"
    )


def show_triple(ratios: Iterable[float]) -> str:
    return f"({', '.join(map(show_fraction, ratios))})"


def show_ratio(ratio: float) -> str:
    """A ratio as it is said in a sentence.

    >>> show_ratio(1 / 3), show_ratio(2.4567), show_ratio(0.4)
    ('1/3', '2.46', '2.5 the other way round')
    """
    text, inverse = show_fraction(ratio), _rounded(1 / ratio)
    if inverse <= 1 or "/" in text:
        return text
    return f"{inverse:g} the other way round"


def _rounded(number: float) -> float:
    return float(f"{number:.3g}")
