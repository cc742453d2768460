"""Priorities, indices and a verdict for one set of judgments."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from pairwise_core.base import DEFAULT_LIMITS, IndexValue, Limits, Notice, Result
from pairwise_core.indices._measures import Measures, Method, MethodChoice
from pairwise_core.indices._method_warnings import disagreement, instability, method_warnings
from pairwise_core.indices._options import AnalysisOptions
from pairwise_core.indices._pattern_warnings import verdict_warnings
from pairwise_core.indices._random_index import RandomIndexChoice, pattern_work
from pairwise_core.indices._ranking import Ranked, rank
from pairwise_core.indices._table import INDICES, NEED_WORST_CYCLE
from pairwise_core.indices._verdict import Verdict, judge
from pairwise_core.indices._work import analysis_work
from pairwise_core.judgments import (
    Judgments,
    JudgmentsInput,
    as_judgments,
    disconnected_error,
    from_python,
)
from pairwise_core.kernels import normalise

_METHODS: tuple[Method, ...] = ("eigenvector", "geometric", "column_mean")
_LARGEST_LOG = 709
_DEFAULTS = AnalysisOptions()


class IndicesInput(AnalysisOptions, JudgmentsInput):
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
class Analysis(Result):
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

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each label by `method`, best first."""
        return {place.label: place.weight for place in self.ranking}

    def _repr_html_(self) -> str:
        def table(rows: list[tuple[object, ...]]) -> str:
            cells = ("".join(f"<td>{html.escape(str(c))}</td>" for c in row) for row in rows)
            return f"<table><tr>{'</tr><tr>'.join(cells)}</tr></table>"

        notes = [self.verdict.message, *(warning.message for warning in self.warnings)]
        return (
            table([(place.rank, place.label, f"{place.weight:.4f}") for place in self.ranking])
            + "".join(f"<p>{html.escape(note)}</p>" for note in notes)
            + table([(name, show_index(index)) for name, index in self.indices.items()])
        )


@dataclass(slots=True)
class MatrixAnalysis(Analysis):
    """An analysis, with the matrix that it is about."""

    matrix: list[list[float | None]]
    """In label order, with null for a missing pair."""


def show_index(index: IndexValue) -> str:
    if index.value is None:
        return str(index.reason)
    if index.exact:
        return f"{index.value:.4g}"
    basis = "certainly" if index.basis == "bounds" else "95% interval"
    return f"about {index.value:.4g} ({basis} {index.lower:.4g} to {index.upper:.4g})"


def analyze(
    judgments: Any,
    labels: Sequence[str] | None = None,
    *,
    indices: Sequence[str] | None = None,
    method: MethodChoice = _DEFAULTS.method,
    alpha: float = _DEFAULTS.alpha,
    alpha_beta: Sequence[float] = tuple(_DEFAULTS.alpha_beta),
    random_index: RandomIndexChoice | float = _DEFAULTS.random_index,
    threshold: float = _DEFAULTS.threshold,
    seed: int = _DEFAULTS.seed,
    limits: Limits = DEFAULT_LIMITS,
) -> Analysis:
    """Weigh the alternatives, and measure how consistent the judgments are.

    `judgments` is a matrix (nested lists, an array or a data frame; None or NaN for a blank),
    `(a, b, value)` triples, a `{(a, b): value}` mapping, or `Judgments`. The options are those of
    `POST /indices`. Raises `PairwiseError` for input that cannot be used.

    >>> result = analyze([("price", "size", 3), ("size", "view", 2), ("price", "view", 5)])
    >>> {label: round(weight, 3) for label, weight in result.weights.items()}
    {'price': 0.648, 'size': 0.23, 'view': 0.122}
    >>> result.verdict.status, round(result.indices["koczkodaj"].value, 4)
    ('acceptable', 0.1667)
    """
    options = {
        "indices": indices,
        "method": method,
        "alpha": alpha,
        "alpha_beta": alpha_beta,
        "random_index": random_index,
        "threshold": threshold,
        "seed": seed,
    }
    return analysis_of(
        as_judgments(judgments, labels, limits), from_python(AnalysisOptions, options)
    )


def indices_of(request: IndicesInput, limits: Limits) -> Analysis:
    return analysis_of(request.judgments(limits), request)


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


def analysis_of(
    judgments: Judgments, options: AnalysisOptions, measures: Measures | None = None
) -> Analysis:
    measures = measures or connected_measures(judgments, options.mix, options.seed)
    labels = judgments.labels
    names = INDICES if options.indices is None else options.indices
    logs, weights = {}, {}
    for method in _METHODS:
        vector = measures.log_weights(method)
        logs[method], weights[method] = vector.tolist(), normalise(vector).tolist()
    method = measures.method(options.method)
    verdict = judge(measures, options.random_index, options.threshold, labels)
    return Analysis(
        list(labels),
        ComparisonCounts(measures.known, measures.missing, measures.redundant),
        Priorities(*weights.values()),
        method,
        rank(labels, logs[method], weights[method]),
        measures.size + measures.harker.excess,
        {name: INDICES[name].evaluate(measures) for name in names},
        None if NEED_WORST_CYCLE.isdisjoint(names) else _worst_cycle(measures, labels),
        verdict,
        [
            *judgments.warnings,
            *disagreement(labels, logs),
            *instability(measures),
            *method_warnings(measures, options.method, labels),
            *verdict_warnings(measures, verdict, options.random_index, labels),
        ],
    )


def matrix_analysis_of(
    judgments: Judgments, options: AnalysisOptions, measures: Measures | None = None
) -> MatrixAnalysis:
    analysis = analysis_of(judgments, options, measures)
    content = {field.name: getattr(analysis, field.name) for field in fields(analysis)}
    return MatrixAnalysis(**content, matrix=judgments.to_matrix())


def _worst_cycle(measures: Measures, labels: Sequence[str]) -> WorstCycle | None:
    weight, cycle, upper = measures.heaviest
    if len(cycle) < 3:
        return None
    start = cycle.index(min(cycle))
    names = [labels[at] for at in cycle[start:] + cycle[:start]]
    ratio = math.exp(weight) if weight < _LARGEST_LOG else None
    return WorstCycle(names, ratio, weight, upper is None)
