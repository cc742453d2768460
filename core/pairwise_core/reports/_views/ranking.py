"""The ranking of any result: who wins, how sure that is, and how its subgroups differ."""

from collections.abc import Iterator, Sequence

from pairwise_core.base import short_labels
from pairwise_core.decisions import Panel, PeopleResult, Subgroups
from pairwise_core.indices import Interval, Ranked, RankedResult, Verdict
from pairwise_core.reports._document import (
    COUNT,
    WEIGHT,
    Cell,
    Column,
    Part,
    Section,
    Sentence,
    Table,
    label_columns,
)
from pairwise_core.reports._views.base import records
from pairwise_core.wins import WinsAnalysis


def ranking_table(ranking: Sequence[Ranked], intervals: Sequence[Interval] | None = None) -> Table:
    columns = [Column("rank", COUNT), Column("label", title="Name"), Column("weight", ".5f")]
    rows: list[list[Cell]] = [[place.rank, place.label, place.weight] for place in ranking]
    if intervals:
        columns += [Column("lower", ".3f", "95% from"), Column("upper", ".3f", "to")]
        rows = [[*row, x.lower, x.upper] for row, x in zip(rows, intervals, strict=True)]
    return Table("ranking", columns, rows, key=1, bars=2, is_list=not intervals)


def ranking_sections(
    title: str, ranking: Sequence[Ranked], result: RankedResult
) -> Iterator[Section]:
    """The lead above the ranking, and then any subgroups."""
    lead: list[Part] = [Sentence(result.lead.message)] if result.lead else []
    yield Section(title, [*lead, ranking_table(ranking, result.intervals)])
    if isinstance(result, PeopleResult) and (subgroups := result.subgroups):
        table = _subgroups_table(ranking, subgroups)
        yield Section(f"By {subgroups.by}", [Sentence(subgroups.message), table])


def ranking_tables(ranking: Sequence[Ranked], result: RankedResult) -> Iterator[Table]:
    yield ranking_table(ranking, result.intervals)
    if isinstance(result, PeopleResult) and (subgroups := result.subgroups):
        yield _subgroups_table(ranking, subgroups)
        yield records("differences", subgroups.differences, ["a", "b", "p_value"])


def _subgroups_table(ranking: Sequence[Ranked], subgroups: Subgroups) -> Table:
    labels, rows = [place.label for place in ranking], []
    for group in subgroups.groups:
        weights = {place.label: place.weight for place in group.ranking}
        rows.append([group.name, group.members, *map(weights.get, labels)])
    columns = [Column("subgroup"), Column("members", COUNT), *label_columns(labels, WEIGHT)]
    return Table("subgroups", columns, rows)


def ranking_gist(ranking: Sequence[Ranked], result: RankedResult | WinsAnalysis) -> str:
    best = ranking[:4]
    names = short_labels([place.label for place in best], 18)
    shown = [f"{name} {place.weight:.3f}" for name, place in zip(names, best, strict=True)]
    more, lead = len(ranking) - len(best), result.lead
    sureness = f"; lead {lead.status}" if lead and lead.chance is not None else ""
    return ", ".join(shown) + (f" and {more:,} more" if more else "") + sureness


def pool_fails(verdict: Verdict | None) -> bool:
    """Whether pooled pairs fail Saaty's test. Pooled best-worst answers have no test."""
    return bool(verdict and verdict.status == "inconsistent" and verdict.random_index)


def panel_sentence(panel: Panel, other_failure: str = "") -> Sentence:
    """The headline, with any failure that is not a member's."""
    if other_failure or panel.status == "doubtful":
        return Sentence(f"{other_failure} {panel.message}".lstrip(), "inconsistent")
    return Sentence(panel.message, "undetermined" if panel.median_ratio is None else "acceptable")


def panel_gist(panel: Panel) -> str:
    return f"panel {'unchecked' if panel.median_ratio is None else panel.status}"
