"""The two alternatives in a question such as "3. For shade, how good is Oak vs Elm?"."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from pairwise_core.files._tables.lists.trimming import Question, trimmed

_VERSUS = re.compile(r"[ _.-](?:vs\.?|versus|v/s)[ _.-]", re.IGNORECASE)
_SHORT_VERSUS = re.compile(r" v\.? |(?<=[^\W_A-Z])VS(?=[^\W_])|(?<=[^\x00-\u2e7f])vs\.?")
# These stand in many texts that are no questions, so they count only where their sides recur.
_THAN = re.compile(r" (?:is |are )?(?:(?:more \w+|better) )?than ", re.IGNORECASE)
_JOINING_WORDS = [_THAN] + [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r",? (?:(?:as|when) )?(?:compared (?:to|with)|relative to|against|over|frente a"
        r"|dibanding(?:kan)?(?: dengan)?|gegenüber|대) ",
        r"[ _](?:or|oder|ou|o|atau|lub|veya|или)[ _]",
        r" (?:and|und|et|y|e|dan|и) ",
        r"[ _.-](?:to|with|x|×)[ _.-]",
        r" ?[与與和对對対と] ?",
    )
]
_JOINING_SIGNS = [
    re.compile(pattern)
    for pattern in (r" ?(?:<[-=]*>|↔|⇔|\|) ?", " [-–—] ", "_+", " ?/ ?", " ?: ?", " ?[-–] ?", r"\.")
]
_BRACKETED = re.compile(r"\[([^\[\]]*)\]$|\(([^()]*)\)\??$")
_COPY_NUMBER = re.compile(r"(?<!\d)\.+\d+$")
_INVERTING = re.compile(r"\b(?:less|least|worse)\b.* (?:than|or) ", re.IGNORECASE)
_LONGEST = 1000
_MOST_JOINTS = 12
_FEWEST_PAIRS = 3
_SAMPLE = 200


class Split(NamedTuple):
    left: str
    right: str
    outside: str = ""
    """What stands before the brackets, if the pair is in brackets."""


def _splits(text: str, joint: re.Pattern[str]) -> list[Split]:
    """One for each place at which `joint` could part the two sides."""
    outside = ""
    inner = _BRACKETED.search(text)
    if inner and joint.search(pair := inner[1] or inner[2] or ""):
        before = text[: inner.start()]
        if inner[1] or not _VERSUS.search(before):
            text, outside = pair, before
    text = text.rstrip("?\uff1f ").removesuffix("相比")
    found = [(text[: m.start()].strip(), text[m.end() :].strip()) for m in joint.finditer(text)]
    return [Split(left, right, outside) for left, right in found[:_MOST_JOINTS] if left and right]


def split_question(text: str) -> Split | None:
    """The two sides of "vs", with any wording still on them."""
    if len(text) > _LONGEST:
        return None
    for joint in (_VERSUS, _SHORT_VERSUS):
        if joint.search(text):
            splits = _splits(text, joint)
            return splits[0] if len(splits) == 1 else None
    return None


def find_questions(texts: Iterable[str]) -> dict[str, Question]:
    """Those of the texts that ask about a pair."""
    distinct = dict.fromkeys(text for text in texts if len(text) <= _LONGEST)
    # pandas and R number the repeats of a column's name.
    originals = {
        text: base if (base := _COPY_NUMBER.sub("", text)) in distinct else text
        for text in distinct
    }
    own = list(dict.fromkeys(originals.values()))
    found = trimmed({text: split for text in own if (split := split_question(text))})
    joints = _JOINING_WORDS if len(found) > 1 else _JOINING_WORDS + _JOINING_SIGNS
    rest = [text for text in own if text not in found and not _INVERTING.search(text)]
    joined = _joined(rest, joints)
    asked = {frozenset(each[:2]) for each in found.values()}
    found |= {text: each for text, each in joined.items() if frozenset(each[:2]) not in asked}
    return {text: found[base] for text, base in originals.items() if base in found}


def _joined(texts: list[str], joints: list[re.Pattern[str]]) -> dict[str, Question]:
    """The questions by the way of parting the texts that does best on a sample."""
    samples = {joint: list(islice(filter(joint.search, texts), _SAMPLE)) for joint in joints}
    tried = [
        (joint, which, _recurring(trimmed(splits)))
        for joint, sample in samples.items()
        if len(sample) >= _FEWEST_PAIRS
        for which, splits in enumerate(_partings(sample, joint))
    ]
    if not any(questions for _, _, questions in tried):
        return {}
    joint, which, questions = max(tried, key=lambda each: _soundness(each[2]))
    if len(samples[joint]) < _SAMPLE:
        return questions
    return _recurring(trimmed(_partings(texts, joint)[which]))


def _partings(texts: list[str], joint: re.Pattern[str]) -> list[dict[str, Split]]:
    """Where a text has the joint several times: at the likeliest, at the last and at the first."""
    if joint is _THAN:  # "Oak is better than Elm" is an answer.
        texts = [text for text in texts if "how " in text.lower()]
    ways = {text: splits for text in texts if (splits := _splits(text, joint))}
    # In fuel_cost_safety, the labels are the parts that other texts have too.
    seen = Counter(side for splits in ways.values() for each in splits for side in each[:2])
    likeliest = {
        text: max(splits, key=lambda each: min(seen[each.left], seen[each.right]))
        for text, splits in ways.items()
    }
    if all(len(splits) == 1 for splits in ways.values()):
        return [likeliest]
    return [likeliest, *({text: splits[at] for text, splits in ways.items()} for at in (-1, 0))]


def _soundness(questions: dict[str, Question]) -> tuple[int, int]:
    """Read rightly, shade_oak_elm and its like make triangles under criteria that are weighed."""
    neighbours: dict[tuple[str, str], set[str]] = defaultdict(set)
    for each in questions.values():
        neighbours[each.context, each.a].add(each.b)
        neighbours[each.context, each.b].add(each.a)
    ends = [(neighbours[x.context, x.a], neighbours[x.context, x.b]) for x in questions.values()]
    weighed = {context for context, _ in neighbours} & {label for _, label in neighbours}
    return len(questions), sum(not a.isdisjoint(b) for a, b in ends) + len(weighed)


def _recurring(questions: dict[str, Question]) -> dict[str, Question]:
    """The questions whose labels recur as those of a real survey do."""
    pairs = [(each.a.casefold(), each.b.casefold()) for each in questions.values()]
    if any(a == b for a, b in pairs):
        return {}  # Codes such as Q1_1.
    leader = components_of(pairs)
    sound = _sound_sets(pairs, leader)
    kept = [each for each in questions.values() if leader[each.a.casefold()] in sound]
    # A hierarchy also has sets of just two, which the others name or are named by.
    labels = {label.casefold() for each in kept for label in each[:2]}
    contexts = {each.context.casefold() for each in kept} - {""}
    return {
        text: each._replace(is_sure=False)
        for (text, each), (a, b) in zip(questions.items(), pairs, strict=True)
        if leader[a] in sound
        or each.context.casefold() in contexts
        or (any(a in x for x in contexts) and any(b in x for x in contexts))
        or any(label in each.context.casefold() for label in labels if len(label) > 2)
    }


def _sound_sets(pairs: list[tuple[str, str]], leader: dict[str, str]) -> set[str]:
    """The leaders of those that have a triangle, or half their labels on both sides.

    A table's columns such as cost_min, cost_max and size_min have neither.
    """
    neighbours: dict[str, set[str]] = defaultdict(set)
    for a, b in pairs:
        neighbours[a].add(b)
        neighbours[b].add(a)
    sizes = Counter(leader.values())
    both_sides = Counter(leader[x] for x in {a for a, _ in pairs} & {b for _, b in pairs})
    chains = {each for each, count in both_sides.items() if 2 * count >= sizes[each] > 3}
    return chains | {leader[a] for a, b in pairs if not neighbours[a].isdisjoint(neighbours[b])}


def components_of(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """For each label, one that stands for all that pairs link it to."""
    neighbours: dict[str, set[str]] = {}
    for a, b in pairs:
        neighbours.setdefault(a, set()).add(b)
        neighbours.setdefault(b, set()).add(a)
    leader: dict[str, str] = {}
    for first in neighbours:
        waiting = [first]
        while waiting:
            if (label := waiting.pop()) not in leader:
                leader[label] = first
                waiting += neighbours[label]
    return leader
