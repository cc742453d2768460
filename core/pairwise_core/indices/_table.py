"""The table of indices. The API, the catalogue, the simulations and the docs all read it."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from pairwise_core.base import IndexValue, Result, estimate, unavailable
from pairwise_core.indices._measures import Measures, Mix


@dataclass(slots=True, kw_only=True)
class IndexInfo(Result):
    """What an index measures, and when to use it."""

    name: str
    formula: str
    range: str
    cost: str
    robustness: float | None = None
    """The total distance in Kułakowski and Talaga's study (arXiv:1903.11873). The smaller it is,
    the less the index moves as comparisons go missing. Null if the paper has none."""
    use: str
    title: str = ""
    """A name for people to read."""


class Index:
    """An entry of the table.

    The parameters of `compute` name the terms that it needs: attributes of `Measures`, or arrays
    of them in a simulation. It must not fall as a term that can be inexact rises, so that bounds
    on the terms are bounds on the index. `instead` is recommended where there is no value.
    """

    def __init__(
        self, compute: Callable[..., Any], instead: str = "gci_unbiased", **info: Any
    ) -> None:
        self.compute = compute
        self.instead = instead
        self.info = IndexInfo(**info)
        self.at_most_one = self.info.range == _UNIT
        self.terms = tuple(inspect.signature(compute).parameters)
        self._terms_of = attrgetter(*self.terms)

    def evaluate(self, measures: Measures) -> IndexValue:
        terms: Any = self._terms_of(measures)
        if type(terms) is float:  # One exact term, the commonest case.
            return IndexValue(self.compute(terms))
        if type(terms) is not tuple:
            terms = (terms,)
        for term in terms:
            if type(term) is IndexValue:
                return self._inexact(terms)
        return IndexValue(self.compute(*terms))

    def _inexact(self, terms: tuple[Any, ...]) -> IndexValue:
        inexact = [term for term in terms if isinstance(term, IndexValue)]
        for term in inexact:
            if term.value is None:
                return unavailable(f"{term.reason} Use {self.instead} instead.")
        value, lower, upper = (
            self.compute(*(getattr(t, end) if isinstance(t, IndexValue) else t for t in terms))
            for end in ("value", "lower", "upper")
        )
        if upper < 1e-300:  # Reporting 0 would claim that the matrix is consistent.
            return unavailable(f"The value is too small for a float. Use {self.instead} instead.")
        sampled = any(term.basis == "sampling" for term in inexact)
        return estimate(value, lower, upper, "sampling" if sampled else "bounds")


def ratio(above: Any, below: Any) -> Any:
    """Division in which 0/0 is 0, for floats and arrays alike."""
    return above / (below + (below == 0))


def _alpha(largest: Any, mean: Any, mix: Mix) -> Any:
    return mix.alpha * largest + (1 - mix.alpha) * mean


def _alpha_beta(largest: Any, mean: Any, root: Any, mix: Mix) -> Any:
    alpha, beta = mix.alpha_beta
    return alpha * largest + beta * mean + max(1 - alpha - beta, 0.0) * root


_UNIT, _UNBOUNDED = "0 to 1", "0 or more"
_EXTREME = "exponential: exact for blocks of up to 16 alternatives, then bounded"
_AVERAGE = "exponential: exact for blocks of up to 12 alternatives (15 in a job), then sampled"
_CUBIC = "cubic"

_TABLE = [
    Index(
        lambda cycle_max: cycle_max,
        name="koczkodaj",
        title="Worst contradiction (Koczkodaj)",
        formula="max K_s over all cycles",
        range=_UNIT,
        cost=_EXTREME,
        robustness=1.692,
        use="To find the single worst contradiction. It nears 1 as matrices grow.",
    ),
    Index(
        lambda cycle_mean: cycle_mean,
        name="cycle_i1",
        title="Typical contradiction",
        formula="Σ K_s / N",
        range=_UNIT,
        cost=_AVERAGE,
        robustness=1.3368,
        use="To compare matrices of one size with different gaps: the paper's most robust index.",
    ),
    Index(
        lambda cycle_root: cycle_root,
        name="cycle_i2",
        title="Root-sum-square contradiction",
        formula="sqrt(Σ K_s²) / N",
        range=_UNIT,
        cost=_AVERAGE,
        robustness=10.112,
        use="Only between matrices with the same gaps: it shrinks with the number of cycles.",
    ),
    Index(
        lambda cycle_max, cycle_mean, mix: _alpha(cycle_max, cycle_mean, mix),
        name="cycle_alpha",
        title="Blend of worst and typical contradiction",
        formula="α·koczkodaj + (1−α)·cycle_i1",
        range=_UNIT,
        cost=_AVERAGE,
        robustness=1.5896,
        use="To weigh the worst contradiction against the typical one.",
    ),
    Index(
        lambda cycle_max, cycle_mean, cycle_root, mix: _alpha_beta(
            cycle_max, cycle_mean, cycle_root, mix
        ),
        name="cycle_alpha_beta",
        title="Blend of three contradiction indices",
        formula="α·koczkodaj + β·cycle_i1 + (1−α−β)·cycle_i2",
        range=_UNIT,
        cost=_AVERAGE,
        robustness=1.7321,
        use="To blend all three cycle indices.",
    ),
    Index(
        lambda path_spread: path_spread,
        name="salo_hamalainen",
        title="Spread of implied ratios (Salo and Hämäläinen)",
        formula="mean over all pairs of (hi − lo) / ((1+hi)(1+lo)), over simple paths",
        range=_UNIT,
        cost=_EXTREME,
        robustness=4.1286,
        use="To see how widely the implied ratios disagree.",
    ),
    Index(
        lambda ss, size: ratio(2 * ss, (size - 1) * (size - 2)),
        name="gci_1",
        title="Geometric consistency index",
        formula="2·SS / ((n−1)(n−2))",
        range=_UNBOUNDED,
        cost=_CUBIC,
        robustness=7.7333,
        use="As the classical geometric consistency index. Gaps flatter it.",
    ),
    Index(
        lambda ss, known: ss / known,
        name="gci_2",
        title="Mean squared error of an answer",
        formula="SS / m",
        range=_UNBOUNDED,
        cost=_CUBIC,
        robustness=4.9048,
        use="As the mean squared error of an answer.",
    ),
    Index(
        lambda ss, redundant: ratio(ss, redundant),
        name="gci_unbiased",
        title="Geometric consistency index, allowing for gaps",
        formula="SS / r",
        range=_UNBOUNDED,
        cost=_CUBIC,
        use="At any size, with any gaps: the variance of the judgments' log errors.",
    ),
    Index(
        lambda column_distance: column_distance,
        name="golden_wang",
        title="Distance of columns from weights (Golden and Wang)",
        formula="(1/n) Σ abs(c*_ij − ω*_ij) over known cells",
        range="0 to 2",
        cost=_CUBIC,
        robustness=4.9359,
        use="To see how far the normalised columns are from the weights.",
    ),
    Index(
        lambda ss, known_squares, implied_squares: ratio(ss, known_squares + implied_squares),
        name="relative_error_1",
        title="Relative error, gaps filled (Barzilai)",
        formula="SS / (Σ_known x_ij² + Σ_missing (y_i − y_j)²)",
        range=_UNIT,
        cost=_CUBIC,
        robustness=7.2958,
        use="As Barzilai's relative error of the completed matrix. Gaps flatter it.",
    ),
    Index(
        lambda ss, known_squares: ratio(ss, known_squares),
        name="relative_error_2",
        title="Relative error of the given answers (Barzilai)",
        formula="SS / Σ_known x_ij²",
        range=_UNIT,
        cost=_CUBIC,
        robustness=4.6748,
        use="As the share of the judgments that no ranking explains, whatever their scale.",
    ),
    Index(
        lambda lambda_excess, size: lambda_excess / (size - 1),
        name="saaty_ci",
        title="Consistency index (Saaty)",
        formula="(λ − n) / (n − 1)",
        range=_UNBOUNDED,
        cost=_CUBIC,
        robustness=7.5028,
        use="Where AHP's convention is expected. The verdict corrects it for gaps.",
    ),
    Index(
        lambda ss: 2 * ss,
        name="lls",
        title="Logarithmic least squares",
        formula="2·SS",
        range=_UNBOUNDED,
        cost=_CUBIC,
        robustness=7.1425,
        use="As the quantity that the geometric weights minimise. It grows with size.",
    ),
    Index(
        lambda radius_excess: radius_excess,
        name="oliva",
        title="Spectral index (Oliva)",
        formula="ρ(D⁻¹S) − 1",
        range=_UNBOUNDED,
        cost=_CUBIC,
        robustness=4.9062,
        use="As a saaty_ci that gaps flatter less. The two agree on a complete matrix.",
    ),
]


def _classical(name: str, general: str, formula: str, compute: Callable[..., Any]) -> Index:
    titles = {index.info.name: index.info.title for index in _TABLE}
    return Index(
        compute,
        general,
        name=name,
        title=f"{titles[general]}, over triangles",
        formula=formula,
        range=_UNIT,
        cost=_CUBIC,
        use=f"To match textbooks, on complete matrices only. Otherwise use {general}.",
    )


_TABLE += [
    _classical(
        "triad_koczkodaj", "koczkodaj", "max K_s over triangles", lambda triad_max: triad_max
    ),
    _classical("triad_i1", "cycle_i1", "Σ K_s / N over triangles", lambda triad_mean: triad_mean),
    _classical(
        "triad_i2", "cycle_i2", "sqrt(Σ K_s²) / N over triangles", lambda triad_root: triad_root
    ),
    _classical(
        "triad_alpha",
        "cycle_alpha",
        "α·triad_koczkodaj + (1−α)·triad_i1",
        lambda triad_max, triad_mean, mix: _alpha(triad_max, triad_mean, mix),
    ),
    _classical(
        "triad_alpha_beta",
        "cycle_alpha_beta",
        "α·triad_koczkodaj + β·triad_i1 + (1−α−β)·triad_i2",
        lambda triad_max, triad_mean, triad_root, mix: _alpha_beta(
            triad_max, triad_mean, triad_root, mix
        ),
    ),
    _classical(
        "triad_salo_hamalainen",
        "salo_hamalainen",
        "mean over all pairs of (hi − lo) / ((1+hi)(1+lo)), over c_ik·c_kj",
        lambda triad_spread: triad_spread,
    ),
]

INDICES = {index.info.name: index for index in _TABLE}


def _needing(*terms: str) -> frozenset[str]:
    return frozenset(name for name, index in INDICES.items() if set(terms) & set(index.terms))


NEED_WORST_CYCLE = _needing("cycle_max")
NEED_EXTREMES = _needing("cycle_max", "path_spread")
NEED_AVERAGES = _needing("cycle_mean", "cycle_root")
NEED_CYCLES = NEED_AVERAGES | NEED_EXTREMES
NEED_COMPLETE = _needing("triad_max", "triad_mean", "triad_root", "triad_spread")


def list_indices() -> list[IndexInfo]:
    """Describe every inconsistency index.

    An inconsistency index is a number that is 0 when all the judgments agree with each other, and
    grows as they contradict each other. `analyze` computes them under these names.

    Returns
    -------
    list of IndexInfo
        For each index its `name`, a readable `title`, its `formula`, `range` and `cost`, when to
        `use` it, and its `robustness` to missing pairs [1]_, where smaller is better.

    Examples
    --------
    >>> studied = [index for index in list_indices() if index.robustness]
    >>> best = min(studied, key=lambda index: index.robustness)
    >>> best.name, best.title
    ('cycle_i1', 'Typical contradiction')

    References
    ----------
    .. [1] K. Kułakowski and D. Talaga, "Inconsistency indices for incomplete pairwise comparisons
       matrices", arXiv:1903.11873.
    """
    return [index.info for index in _TABLE]
