"""What to show of each type of result. A type that is not listed here gets the plain `View`."""

from typing import Any

from pairwise_core.advice import Advice, Completion, Questionnaire
from pairwise_core.decisions import BestWorstAnalysis, GroupAnalysis, HierarchyAnalysis
from pairwise_core.files import Inspection, Reading
from pairwise_core.indices import Analysis, BatchAnalysis, ManyAnalyses, MatrixAnalysis
from pairwise_core.judgments import Judgments
from pairwise_core.reports._views.advice import AdviceView, CompletionView, QuestionnaireView
from pairwise_core.reports._views.base import View
from pairwise_core.reports._views.group import BestWorstView, GroupView
from pairwise_core.reports._views.hierarchy import HierarchyView
from pairwise_core.reports._views.many import BatchView, ManyView
from pairwise_core.reports._views.matrix import AnalysisView, JudgmentsView
from pairwise_core.reports._views.report import InspectionView, ReadingView, Report, ReportView
from pairwise_core.reports._views.wins import WinsView
from pairwise_core.wins import WinsAnalysis

_VIEWS: dict[type, type[View[Any]]] = {
    Advice: AdviceView,
    Analysis: AnalysisView,
    BatchAnalysis: BatchView,
    BestWorstAnalysis: BestWorstView,
    Completion: CompletionView,
    GroupAnalysis: GroupView,
    HierarchyAnalysis: HierarchyView,
    Inspection: InspectionView,
    Judgments: JudgmentsView,
    ManyAnalyses: ManyView,
    MatrixAnalysis: AnalysisView,
    Questionnaire: QuestionnaireView,
    Reading: ReadingView,
    Report: ReportView,
    WinsAnalysis: WinsView,
}


def view_of(result: object) -> View[Any]:
    kind = type(result)
    if kind.__module__.startswith("pairwise_core.simulations"):
        from pairwise_core.reports._views.simulations import VIEWS  # Small reports do without.

        return VIEWS.get(kind, View)(result)
    return _VIEWS.get(kind, View)(result)
