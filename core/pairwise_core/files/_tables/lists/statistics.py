"""Means and products of the answers, which must not count as further people."""

import numpy as np

from pairwise_core.files._tables.scale import share_of_answers_on_scale
from pairwise_core.kernels import Floats

_MOST_STATISTICS = 6
_FEWEST_QUESTIONS = 3


def is_statistic(values: Floats, answers: Floats, extreme: bool = False) -> bool:
    """Whether the values sum up the answers, which have a row for each person."""
    with np.errstate(all="ignore"):
        counts, sums = (~np.isnan(answers)).sum(axis=0), np.nansum(answers, axis=0)
        logs = np.nansum(np.log(answers), axis=0)
        guesses = [sums, sums / counts, np.exp(logs), np.exp(logs / counts)]
        if extreme:
            guesses = [np.fmin.reduce(answers), np.fmax.reduce(answers)]
        return any(np.allclose(values, guess, rtol=0.01, atol=0.005) for guess in guesses)


def people_among(answers: Floats) -> list[int]:
    """The rows that are no statistics, whatever those are called.

    A person may happen to give the others' mean, but then gives it on the scale.
    """
    count, questions = answers.shape
    if questions >= _FEWEST_QUESTIONS:
        for first in range(max(2, count - _MOST_STATISTICS), count):
            before, own = answers[:first], answers[first]
            is_new = (
                share_of_answers_on_scale(own) < 1
                and not np.isclose(before, own, 0.01).all(axis=1).any()
            )
            if is_new and is_statistic(own, before):
                later = (
                    at
                    for at in range(first + 1, count)
                    if share_of_answers_on_scale(answers[at]) == 1
                )
                return [*range(first), *(x for x in later if not is_statistic(answers[x], before))]
    return list(range(count))
