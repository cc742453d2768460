"""Decisions that take more than one matrix: groups, hierarchies, and the Best-Worst Method.

Imports run one way: `hierarchy` → `group` → `best_worst`.
"""

from pairwise_core.decisions._garbage import without_collections
from pairwise_core.decisions._triples import has_triples
from pairwise_core.decisions._weights import normalised, proportions, safe_log
from pairwise_core.decisions.best_worst.model import BestWorstLists, linear_model
from pairwise_core.decisions.group.analysis import (
    GroupAnalysis,
    GroupInput,
    GroupOptions,
    analyze_group,
    group_of,
    group_work,
)
from pairwise_core.decisions.group.assessment import (
    Assessment,
    GroupSummary,
    Mean,
    MemberBrief,
    answers_of,
)
from pairwise_core.decisions.group.best_worst import (
    BestWorstAnalysis,
    BestWorstInput,
    analyze_best_worst,
    best_worst_of,
    best_worst_work,
)
from pairwise_core.decisions.group.members import MemberInput, Pooling
from pairwise_core.decisions.group.panel import Panel
from pairwise_core.decisions.group.people import PeopleResult
from pairwise_core.decisions.group.pooling import PooledGroup
from pairwise_core.decisions.group.subgroups import Subgroups
from pairwise_core.decisions.hierarchy.analysis import (
    HierarchyAnalysis,
    analyze_hierarchy,
    hierarchy_of,
)
from pairwise_core.decisions.hierarchy.breakdown import NodeOutcome, Sensitivity
from pairwise_core.decisions.hierarchy.decision import Decision
from pairwise_core.decisions.hierarchy.request import (
    Aggregate,
    DecisionOptions,
    HierarchyInput,
    Mode,
    NodeInput,
    hierarchy_work,
    weighing_work,
)
from pairwise_core.decisions.hierarchy.synthesis import synthesise
from pairwise_core.decisions.hierarchy.tree import Node, Tree, read_tree

__all__ = [
    "Aggregate",
    "Assessment",
    "BestWorstAnalysis",
    "BestWorstInput",
    "BestWorstLists",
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
    "Panel",
    "PeopleResult",
    "PooledGroup",
    "Pooling",
    "Sensitivity",
    "Subgroups",
    "Tree",
    "analyze_best_worst",
    "analyze_group",
    "analyze_hierarchy",
    "answers_of",
    "best_worst_of",
    "best_worst_work",
    "group_of",
    "group_work",
    "has_triples",
    "hierarchy_of",
    "hierarchy_work",
    "linear_model",
    "normalised",
    "proportions",
    "read_tree",
    "safe_log",
    "synthesise",
    "weighing_work",
    "without_collections",
]
