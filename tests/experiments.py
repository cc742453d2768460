"""Seeded experiments that both the tests and the documented figures come from."""

import functools
import itertools

import networkx as nx
import numpy as np

from pairwise_core import advise, plan_questions
from tests import literal
from tests.matrices import connected_graph, on_graph, random_matrix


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


SCALE = np.array([*(1 / step for step in range(9, 1, -1)), *range(1, 10)])


def on_scale(n, missing, seed, noise=None):
    """Answers on the 1–9 scale: true ratios with log noise, or with no `noise`, pure chance."""
    logs = np.log(random_matrix(n, missing, seed, noise or 0))
    steps = np.abs(logs[..., None] - np.log(SCALE)).argmin(axis=2)
    if noise is None:
        steps = np.random.default_rng(seed).integers(17, size=(n, n))
    upper = np.triu(np.where(np.isnan(logs), np.nan, SCALE[steps]), 1)
    return np.where(upper == 0, 1 / np.where(upper.T == 0, 1, upper.T), upper)


def repair_rank(advice):
    """What a repair is chosen by: its changes, its reversals and its move in logarithms."""
    logs = np.log([(change.previous, change.value) for change in advice.repair])
    return len(logs), (logs.prod(axis=1) < 0).sum(), np.abs(np.diff(logs)).sum()


def best_repair_rank(matrix, most_lambda):
    """The `repair_rank` of the best repair, from all sets of pairs and all their values.

    `ln λ` is convex in the logarithms, so the tangent plane at a matrix that fails lies below it
    everywhere. Values above the limit on such a plane need no eigenvalue of their own.
    """
    rows, columns = np.nonzero(np.triu(~np.isnan(matrix), 1))
    given, scale = np.log(matrix[rows, columns]), np.log(SCALE)
    moves = scale - given[:, None]
    prices = np.abs(moves) + 1000 * (given[:, None] * scale < -1e-12)
    planes = np.zeros((1, len(given) + 1))  # The slopes, and the height above the limit.

    def plane_at(pairs, steps):
        trial, move = matrix.copy(), np.zeros(len(given))
        trial[rows[pairs], columns[pairs]] = SCALE[steps]
        trial[columns[pairs], rows[pairs]] = 1 / SCALE[steps]
        move[pairs] = moves[pairs, steps]
        (value, right), (_, left) = literal.harker(trial), literal.harker(trial.T)
        flow = left[:, None] * trial * right / (left @ right) / value
        slopes = (flow - flow.T)[rows, columns]
        return np.append(slopes, np.log(value / most_lambda) - slopes @ move)

    def on_grid(terms):
        return functools.reduce(np.add.outer, terms).ravel()

    for length in range(1, len(given) + 1):
        best = np.inf
        for pairs in map(list, itertools.combinations(range(len(given)), length)):
            corners = planes[:, pairs, None] * moves[pairs][:, [0, -1]]
            if (planes[:, -1] + corners.min(axis=2).sum(axis=1)).max() > 1e-9:
                continue
            costs = on_grid(prices[pairs])
            alive = np.flatnonzero(costs < best - 1e-9)
            heights = np.full(len(alive), -np.inf)
            while len(alive):
                at = alive[(heights if best == np.inf else costs[alive]).argmin()]
                plane = plane_at(pairs, list(np.unravel_index(at, [17] * length)))
                above = plane[-1] + on_grid(plane[pairs, None] * moves[pairs])
                if above[at] <= 0:
                    best = costs[at]
                planes = np.vstack([planes, plane])
                heights = np.maximum(heights, above[alive])
                kept = (heights <= 1e-9) & (costs[alive] < best - 1e-9) & (alive != at)
                alive, heights = alive[kept], heights[kept]
        if best < np.inf:
            return length, *divmod(best, 1000)
    return None


def most_lambda(advice):
    n = len(advice.labels)
    return n + (n - 1) * advice.verdict.random_index * advice.verdict.threshold
