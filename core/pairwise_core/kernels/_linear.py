"""The least-squares fit and the Perron pair, on one elimination that never subtracts."""

import numpy as np

from pairwise_core.kernels._compiling import Matrix, Stack, Vector, kernel

# A cycle whose logarithms sum to less than this, relative to their size, is rounding noise.
NOISE = 1e-12
_EPSILON = 2.0**-52
_PERRON_STEPS = 1e10
_PERRON_ROUNDS = 2000


@kernel
def _factor(rates: Matrix, slack: Vector) -> int:
    """Factor, in place, the M-matrix with off-diagonal `-rates` and row sums `slack`.

    Pivots are rebuilt from the row sums (Grassmann, Taksar and Heyman), so nothing cancels.
    Zeros are skipped, which makes chains and rings cheap. Returns the steps taken.
    """
    size = len(slack)
    steps = size * size
    for k in range(size):
        pivot = slack[k]
        for j in range(k + 1, size):
            pivot += rates[k, j]
        rates[k, k] = pivot
        for i in range(k + 1, size):
            if rates[i, k] != 0:
                share = rates[i, k] / pivot
                rates[i, k] = share
                slack[i] += share * slack[k]
                # Unsigned indices need no wrap-around check, so the loop vectorises.
                for j in range(np.uint64(k + 1), np.uint64(size)):
                    rates[i, j] += share * rates[k, j]
                steps += size - k
    return steps


@kernel
def _solve(factors: Matrix, vector: Vector) -> None:
    size = len(vector)
    for i in range(size):
        total = vector[i]
        for j in range(i):
            total += factors[i, j] * vector[j]
        vector[i] = total
    for i in range(size - 1, -1, -1):
        total = vector[i]
        for j in range(i + 1, size):
            total += factors[i, j] * vector[j]
        vector[i] = total / factors[i, i]


@kernel
def _span(logs: Matrix) -> tuple[Vector, Vector]:
    """Log weights that fit a breadth-first forest exactly, and 1 at each root."""
    size = len(logs)
    scores, roots = np.zeros(size), np.zeros(size)
    seen, queue = np.zeros(size, np.int64), np.zeros(size, np.int64)
    head = tail = 0
    for root in range(size):
        if seen[root]:
            continue
        seen[root], roots[root], queue[tail] = 1, 1.0, root
        tail += 1
        while head < tail < size:
            i = queue[head]
            head += 1
            for j in range(size):
                if not seen[j] and not np.isnan(logs[i, j]):
                    seen[j], scores[j], queue[tail] = 1, scores[i] - logs[i, j], j
                    tail += 1
    return scores, roots


@kernel(steps=lambda logs: 3 * logs.size + len(logs) ** 3 / 6)
def fit(logs: Matrix) -> tuple[Vector, Matrix, float, int, int]:
    """Return log weights, residuals, their sum of squares, known pairs and components.

    The solve only corrects a spanning forest's exact fit. That keeps long chains accurate,
    and gives a consistent matrix residuals of exactly 0.
    """
    size = len(logs)
    scores, roots = _span(logs)
    noise = NOISE
    components = known = 0
    for i in range(size):
        noise = max(noise, NOISE * abs(scores[i]) / 16)
        components += int(roots[i])

    residuals, links, pull = np.zeros((size, size)), np.zeros((size, size)), np.zeros(size)
    largest = 0.0
    for i in range(size):
        for j in range(i + 1, size):
            gap = logs[i, j] - (scores[i] - scores[j])
            residuals[i, j] = residuals[j, i] = gap
            if not np.isnan(gap):
                known += 1
                links[i, j] = links[j, i] = 1.0
                pull[i] += gap
                pull[j] -= gap
                largest = max(largest, abs(gap))
    inconsistent = largest > noise
    if inconsistent:
        _factor(links, roots)
        _solve(links, pull)
        for i in range(size):
            scores[i] += pull[i]

    squares = 0.0
    for i in range(size):
        for j in range(i + 1, size):
            if not np.isnan(residuals[i, j]):
                residual = residuals[i, j] - (pull[i] - pull[j]) if inconsistent else 0.0
                residuals[i, j], residuals[j, i] = residual, -residual
                squares += residual * residual
    return scores, residuals, squares, known, components


@kernel
def _scale(logs: Matrix, scores: Vector, per_degree: bool) -> tuple[Matrix, Vector, Vector]:
    """The off-diagonal entries rescaled by `scores`, the diagonal to subtract, the scores used."""
    size = len(logs)
    largest_log = largest_residual = 0.0
    for i in range(size):
        for j in range(size):
            if not np.isnan(logs[i, j]):
                largest_log = max(largest_log, logs[i, j])
                largest_residual = max(largest_residual, logs[i, j] - scores[i] + scores[j])
    # Long, wildly inconsistent cycles can leave a residual whose exponential overflows.
    start = scores.copy() if largest_residual <= largest_log + 30 else np.zeros(size)
    entries, diagonal = np.zeros((size, size)), np.zeros(size)
    for i in range(size):
        for j in range(i + 1, size):
            if not np.isnan(logs[i, j]):
                entries[i, j] = np.exp(logs[i, j] - (start[i] - start[j]))
                entries[j, i] = 1 / entries[i, j]
                diagonal[i] += 1
                diagonal[j] += 1
    if per_degree:
        for i in range(size):
            for j in range(size):
                entries[i, j] /= diagonal[i]
            diagonal[i] = 1
    return entries, diagonal, start


@kernel(steps=lambda logs, *_: 15 * logs.size + 2 * len(logs) ** 3)
def perron(logs: Matrix, scores: Vector, per_degree: bool) -> tuple[float, Vector, float, bool]:
    """Return `λ - n` of Harker's matrix, or `ρ(D⁻¹S) - 1` if `per_degree`.

    Also returns the logarithm of the Perron vector, the width of the certain (Collatz-Wielandt)
    bracket around the first value if it did not converge, else 0, and whether the vector is
    well determined. The method is Noda's inverse iteration, rescaling the matrix each round so
    that the vector stays at 1: it needs no aperiodicity and cannot overflow.
    """
    size = len(logs)
    entries, diagonal, vector = _scale(logs, scores, per_degree)
    factors, slack, step = np.empty((size, size)), np.empty(size), np.empty(size)
    steps = rounds = 0
    while True:
        low, high, magnitude = np.inf, -np.inf, 0.0
        for i in range(size):
            total = 0.0
            for j in range(size):
                total += entries[i, j]
                factors[i, j] = entries[i, j]
            slack[i] = total - diagonal[i]
            low, high, magnitude = min(low, slack[i]), max(high, slack[i]), max(magnitude, total)
        for i in range(size):
            slack[i] = high - slack[i] + _EPSILON * magnitude
            step[i] = 1.0
        steps += _factor(factors, slack)
        rounds += 1
        converged = high - low <= 32 * _EPSILON * np.sqrt(size) * magnitude
        if converged or steps > _PERRON_STEPS or rounds > _PERRON_ROUNDS:
            break
        # Solves are cheap beside a large factorisation, so repeat them while the range allows.
        for _ in range(min(2 + size // 4, 40)):
            _solve(factors, step)
            steps += 4 * size * size
            largest, smallest = 0.0, np.inf
            for i in range(size):
                largest, smallest = max(largest, step[i]), min(smallest, step[i])
            for i in range(size):
                step[i] /= largest
            if smallest < 1e-200 * largest:
                break
        for i in range(size):
            vector[i] += np.log(step[i])
            inverse = 1 / step[i]
            for j in range(size):
                entries[i, j] *= step[j] * inverse

    # One vanishing pivot is the eigenvalue itself. A second is another one too close to tell.
    vanishing = 0
    for i in range(size):
        vanishing += factors[i, i] < 1e-9 * magnitude
    low = max(low, 0.0)
    high = max(high, low)
    return (low + high) / 2, vector, 0.0 if converged else high - low, converged and vanishing < 2


@kernel(steps=lambda logs: logs.size * (4 + logs.shape[1] / 6))
def fit_stack(logs: Stack) -> tuple[Matrix, Stack, Vector, Vector, Vector]:
    count, size = logs.shape[:2]
    scores, residuals = np.empty((count, size)), np.empty((count, size, size))
    squares, known, components = np.empty(count), np.empty(count), np.empty(count)
    for at in range(count):
        one_scores, one_residuals, squares[at], known[at], components[at] = fit(logs[at])
        for i in range(size):
            scores[at, i] = one_scores[i]
            for j in range(size):
                residuals[at, i, j] = one_residuals[i, j]
    return scores, residuals, squares, known, components


@kernel(steps=lambda logs, *_: logs.size * (15 + 2 * logs.shape[1]))
def perron_stack(logs: Stack, scores: Matrix, per_degree: bool) -> tuple[Vector, Matrix]:
    """As `perron`, with NaN for a value that did not converge."""
    count, size = scores.shape
    excess, vectors = np.empty(count), np.empty((count, size))
    for at in range(count):
        value, vector, width, _ = perron(logs[at], scores[at], per_degree)
        excess[at] = np.nan if width else value
        for i in range(size):
            vectors[at, i] = vector[i]
    return excess, vectors
