import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy.optimize import minimize

from pairwise_core import DisconnectedError, LimitError, PairwiseError, complete
from pairwise_core.advice import CompletionInput, completion_json, completion_of
from pairwise_core.base import DEFAULT_LIMITS
from tests import literal
from tests.matrices import PUBLISHED, as_rows, matrices, random_matrix


def test_bozokis_matrix():
    case = PUBLISHED["bozoki_4x4_incomplete"]
    result = complete(case["matrix"], case["labels"], method="eigenvalue")
    assert [(p.a, p.b, round(p.value, 6)) for p in result.filled] == [("c", "d", 0.730297)]
    assert np.round(result.priorities, 4).tolist() == case["expected"]["weights"]
    assert round((result.lambda_max - 4) / 3 / case["ri"], 4) == case["expected"]["cr"]


@given(matrices())
def test_geometric(matrix):
    weights = literal.geometric(matrix)
    expected = np.where(np.isnan(matrix), np.outer(weights, 1 / weights), matrix)
    result = complete(matrix)
    assert np.array(result.matrix) == approx(expected)
    assert result.priorities == approx(weights)
    assert result.lambda_max == approx(literal.harker(expected)[0])


@given(matrices(2, 14))
def test_the_eigenvalue_completion_is_stationary(matrix):
    result = complete(matrix, method="eigenvalue")
    full = np.array(result.matrix)
    (eigenvalue, right), (_, left) = literal.harker(full), literal.harker(full.T)
    flow = left[:, None] * full * right / (left @ right)
    assert (flow - flow.T)[np.isnan(matrix)] == approx(0, abs=1e-8)
    assert full[~np.isnan(matrix)] == approx(matrix[~np.isnan(matrix)], rel=1e-15)
    assert result.lambda_max == approx(eigenvalue)
    assert result.priorities == approx(right)
    assert result.warnings == []


def test_a_general_optimiser_finds_nothing_lower():
    matrix = random_matrix(7, 10, noise=1.0)
    missing = np.triu(np.isnan(matrix))

    def eigenvalue(logs):
        upper = np.triu(np.log(matrix))
        upper[missing] = logs
        return literal.harker(np.exp(upper - upper.T))[0]

    best = minimize(eigenvalue, np.zeros(10)).fun
    assert best - 1e-6 < complete(matrix, method="eigenvalue").lambda_max <= best + 1e-12


def test_refusals():
    with pytest.raises(DisconnectedError):
        complete([("a", "b", 2), ("c", "d", 2)])
    with pytest.raises(PairwiseError, match="over 1e100"):
        complete([(f"x{at}", f"x{at + 1}", 9) for at in range(399)])


@pytest.mark.parametrize("missing", [0, 1, 6])
def test_the_writer_gives_the_results_json(missing):
    labels = ['"filled":[]', "名", "back\\", "d", "e"]
    request = CompletionInput(labels=labels, matrix=as_rows(random_matrix(5, missing)))
    expected = completion_of(request, DEFAULT_LIMITS).to_json()
    assert completion_json(request, DEFAULT_LIMITS) == expected


def test_an_answer_of_a_gigabyte_is_refused():
    labels = [f"{at}".rjust(200, "😀") for at in range(1000)]
    star = [{"a": labels[0], "b": label, "value": 2} for label in labels[1:]]
    with pytest.raises(LimitError, match="shorter labels"):
        completion_json(CompletionInput(comparisons=star), DEFAULT_LIMITS)
