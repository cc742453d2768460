"""Many independent analyses: a row for each."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from pairwise_core.base import Notice, listing, short_labels
from pairwise_core.indices import BatchAnalysis, ManyAnalyses
from pairwise_core.reports._document import (
    COUNT,
    MOST_BARS,
    NUMBER,
    PALETTE,
    RATIO,
    STATUS,
    WEIGHT,
    Cell,
    Column,
    Section,
    Sentence,
    Table,
    counted,
    label_columns,
)
from pairwise_core.reports._views.base import BRIEF_ROWS, View

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _tally(statuses: Iterable[str]) -> str:
    counts = Counter(statuses)
    parts = [f"{count:,} {status}" for status, count in counts.most_common()]
    return ", ".join([counted(counts.total(), "matrix", "matrices"), *parts])


class BatchView(View[BatchAnalysis]):
    def gist(self) -> str:
        results = (each.result for each in self.result.results)
        return _tally(result.verdict.status if result else "unusable" for result in results)

    def warnings(self) -> list[Notice]:
        """One for each code of doubt, naming the items that have it."""
        found: dict[str, dict[int, str]] = {}
        for at, each in enumerate(self.result.results):
            for warning in each.result.warnings if each.result else ():
                if warning.level == "doubt":
                    found.setdefault(warning.code, {})[at] = warning.message
        doubts = []
        for code, messages in found.items():
            first, *others = messages
            more = f" Also in {listing([f'item {at}' for at in others])}." if others else ""
            doubts.append(Notice(code, f"Item {first}: {messages[first]}{more}", "doubt"))
        return doubts

    def sections(self) -> Iterator[Section]:
        yield Section("", [Sentence(self.gist()), *self.cut(next(self.tables()))])

    def tables(self) -> Iterator[Table]:
        columns = [
            Column("item", COUNT),
            Column("verdict", STATUS),
            Column("consistency_ratio", RATIO, "Ratio"),
            Column("first"),
            Column("weight", WEIGHT),
            Column("error"),
        ]
        rows: list[list[Cell]] = []
        for at, each in enumerate(self.result.results):
            if each.result:
                verdict, best = each.result.verdict, each.result.ranking[0]
                ratio = verdict.consistency_ratio
                rows.append([at, verdict.status, ratio, best.label, best.weight, None])
            elif each.error:
                rows.append([at, "unusable", None, None, None, each.error.detail])
        yield Table("items", columns, rows)


class ManyView(View[ManyAnalyses]):
    """Indices are computed when they are first read, so only their own table reads them."""

    def gist(self) -> str:
        return _tally(self.result.status.tolist())

    def sections(self) -> Iterator[Section]:
        table = self._weights(BRIEF_ROWS if self.brief else None)
        yield Section("", [Sentence(self.gist()), *self.cut(table, len(self.result))])

    def tables(self) -> Iterator[Table]:
        yield self._weights(None)
        indices = self.result.indices
        values = np.column_stack([np.empty((len(self.result), 0)), *indices.values()])
        rows = [[at, *row] for at, row in enumerate(values.tolist())]
        yield Table("indices", [Column("matrix", COUNT), *label_columns(indices, NUMBER)], rows)

    def _weights(self, most: int | None) -> Table:
        many = self.result
        columns = [
            Column("matrix", COUNT),
            *label_columns(many.labels, WEIGHT),
            Column("consistency_ratio", RATIO, "Ratio"),
            Column("status", STATUS, "Verdict"),
        ]
        arrays = many.weights, many.consistency_ratio, many.status
        rows = [
            [at, *weights, None if status == "undetermined" else ratio, status]
            for at, (weights, ratio, status) in enumerate(
                zip(*(array[:most].tolist() for array in arrays), strict=True)
            )
        ]
        return Table("weights", columns, rows)

    def draw(self, figure: "Figure") -> None:
        many = self.result
        best = np.argsort(-many.weights.mean(axis=0), stable=True)[:MOST_BARS]
        figure.set_size_inches(9, max(1.2 + 0.3 * len(best), 3))
        weights, ratios = figure.subplots(1, 2)
        names = short_labels([many.labels[at] for at in best])
        weights.boxplot(many.weights[:, best], orientation="horizontal", tick_labels=names, sym="")
        weights.invert_yaxis()
        weights.set_xlabel("Weight: the median, and the middle half")
        known = many.consistency_ratio[np.isfinite(many.consistency_ratio)]
        ratios.hist(known, np.linspace(0, known.max(initial=0.1), 31), color=PALETTE[0])
        ratios.set(xlabel="Consistency ratio", ylabel="Matrices")
        figure.suptitle(self.gist(), fontsize=10)
