"""Filling a hierarchy's gaps with weights that the file gives directly."""

import re
from collections.abc import Iterator

from pairwise_core.files._meaning.branches import Branch
from pairwise_core.files._meaning.copies import Values
from pairwise_core.files._meaning.hierarchy import Hierarchy, find_hierarchy
from pairwise_core.files._tables.scores import are_shares
from pairwise_core.files._tables.sheets import Findings
from pairwise_core.files._tables.tables import Table
from pairwise_core.files.formats.values import key_of

_CRITERIA = re.compile(r"[ck]r[iy]t[eé]r|критер|factor|tiêu chí|准则|基準|기준", re.IGNORECASE)
_MOST_TRIED = 10


def under_given_weights(findings: Findings) -> Hierarchy | None:
    """Matrices whose titles are the names in a list of weights. Unless the list's heading says
    that these are criteria, they may as well be people."""
    compared = {key_of(label) for table in findings.tables for label in table.labels}
    lists = [x for x in findings.scores.shares() if compared.isdisjoint(map(key_of, x.labels))]
    for weights in lists[:_MOST_TRIED]:
        found = find_hierarchy([weights, *findings.tables], findings)
        if not found or found.root.tables != [weights]:
            continue
        if all(child.weighs and not child.by_order for child in found.root.children):
            found.is_evident = any(map(_CRITERIA.search, weights.texts))
            return found
    return None


def fill_leaves(found: Hierarchy, findings: Findings) -> Iterator[tuple[Branch, Table | None]]:
    """Give shares to the criteria that have no matrix. Yield the others, each with the
    measurements that the file has for it, if any."""
    bottoms = [x for x in found.root.walk() if x.is_bottom and x.parent and x.weighs]
    if not found.alternatives or not (labels := bottoms[0].weighs):
        return
    for branch in list(found.root.walk()):
        parent = branch.parent
        if branch.weighs or not (parent and parent.weighs) or parent in bottoms:
            continue
        names = [branch.label, *parent.weighs.other_names[branch.label]]
        table = next(iter(findings.scores.under(names, labels.labels)), None)
        if table and are_shares(table):
            branch.weigh(labels, [table])
            found.sets[table] = labels
            found.values[table] = Values(table, labels.labels, labels.labels_of(table))
        else:
            yield branch, table
