"""Putting what the answers of a list mean into its recipe, as a `scale` and `names`."""

import math
import re
from collections.abc import Sequence
from functools import partial
from itertools import chain, compress, product, repeat
from typing import Any, NamedTuple

import numpy as np

from pairwise_core.base import Notice, PairwiseError, listing, short
from pairwise_core.files.apply.answers import Pair, as_written
from pairwise_core.files.apply.book import Place
from pairwise_core.files.apply.wording import UnclearError, Wording, numbers_in, phrases_pattern
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import AS_SHARES, may_be_shares, shares_message
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.detect.surveys import phrases
from pairwise_core.files.detect.surveys.phrases import Habits, Said, letters_in, steps_in
from pairwise_core.files.formats.values import key_of
from pairwise_core.files.recipe import FIRST, NEITHER, SECOND, WITHIN
from pairwise_core.judgments import show_fraction

_EXAMPLES, _FEWEST_ANSWERS, _BEYOND_SCALES = 12, 6, 20
_STEPS_PER_WORDING = 300_000
_MISSING_CODES = frozenset((77, 88, 97, 98, 99, 777, 888, 998, 999, 9999))
_POSITIONS = [(5, 3), (7, 5, 3), (9, 7, 5, 3), (9, 8, 7, 6, 5, 4, 3, 2)]
"""The steps before the middle of the usual scales."""

_Side = tuple[str, Pair]
_Answer = tuple[str, Pair, bool]
"""A text, its pair, and whether it is only a strength."""


class AnswerColumn(NamedTuple):
    """A column of answers, with the pair of each of its rows."""

    column: int
    rows: list[int]
    pairs: Sequence[Pair]
    side: int | None = None
    """The column that says which is favoured. Then `column` has only the strengths. It is
    `column` itself where each side has a column of strengths."""


def describe_answers(
    scan: Scan, tables: list[SheetTable], columns: list[AnswerColumn], titles: Sequence[str] = ()
) -> list[SheetTable]:
    """Complete the tables' recipes, and doubt or refuse answers that may be no ratios."""
    grid = scan.grid
    answers: dict[_Answer, None] = {}
    sides: dict[_Side, None] = {}
    for column, rows, pairs, side in columns:
        if (worded := grid.textual[rows, column]).any():
            own = compress(zip(grid.texts(rows, column), pairs, repeat(side is not None)), worded)
            answers |= dict.fromkeys(own)
        if side is not None and side != column:
            sides |= dict.fromkeys(zip(texts := grid.texts(rows, side), pairs, strict=True))
            coded = np.flatnonzero(grid.numeric[rows, side]).tolist()
            if (at := next((at for at in coded if texts[at] not in pairs[at]), None)) is not None:
                scan.note("side_assumed", (rows[at], side))
    scan.book.charge(_STEPS_PER_WORDING * (len(answers) + len(sides)))
    words = _Words(scan, [x for x in answers if not re.match("=.", x[0])], [*sides], titles)
    fields: Any = {key: x for key, x in (("scale", words.scale), ("names", words.names)) if x}
    for table in tables:
        table.recipe |= fields
    examples = listing(list(words.examples.values()), _EXAMPLES) if words.examples else ""
    message = f"Answers in words were read on the scale of 1 to 9: {examples}."
    if any((strength or 1) > _BEYOND_SCALES for strength, _ in words.examples):
        scan.doubt("words_as_numbers", f"{message} If such numbers are codes, give a scale.")
    elif examples:
        scan.notices.append(Notice("words_as_numbers", message))
    scan.refusal = _unclear(scan, tables) if words.are_unclear else None
    has_sides = any(side is not None for _, side in words.examples)
    has_sides |= any(each.side is not None for each in columns)
    if not (scan.refusal or has_sides or scan.book.recipe.keys() & {"scale", "negative_favours"}):
        _check_numbers(scan, tables, columns, words.scale)
    return tables


class _Words:
    """The scale and names by which the interpreter understands answers as `said_in` does."""

    def __init__(
        self, scan: Scan, answers: list[_Answer], sides: list[_Side], titles: Sequence[str]
    ) -> None:
        texts = [*(answer[:2] for answer in answers), *sides]
        lettered = [(text, (a + b).upper()) for text, (a, b) in texts if len(a) == len(b) == 1]
        letters_are_sides = any(set(letters_in(text)) - set(own) for text, own in lettered)
        has_moderate = any(3 in steps_in(text.lower(), 0)[0].values() for text, _ in texts)
        self._habits = Habits(2 if has_moderate else 3, letters_are_sides)
        self._given = scan.book.recipe.get("names", {})
        self.names = {"A": FIRST, "B": SECOND} if letters_are_sides else {}
        self.scale: dict[str, Any] = {}
        self.examples: dict[tuple[float | None, int | None], str] = {}
        self.are_unclear = False
        for text, pair in sides:
            self._name_side(text, pair, titles)
        understood = {answer: self._said(*answer) for answer in answers}
        for (text, pair, _), said in understood.items():
            if said and said.side is not None:
                self._name_word(text, pair, said.side)
        if scan.has_scale:
            return
        self.are_unclear |= None in understood.values()
        self._add_steps([answer[:2] for answer, said in understood.items() if said])
        wording = self._wording()
        for (text, pair, is_strength), said in understood.items():
            if _differs(wording, (text, pair, is_strength), said):
                self._add_whole(wording.marked(text, pair), is_strength, said)
            if said:
                self._add_example(text, pair, said)

    def _wording(self) -> Wording:
        return Wording(self.scale, self._given | self.names)

    def _said(self, text: str, pair: Pair, is_strength: bool) -> Said | None:
        """What the answer says, if that is all that its cell should say."""
        said = phrases.said_in(text, *pair, self._habits)
        if said and said.strength and is_strength:
            return Said(None, said.strength)
        is_whole = said and said.strength and said.is_plain
        return said if is_whole or said == phrases.NO_ANSWER else None

    def _name_side(self, text: str, pair: Pair, titles: Sequence[str]) -> None:
        """Name the text of a side's cell, and its opposite."""
        side = phrases.side_in(text, pair, titles, self._habits)
        named = self._wording().side(text, pair)
        self.are_unclear |= bool(text) and not (side or named)
        # The number in "1. Oak" is a code.
        is_settled = side is None or side == named or (named and side == NEITHER)
        if is_settled or Wording(None, self._given).side(text, ("", "")):
            return
        if text in self.names:
            message = f"'{short(text)}' favours now one side and now the other. Write the label."
            raise PairwiseError.at("ambiguous_table", "/file", message)
        if side != NEITHER:
            self._name_word(text, pair, side == SECOND, titles, *vocabulary.SIDE_CODES)
        if side and self._wording().side(text, pair) != side:
            self.names[text] = side

    def _name_word(self, text: str, pair: Pair, side: int, *opposites: Sequence[str]) -> None:
        """Name what stands for a side in a text without labels, and with "left" also "right"."""
        marked = self._wording().marked(text, pair)
        if FIRST in marked or SECOND in marked:
            return
        words = re.findall(r"1st|2nd|[^\W\d_]+", steps_in(marked, 0)[1])
        sided = [x for x in words if any(side.fullmatch(x) for side in vocabulary.SIDE_WORDS)]
        known = (*opposites, *vocabulary.SIDES, *vocabulary.SIDE_LETTERS)
        for word, both in product([text, *(letters_in(text) or sided)], known):
            if key_of(word) in map(key_of, both):
                self.names |= zip(both, (FIRST, SECOND), strict=False)
                return
        of_the_scale = vocabulary.FILLER, vocabulary.MORE, vocabulary.LESS
        telling = [word for word in words if not any(x.fullmatch(word) for x in of_the_scale)]
        telling += sorted(filter(vocabulary.FILLING_NOUN.fullmatch, phrases.subject_of(marked)))
        own = [word for word in telling if phrases.shortened({word}, *pair) == [side]]
        self.names |= dict.fromkeys(own[:1], WITHIN)

    def _add_steps(self, answers: list[tuple[str, Pair]]) -> None:
        """Add the phrases that give a strength where no number does, and the rest of their scale.

        Words that would change a later answer's meaning are added too, so that it is refused.
        """
        wording, seen, words = self._wording(), dict[str, int](), set()
        for marked in dict.fromkeys(wording.marked(*answer) for answer in answers):
            steps = steps_in(marked, self._habits.slight)[0]
            seen |= {x: step for x, step in steps.items() if step == 1 or not numbers_in(marked)}
            words.update(marked.split())
        strong = {phrase: step for phrase, step in seen.items() if step > 1}
        whole = max(vocabulary.WHOLE_SCALES, key=lambda scale: len(strong.keys() & scale))
        if strong.keys() & whole:
            seen = {x: n for x, n in whole.items() if x in seen or n not in strong.values()} | seen
        refused = {less: False for more, less in vocabulary.OPPOSITES.items() if more in words}
        refused |= {vocabulary.VERY: False} if strong else {}
        self.scale = (vocabulary.USUAL_SCALE if answers else {}) | seen | refused

    def _add_whole(self, marked: str, is_strength: bool, said: Said | None) -> None:
        """Add an answer as a whole, with those that differ only in their side or strength."""
        ratio = False if said is None else as_written(said.ratio and float(said.ratio))
        if self.scale.setdefault(marked, ratio) != ratio:
            self.scale[marked], self.are_unclear = False, True
        for other in _variants(marked) if said else ():
            if (its := self._said(other, (FIRST, SECOND), is_strength)) and its.ratio:
                self.scale.setdefault(other, as_written(float(its.ratio)))

    def _add_example(self, text: str, pair: Pair, said: Said) -> None:
        """Keep one answer of each strength, and one for each side."""
        strengths, sides = ({key[at] for key in self.examples} for at in (0, 1))
        if said.strength not in strengths or said.side not in sides:
            meaning = show_fraction(said.strength) if said.strength else "a blank"
            favoured = "" if said.side is None else f" for {pair[said.side]}"
            self.examples[said.strength, said.side] = f"'{text[:60]}' as {meaning}{favoured}"


def _differs(wording: Wording, answer: _Answer, said: Said | None) -> bool:
    """Whether the interpreter would read the answer as something else than it says."""
    try:
        ratio = wording.ratio(*answer)
    except UnclearError:
        return said is not None
    return said is None or not math.isclose(ratio or 0, said.ratio or 0)


def _variants(marked: str) -> list[str]:
    """The answer with each other strength, for each side, and with "less" for "more"."""
    phrase = next((x for x, step in steps_in(marked, 2)[0].items() if step > 1), "")
    scale = next((x for x in vocabulary.WHOLE_SCALES if phrase in x), {})
    steps = [*scale.items()][1:] if phrase else [("", step) for step in range(2, 10)]
    texts = [re.sub(r"\d+(?!.*\d)", str(step), marked.replace(phrase, x)) for x, step in steps]
    texts.append(marked)
    for both in ((FIRST, SECOND), *vocabulary.OPPOSITES.items()):
        swap = partial(lambda both, match: both[match[0] == both[0]], both)
        texts += [phrases_pattern(both).sub(swap, text) for text in texts]
    return list(dict.fromkeys(texts))


def _unclear(scan: Scan, tables: list[SheetTable]) -> PairwiseError | None:
    """The refusal, if so many answers are unclear that leaving their people out would be a bias."""
    cells, half_known, unknown, count = scan.grid.cells, [], [], 0
    for answers in chain.from_iterable(table.answers for table in tables):
        count += sum(value is not None for value in answers.values)
        for at, x in enumerate(answers.values):
            if type(x) is str:
                advice = "Give each such answer its ratio in the scale of a recipe."
                message = f"'{short(x, 80)}' is on no known scale. {advice}"
                unknown.append(cells.error("unknown_scale", answers.place_of(at), message))
                half_known += unknown[-1:] if steps_in(x.lower(), 2)[0] else []
            elif isinstance(x, PairwiseError) and x.code in ("unknown_scale", "ambiguous_table"):
                half_known.append(x)
    if len(half_known) > max(1, count / 20):
        return half_known[0]
    return unknown[0] if 2 * len(unknown) > max(count, 2) else None


def _check_numbers(
    scan: Scan, tables: list[SheetTable], columns: list[AnswerColumn], words: dict[str, Any]
) -> None:
    """Doubt or refuse numbers that look like positions, shares or codes. Choices keep `words`."""
    grid = scan.grid
    numbers = np.concatenate([grid.numbers[x.rows, x.column] for x in columns])
    numbers = numbers[~np.isnan(numbers)]
    largest, is_survey = numbers.max(initial=0), any(table.has_members for table in tables)
    are_many = len(numbers) >= max(_FEWEST_ANSWERS, len({x for t in tables for x in t.pairs}) + 1)
    if is_survey and largest > 1 and (numbers >= 1).all() and not (numbers % 1).any():
        choices = {}
        for steps in [each for each in _POSITIONS if 2 * len(each) + 1 >= largest][:3]:
            scale = [*steps, 1, *(f"1/{step}" for step in steps[::-1])]
            for side, ratios in (("first", scale), ("second", scale[::-1])):
                given = words | {str(at): x for at, x in enumerate(ratios, 1)} if words else ratios
                choices[f"Positions 1 to {len(scale)}; 1 favours the {side}"] = {"scale": given}
        if are_many and choices and 5 * (numbers > 9).sum() > len(numbers):
            message = (
                f"all answers are whole numbers from 1 to {largest:g}, so they look like positions "
                "on a scale, not ratios. List the ratio of each as the scale of a recipe."
            )
            scan.refusal = grid.error("unknown_scale", columns[0].rows[0], columns[0][0], message)
            scan.changes = choices | {"They are ratios": {"scale": words}}
        elif are_many or (choices and largest > 9):
            message = (
                "No answer favours the second of its pair. The numbers were read as ratios: if "
                "they are positions on a scale, or strengths alone, the ranking is wrong."
            )
            scan.doubt("answers_one_sided", message, choices)
    if may_be_shares(numbers):
        scan.doubt("shares_as_ratios", shares_message(tables[0].place), AS_SHARES)
    if (beyond := set(numbers[numbers > _BEYOND_SCALES].tolist())) and beyond <= _MISSING_CODES:
        codes = dict.fromkeys(f"{code:g}" for code in sorted(beyond))
        message = f"{listing([*codes])} was read as a ratio, though it may stand for no answer."
        scan.doubt("code_as_ratio", message, {"It is no answer": {"scale": words | codes}})


def doubt_worse(scan: Scan, place: Place, undoing: Any) -> None:
    """Say that the answers to this question, and to those like it, were turned round."""
    cell = f"{scan.grid.address(*place)} ('{short(scan.grid.text(*place), 60)}')"
    message = f"{cell} seems to ask for the worse of a pair, so such answers were turned round."
    scan.doubt("answers_inverted", message, {"They favour the better": undoing})
