"""Priorities, inconsistency indices and advice for incomplete pairwise comparisons.

The names in `__all__` are the public interface. Modules that start with `_` are not.
"""

from pairwise_core._advice import Advice, advise
from pairwise_core._analysis import Analysis, MatrixAnalysis, analyze
from pairwise_core._completion import Completion, complete
from pairwise_core._errors import DisconnectedError, LimitError, PairwiseError
from pairwise_core._files.reader import analyze_file, read_judgments
from pairwise_core._group import GroupAnalysis, analyze_group
from pairwise_core._hierarchy import HierarchyAnalysis, analyze_hierarchy
from pairwise_core._indices import list_indices
from pairwise_core._judgments import Judgments
from pairwise_core._limits import Limits
from pairwise_core._questions import Questionnaire, plan_questions

__all__ = [
    "Advice",
    "Analysis",
    "Completion",
    "DisconnectedError",
    "GroupAnalysis",
    "HierarchyAnalysis",
    "Judgments",
    "LimitError",
    "Limits",
    "MatrixAnalysis",
    "PairwiseError",
    "Questionnaire",
    "advise",
    "analyze",
    "analyze_file",
    "analyze_group",
    "analyze_hierarchy",
    "complete",
    "list_indices",
    "plan_questions",
    "read_judgments",
]
