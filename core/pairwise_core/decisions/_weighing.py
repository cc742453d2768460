"""The priorities that one node gives, from whatever it has."""

from dataclasses import dataclass, field

import numpy as np

from pairwise_core.base import Notice, PairwiseError
from pairwise_core.decisions._best_worst_model import BestWorst
from pairwise_core.decisions._group import Group
from pairwise_core.decisions._nodes import HierarchyInput
from pairwise_core.decisions._panel import Panel, safe_log
from pairwise_core.decisions._tree import Node
from pairwise_core.indices import (
    MatrixAnalysis,
    Measures,
    Verdict,
    connected_measures,
    matrix_analysis_of,
)
from pairwise_core.kernels import Floats


@dataclass
class Weighing:
    priorities: Floats
    """In the order of the node's labels. They sum to 1."""
    verdict: Verdict | None = None
    warnings: list[Notice] = field(default_factory=list)
    analysis: MatrixAnalysis | None = None
    measures: Measures | None = None
    """Of the real answers, pooled if they are a group's."""
    group: Group | None = None

    @property
    def log_weights(self) -> Floats:
        """These still differ where the priorities underflow."""
        if self.group:
            return self.group.log_weights
        if self.measures and self.analysis:
            return self.measures.log_weights(self.analysis.method)
        return safe_log(self.priorities)

    @property
    def fails(self) -> bool:
        own = self.verdict is not None and self.verdict.status == "inconsistent"
        return own or bool(self.group and self.group.panel.failing)


def weigh(node: Node, options: HierarchyInput) -> Weighing:
    source = node.source
    if isinstance(source, np.ndarray):
        return Weighing(source)
    if isinstance(source, BestWorst):
        return Weighing(source.weights, source.verdict(), source.warnings())
    group, warnings = None, []
    try:
        if isinstance(source, list):
            panel = Panel(source, options, options.max_consistency_ratio)
            group = Group(panel, options, options.pooling)
            analysis, measures = group.analysis, group.measures
            errors = (view.error for view in panel.views if not view.verdict)
            warnings = group.warnings + [Notice(each.code, each.detail) for each in errors if each]
        else:
            measures = connected_measures(source, options.mix, options.seed)
            analysis = matrix_analysis_of(source, options, measures)
    except PairwiseError as error:
        raise node.restate(error) from None
    priorities = np.array(getattr(analysis.priorities, analysis.method))
    warnings += analysis.warnings
    return Weighing(priorities, analysis.verdict, warnings, analysis, measures, group)
