"""A ranking by wins and losses."""

from collections.abc import Iterator

from pairwise_core.reports._document import (
    COUNT,
    Column,
    Part,
    Section,
    Sentence,
    Table,
    counted,
    sentences,
)
from pairwise_core.reports._views.base import View, records
from pairwise_core.reports._views.matrix import indices_table
from pairwise_core.reports._views.ranking import ranking_gist
from pairwise_core.wins import WinsAnalysis


class WinsView(View[WinsAnalysis]):
    def title(self) -> str:
        return "Wins and losses"

    def gist(self) -> str:
        verdict = self.result.verdict
        return ranking_gist(self.result.ranking, self.result) + (
            f"; {verdict.status}" if verdict else ""
        )

    def sections(self) -> Iterator[Section]:
        result = self.result
        contests = round(sum(place.wins + place.ties / 2 for place in result.ranking))
        size = Sentence(f"{counted(len(result.ranking), 'item')}, {counted(contests, 'contest')}")
        verdict = [Sentence(x.message, x.status) for x in filter(None, [result.verdict])]
        yield Section("", [*verdict, size])
        lead: list[Part] = [Sentence(result.lead.message)] if result.lead else []
        yield Section("Weights (Bradley–Terry)", [*lead, *self.cut(self._ranking())])
        yield Section("What to revisit", sentences(each.message for each in result.revisit))
        if (circles := result.circles) and circles.triangles:
            share = f"Circular triangles: {circles.count:,} of {circles.triangles:,}."
            yield Section("Circles", sentences([share, *(x.message for x in result.intransitive)]))
        yield Section("Ask next", sentences(each.message for each in result.ask_next))
        yield Section("Indices", [indices_table(result.indices, self.brief)], "Matrices")
        if not self.brief:
            yield Section("Not ranked", [self._unranked()], "Answers")

    def tables(self) -> Iterator[Table]:
        result = self.result
        yield self._ranking()
        fields = ["a", "b", "a_wins", "b_wins", "ties", "expected", "z"]
        yield records("revisit", result.revisit, fields)
        yield records("ask_next", result.ask_next, ["a", "b", "message"])
        yield self._unranked()

    def _unranked(self) -> Table:
        return Table(
            "unranked", [Column("label", title="Name")], [[x] for x in self.result.unranked]
        )

    def _ranking(self) -> Table:
        columns = [Column("rank", COUNT), Column("label", title="Name"), Column("weight", ".5f")]
        columns += [Column("strength", ".3f"), Column("error", ".3f")]
        columns += [Column(name, ",.15g") for name in ("wins", "losses", "ties")]
        rows = [[getattr(place, x.name) for x in columns] for place in self.result.ranking]
        return Table("ranking", columns, rows, key=1, bars=2)
