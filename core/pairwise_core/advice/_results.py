"""What advice consists of."""

from dataclasses import dataclass, field
from typing import Literal

from typing_extensions import TypeAliasType

from pairwise_core.base import Notice, Pair, Result
from pairwise_core.indices import Method, Verdict

RepairStatus = TypeAliasType(
    "RepairStatus", Literal["found", "not_found", "not_needed", "undetermined"]
)


@dataclass(slots=True)
class PairAdvice(Pair):
    """A pair, and a sentence about it that can be shown as it is."""

    message: str


@dataclass(slots=True)
class Revisit(PairAdvice):
    """A judgment that the others contradict."""

    value: float
    suggested: float
    """What the other judgments imply, within 1e-12 to 1e12."""
    suggested_on_scale: float
    """The nearest of 1/9 … 9."""
    consistency_ratio_after: float | None
    """With `suggested` in place of `value`. Null while the judgments are disconnected."""
    share: float
    """The part of the squared log error that goes if this judgment is withdrawn."""
    tied_with: list[Pair]
    """Judgments that are equally to blame, up to 20."""
    consistency_ratio_on_scale: float | None = None
    """With `suggested_on_scale` in place of `value`. Null while the judgments are disconnected."""


@dataclass(slots=True)
class Change(PairAdvice):
    """One step of a repair."""

    value: float
    """The new value, on the 1–9 scale."""
    previous: float
    reverses: bool = False
    """Whether the other alternative of the pair is preferred after the change."""


@dataclass(slots=True)
class OrderViolation(PairAdvice):
    """`a` was preferred to `b`, and yet does not weigh more."""

    value: float
    """The judgment, which is above 1."""


@dataclass(slots=True)
class Question(PairAdvice):
    """A pair to ask about."""

    connects: bool
    """Whether it links alternatives that nothing links yet."""


@dataclass(slots=True)
class Circle(Result):
    """Each label is preferred to the next, and the last to the first."""

    labels: list[str]
    message: str


@dataclass(slots=True)
class Circles(Result):
    """How many triangles are circular: A over B, B over C, and yet C over A."""

    count: int
    triangles: int
    """The sets of three whose pairs were all compared, circular or not."""


@dataclass(slots=True)
class Advice(Result):
    """What to fix, and what to ask next."""

    labels: list[str]
    connected: bool
    """Whether `/indices` can weigh these judgments."""
    verdict: Verdict
    revisit: list[Revisit]
    """Worst first."""
    repair: list[Change]
    """Changes that together reach the threshold: as few as were found, then with the fewest
    reversals, then the smallest. Empty unless `repair_status` is `found`."""
    repair_status: RepairStatus
    repair_message: str
    consistency_ratio_after_repair: float | None
    ask_next: list[Question]
    """In asking order: first those that connect, then the most informative."""
    unchecked: list[PairAdvice]
    """Comparisons that no other can confirm or contradict."""
    intransitive: list[Circle]
    """Shortest first, up to 20."""
    warnings: list[Notice]
    repair_is_shortest: bool = False
    """True only if there is a repair, and it is proved that none has fewer changes."""
    method: Method = "eigenvector"
    """The weights that `order_violations` and `efficient` are about."""
    order_violations: list[OrderViolation] = field(default_factory=list)
    """Strongest preference first, up to 1,000. Empty while the judgments are disconnected."""
    efficient: bool | None = None
    """False if other weights would be nearer to some judgment, and further from none. Null while
    the judgments are disconnected."""
    intransitive_is_complete: bool = True
    """False if `intransitive` is cut short."""
    circles: Circles = field(default_factory=lambda: Circles(0, 0))
