"""Priorities, inconsistency indices and advice for incomplete pairwise comparisons.

Start with `analyze`. Only the names in `__all__` are public: the packages below this one are not.
Each name is loaded when it is first used, so a script pays only for what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from pairwise_core.advice import (
        Advice,
        Completion,
        Questionnaire,
        advise,
        complete,
        plan_questions,
    )
    from pairwise_core.base import DisconnectedError, LimitError, Limits, PairwiseError
    from pairwise_core.decisions import (
        BestWorstAnalysis,
        GroupAnalysis,
        HierarchyAnalysis,
        analyze_best_worst,
        analyze_group,
        analyze_hierarchy,
    )
    from pairwise_core.file_operations import report_file
    from pairwise_core.files import (
        Inspection,
        Reading,
        analyze_file,
        inspect_file,
        read_file,
        read_judgments,
    )
    from pairwise_core.indices import (
        Analysis,
        ManyAnalyses,
        MatrixAnalysis,
        analyze,
        analyze_many,
        list_indices,
    )
    from pairwise_core.judgments import Judgments
    from pairwise_core.operations import analyze_request
    from pairwise_core.reports import Report, make_template
    from pairwise_core.simulations import simulate
    from pairwise_core.wins import WinsAnalysis, analyze_wins

__all__ = [
    "Advice",
    "Analysis",
    "BestWorstAnalysis",
    "Completion",
    "DisconnectedError",
    "GroupAnalysis",
    "HierarchyAnalysis",
    "Inspection",
    "Judgments",
    "LimitError",
    "Limits",
    "ManyAnalyses",
    "MatrixAnalysis",
    "PairwiseError",
    "Questionnaire",
    "Reading",
    "Report",
    "WinsAnalysis",
    "advise",
    "analyze",
    "analyze_best_worst",
    "analyze_file",
    "analyze_group",
    "analyze_hierarchy",
    "analyze_many",
    "analyze_request",
    "analyze_wins",
    "complete",
    "inspect_file",
    "list_indices",
    "make_template",
    "plan_questions",
    "read_file",
    "read_judgments",
    "report_file",
    "simulate",
]

# From the lowest layer up, so that finding a name loads none above its own.
_LAYERS = (
    "base",
    "judgments",
    "indices",
    "decisions",
    "advice",
    "wins",
    "files",
    "simulations",
    "reports",
    "operations",
    "file_operations",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for layer in _LAYERS:
            if found := getattr(import_module(f"{__name__}.{layer}"), name, None):
                globals()[name] = found
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
