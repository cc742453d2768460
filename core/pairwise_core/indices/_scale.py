"""Saaty's scale."""

from typing import Any

import numpy as np

SCALE = (*(1 / step for step in range(9, 1, -1)), *map(float, range(1, 10)))
"""Saaty's 17 values, from 1/9 to 9."""
LOG_SCALE = np.log(SCALE)


def nearest_step(logs: Any) -> Any:
    """The position in `SCALE` nearest to a logarithm, or to each of an array."""
    return np.searchsorted((LOG_SCALE[1:] + LOG_SCALE[:-1]) / 2, logs)
