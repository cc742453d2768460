"""Simulations. Their frames and plots are those of a job, which each kind defines."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pairwise_core.base import short
from pairwise_core.reports._document import (
    COUNT,
    NUMBER,
    RATIO,
    WEIGHT,
    Column,
    Section,
    Table,
    sentences,
)
from pairwise_core.reports._views.base import View, records
from pairwise_core.simulations import KINDS, Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN_RANKS = 5


class SimulationView(View[Any]):
    def _kind(self) -> type[Plan]:
        return next(kind for kind in KINDS.values() if kind.result_type is type(self.result))

    def tables(self) -> Iterator[Table]:
        header, *rows = self._kind().table(self.result)
        columns = [Column(str(name), NUMBER, str(name)) for name in header]
        yield Table("result", columns, rows)  # type: ignore[arg-type]

    def draw(self, figure: "Figure") -> None:
        self._kind().draw(self.result, figure)


class RobustnessView(SimulationView):
    def title(self) -> str:
        return "Robustness of the indices"

    def gist(self) -> str:
        return f"{self.result.evaluated:,} matrices; {self.result.ranking[0]} is the most robust"

    def sections(self) -> Iterator[Section]:
        about = (
            f"{self.result.evaluated:,} matrices, seed {self.result.seed}. The total distance is "
            "how far an index moves as comparisons go missing: smaller is more robust."
        )
        yield Section("", sentences([about]))
        yield Section(self.title(), [self._ranking()])
        if not self.brief:
            yield Section("Distance, by the number of missing pairs", list(super().tables()))

    def tables(self) -> Iterator[Table]:
        yield from super().tables()
        yield self._ranking()

    def _ranking(self) -> Table:
        totals = self.result.total_distance
        rows = [(at, name, totals[name]) for at, name in enumerate(self.result.ranking, 1)]
        columns = [Column("rank", COUNT), Column("index"), Column("total_distance", RATIO)]
        return Table("ranking", columns, rows, key=1)


class RandomIndexView(SimulationView):
    def title(self) -> str:
        return "Random answers"

    def gist(self) -> str:
        result = self.result
        return (
            f"random index {result.random_index:.4f} ± {result.standard_error:.4f}, for "
            f"{result.size:,} alternatives with {result.missing:,} of their pairs missing"
        )

    def sections(self) -> Iterator[Section]:
        result = self.result
        about = (
            f"{result.samples:,} samples, seed {result.seed}: {self.gist()}. One set of random "
            "answers in twenty scores below an index's threshold."
        )
        fields = ["mean", "standard_error", "threshold"]
        if any(index.value is not None for index in result.indices.values()):
            fields += ["value", "percentile"]
        yield Section("", sentences([about]))
        yield Section(self.title(), [records("indices", result.indices, fields, "index")])


class RankStabilityView(SimulationView):
    def title(self) -> str:
        return "The chance of each rank"

    def gist(self) -> str:
        best = max(self.result.alternatives, key=lambda each: each.weight)
        chance = f"{best.rank_probabilities[0]:.1%} of {self.result.samples:,} samples"
        return f"'{short(best.label)}' comes first in {chance}"

    def sections(self) -> Iterator[Section]:
        result = self.result
        origin = "estimated from the judgments" if result.noise_estimated else "as given"
        varied = f"The log noise is {result.noise:.3g}, {origin}."
        if result.people:
            others = (
                f" Nodes that one person answered got log noise of {result.noise:.3g}, {origin}."
            )
            varied = f"Each drew {result.people:,} people from the members, with replacement."
            varied += others if result.noise else ""
        about = (
            f"{self.gist()}, with seed {result.seed}. {varied} Lower and upper bound a 95% "
            "interval for the weight."
        )
        ranks = len(result.alternatives[: _SHOWN_RANKS if self.brief else None])
        columns = [
            Column("label", title="Name"),
            *(Column(name, WEIGHT) for name in ("weight", "lower", "upper")),
            *(Column(f"rank_{at + 1}", ".1%") for at in range(ranks)),
        ]
        rows = [
            [each.label, each.weight, each.lower, each.upper, *each.rank_probabilities[:ranks]]
            for each in sorted(result.alternatives, key=lambda each: -each.weight)
        ]
        yield Section("", sentences([about]))
        yield Section(self.title(), self.cut(Table("ranks", columns, rows)))


_OWN = {
    "robustness": RobustnessView,
    "random_index": RandomIndexView,
    "rank_stability": RankStabilityView,
}
VIEWS: dict[type, type[View[Any]]] = {
    kind.result_type: _OWN.get(name, SimulationView) for name, kind in KINDS.items()
}
