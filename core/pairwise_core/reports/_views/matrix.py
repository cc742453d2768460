"""One set of judgments, and the pieces that groups and hierarchies share with it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pairwise_core.base import IndexValue, short_labels
from pairwise_core.indices import (
    INDICES,
    NEED_COMPLETE,
    Analysis,
    MatrixAnalysis,
    Verdict,
)
from pairwise_core.judgments import Judgments, cells_of, known_pairs, show_fraction
from pairwise_core.reports._document import (
    NUMBER,
    Cell,
    Column,
    Section,
    Sentence,
    Table,
    sentences,
)
from pairwise_core.reports._views.base import View, records
from pairwise_core.reports._views.cells import matrix_parts, matrix_table
from pairwise_core.reports._views.fuzzy import fuzzy_sections, fuzzy_tables
from pairwise_core.reports._views.ranking import ranking_gist, ranking_sections, ranking_tables
from pairwise_core.reports._views.revisiting import Adviser

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LARGEST_NUMBERED_PICTURE, _LARGEST_NAMED_PICTURE = 15, 40


def verdict_gist(verdict: Verdict) -> str:
    ratio = verdict.consistency_ratio
    return verdict.status + ("" if ratio is None else f", consistency ratio {ratio:.3f}")


def verdict_sentence(verdict: Verdict) -> Sentence:
    return Sentence(verdict.message, verdict.status)


def pairs_compared(size: int, known: int) -> str:
    return f"{size:,} alternatives, {known:,} of {size * (size - 1) // 2:,} pairs compared"


def consistency_table(verdict: Verdict, size: int) -> Table:
    """The steps of Saaty's test, which a student checks against the book."""
    index, rows = verdict.consistency_index, []
    if index is not None:
        size = len(verdict.block) if verdict.block else size
        rows = [[size + index * (size - 1), index, verdict.random_index, verdict.consistency_ratio]]
    columns = [
        Column("lambda_max", ".4f", "λmax of the worst part" if verdict.block else "λmax"),
        Column("consistency_index", ".4f", "CI"),
        Column("random_index", ".4f", "RI"),
        Column("consistency_ratio", ".4f", "consistency ratio"),
    ]
    return Table("consistency", columns, rows, key=None)


def _show_index(index: IndexValue) -> str:
    if index.value is None:
        return str(index.reason)
    if index.exact:
        return f"{index.value:.4g}"
    basis = "certainly" if index.basis == "bounds" else "95% interval"
    return f"about {index.value:.4g} ({basis} {index.lower:.4g} to {index.upper:.4g})"


def indices_table(indices: dict[str, IndexValue], brief: bool) -> Table:
    columns = [Column("index"), Column("value", NUMBER), Column("meaning")]
    rows: list[list[Cell]] = [
        [name, index.value if index.exact else _show_index(index), INDICES[name].info.title]
        for name, index in indices.items()
    ]
    shown = slice(2 if brief else 3)
    return Table("indices", columns[shown], [row[shown] for row in rows], is_list=True)


def defined_indices(analysis: Analysis) -> dict[str, IndexValue]:
    undefined = NEED_COMPLETE if analysis.comparisons.missing else ()
    return {name: index for name, index in analysis.indices.items() if name not in undefined}


class AnalysisView(View[Analysis]):
    def title(self) -> str:
        return "Pairwise comparisons"

    def gist(self) -> str:
        result = self.result
        return f"{ranking_gist(result.ranking, result)}; {verdict_gist(result.verdict)}"

    def sections(self) -> Iterator[Section]:
        result, size = self.result, len(self.result.labels)
        counts = Sentence(pairs_compared(size, result.comparisons.known))
        weights = ranking_sections(f"Weights ({result.method})", result.ranking, result)
        verdict = verdict_sentence(result.verdict)
        if self.brief:
            yield from (Section("", [counts]), *weights, Section("", [verdict]))
        else:
            yield from (Section("", [verdict, counts]), *weights)
        if isinstance(result, MatrixAnalysis):
            advice = Adviser(self.limits).on_matrix(result.labels, result.matrix, result.verdict)
            yield Section("What to revisit", sentences(advice))
        yield from fuzzy_sections(self, result)
        if isinstance(result, MatrixAnalysis):
            matrix = matrix_parts(result.labels, result.matrix, self.brief)
            title = "The middles" if result.fuzzy_steps else "Matrix as read"
            yield Section(title, matrix, "Matrices")
        yield Section("Consistency", [consistency_table(result.verdict, size)], "Matrices")
        yield Section("Indices", [indices_table(defined_indices(result), self.brief)], "Matrices")

    def tables(self) -> Iterator[Table]:
        result = self.result
        yield from ranking_tables(result.ranking, result)
        methods = ("eigenvector", "geometric", "column_mean")
        weights = (getattr(result.priorities, method) for method in methods)
        columns = [Column("label"), *(Column(method, NUMBER) for method in methods)]
        yield Table("priorities", columns, list(zip(result.labels, *weights, strict=True)))
        yield from fuzzy_tables(result)
        fields = ["value", "exact", "lower", "upper", "basis", "reason"]
        yield records("indices", result.indices, fields, "index")
        yield consistency_table(result.verdict, len(result.labels))
        if isinstance(result, MatrixAnalysis):
            yield matrix_table(result.labels, result.matrix)


class JudgmentsView(View[Judgments]):
    def gist(self) -> str:
        return pairs_compared(len(self.result.labels), known_pairs(self.result))

    def sections(self) -> Iterator[Section]:
        matrix = matrix_parts(self.result.labels, cells_of(self.result), self.brief)
        yield Section("", [Sentence(self.gist()), *matrix])

    def tables(self) -> Iterator[Table]:
        yield matrix_table(self.result.labels, self.result.to_matrix())

    def draw(self, figure: "Figure") -> None:
        """Blue where the row is preferred, red where the column is, and grey for a gap."""
        values, size = self.result.values, len(self.result.labels)
        side = min(2.5 + 0.5 * size, 10)
        figure.set_size_inches(side + 1, side)
        axes = figure.subplots()
        logs = np.log(values)
        reach = 1.6 * max(np.nanmax(logs), np.log(9))  # Pale enough for black text.
        axes.imshow(logs, cmap="RdBu", vmin=-reach, vmax=reach)
        axes.set_facecolor("#cccccc")
        axes.set_title(self.gist(), fontsize=10)
        if size <= _LARGEST_NAMED_PICTURE:
            names = short_labels(self.result.labels, 20)
            axes.set_xticks(range(size), names, rotation=45, ha="right")
            axes.set_yticks(range(size), names)
        if size <= _LARGEST_NUMBERED_PICTURE:
            for (row, column), value in np.ndenumerate(values):
                text = "?" if np.isnan(value) else show_fraction(float(value))
                axes.text(column, row, text, ha="center", va="center", fontsize=9)
