"""The verdict that changed judgments would get."""

import math
from collections.abc import Mapping

from pairwise_core.indices import Measures, VerdictOptions, judge


def ratio_after(
    measures: Measures, values: Mapping[tuple[int, int], float], options: VerdictOptions
) -> float | None:
    """The consistency ratio with these values in place of some known ones."""
    if measures.components > 1:
        return None
    logs = measures.logs.copy()
    for (i, j), value in values.items():
        logs[i, j], logs[j, i] = math.log(value), -math.log(value)
    return judge(Measures(logs), options.random_index, options.threshold).consistency_ratio
