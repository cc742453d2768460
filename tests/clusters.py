"""Cliques joined by a few comparisons, whose sums over cycles have closed forms.

Every judgment is 1 but one, which is `WRONG`. So a cycle has `K_s = 1 - 1 / WRONG` if it takes that
pair, and 0 if not. Each family gives its graph, that pair, its cycles, and those through the pair.
"""

import itertools
import math
from typing import NamedTuple

import networkx as nx
import numpy as np

WRONG = 9


class Family(NamedTuple):
    graph: nx.Graph
    wrong: tuple
    cycles: int
    through: int

    def matrix(self, seed=0):
        """With the alternatives in a random order."""
        nodes = list(self.graph)
        order = [nodes[at] for at in np.random.default_rng(seed).permutation(len(nodes))]
        matrix = nx.to_numpy_array(self.graph, order, nonedge=np.nan)
        np.fill_diagonal(matrix, 1)
        i, j = map(order.index, self.wrong)
        matrix[i, j], matrix[j, i] = WRONG, 1 / WRONG
        return matrix

    def averages(self):
        mean = (1 - 1 / WRONG) * (self.through / self.cycles)
        return {"cycle_i1": mean, "cycle_i2": mean * math.exp(-math.log(self.through) / 2)}


def joined_cliques(skeleton, size, links):
    """A clique for each vertex, and `links` pairs for each edge, on alternatives of their own."""
    graph, used = nx.Graph(), dict.fromkeys(skeleton, 0)
    for clique in skeleton:
        graph.add_edges_from(itertools.combinations([(clique, at) for at in range(size)], 2))
    for one, other in skeleton.edges:
        for _ in range(links):
            graph.add_edge((one, used[one]), (other, used[other]))
            used[one] += 1
            used[other] += 1
    return graph


def _link(graph, one, other):
    return next(edge for edge in graph.edges if {edge[0][0], edge[1][0]} == {one, other})


def _inside(size):
    return sum(math.perm(size, length) // (2 * length) for length in range(3, size + 1))


def _paths(size):
    """Between two given vertices of a clique."""
    return sum(math.perm(size - 2, more) for more in range(size - 1))


def _path_pairs(size):
    """Disjoint, between two given pairs of vertices."""
    return sum(math.perm(size - 4, more) * (more + 1) for more in range(size - 3))


def ring(count, size):
    """The wrong pair is inside a clique, away from its two links."""
    graph = joined_cliques(nx.cycle_graph(count), size, 1)
    crossing = sum(2 * math.perm(size - 4, more) * (more + 1) for more in range(size - 3))
    through = crossing * _paths(size) ** (count - 1) + _paths(size) - 1
    return Family(graph, ((0, 2), (0, 3)), _paths(size) ** count + count * _inside(size), through)


def double_ring(count, size):
    """Two links at each joint. A cycle goes round once, or there and back, or round twice."""
    graph = joined_cliques(nx.cycle_graph(count), size, 2)
    once, both_ways = (2 * _paths(size)) ** count, 2 * _path_pairs(size)
    arcs = {joints: _paths(size) ** 2 * both_ways ** (joints - 1) for joints in range(1, count)}
    every_link = (count + 1) * both_ways**count // 2
    cycles = once + count * sum(arcs.values()) + every_link + count * _inside(size)
    through = once // 2 + sum(joints * ways for joints, ways in arcs.items()) + every_link
    return Family(graph, _link(graph, 0, 1), cycles, through)


def chain(count, size):
    """Two links at each joint. A cycle turns back in two cliques, and passes the others twice."""
    graph = joined_cliques(nx.path_graph(count), size, 2)
    spans = {
        (first, last): _paths(size) ** 2 * (2 * _path_pairs(size)) ** (last - first - 1)
        for first, last in itertools.combinations(range(count), 2)
    }
    through = sum(ways for (first, _), ways in spans.items() if first == 0)
    return Family(graph, _link(graph, 0, 1), sum(spans.values()) + count * _inside(size), through)


def ladder(rungs, size):
    """One link at each joint. A cycle takes two rungs, and the wrong pair is the first rung."""
    graph = joined_cliques(nx.ladder_graph(rungs), size, 1)
    spans = {
        (first, last): _paths(size) ** (2 * (last - first + 1))
        for first, last in itertools.combinations(range(rungs), 2)
    }
    through = sum(ways for (first, _), ways in spans.items() if first == 0)
    cycles = sum(spans.values()) + 2 * rungs * _inside(size)
    return Family(graph, _link(graph, 0, rungs), cycles, through)
