"""Groups, and the Best-Worst Method, which one person or a group may use."""

from collections.abc import Iterator

from pairwise_core.base import Notice
from pairwise_core.decisions import BestWorstAnalysis, GroupAnalysis, GroupSummary, MemberBrief
from pairwise_core.reports._document import (
    JUDGMENT,
    WEIGHT,
    Column,
    Section,
    Sentence,
    Table,
    counted,
    sentences,
)
from pairwise_core.reports._views.base import View, records
from pairwise_core.reports._views.cells import matrix_parts, matrix_table
from pairwise_core.reports._views.fuzzy import fuzzy_sections, fuzzy_tables
from pairwise_core.reports._views.matrix import (
    consistency_table,
    defined_indices,
    indices_table,
    pairs_compared,
    verdict_gist,
    verdict_sentence,
)
from pairwise_core.reports._views.members import (
    MOST_OWN_MATRICES,
    OwnAnswers,
    consensus_sentences,
    fault_of,
    members_table,
    notes_table,
    summary_sentence,
)
from pairwise_core.reports._views.ranking import (
    panel_gist,
    panel_sentence,
    pool_fails,
    ranking_gist,
    ranking_sections,
    ranking_table,
    ranking_tables,
)
from pairwise_core.reports._views.revisiting import Adviser

_SHOWN_DISPUTES = 3
_WIDEST_BRIEF_TABLE = 12
_FILLED_GAPS = "Gaps were filled from each member's own answers. The verdict is of real ones only."


def _failures(summary: GroupSummary) -> str:
    return f"{summary.inconsistent:,} of {counted(summary.members, 'member')} inconsistent"


class GroupView(View[GroupAnalysis]):
    def title(self) -> str:
        return "Pairwise comparisons by a group"

    def gist(self) -> str:
        summary, pooled = self.result.summary, self.result.aggregated_judgments
        if panel := self.result.panel:
            verdict = panel_gist(panel) + ", pool inconsistent" * pool_fails(pooled.verdict)
        else:
            only_pool_fails = pooled.verdict.status == "inconsistent" and not summary.inconsistent
            verdict = _failures(summary) + ", but their pool is" * only_pool_fails
        return f"{verdict}; {ranking_gist(pooled.ranking, self.result)}"

    def _headline(self) -> Sentence:
        if not (panel := self.result.panel):
            return summary_sentence(self.result.summary)
        pool_is_bad = pool_fails(self.result.aggregated_judgments.verdict)
        return panel_sentence(panel, "The pooled judgments are inconsistent." * pool_is_bad)

    def warnings(self) -> list[Notice]:
        return [*self.result.warnings, *self.result.aggregated_judgments.warnings]

    def sections(self) -> Iterator[Section]:
        group, pooled = self.result, self.result.aggregated_judgments
        size, members = len(group.labels), self._members()
        compared = pairs_compared(size, pooled.comparisons.known)
        counts = Sentence(f"{compared}, {counted(len(members), 'member')}")
        yield Section("", [self._headline(), counts])
        yield from ranking_sections(f"Weights ({pooled.method})", pooled.ranking, group)
        # Not in colour: the summary is what counts. Nor does it repeat the summary.
        verdict = Sentence(pooled.verdict.message.removeprefix(f"{group.summary.message} "))
        yield Section("", [verdict, *consensus_sentences(group.consensus)])

        inputs, labels = (self.request.members, self.request.labels) if self.request else ((), None)
        answers = OwnAnswers(members, inputs, labels, self.limits)
        if self.brief:
            yield Section("Members", self.cut(self._first_choices(members)), "Respondents")
        if not self.brief or size <= _WIDEST_BRIEF_TABLE:
            table = members_table(members, group.labels)
            yield Section("Weights by member", self.cut(table), "Respondents")
        notes = answers.notes(Adviser(self.limits), with_faults=not self.brief)
        yield Section("What to revisit", self.cut(notes), "Respondents")
        disputed = group.disputed[: _SHOWN_DISPUTES if self.brief else None]
        yield Section("Most disputed", sentences(x.message for x in disputed), "Respondents")
        if group.aggregated_ranking and not self.brief:
            means = ranking_table(group.aggregated_ranking)
            means.bars = None
            yield Section("The mean of the members' own weights", [means], "Respondents")

        yield from fuzzy_sections(self, pooled)
        matrix = matrix_parts(group.labels, pooled.matrix, self.brief)
        has_gaps = any(not x.result or x.result.comparisons.missing for x in group.members)
        if matrix and has_gaps and group.pooling == "completed":
            matrix.append(Sentence(_FILLED_GAPS))
        yield Section("Aggregated matrix", matrix, "Matrices")
        yield Section("Consistency", [consistency_table(pooled.verdict, size)], "Matrices")
        yield Section("Indices", [indices_table(defined_indices(pooled), self.brief)], "Matrices")
        if not self.brief and len(members) <= MOST_OWN_MATRICES:
            yield from answers.matrices()

    def tables(self) -> Iterator[Table]:
        group = self.result
        yield from ranking_tables(group.aggregated_judgments.ranking, group)
        yield members_table(self._members(), group.labels)
        yield matrix_table(group.labels, group.aggregated_judgments.matrix)
        yield from fuzzy_tables(group.aggregated_judgments)
        yield records("disputed", group.disputed, ["a", "b", "spread", "lowest", "highest"])

    def _members(self) -> list[MemberBrief]:
        return [
            MemberBrief(
                member.name,
                member.counted,
                getattr(own.priorities, own.method) if (own := member.result) else None,
                member.verdict,
                member.error,
            )
            for member in self.result.members
        ]

    def _first_choices(self, members: list[MemberBrief]) -> Table:
        notes = [
            f"Puts '{own.ranking[0].label}' first. {own.verdict.message}" if own else fault_of(each)
            for each, own in zip(members, (x.result for x in self.result.members), strict=True)
        ]
        return notes_table([(x.name, note) for x, note in zip(members, notes, strict=True)])


class BestWorstView(View[BestWorstAnalysis]):
    def title(self) -> str:
        return "Best-worst comparisons"

    def gist(self) -> str:
        result = self.result
        verdict = _failures(result.summary) if result.summary else verdict_gist(result.verdict)
        verdict = panel_gist(result.panel) if result.panel else verdict
        return f"{verdict}; {ranking_gist(result.ranking, result)}"

    def sections(self) -> Iterator[Section]:
        result = self.result
        verdict = panel_sentence(result.panel) if result.panel else verdict_sentence(result.verdict)
        yield Section("", [verdict])
        yield from ranking_sections("Weights (best-worst)", result.ranking, result)
        error = Sentence(f"The largest error of the linear model is ξ = {result.xi:.4f}.")
        yield Section("", [error, *consensus_sentences(result.consensus)])
        yield Section("What to revisit", sentences(each.message for each in result.revisit))
        yield Section("Answers as read", list(self._answers()), "Matrices")
        faults = notes_table([(x.name, fault_of(x)) for x in result.members if x.error])
        table = members_table(result.members, result.labels)
        yield Section("Weights by member", [*self.cut(table), *self.cut(faults)], "Respondents")

    def tables(self) -> Iterator[Table]:
        yield from ranking_tables(self.result.ranking, self.result)
        yield members_table(self.result.members, self.result.labels)
        yield from self._answers()

    def _answers(self) -> Iterator[Table]:
        if answers := self.result.answers:
            columns = [
                Column("label", title="Name"),
                Column("best_to_other", JUDGMENT, f"'{answers.best}' against it"),
                Column("other_to_worst", JUDGMENT, f"It against '{answers.worst}'"),
                Column("weight", WEIGHT),
            ]
            cells = answers.best_to_others, answers.others_to_worst, self.result.priorities
            yield Table("answers", columns, list(zip(self.result.labels, *cells, strict=True)))
