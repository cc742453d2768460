"""Putting answers together into a request: a matrix, a group or a tree of criteria.

Its draft becomes plain data to show, or an input whose errors name their cells.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Annotated, Any, TypeVar, cast

from pydantic import Field

from pairwise_core.base import (
    MAX_LABEL_LENGTH,
    ErrorReport,
    LimitError,
    Limits,
    Notice,
    PairwiseError,
    check_depth,
    check_items,
    listing,
    quoted,
    validated,
)
from pairwise_core.decisions import MemberInput, NodeInput
from pairwise_core.files.apply.answers import (
    Answers,
    BestWorstCells,
    Body,
    Comparisons,
    ListedAnswers,
    MatrixAnswers,
    Measurements,
    Under,
)
from pairwise_core.files.apply.book import NOTES, Book
from pairwise_core.files.formats.values import key_of
from pairwise_core.files.kinds import FileKind, MatrixRequest, survey_error
from pairwise_core.files.recipe import Recipe
from pairwise_core.judgments import Judgments, JudgmentsInput, Repeats

_STEPS_PER_PAIR = 200
_Item = TypeVar("_Item")
_Key = TypeVar("_Key")
_Fault = tuple[Answers, PairwiseError]
Path = tuple[str, ...]
"""The criteria from below the goal down to one of them."""


@dataclass
class Draft:
    """A request in which the key `answers` stands for the fields that some `Answers` fill."""

    kind: FileKind
    body: Body
    notices: list[Notice] = field(default_factory=list)
    faults: list[_Fault] = field(default_factory=list)
    """Answers that cannot be used. In a group, they fail only their member."""
    problem: PairwiseError | None = None
    """Why it cannot be analysed as it is, though it can be shown and completed."""
    unless_averaged: PairwiseError | None = None
    """Why it can be analysed only if repeated answers are averaged."""


def parts_of(body: Body, pointer: str = "", path: Path = ()) -> Iterator[tuple[str, Path, Body]]:
    """A draft's body and each node and member in it, with its JSON Pointer and its node's path."""
    yield pointer, path, body
    for at, member in enumerate(body.get("members", ())):
        yield f"{pointer}/members/{at}", path, member
    nodes = {f"{pointer}/children/{at}": x for at, x in enumerate(body.get("children", ()))}
    for inner, node in ({"/root": body["root"]} if "root" in body else nodes).items():
        yield from parts_of(node, inner, (*path, node["name"]))


def draft_of(found: list[Answers], book: Book, kind: FileKind | None, given: Recipe) -> Draft:
    """Put the answers together. The request is of this `kind`, if it can be."""
    draft = Draft("hierarchy", {}, book.notes.notices(NOTES))
    is_measured = isinstance(found[0], Measurements) and not found[0].member and len(found) == 1
    if is_measured or any(answers.under for answers in found):
        tree = _Criteria(found, book)
        draft.body, draft.problem = tree.body(), tree.problem()
    else:
        draft.kind, draft.body = _flat(_by_member(found), kind)
    book.check_signs(given)
    used = [part["answers"] for _, _, part in parts_of(draft.body) if "answers" in part]
    # Each person's list is checked as a whole matrix, however few its answers.
    most = book.meter.limits.max_alternatives
    book.charge(_STEPS_PER_PAIR * sum(min(len(x.labels), most) ** 2 for x in used))
    draft.faults = list(_faults(used, book.meter.limits, book.repeats))
    draft.unless_averaged = _most_unread(used, draft.faults)
    if error := draft.unless_averaged:
        if _most_unread(used, list(_faults(used, book.meter.limits, "average"))):
            raise error
        message = 'Most people repeat pairs, and are left out unless repeats is "average".'
        draft.notices.append(Notice(error.code, message, "doubt"))
    return draft


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    """The items by their key, in order. Any other key has none."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def labels_in(found: list[Answers]) -> list[str]:
    """All that is weighed, in order. A survey's people share one list, which is read once."""
    distinct = {id(answers.labels): answers.labels for answers in found}
    return list(dict.fromkeys(chain(*distinct.values())))


def _by_member(found: list[Answers]) -> dict[str, Answers]:
    """Each person's answers to one question. Lists of one person on one sheet are joined."""
    groups = grouped(found, lambda x: (x.member, x.sheet if x.member else None))
    members: dict[str, Answers] = {}
    for (name, _), own in groups.items():
        members[f"{name} ({own[0].place})" if name in members else name] = _joined(own)
    return members


def _joined(own: list[Answers]) -> Answers:
    """One person's lists as one. Matrices and values cannot be joined."""
    if len(own) == 1:
        return own[0]
    if len(lists := [x for x in own if isinstance(x, ListedAnswers)]) < len(own):
        message = (
            f"{listing([x.place for x in own])} answer the same question. In the recipe, give each "
            "table its own member, or its criterion as under."
        )
        raise PairwiseError.at("several_matrices", "/recipe/tables", message)
    place_of = [x.place_of(at) for x in lists for at in range(len(x.values))].__getitem__
    pairs, values = tuple(chain(*(x.pairs for x in lists))), [*chain(*(x.values for x in lists))]
    first = replace(lists[0], attributes=[each for x in lists for each in x.attributes])
    return replace(first, labels=labels_in(own), pairs=pairs, values=values, place_of=place_of)


def _attributes(answers: Answers) -> dict[str, str]:
    """One text for each attribute. Where a member's rows differ, it lists all their values."""
    return {
        name: ", ".join(sorted({value for _, value in own if value}))[:MAX_LABEL_LENGTH]
        for name, own in grouped(answers.attributes, lambda each: each[0]).items()
    }


def _members(members: dict[str, Answers]) -> list[Body]:
    return [
        {"name": name or answers.sheet or "file", "weight": answers.weight, "answers": answers}
        | ({"attributes": _attributes(answers)} if answers.attributes else {})
        for name, answers in members.items()
    ]


def _flat(members: dict[str, Answers], kind: FileKind | None) -> tuple[FileKind, Body]:
    """The request for answers that name no criterion. One person can stand for a group of one."""
    found = list(members.values())
    is_best_worst = all(isinstance(answers, BestWorstCells) for answers in found)
    if kind == "matrix" and len(found) > 1:
        raise survey_error(len(found))
    is_alone = len(found) == 1 and not isinstance(found[0], Measurements)
    if is_alone and (kind == "matrix" or (kind != "group" and not found[0].member)):
        body = {"labels": found[0].labels, "answers": found[0]}
        return "best_worst" if is_best_worst else "matrix", body
    # Matrices have their own labels, and a fault in those must fail only their member.
    are_shared = all(x.labels == found[0].labels for x in found if isinstance(x, MatrixAnswers))
    body = ({"labels": labels_in(found)} if are_shared else {}) | {"members": _members(members)}
    return "best_worst" if is_best_worst and kind != "group" else "group", body


class _Criteria:
    """The criteria that answers are given under. A label with no answers under it is ranked."""

    def __init__(self, found: list[Answers], book: Book) -> None:
        self._goal = book.recipe.get("goal", "Goal")
        self._answers = _placed(found, book.meter.limits)
        self._labels = {path: labels_in(own) for path, own in self._answers.items()}
        lowest = self._labels.keys() - {path[:-1] for path in self._labels if path}
        self._lowest = [path for path in self._paths(()) if path in lowest]
        ranked = [path[-1] for path in self._paths(()) if path not in self._labels]
        weighed = list(dict.fromkeys(x for path in self._lowest for x in self._labels[path]))
        are_repeated = len(set(ranked)) < len(ranked)
        self._alternatives = book.recipe.get("alternatives", weighed if are_repeated else [])

    def _paths(self, path: Path) -> Iterator[Path]:
        yield path
        for label in self._labels.get(path, ()):
            yield from self._paths((*path, label))

    def body(self) -> Body:
        alternatives = {"alternatives": self._alternatives} if self._alternatives else {}
        return alternatives | {"root": self._node((), set(self._lowest if alternatives else ()))}

    def _node(self, path: Path, leaves: set[Path]) -> Body:
        node: Body = {"name": path[-1] if path else self._goal}
        if path not in self._answers:
            return node
        # Nobody need answer under every criterion.
        members = _by_member(self._answers[path])
        members = {name: x for name, x in members.items() if not x.is_blank} or members
        is_alone = list(members) == [""]
        node |= {"answers": members[""]} if is_alone else {"members": _members(members)}
        if path not in leaves:
            node["children"] = [self._node((*path, x), leaves) for x in self._labels[path]]
        return node

    def problem(self) -> PairwiseError | None:
        """The error for a lowest criterion that does not weigh all the alternatives."""
        if not self._alternatives:
            return None
        known = {*self._labels, *((*at, x) for at in self._lowest for x in self._labels[at])}
        if unweighed := [path[-1] for path in self._paths(()) if path not in known]:
            message = (
                f"No matrix compares the alternatives under {quoted(unweighed)}. Add one, with the "
                "criterion's name in its corner cell. Or give a recipe a table under it, such as "
                "measured values, with less_is_better for a cost."
            )
            return PairwiseError.at("criterion_without_judgments", "/file", message)
        for path in self._lowest:
            if absent := [x for x in self._alternatives if x not in self._labels[path]]:
                message = (
                    f"Under '{(self._goal, *path)[-1]}', {self._answers[path][0].place} does not "
                    f"compare {quoted(absent)}, as other criteria do. Add it, or spell all alike."
                )
                return PairwiseError.at("label_mismatch", "/file", message)
        return None


def _placed(found: list[Answers], limits: Limits) -> dict[Path, list[Answers]]:
    """The answers by the path of their criterion, which they give whole or by its last name."""
    keys = {under: _key(under) for under in {answers.under for answers in found}}
    waiting = grouped(found, lambda answers: keys[answers.under])
    placed: dict[Path, list[Answers]] = {}
    taken: dict[Under, Path] = {}
    paths: list[Path] = [()]
    for path in paths:
        names = dict.fromkeys([_key(path), _key("".join(path[-1:])), _key(_shown(path))])
        own = []
        for key in filter(waiting.__contains__, names):
            if taken.setdefault(key, path) != path:
                both = quoted([_shown(taken[key]), _shown(path)])
                name = _shown(waiting[key][0].under)
                message = f"'{name}' could be either of {both}. Choose in the recipe's names."
                raise PairwiseError.at("ambiguous_table", "/recipe/names", message)
            own += waiting[key]
        if own:
            placed[path] = own
            check_items(len(placed), limits, "nodes", "/file")
            check_depth(len(path) + 1, limits, "/file")
            paths += [(*path, label) for label in labels_in(own)]
    if lost := [_shown(own[0].under)[:60] for key, own in waiting.items() if key not in taken]:
        message = (
            f"There are answers under {quoted(lost)}, but no table weighs them against other "
            "criteria. Add one or correct the name. If one is the goal, leave out its under, or "
            'map it to "" in the recipe\'s names.'
        )
        raise PairwiseError.at("criteria_not_weighed", "/recipe/tables", message)
    return placed


def _key(under: Under) -> Under:
    """What all spellings of a criterion share. The goal's is the empty path."""
    return (key_of(under) or ()) if isinstance(under, str) else tuple(map(key_of, under))


def _shown(under: Under) -> str:
    return under if isinstance(under, str) else " > ".join(under)


def _faults(found: list[Answers], limits: Limits, repeats: Repeats | None) -> Iterator[_Fault]:
    """Each set of answers that cannot be used, with the reason."""
    lists = (x for x in found if isinstance(x, ListedAnswers) and x.pairs)
    forms = grouped(lists, lambda x: x.pairs)
    for people in (people for people in forms.values() if len(people) > 1):
        ListedAnswers.check_together(people, limits)
    for answers in found:
        try:
            if isinstance(answers, Comparisons) and answers.labels:
                answers.judgments(None, limits, repeats)
            elif errors := [x for x in answers.values if isinstance(x, PairwiseError)]:
                yield answers, errors[0]
        except PairwiseError as error:
            if isinstance(error, LimitError) or error.code == "signed_scale":
                raise
            yield answers, error.with_traceback(None)


def _most_unread(found: list[Answers], faults: list[_Fault]) -> PairwiseError | None:
    """The refusal of a file of which only the smaller part would be ranked."""
    if not faults:
        return None
    people = sum(bool(answers.member) and not answers.is_blank for answers in found)
    failed = [answers.member for answers, _ in faults if answers.member]
    values = (value for answers, _ in faults for value in answers.values)
    unread = sum(type(value) is str or isinstance(value, PairwiseError) for value in values)
    given = sum(value is not None for answers in found for value in answers.values)
    if 2 * len(failed) > people > 1:
        most = f"Most people's answers cannot be read: those of {quoted([*dict.fromkeys(failed)])}."
    elif 2 * unread > given and unread > 2:
        most = f"Most answers cannot be read: {unread:,} of {given:,}."
    else:
        return None
    first, errors = faults[0][1], (fault for _, error in faults for fault in error.errors[:1])
    may_be_codes = bool(unread) and first.code != "fuzzy_numbers"
    cure = " If they are codes or words, give their ratios as a recipe's scale." * may_be_codes
    return PairwiseError(first.code, f"{most} {first.detail}{cure}", errors)


class _FromCells(JudgmentsInput):
    """Judgments whose errors name the cells of the file."""

    answers: Annotated[Any, Field(exclude=True)]

    @property
    def has_judgments(self) -> bool:
        return True

    def size_hint(self, default_labels: Sequence[str] | None = None) -> int:
        is_listed = isinstance(self.answers, ListedAnswers)
        return len((is_listed and (self.labels or default_labels)) or self.answers.labels)

    def known_hint(self, size: int) -> int:
        return min(len(self.answers.values), super().known_hint(size))

    def judgments(self, limits: Limits, default_labels: Sequence[str] | None = None) -> Judgments:
        labels = self.labels or default_labels
        return cast(Comparisons, self.answers).judgments(labels, limits, self.repeats)


class _BoundMatrix(_FromCells, MatrixRequest): ...


class _BoundMember(_FromCells, MemberInput): ...


class _BoundNode(_FromCells, NodeInput): ...


def plain(draft: Body) -> Body:
    """The request as JSON has it."""
    body: Body = {}
    for key, value in draft.items():
        if key == "answers":
            body |= value.body()
        elif key == "results":
            body |= value.to_request()
        elif key in ("root", "members", "children"):
            body[key] = plain(value) if key == "root" else list(map(plain, value))
        elif (key, value) != ("weight", 1):
            body[key] = value
    return body


def bound(draft: Body, schema: type[_FromCells] = _BoundMatrix) -> Any:
    """The request with an input in place of each part that holds comparisons."""
    body = dict(draft)
    if "root" in body:
        body["root"] = bound(body["root"], _BoundNode)
    for key, inner in (("members", _BoundMember), ("children", _BoundNode)):
        if key in body:
            body[key] = [bound(part, inner) for part in body[key]]
    if isinstance(answers := body.get("answers"), MatrixAnswers):
        body["labels"] = answers.labels
    if isinstance(answers, Comparisons):
        return validated(schema, body)
    return body.pop("answers").body() | body if answers else body


def name_cells(errors: Sequence[PairwiseError | ErrorReport], draft: Body) -> None:
    """Give the faults in best-worst answers their cells. Those in comparisons have them already."""
    sources = {
        pointer + inner: (part["answers"], at)
        for pointer, _, part in (parts_of(draft) if errors else ())
        if isinstance(part.get("answers"), BestWorstCells)
        for at, inner in enumerate(part["answers"].pointers())
    }
    for error in errors:
        for fault in error.errors:
            if fault.cell is None and fault.pointer in sources:
                answers, at = sources[fault.pointer]
                fault.cell, value = answers.address(at), answers.values[at]
                is_unread = isinstance(value, PairwiseError)
                message = value.detail if is_unread else f"Cell {fault.cell}: {fault.message}"
                error.detail = error.detail.replace(fault.message, message, 1)
                fault.message = message
