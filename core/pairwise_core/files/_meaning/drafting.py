"""From a hierarchy that was found to its request, with a warning for all that was assumed."""

from collections import defaultdict

from pairwise_core.base import MAX_LABEL_LENGTH, Notice, PairwiseError, listing, quoted
from pairwise_core.files._meaning.branches import Branch
from pairwise_core.files._meaning.copies import is_called_mean, worked_out
from pairwise_core.files._meaning.direct import fill_leaves
from pairwise_core.files._meaning.hierarchy import Hierarchy
from pairwise_core.files._meaning.label_sets import is_named, relabelled
from pairwise_core.files._meaning.names import Fit, words_of
from pairwise_core.files._meaning.outcome import BLANK, Draft, Meaning, Part, skipped_notices
from pairwise_core.files._meaning.people import People, people_of
from pairwise_core.files._tables.contents import Matrix, Scores
from pairwise_core.files._tables.sheets import Findings
from pairwise_core.files._tables.tables import Table
from pairwise_core.files.formats.values import key_of

_ASSUMPTIONS = {
    "tied_by_order": "Nothing names the criteria of some matrices, so their order was gone by",
    "name_assumed": "Names that are not quite the same were taken to be",
    "legend_used": "A legend was used to tie matrices to criteria",
    "weights_given": "Where there is no matrix, weights were taken as the file gives them",
    "labels_assumed": "Matrices without distinct labels were lined up by position",
}
_LONGEST_CODE = 5
_MOST_NAMED = 8


class Drafter:
    def __init__(self, hierarchy: Hierarchy, findings: Findings) -> None:
        self._found = hierarchy
        self._assumed: dict[str, dict[str, None]] = defaultdict(dict)
        self._parts: dict[Table, Part] = {}
        self._unweighed = dict(fill_leaves(hierarchy, findings))
        self._called_means = _called_means(hierarchy)
        for branch in hierarchy.root.walk():
            branch.tables = self._answers(branch.tables)
        placed = {table for branch in hierarchy.root.walk() for table in branch.tables}
        tables = [table for table in hierarchy.sets if table in placed]
        self.people: People = people_of(hierarchy.root, tables, hierarchy.values)

    def meaning(self) -> Meaning:
        found = self._found
        goal = next((x.criterion for x in found.root.tables if x.criterion), "Goal")
        root = self._node(found.root, [goal[:MAX_LABEL_LENGTH]])
        used = {found.values[x].signature: x for x, part in self._parts.items() if part.used}
        for table in found.sets.keys() - self._parts.keys():
            original = used.get(found.values[table].signature)
            self._parts[table] = (
                Part.copy_of(original)
                if original
                else Part("Nothing ties it to a criterion.", False)
            )
        parts = {table: self._parts[table] for table in found.sets}
        draft = {"alternatives": found.alternatives} if found.alternatives else {}
        meaning = Meaning("hierarchy", draft | {"root": root}, self._notices(), parts)
        meaning.notices += skipped_notices(parts)
        meaning.fault = _unweighed_error(self._unweighed) if self._unweighed else _left_out(found)
        return meaning

    def _answers(self, tables: list[Table]) -> list[Table]:
        """Without those that are blank, doubtful or worked out, if there are others."""
        values = self._found.values
        reasons = worked_out([values[table] for table in tables], self._called_means)
        judging = {x.person for x in tables if not isinstance(x.content, Scores)}
        listed = {values[x].signature: x for x in tables if x.person}
        for table in tables:
            if table.is_blank:
                reasons[table] = ""
            elif isinstance(table.content, Matrix) and table.content.doubt:
                reasons[table] = table.content.doubt.detail
            elif isinstance(table.content, Scores) and table.person in judging:
                reasons[table] = "The same person also compared these in pairs."
            elif not table.person and values[table].signature in listed:
                reasons[table] = Part.copy_of(listed[values[table].signature]).text
        kept = [table for table in tables if table not in reasons] or tables[:1]
        for table in reasons.keys() - kept:
            self._parts[table] = Part(reasons[table], False) if reasons[table] else BLANK
        return kept

    def _node(self, branch: Branch, path: list[str]) -> Draft:
        node: Draft = {"name": path[-1]}
        if branch.weighs is None:
            return node
        is_leaf = bool(self._found.alternatives) and branch.is_bottom and bool(branch.parent)
        names = branch.weighs.labels if is_leaf else self._names_of_children(branch)
        spelt = dict(zip(branch.weighs.labels, names, strict=True))
        members: dict[str, tuple[Table, Table]] = {}
        for table in branch.tables:
            person = self.people.names.get(table, "")
            if person in members and not table.person:
                self._parts[table] = Part.copy_of(members[person][0])
                continue
            if person in members:
                person = f"{person} ({table.place})"
            labels = [spelt[label] for label in branch.weighs.labels_of(table)]
            members[person] = table, relabelled(table, labels)
            self._note(branch, table, path[-1])
        alone = len(members) == 1 and not next(iter(members.values()))[0].person
        what = "the alternatives" if is_leaf else quoted(names, 3)
        for person, (table, _) in members.items():
            text = f"Compares {what} under '{path[-1]}'."
            self._parts[table] = Part(text, True, path, None if alone else person)
        if alone:
            node["table"] = next(iter(members.values()))[1]
        else:
            node["members"] = [
                {"name": person, "weight": table.weight, "table": table}
                for person, (_, table) in members.items()
            ]
        if not is_leaf:
            pairs = zip(branch.children, names, strict=True)
            node["children"] = [self._node(child, [*path, name]) for child, name in pairs]
        return node

    def _names_of_children(self, branch: Branch) -> list[str]:
        """Their labels, unless those are only codes or numbers and their matrices have names."""
        labels = branch.weighs
        assert labels is not None
        if labels.named and any(len(label) > _LONGEST_CODE for label in labels.labels):
            return labels.labels
        options = [[self._full_name(child) for child in branch.children]]
        if not labels.named:
            titles = [next(iter(x.tables), None) for x in branch.children]
            options.append([(x.texts or [x.sheet or ""])[0] if x else "" for x in titles])
            if not labels.tables[0].labels:
                options.append([f"c{at}" for at in range(1, len(titles) + 1)])
        for names in options:
            if len({name[:MAX_LABEL_LENGTH] for name in names} - {""}) == len(names):
                return [name[:MAX_LABEL_LENGTH] for name in names]
        return labels.labels

    def _full_name(self, branch: Branch) -> str:
        """The name in a legend, if that is what the criterion's own matrix goes by."""
        assert branch.parent and branch.parent.weighs
        ties = [self._found.ties[x] for x in branch.tables if x in self._found.ties]
        for name in branch.parent.weighs.other_names[branch.label]:
            words = set(words_of(name))
            if len(name) > len(branch.label) and any(words & set(words_of(x.text)) for x in ties):
                return name
        return ""

    def _note(self, branch: Branch, table: Table, name: str) -> None:
        tie, labels = self._found.ties.get(table), self._found.sets[table]
        if isinstance(table.content, Scores) and not table.person:
            self._assumed["weights_given"][f"{table.place} for '{name}'"] = None
        if table in self._found.decoded:
            self._assumed["legend_used"][f"{table.place} by that of its sheet"] = None
        if branch.by_order:
            self._assumed["tied_by_order"][f"{table.place} to '{name}'"] = None
        elif tie and branch.parent and not tie.text:
            self._assumed["name_assumed"][f"{quoted(labels.labels, 2)} as part of '{name}'"] = None
        elif tie and branch.parent and tie.fit == Fit.NEAR:
            if key_of(tie.text) != key_of(name):
                self._assumed["name_assumed"][f"'{tie.text[:60]}' as '{name}'"] = None
        elif tie and branch.parent and not set(words_of(branch.label)) <= set(words_of(tie.text)):
            self._assumed["legend_used"][f"'{tie.text[:60]}' is '{branch.label}'"] = None
        if not is_named(table):
            if labels.named or len(set(table.labels)) < len(table.labels):
                self._assumed["labels_assumed"][table.place] = None
            return
        rows = table.row_labels or table.labels
        for own, row, label in zip(table.labels, rows, labels.labels_of(table), strict=True):
            if key_of(label) not in (key_of(own), key_of(row)):
                self._assumed["name_assumed"][f"'{own}' as '{label}'"] = None

    def _notices(self) -> list[Notice]:
        notices = [
            Notice(code, f"{_ASSUMPTIONS[code]}: {listing(list(cases), _MOST_NAMED)}.")
            for code, cases in self._assumed.items()
        ]
        if self.people.how:
            names = quoted(list(dict.fromkeys(self.people.names.values())))
            message = (
                "Matrices that answer the same question were taken for different people's, one "
                f"to a {self.people.how}: {names}."
            )
            doubt = "" if self.people.is_sure else " If some are only drafts, remove those."
            notices.append(Notice("people_assumed", message + doubt))
        if not self._found.alternatives:
            message = (
                "No alternatives are compared under every criterion, so the lowest criteria "
                "themselves are ranked."
            )
            first, *others = (x for x in self._found.root.walk() if x.is_bottom and x.weighs)
            if first.weighs and not others:
                message += (
                    f" If {quoted(first.weighs.labels, 3)} are alternatives, not parts of "
                    f"'{first.label}', the other criteria lack matrices: add them."
                )
            notices.append(Notice("criteria_only", message))
        return notices


def _called_means(hierarchy: Hierarchy) -> set[Table]:
    """A title such as "Group" over the criteria's matrix also holds for those that follow it."""
    called, tops = set(), set(hierarchy.root.tables)
    top: Table | None = None
    for table in hierarchy.sets:
        top = table if table in tops else top
        if is_called_mean(table) or (top and top.sheet == table.sheet and is_called_mean(top)):
            called.add(table)
    return called


def _unweighed_error(unweighed: dict[Branch, Table | None]) -> PairwiseError:
    message = f"No matrix compares the alternatives under {quoted([x.label for x in unweighed])}."
    if measured := [table.place for table in unweighed.values() if table]:
        message += f" There are values at {listing(measured)}, but is more of them better, or less?"
    message += (
        " Add a matrix, with the criterion's name in its corner cell. Or take the request from "
        "/read (pairwise read), and give the criterion `weights`, with `less_is_better` for a cost."
    )
    return PairwiseError.at("criterion_without_judgments", "/file", message)


def _left_out(hierarchy: Hierarchy) -> PairwiseError | None:
    """The error for a lowest matrix that lacks some of the alternatives."""
    for branch in hierarchy.root.walk():
        if not (branch.is_bottom and branch.weighs and hierarchy.alternatives):
            continue
        if absent := [x for x in hierarchy.alternatives if x not in branch.weighs.labels]:
            message = (
                f"Under '{branch.label}', {branch.tables[0].place} does not compare "
                f"{quoted(absent)}, as other criteria do. Add it, or spell all labels alike."
            )
            return PairwiseError.at("label_mismatch", "/file", message)
    return None
