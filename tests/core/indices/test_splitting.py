import networkx as nx
import numpy as np
import pytest

from pairwise_core.indices._cycles.splitting import biconnected_blocks
from tests.matrices import on_graph


@pytest.mark.parametrize("seed", range(40))
def test_blocks_agree_with_networkx_and_join_one_at_a_time(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(2, 30))
    graph = nx.gnp_random_graph(n, random.choice([1.5 / n, 3 / n, 0.7]), seed)
    blocks = biconnected_blocks(on_graph(graph, random))
    assert sorted(blocks) == sorted(map(sorted, nx.biconnected_components(graph)))
    placed = set()
    for block in blocks:
        assert len(placed.intersection(block)) <= 1
        placed.update(block)
