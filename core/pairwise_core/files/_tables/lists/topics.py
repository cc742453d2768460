"""What a set of questions is about: its labels, and the criterion that each is asked under."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from pairwise_core.base import MAX_LABEL_LENGTH
from pairwise_core.files._tables.answers import Answers, Place
from pairwise_core.files._tables.lists.trimming import RESPECT, Question, phrases_in, shared_start
from pairwise_core.files._tables.tables import Spellings

_CLAUSE_END = re.compile(r"[:;?,] |[;?]|\. | [-–—→] | ?\[")
_ARTICLE = re.compile(r"(?:the )?(?:(?:sub-?)?criteri(?:on|a) )?(?=.)", re.IGNORECASE)
_MARKS = " :;,.?-–—_/|'\"“”‘’"


def named_pairs(
    questions: Mapping[Place, Question], spellings: Spellings, answers: Answers
) -> dict[Place, tuple[str, str, str]]:
    """Each question's two labels, and its criterion or an empty text."""
    pairs = {at: (spellings.of(x.a, at), spellings.of(x.b, at)) for at, x in questions.items()}
    contexts = [question.context for question in questions.values()]
    criteria = _criteria(list(pairs.values()), contexts)
    for (place, question), criterion in zip(questions.items(), criteria, strict=True):
        if not question.is_sure:
            answers.note("pairs_assumed", place)
        elif question.is_trimmed and not criterion:
            answers.note("wording_skipped", place)
    _note_similar(pairs, answers)
    return {at: (*pair, x) for (at, pair), x in zip(pairs.items(), criteria, strict=True)}


def _note_similar(pairs: Mapping[Place, tuple[str, str]], answers: Answers) -> None:
    """A label that is another with words before or after it may be that one, badly trimmed."""
    firsts, seconds = ({sides[at] for sides in pairs.values()} for at in (0, 1))
    for place, (first, second) in pairs.items():
        endings = {first[match.end() :] for match in re.finditer(" ", first)}
        openings = {second[: match.start()] for match in re.finditer(" ", second)}
        if (first not in seconds and endings & seconds) or (
            second not in firsts and openings & firsts
        ):
            answers.note("labels_similar", place)


def _criteria(pairs: Sequence[tuple[str, str]], contexts: Sequence[str]) -> list[str]:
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
    unstated = [context for context, name in stated.items() if context and not name]
    mentioned = {x: _mentioned(x, labels.keys() - own[x]) for x in unstated}
    uses = Counter(mentioned.values())
    rest = [x for x in unstated if not mentioned[x] or uses[mentioned[x]] > 1]
    names = {x: labels.get(mentioned[x], "") for x in unstated} | _without_shared_words(rest)
    return [names.get(key, key)[:MAX_LABEL_LENGTH] for key in keys]


def _stated(context: str, labels: Mapping[str, str]) -> str:
    """The criterion after words such as "with respect to"."""
    respect = RESPECT.search(context)
    if not respect:
        return ""
    rest = context[respect.end() :]
    clauses = [rest[: end.start()] for end in _CLAUSE_END.finditer(rest)] + [rest]
    names = [clause.strip(_MARKS) for clause in clauses]
    bare = [name[m.end() :].strip(_MARKS) for name in names if (m := _ARTICLE.match(name))]
    known = (labels[x.casefold()] for x in [*names[::-1], *bare[::-1]] if x.casefold() in labels)
    return next(known, names[0])


def _mentioned(context: str, labels: set[str]) -> str:
    """The one label that the text names, leaving aside those that are part of a longer one."""
    found = phrases_in(context) & labels
    longest = max(sorted(found), key=len, default="")
    return longest if all(label in longest for label in found) else ""


def _without_shared_words(contexts: list[str]) -> dict[str, str]:
    """From "Compare the trees for shade" and "Compare the trees for upkeep", the last words."""
    words = [context.split(" ") for context in contexts]
    start = len(shared_start(words))
    end = len(shared_start([each[start:][::-1] for each in words]))
    # A word or two that all share are more likely part of their names, as in "Criterion 2".
    start, end = (count if count > 2 else 0 for count in (start, end))
    return {
        context: " ".join(each[start : len(each) - end]).strip(_MARKS) or context
        for context, each in zip(contexts, words, strict=True)
    }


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
    return (
        len(asked) > len(set(pairs))
        or sum(map(len, own.values())) == len(labels)
        or any(x.casefold() in labels and x.casefold() not in own[x] for x in own)
    )
