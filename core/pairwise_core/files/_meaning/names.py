"""Which of the known names a text speaks of, in any language."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from difflib import SequenceMatcher
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

Words = tuple[str, ...]

# Scripts without spaces are taken character by character.
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"[{_UNSPACED}]|\d+|[^\W\d_{_UNSPACED}]+[+#]*")
_CRITERION = re.compile(r"[ckк]|[ck]r[iy]t\w*|крит\w*|fa[ck]tor\w*|wrt|to")
_ALIKE = 0.8
_MOST_FOR_NEAR_MISSES = 200
_LONGEST_NAME = 30


class Fit(IntEnum):
    EXACT = 0
    WITHIN = 1
    """The name stands in a longer text."""
    NEAR = 2
    """It is misspelt, inflected or abbreviated."""


class Match(NamedTuple):
    names: tuple[str, ...]
    """In the order in which the text has them."""
    fit: Fit


@lru_cache(maxsize=8192)
def words_of(text: str) -> Words:
    """
    >>> words_of("Coût (C1)")
    ('cout', 'c', '1')
    """
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(char for char in letters if not "\u0300" <= char <= "\u036f")
    return tuple(_WORD.findall(unicodedata.normalize("NFC", plain)))


def _alike(a: str, b: str) -> bool:
    """The same word, but for its ending or a slip."""
    if a == b or a.isdecimal() or abs(len(a) - len(b)) > 2 or min(len(a), len(b)) < 4:
        return a == b
    stem = max(max(len(a), len(b)) - 2, min(len(a), len(b)) - 1)
    if a[:stem] == b[:stem]:
        return True
    return a[0] == b[0] and SequenceMatcher(None, a, b).ratio() >= _ALIKE


def _abbreviates(short: Words, long: Words) -> bool:
    """Each word of `short` begins one of `long`, in order."""
    rest = iter(long)
    return sum(map(len, short)) > 2 and all(
        any(_alike(word, x) or (x.startswith(word) and not word.isdecimal()) for x in rest)
        for word in short
    )


def _digits(words: Words) -> list[str]:
    return [word for word in words if word.isdecimal()]


def resembles(a: str, b: str) -> bool:
    """Whether two labels may be one, misspelt or abbreviated.

    >>> resembles("T. Entrega", "Tiempo de entrega"), resembles("Plan 1", "Plan 2")
    (True, False)
    """
    first, second = sorted((words_of(a), words_of(b)), key=lambda words: sum(map(len, words)))
    if not first or _digits(first) != _digits(second):
        return False
    initials = "".join(word[0] for word in second)
    if len(second) > 1 and first == (initials,):
        return True
    # "C1" and "Criterion 1" share little but their number.
    numbered = len(first) == len(second) == 2 and first[1].isdecimal() and len(first[0]) == 1
    if numbered and second[0].startswith(first[0]):
        return True
    # Among words that agree, a short one may have a slip too.
    slips = [(x, y) for x, y in zip(first, second, strict=False) if x != y]
    is_one_slip = len(first) == len(second) > 1 and len(slips) == 1 and len(slips[0][0]) > 2
    if is_one_slip and SequenceMatcher(None, *slips[0]).ratio() >= _ALIKE:
        return True
    return "".join(first) == "".join(second) or _abbreviates(first, second)


class Names:
    """Names, each known by one or more spellings."""

    def __init__(self, spellings: Iterable[tuple[str, str]]) -> None:
        self._names: dict[Words, dict[str, None]] = defaultdict(dict)
        self._spellings = list(dict.fromkeys(spellings))
        for spelling, name in self._spellings:
            self._names[words_of(spelling) or (spelling,)][name] = None
        self._lengths = sorted({min(len(words), _LONGEST_NAME) for words in self._names})[::-1]
        self._matches: dict[str, list[Match]] = {}

    def matches(self, text: str) -> list[Match]:
        """The best first."""
        if text not in self._matches:
            words = words_of(text) or (text,)
            exact = tuple(self._names.get(words, ()))
            found = [Match(exact, Fit.EXACT)] if exact else [Match(self._within(words), Fit.WITHIN)]
            if not exact and len(self._spellings) <= _MOST_FOR_NEAR_MISSES:
                found.append(Match(self._near(text), Fit.NEAR))
            self._matches[text] = [match for match in found if match.names]
        return self._matches[text]

    def _within(self, words: Words) -> tuple[str, ...]:
        """A longer name hides the shorter ones within it."""
        found: dict[str, None] = {}
        at = 0
        while at < len(words):
            spans = (words[at : at + length] for length in self._lengths)
            span = next((x for x in spans if x in self._names), None)
            if span and self._is_meant(span, words[:at], words[at + len(span) :]):
                found |= self._names[span]
            at += len(span or "_")
        return tuple(found)

    @staticmethod
    def _is_meant(name: Words, before: Words, after: Words) -> bool:
        """A letter or number alone needs a word such as "criterion" before it."""
        if len(name) == 1 and (name[0].isdecimal() or (len(name[0]) == 1 and name[0].isascii())):
            return bool(before and _CRITERION.fullmatch(before[-1]))
        # "C1.2" does not speak of C1.
        return not (name[-1].isdecimal() and after and after[0].isdecimal())

    def _near(self, text: str) -> tuple[str, ...]:
        words = words_of(text)

        def holds(name: Words) -> bool:
            starts = range(len(words) - len(name) + 1)
            return sum(map(len, name)) > 3 and any(
                all(map(_alike, name, words[at:])) for at in starts
            )

        found = (
            name
            for spelling, name in self._spellings
            if holds(words_of(spelling)) or resembles(spelling, text)
        )
        return tuple(dict.fromkeys(found))
