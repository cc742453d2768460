"""Groups and hierarchies."""

from typing import Annotated

from pairwise_core.decisions import (
    GroupAnalysis,
    GroupInput,
    HierarchyAnalysis,
    HierarchyInput,
    group_of,
    hierarchy_of,
)
from pairwise_service.http.dispatch import ComputeRoute, Limited
from pairwise_service.http.problems import documented
from pairwise_service.http.routes import examples, new_router

router = new_router(
    route_class=ComputeRoute, tags=["decisions"], responses=documented(401, 413, 422, 503)
)


@router.post("/group")
def analyze_group(
    body: Annotated[GroupInput, examples.shown(examples.GROUP)], limits: Limited
) -> GroupAnalysis:
    """Combine several people's judgments, and see where they disagree.

    A member whose answers are faulty, empty or disconnected is reported, and fails nothing.
    """
    return group_of(body, limits)


@router.post("/hierarchy")
def analyze_hierarchy(
    body: Annotated[HierarchyInput, examples.shown(examples.HIERARCHY)], limits: Limited
) -> HierarchyAnalysis:
    """Rank alternatives under a tree of criteria, and learn what would change the winner."""
    return hierarchy_of(body, limits)
