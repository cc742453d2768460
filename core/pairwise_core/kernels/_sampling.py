"""Importance sampling of cycles. Graphs are given as in `sparse`."""

import numpy as np

from pairwise_core.kernels._compiling import Integers, Matrix, Vector, kernel

_MESSAGE_ROUNDS = 20
_FLOOR = 1e-6


@kernel
def _messages(starts: Integers, targets: Integers) -> Vector:
    """For each edge, roughly how readily a random cycle goes on beyond the edge's source.

    This is belief propagation for counting cycles. It only steers the walks: a poor value costs
    precision, and biases nothing.
    """
    size = len(starts) - 1
    messages = np.ones((size, size))
    for _ in range(_MESSAGE_ROUNDS):
        for vertex in range(size):
            total = squares = 0.0
            for edge in range(starts[vertex], starts[vertex + 1]):
                total += messages[targets[edge], vertex]
                squares += messages[targets[edge], vertex] ** 2
            for edge in range(starts[vertex], starts[vertex + 1]):
                back = messages[targets[edge], vertex]
                rest = total - back
                message = rest / (1 + max(rest * rest - squares + back * back, 0.0) / 2)
                damped = np.sqrt(max(message, _FLOOR) * messages[vertex, targets[edge]])
                messages[vertex, targets[edge]] = damped
    by_edge = np.empty(len(targets))
    for vertex in range(size):
        for edge in range(starts[vertex], starts[vertex + 1]):
            by_edge[edge] = messages[vertex, targets[edge]]
    return by_edge


@kernel
def sample_cycles(
    starts: Integers, targets: Integers, weights: Vector, walks: int, seed: int
) -> tuple[Matrix, Matrix]:
    """Estimate the cycle sums from self-avoiding walks (Knuth's estimator, 1975).

    Each column is one walk's unbiased estimate: the logarithm of the number of cycles, and the
    means of `K_s` and `K_s²` over them. A walk prefers the steps after which most cycles are still
    possible, and keeps a way home open, so that the estimates stay close to each other.

    Also returns a row for each walk, with the share of its cycles that pass through each vertex.
    """
    np.random.seed(seed)  # noqa: NPY002 - Numba's own generator, one for each thread
    size = len(starts) - 1
    messages = _messages(starts, targets)
    all_inflow, all_squares = np.zeros(size), np.zeros(size)
    for edge in range(len(targets)):
        all_inflow[targets[edge]] += messages[edge]
        all_squares[targets[edge]] += messages[edge] ** 2
    estimates, ways = np.zeros((3, walks)), np.empty(size, np.int64)
    inflow, inflow_squares, appeal = np.empty(size), np.empty(size), np.empty(size)
    home, from_root, visited = np.empty(size), np.empty(size), np.empty(size, np.int64)
    options, closers = np.empty(size, np.int64), np.empty(size, np.int64)
    shares, path, missed = np.zeros((walks, size)), np.empty(size, np.int64), np.empty(size)
    for walk in range(walks):
        vertex = np.random.randint(0, size)  # noqa: NPY002
        for other in range(size):
            ways[other], visited[other] = starts[other + 1] - starts[other], 0
            inflow[other], inflow_squares[other] = all_inflow[other], all_squares[other]
            from_root[other] = 0.0
        for edge in range(starts[vertex], starts[vertex + 1]):
            home[targets[edge]], from_root[targets[edge]] = -weights[edge], messages[edge]
        doors = ways[vertex]
        odds, log_scale = float(size), 0.0
        weight = cycles = total = squares = 0.0
        for length in range(2, size + 1):
            visited[vertex], path[length - 2], missed[length - 2] = 1, vertex, cycles
            crowding = np.sqrt(size / (size - length + 2))  # Fitted to the effective sample size.
            mass, choices, closings = 0.0, 0, 0
            for edge in range(np.uint64(starts[vertex]), np.uint64(starts[vertex + 1])):
                other = int(np.uint64(targets[edge]))
                if visited[other]:
                    continue
                ways[other] -= 1
                inflow[other] -= messages[edge]
                inflow_squares[other] -= messages[edge] ** 2
                onward, door = max(inflow[other], _FLOOR), from_root[other]
                passing = max(onward * onward - inflow_squares[other], 0.0) / 2 + onward * door
                liking = onward / (1 + crowding * passing)
                if door:
                    closers[closings] = edge
                    closings += 1
                    liking *= (doors - 1) / doors
                if ways[other] and liking:
                    mass += liking
                    options[choices], appeal[choices] = edge, liking
                    choices += 1
            if closings and length > 2:
                edge = closers[int(np.random.random() * closings)]  # noqa: NPY002
                # A cycle can be walked from any of its vertices, in either direction.
                share = odds * closings / (2 * length)
                misfit = 1 - np.exp(-abs(weight + weights[edge] + home[targets[edge]]))
                cycles += share
                total += share * misfit
                squares += share * misfit * misfit
            if not choices:
                break
            choice = 0
            draw = np.random.random() * mass - appeal[0]  # noqa: NPY002
            while draw > 0 and choice < choices - 1:
                choice += 1
                draw -= appeal[choice]
            vertex = targets[options[choice]]
            weight += weights[options[choice]]
            doors -= from_root[vertex] > 0
            odds *= mass / appeal[choice]
            if odds > 1e100:
                log_scale += np.log(odds)
                for at in range(length - 1):
                    missed[at] /= odds
                odds, cycles, total, squares = 1.0, cycles / odds, total / odds, squares / odds
        estimates[0, walk] = np.log(cycles) + log_scale
        if cycles:
            estimates[1, walk], estimates[2, walk] = total / cycles, squares / cycles
            for at in range(length - 1):
                shares[walk, path[at]] = 1 - missed[at] / cycles
    return estimates, shares
