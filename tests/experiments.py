"""Seeded experiments that both the tests and the documented figures come from."""

import networkx as nx
import numpy as np

from pairwise_core import advise, plan_questions
from tests import literal
from tests.matrices import connected_graph, on_graph


def planted_error_rate(trials, factor=9):
    """How often one answer that is off by `factor` is named first: 7×7, 6 missing, noise 0.2."""
    random, hits = np.random.default_rng(0), 0
    for _ in range(trials):
        while nx.edge_connectivity(graph := connected_graph(7, 15, random)) < 3:
            pass
        matrix = on_graph(graph, random, 0.2)
        i, j = sorted(list(graph.edges)[random.integers(15)])
        matrix[i, j] *= factor ** random.choice([-1.0, 1.0])
        matrix[j, i] = 1 / matrix[i, j]
        first = advise(matrix, limit=1).revisit[0]
        hits += (first.a, first.b) == (f"a{i + 1}", f"a{j + 1}")
    return hits / trials


def weight_errors(n, questions, trials):
    """The root mean square error of the log weights, for planned and for random questions."""
    random = np.random.default_rng(0)
    plan = plan_questions([str(at) for at in range(n)], questions)
    planned = nx.Graph((int(pair.a), int(pair.b)) for pair in plan.pairs)
    squares = np.zeros(2)
    for _ in range(trials):
        seed = int(random.integers(2**31))
        while not nx.is_connected(drawn := nx.gnm_random_graph(n, questions, seed)):
            seed += 1
        weights = random.uniform(1, 9, n)
        for at, graph in enumerate([planned, drawn]):
            found = literal.geometric(on_graph(graph, random, 0.3, weights))
            squares[at] += np.log(found / weights).var()
    return np.sqrt(squares / trials)
