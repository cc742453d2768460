"""Many independent analyses: a row for each."""

from collections import Counter
from collections.abc import Iterable, Iterator

from pairwise_core.indices import BatchAnalysis
from pairwise_core.reports._document import (
    COUNT,
    RATIO,
    STATUS,
    WEIGHT,
    Cell,
    Column,
    Section,
    Sentence,
    Table,
    counted,
)
from pairwise_core.reports._views.base import View


def _tally(statuses: Iterable[str]) -> str:
    counts = Counter(statuses)
    parts = [f"{count:,} {status}" for status, count in counts.most_common()]
    return ", ".join([counted(counts.total(), "matrix", "matrices"), *parts])


class BatchView(View[BatchAnalysis]):
    def gist(self) -> str:
        results = (each.result for each in self.result.results)
        return _tally(result.verdict.status if result else "unusable" for result in results)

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
