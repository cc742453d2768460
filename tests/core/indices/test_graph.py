import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pairwise_core.indices._graph import biconnected_blocks, members, pattern_of, standard_form
from tests.matrices import on_graph


def matrix_of(graph):
    return on_graph(graph, np.random.default_rng(0))


@given(st.integers(2, 80), st.floats(0, 2.5), st.integers(0, 1000))
def test_blocks_are_those_of_networkx(n, edges_each, seed):
    graph = nx.gnm_random_graph(n, int(edges_each * n), seed)
    expected = sorted(map(sorted, nx.biconnected_components(graph)))
    assert sorted(biconnected_blocks(matrix_of(graph))) == expected


def test_each_small_shape_keeps_its_shape_and_nearly_all_have_one_form():
    random = np.random.default_rng(0)
    graphs = [graph for graph in nx.graph_atlas_g()[3:] if nx.is_biconnected(graph)]
    ambiguous = 0
    for graph in graphs:
        matrix = matrix_of(graph)
        orders = (random.permutation(len(graph)) for _ in range(3))
        forms = {standard_form(pattern_of(matrix[np.ix_(order, order)])) for order in orders}
        ambiguous += len(forms) > 1
        rebuilt = nx.Graph({at: list(members(others)) for at, others in enumerate(forms.pop())})
        assert nx.is_isomorphic(rebuilt, graph)
    assert ambiguous < len(graphs) / 100
