"""Tables that answer one question: a matrix with its copies, or the matrices of a group."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable

from pairwise_core.base import MAX_LABEL_LENGTH, Notice, listing, quoted
from pairwise_core.files._meaning.copies import Values, is_called_mean, worked_out
from pairwise_core.files._meaning.hierarchy import values_of
from pairwise_core.files._meaning.label_sets import LabelSet, is_named, label_sets
from pairwise_core.files._meaning.outcome import BLANK, Meaning, Part, skipped_notices
from pairwise_core.files._meaning.people import person_in
from pairwise_core.files._tables.contents import BestWorst, Matrix
from pairwise_core.files._tables.tables import Proposal, Table
from pairwise_core.files.models import FileKind

_WORKING = re.compile(
    r"\b(?:sum|total|norm|cop[yi]|step|decimal|consisten|calcul|eigen|weight|priorit)",
    re.IGNORECASE,
)


def listed_meaning(proposal: Proposal, as_group: bool) -> Meaning:
    """That of one list or survey."""
    tables = proposal.tables
    best_worst = all(isinstance(table.content, BestWorst) for table in tables)
    labels = proposal.labels or tables[0].names
    if not as_group:
        draft = {"labels": labels, "table": tables[0]}
        parts = {tables[0]: Part("The judgments.")}
        return Meaning("best_worst" if best_worst else "matrix", draft, parts=parts)
    meaning = _group({table: table.person or table.sheet or "file" for table in tables})
    meaning.draft = {"labels": labels} | meaning.draft
    return meaning


def _group(names: dict[Table, str]) -> Meaning:
    members = [{"name": name, "weight": x.weight, "table": x} for x, name in names.items()]
    parts = {table: Part("One member's answers.", member=name) for table, name in names.items()}
    best_worst = all(isinstance(table.content, BestWorst) for table in names)
    return Meaning("best_worst" if best_worst else "group", {"members": members}, parts=parts)


class Matrices:
    """A file's tables, sorted into those that differ and those that add nothing."""

    def __init__(self, tables: list[Table]) -> None:
        self.tables = tables
        self.sets = label_sets(tables)
        self._values: dict[Table, Values] = values_of(self.sets)
        self._skipped: dict[Table, Part] = {}
        self._originals: dict[Table, Table] = {}
        if len(tables) > 1:
            self._find_copies()
            self._skip_workings()
        distinct = [x for x in tables if x not in self._originals and x not in self._skipped]
        self.distinct = [table for table in distinct if not table.is_blank] or distinct

    def _find_copies(self) -> None:
        """A copy has the labels of its original, or none."""
        first: dict[tuple[LabelSet | None, Hashable], Table] = {}
        for table in sorted(self.tables, key=lambda x: (_is_doubtful(x), not is_named(x))):
            signature = self._values[table].signature
            key = self.sets[table] if is_named(table) else None
            if (original := first.setdefault((key, signature), table)) is not table:
                self._originals[table] = original
            first.setdefault((None, signature), table)

    def _skip_workings(self) -> None:
        for labels in dict.fromkeys(self.sets.values()):
            called = set(filter(is_called_mean, labels.tables))
            reasons = worked_out([self._values[table] for table in labels.tables], called)
            self._skipped |= {table: Part(text, False) for table, text in reasons.items()}
        if any(isinstance(x.content, Matrix) and x.content.is_named_alike for x in self.tables):
            for table in self.tables:
                if _is_doubtful(table) and not is_named(table) and table not in self._originals:
                    self._skipped[table] = Part("It is unlabelled, and not a clean square.", False)

    def single(self) -> Meaning:
        table = self.distinct[0]
        draft = {"labels": table.names, "table": table}
        kind: FileKind = "best_worst" if isinstance(table.content, BestWorst) else "matrix"
        return self._completed(Meaning(kind, draft, parts={table: Part("The judgments.")}))

    def titled_people(self) -> dict[Table, str] | None:
        """Each person's table, if titles such as "Expert 2" tell all the tables apart."""
        people: dict[str, Table] = {}
        for table in self.tables:
            name = person_in(table)
            if table in self._skipped or (not name and table in self._originals):
                continue
            first = people.setdefault(name, table)
            if not name or self._values[first].signature != self._values[table].signature:
                return None
        return {table: name for name, table in people.items()} if len(people) > 1 else None

    def group(self, names: dict[Table, str] | None = None) -> Meaning:
        """Two people may well agree, so only evident copies are left out."""
        evident = names or self.titled_people()
        if names is None:
            tables = [x for x in self.tables if x not in self._skipped]
            copies = self._evident_copies(tables)
            names = {x: _place_name(x) for x in tables if x not in copies}
            if len(set(names.values())) < len(names):
                names = {table: table.place for table in names}
        meaning = _group(names)
        if not evident and len(names) > 1 and not any(table.person for table in names):
            message = (
                f"Each of {quoted(list(names.values()))} was counted as one person's answers. If "
                "they are for different criteria, add a matrix that weighs those criteria."
            )
            meaning.notices.append(Notice("people_assumed", message))
        counts = Counter(self._originals.get(table, table) for table in names)
        if alike := [names[x] for x in names if counts[self._originals.get(x, x)] > 1]:
            message = f"Some matrices are the same, and each was counted: {listing(alike)}."
            meaning.notices.append(Notice("identical_members", message))
        if blank := [name for table, name in names.items() if self._values[table].is_all_equal]:
            message = f"Matrices of ones were counted, though they may be unused: {quoted(blank)}."
            meaning.notices.append(Notice("all_equal", message))
        return self._completed(meaning)

    def _evident_copies(self, tables: list[Table]) -> set[Table]:
        """A copy lies on its original's sheet, and has no name, or people have a sheet each."""
        on_sheet: dict[str | None, set[Table]] = defaultdict(set)
        for table in tables:
            on_sheet[table.sheet].add(self._originals.get(table, table))
        sheet_each = len(on_sheet) > 1 and all(len(own) == 1 for own in on_sheet.values())
        seen, copies = set(), set()
        for table in tables:
            original = self._originals.get(table, table)
            is_working = any(map(_WORKING.search, table.texts[:2])) and not person_in(table)
            is_bare = bool(original.labels) and not table.labels
            if (table.sheet, original) in seen and (sheet_each or is_working or is_bare):
                copies.add(table)
            seen.add((table.sheet, original))
        return copies

    def _completed(self, meaning: Meaning) -> Meaning:
        meaning.parts = {
            table: meaning.parts.get(table)
            or self._skipped.get(table)
            or (Part.copy_of(self._originals[table]) if table in self._originals else BLANK)
            for table in self.tables
        }
        meaning.notices += skipped_notices(meaning.parts)
        return meaning


def _is_doubtful(table: Table) -> bool:
    return isinstance(table.content, Matrix) and table.content.doubt is not None


def _place_name(table: Table) -> str:
    if isinstance(table.content, Matrix):
        return table.place
    return table.person or next(iter(table.texts), table.sheet or table.place)[:MAX_LABEL_LENGTH]
