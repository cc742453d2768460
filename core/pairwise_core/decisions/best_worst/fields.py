"""The four fields in which best-worst answers are given, and their checks."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import WithJsonSchema

from pairwise_core.base import Fault, Input, Limits, PairwiseError, one_error, pointer_to
from pairwise_core.decisions._weights import in_order, names_for
from pairwise_core.decisions.best_worst.model import BestWorstLists
from pairwise_core.judgments import check_enough, check_labels, positions_of
from pairwise_core.kernels import Floats

# A Series arrives as a mapping. The spec offers the list alone, which any client can send.
_AnswerList = Annotated[
    dict[str, float | None] | list[float | None],
    one_error("Give a list of numbers, one for each label."),
    WithJsonSchema({"type": "array", "items": {"type": "number"}}),
]
_LISTS = ("best_to_others", "others_to_worst")
_FIELDS = ("best", "worst", *_LISTS)
_LARGEST_ANSWER = 1e6


class BestWorstFields(Input):
    best: str | None = None
    """For the Best-Worst Method: the label of the best, or most important."""
    worst: str | None = None
    """The label of the worst, or least important."""
    best_to_others: _AnswerList | None = None
    """In label order, how many times as good the best is as each: 1 for itself, usually up to 9."""
    others_to_worst: _AnswerList | None = None
    """In label order, how many times as good each is as the worst: 1 for the worst itself."""

    @property
    def has_best_worst(self) -> bool:
        return (self.best, self.worst, self.best_to_others, self.others_to_worst) != (None,) * 4

    def best_worst(self, labels: Sequence[str] | None, limits: Limits) -> BestWorstLists:
        """Check the four fields, and give them as lists in label order."""
        for name in _FIELDS:
            if getattr(self, name) is None:
                message = f"{name} is missing. Give all of {', '.join(_FIELDS)}."
                raise PairwiseError.at("invalid_request", f"/{name}", message)
        assert self.best is not None and self.worst is not None and self.best_to_others is not None
        labels = names_for(self.best_to_others) if labels is None else labels
        check_labels(labels, limits)
        check_enough(len(labels), "/labels")
        (best,) = positions_of([self.best], labels, "/best")
        (worst,) = positions_of([self.worst], labels, "/worst")
        if best == worst:
            message = f"'{self.best}' is both the best and the worst. Choose two different labels."
            raise PairwiseError.at("best_is_worst", "/worst", message)
        from_best, best_places = self._list("best_to_others", labels, best, limits)
        to_worst, worst_places = self._list("others_to_worst", labels, worst, limits)
        if not np.isclose(from_best[worst], to_worst[best], rtol=1e-9):
            message = (
                f"'{self.best}' against '{self.worst}' is {from_best[worst]:.10g} in "
                f"best_to_others, but {to_worst[best]:.10g} in others_to_worst. Make them the same."
            )
            error = PairwiseError.at("best_worst_mismatch", best_places[worst], message)
            error.errors.append(Fault(worst_places[best], message))
            raise error
        to_worst[best] = from_best[worst]
        return BestWorstLists(tuple(labels), best, worst, from_best, to_worst)

    def _list(
        self, name: str, labels: Sequence[str], itself: int, limits: Limits
    ) -> tuple[Floats, list[str]]:
        """One list's answers in label order, and the pointer to each."""
        given = getattr(self, name)
        values = in_order(given, labels, labels, limits, f"/{name}", "answers")
        pointers = [
            pointer_to([name, label if isinstance(given, dict) else at])
            for at, label in enumerate(labels)
        ]
        if np.isnan(values[itself]):
            values[itself] = 1
        for at, value in enumerate(values.tolist()):
            if at == itself and value != 1:
                cure = f"is {value:g}, but that is '{labels[at]}' against itself. Make it 1."
            elif np.isnan(value):
                cure = "is blank. This method needs every answer."
            elif not 1 <= value <= _LARGEST_ANSWER:
                cure = (
                    f"is {value:g}. Use a number from 1 (equal) up, usually to 9: nothing is "
                    "better than the best, or worse than the worst."
                )
            else:
                continue
            message = f"In {name}, the answer for '{labels[at]}' {cure}"
            raise PairwiseError.at("invalid_value", pointers[at], message)
        return values, pointers
