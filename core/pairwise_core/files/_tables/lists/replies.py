"""Gathering answers into tables: one for each person and criterion."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from pairwise_core.base import Notice
from pairwise_core.files._tables.answers import Answers, Place
from pairwise_core.files._tables.lists.questions import components_of
from pairwise_core.files._tables.lists.ratios import Ratios, Reply
from pairwise_core.files._tables.tables import Proposal, ratios_table


def proposal_of(
    answers: Answers,
    replies: Sequence[Reply],
    is_group: bool,
    weights: Mapping[str, float] | None = None,
    notices: Sequence[Notice] = (),
    side_titles: Sequence[str] = (),
) -> Proposal:
    """Read the answers, and make tables of them. `weights` are the members'."""
    cells = [at for reply in replies for at in (reply.place, reply.side, reply.against) if at]
    answers.used[tuple(zip(*cells, strict=True))] = True
    ratios = Ratios(answers, replies, side_titles)
    if ratios.refusal:
        return Proposal([], [], is_group, ratios.refusal)
    notices = [*notices, *ratios.notices()]
    proposal = gathered(answers, replies, ratios.values, is_group, weights, notices)
    # Where nearly all the sheet's numbers are answers, none are left to make a matrix.
    numeric = answers.grid.numeric
    is_whole = 10 * (numeric & ~answers.used).sum() <= numeric.sum()
    is_clean = not any(isinstance(value, str) for value in ratios.values)
    return proposal._replace(is_sure=bool(is_whole and is_clean and len(proposal.labels) > 2))


def gathered(
    answers: Answers,
    replies: Sequence[Reply],
    ratios: Sequence[object],
    is_group: bool,
    weights: Mapping[str, float] | None = None,
    notices: Sequence[Notice] = (),
) -> Proposal:
    entries: dict[tuple[str, str, str, int], list[tuple[str, str, Place, object]]]
    entries = defaultdict(list)
    for x, ratio, turn in zip(replies, ratios, _rounds(replies, ratios), strict=True):
        entries[x.person, x.criterion, x.title, turn].append((x.a, x.b, x.place, ratio))
    blank = {key for key, own in entries.items() if all(entry[3] is None for entry in own)}
    answered = {key[1:] for key in entries.keys() - blank}
    has_sets = len({key[1:] for key in entries}) > 1
    tables = []
    for key, own in entries.items():
        person, criterion, title, _ = key
        # Where there are several sets of questions, one need not answer them all.
        if not (has_sets and key in blank and key[1:] in answered):
            weight = (weights or {}).get(person, 1.0)
            tables.append(ratios_table(person, own, answers, weight, criterion=criterion))
            tables[-1].texts = [title] if title else []
    labels = list(dict.fromkeys(label for reply in replies for label in reply[:2]))
    return Proposal(labels, tables, is_group, notices=notices)


def _rounds(replies: Sequence[Reply], ratios: Sequence[object]) -> list[int]:
    """How often each question came before, if whole sets of them come again.

    A form's export drops the titles of its sections, so nothing else tells those sets apart. A few
    questions that come twice are only a check, or a slip.
    """
    keys = [(x.a, x.b, x.person, x.criterion, x.title) for x in replies]
    counts = Counter(keys)
    once = [0] * len(keys)
    if len(counts) == len(keys) or len(set(zip(keys, map(str, ratios), strict=True))) == len(
        counts
    ):
        return once
    leader = components_of(key[:2] for key in counts)
    repeats: dict[tuple[str, ...], set[int]] = defaultdict(set)
    for key, count in counts.items():
        repeats[leader[key[0]], *key[2:]].add(count)
    if len(leader) < 3 or any(len(each) > 1 for each in repeats.values()):
        return once
    seen: Counter[tuple[str, ...]] = Counter()
    rounds = []
    for key in keys:
        rounds.append(seen[key])
        seen[key] += 1
    return rounds
