"""Which of the known names a text speaks of, in any language."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from difflib import SequenceMatcher
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from pairwise_core.files.detect import vocabulary

Words = tuple[str, ...]

# Scripts without spaces are taken character by character.
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"[{_UNSPACED}]|\d+|[^\W\d_{_UNSPACED}]+[+#]*")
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
    text: str

    @property
    def name(self) -> str:
        return self.names[0]


@lru_cache(maxsize=8192)
def words_of(text: str) -> Words:
    """A text's words, without case or accents.

    >>> words_of("Coût (C1)"), words_of("UnitCost")
    (('cout', 'c', '1'), ('unit', 'cost'))
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    plain = "".join(char for char in letters if not "\u0300" <= char <= "\u036f")
    return tuple(_WORD.findall(unicodedata.normalize("NFC", plain)))


def _alike(a: str, b: str) -> bool:
    """Whether they are the same word, but for its ending or a slip."""
    if a == b or a.isdecimal() or abs(len(a) - len(b)) > 2 or min(len(a), len(b)) < 4:
        return a == b
    stem = max(max(len(a), len(b)) - 2, min(len(a), len(b)) - 1)
    if a[:stem] == b[:stem]:
        return True
    return a[0] == b[0] and SequenceMatcher(None, a, b).ratio() >= _ALIKE


def _abbreviates(short: Words, long: Words) -> bool:
    """Whether each word of `short` begins one of `long`, in order."""
    rest = iter(long)
    return sum(map(len, short)) > 2 and all(
        any(_alike(word, x) or (x.startswith(word) and not word.isdecimal()) for x in rest)
        for word in short
    )


def resembles(a: str, b: str) -> bool:
    """Whether two labels may be one, misspelt or abbreviated.

    >>> resembles("T. Entrega", "Tiempo de entrega"), resembles("Plan 1", "Plan 2")
    (True, False)
    """
    first, second = sorted((words_of(a), words_of(b)), key=lambda words: sum(map(len, words)))
    if not first or [*filter(str.isdecimal, first)] != [*filter(str.isdecimal, second)]:
        return False
    are_initials = len(second) > 1 and first == ("".join(word[0] for word in second),)
    # "C1" and "Criterion 1" share little but their number.
    is_code = len(first) == len(second) == 2 and first[1].isdecimal() and first[0] == second[0][0]
    is_respaced = "".join(first) == "".join(second)
    return are_initials or is_code or is_respaced or _abbreviates(first, second)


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
        """The names that the text speaks of, the best match first."""
        if text not in self._matches:
            words = words_of(text) or (text,)
            found = {Fit.EXACT: tuple(self._names.get(words, ()))}
            if not found[Fit.EXACT]:
                found = {Fit.WITHIN: self._within(words), Fit.NEAR: self._near(text)}
            self._matches[text] = [Match(names, fit, text) for fit, names in found.items() if names]
        return self._matches[text]

    def _within(self, words: Words) -> tuple[str, ...]:
        """The names that stand in the words. A longer name hides the shorter ones within it."""
        found: dict[str, None] = {}
        at = 0
        while at < len(words):
            spans = (words[at : at + length] for length in self._lengths)
            span = next((x for x in spans if x in self._names), None)
            if span and _is_meant(span, words[:at], words[at + len(span) :]):
                found |= self._names[span]
            at += len(span or "_")
        return tuple(found)

    def _near(self, text: str) -> tuple[str, ...]:
        """The names that the text holds misspelt, inflected or abbreviated."""
        words = words_of(text)
        known = self._spellings if len(self._spellings) <= _MOST_FOR_NEAR_MISSES else []
        found = [name for x, name in known if _holds(words, words_of(x)) or resembles(x, text)]
        # A sheet's name has little room, and may have only the first words of a long name.
        begun = (name for x, name in known if words_of(x)[2:] and _holds(words, words_of(x)[:2]))
        return tuple(dict.fromkeys(found or begun))


def _holds(words: Words, name: Words) -> bool:
    """Whether the name stands among the words, but for endings and slips."""
    starts = range(len(words) - len(name) + 1)
    return len("".join(name)) > 3 and any(all(map(_alike, name, words[at:])) for at in starts)


def _is_meant(name: Words, before: Words, after: Words) -> bool:
    """Whether words are meant as a name. A letter alone needs a word such as "criterion" first."""
    if len(name) == 1 and (name[0].isdecimal() or (len(name[0]) == 1 and name[0].isascii())):
        return bool(before and vocabulary.BEFORE_A_CODE.fullmatch(before[-1]))
    # "C1.2" does not speak of C1.
    return not (name[-1].isdecimal() and after and after[0].isdecimal())
