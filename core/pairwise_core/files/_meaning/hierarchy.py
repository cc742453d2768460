"""Finding the hierarchy that a file's tables form, if they do."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain

from pairwise_core.files._meaning.branches import Branch
from pairwise_core.files._meaning.copies import Values
from pairwise_core.files._meaning.label_sets import (
    LabelSet,
    is_named,
    label_sets,
    relabelled,
    split_lists,
)
from pairwise_core.files._meaning.names import Fit
from pairwise_core.files._meaning.ties import Tie, Ties, tie_tables
from pairwise_core.files._meaning.tree import Grower
from pairwise_core.files._tables.contents import Matrix
from pairwise_core.files._tables.legends import Legends
from pairwise_core.files._tables.sheets import Findings
from pairwise_core.files._tables.tables import Table
from pairwise_core.files.formats.values import key_of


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
    decoded: list[Table]
    """Those whose codes were replaced by the names in their own sheet's legend."""


def values_of(sets: dict[Table, LabelSet]) -> dict[Table, Values]:
    return {
        table: Values(table, each.labels, each.labels_of(table)) for table, each in sets.items()
    }


def circle_in(tables: list[Table]) -> list[str]:
    """The criteria of a list that has no top, because each is weighed under another."""
    asked = [table for table in tables if not isinstance(table.content, Matrix)]
    criteria = list(dict.fromkeys(table.criterion for table in asked))
    weighed = {label for table in asked for label in table.labels if label != table.criterion}
    has_top = not weighed.issuperset(criteria) or any(
        isinstance(x.content, Matrix) and x.labels for x in tables
    )
    return [] if has_top or len(criteria) < 2 else criteria


def find_hierarchy(tables: list[Table], findings: Findings) -> Hierarchy | None:
    # A list that nobody answered still shows what was asked. An empty matrix is only a template.
    tables = [x for x in split_lists(tables) if not (isinstance(x.content, Matrix) and x.is_blank)]
    if len(tables) < 2:
        return None
    tables, decoded = _decoded(tables, findings)
    sets, legends = label_sets(tables), findings.legends
    first = sets[tables[0]]
    is_alone = len(first.tables) == len(tables)
    if is_alone and (first.named or len(tables) <= len(first.labels)):
        return None
    if not first.named and len(first.tables) > len(first.labels):
        _set_criteria_apart(first, sets, legends)
    ties = tie_tables(sets, legends)
    _lend_labels(sets, ties)
    values = values_of(sets)
    grower = Grower(sets, values, ties, findings.limits)
    root = grower.tree()
    if root is None:
        return None
    weighed = [branch for branch in root.walk() if branch.parent and branch.weighs]
    spare = _unexplained(grower.spare(root), root, sets, values)
    tied = [table for branch in weighed if not branch.by_order for table in branch.tables]
    is_tied = len({ties[table].name for table in tied}) > 1 or any(
        _is_title(ties[x], x) for x in tied
    )
    is_evident = is_tied or (
        not (is_alone or tied) and _is_evident_from_order(root, weighed, values)
    )
    is_evident &= (
        len(spare) <= len(weighed) + len(root.tables) or not root.weighs or root.weighs.named
    )
    return Hierarchy(root, sets, values, ties, _alternatives(weighed), spare, is_evident, decoded)


def _decoded(tables: list[Table], findings: Findings) -> tuple[list[Table], list[Table]]:
    """Sheets may each have their own legend for the same codes. Then the codes say nothing."""
    sheets = {(table.labels[0], table.sheet) for table in tables if table.labels}
    shared = {code for code, count in Counter(code for code, _ in sheets).items() if count > 1}
    legends = {grid.sheet: Legends([grid]) for grid in findings.grids}
    names = {
        table: found[0]
        for table in tables
        if isinstance(table.content, Matrix) and is_named(table) and table.labels[:1]
        if table.labels[0] in shared and re.fullmatch(r"\w{1,2}\d|[A-Z]", table.labels[0])
        if (found := legends[table.sheet].of(table.labels))
    }
    meanings = {(table.labels[0], key_of(own[0])) for table, own in names.items()}
    if len(meanings) == len({code for code, _ in meanings}):
        return tables, []
    decoded = {table: relabelled(table, own) for table, own in names.items()}
    return [decoded.get(table, table) for table in tables], list(decoded.values())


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


def _unexplained(
    spare: list[Table], root: Branch, sets: dict[Table, LabelSet], values: dict[Table, Values]
) -> list[Table]:
    """Without unused templates, and copies: those with the same labels, or with none."""
    placed = {(sets[x], values[x].signature) for branch in root.walk() for x in branch.tables}
    signatures = {signature for _, signature in placed}

    def is_copy(table: Table) -> bool:
        signature = values[table].signature
        return (sets[table], signature) in placed if sets[table].named else signature in signatures

    return [table for table in spare if not (is_copy(table) or values[table].is_all_equal)]


def _is_title(tie: Tie, table: Table) -> bool:
    """A single tie must not rest on some word further off."""
    if tie.text == table.sheet:
        return tie.fit < Fit.NEAR
    return tie.text in ("", *table.texts[:2]) or bool(table.criterion)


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
