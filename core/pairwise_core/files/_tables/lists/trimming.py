"""Where a question's wording ends and its labels begin.

"Price (EUR)" is a label, and "Elm (Shade)" a label and its criterion. What tells them apart is
that the right cut makes labels recur: on both sides of "vs", or as the criteria of other questions.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate, islice, product, takewhile
from typing import NamedTuple

from pairwise_core.files.formats.values import key_of

RESPECT = re.compile(
    r"(?<![^\W_])(?:w\.?r\.?t\b\.?|wrt(?=[_.])|with (?:respect|regards?) to|in terms of)[ _.:]*",
    re.IGNORECASE,
)
"""Words after which a criterion is sure to be named."""

_NUMBERING = re.compile(r"(?:Q?\d+[a-z]?[.:)] |Q\d+[ _-]+)(?=.)", re.IGNORECASE)
_SCALE_HINT = re.compile(r"[(\[](?:scale:? )?(?:1|1/9|-9) ?(?:[-–…]|to) ?9[)\]]$", re.IGNORECASE)
_LEAD_IN = re.compile(
    r".*\b(?:how (?:much |many times )?(?:more )?(?:\w+ ){0,2}?(?:is|are|do you prefer)"
    r"|which (?:\w+ ){0,3}?(?:is (?:the )?(?:more \w+|better|preferred)|do you prefer)[:,?]?"
    r"|(?:please )?compare:?|(?:comparison|importance) (?:between|of)) (?=.)",
    re.IGNORECASE,
)
_BEFORE_LABEL = re.compile(r"[:?;|>→\])] ?|[,.] |(?<= )[-–—] |[_/(\[]|\.(?!\d)|^[\d.]+ ")
_AFTER_LABEL = re.compile(
    r" ?[:?;|(\[]|[,.] | [-–—] |[_/]|\.(?!\d)| (?:for|on|under|in|by|given|regarding|based on) "
)
_WORD = re.compile(r"[^\W_]+[)\]]?")
_TOKEN = re.compile(r"\w+|\W")
_MARKS = " :;,.?-–—_/|>"
_MOST_CUTS = 100
_MOST_WORDS = 30
_SAMPLE = 1000

_Cutter = Callable[[str], str]
"""From a side of a question to its label."""


class Question(NamedTuple):
    a: str
    b: str
    context: str = ""
    """The words around the pair, which may name a criterion."""
    is_trimmed: bool = False
    is_sure: bool = True
    """Whether "vs" joins the two, and not merely a sign or a common word."""


def trimmed(splits: Mapping[str, tuple[str, str, str]]) -> dict[str, Question]:
    """`splits` has each question's left side, its right side, and any words outside those."""
    if not splits:
        return {}
    numbered = not any(_NUMBERING.match(right) for _, right, _ in splits.values())
    given = [
        (left[number.end() :] if numbered and (number := _NUMBERING.match(left)) else left, *rest)
        for left, *rest in splits.values()
    ]
    plain = [(_plain_left(left), _plain_right(right)) for left, right, _ in given]
    cut_left, cut_right = _best_cutters(plain[:_SAMPLE])
    cut = [(cut_left(left), cut_right(right)) for left, right in plain]
    start, end = _shared_wording(cut)
    questions = {}
    for text, (left, right, outside), (a, b) in zip(splits, given, cut, strict=True):
        a, b = a[start:], b[: len(b) - end]
        parts = outside, left[: len(left) - len(a)], right[len(b) :]
        context = "; ".join(filter(None, map(_bare, parts)))
        questions[text] = Question(a.strip(), b.strip(), context, (a, b) != (left, right))
    return questions


def _bare(words: str) -> str:
    """Without the marks that set the words apart from the pair."""
    words = words.strip(_MARKS)
    for opening, closing in ("[]", "()"):
        surplus = words.count(opening) - words.count(closing)
        if words.startswith(opening) and words.endswith(closing) and not surplus:
            words = words[1:-1]
        elif surplus:
            words = words.strip(opening if surplus > 0 else closing)
    return words.strip(_MARKS)


def _plain_left(left: str) -> str:
    """Without the wording that cannot be part of a label."""
    if lead_in := _LEAD_IN.match(left):
        return left[lead_in.end() :]
    if respect := RESPECT.search(left):
        ends = [match.end() for match in re.finditer(r"[:?] ?|, | [-–—] |[)\]] ", left)]
        return left[max(ends) :] or left if ends and max(ends) > respect.end() else left
    return left


def _plain_right(right: str) -> str:
    rest = RESPECT.search(right) or _SCALE_HINT.search(right)
    return right[: rest.start()].rstrip(" _.,:;-–([") or right if rest else right


def _best_cutters(sides: Sequence[tuple[str, str]]) -> tuple[_Cutter, _Cutter]:
    lefts, rights = ({pair[at] for pair in sides} for at in (0, 1))
    whole = {key_of(text) for text in lefts} & {key_of(text) for text in rights}

    def cuts(cutters: Iterable[_Cutter], texts: set[str]) -> list[tuple[_Cutter, dict[str, str]]]:
        """Each distinct cutter, and the labels that it gives. A text on both sides stays whole."""
        found: dict[tuple[str, ...], tuple[_Cutter, dict[str, str]]] = {}
        for cutter in cutters:

            def sparing(text: str, cutter: _Cutter = cutter) -> str:
                return text if key_of(text) in whole else cutter(text) or text

            labels = {text: sparing(text) for text in texts}
            # Wording comes more than once.
            if sum(text != label for text, label in labels.items()) != 1:
                found.setdefault(tuple(labels.values()), (sparing, labels))
        return list(found.values())

    def merit(firsts: dict[str, str], seconds: dict[str, str]) -> int:
        a, b = ({label.casefold() for label in each.values()} for each in (firsts, seconds))
        if any(firsts[left] == seconds[right] and left != right for left, right in sides):
            return -1
        rests = [text[: -len(label)] for text, label in firsts.items()]
        rests += [text[len(label) :] for text, label in seconds.items()]
        uncut = {x.casefold() for each in (firsts, seconds) for x in each if each[x] == x}
        named = {phrase for rest in set(rests) for phrase in phrases_in(rest)} & uncut
        return len(a & b) + len(named)

    left_cuts = cuts([str, _learned_start(lefts, rights), *_starts()], lefts)
    right_cuts = cuts([str, _learned_end(lefts, rights), *_ends()], rights)
    left, right = max(product(left_cuts, right_cuts), key=lambda x: merit(x[0][1], x[1][1]))
    return left[0], right[0]


def phrases_in(text: str) -> set[str]:
    """Every run of whole words, in lower case."""
    text = text.casefold()
    words = list(islice(_WORD.finditer(text), _MOST_WORDS))
    runs = {text[x.start() : y.end()] for at, x in enumerate(words) for y in words[at:]}
    return runs | {run.rstrip(")]") for run in runs}


def _starts() -> list[_Cutter]:
    def after(text: str, which: int) -> str:
        ends = [m.end() for m in _BEFORE_LABEL.finditer(_masked(text)) if m.end() < len(text)]
        return text[ends[which] :] if ends else text

    return [lambda text: after(text, -1), lambda text: after(text, 0)]


def _masked(text: str) -> str:
    """Brackets at the end of a left side belong to its label."""
    return re.sub(r"\([^()]*\)$|\[[^\[\]]*\]$", lambda match: "x" * len(match[0]), text)


def _ends() -> list[_Cutter]:
    def before(text: str, which: int) -> str:
        starts = [match.start() for match in _AFTER_LABEL.finditer(text) if match.start()]
        return text[: starts[which]] if starts else text

    return [lambda text: before(text, -1), lambda text: before(text, 0)]


def _learned_start(lefts: set[str], rights: set[str]) -> _Cutter:
    """A label that ends a left side and starts a right one shows what wording comes before."""
    openings = {text[:end] for text in rights for end in _word_ends(text)}
    wordings = set()
    for text in lefts:
        starts = [len(text) - end for end in reversed(_word_ends(text[::-1]))]
        wordings.add(text[: next((at for at in starts if text[at:] in openings), 0)].lower())

    def has(text: str, wording: str) -> bool:
        return text[: len(wording)].lower() == wording

    sound = [
        wording
        for wording in sorted(filter(None, wordings), key=lambda x: (-len(x), x))[:_MOST_CUTS]
        if sum(has(text, wording) for text in lefts) > 1
        and not any(has(text, wording) for text in rights)
    ]
    return lambda text: next((text[len(x) :] for x in sound if has(text, x)), text)


def _learned_end(lefts: set[str], rights: set[str]) -> _Cutter:
    mirrored = _learned_start({text[::-1] for text in rights}, {text[::-1] for text in lefts})
    return lambda text: mirrored(text[::-1])[::-1]


def _word_ends(text: str) -> list[int]:
    ends = re.finditer(r"[^\W_](?![^\W_])|[()\[\]]", text)
    return [*(match.end() for match in islice(ends, _MOST_WORDS)), len(text)]


def _shared_wording(sides: Sequence[tuple[str, str]]) -> tuple[int, int]:
    """How many characters that all questions share to take off their start, and their end."""
    firsts, seconds = (sorted({pair[at] for pair in sides}) for at in (0, 1))
    starts = _shared([_TOKEN.findall(text)[:-1] for text in firsts])
    ends = _shared([_TOKEN.findall(text)[:0:-1] for text in seconds])
    heads = [{key_of(text[cut:]) for text in firsts[:_SAMPLE]} for cut in starts]
    tails = [{key_of(text[: len(text) - cut]) for text in seconds[:_SAMPLE]} for cut in ends]
    # The right cut is the shortest that makes the most labels on the two sides coincide.
    _, start, end = min(
        (len(head | tail), start, end)
        for start, head in zip(starts, heads, strict=True)
        for end, tail in zip(ends, tails, strict=True)
    )
    return start, end


def _shared(tokens: list[list[str]]) -> list[int]:
    """The lengths in characters of the first 0, 1, 2, … tokens, as far as all have them alike."""
    return [0, *accumulate(map(len, shared_start(tokens)))][:_MOST_CUTS]


def shared_start(lists: list[list[str]]) -> list[str]:
    columns = takewhile(lambda column: len(set(column)) == 1, zip(*lists, strict=False))
    return [column[0] for column in columns]
