import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pairwise_core import analyze, list_indices
from tests import literal
from tests.matrices import PUBLISHED, REFERENCE, matrices, random_matrix, values


@pytest.mark.parametrize("case", REFERENCE.values(), ids=REFERENCE)
def test_reference_values(case):
    result = analyze(case["matrix"])
    assert values(result) == approx(case["indices"], abs=1e-9)
    assert all(result.indices[name].exact for name in case["indices"])
    assert result.priorities.geometric == approx(case["geometric"], abs=1e-9)
    assert result.priorities.eigenvector == approx(case["eigenvector"], abs=1e-9)
    if "consistency_ratio" in case:
        assert result.verdict.consistency_ratio == approx(case["consistency_ratio"], abs=1e-9)


def published(name):
    case = PUBLISHED[name]
    return analyze(case["matrix"], random_index=case.get("ri", "simulated")), case["expected"]


@pytest.mark.parametrize("name", ["saaty_drinks", "saaty_house_repair", "mcda_four_indices"])
def test_published_ratios(name):
    result, expected = published(name)
    assert round(result.verdict.consistency_ratio, 3) == expected["cr"]


def test_published_weights():
    drinks, expected = published("saaty_drinks")
    assert np.round(drinks.priorities.eigenvector, 3).tolist() == expected["weights"]
    cars, expected = published("ahpy_issue8_two_methods")
    assert np.round(cars.priorities.eigenvector, 4).tolist() == expected["weights"]
    assert cars.priorities.column_mean == approx(expected["column_mean_weights"], abs=1e-10)


def test_textbooks_print_the_triad_form():
    result, expected = published("mcda_four_indices")
    assert round(result.indices["triad_koczkodaj"].value, 3) == expected["koczkodaj"]


def test_a_matrix_without_triangles_has_a_worst_cycle():
    result = analyze(REFERENCE["paper_7x7_without_triads"]["matrix"])
    assert round(result.indices["koczkodaj"].value, 4) == 0.9048
    assert result.worst_cycle.labels == ["a1", "a2", "a4", "a7"]
    assert result.worst_cycle.ratio == approx(1 / 2 * 6 * 1 / 2 * 7)
    assert "Use koczkodaj instead" in result.indices["triad_koczkodaj"].reason


@given(matrices(), st.floats(0, 1), st.sampled_from([(0.3, 0.3), (0, 1), (0.1, 0.7)]))
def test_agrees_with_the_literal_definitions(matrix, alpha, alpha_beta):
    result = analyze(matrix, alpha=alpha, alpha_beta=alpha_beta)
    assert values(result) == approx(literal.indices(matrix, alpha, alpha_beta), abs=1e-9)
    for method, weights in literal.priorities(matrix).items():
        assert getattr(result.priorities, method) == approx(weights, abs=1e-9)
    assert result.lambda_max == approx(literal.harker(matrix)[0])


@pytest.mark.parametrize("n", range(2, 9))
def test_complete_matrices_agree_with_the_literal_definitions(n):
    matrix = random_matrix(n, seed=n)
    assert values(analyze(matrix)) == approx(literal.indices(matrix), abs=1e-9)
    assert len(values(analyze(matrix))) == len(list_indices()) == 21


@given(matrices(3, 13))
def test_the_worst_cycle_is_real_and_gives_koczkodaj(matrix):
    result = analyze(matrix, indices=["koczkodaj"])
    if not result.comparisons.redundant:
        assert result.worst_cycle is None
        return
    cycle = [result.labels.index(label) for label in result.worst_cycle.labels]
    assert len(set(cycle)) == len(cycle) >= 3
    assert literal.product(matrix, [*cycle, cycle[0]]) == approx(result.worst_cycle.ratio)
    assert 1 - 1 / result.worst_cycle.ratio == approx(result.indices["koczkodaj"].value)


@given(matrices(2, 10), st.randoms(use_true_random=False))
def test_reordering_changes_no_index(matrix, random):
    order = random.sample(range(len(matrix)), len(matrix))
    assert values(analyze(matrix[np.ix_(order, order)])) == approx(
        values(analyze(matrix)), abs=1e-9
    )


@given(matrices(2, 10))
def test_transposing_changes_no_index_but_golden_wang(matrix):
    direct, transposed = values(analyze(matrix)), values(analyze(matrix.T))
    del direct["golden_wang"], transposed["golden_wang"]
    assert transposed == approx(direct, abs=1e-9)


def test_golden_wang_depends_on_the_direction_by_its_definition():
    matrix = np.array(REFERENCE["complete_4x4"]["matrix"])
    expected = literal.indices(matrix.T)["golden_wang"]
    assert abs(expected - literal.indices(matrix)["golden_wang"]) > 1e-3
    assert analyze(matrix.T).indices["golden_wang"].value == approx(expected)


@given(matrices(2, 30, noise=0))
def test_a_consistent_matrix_gives_exactly_zero(matrix):
    result = analyze(matrix)
    assert set(values(result).values()) == {0.0}
    assert result.lambda_max == len(matrix)
    assert result.worst_cycle is None


@given(st.sampled_from([1e-13, 1e-11, 1e-8, 6.0]).flatmap(lambda noise: matrices(noise=noise)))
def test_no_index_is_negative_or_nan(matrix):
    assert all(0 <= value < np.inf for value in values(analyze(matrix.clip(1e-12, 1e12))).values())


def test_only_the_chosen_indices_are_returned():
    result = analyze(random_matrix(5), indices=["oliva", "lls"])
    assert list(result.indices) == ["oliva", "lls"]
    assert result.worst_cycle is None
