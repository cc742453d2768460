"""What words say of a side and a strength: "3 - Oak", "Strongly Elm", "Which is better?"."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from pairwise_core.files.apply.answers import Pair
from pairwise_core.files.apply.wording import TAG, Wording, numbers_in, phrases_pattern
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.formats.values import Kind, key_of
from pairwise_core.files.recipe import FIRST, NEITHER, SECOND

_LETTER = vocabulary.LETTER
_SIDE_LETTERS = {x: side for pair in vocabulary.SIDE_LETTERS for side, x in enumerate(pair)}
_SIDE_LETTER = re.compile(  # The R of "R&D" is none, but an entity such as &nbsp; may follow one.
    rf"(?<!{_LETTER}|&)[{''.join(_SIDE_LETTERS).upper()}](?!{_LETTER}|&(?!#?\w+;))"
)
_MARKS = "\x01\x02"
"""These stand for the two labels while the rest of an answer is read."""
_LONGEST, _LONGEST_TITLE, _SAMPLE = 600, 60, 200
_LEEWAY, _STRONGEST = 2, 9


class Said(NamedTuple):
    """What an answer says. With neither a side nor a strength, it says that there is none."""

    side: int | None = None
    """0 if it favours the first of the pair, and 1 if the second."""
    strength: float | None = None
    """Without a side, how many times as good the first is."""
    is_plain: bool = True
    """False if it has a strength, no side, and further words, which might name one."""

    @property
    def ratio(self) -> float | None:
        return 1 / self.strength if self.side and self.strength else self.strength


class Habits(NamedTuple):
    """What the answers of a whole sheet settle."""

    slight: int = 3
    """"Slightly" is 2 on a scale that also has "moderately"."""
    letters_are_sides: bool = False
    """Whether A and B mean the first and the second, even where they are labels too."""


_USUAL = Habits()
EQUAL, NO_ANSWER = Said(None, 1), Said()


def letters_in(text: str) -> list[str]:
    """The letters that may stand for a side. In a longer text, "a" is an article."""
    return _SIDE_LETTER.findall(text.upper() if len(text) <= 4 else text)


def _marked(text: str, a: str, b: str, habits: Habits) -> str:
    """The text in lower case, with a mark in place of each label, or failing those of a letter."""
    text = text.upper() if len(text) <= 4 else text
    sides = _SIDE_LETTERS if habits.letters_are_sides else ()
    labels = {x: mark for x, mark in zip((a, b), _MARKS, strict=True) if x.lower() not in sides}
    # "A" is a label, and "a" an article.
    letters = {x: mark for x, mark in labels.items() if len(x) == 1 < len(text) - 3}
    others = {x.lower(): mark for x, mark in labels.items() if x not in letters}
    found = re.compile(phrases_pattern(tuple(others)).pattern, re.IGNORECASE)
    text = found.sub(lambda match: others.get(match[0].lower(), match[0]), text)
    text = phrases_pattern(tuple(letters)).sub(lambda match: letters[match[0]], text)
    if not set(_MARKS) & set(text):
        text = _SIDE_LETTER.sub(lambda match: _MARKS[_SIDE_LETTERS[match[0].lower()]], text)
    return TAG.sub(" ", text.lower())


def steps_in(text: str, slight: int) -> tuple[dict[str, int], str]:
    """The phrases that give a strength, each with its step; and the text without them."""
    steps: dict[str, int] = {}
    for pattern, step in vocabulary.STEPS:
        steps |= dict.fromkeys(pattern.findall(text), step or slight)
        text = pattern.sub(" ", text)
    return steps, text


@lru_cache(maxsize=65_536)
def said_in(text: str, a: str = "\0", b: str = "\0", habits: Habits = _USUAL) -> Said | None:
    """Understand an answer about a pair, or about none. None if that fails.

    >>> [said_in(x, "Oak", "Elm").ratio for x in ("3 - Oak", "Strongly Elm", "Equal")]
    [3.0, 0.2, 1]
    """
    if len(text) > _LONGEST or not (a and b):
        return None
    rest = _marked(text, a, b, habits)
    if vocabulary.NO_ANSWER.fullmatch(rest.strip(" .")):
        return NO_ANSWER
    if not set(_MARKS) & set(rest):
        for pattern, mark in zip(vocabulary.SIDE_WORDS, _MARKS, strict=True):
            rest = pattern.sub(mark, rest)
    phrases, rest = steps_in(rest, habits.slight)
    steps = set(phrases.values())
    # "Equally to moderately" lies between the two.
    step = sum(steps) / len(steps) if steps and max(steps) - min(steps) in (0, 2) else None
    numbers = numbers_in(rest)
    if len(numbers) > 1 or vocabulary.NEGATION.search(rest) or "<" in rest:
        return None
    number = next(iter(numbers), None)
    others = vocabulary.FILLER.sub(" ", vocabulary.MORE.sub(" ", vocabulary.LESS.sub(" ", rest)))
    unknown = set(re.findall(rf"{_LETTER}+", others))
    if step == 1 or (number in (1, -1) and step is None and not unknown):
        return EQUAL if number in (None, 0, 1, -1) else None
    sides = _sides_in(rest, unknown, a, b)
    if len(set(sides)) > 1 and not vocabulary.THAN.search(re.split(f"[{_MARKS}]", rest)[1]):
        return None
    is_less = bool(vocabulary.LESS.search(rest))
    if not sides and (is_less or (number is None and vocabulary.MORE.search(rest))) and not unknown:
        sides = [0]
    side = sides[0] ^ is_less if sides else None
    if number is None:
        # "Strongly" alone does not say which, and is of use only beside a column that does.
        return None if side is None and step is None else Said(side, step, side is not None)
    if not (0 < abs(number) < 1e12) or (side is None and number < 0):
        return None
    strength = max(abs(number), 1 / abs(number))
    if (step and abs(strength - step) > _LEEWAY) or (side == 0 and 0 < number < 1):
        return None
    return Said(None, number, not unknown or number < 1) if side is None else Said(side, strength)


def subject_of(text: str) -> set[str]:
    """The words that say what an answer is about: those before any "is" or "3 times"."""
    return set(re.findall(rf"{_LETTER}+", vocabulary.AFTER_SUBJECT.split(text)[0]))


def _sides_in(marked: str, unknown: set[str], a: str, b: str) -> list[int]:
    """The sides that a text names, in order: by their marks, or by words that shorten a label."""
    sides = [_MARKS.index(char) for char in marked if char in _MARKS]
    start = re.split(f"[{_MARKS}]", marked)[0]
    subject = subject_of(start)
    if not sides:  # "Time" is no filler where it is all that is said of "Travel time".
        has_noun = any(map(vocabulary.FILLING_NOUN.fullmatch, subject))
        return shortened(subject if has_noun and not unknown else unknown, a, b)
    first = shortened(unknown & subject, a, b) if vocabulary.THAN.search(start) else []
    return first if first and first[0] != sides[0] else sides


def shortened(words: set[str], a: str, b: str) -> list[int]:
    """The side of the only label that has all these words: "Price" for "Price of the house"."""
    own = [set(re.findall(rf"{_LETTER}+", label.lower())) for label in (a, b)]
    sides = [side for side in (0, 1) if words and words <= own[side]]
    return sides if len(sides) == 1 else []


def side_in(
    text: str, pair: Pair, titles: Sequence[str] = (), habits: Habits = _USUAL
) -> str | None:
    """The side that a cell names. `titles` are those of the columns of a list's two sides."""
    key, sides = key_of(text), (FIRST, SECOND)
    ways = [titles, pair] if habits.letters_are_sides else [pair, titles]
    for names in (*ways, *vocabulary.SIDE_CODES):
        if key in (keys := [key_of(name) for name in names]):
            return sides[keys.index(key)]
    # A code such as the K2 of "K2. I favour Elm" is no strength.
    said = said_in(re.sub(r"^[^\W\d_]\d+[.:)] ", "", text), *pair, habits)
    if said and said.strength == 1 and said.is_plain:
        return NEITHER
    return sides[said.side] if said and said.side is not None and not said.strength else None


def asks_which(title: str) -> bool:
    """Whether a title is one such as "Which is better?" or "Winner"."""
    key = key_of(title).replace("_", "")
    return len(key) <= _LONGEST_TITLE and bool(vocabulary.ASKS_WHICH.search(key))


def asks_for_worse(question: str, pair: Pair, answers: Iterable[str]) -> bool:
    """Whether a question asks for the worse of its pair, and the answers do not say so again."""
    wording = Wording(None, {})
    if not vocabulary.ASKS_FOR_WORSE.search(wording.marked(question, pair)):
        return False
    said = " ".join(wording.marked(text, pair) for text in set(answers))
    return not (vocabulary.LESS.search(said) or vocabulary.MORE.search(said))


def sides_named(
    grid: Grid, column: int, pairs: Iterable[tuple[int, Pair]], titles: Sequence[str] = ()
) -> bool | None:
    """Whether most of the rows name a side of their pair. None if they are blank or say equal."""
    sides = []
    for row, pair in islice((x for x in pairs if grid.kinds[x[0], column] > Kind.BLANK), _SAMPLE):
        text, is_worded = grid.text(row, column), grid.textual[row, column]
        # A number is a strength, unless it is a label that no strength could be, such as a year.
        is_name = is_worded or (text in pair and grid.numbers[row, column] > _STRONGEST)
        sides.append(side_in(text, pair, titles) if is_name else None)
    unequal = [side for side in sides if side != NEITHER]
    return 2 * unequal.count(None) < len(unequal) if unequal else None


def holds_strengths(grid: Grid, rows: Sequence[int], column: int) -> bool:
    """Whether most of a column's filled cells are numbers from 1 to 9, or words for those."""
    said = [said_in(text) for text in grid.texts(rows, column) if text]
    return 2 * sum(bool(x and 1 <= (x.strength or 0) <= _STRONGEST) for x in said) >= len(said)
