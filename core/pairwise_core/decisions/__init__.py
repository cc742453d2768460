"""Decisions that take more than one matrix: groups, hierarchies, and the Best-Worst Method.

Members are read (`_members`), analysed alone (`_views`), counted (`_panel`) and pooled
(`_pooling`). A hierarchy is read (`_tree`), weighed node by node (`_weighing`), summed
(`_synthesis`, `_decision`), judged (`_verdict`), and broken down again (`_breakdown`).
"""

from pairwise_core.decisions._best_worst import (
    BestWorstAnalysis,
    BestWorstInput,
    analyze_best_worst,
    best_worst_of,
    best_worst_work,
)
from pairwise_core.decisions._best_worst_model import BestWorst, linear_model
from pairwise_core.decisions._breakdown import NodeOutcome
from pairwise_core.decisions._decision import Decision
from pairwise_core.decisions._group import (
    GroupAnalysis,
    GroupInput,
    GroupOptions,
    analyze_group,
    group_of,
    group_work,
)
from pairwise_core.decisions._hierarchy import (
    HierarchyAnalysis,
    analyze_hierarchy,
    hierarchy_of,
)
from pairwise_core.decisions._hierarchy_work import hierarchy_work, weighing_work
from pairwise_core.decisions._members import MemberInput
from pairwise_core.decisions._nodes import (
    Aggregate,
    DecisionOptions,
    HierarchyInput,
    Mode,
    NodeInput,
)
from pairwise_core.decisions._panel import GroupSummary, Mean, normalised, safe_log
from pairwise_core.decisions._pooling import Pooling
from pairwise_core.decisions._sensitivity import Sensitivity
from pairwise_core.decisions._synthesis import proportions, synthesise
from pairwise_core.decisions._tree import Node, Tree, read_tree
from pairwise_core.decisions._views import MemberBrief, View

__all__ = [
    "Aggregate",
    "BestWorst",
    "BestWorstAnalysis",
    "BestWorstInput",
    "Decision",
    "DecisionOptions",
    "GroupAnalysis",
    "GroupInput",
    "GroupOptions",
    "GroupSummary",
    "HierarchyAnalysis",
    "HierarchyInput",
    "Mean",
    "MemberBrief",
    "MemberInput",
    "Mode",
    "Node",
    "NodeInput",
    "NodeOutcome",
    "Pooling",
    "Sensitivity",
    "Tree",
    "View",
    "analyze_best_worst",
    "analyze_group",
    "analyze_hierarchy",
    "best_worst_of",
    "best_worst_work",
    "group_of",
    "group_work",
    "hierarchy_of",
    "hierarchy_work",
    "linear_model",
    "normalised",
    "proportions",
    "read_tree",
    "safe_log",
    "synthesise",
    "weighing_work",
]
