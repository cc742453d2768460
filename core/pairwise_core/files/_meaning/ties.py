"""Tying tables to the criteria that they answer for. One table's labels name the others."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pairwise_core.files._meaning.label_sets import LabelSet
from pairwise_core.files._meaning.names import Fit, Match, Names, words_of
from pairwise_core.files._tables.legends import Legends
from pairwise_core.files._tables.tables import Table
from pairwise_core.files.formats.values import key_of

_MOST_SETS = 200


class Tie(NamedTuple):
    name: str
    """The key of the criterion's label."""
    fit: Fit
    text: str
    """What names it, or nothing if its labels are codes that begin with the criterion's."""


Ties = dict[Table, Tie]
_Texts = Callable[[Table], list[str]]


def _sheet(table: Table) -> list[str]:
    return [table.sheet] if table.sheet else []


# A file is written in one manner. A corner cell, say, may be left over from pasting a template.
_MANNERS: list[_Texts] = [
    lambda table: table.texts + _sheet(table),
    lambda table: table.texts[1:] + _sheet(table),
    lambda table: _sheet(table) + table.texts,
    lambda table: table.texts_below + _sheet(table),
]


def tie_tables(sets: dict[Table, LabelSet], legends: Legends) -> Ties:
    """Legends are consulted only if they tie more. Then they join the sets' other names."""
    candidates = list(dict.fromkeys(sets.values()))
    ties = _best(sets, candidates)
    if bottom := _alternatives(sets, ties):
        candidates.remove(bottom)
        ties = _best(sets, candidates)
    untied = Counter(sets[table] for table in sets if table not in ties)
    if len(untied) > 1 or (len(untied) == 1 and len(sets) > 1 and not ties):
        for each in candidates[:_MOST_SETS]:
            for names in legends.of(each.labels):
                for label, name in zip(each.labels, names, strict=True):
                    each.other_names[label].append(name)
        ties = _best(sets, candidates)
    return _by_codes(sets, candidates) | ties


def _alternatives(sets: dict[Table, LabelSet], ties: Ties) -> LabelSet | None:
    """A set that is weighed under several names, while few of its own labels name a table."""
    named = {tie.name for tie in ties.values()}
    under = Counter(each for each, _ in {(sets[table], tie.name) for table, tie in ties.items()})
    for each in sorted(set(sets.values()), key=lambda x: (-under[x], -len(x.tables)))[:1]:
        if under[each] > 1 and 2 * len(named & set(map(key_of, each.labels))) < len(each.labels):
            return each
    return None


def _best(sets: dict[Table, LabelSet], candidates: list[LabelSet]) -> Ties:
    names = Names(
        (spelling, key_of(label))
        for each in candidates
        for label in each.labels
        for spelling in (label, *each.other_names[label])
    )
    owners = Counter(key_of(label) for each in candidates for label in each.labels)
    # A table cannot answer for one of its own labels, unless another set has that too.
    barred = {
        each: {key for key in map(key_of, each.labels) if owners[key] <= (each in candidates)}
        for each in set(sets.values())
    }
    # Instructions that stand over every matrix may hold a criterion's name by chance.
    counts = Counter(text for table in sets for text in table.texts)
    stock = {text for text, count in counts.items() if 2 * count > len(sets)}
    attempts = (
        _tied({table: _match(table, texts, names, barred[sets[table]], worst) for table in sets})
        for worst in (Fit.NEAR, Fit.WITHIN)
        for texts in (*_MANNERS, lambda x: [t for t in x.texts if t not in stock] + _sheet(x))
    )
    return max(attempts, key=lambda ties: _merit(ties, sets))


def _merit(ties: Ties, sets: dict[Table, LabelSet]) -> tuple[int, int, bool]:
    """Captions taken for titles can name as many criteria, but then name the top matrices too."""
    names = {tie.name for tie in ties.values()}
    firm = {tie.name for tie in ties.values() if tie.fit < Fit.NEAR}
    has_top = bool(set(sets.values()) - {sets[table] for table in ties})
    return len(names), len(firm), has_top


def _match(
    table: Table, manner: _Texts, names: Names, barred: set[str], worst: Fit
) -> tuple[Match, str] | None:
    """The first text that speaks of any criterion."""
    texts = [table.criterion, table.criterion.rpartition(" > ")[2]] if table.criterion else None
    for text in manner(table) if texts is None else _most_exact_first(texts, names):
        for match in names.matches(text):
            others = tuple(name for name in match.names if name not in barred)
            is_clear = len(others) == 1 or (others and match.fit < Fit.NEAR)
            if is_clear and match.fit <= worst:
                return Match(others, match.fit), text
            if match.fit == Fit.EXACT:
                break
    return None


def _most_exact_first(texts: list[str], names: Names) -> list[str]:
    """A criterion is named by its whole text, or else by the last part of its path."""
    whole = names.matches(texts[0])
    return texts[:1] if whole and whole[0].fit == Fit.EXACT else texts[1:]


def _tied(matches: dict[Table, tuple[Match, str] | None]) -> Ties:
    """A text with several names means the one that no other table claims alone."""
    found = {table: each for table, each in matches.items() if each}
    claimed = {match.names[0] for match, _ in found.values() if len(match.names) == 1}
    ties = {}
    for table, (match, text) in found.items():
        free = [name for name in match.names if name not in claimed]
        if len(match.names) == 1:
            ties[table] = Tie(match.names[0], match.fit, text)
        elif len(free) == 1:
            ties[table] = Tie(free[0], Fit.NEAR, text)
    return ties


def _by_codes(sets: dict[Table, LabelSet], candidates: Iterable[LabelSet]) -> Ties:
    """C11 and C12, or C1.1 and C1.2, belong under C1."""
    codes = {_code(label): key_of(label) for each in candidates for label in each.labels}
    parents = {each: _parent(each.labels, codes) for each in set(sets.values()) if each.named}
    return {
        table: Tie(parent, Fit.NEAR, "")
        for table, each in sets.items()
        if (parent := parents.get(each)) and not table.criterion
    }


def _code(label: str) -> str:
    return "".join(words_of(label))


def _parent(labels: Sequence[str], codes: dict[str, str]) -> str | None:
    stems = {
        code[:-1] if code[:1].isalpha() and code[-1:].isdecimal() else ""
        for code in map(_code, labels)
    }
    return codes.get(stem) if len(stems) == 1 and (stem := stems.pop()) else None
