"""The members of a group: their schema, and their answers checked and put on the same labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, SkipValidation, WithJsonSchema, model_validator
from typing_extensions import TypeAliasType

from pairwise_core.base import (
    Default,
    Input,
    LimitError,
    Limits,
    Name,
    PairwiseError,
    WorkMeter,
    check_items,
    one_error,
    validated,
)
from pairwise_core.decisions._weights import Amounts, in_order, names_for
from pairwise_core.decisions.best_worst.fields import BestWorstFields
from pairwise_core.decisions.best_worst.model import BestWorstLists
from pairwise_core.indices import analysis_work, new_pattern_work, pattern_work
from pairwise_core.judgments import (
    Judgments,
    JudgmentsInput,
    RepeatsOption,
    aligned,
    check_enough,
    check_labels,
    known_pairs,
    positions_of,
)
from pairwise_core.kernels import Floats

Pooling = TypeAliasType("Pooling", Literal["answered", "completed"])

DEFAULT_POOLING: Any = Default("answered")

_CURE = "Send fewer members, or choose fewer indices."
_LARGEST_RATIO = 1e12


def _as_text(number: float) -> str:
    return f"{number:.15g}"


TextOrNumber = str | Annotated[float, AfterValidator(_as_text)] | None
"""A grade or an attribute. One that comes as a number, such as 3, is named by it."""
TEXTS_BY_NAME = WithJsonSchema({"type": "object", "additionalProperties": {"type": "string"}})
_Attributes = Annotated[
    dict[str, TextOrNumber], one_error("Give an object with a text for each name."), TEXTS_BY_NAME
]


class ExclusionOption(Input):
    max_consistency_ratio: Annotated[float, Field(ge=0)] | None = None
    """Leave out members whose ratio is above this. Disconnected answers go by their worst part."""


class PoolingOptions(ExclusionOption):
    pooling: Pooling = "answered"
    """`answered` averages each pair over those who answered it. `completed` first fills each
    member's gaps from that member's own answers, which is safer where members skip pairs."""


class SharedRepeats(RepeatsOption):
    """For an input whose members and nodes take its `repeats`, unless they have their own."""

    @model_validator(mode="after")
    def _share_repeats(self) -> Self:
        if self.repeats:
            _pass_down_repeats(self)
        return self


def _pass_down_repeats(given: RepeatsOption) -> None:
    for name in ("root", "grades", "children", "members"):
        below = getattr(given, name, None) or []
        for part in below if isinstance(below, list) else [below]:
            part.repeats = part.repeats or given.repeats
            _pass_down_repeats(part)


class MemberInput(BestWorstFields, JudgmentsInput):
    """One person's answers: judgments, `weights`, or the four best-worst fields. They may leave
    out some alternatives, or be empty."""

    name: Name
    weight: Annotated[
        float, Field(ge=1e-12, le=1e12), one_error("Give a positive number, up to 1e12.")
    ] = 1.0
    """How much this member counts, relative to the others."""
    labels: SkipValidation[list[str] | None] = None
    """The alternatives of this member's answers; by default the group's."""
    weights: SkipValidation[Amounts | None] = None
    """Scores above 0, by name or in the order of `labels`. Their ratios stand for judgments."""
    # A job has no use for them, and an older worker would refuse them.
    attributes: Annotated[_Attributes | None, Field(exclude=True)] = None
    """What describes this member, such as `{"region": "North"}`, for `compare_by`."""

    def size_hint(self, default_labels: Sequence[str] | None = None) -> int:
        listed = self.best_to_others or self.weights
        return len(listed) if isinstance(listed, dict | list) else super().size_hint(default_labels)

    def judgments(self, limits: Limits, default_labels: Sequence[str] | None = None) -> Judgments:
        return super().judgments(limits, self.own_labels() or default_labels)

    def own_labels(self) -> list[str] | None:
        """Validate `labels`. That is done late, so that a fault fails only this member."""
        if self.labels is None:
            return None
        return validated(JudgmentsInput, {"labels": self.labels}).labels


class _Scores(Input):
    """A member's `weights`, validated late like `labels`. A blank leaves an alternative out."""

    weights: Annotated[
        dict[str, float | None] | list[float | None],
        one_error("Give a number above 0 for each name, as an object or a list."),
    ]


MemberInputs = Annotated[list[MemberInput], Field(min_length=1, strict=False)]


@dataclass(slots=True)
class Member:
    """One person's checked answers, or the fault in them."""

    name: str
    weight: float
    pointer: str
    answers: Judgments | PairwiseError
    """For a member who gave no pairs, the ratios of that member's weights."""
    gave_pairs: bool = True
    best_worst: BestWorstLists | None = None
    attributes: Mapping[str, Any] | None = None

    def restate(self, error: PairwiseError) -> PairwiseError:
        return error.within(self.pointer, f"Member '{self.name}'")

    def align(self, labels: Sequence[str]) -> None:
        if isinstance(self.answers, Judgments) and self.answers.labels != tuple(labels):
            try:
                self.answers = aligned(self.answers, labels)
            except PairwiseError as error:
                self.answers, self.best_worst = self.restate(error), None
            self.best_worst = self.best_worst and self.best_worst.reordered(labels)


class PatternMeter(WorkMeter):
    """A meter that also charges for simulating each new pattern of gaps, if verdicts need that."""

    def __init__(self, limits: Limits, random_index: object = None) -> None:
        super().__init__(limits)
        self._patterns: set[Any] | None = set() if random_index == "pattern" else None

    def charge_pattern(self, judgments: Judgments) -> None:
        if self._patterns is not None:
            cure = 'Use a table as random_index, and not "pattern", or send fewer sets of answers.'
            self.charge(new_pattern_work(judgments, self._patterns), cure)


def read_members(
    inputs: Sequence[MemberInput],
    labels: Sequence[str] | None,
    indices: Sequence[str] | None,
    meter: PatternMeter,
) -> list[Member]:
    """Check each member's answers, and put them on `labels`, or else on all that are mentioned."""
    limits = meter.limits
    check_items(len(inputs), limits, "members", "/members")
    if labels is not None:
        check_labels(labels, limits)
        check_enough(len(labels), "/labels")
    members: dict[str, Member] = {}
    work = cache(partial(analysis_work, names=indices))
    for at, given in enumerate(inputs):
        if given.name in members:
            message = f"Two members are called '{given.name}'. Give each a name of their own."
            raise PairwiseError.at("duplicate_member", f"/members/{at}/name", message)
        member = members[given.name] = _read(given, f"/members/{at}", labels, limits)
        member.attributes = given.attributes
        if isinstance(member.answers, Judgments):
            size = len(member.answers.labels)
            known = 0 if indices == [] else known_pairs(member.answers)  # Only indices need it.
            meter.charge_pattern(member.answers)
        else:
            size, known = min(given.size_hint(labels), limits.max_alternatives), 0
        meter.charge(work(size, known), _CURE)
    if labels is None:
        usable = (each.answers for each in members.values() if isinstance(each.answers, Judgments))
        orders = dict.fromkeys(answers.labels for answers in usable)
        labels = list(dict.fromkeys(label for order in orders for label in order))
        check_labels(labels, limits)
    order = tuple(labels)
    for member in members.values():
        if isinstance(member.answers, Judgments) and member.answers.labels != order:
            meter.charge(1000 * max(len(labels) ** 2 - len(member.answers.labels) ** 2, 0), _CURE)
            member.align(labels)
    return list(members.values())


def _read(given: MemberInput, pointer: str, labels: Sequence[str] | None, limits: Limits) -> Member:
    who = given.name, given.weight, pointer
    try:
        if given.weights is None and not given.has_best_worst:
            return Member(*who, given.judgments(limits, labels))
        if given.has_judgments + given.has_best_worst + (given.weights is not None) > 1:
            message = "Give only one of matrix, comparisons, weights, or the best-worst fields."
            raise PairwiseError("invalid_request", message)
        if given.weights is not None:
            return Member(*who, _scores(given, labels, limits), False)
        answers = given.best_worst(given.own_labels() or labels, limits)
        return Member(*who, _ratios(answers.labels, answers.weights), False, answers)
    except PairwiseError as error:
        error.__traceback__ = None  # It would keep the half-read matrix alive.
        member = Member(*who, error)
        # An unexplained signed scale puts everybody's answers in doubt, not only this member's.
        if isinstance(member.restate(error), LimitError) or error.code == "signed_scale":
            raise
        return member


def _scores(given: MemberInput, labels: Sequence[str] | None, limits: Limits) -> Judgments:
    weights = validated(_Scores, {"weights": given.weights}).weights
    if labels is not None and isinstance(weights, dict):
        positions_of(list(weights), labels, "/weights")
        labels = None  # Scores by name may leave some out, as judgments may.
    own = given.own_labels() or labels or names_for(weights)
    scores = in_order(weights, own, own, limits)
    check_enough(len(scores), "/weights")
    unusable = scores <= max(np.fmax.reduce(scores) / _LARGEST_RATIO, 0)
    if unusable.any():
        at = int(unusable.argmax())
        message = (
            f"'{own[at]}' has the score {scores[at]:g}, which gives no usable ratio to the others. "
            "Give it a small score above 0."
        )
        raise PairwiseError.at("invalid_value", "/weights", message)
    return _ratios(own, scores)


def _ratios(labels: Sequence[str], weights: Floats) -> Judgments:
    values = weights[:, None] / weights
    np.fill_diagonal(values, 1)
    return Judgments(tuple(labels), values)


def judged_work(size: int, indices: Sequence[str] | None, random_index: object) -> float:
    """The most steps that one set of judgments can take."""
    work = analysis_work(size, size * (size - 1) // 2, indices)
    return work + (pattern_work(size) if random_index == "pattern" else 0)


def members_work(
    count: int, size: int, indices: Sequence[str] | None, random_index: object
) -> float:
    """The steps to analyse each member, pool them, and analyse the result."""
    return 6e5 + (count + 1) * judged_work(size, indices, random_index)
