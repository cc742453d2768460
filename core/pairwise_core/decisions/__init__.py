"""Decisions that take several sets of judgments: groups and hierarchies."""

from pairwise_core.decisions._group import (
    GroupAnalysis,
    GroupInput,
    GroupOptions,
    analyze_group,
    combine,
    group_of,
    group_work,
)
from pairwise_core.decisions._hierarchy import (
    HierarchyAnalysis,
    HierarchyInput,
    analyze_hierarchy,
    hierarchy_of,
    hierarchy_work,
)
from pairwise_core.decisions._members import MemberInput, Respondent, read_members
from pairwise_core.decisions._tree import (
    Mode,
    ModeOption,
    Node,
    NodeInput,
    pooled,
    read_tree,
    synthesise,
    tree_work,
)

__all__ = [
    "GroupAnalysis",
    "GroupInput",
    "GroupOptions",
    "HierarchyAnalysis",
    "HierarchyInput",
    "MemberInput",
    "Mode",
    "ModeOption",
    "Node",
    "NodeInput",
    "Respondent",
    "analyze_group",
    "analyze_hierarchy",
    "combine",
    "group_of",
    "group_work",
    "hierarchy_of",
    "hierarchy_work",
    "pooled",
    "read_members",
    "read_tree",
    "synthesise",
    "tree_work",
]
