"""Buckley's method step by step, as a student checks it against a paper."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple
from typing import Any

from pairwise_core.indices import Analysis, FuzzySteps, FuzzyWeight, MatrixAnalysis
from pairwise_core.reports._document import WEIGHT, Column, Part, Section, Sentence, Table
from pairwise_core.reports._views.base import View
from pairwise_core.reports._views.cells import matrix_parts

_MEANS = "Each row's geometric mean r, taken of the lows, the middles and the highs in turn."
_MEANS_WITH_GAPS = (
    "Pairs are missing, so each row's mean r is its least-squares weight: at its least, from the "
    "middles, and at its most."
)
_WEIGHTS = (
    "A fuzzy weight is (low r / Σ high r, middle r / Σ middle r, high r / Σ low r). The final "
    "weight is the mean of its three parts, scaled so that all sum to 1."
)


def fuzzy_table(name: str, triples: Sequence[FuzzyWeight], weights: Sequence[float] = ()) -> Table:
    """A row for each triple, with any final `weights` beside them."""
    numbers = ["low", "middle", "high", *["weight"] * bool(weights)]
    columns = [Column("label", title="Name"), *(Column(each, WEIGHT) for each in numbers)]
    rows = [(*astuple(each), *weights[at : at + 1]) for at, each in enumerate(triples)]
    return Table(name, columns, rows)


def fuzzy_parts(
    view: View[Any],
    triples: Sequence[FuzzyWeight],
    weights: Sequence[float],
    steps: FuzzySteps | None,
) -> Iterator[Part]:
    """The fuzzy matrix and its row means, if those are known, and then the weights."""
    if steps:
        yield from matrix_parts([each.label for each in triples], steps.matrix, view.brief)
        yield Sentence(_MEANS if all(map(all, steps.matrix)) else _MEANS_WITH_GAPS)
        yield from view.cut(fuzzy_table("row_means", steps.row_means))
    yield Sentence(_WEIGHTS)
    yield from view.cut(fuzzy_table("fuzzy_weights", triples, weights))


def fuzzy_sections(view: View[Any], analysis: Analysis) -> Iterator[Section]:
    """The steps behind an analysis, if it is by Buckley's method."""
    if analysis.fuzzy_weights and (weights := analysis.priorities.buckley):
        steps = analysis.fuzzy_steps if isinstance(analysis, MatrixAnalysis) else None
        parts = fuzzy_parts(view, analysis.fuzzy_weights, weights, steps)
        yield Section("Buckley's method, step by step", list(parts), "Matrices")


def fuzzy_tables(analysis: Analysis) -> Iterator[Table]:
    if analysis.fuzzy_weights and (weights := analysis.priorities.buckley):
        yield fuzzy_table("fuzzy_weights", analysis.fuzzy_weights, weights)
    if isinstance(analysis, MatrixAnalysis) and analysis.fuzzy_steps:
        yield fuzzy_table("row_means", analysis.fuzzy_steps.row_means)
