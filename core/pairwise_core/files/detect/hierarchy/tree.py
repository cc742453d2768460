"""Growing the tree of criteria.

One table's labels name the others, which ties those to their criteria. Where nothing does, the
tables' order is gone by.
"""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain, groupby, pairwise, product

from pairwise_core.base import check_depth, check_items
from pairwise_core.files.apply.request import grouped
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.label_sets import LabelSet, LabelSets, is_named, split_lists
from pairwise_core.files.detect.legends import Legends
from pairwise_core.files.detect.names import Fit, Match, Names, words_of
from pairwise_core.files.detect.plan import UNTIED, copy_of
from pairwise_core.files.detect.scan import SheetTable
from pairwise_core.files.detect.sheets import Findings
from pairwise_core.files.formats.values import key_of

_MOST_ROOTS = 10
_CODE = re.compile(r"\w{1,2}\d|[A-Z]")
Ties = dict[SheetTable, Match]
"""What links each table to the one criterion that it answers for, which is named by its key."""
BlockOf = Callable[[SheetTable], Hashable]
"""Says in which part of a file a table lies."""

_MOST_SETS = 200


@dataclass(eq=False)
class Branch:
    """A criterion, with the tables that answer under it."""

    label: str = ""
    names: list[str] = field(default_factory=list)
    """Its label, and what legends and the rows of matrices call it."""
    above: tuple["Branch", ...] = ()
    """From the goal down to its parent."""
    weighs: LabelSet = field(default_factory=lambda: LabelSet([], False))
    tables: list[SheetTable] = field(default_factory=list)
    children: list["Branch"] = field(default_factory=list)
    by_order: bool = False

    def weigh(self, labels: LabelSet, tables: list[SheetTable]) -> None:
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
    def placed(self) -> list[SheetTable]:
        return [table for branch in self.walk() for table in branch.tables]

    def may_hold(self, labels: LabelSet) -> bool:
        """Whether these can be its sub-criteria, and are not another version of a set above."""
        shared = max(len(labels.keys & each.weighs.keys) for each in self.above)
        return all(x.weighs is not labels for x in self.above) and (
            shared < 2 or not labels.is_named
        )


def find_tree(tables: list[SheetTable], findings: Findings) -> "TiedTree | None":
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
    tree = TiedTree(sets, findings, set(decoded.values()))
    return tree if tree.root.weighed else None


def find_tree_under_weights(findings: Findings) -> "TiedTree | None":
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


def _decoded(tables: list[SheetTable], findings: Findings) -> dict[SheetTable, SheetTable]:
    """Tables with names for their codes, where each sheet has its own legend for the same codes."""
    coded = [x for x in tables if x.is_matrix and is_named(x) and _CODE.fullmatch(x.labels[0])]
    sheets = Counter(code for code, _ in {(table.labels[0], table.sheet) for table in coded})
    legends = {grid.sheet: Legends([grid]) for grid in findings.grids}
    found = {x: legends[x.sheet].of(x.labels) for x in coded if sheets[x.labels[0]] > 1}
    decoded = {table: replace(table, labels=names[0]) for table, names in found.items() if names}
    meanings = {(table.labels[0], key_of(x.labels[0])) for table, x in decoded.items()}
    return decoded if len(meanings) > len({code for code, _ in meanings}) else {}


class TiedTree:
    """The tree in which the most tables have a place by name, and then by order."""

    def __init__(self, sets: LabelSets, findings: Findings, decoded: set[SheetTable]) -> None:
        self.sets, self.decoded, self._limits = sets, decoded, findings.book.meter.limits
        self._is_one_set = len(set(sets.values())) == 1
        self._sort_unlabelled(findings.legends)
        self.ties = _tie_tables(sets, findings.legends)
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
            ties = _tie_tables(sets, legends, criteria := LabelSet(both.labels, False))
            untied = [table for table in both.tables if table not in ties]
            for table in untied if 0 < 2 * len(untied) < len(both.tables) else both.tables[:1]:
                sets.put(table, criteria)

    def _find_workings(self) -> set[SheetTable]:
        """The unlabelled copies that follow a labelled matrix, and are tied by the same text."""
        workings = set()
        for tie, (first, *others) in groupby(self.sets, self.ties.get):
            if tie and others and is_named(first):
                copies = self.sets.copies([first, *(x for x in others if not is_named(x))])
                workings |= {x for x, original in copies.items() if original is first}
        return workings

    def _lend_labels(self, tables: list[SheetTable]) -> None:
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

    def _tied_in(self, root: Branch) -> set[SheetTable]:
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
        placed, count = set(root.placed), 0
        waiting = grouped((x for x in self.ties if x not in placed), lambda x: self.ties[x].name)
        while level:
            for name, branches in grouped(level, lambda branch: key_of(branch.label)).items():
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

    def _unplaced(self, root: Branch) -> list[SheetTable]:
        """The tables that may yet have a place. A working copy follows its original."""
        placed, sets, found = set(root.placed), self.sets, []
        original: list[SheetTable] = []
        for table in (x for x in sets if x not in self._workings):
            if table in placed:
                original = [table]
            elif not sets.copies(sorted([*original, table], key=is_named, reverse=True)):
                original = []
                found.append(table)
        return [table for table in found if sets[table] is not root.weighs]

    def _fill_by_order(self, root: Branch) -> list[Branch]:
        """Give the unplaced tables to the criteria that have none, if they are just as many."""
        spare = grouped(self._unplaced(root), self.sets.__getitem__)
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

    def _dealt(self, tables: list[SheetTable], count: int, root: Branch) -> list[list[SheetTable]]:
        """The tables for each of `count` criteria: one, or one from each person. Or else none."""
        for block in (lambda _: None, *blocks(root, list(self.sets)).values()):
            # Equal neighbours are copies, if there are too many tables.
            hands = [
                [[*run] for _, run in groupby(x, self.sets.signature if x[count:] else None)]
                for x in grouped(tables, block).values()
            ]
            if all(len(hand) == count for hand in hands) and len(hands) <= len(root.tables):
                return [[*chain(*runs)] for runs in zip(*hands, strict=True)]
        return []

    def _left_over(self) -> dict[SheetTable, str]:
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


def blocks(root: Branch, tables: list[SheetTable]) -> dict[str, BlockOf]:
    """The ways in which a file keeps people apart, by what each person has."""
    tops = set(root.tables)
    starts = (table in tops and before not in tops for before, table in pairwise([None, *tables]))
    return {
        "sheet": lambda table: table.recipe.get("member") or table.sheet,
        "column": lambda table: table.origin[1],
        "run of matrices": dict(zip(tables, accumulate(map(int, starts)), strict=True)).get,
        "row": lambda table: table.origin[0],
    }


def _share_out(tables: list[SheetTable], labels: LabelSet, branches: list[Branch]) -> None:
    """Share tables among criteria of one name: by the parent that each names, or else in order."""
    lines = {branch: {key_of(each.label) for each in branch.above} for branch in branches}
    names = Names((x.label, key_of(x.label)) for branch in branches for x in branch.above[1:])

    def meant(table: SheetTable) -> Branch | None:
        for text in (table.criterion, *table.texts, table.sheet or ""):
            for match in names.matches(text)[:1]:
                if len(fits := [x for x in branches if lines[x].issuperset(match.names)]) == 1:
                    return fits[0]
        return None

    shares = grouped(tables, meant if branches[1:] and tables[1:] else lambda _: None)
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


def _tie_tables(sets: LabelSets, legends: Legends, *without_tables: LabelSet) -> Ties:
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

    def manners(table: SheetTable) -> list[list[str]]:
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


def _tied(matches: dict[SheetTable, Match]) -> Ties:
    """Make ties of matches. A text with several names means the one that no other claims."""
    claimed = {match.name for match in matches.values() if len(match.names) == 1}
    ties = {}
    for table, match in matches.items():
        if len(match.names) == 1:
            ties[table] = match
        elif len(free := set(match.names) - claimed) == 1:
            ties[table] = Match(tuple(free), Fit.NEAR, match.text)
    return ties


def _by_codes(sets: LabelSets, candidates: list[LabelSet]) -> Ties:
    """Tie C11 and C12, or C1.1 and C1.2, to C1. Such a tie has no text."""
    known = {"".join(words_of(x)): key_of(x) for each in candidates for x in each.labels}
    ties: Ties = {}
    for table, each in sets.items():
        codes = ["".join(words_of(label)) for label in each.labels]
        stems = {x[:-1] if x[:1].isalpha() and x[-1:].isdecimal() else "" for x in codes}
        if each.is_named and len(stems) == 1 and (stem := stems.pop()) and not table.criterion:
            ties |= {table: Match((known[stem],), Fit.NEAR, "")} if stem in known else {}
    return ties
