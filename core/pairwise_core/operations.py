"""What can be asked. The routes, their pool, the terminal and the library all read this table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pairwise_core import advice, decisions, indices, wins
from pairwise_core.base import DEFAULT_LIMITS, Input, Limits, PairwiseError, Result, listing
from pairwise_core.judgments import from_python, with_frame_warnings


@dataclass(frozen=True, kw_only=True)
class Operation:
    name: str
    """The spec's operation id."""
    route: str
    topic: str
    summary: str
    description: str
    examples: Mapping[str, Any]
    """Request bodies, by name."""
    input: type[Input]
    result: type[Result]
    function: Callable[[Any, Limits], Result]
    work: Callable[[Any], float]
    """Estimates a request's steps without reading its judgments."""
    writer: Callable[[Any, Limits], bytes] | None = None
    """Gives the same JSON as `function`'s result, where that can be done in less time or memory."""

    def answer_json(self, request: Input, limits: Limits) -> bytes:
        if self.writer:
            return self.writer(request, limits)
        return self.function(request, limits).to_json()


_MATRIX = {
    "labels": ["price", "size", "view", "noise"],
    "matrix": [[1, 3, 5, None], ["1/3", 1, 2, 3], ["1/5", 0.5, 1, 2], [None, "1/3", 0.5, 1]],
}
_COMPARISONS = {
    "comparisons": [
        {"a": "price", "b": "size", "value": 3},
        {"a": "size", "b": "view", "value": 2},
        {"a": "price", "b": "view", "value": "1/2"},
    ]
}
_TRIP = {
    "alternatives": ["bus", "train", "taxi"],
    "root": {
        "name": "trip",
        "comparisons": [{"a": "cost", "b": "comfort", "value": 2}],
        "children": [
            {"name": "cost", "weights": {"bus": 4, "train": 6, "taxi": 30}, "less_is_better": True},
            {"name": "comfort", "matrix": [[1, "1/3", "1/5"], [3, 1, "1/2"], [5, 2, 1]]},
        ],
    },
}
_CAR = {
    "labels": ["quality", "price", "comfort", "safety", "style"],
    "best": "price",
    "worst": "style",
    "best_to_others": [2, 1, 4, 3, 8],
    "others_to_worst": [4, 8, 4, 2, 1],
}
_VOTES = {
    "results": [
        {"a": "tea", "b": "milk", "a_wins": 9, "b_wins": 2},
        {"a": "milk", "b": "soda", "a_wins": 6, "b_wins": 3, "ties": 1},
        {"a": "soda", "b": "tea", "a_wins": 4, "b_wins": 5},
    ]
}

_TABLE = [
    Operation(
        name="analyze",
        route="/indices",
        topic="analysis",
        summary="Weigh one set of judgments",
        description="Get the priorities, the inconsistency indices and a verdict. Pairs may be "
        "missing. An index too costly to compute exactly comes with bounds or an interval, or is "
        "null with the reason. The same request always gets the same answer.",
        examples={"matrix": _MATRIX, "comparisons": _COMPARISONS},
        input=indices.IndicesInput,
        result=indices.Analysis,
        function=indices.indices_of,
        work=indices.indices_work,
    ),
    Operation(
        name="analyze_batch",
        route="/indices/batch",
        topic="analysis",
        summary="Weigh many sets of judgments",
        description="Analyse many sets of judgments at once. A bad item fails alone.",
        examples={"two_items": {"items": [_MATRIX, _COMPARISONS]}},
        input=indices.BatchInput,
        result=indices.BatchAnalysis,
        function=indices.batch_of,
        work=indices.batch_work,
        writer=indices.batch_json,
    ),
    Operation(
        name="advise",
        route="/advice",
        topic="analysis",
        summary="Find what to fix, and what to ask next",
        description="Learn which judgments to revisit, how to repair them, and what to ask next. "
        "The judgments may be disconnected or empty, so this route can drive a whole interview.",
        examples={"contradiction": _COMPARISONS, "new_interview": {"labels": _MATRIX["labels"]}},
        input=advice.AdviceInput,
        result=advice.Advice,
        function=advice.advice_of,
        work=advice.advice_work,
    ),
    Operation(
        name="complete",
        route="/completion",
        topic="analysis",
        summary="Fill in the missing pairs",
        description="Get a complete matrix that keeps every given judgment.",
        examples={"matrix": _MATRIX, "comparisons": _COMPARISONS},
        input=advice.CompletionInput,
        result=advice.Completion,
        function=advice.completion_of,
        work=advice.completion_work,
        writer=advice.completion_json,
    ),
    Operation(
        name="plan_questions",
        route="/questionnaire",
        topic="analysis",
        summary="Plan a short questionnaire",
        description="Choose the pairs to ask, when there is no time for all of them.",
        examples={"five_of_six": {"labels": _MATRIX["labels"], "questions": 5}},
        input=advice.QuestionnaireInput,
        result=advice.Questionnaire,
        function=advice.questionnaire_of,
        work=advice.questionnaire_work,
    ),
    Operation(
        name="analyze_group",
        route="/group",
        topic="decisions",
        summary="Combine several people's judgments",
        description="Get each member's priorities and the group's, and see where they disagree. A "
        "member whose answers are faulty, empty or disconnected is reported, and fails nothing.",
        examples={
            "two_members": {"members": [{"name": "A", **_MATRIX}, {"name": "B", **_COMPARISONS}]}
        },
        input=decisions.GroupInput,
        result=decisions.GroupAnalysis,
        function=decisions.group_of,
        work=decisions.group_work,
    ),
    Operation(
        name="analyze_hierarchy",
        route="/hierarchy",
        topic="decisions",
        summary="Decide with a tree of criteria",
        description="Rank alternatives under a tree of criteria, and learn what would change the "
        "winner.",
        examples={"trip": _TRIP},
        input=decisions.HierarchyInput,
        result=decisions.HierarchyAnalysis,
        function=decisions.hierarchy_of,
        work=decisions.hierarchy_work,
    ),
    Operation(
        name="analyze_best_worst",
        route="/best-worst",
        topic="decisions",
        summary="Weigh by the Best-Worst Method",
        description="A person names the best and the worst, and compares only those two with the "
        "others. Get that method's own weights and test, and what to revisit, for one person or "
        "a group.",
        examples={"car": _CAR},
        input=decisions.BestWorstInput,
        result=decisions.BestWorstAnalysis,
        function=decisions.best_worst_of,
        work=decisions.best_worst_work,
    ),
    Operation(
        name="analyze_wins",
        route="/wins",
        topic="decisions",
        summary="Rank from wins and losses",
        description="Get Bradley–Terry weights from who beat whom, with their errors, a test of "
        "whether one ranking fits the results, and the pairs to revisit and to ask next.",
        examples={"votes": _VOTES},
        input=wins.WinsInput,
        result=wins.WinsAnalysis,
        function=wins.wins_of,
        work=wins.wins_work,
    ),
]

OPERATIONS = {operation.route: operation for operation in _TABLE}


@with_frame_warnings
def analyze_request(route: str, body: Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS) -> Any:
    """Answer a request as the REST service would, with no server.

    Use it for a body that was saved, edited, or read from a file.

    Parameters
    ----------
    route : str
        The operation's path, such as ``"/indices"``, ``"/group"`` or ``"/hierarchy"``.
    body : mapping
        The request. Arrays and data frames may stand where JSON has lists.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    The operation's result, such as an `Analysis` for ``"/indices"``.

    Raises
    ------
    PairwiseError
        If there is no such route, or the body cannot be used.

    Examples
    --------
    >>> analyze_request("/indices", {"matrix": [[1, 3], [None, 1]]}).ranking[0].label
    'a1'
    """
    if route not in OPERATIONS:
        message = f"There is no such route. Choose from {listing(list(OPERATIONS), 20)}."
        raise PairwiseError.at("unknown_route", "", message)
    operation = OPERATIONS[route]
    return operation.function(from_python(operation.input, body), limits)
