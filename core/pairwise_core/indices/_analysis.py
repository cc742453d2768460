"""Priorities, indices and a verdict for one set of judgments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Annotated, Any

import numpy as np

from pairwise_core.base import DEFAULT_LIMITS, OMIT_IF_NONE, IndexValue, Limits, Notice, Result
from pairwise_core.indices._buckley import (
    FuzzySteps,
    FuzzyWeight,
    buckley,
    fuzzy_weights_of,
    is_buckley,
    set_lead_by_middles,
)
from pairwise_core.indices._measures import Measures, Method, MethodChoice, Mix
from pairwise_core.indices._method_warnings import (
    buckley_warnings,
    disagreement,
    instability,
    method_warnings,
)
from pairwise_core.indices._options import (
    DEFAULTS,
    AnalysisOptions,
    MatrixOptions,
    Preset,
    checked_options,
)
from pairwise_core.indices._pattern_warnings import verdict_warnings
from pairwise_core.indices._random_index import RandomIndexChoice, pattern_work
from pairwise_core.indices._ranking import TIE, Ranked, rank
from pairwise_core.indices._table import INDICES, NEED_WORST_CYCLE
from pairwise_core.indices._uncertainty import RankedResult, Uncertainty
from pairwise_core.indices._verdict import Verdict, judge
from pairwise_core.indices._work import analysis_work
from pairwise_core.judgments import (
    Judgments,
    JudgmentsInput,
    Repeats,
    as_judgments,
    as_triples,
    disconnected_error,
    triples_of,
)
from pairwise_core.kernels import normalise, sums

METHODS: tuple[Method, ...] = ("eigenvector", "geometric", "column_mean")
_LARGEST_LOG = 709


class IndicesInput(MatrixOptions, JudgmentsInput):
    """Judgments that connect all the alternatives, and what to compute."""


@dataclass(slots=True)
class ComparisonCounts(Result):
    """How many pairs were compared."""

    known: int
    missing: int
    redundant: int
    """Those beyond the fewest that connect the alternatives. Only they can show inconsistency."""


@dataclass(slots=True)
class Priorities(Result):
    """Weights by each method, in label order. Each list sums to 1."""

    eigenvector: list[float]
    """Saaty's method, as Harker extended it to incomplete matrices."""
    geometric: list[float]
    """Logarithmic least squares; on a complete matrix, the row geometric mean."""
    column_mean: list[float]
    """The mean of the normalised columns, as spreadsheets do it."""
    buckley: Annotated[list[float] | None, OMIT_IF_NONE] = None
    """The mean of each fuzzy weight's three parts. Only if it is the `method`."""


@dataclass(slots=True)
class WorstCycle(Result):
    """The cycle of comparisons behind `koczkodaj`."""

    labels: list[str]
    """Each is compared with the next, and the last with the first."""
    ratio: float | None
    """The product of those comparisons, which would be 1 if they agreed. Null above 1e308."""
    log_ratio: float
    exact: bool
    """False if this is only the worst cycle that was found."""


@dataclass(slots=True)
class Analysis(RankedResult):
    """The priorities, and how far the judgments can be trusted."""

    labels: list[str]
    comparisons: ComparisonCounts
    priorities: Priorities
    method: Method
    """The one that was used: never `auto`."""
    ranking: list[Ranked]
    """Best first, by `method`."""
    lambda_max: float
    """The largest eigenvalue of the whole matrix: n if the judgments are consistent, else more."""
    indices: dict[str, IndexValue]
    worst_cycle: WorstCycle | None
    """Null if the judgments are consistent, or no index that needs it was asked for."""
    verdict: Verdict
    warnings: list[Notice]
    fuzzy_weights: Annotated[list[FuzzyWeight] | None, OMIT_IF_NONE] = field(
        default=None, kw_only=True
    )
    """With `buckley` only, in label order. The indices and the verdict are the middles'."""


@dataclass(slots=True)
class MatrixAnalysis(Analysis):
    """An analysis, with the matrix that it is about."""

    matrix: list[list[float | None]]
    """In label order, with null for a missing pair. A triple gives its middle."""
    fuzzy_steps: Annotated[FuzzySteps | None, OMIT_IF_NONE] = None
    """With `buckley` only."""


def analyze(
    judgments: Any,
    labels: Sequence[str] | None = None,
    *,
    preset: Preset | None = None,
    uncertainty: bool | None = None,
    indices: Sequence[str] | None = None,
    method: MethodChoice = DEFAULTS.method,
    alpha: float = DEFAULTS.alpha,
    alpha_beta: Sequence[float] = Mix().alpha_beta,
    random_index: RandomIndexChoice | float = DEFAULTS.random_index,
    threshold: float = DEFAULTS.threshold,
    seed: int = DEFAULTS.seed,
    repeats: Repeats | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Analysis:
    """Weigh alternatives from pairwise comparisons, and test whether those agree with each other.

    A judgment says how many times as good one alternative is as another: 3 for "moderately
    better" and 9 for "extremely better" on Saaty's scale [1]_, though any ratio will do. Pairs may
    be missing, as long as chains of comparisons link all the alternatives. Pass
    ``preset="recommended"`` to allow for gaps, and to learn how sure the winner is.

    Parameters
    ----------
    judgments : matrix, comparisons or Judgments
        Nested lists, an array or a data frame, whose row i and column j say how many times as good
        i is as j. None or NaN is a blank, and one cell of each pair is enough. Or ``(a, b, value)``
        triples, or a ``{(a, b): value}`` mapping. A fuzzy value is ``(low, middle, high)``.
    labels : sequence of str, optional
        The alternatives. By default the names in `judgments`, or a1, a2, …
    preset : {"classical", "recommended"}, optional
        "recommended" stands for ``method="auto", random_index="pattern", uncertainty=True``, and in
        a group ``pooling="completed"``. An option that is given wins.
    uncertainty : bool, optional
        Add the `lead`, which says how sure the winner is, and 95% `intervals` for the weights.
    indices : sequence of str, optional
        The inconsistency indices to compute, from `list_indices`; by default all. The weights and
        the verdict need none, so ``[]`` is quickest.
    method : {"eigenvector", "geometric", "column_mean", "buckley", "auto"}
        The weights that decide the ranking. "auto" is "eigenvector" on a complete matrix, and
        "geometric" with gaps, but "buckley" if any value is fuzzy. That adds `fuzzy_weights`.
    alpha : float
        The share of the worst contradiction in `cycle_alpha` and `triad_alpha`.
    alpha_beta : pair of float
        The shares of the worst and the typical one in `cycle_alpha_beta` and `triad_alpha_beta`.
    random_index : {"simulated", "saaty1980", "pattern"} or float
        What random answers would score, which is the divisor of the consistency ratio: from one of
        two tables, simulated for the very pairs that are known, or as given.
    threshold : float
        The largest acceptable consistency ratio.
    seed : int
        Seeds the sampling of indices that are too costly to compute exactly.
    repeats : {"refuse", "average"}, optional
        "average" takes the geometric mean of a pair that has several answers, in either order.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    Analysis
        With `weights` by label, the `ranking`, the `verdict`, `indices` and `warnings`.

    Raises
    ------
    DisconnectedError
        If no chain of comparisons links some alternatives. It says which pairs to add.
    PairwiseError
        For any other input that cannot be used. It names the place and the cause.

    Examples
    --------
    >>> result = analyze([("price", "size", 3), ("size", "view", 2), ("price", "view", 5)])
    >>> {label: round(weight, 3) for label, weight in result.weights.items()}
    {'price': 0.648, 'size': 0.23, 'view': 0.122}
    >>> result.verdict.status, round(result.indices["koczkodaj"].value, 4)
    ('acceptable', 0.1667)

    Notes
    -----
    Weights and the verdict take O(n³) time. The indices over cycles and paths [2]_ are exponential,
    so large matrices get bounds or an interval for them. For many matrices, use `analyze_many`.

    References
    ----------
    .. [1] T. L. Saaty, "The Analytic Hierarchy Process", McGraw-Hill, 1980.
    .. [2] K. Kułakowski and D. Talaga, "Inconsistency indices for incomplete pairwise comparisons
       matrices", arXiv:1903.11873.
    """
    options = checked_options(
        indices, method, alpha, alpha_beta, random_index, threshold, seed, preset, uncertainty
    )
    return answer_for(as_judgments(judgments, labels, limits, repeats), options)


def indices_of(request: IndicesInput, limits: Limits) -> Analysis:
    return answer_for(request.judgments(limits), request)


def indices_work(request: IndicesInput) -> float:
    size = request.size_hint()
    simulating = pattern_work(size) if request.random_index == "pattern" else 0.0
    return analysis_work(size, request.known_hint(size), request.indices) + simulating


def connected_measures(judgments: Judgments, *arguments: Any) -> Measures:
    """`Measures` of judgments that must be connected."""
    measures = Measures(np.log(judgments.values), *arguments)
    if measures.components > 1:
        raise disconnected_error(judgments)
    return measures


def measures_for(judgments: Judgments, options: AnalysisOptions) -> Measures:
    measures = connected_measures(judgments, options.mix, options.seed)
    if options.indices is None:
        measures.find_all_terms()
    return measures


def analysis_of(
    judgments: Judgments, options: AnalysisOptions, measures: Measures | None = None
) -> Analysis:
    measures = measures or measures_for(judgments, options)
    labels = judgments.labels
    names = INDICES if options.indices is None else options.indices
    harker, method = measures.harker, measures.method(options.method)
    table, agree = sums.priorities(
        measures.logs, measures.scores, harker.vector, not measures.ss, TIE
    )
    rows, chosen = table.tolist(), METHODS.index(method)
    verdict = judge(measures, options.random_index, options.threshold, labels)
    priorities, fuzzy_weights = Priorities(rows[0], rows[1], rows[2]), None
    weights, logs, warnings = rows[chosen], rows[3 + chosen], list(judgments.warnings)
    if is_buckley(options.method, judgments.highs is not None):
        triples = as_triples(judgments)
        found, method = buckley(triples, measures), "buckley"
        weights, logs = normalise(found.log_weights).tolist(), found.log_weights.tolist()
        priorities.buckley, fuzzy_weights = weights, fuzzy_weights_of(labels, found.fuzzy_weights)
        by_method = dict(zip((*METHODS, method), (*rows[3:], logs), strict=True))
        warnings = [*triples.warnings, *buckley_warnings(labels, by_method, found.has_gaps)]
    elif not agree:
        warnings.append(disagreement(labels, dict(zip(METHODS, rows[3:], strict=True))))
    warnings += instability(measures)
    if measures.missing:
        warnings += method_warnings(measures, options.method, labels)
        warnings += verdict_warnings(measures, verdict, options.random_index, labels)
    result = Analysis(
        list(labels),
        ComparisonCounts(measures.known, measures.missing, measures.redundant),
        priorities,
        method,
        rank(labels, logs, weights),
        measures.size + harker.excess,
        {name: INDICES[name].evaluate(measures) for name in names},
        None if NEED_WORST_CYCLE.isdisjoint(names) else _worst_cycle(measures, labels),
        verdict,
        warnings,
    )
    result.fuzzy_weights = fuzzy_weights
    return result


def answer_for(
    judgments: Judgments, options: MatrixOptions, measures: Measures | None = None
) -> Analysis:
    """The analysis of a matrix for its own sake, which has the lead if that is asked for."""
    measures = measures or measures_for(judgments, options)
    result = analysis_of(judgments, options, measures)
    if options.uncertainty:
        add_errors = partial(Uncertainty.add_answers, measures=measures, method=result.method)
        middles = result.priorities.geometric if result.fuzzy_weights else None
        set_lead_by_middles(result, result.labels, "answers", add_errors, middles)
    return result


def matrix_analysis_of(
    judgments: Judgments, options: AnalysisOptions, measures: Measures | None = None
) -> MatrixAnalysis:
    return with_matrix(analysis_of(judgments, options, measures), judgments)


def with_matrix(analysis: Analysis, judgments: Judgments) -> MatrixAnalysis:
    content = {field.name: getattr(analysis, field.name) for field in fields(analysis)}
    if analysis.fuzzy_weights:
        triples = as_triples(judgments)
        means = buckley(triples, connected_measures(triples)).row_means
        content["fuzzy_steps"] = FuzzySteps(
            triples_of(triples), fuzzy_weights_of(analysis.labels, means)
        )
    return MatrixAnalysis(**content, matrix=judgments.to_matrix())


def _worst_cycle(measures: Measures, labels: Sequence[str]) -> WorstCycle | None:
    weight, cycle, upper = measures.heaviest
    if len(cycle) < 3:
        return None
    start = cycle.index(min(cycle))
    names = [labels[at] for at in cycle[start:] + cycle[:start]]
    ratio = math.exp(weight) if weight < _LARGEST_LOG else None
    return WorstCycle(names, ratio, weight, upper is None)
