"""From a tree to its plan: whose each table is, with a warning for all that was assumed."""

from collections import defaultdict
from dataclasses import replace
from itertools import takewhile

from pairwise_core.base import MAX_LABEL_LENGTH, Notice, listing, quoted
from pairwise_core.files.apply.request import Path, grouped
from pairwise_core.files.detect.hierarchy.tree import BlockOf, Branch, TiedTree, blocks
from pairwise_core.files.detect.label_sets import is_called_mean, is_named
from pairwise_core.files.detect.names import Fit, words_of
from pairwise_core.files.detect.plan import BLANK, Plan, copy_of
from pairwise_core.files.detect.scan import SheetTable
from pairwise_core.files.detect.sheets import Findings
from pairwise_core.files.formats.values import key_of
from pairwise_core.files.recipe import choice_of

_ASSUMPTIONS = {
    "tied_by_order": "Nothing names the criteria of some matrices, so their order was gone by",
    "name_assumed": "Names that are not quite the same were taken to be",
    "legend_used": "A legend was used to tie matrices to criteria",
    "weights_given": "Where there is no matrix, weights were taken as the file gives them",
    "labels_assumed": "Matrices without distinct labels were lined up by position",
}
_LONGEST_CODE = 5
_MOST_NAMED = 8
_MOSTLY = 0.8


class Placer:
    """Makes a tree's `plan`."""

    def __init__(self, tree: TiedTree, findings: Findings) -> None:
        self._tree, self._skipped = tree, dict(tree.skipped)
        self.plan = plan = Plan(findings.book.recipe.copy())
        self.drafts: list[SheetTable] = []
        """Tables that answer one question differently, if nothing shows them to be people's."""
        self._assumed: dict[str, dict[str, None]] = defaultdict(dict)
        self._leaves: dict[Path, list[str]] = {}
        """The criteria that weigh nothing, each with all its names."""
        self._has_members = any(table.has_members for table in tree.root.placed)
        self._fill_leaves(findings)
        called_means = _called_means(tree)
        self._nodes = {x: self._answering(x.tables, called_means) for x in tree.root.walk()}
        self._authors, how = self._find_authors()
        if goal := next((x.criterion for x in tree.root.tables if x.criterion), ""):
            plan.given.setdefault("goal", goal[:MAX_LABEL_LENGTH])
        self._place(tree.root, ())
        for code, cases in self._assumed.items():
            message = f"{_ASSUMPTIONS[code]}: {listing(list(cases), _MOST_NAMED)}."
            plan.warn(code, message, is_doubt=code == "tied_by_order")
        self._warn_of_people(how)
        self._set_alternatives()
        plan.skip(self._skipped)
        if self._leaves:
            findings.value_lists.offer(plan, self._leaves, tree.alternatives)

    def _fill_leaves(self, findings: Findings) -> None:
        """Find the alternatives that the file has values for, under criteria without a matrix."""
        tree = self._tree
        for labels in dict.fromkeys(x.weighs for x in tree.root.weighed if x.is_bottom):
            weighed = set(tree.alternatives or labels.labels)
            empty = [x for x in tree.root.walk() if not x.tables and x.label not in weighed]
            lists = (findings.value_lists.under(x.names, labels.labels) for x in empty)
            if len(found := list(takewhile(bool, lists))) == len(empty) > 0:
                tree.alternatives = tree.alternatives or labels.labels
                shares = [[x for x in own if x in findings.value_lists.shares][:1] for own in found]
                # Among measurements, a column that sums to 100 does so by chance.
                for branch, own in zip(empty, shares, strict=True) if all(shares) else ():
                    branch.weigh(labels, own)
                    tree.sets.put(own[0], labels)
                return

    def _answering(
        self, tables: list[SheetTable], called_means: set[SheetTable]
    ) -> list[SheetTable]:
        """The tables but for those that are blank, damaged or worked out, if there are others."""
        if len(tables) < 2:
            return tables
        sets, unowned = self._tree.sets, [x for x in tables if not x.has_members]
        reasons = sets.worked_out(tables, called_means)
        # Where people are named, an unowned table that agrees with another is only a copy.
        owned = [x for x in tables if x.has_members]
        originals = sets.copies([*owned, *unowned]) if unowned and self._has_members else {}
        is_judged = any(x.recipe["layout"] != "values" for x in unowned)
        for table in tables:
            if table.is_blank:
                reasons[table] = BLANK
            elif table.problem:
                reasons[table] = table.problem.detail
            elif table.recipe["layout"] == "values" and is_judged:
                reasons[table] = "These were also compared in pairs."
            elif table in originals and not table.has_members:
                reasons[table] = copy_of(originals[table])
        self._skipped |= reasons
        return [table for table in tables if table not in reasons] or tables[:1]

    def _find_authors(self) -> tuple[dict[SheetTable, str], str]:
        """Whose each table is, unless all are one person's, and what each person seems to have."""
        nodes, signature = [x for x in self._nodes.values() if x], self._tree.sets.signature
        ranks = {table: at for own in nodes for at, table in enumerate(own)}
        tables = [table for table in self._tree.sets if table in ranks]
        shared = [table for own in nodes if len(own) > 1 for table in own]
        if self._has_members:
            return {table: table.place for table in shared if not table.has_members}, ""
        differing = [own for own in nodes if own[1:] and len(set(map(signature, own))) > 1]
        if not differing:
            return {}, ""

        def separates(block: BlockOf) -> bool:
            answers = [{(block(x), signature(x)) for x in own} for own in differing]
            return all(len(own) == len(dict(own)) for own in answers)

        if all(table.person for table in shared) and separates(lambda table: table.person):
            return {table: table.person or table.place for table in tables}, ""
        ways = blocks(self._tree.root, tables) | {"place under each criterion": ranks.get}
        for how, block in ways.items():
            # A draft also differs from the final matrix, but has no set of others to go with it.
            answered = sum(len(set(map(block, own))) for own in nodes)
            if separates(block) and answered >= _MOSTLY * len({*map(block, tables)}) * len(nodes):
                return _named(tables, block, how == "sheet"), how
        self.drafts = differing[0]
        return _named(tables, block, False), how

    def _place(self, branch: Branch, path: Path) -> None:
        """Put the tables of a criterion into the plan, and those of all below it."""
        labels = branch.weighs.labels
        if not branch.tables:
            self._leaves[path] = [path[-1], *branch.names]
            return
        is_lowest = branch.is_bottom and set(labels) <= set(self._tree.alternatives)
        names = labels if is_lowest else self._names_of_children(branch)
        spelt = dict(zip(labels, names, strict=True))
        members: dict[str, SheetTable] = {}
        for table in self._nodes[branch]:
            member = table.recipe.get("member") or self._authors.get(table, "")
            if table.is_survey or (table.has_members and member in members):
                member = f"{member} ({table.place})"
            if members.setdefault(member, table) is not table:
                self._skipped[table] = copy_of(members[member])
        for member, table in members.items():
            has_name = not table.is_survey and (len(members) > 1 or table.has_members)
            own = [spelt[label] for label in branch.weighs.labels_of(table)]
            self.plan.place(table, own, under=list(path), member=member if has_name else "")
            self._note(branch, table, (self.plan.given.get("goal", "Goal"), *path)[-1])
        for child, name in () if is_lowest else zip(branch.children, names, strict=True):
            self._place(child, (*path, name))

    def _names_of_children(self, branch: Branch) -> list[str]:
        """Name sub-criteria by their labels, or by their matrices if the labels are mere codes."""
        labels, options = branch.weighs, []
        if not labels.is_named or max(map(len, labels.labels)) <= _LONGEST_CODE:
            options.append([self._full_name(child) for child in branch.children])
        if not labels.is_named:
            firsts = [x for child in branch.children for x in self._nodes[child][:1]]
            options.append([table.title or table.sheet or "" for table in firsts])
        if not labels.tables[0].labels:
            options.append([f"c{at + 1}" for at in range(len(labels.labels))])
        cut = ([name[:MAX_LABEL_LENGTH] for name in names] for names in options)
        return next((x for x in cut if len(set(x) - {""}) == len(labels.labels)), labels.labels)

    def _full_name(self, branch: Branch) -> str:
        """The name in a legend, if that is what the criterion's own matrix goes by."""
        ties = filter(None, map(self._tree.ties.get, branch.tables))
        said = {word for tie in ties for word in words_of(tie.text)}
        longer = (name for name in branch.names if len(name) > len(branch.label))
        return next((name for name in longer if said.intersection(words_of(name))), "")

    def _note(self, branch: Branch, table: SheetTable, name: str) -> None:
        """Keep what was assumed in giving the table to this criterion."""
        tie, labels, assumed = self._tree.ties.get(table), branch.weighs, []
        if table.recipe["layout"] == "values":
            assumed.append(("weights_given", f"{table.place} for '{name}'"))
        if table in self._tree.decoded:
            assumed.append(("legend_used", f"{table.place} by that of its sheet"))
        if branch.by_order:
            assumed.append(("tied_by_order", f"{table.place} to '{name}'"))
        elif tie and branch.above:
            text = f"'{tie.text[:60]}'" if tie.text else quoted(labels.labels, 2)
            if tie.fit == Fit.NEAR and key_of(tie.text) != key_of(name):
                assumed.append(("name_assumed", f"{text} for '{name}'"))
            elif tie.fit < Fit.NEAR and not {*words_of(branch.label)} <= {*words_of(tie.text)}:
                assumed.append(("legend_used", f"{text} is '{branch.label}'"))
        if is_named(table):
            rows = table.row_labels or table.labels
            for own, row, label in zip(table.labels, rows, labels.labels_of(table), strict=True):
                if key_of(label) not in (key_of(own), key_of(row)):
                    assumed.append(("name_assumed", f"'{own}' as '{label}'"))
        elif labels.is_named or len(set(table.labels)) < len(table.labels):
            assumed.append(("labels_assumed", table.place))
        for code, case in assumed:
            self._assumed[code][case] = None

    def _warn_of_people(self, how: str) -> None:
        """Doubt the people whom the file does not name. Some may stand beside a survey."""
        plan, people = self.plan, quoted(list(dict.fromkeys(self._authors.values())))
        if how:
            message = (
                "Matrices that answer the same question were taken for different people's, one "
                f"to a {how}: {people}. If some are only drafts, remove those."
            )
            plan.warn("people_assumed", message, is_doubt=True)
        elif self._authors and self._has_members:
            mixed = [own for own in self._nodes.values() if self._authors.keys() & own]
            rivals = {table for own in mixed for table in own if table.has_members}
            choices = []
            # An unowned table can be left out only where somebody else answers.
            if not any(map(rivals.isdisjoint, mixed)):
                for label, left_out in (("Leave out", set(self._authors)), ("Prefer", rivals)):
                    kept = replace(plan, placed=[x for x in plan.placed if x[0] not in left_out])
                    choices.append(choice_of(f"{label} {people}", kept.recipe()))
            message = (
                f"Nothing says who gave {people}, though others answer the same questions. Each "
                "was counted as one more person's answers."
            )
            plan.notices.append(Notice("people_assumed", message, "doubt", choices))

    def _set_alternatives(self) -> None:
        """Give the alternatives where the interpreter cannot tell them, or warn that none exist."""
        alternatives, given = self._tree.alternatives, self.plan.given
        first, *others = (x for x in self._tree.root.weighed if x.is_bottom)
        are_repeated = len({path[-1] for path in self._leaves}) < len(self._leaves)
        if (alternatives and not others) or (are_repeated and not alternatives):
            given.setdefault("alternatives", alternatives)
        if alternatives:
            return
        message = "No alternatives are compared under every criterion, so the lowest criteria "
        message += "themselves are ranked."
        if not others:
            message += (
                f" If {quoted(first.weighs.labels, 3)} are alternatives, not parts of "
                f"'{first.label}', the other criteria lack matrices: add them."
            )
        self.plan.warn("criteria_only", message, is_doubt=are_repeated or not others)


def _named(tables: list[SheetTable], block: BlockOf, by_sheet: bool) -> dict[SheetTable, str]:
    """Name the people by the first text that tells them all apart, or else by number."""
    first = {key: own[0] for key, own in grouped(tables, block).items()}
    texts = [[x.sheet if by_sheet else "", x.person, *x.texts] for x in first.values()]
    options = [[(text or "")[:100] for text in own] for own in zip(*texts, strict=False)]
    options.append([f"Member {at + 1}" for at in range(len(first))])
    names = next(x for x in options if len(set(x) - {""}) == len(first))
    name_of = dict(zip(first, names, strict=True))
    return {table: name_of[block(table)] for table in tables}


def _called_means(tree: TiedTree) -> set[SheetTable]:
    """The tables called "Group" or the like, or that follow a criteria's matrix called so."""
    called, tops, top = set(), set(tree.root.tables), None
    for table in tree.sets:
        top = table if table in tops else top
        if is_called_mean(table) or (top and top.sheet == table.sheet and is_called_mean(top)):
            called.add(table)
    return called
