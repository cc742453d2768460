"""Student's t distribution. SciPy has it, but takes longer to load than a first answer does."""

import math
from functools import lru_cache


def student_cdf(t: float, degrees: float) -> float:
    """The chance of a value below `t`, which is 0 or more.

    >>> round(student_cdf(1, 1), 12)
    0.75
    """
    squared = t * t
    if not squared:
        return 0.5
    if squared > degrees:
        return 1 - _incomplete_beta(degrees / (degrees + squared), degrees / 2, 0.5) / 2
    if t > 30:  # The series would overflow, on its way to 1.
        return 1.0
    return min(0.5 + _incomplete_beta(squared / (degrees + squared), 0.5, degrees / 2) / 2, 1.0)


@lru_cache(maxsize=1024)
def student_reach(degrees: float) -> float:
    """How many standard errors a 95% interval reaches to each side, by Newton's method."""
    t, step = 1.96 + 2.4 / degrees + 3 / degrees**2, 1.0
    peak = math.exp(-_log_beta(0.5, degrees / 2)) / math.sqrt(degrees)
    while abs(step) > 1e-5:
        density = peak * (1 + t * t / degrees) ** (-(degrees + 1) / 2)
        step = (0.975 - student_cdf(t, degrees)) / density
        t += step
    return t


def _incomplete_beta(x: float, a: float, b: float) -> float:
    """The regularised function, by its hypergeometric series, which is quick up to x = 1/2."""
    if not x:
        return 0.0
    total, term, count = 0.0, 1.0, 0
    while term > 1e-16 * total:
        total += term
        term *= x * (a + b + count) / (a + 1 + count)
        count += 1
    return total / a * math.exp(a * math.log(x) + b * math.log1p(-x) - _log_beta(a, b))


def _log_beta(a: float, b: float) -> float:
    return math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
