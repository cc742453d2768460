"""Large hierarchies, how often pooling warns, and whether `rank_stability`'s intervals hold."""

import json
import sys
from functools import partial

import numpy as np

from benchmarks import released
from benchmarks.measuring import Row, duration, seconds, side_by_side, under
from pairwise_core import Limits
from pairwise_core.base import validated
from pairwise_core.operations import OPERATIONS
from tests.decisions import (
    PATTERNS,
    coverage,
    fifty_nodes,
    names,
    pooling_warning_rate,
    population_coverage,
    rated_leaf,
    survey,
)


def answer(route, document):
    """From JSON to JSON, within the default limits."""
    operation = OPERATIONS[route]
    return operation.answer_json(validated(operation.input, document), Limits())


def with_members(count):
    random = np.random.default_rng(0)
    surveys = {size: survey(count, size, random) for size in (5, 6, 7)}

    def weigh(size):
        return {"members": surveys[size]}

    return fifty_nodes(names(5), weigh, weigh)


def with_ratings(count):
    random, alternatives = np.random.default_rng(0), names(count)
    return fifty_nodes(
        alternatives,
        lambda size: {"matrix": survey(1, size, random)[0]["matrix"]},
        lambda _size: rated_leaf(alternatives, random),
    )


def large_hierarchies(_folder):
    for what, build in (("members at each", with_members), ("rated alternatives", with_ratings)):
        few, many = (
            partial(answer, "/hierarchy", json.dumps(build(count)).encode())
            for count in (100, 1000)
        )
        seconds(few)
        short, long = side_by_side(few, many, rounds=2)
        yield under(f"A hierarchy of 50 nodes, with 1,000 {what}", long, 10)
        measured = f"{duration(short)}, or {short / long:.2f} of that"
        yield Row("… with 100", measured, "under 1 s", short < 1)


def group_against_release(_folder):
    setup = (
        "from pairwise_core import analyze_group\n"
        "from tests.matrices import as_rows, random_matrix\n"
        "rows = [as_rows(random_matrix(7, seed=at)) for at in range(1000)]\n"
        "members = [{'name': str(at), 'matrix': each} for at, each in enumerate(rows)]"
    )
    with (
        released.Session([sys.executable], setup) as now,
        released.Session(released.python(), setup) as then,
    ):
        calls = [each.caller("analyze_group(members).to_dict()") for each in (now, then)]
        ours, theirs = side_by_side(*calls, rounds=5)
    measured = f"{ours / theirs:.2f} times as long ({duration(ours)})"
    what = "A group of 1,000 members, 7×7, against the release"
    yield Row(what, measured, "at most 1.1", ours / theirs <= 1.1)


def pooling_warnings(_folder):
    for people, size, skipped in ((30, 5, 0.05), (10, 7, 0.1), (3, 5, 0.1), (10, 7, 0.4)):
        rate = pooling_warning_rate(people, size, skipped, 300)
        what = f"`pooling_matters`, {people} members, {size}×{size}, each skipping {skipped:.0%}"
        yield Row(what, f"{rate:.0%} of 300 groups", "a minority", rate < 0.5)


def interval_coverage(_folder):
    for pattern in PATTERNS:
        held = [coverage(pattern, size, 400).mean() for size in (5, 10, 15)]
        yield Row(
            f"`rank_stability`'s 95% intervals hold the truth, {pattern}, n = 5, 10, 15",
            ", ".join(f"{share:.1%}" for share in held),
            "92% to 98%",
            all(0.92 <= share <= 0.98 for share in held),
        )


def people_coverage(_folder):
    surveys = {
        "complete answers": {},
        "a fifth of the pairs skipped": {"skipped": 0.2},
        "those gaps completed": {"skipped": 0.2, "pooling": "completed"},
        "averaged scores": {"aggregate": "scores"},
    }
    for what, options in surveys.items():
        held = [population_coverage(people, 400, **options) for people in (5, 12, 30)]
        yield Row(
            f"`vary: people` holds the population's weights, {what}; 5, 12 and 30 people",
            ", ".join(f"{share:.1%}" for share in held),
            "92% to 98%",
            all(0.92 <= share <= 0.98 for share in held),
        )


BENCHMARKS = [
    large_hierarchies,
    group_against_release,
    pooling_warnings,
    interval_coverage,
    people_coverage,
]
