"""Finding the hierarchy that a file's tables form, if they do."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain

from pairwise_core.files._meaning.copies import Values, is_blank
from pairwise_core.files._meaning.label_sets import LabelSet, label_sets, split_lists
from pairwise_core.files._meaning.ties import Ties, tie_tables
from pairwise_core.files._meaning.tree import Branch, Grower
from pairwise_core.files._tables.contents import Matrix
from pairwise_core.files._tables.legends import Legends
from pairwise_core.files._tables.tables import Table


@dataclass
class Hierarchy:
    root: Branch
    sets: dict[Table, LabelSet]
    values: dict[Table, Values]
    ties: Ties
    alternatives: list[str] | None
    """None if there are only criteria."""
    spare: list[Table]
    """The tables that have no place, and are not copies."""
    is_evident: bool
    """Whether it may be taken for one without being told."""


def values_of(sets: dict[Table, LabelSet]) -> dict[Table, Values]:
    return {
        table: Values(table, each.labels, each.labels_of(table)) for table, each in sets.items()
    }


def find_hierarchy(tables: list[Table], legends: Legends) -> Hierarchy | None:
    # A list that nobody answered still shows what was asked. An empty matrix is only a template.
    tables = [x for x in split_lists(tables) if not (isinstance(x.content, Matrix) and is_blank(x))]
    if len(tables) < 2:
        return None
    sets = label_sets(tables)
    first = sets[tables[0]]
    is_alone = len(first.tables) == len(tables)
    if is_alone and (first.named or len(tables) <= len(first.labels)):
        return None
    if not first.named and len(first.tables) > len(first.labels):
        _set_criteria_apart(first, sets, legends)
    ties = tie_tables(sets, legends)
    _lend_labels(sets, ties)
    values = values_of(sets)
    grower = Grower(sets, values, ties)
    root = grower.tree()
    if root is None:
        return None
    weighed = [branch for branch in root.walk() if branch.parent and branch.weighs]
    placed = {values[table].signature for branch in root.walk() for table in branch.tables}
    spare = [
        table
        for table in grower.spare(root)
        if values[table].signature not in placed and not values[table].is_all_equal
    ]
    is_tied = any(not branch.by_order for branch in weighed)
    is_evident = is_tied or (not is_alone and _is_evident_from_order(root, weighed, values))
    return Hierarchy(root, sets, values, ties, _alternatives(weighed), spare, is_evident)


def _set_criteria_apart(both: LabelSet, sets: dict[Table, LabelSet], legends: Legends) -> None:
    """The criteria and the alternatives are as many, and only numbered. The criteria's matrix is
    the one that names no criterion, or else the first."""
    criteria = LabelSet(both.labels, False)
    ties = tie_tables(sets | {replace(both.tables[0], texts=[], sheet=None): criteria}, legends)
    untied = [table for table in both.tables if table not in ties]
    for table in untied if 0 < 2 * len(untied) < len(both.tables) else both.tables[:1]:
        both.tables.remove(table)
        criteria.tables.append(table)
        sets[table] = criteria


def _lend_labels(sets: dict[Table, LabelSet], ties: Ties) -> None:
    """A matrix without labels that names its criterion compares what its fellows do."""
    under = Counter(sets[table] for table in ties if sets[table].named)
    for common, count in under.most_common(1):
        for table in ties:
            own = sets[table]
            if not own.named and len(own.labels) == len(common.labels) and count:
                own.tables.remove(table)
                common.tables.append(table)
                sets[table] = common


def _is_evident_from_order(
    root: Branch, weighed: list[Branch], values: dict[Table, Values]
) -> bool:
    tables = [table for branch in weighed for table in branch.tables]
    are_matrices = all(isinstance(table.content, Matrix) for table in root.tables)
    are_asked_apart = are_matrices or all(table.criterion for table in tables)
    return are_asked_apart and len({values[table].signature for table in tables}) > 1


def _alternatives(weighed: list[Branch]) -> list[str] | None:
    """What all the lowest matrices compare. One may lack a label, which is then an error."""
    bottoms = [branch.weighs.labels for branch in weighed if branch.is_bottom and branch.weighs]
    if len(bottoms) < 2:
        return None
    common = set(Counter(map(frozenset, bottoms)).most_common(1)[0][0])
    if all(2 * len(common.intersection(labels)) > len(common.union(labels)) for labels in bottoms):
        return list(dict.fromkeys(chain.from_iterable(bottoms)))
    return None
