"""The people of a group, a node or a best-worst survey."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pairwise_core.base import Limits
from pairwise_core.decisions import GroupSummary, MemberBrief, MemberInput
from pairwise_core.judgments import Judgments, cells_of
from pairwise_core.reports._document import (
    RATIO,
    STATUS,
    WEIGHT,
    Cell,
    Column,
    Part,
    Section,
    Sentence,
    Table,
    Tone,
    label_columns,
)
from pairwise_core.reports._views.cells import matrix_parts
from pairwise_core.reports._views.matrix import verdict_sentence
from pairwise_core.reports._views.revisiting import Adviser

MOST_OWN_MATRICES = 60
"""A report shows each person's own matrices only if there are no more than this in all."""


def summary_sentence(summary: GroupSummary) -> Sentence:
    tone: Tone = "acceptable" if summary.acceptable == summary.members else "undetermined"
    return Sentence(summary.message, "inconsistent" if summary.inconsistent else tone)


def consensus_sentences(consensus: float | None) -> list[Part]:
    if consensus is None:
        return []
    return [Sentence(f"Consensus among the members is {consensus:.0%}.")]


def fault_of(member: MemberBrief) -> str:
    """Why a member has no priorities."""
    return member.error.detail.removeprefix(f"Member '{member.name}': ") if member.error else ""


def notes_table(notes: Sequence[tuple[str, str]]) -> Table:
    return Table("notes", [Column("member"), Column("note")], notes, is_list=True)


def members_table(members: Sequence[MemberBrief], labels: Sequence[str]) -> Table:
    columns = [
        Column("member"),
        Column("verdict", STATUS),
        Column("consistency_ratio", RATIO, "Ratio"),
        Column("counted"),
        *label_columns(labels, WEIGHT),
    ]
    blanks = [None] * len(labels)
    rows: list[list[Cell]] = [
        [
            member.name,
            member.verdict.status if member.verdict else "unusable" if member.error else None,
            member.verdict.consistency_ratio if member.verdict else None,
            member.counted,
            *(member.priorities or blanks),
        ]
        for member in members
    ]
    return Table("members", columns, rows)


@dataclass
class OwnAnswers:
    """What each member answered. A result does not keep that, so it comes from the request."""

    members: Sequence[MemberBrief]
    inputs: Sequence[MemberInput] | None
    labels: Sequence[str] | None
    """Those of members who give none of their own."""
    limits: Limits

    def __post_init__(self) -> None:
        self._inputs = {each.name: each for each in self.inputs or () if each.has_judgments}

    def _judgments(self, member: MemberBrief) -> Judgments | None:
        given = self._inputs.get(member.name)
        return given.judgments(self.limits, self.labels) if given and member.verdict else None

    def notes(self, adviser: Adviser, with_faults: bool = True) -> Table:
        """Why a member's answers are of no use, or the one that they should revisit first."""
        notes = []
        for member in self.members:
            said = [fault_of(member)] if with_faults else []
            verdict = member.verdict
            if verdict and verdict.status == "inconsistent" and (own := self._judgments(member)):
                said.append(adviser.worst_answer(own, verdict))
            if note := " ".join(said).strip():
                notes.append((member.name, note))
        return notes_table(notes)

    def matrices(self, place: str = "") -> Iterator[Section]:
        for member in self.members:
            if member.verdict and (own := self._judgments(member)):
                matrix = matrix_parts(own.labels, cells_of(own), brief=False)
                parts = [verdict_sentence(member.verdict), *matrix]
                yield Section(f"Answers of {member.name}{place}", parts, "Answers")
