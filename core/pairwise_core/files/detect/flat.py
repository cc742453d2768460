"""Tables that answer one question: a matrix with its copies, or the matrices of a group."""

from collections import Counter

from pairwise_core.base import MAX_LABEL_LENGTH, listing, quoted
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.label_sets import LabelSets, is_called_mean, is_named
from pairwise_core.files.detect.plan import BLANK, Plan, copy_of
from pairwise_core.files.detect.scan import Table


class FlatTables:
    """A file's tables, sorted into those that differ and those that add nothing."""

    def __init__(self, tables: list[Table]) -> None:
        self._sets = sets = LabelSets(tables)
        best_first = sorted(tables, key=lambda x: (bool(x.problem), not is_named(x)))
        self._originals = sets.copies(best_first) if len(tables) > 1 else {}
        self._skipped: dict[Table, str] = {}
        for own in (labels.tables for labels in dict.fromkeys(sets.values())):
            self._skipped |= sets.worked_out(own, set(filter(is_called_mean, own)))
        for table in tables if any(x.is_named_alike for x in tables) else ():
            if table.problem and not is_named(table) and table not in self._originals:
                self._skipped[table] = "It is unlabelled, and not a clean square."
        self._kept = [table for table in tables if table not in self._skipped] or tables
        distinct = [table for table in self._kept if table not in self._originals]
        self.distinct = [table for table in distinct if not table.is_blank] or distinct

    def titled_people(self) -> dict[Table, str]:
        """Each person's table, if titles such as "Expert 2" tell all the tables apart."""
        people: dict[str, Table] = {}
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

    def _people(self) -> dict[Table, str]:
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
