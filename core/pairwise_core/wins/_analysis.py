"""A ranking from wins and losses, and how far it can be trusted."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pairwise_core.base import (
    DEFAULT_LIMITS,
    DisconnectedError,
    IndexValue,
    Limits,
    Notice,
    PairwiseError,
    listing,
    quoted,
    unavailable,
    validated,
)
from pairwise_core.decisions import without_collections
from pairwise_core.indices import analyze, rank
from pairwise_core.judgments import Judgments, from_python, is_frame
from pairwise_core.kernels import Integers
from pairwise_core.wins._circles import circles_in
from pairwise_core.wins._contests import Contests
from pairwise_core.wins._fit import Fit
from pairwise_core.wins._python_forms import fields_for
from pairwise_core.wins._request import WinsInput
from pairwise_core.wins._results import Standing, WinsAnalysis
from pairwise_core.wins._uncertainty import Covariance
from pairwise_core.wins._verdict import verdict_of

_STEPS_OF_A_HARD_FIT = 1e9


def analyze_wins(
    results: Any = None,
    labels: Sequence[str] | None = None,
    *,
    matrix: Any = None,
    diagnostics: bool = True,
    indices: Sequence[str] | None = None,
    limit: int = 5,
    seed: int = 0,
    limits: Limits = DEFAULT_LIMITS,
) -> WinsAnalysis:
    """Rank items by who beat whom, and test whether one ranking fits the results.

    In the model of Bradley and Terry [1]_, one item beats another with a chance of its weight over
    the sum of both. A tie is half a win for each.

    Parameters
    ----------
    results : pairs, mappings, square of counts or data frame
        ``(winner, loser)`` pairs; ``{"a", "b", "a_wins", "b_wins", "ties"}`` mappings, or rows in
        that order; or a data frame with columns such as ``winner, loser`` or ``a, b, winner``.
    labels : sequence of str, optional
        The items. By default a1, a2, … for a square, and else those that are named.
    matrix : nested lists, array, sparse matrix or data frame, optional
        How often the row beat the column, instead of `results`.
    diagnostics : bool
        False gives the ranking alone, without its errors, which is much quicker.
    indices : sequence of str, optional
        The inconsistency indices to compute; by default none.
    limit : int
        The most circles to name, pairs to revisit, and pairs to ask next.
    seed : int
        Seeds the test: the same input and seed give the same answer.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    WinsAnalysis
        `weights` and `ranking`; the `lead`; the `verdict`; `circles`, `revisit` and `ask_next`;
        and the items that are `unranked`, because no contests link them to the rest.

    Raises
    ------
    DisconnectedError
        If no part that contests link has over half of the items.
    PairwiseError
        If a name or a count is faulty, which it names.

    References
    ----------
    .. [1] R. A. Bradley and M. E. Terry, "Rank analysis of incomplete block designs: I. The method
       of paired comparisons", Biometrika 39, 324–345, 1952.

    Examples
    --------
    >>> result = analyze_wins([("tea", "milk")] * 3 + [("milk", "tea")])
    >>> {label: round(weight, 3) for label, weight in result.weights.items()}
    {'tea': 0.75, 'milk': 0.25}
    """
    given = {"diagnostics": diagnostics, "indices": indices, "limit": limit, "seed": seed}
    options = from_python(dict[str, Any], given | {"labels": labels})
    fields = {} if results is None else fields_for(results, limits)
    if matrix is not None:
        if fields:
            raise PairwiseError.at("invalid_request", "", "Give either results or matrix.")
        fields = fields_for(matrix, limits) if is_frame(matrix) else {"matrix": matrix}
    if labels is not None and ("labels" in fields or isinstance(fields.get("results"), Contests)):
        message = "A data frame or named tuples give the names already. Leave out labels."
        raise PairwiseError.at("label_mismatch", "/labels", message)
    return wins_of(validated(WinsInput, options | fields), limits)


def wins_work(_request: WinsInput) -> float:
    """Never light: a chain of a hundred uneven pairs can take a second, even without the test."""
    return _STEPS_OF_A_HARD_FIT


@without_collections()
def wins_of(request: WinsInput, limits: Limits) -> WinsAnalysis:
    contests = request.contests(limits)
    if not len(contests.a):
        message = "There are no contests between two items. Give at least one win or tie."
        raise PairwiseError.at("no_judgments", "", message)
    warnings, unranked = list(contests.warnings), list[str]()
    if (parts := contests.strong_parts()).any():
        contests, unranked = _largest_part(contests)
    if unranked:
        message = f"No contests link {quoted(unranked)} to the rest, so they are not ranked."
        warnings.append(Notice("some_unranked", message))
        parts = contests.strong_parts()
    if parts.any():
        warnings.append(_prior_warning(contests, parts))
    fit = Fit(contests, None if parts.any() else parts)
    result = WinsAnalysis(_ranking(fit), unranked, warnings)
    result.indices = _indices(contests, request, limits)
    if not fit.has_converged or (
        request.diagnostics and not _diagnose(result, fit, request, limits)
    ):
        message = "The arithmetic did not settle, so the weights are rough, and have no errors."
        result.warnings.append(Notice("not_converged", message))
    return result


def _largest_part(contests: Contests) -> tuple[Contests, list[str]]:
    """The largest part that contests link, and the labels of all others."""
    parts, labels = contests.linked_parts(), np.array(contests.labels, object)
    sizes = np.bincount(parts)
    if 2 * sizes.max() <= contests.size:
        groups = np.split(labels[np.argsort(parts, kind="stable")], sizes.cumsum()[:-1])
        raise DisconnectedError([group.tolist() for group in groups])
    is_kept = parts == sizes.argmax()
    return contests.among(is_kept), contests.labels_where(~is_kept)


def _prior_warning(contests: Contests, parts: Integers) -> Notice:
    a_points, b_points = contests.points
    causes = []
    for totals, verb in (
        (contests.totals(b_points, a_points), "never lost"),
        (contests.totals(a_points, b_points), "never won"),
    ):
        if names := contests.labels_where(totals == 0):
            causes.append(f"{quoted(names, 3)} {verb}")
    if not causes:
        was_beaten = np.zeros(parts.max() + 1, bool)
        losers = np.where(a_points > 0, contests.b, contests.a)
        was_beaten[parts[losers[parts[contests.a] != parts[contests.b]]]] = True
        names = contests.labels_where(parts == was_beaten.argmin())
        causes.append(f"{quoted(names, 3)} lost only to each other")
    message = (
        f"{listing(causes)}, so the results alone give no finite weights. Each item was given half "
        "a win and half a loss against a middling one, which draws the weights together."
    )
    return Notice("prior_used", message)


def _ranking(fit: Fit) -> list[Standing]:
    contests, strengths = fit.contests, fit.strengths - fit.strengths.mean()
    weights = np.exp(strengths - strengths.max())
    wins = contests.totals(contests.a_wins, contests.b_wins).tolist()
    losses = contests.totals(contests.b_wins, contests.a_wins).tolist()
    ties = contests.totals(contests.ties, contests.ties).tolist()
    logs, places = strengths.tolist(), {label: at for at, label in enumerate(contests.labels)}
    return [
        Standing(x.rank, x.label, x.weight, logs[at], None, wins[at], losses[at], ties[at])
        for x in rank(contests.labels, logs, (weights / weights.sum()).tolist())
        for at in [places[x.label]]
    ]


def _diagnose(result: WinsAnalysis, fit: Fit, request: WinsInput, limits: Limits) -> bool:
    """Add all that says how far the ranking can be trusted. False if its errors are not found."""
    labels, covariance = fit.contests.labels, Covariance(fit)
    if not covariance.is_solved:
        return False
    named = (labels[at] for at in covariance.items.tolist())
    errors = dict(zip(named, covariance.errors.tolist(), strict=True))
    for standing in result.ranking:
        standing.error = errors.get(standing.label)
    result.lead = covariance.lead(labels.index(result.ranking[0].label))
    result.revisit = covariance.surprises(request.limit)
    result.ask_next = covariance.questions(request.limit)
    result.verdict = verdict_of(fit, request.seed, limits)
    result.circles, result.intransitive = circles_in(fit.contests, request.limit, limits)
    result.warnings += covariance.warnings
    if result.circles is None:
        message = "There are too many triangles to count within max_request_work."
        result.warnings.append(Notice("circles_uncounted", message))
    return True


def _indices(contests: Contests, request: WinsInput, limits: Limits) -> dict[str, IndexValue]:
    if not request.indices:
        return {}
    if contests.size > limits.max_alternatives:
        reason = f"Indices need a whole matrix, and so at most {limits.max_alternatives:,} items."
        return dict.fromkeys(request.indices, unavailable(reason))
    ratios = (contests.points[0] + 0.5) / (contests.points[1] + 0.5)
    values = np.where(np.eye(contests.size), 1, np.nan)
    values[contests.a, contests.b], values[contests.b, contests.a] = ratios, 1 / ratios
    judgments = Judgments(tuple(contests.labels), values)
    return analyze(judgments, indices=request.indices, seed=request.seed, limits=limits).indices
