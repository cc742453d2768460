"""What to revisit, in sentences, for the matrices of one report."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from pairwise_core.advice import Advice, AdviceInput, advice_of, advice_work, worst_judgments
from pairwise_core.base import LimitError, Limits
from pairwise_core.indices import Verdict, VerdictOptions, solve_work
from pairwise_core.judgments import Judgments

_SHOWN_REVISITS, _SHOWN_CHANGES, _SHOWN_CIRCLES = 3, 5, 3
_NO_TIME = "There was no time to find what to revisit here. Ask for advice on this matrix alone."


class Adviser:
    """A report may hold thousands of matrices, so its advice has an allowance of work.

    Once half is spent, a matrix gets only its worst answer named, with no search for a repair.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._spent, self._allowance = 0.0, limits.max_request_work / 5

    def on_matrix(
        self, labels: Sequence[str], matrix: Sequence[Sequence[float | None]], verdict: Verdict
    ) -> list[str]:
        given = {"labels": labels, "matrix": matrix, "limit": _SHOWN_REVISITS}
        request = AdviceInput.model_validate(given | _options_behind(verdict))
        if self._spent <= self._allowance / 2:
            self._spent += advice_work(request)
            with suppress(LimitError):
                return list(_sentences(advice_of(request, self._limits)))
        if verdict.status != "inconsistent":
            return []
        return [self.worst_answer(request.judgments(self._limits), verdict)]

    def worst_answer(self, judgments: Judgments, verdict: Verdict) -> str:
        if self._spent > self._allowance:
            return _NO_TIME
        self._spent += 10 * solve_work(len(judgments.labels))
        options = VerdictOptions.model_validate(_options_behind(verdict))
        return "".join(each.message for each in worst_judgments(judgments, options, 1))


def _options_behind(verdict: Verdict) -> dict[str, object]:
    # A random index that was found for a part of the matrix does not hold for the whole.
    random_index = "pattern" if verdict.block else verdict.random_index or "simulated"
    return {"random_index": random_index, "threshold": verdict.threshold}


def circle_sentences(advice: Advice, most: int | None = None) -> Iterator[str]:
    """Name the first circles and, if there are more, say so."""
    shown, circles = advice.intransitive[:most], advice.circles
    yield from (circle.message for circle in shown)
    if len(shown) < len(advice.intransitive) or not advice.intransitive_is_complete:
        yield (
            f"There are more circles than these {len(shown)}. Circular triangles: "
            f"{circles.count:,} of the {circles.triangles:,} that were fully compared."
        )


def _sentences(advice: Advice) -> Iterator[str]:
    if advice.verdict.status == "inconsistent":
        is_tie = advice.revisit and advice.revisit[0].tied_with
        yield from (item.message for item in advice.revisit[: 1 if is_tie else None])
        changes = (step.message for step in advice.repair[:_SHOWN_CHANGES])
        more = ["Ask for advice to see the rest."] * (len(advice.repair) > _SHOWN_CHANGES)
        yield " ".join([advice.repair_message, *changes, *more])
    elif advice.verdict.status == "acceptable":
        yield "No answer has to change."
    yield from circle_sentences(advice, _SHOWN_CIRCLES)
    yield from (question.message for question in advice.ask_next[:1])
