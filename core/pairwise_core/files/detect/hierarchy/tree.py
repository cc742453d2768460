"""Growing the tree of criteria from the ties, and from the tables' order where there are none."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain, groupby, pairwise
from typing import TypeVar

from pairwise_core.base import check_depth, check_items
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.hierarchy.ties import tie_tables
from pairwise_core.files.detect.label_sets import LabelSet, LabelSets, is_named, split_lists
from pairwise_core.files.detect.legends import Legends
from pairwise_core.files.detect.names import Fit, Names
from pairwise_core.files.detect.plan import UNTIED, copy_of
from pairwise_core.files.detect.scan import Table
from pairwise_core.files.detect.sheets import Findings
from pairwise_core.files.formats.values import key_of

_MOST_ROOTS = 10
_CODE = re.compile(r"\w{1,2}\d|[A-Z]")
_Item = TypeVar("_Item")
_Key = TypeVar("_Key")
Block = Callable[[Table], Hashable]
"""Says in which part of a file a table lies."""


@dataclass(eq=False)
class Branch:
    """A criterion, with the tables that answer under it."""

    label: str = ""
    names: list[str] = field(default_factory=list)
    """Its label, and what legends and the rows of matrices call it."""
    above: tuple["Branch", ...] = ()
    """From the goal down to its parent."""
    weighs: LabelSet = field(default_factory=lambda: LabelSet([], False))
    tables: list[Table] = field(default_factory=list)
    children: list["Branch"] = field(default_factory=list)
    by_order: bool = False

    def weigh(self, labels: LabelSet, tables: list[Table]) -> None:
        self.weighs, self.tables, above = labels, tables, (*self.above, self)
        self.children = [Branch(x, [x, *labels.other_names[x]], above) for x in labels.labels]

    def walk(self) -> Iterator["Branch"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def is_bottom(self) -> bool:
        """Whether it weighs things that themselves weigh nothing."""
        return bool(self.tables) and not any(child.tables for child in self.children)

    @property
    def weighed(self) -> list["Branch"]:
        """The criteria below it that have tables."""
        return [x for child in self.children for x in child.walk() if x.tables]

    @property
    def placed(self) -> list[Table]:
        return [table for branch in self.walk() for table in branch.tables]

    def may_hold(self, labels: LabelSet) -> bool:
        """Whether these can be its sub-criteria, and are not another version of a set above."""
        shared = max(len(labels.keys & each.weighs.keys) for each in self.above)
        return all(x.weighs is not labels for x in self.above) and (
            shared < 2 or not labels.is_named
        )


def find_tree(tables: list[Table], findings: Findings) -> "Tree | None":
    """The hierarchy that the tables form, if they do."""
    # A list that nobody answered still shows what was asked. An empty matrix is only a template.
    tables = [x for x in split_lists(tables) if not (x.is_matrix and x.is_blank)]
    if len(tables) < 2:
        return None
    decoded = _decoded(tables, findings)
    sets = LabelSets([decoded.get(table, table) for table in tables])
    first, *others = dict.fromkeys(sets.values())
    if not others and (first.is_named or len(tables) <= len(first.labels)):
        return None
    tree = Tree(sets, findings, set(decoded.values()))
    return tree if tree.root.weighed else None


def find_tree_under_weights(findings: Findings) -> "Tree | None":
    """The hierarchy of matrices whose titles are the names in a list of weights."""
    compared = {key_of(label) for table in findings.tables for label in table.labels}
    lists = [x for x in findings.value_lists.shares if compared.isdisjoint(map(key_of, x.labels))]
    for weights in lists[:_MOST_ROOTS]:
        tree = find_tree([weights, *findings.tables], findings)
        criteria = tree.root.children if tree and tree.root.tables == [weights] else []
        if tree and criteria and all(x.tables and not x.by_order for x in criteria):
            # Unless the list's heading says that these are criteria, they may as well be people.
            tree.is_evident = any(map(vocabulary.CRITERIA.search, weights.texts))
            return tree
    return None


def _decoded(tables: list[Table], findings: Findings) -> dict[Table, Table]:
    """Tables with names for their codes, where each sheet has its own legend for the same codes."""
    coded = [x for x in tables if x.is_matrix and is_named(x) and _CODE.fullmatch(x.labels[0])]
    sheets = Counter(code for code, _ in {(table.labels[0], table.sheet) for table in coded})
    legends = {grid.sheet: Legends([grid]) for grid in findings.grids}
    found = {x: legends[x.sheet].of(x.labels) for x in coded if sheets[x.labels[0]] > 1}
    decoded = {table: replace(table, labels=names[0]) for table, names in found.items() if names}
    meanings = {(table.labels[0], key_of(x.labels[0])) for table, x in decoded.items()}
    return decoded if len(meanings) > len({code for code, _ in meanings}) else {}


class Tree:
    """The tree in which the most tables have a place by name, and then by order."""

    def __init__(self, sets: LabelSets, findings: Findings, decoded: set[Table]) -> None:
        self.sets, self.decoded, self._limits = sets, decoded, findings.book.meter.limits
        self._is_one_set = len(set(sets.values())) == 1
        self._sort_unlabelled(findings.legends)
        self.ties = tie_tables(sets, findings.legends)
        self._workings = self._find_workings()
        self.ties = {x: tie for x, tie in self.ties.items() if x not in self._workings}
        self._lend_labels(list(self.ties))
        self.root = max(map(self._grown, self._tops()), key=self._merit)
        self.skipped = self._left_over()
        """Why each table that has no place has none."""
        untied = (table for table, why in self.skipped.items() if why == UNTIED)
        self.spare = [table for table in untied if sets[table] is not self.root.weighs]
        """Those that may be missing from the tree."""
        self.alternatives = _alternatives([x.weighs for x in self.root.weighed if x.is_bottom])
        """Empty if there are only criteria."""
        self.is_evident = self._is_evident()
        """Whether the file may be taken for a hierarchy without being told."""

    def _sort_unlabelled(self, legends: Legends) -> None:
        """Tell the criteria's matrix from the others, where labels do not."""
        sets, tables = self.sets, list(self.sets)
        for top, others in ((tables[0], tables[1:]), (tables[-1], tables[:-1])):
            sizes, named = {len(x.names) for x in others}, {sets[x] for x in others if is_named(x)}
            has_line_each = len(top.names) == len(others) and len(others) not in sizes
            if has_line_each and len(sizes) == 1 and len(named) < 2:
                self._lend_labels(others)
                return
        both = sets[tables[0]]
        if not both.is_named and len(both.tables) > len(both.labels):
            # Of one size with the others, it is the one that names no criterion, or else the first.
            ties = tie_tables(sets, legends, criteria := LabelSet(both.labels, False))
            untied = [table for table in both.tables if table not in ties]
            for table in untied if 0 < 2 * len(untied) < len(both.tables) else both.tables[:1]:
                sets.put(table, criteria)

    def _find_workings(self) -> set[Table]:
        """The unlabelled copies that follow a labelled matrix, and are tied by the same text."""
        workings = set()
        for tie, (first, *others) in groupby(self.sets, self.ties.get):
            if tie and others and is_named(first):
                copies = self.sets.copies([first, *(x for x in others if not is_named(x))])
                workings |= {x for x, original in copies.items() if original is first}
        return workings

    def _lend_labels(self, tables: list[Table]) -> None:
        """Give those of the matrices that have no labels the commonest labels of their size."""
        named = Counter(self.sets[table] for table in tables if self.sets[table].is_named)
        for common, _ in named.most_common(1):
            for table in tables:
                if not self.sets[table].is_named and len(table.names) == len(common.labels):
                    self.sets.put(table, common)

    def _tops(self) -> list[LabelSet]:
        """The sets that may be the criteria: those that name tables, and the first and the last."""
        sets, named = list(self.sets.values()), {tie.name for tie in self.ties.values()}
        tops = [each for each in dict.fromkeys(sets) if each.keys & named]
        tops.sort(key=lambda each: all(table in self.ties for table in each.tables))
        return list(dict.fromkeys([*tops[:_MOST_ROOTS], sets[0], sets[-1]]))

    def _tied_in(self, root: Branch) -> set[Table]:
        return {table for x in root.weighed if not x.by_order for table in x.tables}

    def _merit(self, root: Branch) -> tuple[bool, int, int, int]:
        fits = [self.ties[table].fit for table in self._tied_in(root)]
        return not root.is_bottom, len(fits), -fits.count(Fit.NEAR), len(set(root.placed))

    def _grown(self, labels: LabelSet) -> Branch:
        root = Branch()
        # Matrices of the criteria under each alternative have no place in a hierarchy.
        own = [x for x in labels.tables if x not in self.ties or self.ties[x].fit > Fit.EXACT]
        root.weigh(labels, own or labels.tables)
        filled = [root]
        while filled:
            self._attach([child for branch in filled for child in branch.children], root)
            filled = self._fill_by_order(root)
        return root

    def _attach(self, level: list[Branch], root: Branch) -> None:
        """Give these criteria the tables that are tied to them, and so on downwards."""
        waiting, placed, count = defaultdict(list), set(root.placed), 0
        for table in (x for x in self.ties if x not in placed):
            waiting[self.ties[table].name].append(table)
        while level:
            for name, branches in _grouped(level, lambda branch: key_of(branch.label)).items():
                tables = [x for x in waiting[name] if branches[0].may_hold(self.sets[x])]
                if not tables:
                    continue
                # One matrix may serve many criteria of one name, so a small file can unfold far.
                check_items(count := count + len(branches), self._limits, "nodes", "/file")
                check_depth(len(branches[0].above) + 1, self._limits, "/file")
                # Beside its sub-criteria, a criterion's sheet may hold their alternatives.
                labels = min((self.sets[x] for x in tables), key=lambda x: len(x.tables))
                waiting[name] = [x for x in waiting[name] if self.sets[x] is not labels]
                _share_out([x for x in tables if self.sets[x] is labels], labels, branches)
            level = [child for branch in level for child in branch.children]

    def _unplaced(self, root: Branch) -> list[Table]:
        """The tables that may yet have a place. A working copy follows its original."""
        placed, sets, found = set(root.placed), self.sets, []
        original: list[Table] = []
        for table in (x for x in sets if x not in self._workings):
            if table in placed:
                original = [table]
            elif not sets.copies(sorted([*original, table], key=is_named, reverse=True)):
                original = []
                found.append(table)
        return [table for table in found if sets[table] is not root.weighs]

    def _fill_by_order(self, root: Branch) -> list[Branch]:
        """Give the unplaced tables to the criteria that have none, if they are just as many."""
        spare = _grouped(self._unplaced(root), self.sets.__getitem__)
        used = {branch.weighs for branch in root.weighed if branch.is_bottom}
        common = max(spare, key=lambda each: (each in used, len(spare[each])), default=None)
        empty = [x for x in root.walk() if not x.tables and x.above[-1].weighs is not common]
        if not (common and empty):
            return []
        dealt = self._dealt(spare[common], len(empty), root)
        if not (dealt and (len(spare[common]) > 1 or common in used)):
            # Sub-criteria: each set of labels goes to one criterion of the highest open level.
            parent = min(empty, key=lambda branch: len(branch.above)).above[-1]
            if sum(branch.weighs is parent.weighs for branch in root.walk()) > 1:
                return []  # These are the alternatives.
            empty = [branch for branch in empty if branch.above[-1] is parent]
            sets = [each for each in spare if each not in used]
            if len(sets) > len(empty) or len(spare[common]) > max(len(root.tables), 2):
                sets = [each for each in sets if each is not common]
            if len(sets) != len(empty) or not all(map(Branch.may_hold, empty, sets)):
                return []
            dealt = [spare[each] for each in sets]
        for branch, tables in zip(empty, dealt, strict=True):
            branch.weigh(self.sets[tables[0]], tables)
            branch.by_order = True
        return empty

    def _dealt(self, tables: list[Table], count: int, root: Branch) -> list[list[Table]]:
        """The tables for each of `count` criteria: one, or one from each person. Or else none."""
        for block in (lambda _: None, *blocks(root, list(self.sets)).values()):
            # Equal neighbours are copies, if there are too many tables.
            hands = [
                [[*run] for _, run in groupby(x, self.sets.signature if x[count:] else None)]
                for x in _grouped(tables, block).values()
            ]
            if all(len(hand) == count for hand in hands) and len(hands) <= len(root.tables):
                return [[*chain(*runs)] for runs in zip(*hands, strict=True)]
        return []

    def _left_over(self) -> dict[Table, str]:
        placed = dict.fromkeys(self.root.placed)
        reasons = {table: UNTIED for table in self.sets if table not in placed}
        originals = self.sets.copies([*placed, *reasons]) if reasons else {}
        for table in reasons:
            if originals.get(table) in placed:
                reasons[table] = copy_of(originals[table])
            elif self.sets.ratios(table).is_all_equal or (table.problem and not table.labels):
                reasons[table] = "It is an unused or damaged square."
        return reasons

    def _is_evident(self) -> bool:
        root = self.root
        if len(self.spare) > len(root.weighed) + len(root.tables) and not root.weighs.is_named:
            return False
        if tied := {table: self.ties[table] for table in self._tied_in(root)}:
            # A single tie must rest on a title, and not on some word further off.
            return len({tie.name for tie in tied.values()}) > 1 or any(
                fit < Fit.NEAR if text == x.sheet else text in ("", *x.texts[:2]) or x.criterion
                for x, (_, fit, text) in tied.items()
            )
        tables = [table for branch in root.weighed for table in branch.tables]
        are_apart = all(x.is_matrix for x in root.tables) or all(x.criterion for x in tables)
        return are_apart and not self._is_one_set and len({*map(self.sets.signature, tables)}) > 1


def _grouped(items: list[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def blocks(root: Branch, tables: list[Table]) -> dict[str, Block]:
    """The ways in which a file keeps people apart, by what each person has."""
    tops = set(root.tables)
    starts = (table in tops and before not in tops for before, table in pairwise([None, *tables]))
    return {
        "sheet": lambda table: table.recipe.get("member") or table.sheet,
        "column": lambda table: table.origin[1],
        "run of matrices": dict(zip(tables, accumulate(map(int, starts)), strict=True)).get,
        "row": lambda table: table.origin[0],
    }


def _share_out(tables: list[Table], labels: LabelSet, branches: list[Branch]) -> None:
    """Share tables among criteria of one name: by the parent that each names, or else in order."""
    lines = {branch: {key_of(each.label) for each in branch.above} for branch in branches}
    names = Names((x.label, key_of(x.label)) for branch in branches for x in branch.above[1:])

    def meant(table: Table) -> Branch | None:
        for text in (table.criterion, *table.texts, table.sheet or ""):
            for match in names.matches(text)[:1]:
                if len(fits := [x for x in branches if lines[x].issuperset(match.names)]) == 1:
                    return fits[0]
        return None

    shares = _grouped(tables, meant if branches[1:] and tables[1:] else lambda _: None)
    for at, branch in enumerate(branches):
        own = tables if None in shares else shares.get(branch)
        if None in shares and branches[1:] and len(tables) % len(branches) == 0:
            own, branch.by_order = tables[at :: len(branches)], True
        if own:
            branch.weigh(labels, own)


def _alternatives(lowest: list[LabelSet]) -> list[str]:
    """What all the lowest matrices compare. One may lack a label, which is then an error."""
    sets = [frozenset(each.labels) for each in lowest]
    common = max(sets, key=Counter(sets).__getitem__, default=frozenset())
    are_alike = len(sets) > 1 and all(2 * len(common & x) > len(common | x) for x in sets)
    return list(dict.fromkeys(x for each in lowest for x in each.labels)) if are_alike else []
