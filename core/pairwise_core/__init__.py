"""Priorities, inconsistency indices and advice for incomplete pairwise comparisons.

The names in `__all__` are the public interface. Modules that start with `_` are not.
"""

from pairwise_core.advice import Advice, Completion, Questionnaire, advise, complete, plan_questions
from pairwise_core.base import DisconnectedError, LimitError, Limits, PairwiseError
from pairwise_core.decisions import (
    GroupAnalysis,
    HierarchyAnalysis,
    analyze_group,
    analyze_hierarchy,
)
from pairwise_core.files import analyze_file, read_judgments
from pairwise_core.indices import Analysis, MatrixAnalysis, analyze, list_indices
from pairwise_core.judgments import Judgments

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
