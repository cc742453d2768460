"""Settling, for a whole request at once, whether its answers are weighed as triples."""

from collections.abc import Iterable
from typing import Any, Protocol, TypeVar

from pairwise_core.indices import AnalysisOptions, is_buckley
from pairwise_core.judgments import Judgments, as_triples

_Options = TypeVar("_Options", bound=AnalysisOptions)


class Answering(Protocol):
    """A member or a node."""

    answers: Any

    @property
    def gave_pairs(self) -> bool: ...


def has_triples(parts: Iterable[Answering]) -> bool:
    return any(getattr(each.answers, "highs", None) is not None for each in parts)


def settle_triples(parts: Iterable[Answering], options: _Options) -> _Options:
    """If the method comes to Buckley's, give all answers triples, and return options that name it.

    Plain answers are widened only if no answer anywhere is a triple. Scores never are.
    """
    if not is_buckley(options.method, has_triples=True):
        return options
    judged = [each for each in parts if isinstance(each.answers, Judgments)]
    any_given = has_triples(judged)
    if not is_buckley(options.method, any_given):
        return options
    for each in judged:
        each.answers = as_triples(each.answers, widen=each.gave_pairs and not any_given)
    return options.model_copy(update={"method": "buckley"})
