"""Which tables weigh the same things."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pairwise_core.files._meaning.names import resembles
from pairwise_core.files._tables.contents import Matrix, Pairs, Scores
from pairwise_core.files._tables.tables import Table
from pairwise_core.files.formats.values import key_of

_MOST_COMPARED = 100


@dataclass(eq=False)
class LabelSet:
    labels: list[str]
    named: bool
    """False if the labels only number the rows, or are missing."""
    tables: list[Table] = field(default_factory=list)
    spellings: dict[str, str] = field(default_factory=dict)
    """The label that each key stands for."""
    other_names: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def labels_of(self, table: Table) -> list[str]:
        """The table's labels, as this set spells them."""
        own = [self.spellings.get(key_of(label), label) for label in table.labels]
        return own if is_named(table) or not isinstance(table.content, Matrix) else self.labels


def is_named(table: Table) -> bool:
    """Whether its labels tell the rows apart by more than their position."""
    labels = table.labels
    if not isinstance(table.content, Matrix):
        return True
    counted = [str(at) for at in range(len(labels) + 1)]
    is_count = labels in (counted[:-1], counted[1:])
    return all(labels) and not is_count and len(set(map(key_of, labels))) == len(labels)


def label_sets(tables: Sequence[Table]) -> dict[Table, LabelSet]:
    """A person may leave out a label of a list, so the lists of one criterion count as one."""
    asked: dict[tuple[str | None, str], dict[str, None]] = defaultdict(dict)
    for table in tables:
        if table.criterion:
            asked[table.sheet, table.criterion] |= dict.fromkeys(table.labels)
    known: dict[frozenset[str] | int, LabelSet] = {}
    found = {}
    for table in tables:
        labels = list(asked.get((table.sheet, table.criterion), table.labels))
        key = frozenset(map(key_of, labels)) if is_named(table) else len(table.names)
        if key not in known:
            known[key] = _named(labels, table, known) if is_named(table) else _numbered(table)
        found[table] = known[key]
        known[key].tables.append(table)
    return found


def _numbered(table: Table) -> LabelSet:
    labels = table.names
    if len(set(labels)) < len(labels) or not all(labels):
        labels = [f"{label} ({at})".lstrip() for at, label in enumerate(labels, 1)]
    return LabelSet(labels, False)


def _named(
    labels: list[str], table: Table, known: dict[frozenset[str] | int, LabelSet]
) -> LabelSet:
    for other in list(dict.fromkeys(known.values()))[:_MOST_COMPARED]:
        if other.named and (spellings := _respelt(labels, table, other)):
            other.spellings |= spellings
            return other
    # Columns are often headed by codes or initials, and rows by the full names.
    rows = table.row_labels
    is_fuller = len(set(map(key_of, rows))) == len(labels) and _length(rows) > _length(labels)
    found = LabelSet(rows if is_fuller else labels, True)
    for label, *forms in zip(found.labels, labels, rows or labels, strict=True):
        found.spellings |= dict.fromkeys(map(key_of, forms), label)
        found.other_names[label] += [x for x in forms if x != label]
    return found


def _length(labels: list[str]) -> int:
    return sum(map(len, labels))


def _respelt(labels: list[str], table: Table, other: LabelSet) -> dict[str, str] | None:
    """If the labels are the other set's, but for a slip: what each stands for."""
    if len(labels) != len(other.labels):
        return None
    for own in filter(None, (labels, table.row_labels)):
        meant = [other.spellings.get(key_of(label)) for label in own]
        free = [label for label in other.labels if label not in meant]
        if 2 * len(free) > len(labels):
            continue
        for at, label in enumerate(own):
            if meant[at] is None and len(near := [x for x in free if resembles(x, label)]) == 1:
                meant[at] = near[0]
        if set(meant) == set(other.labels):
            return {key_of(label): str(x) for label, x in zip(labels, meant, strict=True)}
    return None


def relabelled(table: Table, labels: list[str]) -> Table:
    if labels == table.labels:
        return table
    content, new = table.content, dict(zip(table.labels, labels, strict=False))
    if isinstance(content, Pairs):
        content = replace(content, entries=[(new[a], new[b], x) for a, b, x in content.entries])
    elif isinstance(content, Scores):
        content = replace(content, amounts={new[a]: x for a, x in content.amounts.items()})
    elif not isinstance(content, Matrix):
        content = replace(content, best=new[content.best], worst=new[content.worst])
    return replace(table, labels=labels, content=content)


def linked_groups(groups: Sequence[Sequence[str]]) -> list[list[str]]:
    """Join the groups that share a label.

    >>> linked_groups([["a", "b"], ["x", "y"], ["c", "b"]])
    [['a', 'b', 'c'], ['x', 'y']]
    """
    leader: dict[str, str] = {}

    def head(label: str) -> str:
        while leader.setdefault(label, label) != label:
            leader[label] = leader[leader[label]]
            label = leader[label]
        return label

    for group in groups:
        for label in group:
            first = head(group[0])
            leader[head(label)] = first
    joined: dict[str, list[str]] = defaultdict(list)
    for label in list(leader):
        joined[head(label)].append(label)
    return list(joined.values())


def split_lists(tables: Sequence[Table]) -> list[Table]:
    """A list that names no criterion may hold several questions: one for each set of labels."""
    mixed = [x.content for x in tables if isinstance(x.content, Pairs) and not x.criterion]
    pairs = {(a, b): None for content in mixed for a, b, _ in content.entries}
    groups = linked_groups(list(pairs))
    group_of = {label: at for at, group in enumerate(groups) for label in group}
    split = []
    for table in tables:
        content = table.content
        if table.criterion or not isinstance(content, Pairs):
            split.append(table)
            continue
        places: dict[int, list[int]] = defaultdict(list)
        for at, (a, _, _) in enumerate(content.entries):
            places[group_of[a]].append(at)
        texts = table.texts if len(places) == 1 else []
        split += [
            replace(table, labels=groups[group], content=_only(content, kept), texts=texts)
            for group, kept in places.items()
        ]
    return split


def _only(pairs: Pairs, kept: list[int]) -> Pairs:
    return Pairs([pairs.entries[at] for at in kept], lambda at: pairs.address(kept[at]))
