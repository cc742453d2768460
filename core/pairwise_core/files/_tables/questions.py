"""The two alternatives in a question such as "3. How important is A vs B?"."""

import re
from collections.abc import Mapping
from itertools import accumulate, takewhile

from pairwise_core.files._cells.values import key_of
from pairwise_core.files._tables.answers import Answers, Place
from pairwise_core.files._tables.tables import Spellings

_VERSUS = re.compile(r"[ _.](?:vs\.?|versus)[ _.]", re.IGNORECASE)
_SHORT_VERSUS = re.compile(r" v\.? ")
_BRACKETED = re.compile(r"\[([^\[\]]*)\]$")
_NUMBERING = re.compile(r"Q?\d+[a-z]?[.:)] |Q\d+[ _-]+", re.IGNORECASE)
_TOKEN = re.compile(r"\w+|\W")
_LONGEST = 1000
_MOST_CUTS = 100
_SAMPLE = 1000


def split_question(text: str) -> list[str] | None:
    if len(text) > _LONGEST:
        return None
    if (inner := _BRACKETED.search(text)) and (sides := split_question(inner[1])):
        return sides
    if numbering := _NUMBERING.match(text):
        text = text[numbering.end() :]
    sides = (_VERSUS if _VERSUS.search(text) else _SHORT_VERSUS).split(text.rstrip("? "))
    sides = [side.strip() for side in sides]
    return sides if len(sides) == 2 and all(sides) else None


def labelled(
    questions: Mapping[Place, list[str]], spellings: Spellings, answers: Answers
) -> dict[Place, list[str]]:
    """Take off wording that the questions share, if it would pass for part of a label."""
    firsts, seconds = ({sides[at] for sides in questions.values()} for at in (0, 1))
    starts = _cuts([_TOKEN.findall(text)[:-1] for text in firsts])
    ends = _cuts([_TOKEN.findall(text)[:0:-1] for text in seconds])
    heads = [{key_of(text[cut:]) for text in sorted(firsts)[:_SAMPLE]} for cut in starts]
    tails = [
        {key_of(text[: len(text) - cut]) for text in sorted(seconds)[:_SAMPLE]} for cut in ends
    ]
    # The right cut is the shortest that makes the most labels on the two sides coincide.
    _, start, end = min(
        (len(head | tail), start, end)
        for start, head in zip(starts, heads, strict=True)
        for end, tail in zip(ends, tails, strict=True)
    )
    named = {}
    for place, (first, second) in questions.items():
        if start or end:
            answers.note("wording_skipped", place)
        sides = first[start:].strip(), second[: len(second) - end].strip()
        named[place] = [spellings.of(side, place) for side in sides]
    firsts, seconds = ({sides[at] for sides in named.values()} for at in (0, 1))
    for place, (first, second) in named.items():
        endings = {first[match.end() :] for match in re.finditer(" ", first)}
        openings = {second[: match.start()] for match in re.finditer(" ", second)}
        if (first not in seconds and endings & seconds) or (
            second not in firsts and openings & firsts
        ):
            answers.note("labels_similar", place)
    return named


def _cuts(tokens: list[list[str]]) -> list[int]:
    """The lengths in characters of the first 0, 1, 2, … tokens, as far as all have them alike."""
    shared = takewhile(lambda column: len(set(column)) == 1, zip(*tokens, strict=False))
    return [0, *accumulate(len(column[0]) for column in shared)][:_MOST_CUTS]
