"""Growing the tree of criteria from the ties, and from the tables' order where there are none."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass

from pairwise_core.base import LimitError, Limits, check_items
from pairwise_core.files._meaning.branches import Branch, blocks
from pairwise_core.files._meaning.copies import Values
from pairwise_core.files._meaning.label_sets import LabelSet
from pairwise_core.files._meaning.names import Fit, Names
from pairwise_core.files._meaning.ties import Ties
from pairwise_core.files._tables.tables import Table
from pairwise_core.files.formats.values import key_of

_MOST_ROOTS = 10


@dataclass
class Grower:
    sets: dict[Table, LabelSet]
    values: dict[Table, Values]
    ties: Ties
    limits: Limits

    def tree(self) -> Branch | None:
        """The one in which the most tables have a place by name, and then by order."""
        tables = list(self.sets)
        named = {tie.name for tie in self.ties.values()}
        everything = list(dict.fromkeys(self.sets.values()))
        roots = [each for each in everything if not named.isdisjoint(map(key_of, each.labels))]
        roots.sort(key=lambda each: all(table in self.ties for table in each.tables))
        # With nothing else to go by, the criteria are weighed first or last.
        roots = list(
            dict.fromkeys([*roots[:_MOST_ROOTS], self.sets[tables[0]], self.sets[tables[-1]]])
        )
        trees = [tree for each in roots if not (tree := self._grown(each)).is_bottom]
        return max(trees, key=_merit, default=None)

    def _grown(self, labels: LabelSet) -> Branch:
        root = Branch("")
        # Matrices of the criteria under each alternative have no place in a hierarchy.
        own = [x for x in labels.tables if x not in self.ties or self.ties[x].fit > Fit.EXACT]
        root.weigh(labels, own or labels.tables)
        waiting: dict[str, list[Table]] = defaultdict(list)
        for table, tie in self.ties.items():
            if self.sets[table] is not labels:
                waiting[tie.name].append(table)
        self._attach(root.children, waiting)
        while filled := self._fill_by_order(root):
            placed = {table for branch in filled for table in branch.tables}
            for tables in waiting.values():
                tables[:] = [table for table in tables if table not in placed]
            self._attach([child for branch in filled for child in branch.children], waiting)
        return root

    def _attach(self, level: list[Branch], waiting: dict[str, list[Table]]) -> None:
        count = 0
        while level:
            namesakes: dict[str, list[Branch]] = defaultdict(list)
            for branch in level:
                namesakes[key_of(branch.label)].append(branch)
            for name, branches in namesakes.items():
                tables = [x for x in waiting.get(name, ()) if _may_hold(branches[0], self.sets[x])]
                if not tables:
                    continue
                count += len(branches)
                self._check_size(count, branches[0])
                # Beside its sub-criteria, a criterion's sheet may hold their alternatives.
                labels = min((self.sets[x] for x in tables), key=lambda x: len(x.tables))
                taken = [x for x in tables if self.sets[x] is labels]
                waiting[name] = [x for x in waiting[name] if self.sets[x] is not labels]
                for branch, own in zip(branches, _shared_out(taken, branches), strict=True):
                    if own:
                        branch.weigh(labels, own)
            level = [child for branch in level for child in branch.children]

    def _check_size(self, count: int, branch: Branch) -> None:
        """A matrix may serve many criteria of one name, so a small file can unfold without end."""
        check_items(count, self.limits, "nodes", "/file")
        if _depth(branch) >= self.limits.max_depth:
            message = f"The hierarchy is deeper than the limit of {self.limits.max_depth} levels."
            raise LimitError.at("hierarchy_too_deep", "/file", message)

    def spare(self, root: Branch) -> list[Table]:
        """The tables without a place, but for working copies of those that have one."""
        placed = {table for branch in root.walk() for table in branch.tables}
        spare: list[Table] = []
        before: Table | None = None
        for table, labels in self.sets.items():
            if table not in placed and before and before in placed and self._repeats(table, before):
                continue
            before = table
            if table not in placed and labels is not root.weighs:
                spare.append(table)
        return spare

    def _repeats(self, table: Table, other: Table) -> bool:
        mine, theirs = self.sets[table], self.sets[other]
        is_alike = mine is theirs or not (mine.named and theirs.named)
        return is_alike and self.values[table].signature == self.values[other].signature

    def _fill_by_order(self, root: Branch) -> list[Branch]:
        """Give the spare tables to the criteria that have none, if they are just as many."""
        spare = self.spare(root)
        if not spare:
            return []
        counts = Counter(self.sets[table] for table in spare)
        used = {branch.weighs for branch in root.walk() if branch.is_bottom and branch.parent}
        common = max(counts, key=lambda each: (each in used, counts[each]))
        empty = [
            x for x in root.walk() if x.parent and not x.weighs and x.parent.weighs is not common
        ]
        if not empty:
            return []
        own = [x for x in spare if self.sets[x] is common]
        if (len(own) > 1 or common in used) and (shares := self._dealt(own, len(empty), root)):
            return _filled(empty, [common] * len(empty), shares)
        # Sub-criteria: each set of labels goes to one criterion of the highest open level.
        parent = min(empty, key=_depth).parent
        if sum(branch.weighs is parent.weighs for branch in root.walk() if parent) > 1:
            return []  # These are the alternatives.
        level = [branch for branch in empty if branch.parent is parent]
        everything = [each for each in counts if each not in used]
        for sets in (everything, [each for each in everything if each is not common]):
            is_repeated = common in sets and counts[common] > max(len(root.tables), 2)
            fit = len(sets) == len(level) and all(map(_may_hold, level, sets))
            if fit and not is_repeated:
                return _filled(level, sets, [[x for x in spare if self.sets[x] is s] for s in sets])
        return []

    def _dealt(self, tables: list[Table], count: int, root: Branch) -> list[list[Table]] | None:
        """The tables for each of `count` criteria: one, or one from each person."""
        for block in (lambda _: None, *blocks(root, list(self.sets))):
            hands: dict[Hashable, list[Table]] = defaultdict(list)
            for table in tables:
                hands[block(table)].append(table)
            dealt = [self._one_each(hand, count) for hand in hands.values()]
            if all(dealt) and (len(dealt) == 1 or len(root.tables) >= len(dealt)):
                return [[x for hand in dealt for x in hand[at]] for at in range(count)]
        return None

    def _one_each(self, tables: list[Table], count: int) -> list[list[Table]]:
        """Equal neighbours answer different questions if there are just enough, else are copies."""
        if len(tables) == count:
            return [[table] for table in tables]
        runs: list[list[Table]] = []
        for table in tables:
            if runs and self.values[runs[-1][0]].signature == self.values[table].signature:
                runs[-1].append(table)
            else:
                runs.append([table])
        return runs if len(runs) == count else []


def _may_hold(branch: Branch, labels: LabelSet) -> bool:
    """A set much like one above it is another version of that, not its sub-criteria."""
    own = set(map(key_of, labels.labels))
    above = [each.weighs for each in branch.ancestors() if each.weighs]
    return labels not in above and not any(
        labels.named and len(own.intersection(map(key_of, each.labels))) > 1 for each in above
    )


def _filled(
    branches: list[Branch], sets: list[LabelSet], shares: list[list[Table]]
) -> list[Branch]:
    for branch, labels, tables in zip(branches, sets, shares, strict=True):
        branch.weigh(labels, tables)
        branch.by_order = True
    return branches


def _depth(branch: Branch) -> int:
    return len(list(branch.ancestors()))


def _merit(root: Branch) -> tuple[int, int]:
    tied = {
        x for branch in root.walk() if branch.parent and not branch.by_order for x in branch.tables
    }
    return len(tied), len({table for branch in root.walk() for table in branch.tables})


def _shared_out(tables: list[Table], branches: list[Branch]) -> list[list[Table]]:
    """Among criteria of one name: by the parent that a table names, or else in order."""
    if len(branches) == 1:
        return [tables]
    lines = [{key_of(each.label) for each in branch.ancestors()} for branch in branches]
    names = Names((x.label, key_of(x.label)) for b in branches for x in b.ancestors() if x.parent)

    def meant(table: Table) -> int | None:
        for text in (table.criterion, *table.texts, table.sheet or ""):
            for match in names.matches(text)[:1]:
                fits = [at for at, line in enumerate(lines) if line.issuperset(match.names)]
                if len(fits) == 1:
                    return fits[0]
        return None

    places = [meant(table) if len(tables) > 1 else None for table in tables]
    if None in places:
        if len(tables) % len(branches):
            return [tables] * len(branches)
        for branch in branches:
            branch.by_order = True
        return [tables[at :: len(branches)] for at in range(len(branches))]
    return [
        [x for x, place in zip(tables, places, strict=True) if place == at]
        for at in range(len(branches))
    ]
