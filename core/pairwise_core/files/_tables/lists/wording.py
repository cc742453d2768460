"""What an answer in words says: "3 - Oak", "Strongly Elm", "B 5", "Equal"."""

import re
from functools import lru_cache
from typing import NamedTuple

from pairwise_core.files.formats.values import value_of

_LETTER = r"[^\W\d_]"


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!{_LETTER})(?:{pattern})(?!{_LETTER})")


_STRONG = r"strong(?:ly|er)?|much|essential(?:ly)?|considerably|f(?:ue|o)rte?(?:ment)?e?|stark"
_VERY = "very|muy|muito|très|sehr|molto"
# Saaty's scale (Saaty, 2008, table 1). The longer phrases come first.
_STEPS: list[tuple[re.Pattern[str], int | None]] = [
    (_words(rf"very,? very (?:{_STRONG})"), 8),
    (_words(rf"(?:{_VERY})[ _](?:{_STRONG})|much,? much|demonstrated"), 7),
    (_words(r"extr[eê]m\w*|absolut\w*|mutlak"), 9),
    (_words(_STRONG), 5),
    (_words(r"mod[eé]r\w+|mäßig"), 3),
    (_words(r"slight(?:ly)?|weak(?:ly)?|somewhat|little|bit|sedikit"), None),
    (
        _words(
            r"equal(?:ly)?|same|indifferent|no (?:difference|preference)|neutral|tie|=|[ié]gu?al\w*"
            r"|gleich|ugual\w+|sama|равн\w+|одинаков\w+|同等\w*|同じ\w*|同程度|동등\w*"
        ),
        1,
    ),
]
_NO_ANSWER = _words(
    r"(?:i )?(?:don['’]?t|do not) know|not sure|unsure|no (?:opinion|answer)|skip(?:ped)?|dk"
    r"|not applicable|can(?:not|['’]?t) (?:say|judge|compare)"
)
_ITEM = "option|item|criteri(?:on|a)|alternative|factor|side|one"
_SIDE_WORDS = [
    _words(rf"(?:first?|1st|former|left)(?:{_ITEM})?|links|gauche|izquierda|esquerda|kiri"),
    _words(rf"(?:second|2nd|latter|right)(?:{_ITEM})?|rechts|droite|derecha|direita|kanan"),
]
_SIDE_LETTERS = {"a": 0, "l": 0, "b": 1, "r": 1}
_SIDE_LETTER = re.compile(rf"(?<!{_LETTER})[ABLR](?!{_LETTER})")
_LESS = _words("less|worse|menos|moins|weniger|meno|kurang|менее")
_MORE = _words(r"more|better|prefer\w*|más|mais|wichtiger|lebih")
_NEGATION = _words("not|no|never|nicht|pas|não|tidak|не")
_THAN = _words("than|over|to|vs|versus|>|que|als|dari(?:pada)?|чем")
_FILLER = _words(
    rf"{_ITEM}|is|are|the|i|of|as|times?|x|to|plus|between|and|both|than|over|importan\w+|favou?r\w*"
    r"|intermediate|value|penting|wichtig"
)
_NUMBER = re.compile(r"(?:(?<![\w)])[-−](?=\d))?\d+(?:[.,]\d+)?(?: ?/ ?\d+)?|[¼-¾⅐-⅞]")
_TAG = re.compile(r"</?\w+[^<>]*>")
_MARKS = "\x01\x02"
"""These stand for the two labels while the rest of an answer is read."""
_LONGEST = 600
_LEEWAY = 2


class Said(NamedTuple):
    """With neither a side nor a strength, the text says that there is no answer."""

    side: int | None = None
    """0 if it favours the first of the pair, and 1 if the second."""
    strength: float | None = None
    """Without a side, how many times as good the first is."""
    is_plain: bool = True
    """False if it has a strength, no side, and further words, which might name one."""

    @property
    def ratio(self) -> float | None:
        return 1 / self.strength if self.side and self.strength else self.strength


class Scale(NamedTuple):
    """What the answers of a whole sheet settle."""

    slight: int = 3
    """"Slightly" is 2 on a scale that also has "moderately"."""
    letters_are_sides: bool = False
    """Whether A and B mean the first and the second, even where they are labels too."""


def letters_in(text: str) -> list[str]:
    return _SIDE_LETTER.findall(text.upper() if len(text) <= 4 else text)


def _marked(text: str, a: str, b: str, scale: Scale) -> str:
    """In lower case, with a mark in place of each label, or failing those of a letter."""
    if len(text) <= 4:
        text = text.upper()
    for side, label in sorted(enumerate((a, b)), key=lambda each: -len(each[1])):
        if not (scale.letters_are_sides and label.lower() in _SIDE_LETTERS):
            text = _without(text, label, _MARKS[side])
    if not set(_MARKS) & set(text):
        text = _SIDE_LETTER.sub(lambda match: _MARKS[_SIDE_LETTERS[match[0].lower()]], text)
    return text.lower()


def _without(text: str, label: str, mark: str) -> str:
    # "A" is a label, and "a" an article.
    within, wanted = (
        (text, label) if len(label) == 1 < len(text) - 3 else (text.lower(), label.lower())
    )
    at = within.find(wanted) if len(within) == len(text) else -1
    while at >= 0:
        end = at + len(wanted)
        if not (_joins(text[at - 1 : at], label[0]) or _joins(text[end : end + 1], label[-1])):
            return text[:at] + mark + text[end:]
        at = within.find(wanted, at + 1)
    return text


def _joins(neighbour: str, edge: str) -> bool:
    """Whether two characters belong to one word or number. Some scripts write no spaces."""
    is_word = neighbour.isalpha() and edge.isalpha() and max(neighbour, edge) < "\u0e00"
    return is_word or (edge.isdigit() and (neighbour.isdigit() or neighbour == "/"))


def _step(text: str, slight: int) -> tuple[float | None, str]:
    """The strength that the words give, and the text without them."""
    steps = []
    for pattern, step in _STEPS:
        text, count = pattern.subn(" ", text)
        if count:
            steps.append(step or slight)
    if len(steps) == 2 and abs(steps[0] - steps[1]) == 2:  # "Equally to moderately".
        return sum(steps) / 2, text
    return (max(steps) + (" plus" in text) if len(set(steps)) == 1 else None), text


@lru_cache(maxsize=65_536)
def said_in(text: str, a: str, b: str, scale: Scale) -> Said | None:
    """None if the answer is not understood.

    >>> [said_in(x, "Oak", "Elm", Scale()).ratio for x in ("3 - Oak", "Strongly Elm", "Equal")]
    [3.0, 0.2, 1]
    """
    if len(text) > _LONGEST or not (a and b):
        return None
    rest = _TAG.sub(" ", _marked(text, a, b, scale))
    if _NO_ANSWER.fullmatch(rest.strip(" .")):
        return Said()
    if not set(_MARKS) & set(rest):
        for pattern, mark in zip(_SIDE_WORDS, _MARKS, strict=True):
            rest = pattern.sub(mark, rest)
    step, rest = _step(rest, scale.slight)
    numbers = {value_of(number).number for number in _NUMBER.findall(rest)}
    if len(numbers) > 1 or _NEGATION.search(rest) or "<" in rest:
        return None
    number = next(iter(numbers), None)
    others = _FILLER.sub(" ", _MORE.sub(" ", _LESS.sub(" ", rest)))
    unknown = set(re.findall(rf"{_LETTER}+", others))
    if step == 1 or (number in (1, -1) and step is None and not unknown):
        return Said(None, 1) if number in (None, 0, 1, -1) else None
    sides = [_MARKS.index(char) for char in rest if char in _MARKS] or _shortened(unknown, a, b)
    if len(set(sides)) > 1 and not _THAN.search(re.split(f"[{_MARKS}]", rest)[1]):
        return None
    is_less = bool(_LESS.search(rest))
    if not sides and (is_less or (number is None and _MORE.search(rest))) and not unknown:
        sides = [0]
    side = sides[0] ^ is_less if sides else None
    return _said(side, number, step, not unknown)


def _shortened(words: set[str], a: str, b: str) -> list[int]:
    """The side of the only label that has all these words: "Price" for "Price of the house"."""
    own = [set(re.findall(rf"{_LETTER}+", label.lower())) for label in (a, b)]
    sides = [side for side in (0, 1) if words and words <= own[side]]
    return sides if len(sides) == 1 else []


def _said(
    side: int | None, number: float | None, step: float | None, is_plain: bool
) -> Said | None:
    if number is None:
        # "Strongly" alone does not say which, and is of use only beside a column that does.
        return None if side is None and step is None else Said(side, step, side is not None)
    if not (0 < abs(number) < 1e12) or (side is None and number < 0):
        return None
    strength = max(abs(number), 1 / abs(number))
    if (step and abs(strength - step) > _LEEWAY) or (side == 0 and 0 < number < 1):
        return None
    return Said(None, number, is_plain or number < 1) if side is None else Said(side, strength)
