"""What an analysis of wins consists of."""

from dataclasses import dataclass, field

from pairwise_core.advice import Circle, Circles, PairAdvice
from pairwise_core.base import IndexValue, Notice, Result
from pairwise_core.indices import Lead, Ranked, VerdictStatus, Weighted


@dataclass(slots=True)
class Standing(Ranked):
    """An item's place, and its record."""

    strength: float
    """The logarithm of the weight, less the mean of those."""
    error: float | None
    """The standard error of `strength`. Null without `diagnostics`, or under `leaders_only`."""
    wins: float
    losses: float
    ties: float


@dataclass(slots=True)
class WinsVerdict(Result):
    """Whether the pairs depart from one ranking by more than chance would make them."""

    status: VerdictStatus
    """`inconsistent` below a `p_value` of 0.05. If it is `undetermined`, the message says why."""
    p_value: float | None
    """How often chance would depart as much. If it was simulated, it is at least 0.001."""
    departure: float | None
    """By how much a typical pair's rate of wins is off, beyond chance. It runs high where
    most pairs met only once or twice."""
    message: str
    deviance: float
    """Of the fit. It follows χ² only where all pairs met often."""
    redundant: int
    """The pairs beyond the fewest that link the items: the degrees of freedom of `deviance`."""


@dataclass(slots=True)
class Surprise(PairAdvice):
    """A pair in which `a` did better than the ranking expects."""

    a_wins: float
    b_wins: float
    ties: float
    expected: float
    """The wins of `a` that the ranking expects, with ties as halves."""
    z: float
    """How many standard errors better. Among a hundred pairs, chance alone gives some above 2."""


@dataclass(slots=True)
class WinsAnalysis(Weighted, Result):
    """The Bradley–Terry ranking, and whether one ranking fits."""

    ranking: list[Standing]
    """Best first. One item beats another with a chance of its weight over the sum of both."""
    unranked: list[str]
    """Items that no chain of contests links to those that are ranked."""
    warnings: list[Notice]
    lead: Lead | None = None
    """Null without `diagnostics`, as are `verdict` and `circles`."""
    verdict: WinsVerdict | None = None
    circles: Circles | None = None
    """By each pair's majority."""
    intransitive: list[Circle] = field(default_factory=list)
    """Some of the circular triangles, those with the firmest majorities first."""
    revisit: list[Surprise] = field(default_factory=list)
    """The most surprising first."""
    ask_next: list[PairAdvice] = field(default_factory=list)
    """The pairs whose next contest would tell the most, each taken alone."""
    indices: dict[str, IndexValue] = field(default_factory=dict)
    """Those asked for, of the ratios (wins + ½) / (losses + ½). They describe, and test nothing."""
