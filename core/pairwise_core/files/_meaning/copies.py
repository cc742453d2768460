"""Tables that add nothing: copies, and those worked out from others.

Equal numbers may answer different questions, so only tables of one question are compared.
"""

import math
import re
from collections.abc import Container, Hashable, Sequence
from functools import cached_property

import numpy as np

from pairwise_core.files._tables.contents import BestWorst, Matrix, Pairs, Scores
from pairwise_core.files._tables.tables import Table
from pairwise_core.kernels import Floats

_ROUNDING = 0.05
_MOST_SOURCES = 3
_LARGEST_SOURCE = 30
_POOLED = re.compile(
    r"\b(?:gr[ou]+p|gabung|consolid|aggreg|agreg|combin|pooled|geo\w*mean|geometri|mean|averag"
    r"|promedi|m[eé]dia|moyenne|mittel|rata|средн|групп)|平均|综合",
    re.IGNORECASE,
)


class Values:
    """A table's ratios among `labels`, for telling how tables are related."""

    def __init__(self, table: Table, labels: Sequence[str], own: Sequence[str]) -> None:
        self.table, self._labels, self._own = table, labels, own

    @cached_property
    def ratios(self) -> Floats:
        """NaN for a blank, and for a faulty cell."""
        content, size = self.table.content, len(self._labels)
        position = {label: at for at, label in enumerate(self._labels)}
        places = [position[label] for label in self._own]
        ratios = np.full((size, size), np.nan)
        if isinstance(content, Matrix):
            ratios[np.ix_(places, places)] = [list(map(_number, row)) for row in content.rows]
        elif isinstance(content, Pairs):
            place = dict(zip(self.table.labels, places, strict=True))
            for a, b, value in content.entries:
                ratios[place[a], place[b]] = _number(value)
        np.fill_diagonal(ratios, np.nan)
        return ratios

    @cached_property
    def logs(self) -> Floats:
        """Of the whole matrix, from the larger of two mirror cells, which is the less rounded."""
        logs = np.log(self.ratios)
        use_mirror = np.isnan(logs) | (np.minimum(logs, 0) + _ROUNDING > -logs.T) & (logs < 0)
        logs = np.where(
            use_mirror & ~np.isnan(logs.T) & ~(logs + logs.T > _ROUNDING), -logs.T, logs
        )
        np.fill_diagonal(logs, 0)
        return np.asarray(logs)

    @cached_property
    def signature(self) -> Hashable:
        """The same for tables that differ only in rounding, or in which triangle they fill."""
        if isinstance(self.table.content, Scores | BestWorst):
            return repr(self.table.content)
        sizes = np.exp(np.abs(self.logs))
        whole = np.abs(sizes / sizes.round() - 1) < _ROUNDING
        rounded = np.sign(self.logs) * np.log(np.where(whole, sizes.round(), sizes))
        return bytes(np.nan_to_num(rounded * 50, nan=1e9).round().astype(np.int64).tobytes())

    @property
    def is_all_equal(self) -> bool:
        is_ratios = isinstance(self.table.content, Matrix | Pairs)
        return is_ratios and not (np.abs(self.logs) > 1e-9).any()

    @cached_property
    def is_computed(self) -> bool:
        """People answer on the scale; means and quotients fall between its steps."""
        if not isinstance(self.table.content, Matrix) or np.isnan(self.logs).any():
            return False
        sizes = np.exp(np.abs(self.logs))
        rounding = np.where(sizes < 1.5, 0.004, _ROUNDING * sizes)
        return bool((np.abs(sizes - sizes.round()) > rounding).any())


def _number(cell: object) -> float:
    return cell if isinstance(cell, float) and 1e-12 <= cell <= 1e12 else math.nan


def is_called_mean(table: Table) -> bool:
    return any(map(_POOLED.search, [*table.texts[:3], table.sheet or ""]))


def worked_out(tables: Sequence[Values], called_means: Container[Table]) -> dict[Table, str]:
    """Those of one question's tables that follow from the others, each with the reason."""
    if len(tables) < 2 or not any(each.is_computed for each in tables):
        return {}
    reasons = {}
    logs = np.array([each.logs for each in tables])
    upper = np.triu(np.ones(logs.shape[1:], bool), 1)
    means = logs.mean(axis=0), np.log(np.exp(logs).mean(axis=0))
    several = len({each.signature for each in tables}) > 2
    answers = logs[[each.table not in called_means for each in tables]]
    sources = [each for each in tables if not each.is_computed][:_MOST_SOURCES]
    for each in tables:
        if not each.is_computed:
            continue
        is_mean = (
            several and len(upper) > 2 and any(_close(each.logs[upper], x[upper]) for x in means)
        )
        if is_mean or (each.table in called_means and _lies_among(each.logs, answers)):
            reasons[each.table] = "It is the mean of the other matrices, which are used instead."
        elif source := next((x for x in sources if _follows_from(each, x)), None):
            reasons[each.table] = f"It was worked out from the weights of {source.table.place}."
    return reasons


def _close(a: Floats, b: Floats) -> bool:
    return bool((np.abs(a - b) < 0.02).all())


def _lies_among(logs: Floats, others: Floats) -> bool:
    if len(others) < 2:
        return False
    low, high = others.min(axis=0) - _ROUNDING, others.max(axis=0) + _ROUNDING
    return bool(((low <= logs) & (logs <= high)).all())


def _follows_from(values: Values, source: Values) -> bool:
    """Whether it holds the quotients of the source's weights, or its errors against them."""
    matrix = np.exp(source.logs)
    if not 2 < len(matrix) <= _LARGEST_SOURCE or np.isnan(matrix).any():
        return False
    powered = np.linalg.matrix_power(matrix / matrix.sum(), 16).sum(axis=1)
    column_mean = (matrix / matrix.sum(axis=0)).sum(axis=1)
    for weights in (source.logs.mean(axis=1), np.log(powered), np.log(column_mean)):
        quotients = weights[:, None] - weights
        if _close(values.logs, quotients) or _close(values.logs, source.logs - quotients):
            return True
    return False
