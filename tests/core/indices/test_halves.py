"""Exact cycle averages by meeting in the middle."""

import math

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

from pairwise_core import analyze
from pairwise_core.indices._cycles import tallies
from pairwise_core.indices._cycles.graph import Graph
from pairwise_core.indices._measures import Measures
from pairwise_core.kernels import dense
from tests.matrices import matrices, random_matrix


def by_halves(residuals):
    everyone = 2 ** len(residuals) - 1
    firsts = range(len(residuals) - 2)
    return tallies.add(
        [tallies.sums_by_halves(residuals[at:, at:], *[everyone] * 2) for at in firsts]
    )


@given(matrices(3, 10))
def test_halves_agree_with_visiting_every_cycle(matrix):
    residuals = Measures(np.log(matrix)).residuals
    assert by_halves(residuals) == approx(dense.cycle_sums(residuals), rel=1e-10)


def test_extreme_judgments_do_not_overflow():
    logs = np.triu(np.random.default_rng(0).choice([-27.6, 0, 27.6], (10, 10)), 1)
    residuals = Measures(logs - logs.T).residuals
    assert by_halves(residuals) == approx(dense.cycle_sums(residuals), rel=1e-10)


@pytest.mark.parametrize("error", [1e-10, 1e-5, 0.09, 0.2, 25])
def test_one_wrong_answer_among_twelve_however_slight(error):
    matrix = np.ones((12, 12))
    matrix[3, 8], matrix[8, 3] = math.exp(error), math.exp(-error)
    misfit = -math.expm1(-math.log(matrix[3, 8]))
    through = sum(math.perm(10, length - 2) for length in range(3, 13))
    every = sum(math.perm(12, length) // (2 * length) for length in range(3, 13))
    found = analyze(matrix, indices=["cycle_i1", "cycle_i2"]).indices.values()
    expected = [misfit * through / every, misfit * through**0.5 / every]
    assert [index.value for index in found] == approx(expected, rel=1e-9, abs=0)
    assert all(index.exact for index in found)


def test_the_shares_add_up(monkeypatch):
    monkeypatch.setattr(tallies, "_SHARED_SIZE", 10)
    graph = Graph(Measures(np.log(random_matrix(11, 2))).residuals)
    assert tallies.shares_of(graph) > 1
    assert tallies.whole_tally(graph) == approx(dense.cycle_sums(graph.residuals), rel=1e-10)
