import json
import math

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from pairwise_core import analyze, simulate
from pairwise_core.base import DEFAULT_LIMITS
from pairwise_core.simulations._exact_indices import ExactIndices, ExactIndicesParameters
from tests.matrices import as_rows, connected_graph, on_graph, random_matrix


def plan_of(graph, **options):
    matrix = as_rows(on_graph(graph, np.random.default_rng(0), 0.1))
    parameters = ExactIndicesParameters(kind="exact_indices", matrix=matrix, **options)
    return ExactIndices(parameters, DEFAULT_LIMITS)


@pytest.mark.slow
def test_exact_averages_at_fifteen():
    matrix = np.ones((15, 15))
    matrix[2, 14], matrix[14, 2] = 4, 1 / 4
    found = simulate("exact_indices", matrix=matrix, indices=["cycle_i1", "cycle_i2"]).indices
    through = sum(math.perm(13, length - 2) for length in range(3, 16))
    every = sum(math.perm(15, length) // (2 * length) for length in range(3, 16))
    expected = [0.75 * through / every, 0.75 * through**0.5 / every]
    assert [index.value for index in found.values()] == approx(expected, rel=1e-9, abs=0)
    assert all(index.exact for index in found.values())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("graph", "names", "actions"),
    [
        (nx.windmill_graph(2, 12), ["cycle_i1"], {"tally"}),
        (nx.complete_graph(16), ["cycle_i1"], {"sample"}),
        (connected_graph(24, 45, np.random.default_rng(1)), ["salo_hamalainen"], {"paths"}),
        (connected_graph(30, 58, np.random.default_rng(30)), ["koczkodaj"], {"search"}),
    ],
)
def test_outcomes_that_went_through_json_give_the_same_answer(graph, names, actions):
    plan = plan_of(graph, indices=names)
    assert {task.action for task in plan._schedule.tasks} == actions
    stored = [json.dumps(plan.run(shard)) for shard in range(plan.shards)]
    merged = plan_of(graph, indices=names).merge(map(json.loads, stored))
    assert sum(map(len, stored)) + len(merged.to_json()) <= plan.stored_bytes
    plan._schedule.tasks = []
    assert merged == plan.merge(iter([]))


def test_a_hopeless_search_is_not_started():
    assert plan_of(nx.ladder_graph(60)).shards == 0


def test_the_plot_shows_every_index_and_tells_long_labels_apart():
    labels = [f"Supplier of galvanised steel beams in the {side}" for side in "NESW"]
    result, figure = analyze(random_matrix(4, 1), labels), Figure()
    ExactIndices.draw(result, figure)
    bars = {
        label.get_text(): bar.get_width()
        for axes in figure.axes
        for label, bar in zip(axes.get_yticklabels(), axes.patches, strict=True)
    }
    assert len(bars) == len(result.indices) + len(labels)
    assert all(bars[name] == (index.value or 0) for name, index in result.indices.items())
