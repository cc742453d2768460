"""Seeded matrices, and the reference data."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
from hypothesis import strategies as st

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"


def cases(name):
    return {case["name"]: case for case in json.loads((DATA / name).read_text())["cases"]}


PUBLISHED = cases("published.json")
REFERENCE = cases("indices.json")


def on_graph(graph, random, noise=0.5, weights=None):
    """Judgments of the graph's edges: true ratios times log-normal errors."""
    graph = nx.convert_node_labels_to_integers(graph, ordering="sorted")
    n = len(graph)
    weights = random.uniform(1, 9, n) if weights is None else weights
    matrix = np.full((n, n), np.nan)
    np.fill_diagonal(matrix, 1)
    for i, j in graph.edges:
        matrix[i, j] = weights[i] / weights[j] * np.exp(random.normal(0, noise))
        matrix[j, i] = 1 / matrix[i, j]
    return matrix


def connected_graph(n, edges, random):
    graph = nx.random_labeled_tree(n, seed=int(random.integers(2**31)))
    absent = sorted(nx.non_edges(graph))
    graph.add_edges_from(absent[at] for at in random.permutation(len(absent))[: edges - n + 1])
    return graph


def random_matrix(n, missing=0, seed=0, noise=0.5):
    random = np.random.default_rng(seed)
    return on_graph(connected_graph(n, n * (n - 1) // 2 - missing, random), random, noise)


@st.composite
def matrices(draw, smallest=2, largest=8, noise=None):
    n = draw(st.integers(smallest, largest))
    missing = draw(st.integers(0, (n - 1) * (n - 2) // 2))
    noise = draw(st.sampled_from([0.01, 0.5, 2.0])) if noise is None else noise
    return random_matrix(n, missing, draw(st.integers(0, 2**31)), noise)


def as_rows(matrix):
    return [[None if np.isnan(cell) else cell for cell in row] for row in matrix.tolist()]


def as_comparisons(matrix):
    pairs = np.argwhere(np.triu(~np.isnan(matrix), 1))
    return [{"a": f"a{i + 1}", "b": f"a{j + 1}", "value": float(matrix[i, j])} for i, j in pairs]


def values(analysis):
    return {name: i.value for name, i in analysis.indices.items() if i.value is not None}
