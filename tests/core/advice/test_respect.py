import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy.optimize import linprog

from pairwise_core import advise, analyze
from tests import literal
from tests.experiments import on_scale
from tests.matrices import cases, matrices


def can_be_bettered(matrix, weights):
    """By the definition: shrink some errors, and neither grow nor overshoot any."""
    rows, columns = np.nonzero(np.triu(~np.isnan(matrix), 1))
    errors = np.log(weights[rows] / weights[columns] / matrix[rows, columns])
    errors[np.abs(errors) < 1e-9] = 0
    change = np.eye(len(matrix))[rows] - np.eye(len(matrix))[columns]
    limits = np.concatenate([np.abs(errors) - errors, np.abs(errors) + errors])
    best = linprog(np.sign(errors) @ change, np.vstack([change, -change]), limits, bounds=(-9, 9))
    return best.fun < -1e-7


def test_the_published_inefficient_eigenvector():
    case = cases("advice.json")["pareto"]
    matrix, expected = case["input"]["matrix"], case["expected"]
    assert analyze(matrix).priorities.eigenvector == approx(expected["eigenvector"], abs=1e-6)
    assert advise(matrix).efficient is expected["eigenvector_efficient"]
    assert advise(matrix, method="geometric").efficient is expected["geometric_efficient"]


def test_efficiency_agrees_with_a_linear_program():
    found = []
    for seed in range(40):
        matrix = on_scale(5, seed % 6, seed, noise=0.5)
        found.append(advise(matrix, threshold=9).efficient)
        assert found[-1] != can_be_bettered(matrix, literal.harker(matrix)[1])
    assert set(found) == {True, False}


@given(matrices(2, 9))
def test_order_violations_by_their_definition(matrix):
    advice = advise(matrix, method="geometric", threshold=1e6)
    weights = literal.geometric(matrix)
    expected = np.argwhere((matrix > 1) & (weights[:, None] <= weights))
    found = {(each.a, each.b): each.value for each in advice.order_violations}
    assert found == approx({(f"a{i + 1}", f"a{j + 1}"): matrix[i, j] for i, j in expected})
    assert list(found.values()) == sorted(found.values(), reverse=True)
    assert advice.efficient


def test_equal_weights_violate_every_preference():
    violations = advise([("x", "y", 3), ("y", "z", 3), ("z", "x", 3)]).order_violations
    assert [(each.a, each.b) for each in violations] == [("x", "y"), ("y", "z"), ("z", "x")]
    assert "they weigh the same" in violations[0].message


@pytest.mark.parametrize(("method", "used"), [("eigenvector",) * 2, ("auto", "geometric")])
def test_the_method_decides_whether_a_lone_answer_is_respected(method, used):
    circle = [("x", "y", 5), ("y", "z", 5), ("z", "x", 5)]
    advice = advise([*circle, ("new", "x", 2)], method=method)
    violated = "new" in [each.a for each in advice.order_violations]
    warned = "method_matters" in [warning.code for warning in advice.warnings]
    assert advice.method == used
    assert violated == warned == (not advice.efficient) == (used == "eigenvector")


def test_disconnected_judgments_have_no_weights_to_check():
    advice = advise([("x", "y", 3), ("u", "v", 2)])
    assert (advice.efficient, advice.order_violations) == (None, [])
