"""The pair and the criterion in a question such as "3. For shade, how good is Oak vs Elm?".

A question is split at its joint, and the wording is then cut from both sides. "Price (EUR)" is a
label, and "Elm (Shade)" a label and its criterion. What tells them apart is that the right cut
makes labels recur: on both sides of "vs", or as the criteria of other questions.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain, compress, islice, product, takewhile
from typing import NamedTuple

from pairwise_core.base import MAX_LABEL_LENGTH
from pairwise_core.files.apply.book import Place
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import linked_groups
from pairwise_core.files.detect.scan import Scan
from pairwise_core.files.formats.values import key_of

_SIGNS = (r" ?(?:<[-=]*>|↔|⇔|\|) ?", " [-–—] ", "_+", " ?/ ?", " ?: ?", " ?[-–] ?", r"\.")
_JOINING_SIGNS = list(map(re.compile, _SIGNS))
_BRACKETED = re.compile(r"\[([^\[\]]*)\]$|\(([^()]*)\)\??$")
_TIME = re.compile(r"\d+[-/.]\d+[-/.]\d+,? \d+:\d\d")
_COPY_NUMBER = re.compile(r"(?<!\d)\.+\d+$")
_NUMBERING = re.compile(r"^(?:[Qq]?\d+[A-Za-z]?[.:)] |[Qq]\d+[ _-]+|[a-z][.)] )(?=.)")
_SCALE_HINT = re.compile(r"[(\[](?:scale:? )?(?:1|1/9|-9) ?(?:[-–…]|to) ?9[)\]]$", re.IGNORECASE)
_BEFORE_LABEL = re.compile(r"[:?;|>→\])] ?|[,.] |(?<= )[-–—] |[_/(\[]|\.(?!\d)|^[\d.]+ ")
_AFTER_LABEL = re.compile(rf" ?[:?;|(\[]|, |\. | [-–—] |[_/]|\.(?!\d)| {vocabulary.PREPOSITION} ")
_CLAUSE_END = re.compile(r"[:;?,] |[;?]|\. | [-–—→] | ?\[")
_MARKS = " :;,.?-–—_/|>'\"“”‘’"
_LONGEST, _MOST_JOINTS, _MOST_CUTS, _MOST_WORDS = 1000, 12, 100, 30
_FEWEST_PAIRS = 3
_SAMPLE_FOR_JOINTS, _SAMPLE_FOR_CUTS = 200, 1000

_Split = tuple[str, str, str]
"""A question's left side, its right side, and what stands before any brackets round both."""
_Cutter = Callable[[str], str]
"""From a side of a question to its label."""


class Asked(NamedTuple):
    """The pair that a question asks about."""

    a: str
    b: str
    context: str = ""
    """The words around the pair, which may name a criterion."""
    is_trimmed: bool = False
    is_sure: bool = True
    """Whether "vs" joins the two, and not merely a sign or a common word."""


def find_questions(texts: Iterable[str]) -> dict[str, Asked]:
    """Those of the texts that ask about a pair."""
    # pandas and R number the repeats of a column's name.
    bases = {text: _COPY_NUMBER.sub("", text) for text in texts if len(text) <= _LONGEST}
    originals = {text: base if base in bases else text for text, base in bases.items()}
    distinct = dict.fromkeys(originals.values())
    found = _trimmed({text: split for text in distinct if (split := split_question(text))})
    joints = vocabulary.JOINING_WORDS + ([] if len(found) > 1 else _JOINING_SIGNS)
    joined = _joined([x for x in distinct if x not in found and not _TIME.match(x)], joints)
    asked = {frozenset(each[:2]) for each in found.values()}
    found |= {text: each for text, each in joined.items() if frozenset(each[:2]) not in asked}
    return {text: found[base] for text, base in originals.items() if base in found}


def split_question(text: str) -> _Split | None:
    """The two sides of "vs", with any wording still on them."""
    joints = (vocabulary.VERSUS, vocabulary.SHORT_VERSUS) if len(text) <= _LONGEST else ()
    splits = next((_splits(text, joint) for joint in joints if joint.search(text)), [])
    return splits[0] if len(splits) == 1 else None


def _splits(text: str, joint: re.Pattern[str]) -> list[_Split]:
    """Split the text at each place at which `joint` could part the two sides."""
    outside, inner = "", _BRACKETED.search(text)
    if inner and joint.search(pair := inner[1] or inner[2] or ""):
        before = text[: inner.start()]
        if inner[1] or not vocabulary.VERSUS.search(before):
            text, outside = pair, before
    text = text.rstrip("?\uff1f ").removesuffix(vocabulary.COMPARED)
    found = [(text[: m.start()].strip(), text[m.end() :].strip()) for m in joint.finditer(text)]
    return [(left, right, outside) for left, right in found[:_MOST_JOINTS] if left and right]


def _joined(texts: list[str], joints: list[re.Pattern[str]]) -> dict[str, Asked]:
    """The questions by the way of parting the texts that does best on a sample."""
    samples = {x: list(islice(filter(x.search, texts), _SAMPLE_FOR_JOINTS)) for x in joints}
    tried = {
        (joint, way): _recurring(_trimmed(splits))
        for joint, sample in samples.items()
        if len(sample) >= _FEWEST_PAIRS
        for way, splits in enumerate(_partings(sample, joint))
    }
    if not any(tried.values()):
        return {}
    joint, way = max(tried, key=lambda key: _soundness(tried[key]))
    return _recurring(_trimmed(_partings(texts, joint)[way]))


def _partings(texts: list[str], joint: re.Pattern[str]) -> list[dict[str, _Split]]:
    """Split all the texts at their likeliest joint, at their last, and at their first."""
    if joint is vocabulary.ASKS_THAN:  # "Oak is better than Elm" is an answer.
        texts = list(filter(vocabulary.ASKS_HOW.search, texts))
    ways = {text: splits for text in texts if (splits := _splits(text, joint))}
    # In fuel_cost_safety, the labels are the parts that other texts have too.
    seen = Counter(side for splits in ways.values() for each in splits for side in each[:2])
    likeliest = {x: max(own, key=lambda y: min(seen[y[0]], seen[y[1]])) for x, own in ways.items()}
    ends = (-1, 0) if any(len(splits) > 1 for splits in ways.values()) else ()
    return [likeliest, *({text: splits[at] for text, splits in ways.items()} for at in ends)]


def _in_triangles(pairs: Sequence[tuple[object, object]]) -> list[bool]:
    """For each pair, whether both its labels are compared with some third one."""
    neighbours = defaultdict(set)
    for a, b in pairs:
        neighbours[a].add(b)
        neighbours[b].add(a)
    return [not neighbours[a].isdisjoint(neighbours[b]) for a, b in pairs]


def _soundness(questions: dict[str, Asked]) -> tuple[int, int]:
    """Score a reading. The right one makes triangles, under criteria that are weighed."""
    asked = questions.values()
    triangles = _in_triangles([((x.context, x.a), (x.context, x.b)) for x in asked])
    weighed = {x.context for x in asked} & {label for x in asked for label in x[:2]}
    return len(asked), sum(triangles) + len(weighed)


def _recurring(questions: dict[str, Asked]) -> dict[str, Asked]:
    """The questions whose labels recur as a survey's do, and those of cost_min, size_min do not."""
    pairs = [(each.a.casefold(), each.b.casefold()) for each in questions.values()]
    if any(a == b for a, b in pairs):
        return {}  # Codes such as Q1_1.
    in_triangles = {a for a, _ in compress(pairs, _in_triangles(pairs))}
    on_both_sides = {a for a, _ in pairs} & {b for _, b in pairs}
    sound: set[str] = set()
    for group in map(set, linked_groups(pairs)):
        if group & in_triangles or 2 * len(group & on_both_sides) >= len(group) > 3:
            sound |= group
    # A hierarchy also has sets of just two, which the others name or are named by.
    contexts = {x.context.casefold() for x in questions.values() if x.a.casefold() in sound} - {""}
    return {
        text: each._replace(is_sure=False)
        for (text, each), (a, b) in zip(questions.items(), pairs, strict=True)
        if a in sound
        or each.context.casefold() in contexts
        or (any(a in x for x in contexts) and any(b in x for x in contexts))
        or any(label in each.context.casefold() for label in sound if len(label) > 2)
    }


def _trimmed(splits: Mapping[str, _Split]) -> dict[str, Asked]:
    """Cut the labels out of each question's two sides."""
    if not splits:
        return {}
    if not any(_NUMBERING.match(right) for _, right, _ in splits.values()):
        splits = {text: (_NUMBERING.sub("", x[0]), *x[1:]) for text, x in splits.items()}
    plain = [(_plain_left(left), _plain_right(right)) for left, right, _ in splits.values()]
    cut_left, cut_right = _best_cutters(plain[:_SAMPLE_FOR_CUTS])
    questions = {}
    for (text, (left, right, outside)), (a, b) in zip(splits.items(), plain, strict=True):
        a, b = cut_left(a), cut_right(b)
        parts = outside, left[: len(left) - len(a)], right[len(b) :]
        context = "; ".join(filter(None, map(_bare, parts)))
        questions[text] = Asked(a.strip(), b.strip(), context, (a, b) != (left, right))
    return questions


def _bare(words: str) -> str:
    """The words without the marks that set them apart from the pair."""
    words = words.strip(_MARKS)
    for opening, closing in ("[]", "()"):
        if surplus := words.count(opening) - words.count(closing):
            words = words.strip(opening if surplus > 0 else closing)
        elif words.startswith(opening) and words.endswith(closing):
            words = words[1:-1]
    return words.strip(_MARKS)


def _plain_left(left: str) -> str:
    """The left side without the wording that cannot be part of a label."""
    if lead_in := vocabulary.LEAD_IN.match(left):
        return left[lead_in.end() :]
    respect = vocabulary.RESPECT.search(left)
    end = max((match.end() for match in re.finditer(r"[:?] ?|, | [-–—] |[)\]] ", left)), default=0)
    return left[end:] if respect and respect.end() < end < len(left) else left


def _plain_right(right: str) -> str:
    """The right side without the wording that cannot be part of a label."""
    rest = vocabulary.RESPECT.search(right) or _SCALE_HINT.search(right)
    return right[: rest.start()].rstrip(" _.,:;-–([") or right if rest else right


def _best_cutters(sides: Sequence[tuple[str, str]]) -> tuple[_Cutter, _Cutter]:
    """The cutters of the left and the right sides that make the most labels recur."""
    lefts, rights = ({pair[at] for pair in sides} for at in (0, 1))
    whole = set(map(key_of, lefts)) & set(map(key_of, rights))

    def sparing(cutter: _Cutter, text: str) -> str:
        return text if key_of(text) in whole else cutter(text) or text

    def cuts(cutters: Iterable[_Cutter], texts: set[str]) -> list[tuple[_Cutter, dict[str, str]]]:
        found: dict[tuple[str, ...], tuple[_Cutter, dict[str, str]]] = {}
        for cutter in (partial(sparing, each) for each in (str, *cutters)):
            labels = {text: cutter(text) for text in texts}
            if sum(text != label for text, label in labels.items()) != 1:  # Wording comes again.
                found.setdefault(tuple(labels.values()), (cutter, labels))
        return list(found.values())

    def merit(firsts: dict[str, str], seconds: dict[str, str]) -> int:
        a, b = ({label.casefold() for label in each.values()} for each in (firsts, seconds))
        if any(firsts[left] == seconds[right] and left != right for left, right in sides):
            return -1
        rests = {text[: -len(label)] for text, label in firsts.items()}
        rests |= {text[len(label) :] for text, label in seconds.items()}
        uncut = {x.casefold() for each in (firsts, seconds) for x in each if each[x] == x}
        # An ending such as " - how much" follows labels that also come without it.
        ended = {x.casefold() for text, x in seconds.items() if x != text and x in seconds}
        return len(a & b) + len(uncut & set(chain(*map(_phrases_in, rests)))) + (len(ended) > 1)

    mirrored = _learned_start({text[::-1] for text in rights}, {text[::-1] for text in lefts})
    starts = _learned_start(lefts, rights), partial(_after, -1), partial(_after, 0)
    ends = lambda text: mirrored(text[::-1])[::-1], partial(_before, -1), partial(_before, 0)
    ways = product(cuts(starts, lefts), cuts(ends, rights))
    left, right = max(ways, key=lambda way: merit(way[0][1], way[1][1]))
    return left[0], right[0]


def _phrases_in(text: str) -> set[str]:
    """Every run of whole words, in lower case."""
    text = text.casefold()
    words = list(islice(re.finditer(r"[^\W_]+[)\]]?", text), _MOST_WORDS))
    runs = {text[x.start() : y.end()] for at, x in enumerate(words) for y in words[at:]}
    return runs | {run.rstrip(")]") for run in runs}


def _after(mark: int, left: str) -> str:
    """What follows the first or last mark. Brackets at the end belong to the label."""
    masked = re.sub(r"\([^()]*\)$|\[[^\[\]]*\]$", lambda match: "x" * len(match[0]), left)
    ends = [match.end() for match in _BEFORE_LABEL.finditer(masked) if match.end() < len(left)]
    return left[ends[mark] :] if ends else left


def _before(mark: int, right: str) -> str:
    """What stands before the first or last mark."""
    starts = [match.start() for match in _AFTER_LABEL.finditer(right) if match.start()]
    return right[: starts[mark]] if starts else right


def _learned_start(lefts: set[str], rights: set[str]) -> _Cutter:
    """Cut the wording that comes before labels which end a left side and start a right one."""

    def openings(text: str) -> list[str]:
        ends = islice(re.finditer(r"[^\W_](?![^\W_])|[()\[\]]", text), _MOST_WORDS)
        return [*(text[: end.end()] for end in ends), text]

    def has(text: str, wording: str) -> bool:
        return text[: len(wording)].lower() == wording

    labels, wordings = {x[::-1] for text in rights for x in openings(text)}, set()
    for text in lefts:
        label = max(labels.intersection(openings(text[::-1])), key=len, default=text)
        wordings.add(text[: -len(label)].lower())
    longest = sorted(filter(None, wordings), key=lambda x: (-len(x), x))[:_MOST_CUTS]
    recurring = [x for x in longest if sum(has(text, x) for text in lefts) > 1]
    sound = [x for x in recurring if not any(has(text, x) for text in rights)]
    return lambda text: next((text[len(x) :] for x in sound if has(text, x)), text)


def named_pairs(questions: Mapping[Place, Asked], scan: Scan) -> dict[Place, tuple[str, str, str]]:
    """Each question's two labels, and its criterion or an empty text."""
    pairs = {at: (scan.label(x.a, at), scan.label(x.b, at)) for at, x in questions.items()}
    contexts = [question.context for question in questions.values()]
    criteria = _criteria(list(pairs.values()), contexts)
    for (place, question), criterion in zip(questions.items(), criteria, strict=True):
        if not question.is_sure:
            scan.note("pairs_assumed", place)
        elif question.is_trimmed and not criterion:
            scan.note("wording_skipped", place)
    # A label that is another with words before or after it may be badly trimmed.
    firsts, seconds = ({sides[at] for sides in pairs.values()} for at in (0, 1))
    for place, (a, b) in pairs.items():
        endings = {a[match.end() :] for match in re.finditer(" ", a) if a not in seconds}
        openings = {b[: match.start()] for match in re.finditer(" ", b) if b not in firsts}
        if endings & seconds or openings & firsts:
            scan.note("labels_similar", place)
    return {at: (*pair, x) for (at, pair), x in zip(pairs.items(), criteria, strict=True)}


def _criteria(pairs: Sequence[tuple[str, str]], contexts: Sequence[str]) -> list[str]:
    """The criterion that the context of each pair names, or an empty text."""
    labels = {label.casefold(): label for pair in pairs for label in pair}
    spelt: dict[str, str] = {}
    contexts = [spelt.setdefault(context.casefold(), context) for context in contexts]
    stated = {context: _stated(context, labels) for context in set(contexts)}
    keys = [stated[context] or context for context in contexts]
    if not any(stated.values()) and not tells_apart(pairs, keys):
        return [""] * len(pairs)
    own: dict[str, set[str]] = defaultdict(set)
    for key, pair in zip(keys, pairs, strict=True):
        own[key].update(label.casefold() for label in pair)
    mentioned = {x: _mentioned(x, labels.keys() - own[x]) for x in stated if x and not stated[x]}
    uses = Counter(mentioned.values())
    names = {x: labels[label] for x, label in mentioned.items() if label and uses[label] == 1}
    names |= _without_shared_words([context for context in mentioned if context not in names])
    return [names.get(key, key)[:MAX_LABEL_LENGTH] for key in keys]


def _stated(context: str, labels: Mapping[str, str]) -> str:
    """The criterion after words such as "with respect to"."""
    if not (respect := vocabulary.RESPECT.search(context)):
        return ""
    rest = context[respect.end() :]
    clauses = [rest[: end.start()] for end in _CLAUSE_END.finditer(rest)] + [rest]
    names = [clause.strip(_MARKS) for clause in clauses]
    bare = [x[m.end() :].strip(_MARKS) for x in names if (m := vocabulary.ARTICLE.match(x))]
    known = (labels[x.casefold()] for x in [*names[::-1], *bare[::-1]] if x.casefold() in labels)
    return next(known, names[0])


def _mentioned(context: str, labels: set[str]) -> str:
    """The one label that the text names, leaving aside those that are part of a longer one."""
    found = _phrases_in(context) & labels
    longest = max(sorted(found), key=len, default="")
    return longest if all(label in longest for label in found) else ""


def _without_shared_words(contexts: list[str]) -> dict[str, str]:
    """Keep what differs, as the last words of "Compare them for shade" and "… for upkeep"."""
    words = {context: context.split(" ") for context in contexts}
    ends = (zip(*(own[::step] for own in words.values()), strict=False) for step in (1, -1))
    shared = (len(list(takewhile(lambda alike: len(set(alike)) == 1, each))) for each in ends)
    # A word or two that all share are more likely part of their names, as in "Criterion 2".
    start, end = (count if count > 2 else 0 for count in shared)
    return {x: " ".join(own[start : len(own) - end]).strip(_MARKS) or x for x, own in words.items()}


def tells_apart(pairs: Sequence[tuple[str, ...]], contexts: Sequence[str]) -> bool:
    """Whether the contexts mark separate sets of questions, and are not just varied wording.

    They do if they repeat a pair, share no label, or name the labels of other questions. Each of
    `pairs` is the two labels, and may go on with who answered.
    """
    if len(set(contexts)) < 2:
        return False
    asked = set(zip(pairs, contexts, strict=True))
    own: dict[str, set[str]] = defaultdict(set)
    for pair, context in asked:
        own[context].update(label.casefold() for label in pair[:2])
    labels = set().union(*own.values())
    name_others = any(x.casefold() in labels and x.casefold() not in own[x] for x in own)
    return name_others or len(asked) > len(set(pairs)) or sum(map(len, own.values())) == len(labels)
