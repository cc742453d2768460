"""Request bodies that the spec shows, and that `/docs` offers to run."""

from typing import Any

from fastapi import Body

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

JUDGMENTS = {"matrix": _MATRIX, "comparisons": _COMPARISONS}
ADVICE = {"contradiction": _COMPARISONS, "new_interview": {"labels": _MATRIX["labels"]}}
BATCH = {"two_items": {"items": [_MATRIX, _COMPARISONS]}}
QUESTIONNAIRE = {"five_of_six": {"labels": _MATRIX["labels"], "questions": 5}}
GROUP = {"two_members": {"members": [{"name": "A", **_MATRIX}, {"name": "B", **_COMPARISONS}]}}
HIERARCHY = {
    "trip": {
        "alternatives": ["bus", "train", "taxi"],
        "root": {
            "name": "trip",
            "comparisons": [{"a": "cost", "b": "comfort", "value": 2}],
            "children": [
                {"name": "cost", "weights": [4, 6, 30], "less_is_better": True},
                {"name": "comfort", "matrix": [[1, "1/3", "1/5"], [3, 1, "1/2"], [5, 2, 1]]},
            ],
        },
    }
}
JOBS = {
    "robustness": {"kind": "robustness"},
    "random_index": {"kind": "random_index", **_MATRIX},
    "rank_stability": {"kind": "rank_stability", **_MATRIX},
    "exact_indices": {"kind": "exact_indices", **_MATRIX},
}


def named(examples: dict[str, Any]) -> dict[str, Any]:
    return {name: {"summary": name, "value": value} for name, value in examples.items()}


def shown(examples: dict[str, Any]) -> Any:
    return Body(openapi_examples=named(examples))
