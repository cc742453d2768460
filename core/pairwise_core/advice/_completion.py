"""Filling in the missing comparisons."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from typing_extensions import TypeAliasType

from pairwise_core.advice._least_eigenvalue import filled_in, minimise
from pairwise_core.base import (
    DEFAULT_LIMITS,
    Input,
    LimitError,
    Limits,
    Notice,
    Pair,
    PairwiseError,
    Result,
    adapter,
)
from pairwise_core.indices import Weighted, connected_measures, instability, solve_work
from pairwise_core.judgments import Judgments, JudgmentsInput, Repeats, as_judgments, from_python
from pairwise_core.kernels import normalise

CompletionMethod = TypeAliasType("CompletionMethod", Literal["geometric", "eigenvalue"])
_DEFAULT_METHOD: CompletionMethod = "geometric"
_LARGEST_LOG = np.log(1e100)
# An answer is copied once on its way out, and a process must stay under 1 GB.
_MOST_LABEL_BYTES = 2.5e8


class CompletionOptions(Input):
    method: CompletionMethod = _DEFAULT_METHOD
    """`geometric` fills in the ratios of the least-squares weights. `eigenvalue` chooses the values
    that make the principal eigenvalue, and so the consistency ratio, as small as can be."""


class CompletionInput(CompletionOptions, JudgmentsInput):
    """Judgments that connect all the alternatives."""


@dataclass(slots=True)
class Filled(Pair):
    """`a` is taken to be `value` times as good as `b`."""

    value: float


@dataclass(slots=True)
class Completion(Weighted, Result):
    """A complete matrix that keeps every given judgment."""

    labels: list[str]
    method: CompletionMethod
    matrix: list[list[float]]
    filled: list[Filled]
    lambda_max: float
    """Of the completed matrix."""
    priorities: list[float]
    """In label order: the completed matrix's geometric means, or its eigenvector, by `method`."""
    warnings: list[Notice]

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each label, best first."""
        return dict(sorted(zip(self.labels, self.priorities, strict=True), key=lambda x: -x[1]))


def complete(
    judgments: Any,
    labels: Sequence[str] | None = None,
    *,
    method: CompletionMethod = _DEFAULT_METHOD,
    repeats: Repeats | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Completion:
    """Fill in the missing pairs, keeping every given judgment.

    Use it for a tool that needs a complete matrix. The filled values agree with the others, so the
    result looks more consistent than the answers are: take the verdict from `analyze`.

    Parameters
    ----------
    judgments : matrix, data frame, triples, mapping or Judgments
        A square matrix with None or NaN for a blank, ``(a, b, value)`` triples, or a mapping
        ``{(a, b): value}``. They must link all the alternatives.
    labels : sequence of str, optional
        The alternatives, in the order of the result's rows.
    method : {"geometric", "eigenvalue"}
        ``"geometric"`` fills in the ratios of the least-squares weights. ``"eigenvalue"`` chooses
        the values that make the principal eigenvalue as small as can be [1]_.
    repeats : {"refuse", "average"}, optional
        As for `analyze`.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    Completion
        The whole `matrix`, the pairs that were `filled`, and the matrix's `priorities`.

    Raises
    ------
    DisconnectedError
        If no chain of comparisons links some alternatives to the others.
    PairwiseError
        If the judgments cannot be used, or imply a ratio above 1e100.

    Examples
    --------
    >>> [round(pair.value, 9) for pair in complete([("x", "y", 2), ("y", "z", 3)]).filled]
    [6.0]

    Notes
    -----
    Both methods take time cubic in the number of alternatives, however many pairs are missing.

    References
    ----------
    .. [1] S. Bozóki, J. Fülöp and L. Rónyai, "On optimal completion of incomplete pairwise
       comparison matrices", 2010.
    """
    options = from_python(CompletionOptions, {"method": method})
    return _completion(as_judgments(judgments, labels, limits, repeats), options)


def completion_of(request: CompletionInput, limits: Limits) -> Completion:
    return _completion(request.judgments(limits), request)


def completion_json(request: CompletionInput, limits: Limits) -> bytes:
    """The JSON of `completion_of`. It repeats two labels for each filled pair, and so can be
    hundreds of times as large as the request. Written a row at a time, it is held only once.
    """
    judgments = request.judgments(limits)
    _check_answer_size(judgments)
    completion = _without_filled(judgments, request)
    # Quotes within a label are escaped, so no label can be taken for this field.
    head, tail = completion.to_json().split(b'"filled":[]')
    answer, separator = io.BytesIO(), b""
    answer.write(head + b'"filled":[')
    for row in filter(None, _filled_rows(judgments, completion)):
        answer.write(separator + adapter(list[Filled]).dump_json(row)[1:-1])
        separator = b","
    answer.write(b"]" + tail)
    return answer.getvalue()


def _check_answer_size(judgments: Judgments) -> None:
    lengths = [len(adapter(str).dump_json(label)) for label in judgments.labels]
    label_bytes = np.isnan(judgments.values).sum(axis=1) @ lengths
    if label_bytes > _MOST_LABEL_BYTES:
        message = (
            f"Naming the filled pairs would take {label_bytes / 1e6:,.0f} MB of the answer, and "
            f"the limit is {_MOST_LABEL_BYTES / 1e6:.0f} MB. Use shorter labels."
        )
        raise LimitError.at("answer_too_large", "/labels", message)


def completion_work(request: CompletionInput) -> float:
    size = request.size_hint()
    solves = 20 if request.method == "eigenvalue" else 2
    return 1e5 + 2000 * size**2 + solves * solve_work(size)


def _completion(judgments: Judgments, options: CompletionOptions) -> Completion:
    completion = _without_filled(judgments, options)
    completion.filled = [pair for row in _filled_rows(judgments, completion) for pair in row]
    return completion


def _filled_rows(judgments: Judgments, completion: Completion) -> Iterator[list[Filled]]:
    labels = judgments.labels
    for i, missing in enumerate(np.triu(np.isnan(judgments.values))):
        row = completion.matrix[i]
        yield [Filled(labels[i], labels[j], row[j]) for j in missing.nonzero()[0].tolist()]


def _without_filled(judgments: Judgments, options: CompletionOptions) -> Completion:
    labels, given = judgments.labels, connected_measures(judgments)
    scores, missing = given.scores, np.isnan(judgments.values)
    if np.ptp(scores) > _LARGEST_LOG:
        raise PairwiseError(
            "ratio_out_of_range",
            f"The judgments make '{labels[scores.argmax()]}' over 1e100 times as good as "
            f"'{labels[scores.argmin()]}', which is too much to write in a matrix. The priorities "
            "need no completion.",
        )
    # Working on residuals divides the weights out, and leaves the eigenvalue as it is.
    completed, converged = filled_in(given.residuals, np.zeros(len(labels))), True
    log_weights = scores
    if options.method == "eigenvalue" and given.ss:
        if given.missing:
            completed, converged = minimise(given.residuals, completed)
        log_weights = scores + completed.harker.vector
    matrix = np.where(missing, np.exp(completed.logs + scores[:, None] - scores), judgments.values)
    warnings = [*judgments.warnings, *instability(completed)]
    if not converged:
        message = "The search stopped early, so another completion may have a smaller eigenvalue."
        warnings.append(Notice("not_converged", message))
    return Completion(
        list(labels),
        options.method,
        matrix.tolist(),
        [],
        len(labels) + completed.harker.excess,
        normalise(log_weights).tolist(),
        warnings,
    )
