"""From the answers of a list or survey to ratios, with a note of all that was assumed."""

from collections.abc import Sequence
from typing import NamedTuple

from pairwise_core.base import Notice, PairwiseError, listing
from pairwise_core.files._tables.answers import Answers, Place
from pairwise_core.files._tables.lists.sides import EQUAL, side_in
from pairwise_core.files._tables.lists.wording import Said, Scale, letters_in, said_in
from pairwise_core.files._tables.tables import ratio_at
from pairwise_core.files.formats.workbook import Unevaluated
from pairwise_core.judgments import show_fraction

_EXAMPLES = 12
_ENOUGH_ANSWERS = 12
_BEYOND_SCALES = 20
_MISSING_CODES = frozenset((77, 88, 97, 98, 99, 777, 888, 998, 999, 9999))


class Reply(NamedTuple):
    """The cell at `place` says how many times as good `a` is as `b`."""

    a: str
    b: str
    place: Place
    person: str = ""
    criterion: str = ""
    title: str = ""
    """A heading above the answer, which may name a person or a criterion."""
    side: Place | None = None
    """The cell that says which is favoured. Then `place` has only the strength."""
    side_loses: bool = False
    """Whether `side` names the other one instead."""
    against: Place | None = None
    """The cell with the second's strength. Then `place` has only the first's."""


class Ratios:
    """`values` has for each reply a ratio, None for a blank, or what is wrong with its cell."""

    def __init__(self, answers: Answers, replies: Sequence[Reply], titles: Sequence[str] = ()):
        self.refusal: PairwiseError | None = None
        """Set if the answers as a whole are not understood."""
        self._answers, self._grid, self._titles = answers, answers.grid, titles
        self._scale = self._scale_of(replies)
        self._examples: dict[tuple[object, ...], str] = {}
        self._unclear: list[PairwiseError] = []
        places = {(*x[:2], x.person, x.criterion): x.place for x in replies}
        self.values = [
            self._sided(x, x.side)
            if x.side
            else self._opposed(x, x.against)
            if x.against
            else self._plain(x, places.get((x.b, x.a, x.person, x.criterion)))
            for x in replies
        ]
        self._numbers = [x for x in self.values if isinstance(x, int | float)]
        self._are_bare = not self._examples and not any(x.side or x.against for x in replies)
        self._people = len({x.person for x in replies})
        # To leave out all who used some answer would bias the result.
        if len(self._unclear) > max(1, len(self._numbers) / 20):
            self.refusal = self._unclear[0]
        elif self._are_positions():
            message = (
                f"all answers are whole numbers from 1 to {max(self._numbers):g}, so they look "
                "like positions on a scale, not ratios. Write each as 9 … 1 … 1/9."
            )
            self.refusal = self._grid.error("unknown_scale", *replies[0].place, message)

    def _scale_of(self, replies: Sequence[Reply]) -> Scale:
        grid = self._grid
        worded = {
            (grid.text(*at), x.a, x.b)
            for x in replies
            for at in (x.place, x.side)
            if at and grid.textual[at]
        }
        has_moderate = any("moder" in text.lower() for text, _, _ in worded)
        foreign = any(
            letter not in (a.upper(), b.upper()) and len(a) == len(b) == 1
            for text, a, b in worded
            for letter in letters_in(text)
        )
        return Scale(2 if has_moderate else 3, foreign)

    def _is_worded(self, place: Place) -> bool:
        return bool(self._grid.textual[place]) and not isinstance(
            self._grid.raw(*place), Unevaluated
        )

    def _plain(self, reply: Reply, mirror: Place | None) -> object:
        if not self._is_worded(reply.place):
            return ratio_at(self._answers, reply.place, mirror)
        text = self._grid.text(*reply.place)
        said = said_in(text, reply.a, reply.b, self._scale)
        if said is None:
            return text
        if said == Said() or (said.strength and said.is_plain):
            self._example(text, said, reply)
            return said.ratio
        lacking = "which side is favoured" if said.strength else "how strongly"
        return self._unclear_at(
            "unknown_scale",
            reply.place,
            f"'{text[:80]}' does not say {lacking}. Write it as in '3 - {reply.a}', 'Strongly "
            f"{reply.b}' or 'Equal', or as a ratio.",
        )

    def _sided(self, reply: Reply, at: Place) -> object:
        grid, strength = self._grid, self._strength(reply)
        side = side_in(grid.text(*at), reply.a, reply.b, self._scale, self._titles)
        if side == EQUAL or strength == 1:
            if strength not in (None, 1):
                self._answers.note("strength_skipped", reply.place)
            return 1.0
        if not isinstance(strength, int | float):
            if strength is None and side is not None:
                self._answers.note("strength_missing", reply.place)
            return strength
        if side is None:
            message = "this column seems to say which side is favoured, but here names neither."
            return self._unclear_at("ambiguous_table", at, message)
        if grid.numeric[at] and grid.text(*at) not in reply[:2]:
            self._answers.note("side_assumed", at)
        return 1 / strength if bool(side) != reply.side_loses and strength else strength

    def _opposed(self, reply: Reply, against: Place) -> object:
        both = [self._strength(reply._replace(place=at)) for at in (reply.place, against)]
        first, second = both
        if isinstance(first, int | float | None) and isinstance(second, int | float | None):
            return (first or 1) / (second or 1) if first or second else None
        return next(x for x in both if not isinstance(x, int | float | None))

    def _strength(self, reply: Reply) -> object:
        if not self._is_worded(reply.place):
            try:
                return self._answers.read(reply.place, signed=False)
            except PairwiseError as error:
                return error.with_traceback(None)
        text = self._grid.text(*reply.place)
        said = said_in(text, reply.a, reply.b, self._scale)
        if said is None or (said.strength is None and said != Said()):
            message = f"'{text[:80]}' is no known strength. Write a number from 1 to 9."
            return self._unclear_at("unknown_scale", reply.place, message)
        self._example(text, Said(None, said.strength), reply)
        return said.strength

    def _unclear_at(self, code: str, place: Place, message: str) -> PairwiseError:
        self._unclear.append(self._grid.error(code, *place, message))
        return self._unclear[-1]

    def _example(self, text: str, said: Said, reply: Reply) -> None:
        """Keep one answer of each strength, and one for each side."""
        sides = {key[1] for key in self._examples}
        if (said.strength, said.side) in self._examples or (
            said.side in sides and any(key[0] == said.strength for key in self._examples)
        ):
            return
        meaning = show_fraction(said.strength) if said.strength else "a blank"
        favoured = "" if said.side is None else f" for {reply[said.side]}"
        self._examples[said.strength, said.side] = f"'{text[:60]}' as {meaning}{favoured}"

    def _is_one_sided(self) -> bool:
        return (
            self._people > 1
            and len(self._numbers) >= _ENOUGH_ANSWERS
            and max(self._numbers) > 1
            and all(x >= 1 and float(x).is_integer() for x in self._numbers)
        )

    def _are_positions(self) -> bool:
        """Survey tools export the 17 steps of 9 … 1 … 9 as 1 … 17."""
        beyond = sum(x > 9 for x in self._numbers)
        is_bipolar = 5 * beyond > len(self._numbers) and max(self._numbers) <= 19
        return self._are_bare and is_bipolar and self._is_one_sided()

    def notices(self) -> list[Notice]:
        notices = []
        if self._examples:
            examples = listing(list(self._examples.values()), _EXAMPLES)
            message = f"Answers in words were read on the scale of 1 to 9: {examples}."
            notices.append(Notice("words_as_numbers", message))
        if self._are_bare and self._is_one_sided():
            message = (
                "No answer favours the second of its pair. The numbers were read as ratios: if "
                "they are positions on a scale, or strengths alone, the result is wrong."
            )
            notices.append(Notice("answers_one_sided", message))
        beyond = [x for x in self._numbers if x > _BEYOND_SCALES]
        if beyond and _MISSING_CODES.issuperset(beyond):
            codes = listing([f"{x:g}" for x in sorted(set(beyond))])
            message = f"{codes} was read as a ratio. If it stands for no answer, leave it blank."
            notices.append(Notice("code_as_ratio", message))
        return notices
