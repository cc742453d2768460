"""The members of a group, read and lined up on the same labels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Protocol

from pydantic import Field, SkipValidation

from pairwise_core.base import (
    LimitError,
    Limits,
    Name,
    PairwiseError,
    WorkMeter,
    check_items,
    one_error,
    validated,
)
from pairwise_core.indices import analysis_work
from pairwise_core.judgments import (
    Judgments,
    JudgmentsInput,
    aligned,
    check_enough,
    check_labels,
    known_pairs,
)

_CURE = "Send fewer members, or choose fewer indices."


class MemberInput(JudgmentsInput):
    """One person's judgments. They may leave out some alternatives, or be empty."""

    name: Name
    weight: Annotated[
        float, Field(ge=1e-12, le=1e12), one_error("Give a positive number, up to 1e12.")
    ] = 1.0
    """How much this member counts, relative to the others."""
    labels: SkipValidation[list[str] | None] = None
    """The alternatives of this member's judgments; by default the group's."""

    def judgments(self, limits: Limits, default_labels: Sequence[str] | None = None) -> Judgments:
        # Checked here, so that faulty labels fail this member and not the request.
        validated(JudgmentsInput, {"labels": self.labels})
        return super().judgments(limits, default_labels)


MemberInputs = Annotated[list[MemberInput], Field(min_length=1, strict=False)]


class Respondent(Protocol):
    """A `MemberInput`, or its like from a file."""

    name: str
    weight: float

    def size_hint(self, default_labels: Sequence[str] | None = None) -> int: ...

    def judgments(
        self, limits: Limits, default_labels: Sequence[str] | None = None
    ) -> Judgments: ...


@dataclass(slots=True)
class Member:
    name: str
    weight: float
    pointer: str
    answers: Judgments | PairwiseError

    def restate(self, error: PairwiseError) -> PairwiseError:
        return error.within(self.pointer, f"Member '{self.name}'")


def read_members(
    inputs: Sequence[Respondent],
    labels: Sequence[str] | None,
    indices: Sequence[str] | None,
    meter: WorkMeter,
) -> list[Member]:
    """Faulty answers are kept as their error. Without `labels`, all that are mentioned count."""
    limits = meter.limits
    check_items(len(inputs), limits, "members", "/members")
    if labels is not None:
        check_labels(labels, limits)
        check_enough(len(labels), "/labels")
    members: dict[str, Member] = {}
    mentioned: dict[str, None] = {}
    for at, given in enumerate(inputs):
        if given.name in members:
            message = f"Two members are called '{given.name}'. Give each a name of their own."
            raise PairwiseError.at("duplicate_member", f"/members/{at}/name", message)
        answers: Judgments | PairwiseError
        try:
            answers = given.judgments(limits, labels)
        except PairwiseError as error:
            answers = error
            size, known = min(given.size_hint(labels), limits.max_alternatives), 0
        else:
            mentioned.update(dict.fromkeys(answers.labels))
            size, known = len(answers.labels), known_pairs(answers)
        member = members[given.name] = Member(given.name, given.weight, f"/members/{at}", answers)
        if isinstance(answers, PairwiseError):
            answers.__traceback__ = None  # It would keep the half-read matrix alive.
            # An unexplained signed scale puts everybody's answers in doubt, not only this member's.
            if isinstance(member.restate(answers), LimitError) or answers.code == "signed_scale":
                raise answers
        meter.charge(analysis_work(size, known, indices), _CURE)
    if labels is None:
        labels = list(mentioned)
        check_labels(labels, limits)
    for member in members.values():
        if isinstance(member.answers, Judgments):
            widening = len(labels) ** 2 - len(member.answers.labels) ** 2
            meter.charge(1000 * max(widening, 0), _CURE)
            try:
                member.answers = aligned(member.answers, labels)
            except PairwiseError as error:
                member.answers = member.restate(error)
    return list(members.values())
