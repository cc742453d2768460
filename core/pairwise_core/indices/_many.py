"""Many matrices of one size at once, as arrays."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairwise_core.base import DEFAULT_LIMITS, Limits, Notice, Shown, listing
from pairwise_core.indices._analysis import Analysis, analysis_of, answer_for
from pairwise_core.indices._buckley import buckley, is_buckley
from pairwise_core.indices._measures import Measures, MethodChoice, Mix, resolve_method
from pairwise_core.indices._options import DEFAULTS, MatrixOptions, Preset, checked_options
from pairwise_core.indices._random_index import RandomIndexChoice, judged_parts, tabled_random_index
from pairwise_core.indices._ranking import places_of
from pairwise_core.indices._stack import StackMeasures
from pairwise_core.indices._table import INDICES
from pairwise_core.indices._verdict import judge
from pairwise_core.judgments import JudgmentsStack, Repeats, as_stack, disconnected_error, in_matrix
from pairwise_core.kernels import Floats


class _ByIndex(Mapping[str, NDArray[Any]]):
    """An array for each name, computed when it is first read."""

    def __init__(self, names: Iterable[str], compute: Callable[[str], NDArray[Any]]) -> None:
        self._names, self._compute = list(names), compute

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self:
            raise KeyError(name)
        return self._compute(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<arrays for {listing(self._names) or 'no index'}>"


class ManyAnalyses(Shown):
    """What `analyze_many` found. Each array has an entry, or a row, for each matrix.

    `result[k]` is matrix k's whole `Analysis`, with its messages, warnings and intervals.

    Attributes
    ----------
    labels : list of str
        The alternatives, in the order of the columns of `weights`.
    weights : array of shape (count, n)
        By each matrix's entry of `methods`. Each row sums to 1.
    methods, status : arrays of str
        The method that was used, which is never "auto", and the verdict's status.
    consistency_ratio, lambda_max : arrays of float
        The ratio is NaN where the status is "undetermined".
    indices, exact : mappings from an index's name to an array
        Its values, with NaN where it has none, and whether each is exact and not an estimate.
        An index is computed when it is first read.
    """

    def __init__(self, stack: JudgmentsStack, options: MatrixOptions) -> None:
        self._stack, self._options = stack, options
        self._measures = measures = StackMeasures(np.log(stack.values), options.mix, options.seed)
        for at in np.flatnonzero(measures.components > 1)[:1].tolist():
            raise in_matrix(disconnected_error(stack.one(at)), at)
        self.labels = list(stack.labels)
        self.lambda_max: Floats = measures.size + measures.lambda_excess
        self.consistency_ratio = _ratios(measures, options.random_index)
        logs = measures.log_weights(options.method).copy()
        self._by_buckley = np.full(len(logs), is_buckley(options.method, has_triples=False))
        self._by_buckley[stack.with_triples()] = is_buckley(options.method, has_triples=True)
        for at in np.flatnonzero(self._by_buckley).tolist():
            logs[at] = buckley(stack.one(at), Measures(measures.logs[at])).log_weights
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        self.weights: Floats = weights / weights.sum(axis=1, keepdims=True)
        for at in np.flatnonzero(np.isnan(self.lambda_max)).tolist():  # It did not converge.
            one = Measures(measures.logs[at])
            ratio = judge(one, options.random_index, options.threshold).consistency_ratio
            self.lambda_max[at] = one.size + one.harker.excess
            self.consistency_ratio[at] = np.nan if ratio is None else ratio

    def weights_for(self, labels: Iterable[Any]) -> Floats:
        """`weights`, with its columns in the order of `labels`."""
        return self.weights[:, places_of(labels, self.labels)]

    @property
    def indices(self) -> Mapping[str, Floats]:
        return self._by_index(lambda name: self._measures.index(name).values)

    @property
    def exact(self) -> Mapping[str, NDArray[np.bool_]]:
        return self._by_index(lambda name: self._measures.index(name).exact)

    def _by_index(self, compute: Callable[[str], NDArray[Any]]) -> _ByIndex:
        names = self._options.indices
        return _ByIndex(INDICES if names is None else names, compute)

    @cached_property
    def methods(self) -> NDArray[np.str_]:
        choices = (resolve_method(self._options.method, has_gaps) for has_gaps in (False, True))
        return np.where(self._by_buckley, "buckley", np.where(self._measures.complete, *choices))

    @cached_property
    def status(self) -> NDArray[np.str_]:
        ratio, threshold = self.consistency_ratio, self._options.threshold
        tests = [ratio <= threshold, ratio > threshold]
        return np.select(tests, ["acceptable", "inconsistent"], "undetermined")

    @cached_property
    def warnings(self) -> list[Notice]:
        """One for each code, naming the matrices that have it. They are found when first read."""
        options = self._options.model_copy(update={"indices": []})
        places, firsts = defaultdict(list), dict[str, Notice]()
        for at in range(len(self)):
            for warning in analysis_of(self._stack.one(at), options).warnings:
                places[warning.code].append(str(at))
                firsts.setdefault(warning.code, warning)
        found = []
        for code, where in places.items():
            lead = (
                f"In {len(where):,} of {len(self):,} ({listing(where)}). For matrices[{where[0]}]"
            )
            found.append(replace(firsts[code], message=f"{lead}: {firsts[code].message}"))
        return found

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, at: int) -> Analysis:
        return answer_for(self._stack.one(range(len(self))[at]), self._options)


def _ratios(measures: StackMeasures, random_index: RandomIndexChoice | float) -> Floats:
    size, ratios = measures.size, np.full(len(measures.logs), np.nan)
    checked = measures.redundant > 0
    if checked.any():
        divisor: Any = random_index
        if isinstance(random_index, str):
            divisor = tabled_random_index(size, measures.redundant[checked], random_index)
        ratios[checked] = measures.lambda_excess[checked] / (size - 1) / divisor
    if random_index == "pattern":
        alike = defaultdict(list)
        for at in np.flatnonzero(checked & ~measures.complete).tolist():
            alike[np.isnan(measures.logs[at]).tobytes()].append(at)
        for places in alike.values():
            ratios[places] = _worst_block_ratios(measures.logs[places])
    return ratios


def _worst_block_ratios(logs: Floats) -> Floats:
    """Of matrices that share a pattern."""
    worst = np.zeros(len(logs))
    for vertices, random_index, _ in judged_parts(Measures(logs[0]), "pattern"):
        block = StackMeasures(logs.take(vertices, 1).take(vertices, 2))
        worst = np.maximum(worst, block.lambda_excess / (block.size - 1) / random_index)
    return worst


def analyze_many(
    matrices: Any,
    labels: Sequence[str] | None = None,
    *,
    preset: Preset | None = None,
    indices: Sequence[str] | None = None,
    method: MethodChoice = DEFAULTS.method,
    alpha: float = DEFAULTS.alpha,
    alpha_beta: Sequence[float] = Mix().alpha_beta,
    random_index: RandomIndexChoice | float = DEFAULTS.random_index,
    threshold: float = DEFAULTS.threshold,
    seed: int = DEFAULTS.seed,
    repeats: Repeats | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> ManyAnalyses:
    """Analyse many sets of judgments about the same alternatives, and get arrays.

    The numbers are those that `analyze` gives for each, about ten times sooner than from a loop.

    Parameters
    ----------
    matrices : array of shape (count, n, n), or iterable
        Each entry is in a form that `analyze` takes, and may have gaps of its own. Data frames
        and comparisons are matched by name, in the order of `labels` or else of the first.
    labels : sequence of str, optional
        The alternatives.
    indices : sequence of str, optional
        The indices on offer; by default all. One costs nothing until it is read.
    preset, method, alpha, alpha_beta, random_index, threshold, seed, repeats, limits
        As for `analyze`. A `lead` and `fuzzy_weights` are given only for ``result[k]``.

    Returns
    -------
    ManyAnalyses
        With `weights`, `consistency_ratio`, `status` and `indices[name]`.

    Raises
    ------
    PairwiseError
        For the first matrix that `analyze` would refuse, or whose alternatives are not those of
        the others. The message starts with its place, such as ``matrices[3]``.

    Examples
    --------
    >>> complete = [[1, 2, 4], [None, 1, 2], [None, None, 1]]
    >>> chain = [[1, 3, None], [None, 1, 1], [None, None, 1]]
    >>> result = analyze_many([complete, chain])
    >>> result.weights.round(3).tolist()
    [[0.571, 0.286, 0.143], [0.6, 0.2, 0.2]]
    >>> result.status.tolist(), result.indices["koczkodaj"].tolist()
    (['acceptable', 'undetermined'], [0.0, 0.0])

    Notes
    -----
    Weights and ratios take time in proportion to count·n³.
    """
    options = checked_options(
        indices, method, alpha, alpha_beta, random_index, threshold, seed, preset
    )
    return ManyAnalyses(as_stack(matrices, labels, limits, repeats), options)
