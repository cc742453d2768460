"""The members of a large group are analysed together, and each gets what `analyze` gives alone."""

import gc

import numpy as np
import pytest
from pytest import approx

from pairwise_core import PairwiseError, analyze, analyze_group
from tests import literal
from tests.decisions import names, survey
from tests.matrices import as_rows, random_matrix


def mixed(size):
    """Careful and careless members, with few gaps and many, and some who rate most pairs equal."""
    random = np.random.default_rng(size)
    matrices = [
        member["matrix"]
        for skipped in (0, 0.1, 0.4)
        for noise in (0, 0.4, 0.7, 2)
        for member in survey(15, size, random, skipped, noise)
    ]
    tied = np.ones((size, size))
    tied[0, 1], tied[1, 0] = 3, 0.33
    best_worst = np.full((size, size), np.nan)
    best_worst[0, 1:], best_worst[1:-1, -1] = 3, 2
    return [*matrices, as_rows(tied), as_rows(best_worst), np.ones((size, size))]


def as_members(matrices):
    return [{"name": str(at), "matrix": matrix} for at, matrix in enumerate(matrices)]


@pytest.mark.parametrize("size", [3, 4, 7])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "auto", "random_index": "saaty1980", "threshold": 0.2},
        {"method": "column_mean", "random_index": 1.2},
        {"method": "geometric", "threshold": 0},
        {"random_index": "pattern"},
    ],
    ids=str,
)
def test_each_member_gets_the_analysis_of_one_alone(size, options):
    matrices = mixed(size)
    group = analyze_group(as_members(matrices), indices=[], **options)
    alone = [analyze(matrix, indices=[], **options) for matrix in matrices]
    assert [member.result.to_json() for member in group.members] == [a.to_json() for a in alone]
    if size == 7 and not options:
        assert {warning.code for each in alone for warning in each.warnings} >= {
            "best_worst_pattern",
            "method_matters",
            "methods_disagree",
            "pattern_matters",
            "rounded_reciprocal",
        }


def test_members_of_other_kinds_keep_their_places():
    matrices = [random_matrix(5, at % 3, seed=at) for at in range(40)]
    others = [
        {"name": "faulty", "matrix": [[1, 0], [0, 1]]},
        {"name": "scores", "weights": [5, 4, 3, 2, 1]},
        {"name": "silent", "comparisons": []},
        {"name": "disconnected", "comparisons": [("x", "y", 2)]},
    ]
    labels = ["x", "y", *names(3)]
    group = analyze_group(others + as_members(matrices), labels, indices=[])
    assert [member.counted for member in group.members[:4]] == [False, True, False, True]
    assert group.members[1].verdict.status == "undetermined"
    assert group.members[3].error.code == "disconnected"
    for member, matrix in zip(group.members[4:], matrices, strict=True):
        assert member.result.priorities.to_dict() == {
            method: approx(weights) for method, weights in literal.priorities(matrix).items()
        }


def test_gaps_are_filled_from_each_members_own_geometric_weights():
    matrices = np.array([random_matrix(5, 3, seed=at) for at in range(40)])
    weights = np.array([literal.geometric(matrix) for matrix in matrices])
    filled = np.where(np.isnan(matrices), weights[:, :, None] / weights[:, None], matrices)
    group = analyze_group(as_members(matrices), indices=[], pooling="completed")
    assert np.array(group.aggregated_judgments.matrix) == approx(np.exp(np.log(filled).mean(0)))


def test_a_group_in_which_everyone_is_consistent():
    group = analyze_group(as_members([np.ones((4, 4))] * 40), indices=[])
    assert (group.summary.acceptable, group.consensus) == (40, 1)


def test_the_garbage_collector_runs_again_after_a_refusal():
    with pytest.raises(PairwiseError):
        analyze_group([{"name": "silent", "comparisons": []}], ["x", "y"])
    assert gc.isenabled()
