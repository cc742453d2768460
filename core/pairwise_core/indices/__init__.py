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
    instability,
    matrix_analysis_of,
    show_index,
)
from pairwise_core.indices._batch import BatchAnalysis, BatchInput, batch_json, batch_of, batch_work
from pairwise_core.indices._cycles.block import JOB_BUDGET, REQUEST_BUDGET
from pairwise_core.indices._measures import Measures, Method, Mix
from pairwise_core.indices._options import (
    AnalysisOptions,
    IndexNames,
    MethodOption,
    MixOptions,
    SeedOption,
    VerdictOptions,
)
from pairwise_core.indices._ranking import TIE, Ranked, rank
from pairwise_core.indices._stack import (
    StackMeasures,
    index_values,
    pieces,
    random_removals,
    reciprocal,
)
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
from pairwise_core.indices._verdict import LOG_SCALE, SCALE, Verdict, judge, nearest_step
from pairwise_core.indices._work import analysis_work, cycle_work, solve_work

__all__ = [
    "INDICES",
    "JOB_BUDGET",
    "LOG_SCALE",
    "NEED_AVERAGES",
    "NEED_COMPLETE",
    "NEED_CYCLES",
    "NEED_EXTREMES",
    "REQUEST_BUDGET",
    "SCALE",
    "TIE",
    "Analysis",
    "AnalysisOptions",
    "BatchAnalysis",
    "BatchInput",
    "IndexInfo",
    "IndexNames",
    "IndicesInput",
    "MatrixAnalysis",
    "Measures",
    "Method",
    "MethodOption",
    "Mix",
    "MixOptions",
    "Ranked",
    "SeedOption",
    "StackMeasures",
    "Verdict",
    "VerdictOptions",
    "analysis_of",
    "analysis_work",
    "analyze",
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
    "list_indices",
    "matrix_analysis_of",
    "nearest_step",
    "pieces",
    "random_removals",
    "rank",
    "ratio",
    "reciprocal",
    "show_index",
    "solve_work",
    "tasks",
]
