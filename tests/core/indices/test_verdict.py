import pytest
from pytest import approx

from pairwise_core import analyze
from tests.matrices import REFERENCE, random_matrix


@pytest.mark.parametrize("name", ["tree", "two_alternatives"])
def test_a_tree_is_undetermined(name):
    verdict = analyze(REFERENCE[name]["matrix"]).verdict
    assert (verdict.status, verdict.consistency_ratio) == ("undetermined", None)


def test_the_threshold_decides():
    matrix = REFERENCE["complete_4x4"]["matrix"]  # Its ratio is 0.164.
    assert analyze(matrix).verdict.status == "inconsistent"
    assert analyze(matrix, threshold=0.17).verdict.status == "acceptable"


@pytest.mark.parametrize(
    ("n", "missing", "given", "used"),
    [
        (7, 0, "saaty1980", 1.32),
        (7, 12, "simulated", 1.341 * 3 / 15),
        (7, 12, 0.4, 0.4),
        (12, 0, "saaty1980", 1.536),
        (20, 0, "simulated", (1.7699 * 20 - 4.3513) / 19),
    ],
)
def test_random_index(n, missing, given, used):
    result = analyze(random_matrix(n, missing), indices=["saaty_ci"], random_index=given)
    assert result.verdict.random_index == approx(used)
    assert result.verdict.consistency_ratio == approx(result.indices["saaty_ci"].value / used)


def test_ties_share_a_rank():
    ranking = analyze([("a", "b", 1), ("b", "c", 3), ("d", "c", 9)]).ranking
    assert [(place.rank, place.label) for place in ranking] == [
        (1, "d"),
        (2, "a"),
        (2, "b"),
        (4, "c"),
    ]


def test_different_winners_are_pointed_out():
    disagreements = 0
    for seed in range(40):
        result = analyze(random_matrix(5, seed=seed, noise=1.5))
        winners = {w.index(max(w)) for w in result.priorities.to_dict().values()}
        assert [w.code for w in result.warnings] == ["methods_disagree"] * (len(winners) > 1)
        disagreements += len(winners) > 1
    assert 0 < disagreements < 40
