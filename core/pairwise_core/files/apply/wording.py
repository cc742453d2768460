"""What an answer says, by a recipe's `scale` and `names` alone."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, Literal

from pairwise_core.files.formats.values import Kind, key_of, text_of, value_of
from pairwise_core.files.recipe import FIRST, NEITHER, SECOND, WITHIN, Scale

# Scripts from Thai on write no spaces, so their words may touch. As one class, it compiles slowly.
_LETTER = r"[^\W\d_](?<=[\0-\u0dff])"
_WORD_EDGE = rf"(?!(?<={_LETTER}){_LETTER}|(?<=\d)\d)"
_NUMBER = re.compile(r"(?:(?<![\w)>])[-−](?=\d))?\d+(?:[.,]\d+)?(?: ?/ ?\d+)?|[¼-¾⅐-⅞]")
TAG = re.compile(r"</?\w+[^<>]*>")
_MARK = re.compile(f"{FIRST}|{SECOND}")
_WORD = re.compile(r"[^\W\d_]+")
_LONGEST = 2000
_NO_BARE_NUMBER = re.compile(r"[^\W\d_]|[%<>≤≥]")
_Meaning = float | Literal[False] | None
"""A scale's entry: a ratio, False for an answer to refuse, or None for a blank."""
_ADD_IT = "Correct it, or give it a ratio in the scale of a recipe."


class UnclearError(Exception):
    """An answer that is not understood. It has no message if none of it is."""


@lru_cache(maxsize=4096)
def phrases_pattern(phrases: tuple[str, ...]) -> re.Pattern[str]:
    """Finds any of the phrases as whole words, the longest first."""
    patterns = [
        # A number is not found as part of 1/3.
        f"(?<!/){re.escape(x)}(?!/)" if (x[0] + x[-1]).isdigit() else re.escape(x)
        for x in sorted(filter(None, phrases), key=len, reverse=True)
    ]
    return re.compile(f"{_WORD_EDGE}(?:{'|'.join(patterns)}){_WORD_EDGE}" if patterns else "(?!)")


def numbers_in(text: str) -> set[float]:
    return {value_of(number).number for number in _NUMBER.findall(text)}


class Wording:
    """Reads words, and the numbers of a scale. If `is_signed`, a number's sign names a side."""

    def __init__(
        self, scale: Scale | None, names: Mapping[str, str], is_signed: bool = False
    ) -> None:
        self.is_empty, self.is_shares = scale is None, scale == "shares"
        keyed: Iterable[tuple[object, Any]] = ()
        if isinstance(scale, list | dict):
            keyed = enumerate(scale, 1) if isinstance(scale, list) else scale.items()
        self._numbers: dict[float, _Meaning] = {}
        self._phrases: dict[str, _Meaning] = {}
        for key, given in keyed:
            meaning = given if given is None or given is False else value_of(given).number
            if (value := value_of(key)).kind == Kind.NUMBER:
                self._numbers[value.number] = meaning
            else:
                self._phrases[text_of(key).lower()] = meaning
        self._keys = phrases_pattern(tuple(self._phrases))
        self.numbers_are_ratios = not (self.is_shares or any(self._numbers.values()))
        self._is_signed = is_signed and self.numbers_are_ratios
        self._names = {text_of(text).lower(): name for text, name in names.items()}

    def has_key(self, text: str) -> bool:
        return bool(self._keys.search(text.lower()))

    def has_number(self, number: float) -> bool:
        return number in self._numbers

    def number(self, number: float) -> float | None:
        """The ratio that a number stands for."""
        if number in self._numbers:
            return _single({self._numbers[number]})
        if self.is_shares and not 0 < number < 1:
            raise UnclearError("is no share. Those lie between 0 and 1, and are neither.")
        if not (self.is_shares or self.numbers_are_ratios):
            raise UnclearError(f"is not on the recipe's scale. {_ADD_IT}")
        return number / (1 - number) if self.is_shares else number

    def _sides(self, pair: tuple[str, str]) -> dict[str, str]:
        """Each text that names a side of the pair."""
        marks = {key_of(pair[0]): FIRST, key_of(pair[1]): SECOND, FIRST: FIRST, SECOND: SECOND}
        named = {text: marks[key] for text, x in self._names.items() if (key := key_of(x)) in marks}
        labels = {text_of(pair[0]).lower(): FIRST, text_of(pair[1]).lower(): SECOND}
        for word in (text for text, x in self._names.items() if x == WITHIN):
            having = [side for x, side in labels.items() if word in _WORD.findall(x)]
            named |= {word: having[0]} if len(having) == 1 else {}
        return labels | named

    def marked(self, text: str, pair: tuple[str, str]) -> str:
        """The text in lower case, with `<a>` and `<b>` for what names a side."""
        sides = self._sides(pair)
        # A name such as 1 stands for a side only where it fills a cell.
        within = tuple(x for x in sides if not (x in self._names and x.isdecimal() and len(x) < 3))
        plain = text_of(TAG.sub(" ", text[:_LONGEST])).lower()
        return phrases_pattern(within).sub(lambda match: sides[match[0]], plain)

    def side(self, text: str, pair: tuple[str, str]) -> str | None:
        """The side that a cell names, or NEITHER if `names` says so."""
        if self._names.get(text.lower()) == NEITHER:
            return NEITHER
        whole = {key_of(name): side for name, side in self._sides(pair).items()}
        marks = set(_MARK.findall(self.marked(text, pair)))
        return whole.get(key_of(text), marks.pop() if len(marks) == 1 else None)

    def ratio(self, text: str, pair: tuple[str, str], is_strength: bool = False) -> float | None:
        """How many times as good the first is, or only how strongly either is favoured."""
        marked = self.marked(text, pair)
        # A key may hold <a> and <b>, or be the very label.
        whole = (
            text.lower() if marked in (FIRST, SECOND) and marked not in self._phrases else marked
        )
        if whole in self._phrases:
            return _single({self._phrases[whole]})
        sides, rest = set(_MARK.findall(marked)), _MARK.sub(" ", marked)
        meant = {self._phrases[key] for key in self._keys.findall(rest)}
        numbers = numbers_in(rest := self._keys.sub(" ", rest))
        meant |= {self._numbers[number] for number in numbers if number in self._numbers}
        is_keyed = bool(meant)
        if not (meant or numbers):
            if self.is_empty and not sides:
                raise UnclearError
            cause = "does not say how strongly" if sides else "is on no known scale"
            raise UnclearError(f"{cause}. {_ADD_IT}")
        ratio = _single(meant or set(map(self.number, numbers)))
        if ratio is None or is_strength or (ratio == 1 and is_keyed):
            return ratio
        if len(sides) == 1:
            if not ratio >= 1:
                raise UnclearError(f"names a side, but no strength of 1 or more. {_ADD_IT}")
            return ratio if FIRST in sides else 1 / ratio
        is_bare = not (sides or _NO_BARE_NUMBER.search(rest))
        if not (is_bare and ratio > 0) or (self._is_signed and not is_keyed):
            raise UnclearError(
                f"does not say which side is favoured. Write it as in '3 - {pair[0]}', or give it "
                "a ratio in the scale of a recipe."
            )
        return ratio


def _single(meanings: set[_Meaning]) -> float | None:
    """The one meaning that an answer must have."""
    meaning = meanings.pop()
    if meanings or meaning is False or math.isnan(meaning or 0):
        raise UnclearError(f"is not understood. {_ADD_IT}")
    return meaning
