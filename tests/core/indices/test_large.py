"""Sizes at which the choice of method, estimates and overflow matter."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from pytest import approx

from pairwise_core import analyze
from pairwise_core.indices._cycles.block import JOB_BUDGET, REQUEST_BUDGET
from pairwise_core.indices._measures import Measures
from pairwise_core.indices._table import INDICES
from tests import literal
from tests.matrices import connected_graph, matrices, on_graph, random_matrix, values

AVERAGES = ["cycle_i1", "cycle_i2"]
EXTREMES = ["koczkodaj", "salo_hamalainen"]
SEARCH_ONLY = replace(REQUEST_BUDGET, enumerated_size=2, subset_size=2)
ESTIMATES_ONLY = replace(SEARCH_ONLY, search_steps_per_vertex=0, wanted_sample=500)


def under(budget, matrix, names, seed=0):
    measures = Measures(np.log(matrix), seed=seed, budget=budget)
    return {name: INDICES[name].evaluate(measures) for name in names}


def assert_literal(found, matrix):
    expected = literal.indices(matrix)
    for name, index in found.items():
        assert index.exact
        assert index.value == approx(expected[name], abs=1e-9)


@given(matrices(3, 7))
def test_the_sparse_search_agrees_with_enumeration(matrix):
    assert_literal(under(SEARCH_ONLY, matrix, AVERAGES + EXTREMES), matrix)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_sparse_graphs_of_many_blocks_are_exact(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(9, 45))
    matrix = on_graph(connected_graph(n, n + 5, random), random)
    assert_literal(analyze(matrix, indices=AVERAGES + EXTREMES).indices, matrix)


def test_a_ladder_has_few_cycles_among_countless_dead_ends():
    matrix = on_graph(nx.ladder_graph(60), np.random.default_rng(1), 0.1)
    cycles = [[*range(i, j + 1), *range(j + 60, i + 59, -1)] for j in range(60) for i in range(j)]
    expected = literal.over_cycles(matrix, cycles, 0.5, (0.3, 0.3))[:3]
    found = analyze(matrix, indices=["koczkodaj", *AVERAGES]).indices.values()
    assert [index.value for index in found] == approx(expected, abs=1e-9)
    assert all(index.exact for index in found)


@pytest.mark.parametrize(("block", "names"), [(12, AVERAGES), (16, EXTREMES)])
def test_exact_up_to_the_promised_block_size(block, names):
    random = np.random.default_rng(0)
    found = analyze(on_graph(nx.barbell_graph(block, 2), random, 0.05), indices=names).indices
    assert all(index.exact for index in found.values())
    beyond = analyze(random_matrix(block + 1, noise=0.05), indices=names).indices
    assert all(not i.exact and i.lower <= i.value <= i.upper for i in beyond.values())


@given(matrices(4, 14))
def test_bounds_hold_the_exact_value(matrix):
    exact = under(REQUEST_BUDGET, matrix, EXTREMES)
    for name, index in under(ESTIMATES_ONLY, matrix, EXTREMES).items():
        if index.value is None:
            assert "too wide" in index.reason
        elif index.exact:
            assert index.value == approx(exact[name].value, abs=1e-12)
        else:
            assert index.basis == "bounds"
            assert index.lower <= exact[name].value <= index.upper


@pytest.mark.parametrize(
    ("n", "edges", "noise"), [(11, 55, 0.5), (12, 45, 0.1), (30, 52, 0.3), (60, 80, 1.0)]
)
@pytest.mark.slow
def test_intervals_hold_the_exact_value_nine_times_in_ten(n, edges, noise):
    names = [*AVERAGES, "cycle_alpha_beta"]
    hits = dict.fromkeys(names, 0)
    for graph in range(10):
        random = np.random.default_rng(graph)
        matrix = on_graph(connected_graph(n, edges, random), random, noise)
        exact = under(JOB_BUDGET, matrix, names)
        assert all(index.exact for index in exact.values())
        for seed in range(20):
            for name, index in under(ESTIMATES_ONLY, matrix, names, 20 * graph + seed).items():
                assert index.basis == "sampling"
                hits[name] += index.lower <= exact[name].value <= index.upper
    assert min(hits.values()) >= 180


def test_one_wrong_answer_among_many_is_not_missed_by_sampling():
    n = 100
    matrix = np.ones((n, n))
    matrix[0, 1], matrix[1, 0] = 4, 1 / 4
    through = sum(math.perm(n - 2, length - 2) for length in range(3, n + 1))
    every = sum(math.perm(n, length) // (2 * length) for length in range(3, n + 1))
    found = analyze(matrix).indices
    width = found["cycle_i1"].upper - found["cycle_i1"].lower
    assert found["cycle_i1"].value == approx(0.75 * through / every, abs=width)  # Four errors.
    assert found["koczkodaj"].lower <= 0.75 <= found["koczkodaj"].upper < 0.75 + 1e-6


@pytest.mark.parametrize(("n", "missing"), [(20, 0), (50, 612), (100, 0), (100, 2475)])
@pytest.mark.parametrize("noise", [0.003, 0.5])
def test_dense_matrices_get_values(n, missing, noise):
    found = analyze(random_matrix(n, missing, noise=noise)).indices
    assert all(found[name].lower <= found[name].value for name in AVERAGES + EXTREMES)


def test_the_seed_decides_the_sample():
    matrix = random_matrix(13)
    assert analyze(matrix) == analyze(matrix)
    assert analyze(matrix, seed=1).indices["cycle_i1"] != analyze(matrix).indices["cycle_i1"]


@pytest.mark.slow
def test_a_thousand_sparse_alternatives():
    random = np.random.default_rng(0)
    matrix = on_graph(connected_graph(1000, 5000, random), random)
    result = analyze(matrix)
    eigenvalue, vector = literal.harker(matrix)
    assert result.lambda_max == approx(eigenvalue, abs=1e-9)
    assert result.priorities.eigenvector == approx(vector, rel=1e-7)
    assert result.priorities.geometric == approx(literal.geometric(matrix), rel=1e-7)
    for name in ("cycle_i1", "salo_hamalainen"):
        assert result.indices[name].value is None
        assert "Use gci_unbiased instead" in result.indices[name].reason


@pytest.mark.slow
def test_a_thousand_dense_alternatives():
    logs = np.triu(np.random.default_rng(0).normal(0, 0.5, (1000, 1000)), 1)
    matrix = np.exp(logs - logs.T)
    result = analyze(matrix)
    weights = np.array(result.priorities.eigenvector)
    assert matrix @ weights == approx(result.lambda_max * weights, rel=1e-10)
    assert result.indices["gci_unbiased"].value == approx(0.25, rel=0.01)
    assert result.indices["triad_i1"].exact


def test_a_value_that_underflows_is_not_reported_as_zero():
    found = analyze(random_matrix(320), indices=AVERAGES).indices
    assert found["cycle_i1"].basis == "sampling"
    assert "too small" in found["cycle_i2"].reason


def chain(n, ratio):
    return [(f"x{at}", f"x{at + 1}", ratio) for at in range(n - 1)]


@pytest.mark.parametrize("method", ["eigenvector", "geometric", "column_mean"])
def test_a_chain_whose_weights_underflow_is_ranked_rightly(method):
    result = analyze(chain(400, 9), [f"x{at}" for at in reversed(range(400))], method=method)
    assert [(p.rank, p.label) for p in result.ranking] == [(at + 1, f"x{at}") for at in range(400)]
    assert result.ranking[0].weight == approx(8 / 9)
    assert set(values(result).values()) == {0.0}


@pytest.mark.parametrize(("step", "closing"), [(1, 5), (9, 9)])
def test_a_ring_matches_its_closed_forms(step, closing):
    n = 400
    around = (n - 1) * math.log(step) + math.log(closing)
    excess = 2 * math.cosh(around / n) - 2  # Rescaled, the matrix is circulant.
    result = analyze([*chain(n, step), (f"x{n - 1}", "x0", closing)])
    one_way = np.array([d * math.log(step) for d in range(1, n) for _ in range(n - d)])
    expected = dict.fromkeys(["koczkodaj", *AVERAGES], 1 - math.exp(-around)) | {
        "lls": 2 * around**2 / n,
        "saaty_ci": excess / (n - 1),
        "oliva": excess / 2,
        "salo_hamalainen": np.mean(np.tanh(one_way / 2) - np.tanh((one_way - around) / 2)) / 2,
    }
    assert {name: result.indices[name].value for name in expected} == approx(expected, rel=1e-8)
    assert all(result.indices[name].exact for name in expected)
    assert result.worst_cycle.log_ratio == approx(around)
    assert result.worst_cycle.ratio == (approx(5) if step == 1 else None)


def test_an_eigenvector_that_spans_more_than_a_float_is_ranked_rightly():
    triangle = [("x399", "p", 9), ("p", "q", 9), ("q", "x399", 9)]
    result = analyze(chain(400, 3) + triangle, indices=[])
    # Along the chain, a weight is 3/t of the next, where t + 1/t - 2 = λ - n, which is over 7.
    order = [place.label for place in result.ranking if place.label.startswith("x")]
    assert order == [f"x{at}" for at in reversed(range(400))]
    assert "eigenvector_unstable" not in [warning.code for warning in result.warnings]


def test_an_eigenvector_that_rounding_decides_is_flagged():
    def triangle(at):
        return [(at, f"p{at}", 9), (f"p{at}", f"q{at}", 9), (f"q{at}", at, 9)]

    result = analyze(chain(60, 1) + triangle("x0") + triangle("x59"), indices=[])
    assert "eigenvector_unstable" in [warning.code for warning in result.warnings]


def test_residuals_too_large_to_exponentiate():
    layers = [[f"{level}.{at}" for at in range(6)] for level in range(60)]
    pairs = [(a, b, 1e12) for at in range(59) for a in layers[at] for b in layers[at + 1]]
    result = analyze([*pairs, ("59.0", "0.0", 1e12)])
    assert all(0 <= value < np.inf for value in values(result).values())
    # Entries of 1e12 dominate: λ is their geometric mean times that of the choices on the way.
    assert result.lambda_max == approx(1e12 * 6 ** (58 / 60), rel=1e-6)
