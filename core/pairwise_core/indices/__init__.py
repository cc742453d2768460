"""One set of judgments: its priorities, its inconsistency indices and its verdict."""

from pairwise_core.indices import _cycle_tasks as tasks
from pairwise_core.indices._analysis import (
    Analysis,
    IndicesInput,
    MatrixAnalysis,
    analysis_of,
    analyze,
    connected_measures,
    indices_of,
    indices_work,
    matrix_analysis_of,
)
from pairwise_core.indices._batch import BatchAnalysis, BatchInput, batch_json, batch_of, batch_work
from pairwise_core.indices._cycles.block import JOB_BUDGET
from pairwise_core.indices._many import ManyAnalyses, analyze_many
from pairwise_core.indices._measures import Measures, Method, MethodChoice, Mix, resolve_method
from pairwise_core.indices._method_warnings import instability, method_warnings
from pairwise_core.indices._options import (
    DEFAULTS,
    AnalysisOptions,
    IndexNames,
    MixOptions,
    SeedOption,
    VerdictOptions,
)
from pairwise_core.indices._pattern_warnings import verdict_warnings
from pairwise_core.indices._random_index import (
    RandomIndexChoice,
    judged_parts,
    new_pattern_work,
    pattern_work,
)
from pairwise_core.indices._ranking import TIE, Ranked, rank
from pairwise_core.indices._scale import LOG_SCALE, SCALE, nearest_step
from pairwise_core.indices._stack import (
    StackMeasures,
    index_values,
    pieces,
    random_removals,
    reciprocal,
    upper_pairs,
)
from pairwise_core.indices._stacked import stacked_analyses
from pairwise_core.indices._table import (
    INDICES,
    NEED_AVERAGES,
    NEED_COMPLETE,
    NEED_CYCLES,
    NEED_EXTREMES,
    IndexInfo,
    list_indices,
    ratio,
)
from pairwise_core.indices._thinned import ThinnedMeasures
from pairwise_core.indices._verdict import Verdict, VerdictStatus, judge
from pairwise_core.indices._work import analysis_work, cycle_work, solve_work

__all__ = [
    "DEFAULTS",
    "INDICES",
    "JOB_BUDGET",
    "LOG_SCALE",
    "NEED_AVERAGES",
    "NEED_COMPLETE",
    "NEED_CYCLES",
    "NEED_EXTREMES",
    "SCALE",
    "TIE",
    "Analysis",
    "AnalysisOptions",
    "BatchAnalysis",
    "BatchInput",
    "IndexInfo",
    "IndexNames",
    "IndicesInput",
    "ManyAnalyses",
    "MatrixAnalysis",
    "Measures",
    "Method",
    "MethodChoice",
    "Mix",
    "MixOptions",
    "RandomIndexChoice",
    "Ranked",
    "SeedOption",
    "StackMeasures",
    "ThinnedMeasures",
    "Verdict",
    "VerdictOptions",
    "VerdictStatus",
    "analysis_of",
    "analysis_work",
    "analyze",
    "analyze_many",
    "batch_json",
    "batch_of",
    "batch_work",
    "connected_measures",
    "cycle_work",
    "index_values",
    "indices_of",
    "indices_work",
    "instability",
    "judge",
    "judged_parts",
    "list_indices",
    "matrix_analysis_of",
    "method_warnings",
    "nearest_step",
    "new_pattern_work",
    "pattern_work",
    "pieces",
    "random_removals",
    "rank",
    "ratio",
    "reciprocal",
    "resolve_method",
    "solve_work",
    "stacked_analyses",
    "tasks",
    "upper_pairs",
    "verdict_warnings",
]
