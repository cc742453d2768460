"""Deciding what the tables of a file mean together, or asking where that cannot be known."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, permutations
from typing import Any

from pairwise_core.base import (
    MAX_LABEL_LENGTH,
    Choice,
    DisconnectedError,
    Fault,
    LimitError,
    Notice,
    PairwiseError,
    listing,
    quoted,
)
from pairwise_core.files.apply.book import Book
from pairwise_core.files.apply.request import Path
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import linked_groups
from pairwise_core.files.detect.hierarchy.placing import Placer
from pairwise_core.files.detect.hierarchy.tree import TiedTree, find_tree, find_tree_under_weights
from pairwise_core.files.detect.label_sets import LabelSets, is_called_mean, is_named, split_lists
from pairwise_core.files.detect.names import Fit
from pairwise_core.files.detect.plan import BLANK, Plan, copy_of, refusal, works
from pairwise_core.files.detect.scan import Scan, SheetTable, cell_warnings
from pairwise_core.files.detect.sheets import Findings
from pairwise_core.files.kinds import FileKind
from pairwise_core.files.recipe import Recipe, choice_of

_ROWS_TRIED = 200
_TABLES = "the recipe's tables, each with its layout and range"
# How a recipe would cure each refusal.
_CURES = {
    "no_judgments": f"If it holds answers, say where by {_TABLES}.",
    "ambiguous_table": f"Or say where the answers are by {_TABLES}.",
    "several_matrices": "A recipe can give each table its member, or its criterion as under.",
    "criteria_not_weighed": "A recipe can read one set alone, or give weights as values.",
    "network": "A recipe can list just those tables.",
    "unknown_label": "Or give the labels and the diagonal in a recipe.",
    "label_mismatch": "Or give the labels in a recipe.",
}

_MOST_CHOICES, _MOST_TREES, _LONGEST_QUERY = 20, 30, 4000
_TO_HIERARCHY = "Send it to /hierarchy/file, or use pairwise report."
_IN_CORNER = "put each criterion's name in the corner cell of its matrix."
_SETTLED = ("people_assumed", "tables_skipped", "tied_by_order")
"""The doubts that a choice of the file's kind answers."""


def detect(find: Callable[[], Findings], book: Book, route: FileKind | None) -> Plan:
    """Propose a plan for what `find` finds. `route` is the one kind that the caller can use."""
    plan, decider = Plan(book.recipe), None
    try:
        decider = _Decider(findings := find(), route)
        if findings.scans[0].refusal:
            _refuse(findings.scans[0], decider)
        plan = decider.plan()
        if problem := next((table.problem for table, _ in plan.placed if table.problem), None):
            raise problem
        plan.notices = _warnings(plan, findings, route)
    except LimitError:
        raise
    except PairwiseError as error:
        if decider and not plan.placed:
            plan = decider.guess()
        if error.code in _CURES and "recipe" not in error.detail:
            error.detail += f" {_CURES[error.code]}"
        plan.refusal = error
    return plan


def _refuse(scan: Scan, decider: "_Decider") -> None:
    """Raise a scan's refusal. Its choices give only a scale, so that the rest is still detected."""
    assert scan.refusal
    for label, change in scan.changes.items():
        given: dict[str, Any] = {"scale": {}, **change}
        if _would_work(decider.guess().recipe(scan, given), scan, decider.route):
            scan.refusal.choices.append(choice_of(label, {**scan.book.recipe, **given}))
    raise scan.refusal


def _would_work(recipe: Recipe, scan: Scan, route: FileKind | None) -> bool:
    """Whether to offer a changed recipe. A long survey's are made to fit, and slow to try."""
    return scan.grid.height > _ROWS_TRIED or works(recipe, scan.book, route)


def _warnings(plan: Plan, findings: Findings, route: FileKind | None) -> list[Notice]:
    """All that was assumed. Each doubt can be settled by the recipe as it is."""
    notices = [*plan.notices, *findings.notices]
    for scan in dict.fromkeys(table.scan for table, _ in plan.placed):
        for code, message, changes in scan.doubts:
            changed = {label: plan.recipe(scan, change) for label, change in changes.items()}
            choices = [choice_of(x, y) for x, y in changed.items() if _would_work(y, scan, route)]
            notices.append(Notice(code, message, "doubt", choices))
    notices += [notice for scan in findings.scans for notice in scan.notices]
    notices += cell_warnings(findings.scans) + findings.skipped_cells()
    notices = list({(each.code, each.message): each for each in notices}.values())
    if doubts := [notice for notice in notices if notice.level == "doubt"]:
        as_read = choice_of("It is right as it was read", plan.recipe())
        for doubt in doubts:
            doubt.choices = [*(doubt.choices or ()), as_read]
    if asked := plan.question:
        notices.insert(0, Notice(asked.code, asked.detail, "doubt", asked.choices or None))
    return notices


@dataclass
class _Decider:
    """Works out what the tables mean together."""

    findings: Findings
    route: FileKind | None
    """The one kind that the caller can use, if so."""
    asks: bool = True
    """Whether a refusal gets choices."""

    def __post_init__(self) -> None:
        self._given, self._tables = self.findings.book.recipe, self.findings.tables
        self._kind = self.route or self._given.get("kind")
        self._has_members = any(table.has_members for table in self._tables)
        layouts = {table.recipe["layout"] for table in self._tables}
        self._has_lists = self._has_members or not layouts <= {"matrix", "values"}

    @cached_property
    def _tree(self) -> TiedTree | None:
        found = find_tree(self._tables, self.findings)
        is_titled = len({(x.criterion, *x.texts[:3], x.sheet) for x in self._tables}) > 1
        return found or (find_tree_under_weights(self.findings) if is_titled else None)

    @cached_property
    def _flat(self) -> "_FlatTables":
        return _FlatTables(self._tables)

    def _plan(self, tables: Iterable[SheetTable] = ()) -> Plan:
        return Plan(self._given.copy(), [(table, table.recipe) for table in tables])

    def guess(self) -> Plan:
        """The best that can be said of a file that is refused: its tree, or else its tables."""
        with suppress(PairwiseError):
            if self._tree:
                return Placer(self._tree, self.findings).plan
        return self._plan(self._tables)

    def plan(self) -> Plan:
        tables = self._tables
        criteria = list(dict.fromkeys(x.criterion for x in tables if x.criterion))
        has_top = any(x.labels and not x.criterion for x in tables)
        weighed = {label for x in tables for label in x.labels if label != x.criterion}
        if len(criteria) > 1 and not has_top and weighed.issuperset(criteria):
            raise _network(criteria)
        if (tree := self._tree) and (tree.is_evident or self._kind == "hierarchy"):
            if self._kind in (None, "hierarchy"):
                return self._as_hierarchy(tree)
            # Several matrices can still be chosen from, and order alone yields to what is said.
            is_tied = not all(x.by_order for x in tree.root.children if x.tables)
            if self._has_lists or (self._kind != "matrix" and (is_tied or self.route)):
                names = quoted(tree.root.weighs.labels)
                message = f"This is a whole decision, with the criteria {names}. {_TO_HIERARCHY}"
                raise refusal("hierarchy_file", message, self._as("A hierarchy", "hierarchy"))
        if len(criteria) > 1:
            raise self._never_weighed(criteria)
        if self._kind == "hierarchy":
            raise self._unlinked() or self._no_hierarchy()
        plan = self._as_flat()
        return self._with_measurements(plan) if self.asks and not self._kind else plan

    def _with_measurements(self, plan: Plan) -> Plan:
        """Offer any measurements under the labels, which are then criteria."""
        leaves: dict[Path, list[str]] = {(x,): [x] for own, _ in plan.placed for x in own.labels}
        if leaves and not plan.question:
            self.findings.value_lists.offer(plan, leaves, [])
        return plan

    def _as_hierarchy(self, tree: TiedTree) -> Plan:
        goals = list(dict.fromkeys(x.criterion for x in tree.root.tables if x.criterion))
        if len(goals) > 1 or not set(goals).isdisjoint(tree.alternatives):
            raise self._never_weighed(goals)
        ties = [tree.ties.get(table) for table in tree.root.tables]
        above = list(dict.fromkeys(tie.text for tie in ties if tie))
        if len(above) > 1 and all(tie and tie.fit == Fit.EXACT for tie in ties):
            raise _network(above)
        if (other := find_tree(tree.spare, self.findings)) and other.is_evident:
            tops = [each.root.tables[0].place for each in (tree, other)]
            raise self._question(f"The file has two hierarchies, from {listing(tops)}.")
        placer = Placer(tree, self.findings)
        if tree.spare and not tree.alternatives and not self._kind:
            message = (
                f"Some matrices form a hierarchy, but nothing ties {_places(tree.spare)} to any "
                f"criterion. To use them, {_IN_CORNER}"
            )
            raise self._question(message, self._as("Leave those out", "hierarchy"))
        if placer.drafts and not self._kind:
            message = (
                f"The file is a hierarchy, but {_places(placer.drafts)} answer the same question "
                "differently. They may be different people's, or drafts. Remove the drafts."
            )
            raise self._question(message, self._as("Different people's", "hierarchy"))
        return placer.plan

    def _as_flat(self) -> Plan:
        tables = self._tables
        if self._has_lists and len(tables) == 1:
            return replace(self._plan(tables), question=self._unlinked())
        if self._has_members:
            owned = [table for table in tables if table.has_members]
            people = Counter((x.sheet, each.member) for x in owned for each in x.answers)
            if max(people.values(), default=0) > 1:
                raise self._never_weighed([x.title or x.place for x in owned])
            if owned == tables and (len(self.findings.scans) == 1 or tables[0].is_matrix):
                return self._plan(tables)
            places = _places([scan.tables[0] for scan in self.findings.scans], 20)
            raise self._question(f"{places} all hold judgments, and a survey is among them.")
        flat = self._flat
        under = {x.title for x in flat.distinct if any(map(vocabulary.UNDER.search, x.texts[:2]))}
        if self.route == "group" and len(under) == len(flat.distinct) > 1:
            raise self._never_weighed(sorted(under))
        if self._kind == "group" or (self._kind == "best_worst" and len(tables) > 1):
            return flat.group(self._plan(), is_asked_for=True)
        if len(flat.distinct) == 1:
            return flat.single(self._plan())
        if not self._kind and self._are_linked() and flat.titled_people():
            return flat.group(self._plan(), is_asked_for=False)
        raise self._several()

    def _are_linked(self) -> bool:
        """Whether labels link all the tables. Those without any must be of one size."""
        sizes = {len(table.names) for table in self._flat.distinct if not is_named(table)}
        return len(sizes) < 2 and len(linked_groups([x.names for x in self._flat.distinct])) == 1

    def _several(self) -> PairwiseError:
        """The question for tables that could be people's, criteria's or unrelated."""
        tree, choices = self._tree, []
        if tree and tree.is_evident:
            why = f"They form a hierarchy. {_TO_HIERARCHY}"
        elif len({frozenset(table.names) for table in self._flat.distinct}) > 1:
            why = "They compare different things, and nothing ties them to criteria."
            why += f" For a hierarchy, {_IN_CORNER}"
        else:
            why = "Nothing says whether they are different people's, or for different criteria."
            why += " If they are people's, send the file to /group/file." if self.route else ""
            why += "" if tree else " For criteria, a matrix that weighs them is missing."
            choices += self._as("Different people", "group")
        if tree and not tree.spare:
            choices += self._as("Criteria, in this order", "hierarchy")
        count, places = len(self._tables), _places(self._tables, 20)
        return self._question(f"The file has {count} sets of judgments: {places}. {why}", choices)

    def _no_hierarchy(self) -> PairwiseError:
        """The refusal of a file that should be a hierarchy, and has no tree."""
        if not self._has_lists and len(distinct := self._flat.distinct) > 1:
            titles = [table.title or table.place for table in distinct]
            return self._never_weighed(titles) if self._are_linked() else self._several()
        first = self._tables[0]
        owned = [table for table in self._tables if table.has_members]
        for asked in self._with_measurements(self._plan(owned or [first])).notices:
            return refusal("criterion_without_judgments", asked.message, asked.choices or ())
        message = (
            f"The file only compares {quoted(first.names)}, under no criteria. Send it to "
            f"/{'group' if first.has_members else 'indices'}/file, or use pairwise report."
        )
        return refusal("not_a_hierarchy", message)

    def _unlinked(self) -> PairwiseError | None:
        """Ask which set lies under which criterion, if a list's pairs fall into unlinked sets."""
        table, *others = self._tables
        parts = split_lists([table])
        # One person's list may merely be unfinished.
        are_whole = all(2 * len(x.pairs) >= len(x.labels) * (len(x.labels) - 1) for x in parts)
        is_meant = table.is_survey or (are_whole and len(table.labels) > 2 * len(parts))
        if others or len(parts) < 2 or not is_meant:
            return None
        trees = [
            (at > 0, top, criteria)
            for top in parts[:_MOST_TREES]
            for at, criteria in enumerate(
                islice(permutations(top.labels, len(parts) - 1), _MOST_TREES)
            )
        ]
        # Whichever set is the top, the others most likely follow in the order of its labels.
        trees.sort(key=lambda tree: tree[0])
        error = DisconnectedError([part.labels for part in parts])
        for _, top, criteria in trees[:_MOST_TREES] if self._kind in (None, "hierarchy") else ():
            plan, said = self._plan([top]), []
            for part, name in zip((x for x in parts if x is not top), criteria, strict=True):
                plan.place(part, under=[name])
                said.append(f"{listing([x[:20] for x in part.labels], 2)} under {name[:20]}")
            error.choices.append(choice_of("; ".join(said), plan.recipe()))
        sets = listing([f"({quoted(part.labels, 4)})" for part in parts], 4)
        error.detail = (
            f"The pairs fall into sets that nothing links: {sets}. So this is probably a "
            "hierarchy. Which set lies under which criterion? Say so in the questions, as in 'A vs "
            "B wrt Cost', or as under in a recipe."
        )
        return error

    def _never_weighed(self, criteria: list[str]) -> PairwiseError:
        """The refusal of criteria that nothing weighs, or that are weighed under each other."""
        under = {(x.criterion, y) for x in self._tables for y in x.labels if y != x.criterion}
        if mutual := sorted({name for name, label in under if (label, name) in under}):
            return _network(mutual)
        message = (
            f"There are judgments under {quoted([name[:60] for name in criteria])}, but these are "
            "never weighed against each other, so there can be no one ranking. If they are "
            "criteria, add a matrix or questions that compare them, and name each above its "
            "matrix or in its questions, as in 'A vs B wrt Cost'."
        )
        return refusal("criteria_not_weighed", message, self._each_table())

    def _question(self, message: str, kinds: Sequence[Choice] = ()) -> PairwiseError:
        """Ask which of the `kinds` the file is, or which part of it is meant."""
        message += "".join(f" {x.label}: set kind to {x.options['kind']}." for x in kinds)
        if parts := self._each_scan() + self._each_table():
            message += " To read only one, follow its choice, or use the option sheet or range."
        places = [table.place for table in self._tables if table.is_matrix]
        faults = [Fault("/file", f"There are judgments at {place}.", place) for place in places]
        faults, choices = faults or [Fault("/file", message)], [*kinds, *parts][:_MOST_CHOICES]
        return PairwiseError("several_matrices", message, faults, choices)

    def _choice(self, label: str, plan: Plan, **options: str) -> list[Choice]:
        """The choice of a plan, if that works."""
        recipe, tables = plan.recipe(), [table for table, _ in plan.placed]
        kind = self.route or recipe.get("kind")
        if any(x.problem for x in tables) or not works(recipe, self.findings.book, kind):
            return []
        # A whole recipe would settle the other doubts unasked, so the options alone must do.
        has_doubts = any(x.level == "doubt" and x.code not in _SETTLED for x in plan.notices)
        has_doubts |= bool(plan.question) or any(x.scan.doubts for x in tables)
        whole = choice_of(label, recipe, **options)
        # Programs send a choice of kind in a query, which has no room for a long recipe.
        if "kind" in options and (has_doubts or len(whole.options["recipe"]) > _LONGEST_QUERY):
            return [choice_of(label, {**self._given, **options}, **options)]
        return [choice_of(label, self._given, **options) if options and has_doubts else whole]

    def _tried(self, label: str, findings: Findings, **options: str) -> list[Choice]:
        """The choice of what other findings come to, if that works."""
        with suppress(PairwiseError):
            if self.asks:
                return self._choice(label, _Decider(findings, self.route, False).plan(), **options)
        return []

    def _as(self, label: str, kind: FileKind) -> list[Choice]:
        """The choice of a kind, if the caller can use any."""
        findings = replace(
            self.findings, book=self.findings.book.under(self._given | {"kind": kind})
        )
        return [] if self.route else self._tried(label, findings, kind=kind)

    def _each_scan(self) -> list[Choice]:
        """Offer each sheet or list that makes sense alone, unless it is a single matrix."""
        scans, choices = self.findings.scans, []
        sheets = Counter(scan.grid.sheet for scan in scans)
        for scan in scans[:_MOST_CHOICES] if len(scans) > 1 else ():
            sheet, first = scan.grid.sheet, scan.tables[0]
            alone = replace(self.findings, scans=[scan], grids=[scan.grid])
            if sheets[sheet] == 1 and (len(scan.tables) > 1 or not first.is_matrix):
                choices += self._tried(f"Sheet {sheet}", alone, sheet=str(sheet))
            elif not first.is_matrix:
                choices += self._tried(f"The survey ({first.place})", alone)
        return choices

    def _each_table(self) -> list[Choice]:
        """Offer each matrix, or each set of a list's questions."""
        if not self.asks or self._kind in ("hierarchy", "best_worst"):
            return []
        sets: dict[object, list[SheetTable]] = defaultdict(list)
        for table in self._tables if self._has_members else self._flat.distinct:
            title = table.title if table.has_members else ""
            if table.is_matrix or len(table.scan.tables) > 1:
                sets[(table.sheet, title) if title else table].append(table)
        choices = []
        for own in islice(sets.values(), _MOST_CHOICES):
            title, place = own[0].title[:50], own[0].place
            if own[0].is_matrix and len(own) == 1:
                label = f"{title or 'The matrix'} ({place})"
                choices += self._choice(label, self._plan(own), range=place)
            else:
                choices += self._choice(f"Only the answers for {title or place}", self._plan(own))
        return choices


def _places(tables: list[SheetTable], most: int = 5) -> str:
    return listing([table.place for table in tables], most)


def _network(criteria: list[str]) -> PairwiseError:
    message = (
        f"This is a network, not a hierarchy: {quoted(criteria)} weigh things that also weigh "
        "them. Keep the comparisons that run downwards from one goal."
    )
    return refusal("network", message)


class _FlatTables:
    """Tables that answer one question: a matrix with its copies, or the matrices of a group."""

    def __init__(self, tables: list[SheetTable]) -> None:
        self._sets = sets = LabelSets(tables)
        best_first = sorted(tables, key=lambda x: (bool(x.problem), not is_named(x)))
        self._originals = sets.copies(best_first) if len(tables) > 1 else {}
        self._skipped: dict[SheetTable, str] = {}
        for own in (labels.tables for labels in dict.fromkeys(sets.values())):
            self._skipped |= sets.worked_out(own, set(filter(is_called_mean, own)))
        for table in tables if any(x.is_named_alike for x in tables) else ():
            if table.problem and not is_named(table) and table not in self._originals:
                self._skipped[table] = "It is unlabelled, and not a clean square."
        self._kept = [table for table in tables if table not in self._skipped] or tables
        distinct = [table for table in self._kept if table not in self._originals]
        self.distinct = [table for table in distinct if not table.is_blank] or distinct

    def titled_people(self) -> dict[SheetTable, str]:
        """Each person's table, if titles such as "Expert 2" tell all the tables apart."""
        people: dict[str, SheetTable] = {}
        for table in (x for x in self._kept if x.person or x not in self._originals):
            first = people.setdefault(table.person, table)
            if not table.person or self._sets.signature(first) != self._sets.signature(table):
                return {}
        return {table: name for name, table in people.items()} if len(people) > 1 else {}

    def single(self, plan: Plan) -> Plan:
        plan.place(self.distinct[0])
        return self._with_skipped(plan)

    def group(self, plan: Plan, is_asked_for: bool) -> Plan:
        """Take each table for one person's."""
        titled = self.titled_people()
        names = self._people() if is_asked_for else titled
        if not all(table.problem for table in names):
            self._skipped |= {x: x.problem.detail for x in names if x.problem}
            names = {table: name for table, name in names.items() if not table.problem}
        for table, name in names.items():
            plan.place(table, member=name)
        people = quoted(list(names.values()))
        if not is_asked_for:
            plan.warn("people_assumed", f"The matrices were taken for those of {people}.")
        elif len(names) > 1 and not titled:
            message = (
                f"Each of {people} was counted as one person's answers. If they are for different "
                "criteria, add a matrix that weighs those criteria."
            )
            plan.warn("people_assumed", message, is_doubt="kind" not in plan.given)
        counts = Counter(self._originals.get(table, table) for table in names)
        if alike := [names[x] for x in names if counts[self._originals.get(x, x)] > 1]:
            message = f"Some matrices are the same, and each was counted: {listing(alike)}."
            plan.warn("identical_members", message)
        if blank := [names[x] for x in names if self._sets.ratios(x).is_all_equal]:
            message = f"Matrices of ones were counted, though they may be unused: {quoted(blank)}."
            plan.warn("all_equal", message, is_doubt=True)
        return self._with_skipped(plan)

    def _people(self) -> dict[SheetTable, str]:
        """Name each table by where it is. Two people may well agree, so only evident copies go."""
        answers = {x: (x.sheet, self._originals.get(x, x)) for x in self._kept}
        has_sheet_each = 1 < len({x.sheet for x in answers}) == len(set(answers.values()))
        seen, names = set(), {}
        for table, (sheet, original) in answers.items():
            is_working = any(map(vocabulary.WORKING.search, table.texts[:2])) and not table.person
            is_bare = bool(original.labels) and not table.labels
            if not ((sheet, original) in seen and (has_sheet_each or is_working or is_bare)):
                name = table.place if table.is_matrix else table.title or sheet or table.place
                names[table] = name[:MAX_LABEL_LENGTH]
            seen.add((sheet, original))
        return names if len(set(names.values())) == len(names) else {x: x.place for x in names}

    def _with_skipped(self, plan: Plan) -> Plan:
        reasons = {table: copy_of(x) for table, x in self._originals.items()} | self._skipped
        plan.skip({table: reasons.get(table, BLANK) for table in self._sets})
        return plan
