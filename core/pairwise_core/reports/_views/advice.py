"""Advice, completed matrices and questionnaires."""

import math
from collections.abc import Iterator

from pairwise_core.advice import Advice, Completion, Questionnaire
from pairwise_core.base import Pair, short_labels
from pairwise_core.indices import rank
from pairwise_core.reports._document import (
    COUNT,
    Column,
    Section,
    Sentence,
    Table,
    counted,
    sentences,
)
from pairwise_core.reports._views.base import View, records
from pairwise_core.reports._views.cells import matrix_parts, matrix_table
from pairwise_core.reports._views.matrix import (
    consistency_table,
    verdict_gist,
    verdict_sentence,
)
from pairwise_core.reports._views.ranking import ranking_table
from pairwise_core.reports._views.revisiting import circle_sentences

_JUDGMENT = ["a", "b", "value"]


def _pair(pair: Pair) -> str:
    return "'{}' against '{}'".format(*short_labels([pair.a, pair.b], 18))


class AdviceView(View[Advice]):
    def gist(self) -> str:
        advice = self.result
        parts = [verdict_gist(advice.verdict)]
        if advice.verdict.status == "inconsistent":
            parts += [f"revisit {_pair(each)}" for each in advice.revisit[:1]]
        parts += [f"ask {_pair(each)}" for each in advice.ask_next[:1]]
        return "; ".join(parts)

    def sections(self) -> Iterator[Section]:
        advice = self.result
        yield Section("", [verdict_sentence(advice.verdict)])
        yield Section("Consistency", [consistency_table(advice.verdict, len(advice.labels))])
        yield Section("What to revisit", sentences(each.message for each in advice.revisit))
        repair = [advice.repair_message, *(step.message for step in advice.repair)]
        yield Section("Repair", sentences(repair))
        for title, items in (("Ask next", advice.ask_next), ("Unchecked", advice.unchecked)):
            yield Section(title, sentences(each.message for each in items))
        yield Section("Circles", sentences(circle_sentences(advice)))
        against = [each.message for each in advice.order_violations]
        if advice.efficient is False:
            against.append(
                f"The {advice.method} weights are not efficient: others would fit some answers "
                "better, and none worse. Geometric weights always are."
            )
        yield Section("Where the weights go against the answers", sentences(against))

    def tables(self) -> Iterator[Table]:
        advice = self.result
        better = ["suggested", "suggested_on_scale", "consistency_ratio_after", "share", "message"]
        yield records("revisit", advice.revisit, [*_JUDGMENT, *better])
        yield records("repair", advice.repair, [*_JUDGMENT, "previous", "message"])
        yield records("ask_next", advice.ask_next, ["a", "b", "connects", "message"])
        yield records("order_violations", advice.order_violations, [*_JUDGMENT, "message"])


class CompletionView(View[Completion]):
    def gist(self) -> str:
        result = self.result
        filled = counted(len(result.filled), "pair")
        return (
            f"{len(result.labels):,} alternatives, {filled} filled in ({result.method}), "
            f"λmax {result.lambda_max:.4f}"
        )

    def caption(self) -> str:
        return self.gist()

    def sections(self) -> Iterator[Section]:
        result = self.result
        yield Section("", [Sentence(self.gist())])
        yield Section("Completed matrix", matrix_parts(result.labels, result.matrix, self.brief))
        yield Section("Filled in", self.cut(records("filled", result.filled, _JUDGMENT)))
        yield Section("Weights", self.cut(self._ranking()))

    def tables(self) -> Iterator[Table]:
        yield matrix_table(self.result.labels, self.result.matrix)
        yield records("filled", self.result.filled, _JUDGMENT)
        yield self._ranking()

    def _ranking(self) -> Table:
        weights = self.result.priorities
        logs = [math.log(weight) if weight else -math.inf for weight in weights]
        return ranking_table(rank(self.result.labels, logs, weights))


class QuestionnaireView(View[Questionnaire]):
    def gist(self) -> str:
        pairs = self.result.pairs
        first = "".join(f", first {_pair(pair)}" for pair in pairs[:1])
        return counted(len(pairs), "question") + first

    def sections(self) -> Iterator[Section]:
        yield Section("Questions, in asking order", list(self.tables()))

    def tables(self) -> Iterator[Table]:
        rows = [(number, pair.a, pair.b) for number, pair in enumerate(self.result.pairs, 1)]
        yield Table("pairs", [Column("question", COUNT), Column("a"), Column("b")], rows)
