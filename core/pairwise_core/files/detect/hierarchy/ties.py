"""Tying tables to the criteria that they answer for. One table's labels name the others."""

from collections import Counter
from itertools import product
from typing import NamedTuple

from pairwise_core.files.detect.label_sets import LabelSet, LabelSets
from pairwise_core.files.detect.legends import Legends
from pairwise_core.files.detect.names import Fit, Match, Names, words_of
from pairwise_core.files.detect.scan import Table
from pairwise_core.files.formats.values import key_of

_MOST_SETS = 200


class Tie(NamedTuple):
    """What links a table to the criterion that it answers for."""

    name: str
    """The key of the criterion's label."""
    fit: Fit
    text: str
    """What names it, or nothing if its labels are codes that begin with the criterion's."""


Ties = dict[Table, Tie]


def tie_tables(sets: LabelSets, legends: Legends, *without_tables: LabelSet) -> Ties:
    """Tie all that can be. Legends are consulted only if tables are left over."""
    candidates = [*dict.fromkeys(sets.values()), *without_tables]
    ties = _by_texts(sets, candidates)
    # The alternatives are weighed under several names, and few of them name a table.
    under = Counter(each for each, _ in {(sets[table], tie.name) for table, tie in ties.items()})
    lowest = max(candidates, key=lambda each: (under[each], len(each.tables)))
    naming = lowest.keys & {tie.name for tie in ties.values()}
    if under[lowest] > 1 and 2 * len(naming) < len(lowest.labels):
        candidates.remove(lowest)
        ties = _by_texts(sets, candidates)
    if not ties or len({*(sets[x] for x in sets if x not in ties), *without_tables}) > 1:
        for each in candidates[:_MOST_SETS]:
            for names in legends.of(each.labels):
                for label, name in zip(each.labels, names, strict=True):
                    each.other_names[label].append(name)
        ties = _by_texts(sets, candidates)
    return _by_codes(sets, candidates) | ties


def _by_texts(sets: LabelSets, candidates: list[LabelSet]) -> Ties:
    """Tie tables by the texts around them, in the one manner that suits the whole file best."""
    labels = [(label, each.other_names[label]) for each in candidates for label in each.labels]
    names = Names((x, key_of(label)) for label, others in labels for x in (label, *others))
    owners = Counter(key_of(label) for label, _ in labels)
    # A table cannot answer for one of its own labels, unless another set has that too.
    barred = {each: {key for key in each.keys if owners[key] == 1} for each in candidates}
    counts = Counter(text for table in sets for text in table.texts)

    def manners(table: Table) -> list[list[str]]:
        """Its texts, in each order in which a file may have the title among them."""
        texts, sheet = table.texts, [table.sheet] if table.sheet else []
        if path := table.criterion:
            is_exact = any(match.fit == Fit.EXACT for match in names.matches(path))
            return [[path if is_exact else path.rpartition(" > ")[2]]] * 5
        # A corner may be left over from a template, and instructions may hold a name by chance.
        own = [text for text in texts if 2 * counts[text] <= len(sets)]
        below = table.texts_below
        return [texts + sheet, texts[1:] + sheet, sheet + texts, below + sheet, own + sheet]

    def merit(ties: Ties) -> tuple[int, int, bool]:
        """Score ties. Captions taken for titles name as many criteria, but tie the top too."""
        firm = {tie.name for tie in ties.values() if tie.fit < Fit.NEAR}
        has_top = bool(set(sets.values()) - {sets[table] for table in ties})
        return len({tie.name for tie in ties.values()}), len(firm), has_top

    attempts = []
    for worst, manner in product((Fit.NEAR, Fit.WITHIN), zip(*map(manners, sets), strict=True)):
        found = {
            table: match
            for table, texts in zip(sets, manner, strict=True)
            if (match := _first_match(texts, names, barred.get(sets[table], set()), worst))
        }
        attempts.append(_tied(found))
    return max(attempts, key=merit)


def _first_match(texts: list[str], names: Names, barred: set[str], worst: Fit) -> Match | None:
    """The match of the first text that speaks of any criterion."""
    for text in texts:
        for match in names.matches(text):
            others = tuple(name for name in match.names if name not in barred)
            is_clear = len(others) == 1 or (others and match.fit < Fit.NEAR)
            if is_clear and match.fit <= worst:
                return match._replace(names=others)
    return None


def _tied(matches: dict[Table, Match]) -> Ties:
    """Make ties of matches. A text with several names means the one that no other claims."""
    claimed = {match.names[0] for match in matches.values() if len(match.names) == 1}
    ties = {}
    for table, (names, fit, text) in matches.items():
        if len(names) == 1:
            ties[table] = Tie(names[0], fit, text)
        elif len(free := set(names) - claimed) == 1:
            ties[table] = Tie(free.pop(), Fit.NEAR, text)
    return ties


def _by_codes(sets: LabelSets, candidates: list[LabelSet]) -> Ties:
    """Tie C11 and C12, or C1.1 and C1.2, to C1."""
    known = {"".join(words_of(x)): key_of(x) for each in candidates for x in each.labels}
    ties: Ties = {}
    for table, each in sets.items():
        codes = ["".join(words_of(label)) for label in each.labels]
        stems = {x[:-1] if x[:1].isalpha() and x[-1:].isdecimal() else "" for x in codes}
        if each.is_named and len(stems) == 1 and (stem := stems.pop()) and not table.criterion:
            ties |= {table: Tie(known[stem], Fit.NEAR, "")} if stem in known else {}
    return ties
