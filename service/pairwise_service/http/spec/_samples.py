"""The sample answers of the spec. They are computed, so they cannot drift from the real ones."""

from typing import Any

from pairwise_core import (
    PairwiseError,
    analyze,
    analyze_file,
    inspect_file,
    list_indices,
    read_file,
    simulate,
)
from pairwise_core.base import Result, problem_of
from pairwise_core.operations import OPERATIONS, analyze_request
from pairwise_core.simulations import KINDS

_FILE = b",price,size,view\nprice,1,3,5\nsize,,1,2\nview,,,1\n"
_JOB_KIND = "rank_stability"


def sample_answers() -> dict[str, Any]:
    """By the name of their schema. An operation's is the answer to its first example."""
    results: list[Result] = [analyze_file(_FILE), read_file(_FILE), inspect_file(_FILE)]
    for route, operation in OPERATIONS.items():
        results.append(analyze_request(route, next(iter(operation.examples.values()))))
    try:
        analyze([[1, -3], [None, 1]], ["price", "size"])
    except PairwiseError as error:
        results.append(problem_of(error))
    samples: dict[str, Any] = {type(result).__name__: result.to_dict() for result in results}
    samples["IndexInfo"] = [index.to_dict() for index in list_indices()[:2]]
    samples["Job"] = _finished_job()
    return {name: _rounded(sample) for name, sample in samples.items()}


def _finished_job() -> dict[str, Any]:
    parameters = {**KINDS[_JOB_KIND].example, "samples": 1000}
    return {
        "id": "0123456789abcdef" * 2,
        "kind": _JOB_KIND,
        "status": "finished",
        "progress": 1.0,
        "created_at": "2026-01-01T12:00:00Z",
        "started_at": "2026-01-01T12:00:00Z",
        "finished_at": "2026-01-01T12:00:01Z",
        "parameters": {"kind": _JOB_KIND, **parameters},
        "result": simulate(_JOB_KIND, **parameters).to_dict(),
        "error": None,
    }


def _rounded(value: Any) -> Any:
    """Short to read, and the same on every processor."""
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return round(value, 4) + 0.0 if isinstance(value, float) else value
