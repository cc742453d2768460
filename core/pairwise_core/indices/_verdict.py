"""Whether the judgments are consistent enough to act on."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from typing_extensions import TypeAliasType

from pairwise_core.base import Result
from pairwise_core.indices._measures import Measures

VerdictStatus = TypeAliasType(
    "VerdictStatus", Literal["acceptable", "inconsistent", "undetermined"]
)
RandomIndexTable = TypeAliasType("RandomIndexTable", Literal["simulated", "saaty1980"])

# From n = 3. `simulated` is the mean saaty_ci of 500,000 or more random complete matrices.
_TABLES = {
    "simulated": (
        *(0.524, 0.884, 1.109, 1.249, 1.341, 1.404, 1.451),
        *(1.486, 1.514, 1.536, 1.555, 1.570, 1.584),
    ),
    "saaty1980": (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49),
}
SCALE = (*(1 / step for step in range(9, 1, -1)), *map(float, range(1, 10)))
"""Saaty's 17 values, from 1/9 to 9."""
LOG_SCALE = np.log(SCALE)


@dataclass(slots=True)
class Verdict(Result):
    """Saaty's test, corrected for missing comparisons."""

    status: VerdictStatus
    """`undetermined` when no comparison can be checked against the others."""
    consistency_ratio: float | None
    """`saaty_ci` divided by `random_index`."""
    random_index: float | None
    """The divisor that was used: a table's value is scaled for the missing comparisons."""
    threshold: float
    message: str


def nearest_step(logs: Any) -> Any:
    """The position in `SCALE` nearest to a logarithm, or to each of an array."""
    return np.searchsorted((LOG_SCALE[1:] + LOG_SCALE[:-1]) / 2, logs)


def _complete_random_index(size: int, table: RandomIndexTable) -> float:
    for values in (_TABLES[table], _TABLES["simulated"]):
        if size - 3 < len(values):
            return values[size - 3]
    return (1.7699 * size - 4.3513) / (size - 1)  # Alonso and Lamata's fit (2006)


def judge(measures: Measures, random_index: RandomIndexTable | float, threshold: float) -> Verdict:
    size = measures.size
    if measures.components > 1:
        message = "Consistency cannot be judged until comparisons link all the alternatives."
        return Verdict("undetermined", None, None, threshold, message)
    if not measures.redundant:
        message = "Consistency cannot be judged: no comparison can be checked against the others."
        cure = " Compare at least one more pair." if size > 2 else ""
        return Verdict("undetermined", None, None, threshold, message + cure)
    if isinstance(random_index, str):
        # Ágoston and Csató's linear rule (arXiv:2102.10558).
        share = measures.redundant / ((size - 1) * (size - 2) / 2)
        random_index = _complete_random_index(size, random_index) * share
    ratio = measures.harker.excess / (size - 1) / random_index
    if abs(ratio - threshold) < measures.harker.bracket / 2 / (size - 1) / random_index:
        message = "Consistency cannot be judged: the eigenvalue did not converge closely enough."
        return Verdict("undetermined", None, random_index, threshold, message)
    shown = f"{ratio:.3f}" if abs(ratio - threshold) > 1e-3 else f"{ratio:.6g}"
    if ratio <= threshold:
        message = f"The judgments are consistent enough: ratio {shown}, limit {threshold:g}."
        return Verdict("acceptable", ratio, random_index, threshold, message)
    message = f"The judgments contradict each other too much: ratio {shown}, limit {threshold:g}."
    return Verdict("inconsistent", ratio, random_index, threshold, message)
