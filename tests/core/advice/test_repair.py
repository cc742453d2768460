import itertools

import numpy as np
import pytest
from pytest import approx

from pairwise_core import advise, analyze
from tests import experiments, literal
from tests.experiments import SCALE, on_scale, repair_rank
from tests.matrices import cases, random_matrix


def repaired(matrix, changes):
    matrix = np.array(matrix)
    for change in changes:
        i, j = int(change.a[1:]) - 1, int(change.b[1:]) - 1
        matrix[i, j], matrix[j, i] = change.value, 1 / change.value
    return matrix


def test_a_preference_is_not_reversed_needlessly():
    upper = {(1, 2): 1 / 4, (1, 3): 1 / 2, (1, 4): 2, (2, 3): 6, (2, 4): 2, (3, 4): 1}
    advice = advise({(f"a{i}", f"a{j}"): value for (i, j), value in upper.items()})
    assert [change.reverses for change in advice.repair] == [False]
    assert advice.repair_is_shortest


def test_the_published_shortest_repair():
    case = cases("advice.json")["minimal_repair"]
    advice = advise(case["input"]["matrix"], random_index=case["input"]["random_index"])
    assert advice.verdict.consistency_ratio == approx(case["expected"]["cr"], abs=0.005)
    assert [(c.a, c.b, c.reverses) for c in advice.repair] == [("a1", "a3", True)]
    assert "reverses the preference" in advice.repair[0].message
    assert advice.repair_is_shortest


def every_repair(matrix, most_lambda):
    """The rank of each repair of up to two changes, with no shortcut."""
    pairs = np.argwhere(np.triu(~np.isnan(matrix), 1)).tolist()
    harker = np.nan_to_num(matrix) + np.diag(np.isnan(matrix).sum(axis=1))
    for chosen in [*itertools.combinations(pairs, 1), *itertools.combinations(pairs, 2)]:
        rows, columns = np.array(chosen).T
        values = np.array(list(itertools.product(SCALE, repeat=len(chosen))))
        trials = np.repeat(harker[None], len(values), axis=0)
        trials[:, rows, columns], trials[:, columns, rows] = values, 1 / values
        old = np.log(matrix[rows, columns])
        for new in np.log(values[np.linalg.eigvals(trials).real.max(axis=1) <= most_lambda]):
            yield len(chosen), (old * new < 0).sum(), np.abs(new - old).sum()


@pytest.mark.parametrize("seed", range(8))
def test_the_reference_search_agrees_with_trying_everything(seed):
    matrix = on_scale(4, seed % 2, seed)
    most = 4 + 0.25 / (1 + seed % 2)
    expected = min(every_repair(matrix, most))
    assert experiments.best_repair_rank(matrix, most) == approx(expected)


@pytest.mark.parametrize("n", [3, 4, 5, 6])
def test_up_to_six_the_repair_is_the_best_there_is(n):
    compared = 0
    for seed in range(12):
        missing = seed % (1 + (n - 1) * (n - 2) // 3)
        # Values off the scale, answers by chance, and noisy ones.
        matrix = [
            random_matrix(n, missing, seed, 0.9),
            on_scale(n, missing, seed, None if n < 6 else 1.2),
            on_scale(n, missing, seed, 1.0),
        ][seed % 3]
        advice = advise(matrix, threshold=0.05 if seed % 4 == 0 else 0.1)
        if advice.verdict.status == "inconsistent":
            compared += 1
            expected = experiments.best_repair_rank(matrix, experiments.most_lambda(advice))
            assert repair_rank(advice) == approx(expected)
            assert advice.repair_is_shortest
    assert compared >= 6


@pytest.mark.parametrize("n", [9, 15, 40])
def test_a_long_repair_is_not_called_the_shortest_and_has_nothing_to_spare(n):
    matrix = on_scale(n, n, seed=n)
    advice = advise(matrix)
    most = experiments.most_lambda(advice)
    assert literal.harker(repaired(matrix, advice.repair))[0] <= most
    assert not advice.repair_is_shortest
    assert "Fewer might do" in advice.repair_message
    for spared in advice.repair[-10:]:
        others = [change for change in advice.repair if change is not spared]
        assert literal.harker(repaired(matrix, others))[0] > most


def test_a_few_slips_among_many_answers_are_proved_shortest():
    matrix = on_scale(12, 0, seed=0, noise=0.1)
    for i, j in (0, 5), (3, 9):
        matrix[i, j], matrix[j, i] = 60, 1 / 60
    advice = advise(matrix, threshold=0.03)
    assert {(change.a, change.b) for change in advice.repair} == {("a1", "a6"), ("a4", "a10")}
    assert advice.repair_is_shortest


def test_by_pattern_each_failing_block_is_repaired():
    matrix = np.where(np.eye(9), 1, np.nan)
    blocks = [on_scale(4, 1, seed=0), on_scale(3, 0, seed=0), np.ones((3, 3))]
    for start, block in zip((0, 3, 5), blocks, strict=True):
        matrix[start : start + len(block), start : start + len(block)] = block
    matrix[7, 8], matrix[8, 7] = 5, 1 / 5
    advice = advise(matrix, random_index="pattern")
    apart = [repair_rank(advise(block, random_index="pattern")) for block in blocks[:2]]
    assert repair_rank(advice) == approx(np.sum(apart, axis=0))
    after = analyze(repaired(matrix, advice.repair), random_index="pattern", indices=[]).verdict
    assert after.status == "acceptable"
    assert after.consistency_ratio == approx(advice.consistency_ratio_after_repair)
    assert advice.repair_is_shortest


def test_a_threshold_of_zero_asks_for_consistency():
    advice = advise([("x", "y", 2), ("y", "z", 2), ("x", "z", 9)], threshold=0)
    assert [(change.a, change.b, change.value) for change in advice.repair] == [("x", "z", 4)]


def test_values_far_beyond_the_scale_are_repaired():
    matrix = random_matrix(6, 3, noise=12).clip(1e-12, 1e12)
    advice = advise(matrix)
    assert literal.harker(repaired(matrix, advice.repair))[0] <= experiments.most_lambda(advice)


def test_no_repair_is_not_called_the_shortest():
    assert not advise(np.ones((3, 3))).repair_is_shortest
