"""Where few comparisons link clusters, an interval is right, or there is no value."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from pairwise_core import analyze, simulate
from pairwise_core.indices._cycles import samples
from pairwise_core.indices._cycles.block import REQUEST_BUDGET
from pairwise_core.indices._cycles.census import take_census
from pairwise_core.indices._cycles.graph import Graph
from pairwise_core.indices._measures import Measures
from tests.clusters import Family, chain, double_ring, joined_cliques, ladder, ring
from tests.matrices import on_graph

AVERAGES = ["cycle_i1", "cycle_i2"]
NO_SEARCH = replace(REQUEST_BUDGET, enumerated_size=2, search_steps_per_vertex=0)
LARGE = [(ring, 16, 6), (ring, 10, 20), (ring, 50, 4), (double_ring, 25, 8), (double_ring, 4, 30)]
LARGE += [(chain, 33, 6), (chain, 2, 60), (ladder, 20, 5), (ladder, 5, 20)]
SMALL = {
    "three links": joined_cliques(nx.path_graph(2), 6, 3),
    "ladder": joined_cliques(nx.ladder_graph(3), 3, 1),
    "star": joined_cliques(nx.star_graph(2), 5, 2),
    "grid": nx.grid_2d_graph(4, 5),
    "band": nx.circulant_graph(15, [1, 2]),
    "hubs": nx.complete_bipartite_graph(3, 9),
    "wheel": nx.wheel_graph(12),
    "petersen": nx.petersen_graph(),
}


def assert_near(found, expected):
    """Within twice the margin, which is four standard errors. The margin must be of use."""
    for name, value in expected.items():
        width = found[name].upper - found[name].lower
        assert abs(found[name].value - value) <= width < value / 3


@pytest.mark.parametrize("family", [ring(3, 5), double_ring(3, 4), chain(3, 5), ladder(3, 3)])
def test_the_closed_forms_agree_with_networkx(family):
    cycles = [nx.cycle_graph(cycle) for cycle in nx.simple_cycles(family.graph)]
    assert len(cycles) == family.cycles
    assert sum(cycle.has_edge(*family.wrong) for cycle in cycles) == family.through


@pytest.mark.parametrize(("kind", "count", "size"), LARGE)
def test_large_families_get_right_values(kind, count, size):
    family = kind(count, size)
    matrix = family.matrix()
    assert take_census(Graph(np.log(matrix)), 1e8).log_count == approx(math.log(family.cycles))
    measures = Measures(np.log(matrix), budget=replace(NO_SEARCH, wanted_sample=1000))
    assert_near(
        {"cycle_i1": measures.cycle_mean, "cycle_i2": measures.cycle_root}, family.averages()
    )


def test_a_request_gets_the_right_value():
    family = ring(16, 6)
    assert_near(analyze(family.matrix()).indices, family.averages())


@pytest.mark.slow
def test_a_job_gets_the_right_value():
    family = double_ring(8, 6)
    result = simulate("exact_indices", matrix=family.matrix(), indices=AVERAGES)
    assert_near(result.indices, family.averages())


@pytest.mark.parametrize("graph", SMALL.values(), ids=SMALL)
def test_a_census_counts_every_cycle_and_draws_them_evenly(graph):
    random = np.random.default_rng(0)
    (block,) = Measures(np.log(on_graph(graph, random, 0.3))).blocks
    census = take_census(block, 1e8)
    count = math.exp(census.log_count)
    assert count - block.edges / 2 == approx(block.tally.cycles)
    misfits = 1 - np.exp(-np.abs(census.draw(20_000, random)))
    for drawn, exact in (misfits, block.tally.total), (misfits**2, block.tally.squares):
        assert drawn.mean() == approx(exact / count, abs=4 * drawn.std() / 20_000**0.5)


def test_a_rare_kind_of_cycle_is_within_the_interval():
    """One cycle in a hundred misses the wrong pair, so a small sample often has none of them."""
    family, hits = ladder(3, 4), 0
    budget, truth = replace(NO_SEARCH, wanted_sample=1), family.averages()["cycle_i1"]
    for seed in range(60):
        index = Measures(np.log(family.matrix()), seed=seed, budget=budget).cycle_mean
        hits += index.lower <= truth <= index.upper
    assert hits >= 54


@pytest.mark.parametrize("family", [ring(33, 6), ring(10, 20), chain(2, 60), ladder(20, 5)])
def test_without_a_census_lost_walks_give_no_value(family, monkeypatch):
    monkeypatch.setattr(samples, "take_census", lambda *_: None)
    index = Measures(np.log(family.matrix()), budget=NO_SEARCH).cycle_mean
    assert index.value is None
    assert "too many cycles" in index.reason


def test_without_a_census_walks_that_span_the_clusters_count(monkeypatch):
    monkeypatch.setattr(samples, "take_census", lambda *_: None)
    family = double_ring(4, 8)
    assert_near(analyze(family.matrix(), indices=AVERAGES).indices, family.averages())


def test_a_few_hubs_between_cliques_are_bottlenecks_too():
    """The longest cycles, which are nearly all, go through a clique between each two hubs."""
    graph = nx.full_join(nx.caveman_graph(20, 6), nx.empty_graph(range(120, 123)))
    family = Family(graph, (0, 1), 0, 0)
    # In one of the three cliques of twenty, a path takes the wrong pair about one time in four.
    paths = {length: math.perm(6, length) for length in range(1, 7)}
    taking = sum(ways * (length - 1) / 15 for length, ways in paths.items()) / sum(paths.values())
    index = Measures(np.log(family.matrix()), budget=NO_SEARCH).cycle_mean
    assert_near({"cycle_i1": index}, {"cycle_i1": 8 / 9 * 3 / 20 * taking})


def test_inconsistency_too_rare_to_draw_is_not_reported_as_none():
    family = ring(20, 6)
    shortcut = (0, 4), (10, 4)
    family.graph.add_edge(*shortcut)
    index = Measures(np.log(family._replace(wrong=shortcut).matrix()), budget=NO_SEARCH).cycle_mean
    assert index.value is None
    assert "too rare" in index.reason
