"""Deciding what a file is, or asking where that cannot be known."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from pairwise_core.base import (
    DEFAULT_LIMITS,
    Choice,
    Fault,
    Notice,
    PairwiseError,
    listing,
    quoted,
)
from pairwise_core.files._meaning.direct import under_given_weights
from pairwise_core.files._meaning.drafting import Drafter
from pairwise_core.files._meaning.flat import Matrices, listed_meaning
from pairwise_core.files._meaning.hierarchy import Hierarchy, circle_in, find_hierarchy
from pairwise_core.files._meaning.label_sets import linked_groups
from pairwise_core.files._meaning.names import Fit
from pairwise_core.files._meaning.outcome import Meaning
from pairwise_core.files._meaning.refusals import (
    asked_again,
    network,
    never_weighed,
    survey_error,
    without_top,
)
from pairwise_core.files._tables.contents import Matrix, Pairs
from pairwise_core.files._tables.sheets import Findings
from pairwise_core.files._tables.tables import Table
from pairwise_core.files.models import FileKind
from pairwise_core.judgments import components

_MOST_CHOICES = 20
_UNDER = re.compile(r"\b(?:w\.?r\.?t\b|with respect to|in terms of|(?:under|for) criterion)", re.I)
_TO_HIERARCHY = "Send it to /hierarchy/file, or use pairwise report."


def meaning_of(findings: Findings, route: FileKind | None, stated: FileKind | None) -> Meaning:
    """`route` is what the caller can use, if only one kind; `stated` is the option `kind`."""
    return _Decision(findings, route, stated).meaning()


class _Decision:
    def __init__(self, findings: Findings, route: FileKind | None, stated: FileKind | None) -> None:
        self._findings, self._route, self._stated = findings, route, stated
        self._kind = route or stated
        self._tables = findings.tables
        self._lists = [x for x in findings.proposals if x.is_group or x.labels]

    @cached_property
    def _hierarchy(self) -> Hierarchy | None:
        found = find_hierarchy(self._tables, self._findings)
        is_titled = len({(x.criterion, *x.texts[:3], x.sheet) for x in self._tables}) > 1
        return found or (under_given_weights(self._findings) if is_titled else None)

    @cached_property
    def _matrices(self) -> Matrices:
        return Matrices(self._tables)

    def meaning(self) -> Meaning:
        if loop := circle_in(self._tables):
            raise network(loop)
        found = self._hierarchy
        if found and (found.is_evident or self._kind == "hierarchy"):
            if self._kind in (None, "hierarchy"):
                return self._as_hierarchy(found)
            # Several matrices can still be chosen from, and order alone yields to what is said.
            is_named = not all(x.by_order for x in found.root.children if x.weighs)
            if self._lists or (self._kind != "matrix" and (is_named or not self._stated)):
                names = quoted([child.label for child in found.root.children])
                message = f"This is a whole decision, with the criteria {names}. {_TO_HIERARCHY}"
                choices = [Choice("A hierarchy", {"kind": "hierarchy"})] if not self._route else []
                raise PairwiseError.at("hierarchy_file", "/file", message, self._working(choices))
        criteria = list(dict.fromkeys(x.criterion for x in self._tables if x.criterion))
        if len(criteria) > 1:
            raise without_top(criteria, self._tables)
        meaning = self._flat()
        if self._kind == "best_worst" and meaning.kind != "best_worst":
            message = "The file holds pairwise comparisons, not best-worst answers. Leave out kind."
            raise PairwiseError.at("wrong_kind", "/kind", message)
        return meaning

    def _as_hierarchy(self, found: Hierarchy) -> Meaning:
        tops = list(dict.fromkeys(x.criterion for x in found.root.tables if x.criterion))
        if len(tops) > 1 or not set(tops).isdisjoint(found.alternatives or ()):
            raise without_top(tops, self._tables)
        ties = [found.ties.get(table) for table in found.root.tables]
        above = list(dict.fromkeys(tie.text for tie in ties if tie))
        if len(above) > 1 and all(tie and tie.fit == Fit.EXACT for tie in ties):
            raise network(above)
        other = find_hierarchy(found.spare, self._findings)
        if other and other.is_evident:
            tops = [each.root.tables[0].place for each in (found, other)]
            raise self._question(f"The file has two hierarchies, from {listing(tops)}.", [])
        drafter = Drafter(found, self._findings)
        if found.spare and not found.alternatives and self._kind is None:
            places = listing([table.place for table in found.spare])
            raise self._question(
                f"Some matrices form a hierarchy, but nothing ties {places} to any criterion. "
                "Put each criterion's name in the corner cell of its matrix.",
                [Choice("Leave those out", {"kind": "hierarchy"})],
            )
        if not drafter.people.is_sure and self._kind is None:
            twice = [
                x
                for x in found.root.walk()
                if len({found.values[t].signature for t in x.tables}) > 1
            ]
            raise self._question(
                f"The file is a hierarchy, but {listing([x.place for x in twice[0].tables])} "
                "answer the same question differently. They may be different people's, or "
                "drafts. Remove the drafts.",
                [Choice("Different people's", {"kind": "hierarchy"})],
            )
        return drafter.meaning()

    def _flat(self) -> Meaning:
        proposals = self._findings.proposals
        if self._kind == "hierarchy":
            raise self._no_hierarchy()
        counts = Counter((table.sheet, table.person) for table in self._tables)
        if any(person and count > 1 for (_, person), count in counts.items()):
            raise asked_again(self._tables)
        if len(proposals) == 1 and self._lists and len(counts) == len(self._tables):
            (proposal,) = proposals
            if self._kind == "matrix" and len(proposal.tables) > 1:
                raise survey_error(len(proposal.tables))
            several = proposal.is_group or len(proposal.tables) > 1
            return listed_meaning(
                proposal, self._kind == "group" or (several and self._kind != "matrix")
            )
        if any(proposal.is_group for proposal in proposals):
            sheets = quoted([str(proposal.tables[0].sheet) for proposal in proposals], 20)
            raise self._question(f"The sheets {sheets} all hold judgments.", [])
        matrices = self._matrices
        if self._kind == "best_worst" and len(self._tables) > 1:
            return matrices.group()
        if self._kind == "group":
            titles = [x.texts[0] for x in matrices.distinct if any(map(_UNDER.search, x.texts[:2]))]
            if not self._stated and len(set(titles)) == len(matrices.distinct) > 1:
                raise never_weighed(titles)
            return matrices.group()
        if len(matrices.distinct) == 1:
            return matrices.single()
        if self._kind is None and self._overlap() and (people := matrices.titled_people()):
            meaning = matrices.group(people)
            message = f"The matrices were taken for those of {quoted(list(people.values()))}."
            meaning.notices.insert(0, Notice("people_assumed", message))
            return meaning
        raise self._several()

    def _overlap(self) -> bool:
        return len(linked_groups([table.names for table in self._matrices.distinct])) == 1

    def _several(self) -> PairwiseError:
        places = [table.place for table in self._tables]
        message = f"The file has {len(places)} sets of judgments: {listing(places, 20)}."
        choices = []
        if self._hierarchy and self._hierarchy.is_evident:
            message += f" They form a hierarchy. {_TO_HIERARCHY}"
        elif not self._overlap():
            message += (
                " They compare different things, and nothing ties them to criteria. For a "
                "hierarchy, put each criterion's name in the corner cell of its matrix."
            )
        else:
            message += (
                " Nothing says whether they are different people's, or for different criteria."
            )
            if self._route:
                message += " If they are people's, send the file to /group/file."
            if not self._hierarchy:
                message += " For criteria, a matrix that weighs them is missing."
            choices.append(Choice("Different people", {"kind": "group"}))
        if self._hierarchy and not self._hierarchy.spare:
            choices.append(Choice("Criteria, in this order", {"kind": "hierarchy"}))
        return self._question(message, [] if self._route else choices)

    def _no_hierarchy(self) -> PairwiseError:
        tables = self._tables
        if not self._lists and len(self._matrices.distinct) > 1:
            if self._overlap():
                return never_weighed(
                    [next(iter(x.texts), x.place) for x in self._matrices.distinct]
                )
            return self._several()
        message = (
            f"The file only compares {quoted(tables[0].names)}, under no criteria. Send it to "
            f"{'/group/file' if tables[0].person else '/indices/file'}, or use pairwise report."
        )
        return PairwiseError.at("not_a_hierarchy", "/file", message)

    def _question(self, message: str, kinds: list[Choice]) -> PairwiseError:
        """Only answers that work are offered."""
        kinds = self._working(kinds)
        for choice in kinds:
            message += f" {choice.label}: set kind to {choice.options['kind']}."
        parts = self._sheets() + self._ranges()
        if parts:
            options = " or ".join(dict.fromkeys(key for x in parts for key in x.options))
            message += f" To read only one, use the option {options}."
        places = [x.place for x in self._tables if isinstance(x.content, Matrix)]
        faults = [Fault("/file", f"There are judgments at {place}.", place) for place in places]
        choices = [*kinds, *parts][:_MOST_CHOICES]
        return PairwiseError(
            "several_matrices", message, faults or [Fault("/file", message)], choices
        )

    def _working(self, choices: list[Choice]) -> list[Choice]:
        return [x for x in choices if _works(self._findings, None, x.options["kind"])]  # type: ignore[arg-type]

    def _sheets(self) -> list[Choice]:
        """Those that make sense alone. A sheet with one matrix is offered by its range."""
        if len(self._findings.proposals) < 2:
            return []
        choices = []
        for proposal in self._findings.proposals[:_MOST_CHOICES]:
            sheet = str(proposal.tables[0].sheet)
            grids = [grid for grid in self._findings.grids if grid.sheet == sheet]
            alone = replace(self._findings, proposals=[proposal], grids=grids)
            is_plain = proposal not in self._lists and len(proposal.tables) == 1
            if not is_plain and _works(alone, self._route, self._stated):
                choices.append(Choice(f"Sheet {sheet}", {"sheet": sheet}))
        return choices

    def _ranges(self) -> list[Choice]:
        if self._kind in ("hierarchy", "best_worst"):
            return []
        tables = [x for x in self._matrices.distinct if isinstance(x.content, Matrix)]
        return [
            Choice(" ".join([*table.texts[:1], f"({table.place})"])[-80:], {"range": table.place})
            for table in tables[:_MOST_CHOICES]
            if _reads_alone(table, self._findings)
        ]


def _works(findings: Findings, route: FileKind | None, stated: FileKind | None) -> bool:
    with suppress(PairwiseError):
        meaning = _Trial(findings, route, stated).meaning()
        used = [table for table, part in meaning.parts.items() if part.used]
        if any(_fault_in(table) == "signed_scale" for table in used):
            return False
        needed = any if meaning.kind == "group" else all
        return meaning.fault is None and needed(x.person or not _fault_in(x) for x in used)
    return False


class _Trial(_Decision):
    """A decision that is only tried, so its questions need no choices."""

    def _question(self, message: str, kinds: list[Choice]) -> PairwiseError:
        return PairwiseError("several_matrices", message)

    def _working(self, choices: list[Choice]) -> list[Choice]:
        return []


def _reads_alone(table: Table, findings: Findings) -> bool:
    with suppress(PairwiseError):
        alone = findings.within(table)
        return [each.names for each in alone] == [table.names] and not _fault_in(alone[0])
    return False


def _fault_in(table: Table) -> str | None:
    """The code of the error that its analysis would give."""
    if not isinstance(table.content, Matrix | Pairs):
        return None
    try:
        judgments = table.content.judgments(table.names, DEFAULT_LIMITS)
    except PairwiseError as error:
        return error.code
    return "disconnected" if len(components(judgments)) > 1 else None
