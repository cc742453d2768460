"""Priorities, inconsistency indices and advice for incomplete pairwise comparisons.

The names in `__all__` are the public interface. Modules that start with `_` are not.
"""

from pairwise_core._analysis import Analysis, analyze
from pairwise_core._errors import DisconnectedError, LimitError, PairwiseError
from pairwise_core._indices import list_indices
from pairwise_core._judgments import Judgments
from pairwise_core._limits import Limits

__all__ = [
    "Analysis",
    "DisconnectedError",
    "Judgments",
    "LimitError",
    "Limits",
    "PairwiseError",
    "analyze",
    "list_indices",
]
