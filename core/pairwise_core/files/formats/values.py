"""What a spreadsheet's cell holds."""

import datetime
import math
import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from pairwise_core.judgments import parse_cell


class Kind(IntEnum):
    EMPTY = 0
    BLANK = 1
    """A mark that says "no answer"."""
    NUMBER = 2
    DATE = 3
    TEXT = 4


class Value(NamedTuple):
    kind: Kind
    number: float = math.nan
    """For a date, only the likelier reading."""
    readings: tuple[float, ...] = ()
    """For a date, the fractions that it may have been typed as."""


EMPTY, TEXT = Value(Kind.EMPTY), Value(Kind.TEXT)
FOREIGN_BLANKS = frozenset({"nan", "null", "none", "#n/a", "#div/0!", "\\n"})
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_MONTHS = (
    "jan|jän|ene|gen|sty",
    "feb|fév|fev|lut",
    "mar|mär|mrz|mrt",
    "apr|avr|abr|kwi",
    "may|mai|mag|mei|maj",
    "jun|juin|giu|cze",
    "jul|juil|lug|lip",
    "aug|aoû|ago|sie",
    "sep|set|wrz",
)
_MONTH = "(?P<month>" + "|".join(_MONTHS) + r")(?:uary|ruary|ch|il|e|y|ust|tember|t|v|r|s)?\.?"
_STARTS_A_MONTH = re.compile("|".join(_MONTHS))
_YEAR = r"(?:[-./, ]+\d{2,4})?"
_NAMED_DATES = [
    re.compile(rf"(?P<day>\d\d?)[-./ ]*{_MONTH}{_YEAR}"),
    re.compile(rf"{_MONTH}[-./ ]+(?P<day>\d\d?){_YEAR}"),
]
_NUMERIC_DATE = re.compile(
    r"(?:\d{4}[-/.](\d\d?)[-/.](\d\d?)|(\d\d?)[-/.](\d\d?)[-/.]\d{2,4})(?:[ t]0?0:00(?::00)?)?"
    r"|(\d\d?):(\d\d):00(?: am)?|(\d\d?)月(\d\d?)日"
)
_PLAIN = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,30})?")
_MIXED = re.compile(r"(\d{1,3})(?: +(\d+/\d+)| *([¼-¾⅐-⅞]))")
_DAY_ZERO, _LAST_DAY = datetime.datetime(1899, 12, 30), 2_900_000


class Computed(float):
    """The value of a simple formula that the file did not store."""


class Unevaluated(str):
    """A formula that the file has no value for."""

    __slots__ = ()


def cleaned(text: str) -> str:
    if text.isascii():
        return " ".join(text.split())
    return unicodedata.normalize("NFC", " ".join(text.translate(_INVISIBLE).split()))


def text_of(cell: object) -> str:
    """The cell as a label."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cleaned(str(cell))


def key_of(cell: object) -> str:
    """Labels with the same key are the same, but for stray case, spaces and stops."""
    if isinstance(cell, str) and cell.isascii():
        key = "".join(cell.lower().split())
    else:
        key = unicodedata.normalize("NFKC", text_of(cell)).casefold().replace(" ", "")
    return key.rstrip(".:") or key


def _date(first: int, second: int) -> Value:
    if not (first and second):
        return Value(Kind.DATE)
    readings = first / second, second / first
    return Value(Kind.DATE, min(readings), readings)


def date_of(days: float, from_1904: bool) -> object:
    """The date or time that Excel means by a number of days, or the number if there is none."""
    if not 0 <= days < _LAST_DAY:
        return days
    shift = 1462 if from_1904 else days < 60  # Excel counts a 29 February 1900.
    moment = _DAY_ZERO + datetime.timedelta(shift, round(days * 86_400))
    return moment.time() if days < 1 else moment if days % 1 else moment.date()


def serial_readings(number: float) -> tuple[float, ...]:
    """If a number may be a spreadsheet's count of days to a date typed as 1/k: those fractions."""
    if not (40_000 <= number <= 55_000 and number.is_integer()):
        return ()
    date = _DAY_ZERO + datetime.timedelta(number)
    low, high = sorted((date.day, date.month))
    return _date(low, high).readings if low == 1 and high <= 9 else ()


def value_of(cell: object) -> Value:
    if isinstance(cell, str):
        if len(cell) > 3 and _PLAIN.fullmatch(cell):  # Long decimals would only flood the cache.
            return Value(Kind.NUMBER, float(cell))
        if len(cell) <= 64:
            return _value_of_text(cell)
        return _value_of_text(text) if len(text := cleaned(cell)) <= 64 else TEXT
    if isinstance(cell, datetime.date):
        return _date(cell.month, cell.day)
    if isinstance(cell, datetime.time):
        return _date(cell.hour, cell.minute)
    if isinstance(cell, datetime.timedelta):
        return _date(*divmod(cell.seconds // 60, 60))
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300:
        return Value(Kind.NUMBER, float(cell))
    return TEXT


@lru_cache(maxsize=4096)
def _value_of_text(cell: str) -> Value:
    text = cleaned(cell).lower()
    if not text:
        return EMPTY
    if text in FOREIGN_BLANKS or not text.strip("-–—"):
        return Value(Kind.BLANK)
    # Spreadsheets keep a fraction from becoming a date by '1/3, =1/3 or ="1/3".
    text = text.lstrip("'=").strip('"') or text
    if text[0].isalpha() and text not in ("na", "n/a") and not _STARTS_A_MONTH.match(text):
        return TEXT
    number = _number(text.replace("−", "-"))
    if number is not None:
        return Value(Kind.BLANK) if math.isnan(number) else Value(Kind.NUMBER, number)
    if match := _NUMERIC_DATE.fullmatch(text):
        return _date(*(int(part) for part in match.groups() if part))
    for pattern in _NAMED_DATES:
        if match := pattern.fullmatch(text):
            month = next(
                at for at, names in enumerate(_MONTHS) if match["month"] in names.split("|")
            )
            return _date(month + 1, int(match["day"]))
    return TEXT


def _number(text: str) -> float | None:
    if mixed := _MIXED.fullmatch(text):
        fraction = parse_cell(mixed[2] or mixed[3])
        return int(mixed[1]) + fraction if 0 < fraction < 1 else None
    if any("\uff01" <= char <= "\uff5e" for char in text):
        text = unicodedata.normalize("NFKC", text)
    if len(text) > 1 and text[0] in "-–":
        magnitude = parse_cell(text[1:])
        return -magnitude if 0 <= magnitude < math.inf else None
    number = parse_cell(text)
    return None if number < 0 or math.isinf(number) else number
