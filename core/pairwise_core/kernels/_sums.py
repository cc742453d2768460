"""Sums over the cells or the triangles of a matrix."""

import math

import numpy as np

from pairwise_core.kernels._compiling import Integers, Matrix, Stack, Vector, kernel

_WINNER_DRIFT, _BRIDGE_DRIFT, _RATIO_DRIFT = math.log(1.1), math.log(1.4), math.log(1.75)
# What `largest_drift` can find, from the mildest.
NO_DRIFT, RATIO_OFF, BRIDGE_OFF, WINNER_CHANGED, BRIDGE_REVERSED = range(5)


@kernel(steps=len)
def normalise(scores: Vector) -> Vector:
    """Weights that sum to 1, from their logarithms."""
    top, total = -np.inf, 0.0
    for score in scores:
        top = max(top, score)
    weights = np.empty(len(scores))
    for i in range(len(scores)):
        weights[i] = np.exp(scores[i] - top)
        total += weights[i]
    for i in range(len(scores)):
        weights[i] /= total
    return weights


@kernel
def _log_sum(terms: Vector) -> float:
    top, total = -np.inf, 0.0
    for term in terms:
        top = max(top, term)
    for term in terms:
        total += np.exp(term - top)
    return float(top + np.log(total))


@kernel(steps=lambda logs, _: 3 * logs.size)
def column_mean(logs: Matrix, scores: Vector) -> Vector:
    """Log row sums of the column-normalised matrix, its gaps filled from `scores`."""
    size = len(logs)
    shares, column = np.empty((size, size)), np.empty(size)
    for j in range(size):
        for i in range(size):
            column[i] = scores[i] - scores[j] if np.isnan(logs[i, j]) else logs[i, j]
        total = _log_sum(column)
        for i in range(size):
            shares[i, j] = column[i] - total
    for i in range(size):
        column[i] = _log_sum(shares[i])
    return column


@kernel(steps=lambda logs, *_: 4 * logs.size)
def priorities(
    logs: Matrix, scores: Vector, eigenvector: Vector, consistent: bool, tie: float
) -> tuple[Matrix, bool]:
    """Rows: the eigenvector, geometric and column-mean weights, and then their logarithms.

    Also returns whether all three have the same winners.
    """
    size = len(logs)
    rows, agree = np.empty((6, size)), True
    columns = scores if consistent else column_mean(logs, scores)
    for i in range(size):
        rows[3, i], rows[4, i], rows[5, i] = eigenvector[i], scores[i], columns[i]
    winning = np.zeros(size, np.int64)
    for method in range(3):
        weights, top = normalise(rows[3 + method]), -np.inf
        for i in range(size):
            rows[method, i], top = weights[i], max(top, rows[3 + method, i])
        for i in range(size):
            winning[i] += rows[3 + method, i] >= top - tie
    for i in range(size):
        agree = agree and (winning[i] == 0 or winning[i] == 3)
    return rows, agree


@kernel(steps=lambda logs, _: 3 * logs.size)
def golden_wang(logs: Matrix, scores: Vector) -> float:
    size = len(logs)
    cells, weights = np.empty(size), np.empty(size)
    distance = 0.0
    for j in range(size):
        top = -np.inf
        for i in range(size):
            if not np.isnan(logs[j, i]):
                top = max(top, scores[i])
        cell_total = weight_total = 0.0
        count = 0
        for i in range(size):
            if not np.isnan(logs[j, i]):
                cells[count], weights[count] = np.exp(-logs[j, i]), np.exp(scores[i] - top)
                cell_total += cells[count]
                weight_total += weights[count]
                count += 1
        for i in range(count):
            distance += abs(cells[i] / cell_total - weights[i] / weight_total)
    return distance / size


@kernel(steps=lambda logs, _: logs.size)
def log_squares(logs: Matrix, scores: Vector) -> tuple[float, float]:
    """Sums of squared log ratios: the known ones, and those that `scores` implies for the rest."""
    known = implied = 0.0
    for i in range(len(logs)):
        for j in range(i + 1, len(logs)):
            if np.isnan(logs[i, j]):
                implied += (scores[i] - scores[j]) ** 2
            else:
                known += logs[i, j] ** 2
    return known, implied


@kernel
def _bridges(logs: Matrix) -> Integers:
    """For each vertex, the other end of the bridge by which vertex 0 reaches it, or else -1.

    A step of a depth-first search is a bridge if nothing beyond it links back (Tarjan, 1974).
    """
    size = len(logs)
    parent, depth = np.full(size, -1), np.zeros(size, np.int64)
    reach, tried = np.zeros(size, np.int64), np.zeros(size, np.int64)
    i, depth[0] = 0, 1
    while i >= 0:
        j = tried[i]
        tried[i] += 1
        if j == size:
            i, done = parent[i], i
            if i >= 0 and reach[done] < depth[done]:
                reach[i], parent[done] = min(reach[i], reach[done]), -1
        elif j == parent[i] or np.isnan(logs[i, j]):
            continue
        elif depth[j]:
            reach[i] = min(reach[i], depth[j])
        else:
            depth[j] = reach[j] = depth[i] + 1
            parent[j], i = i, j
    return parent


@kernel(steps=lambda logs, *_: logs.size)
def largest_drift(
    logs: Matrix, ours: Vector, theirs: Vector, tie: float
) -> tuple[float, int, int, int]:
    """The gravest way in which `ours` favours some i over some j more than `theirs` does.

    Returns its size, i, j and its kind, which is `NO_DRIFT` if none is large enough to matter.
    `theirs` are the geometric log weights, which keep the answer of every bridge.
    """
    size = len(logs)
    gainer = loser = our_winner = their_winner = 0
    for i in range(size):
        gain = ours[i] - theirs[i]
        gainer = i if gain > ours[gainer] - theirs[gainer] else gainer
        loser = i if gain < ours[loser] - theirs[loser] else loser
        our_winner = i if ours[i] > ours[our_winner] else our_winner
        their_winner = i if theirs[i] > theirs[their_winner] else their_winner
    drift = ours[gainer] - theirs[gainer] - (ours[loser] - theirs[loser])
    kind = RATIO_OFF if drift > _RATIO_DRIFT else NO_DRIFT
    above, below = gainer, loser

    for i in range(size):
        lead = theirs[their_winner] - theirs[i]
        is_new_winner = ours[i] >= ours[our_winner] - tie and lead > _WINNER_DRIFT
        if is_new_winner and (WINNER_CHANGED, lead) > (kind, drift):
            kind, drift, above, below = WINNER_CHANGED, lead, i, their_winner

    bridges = _bridges(logs)
    for end in range(size):
        other = int(bridges[end])
        if other < 0:
            continue
        for i, j in ((end, other), (other, end)):
            lead, answer = ours[i] - ours[j], logs[i, j]
            found = BRIDGE_OFF if lead - answer > _BRIDGE_DRIFT else NO_DRIFT
            if lead > tie and answer < -tie:
                found = BRIDGE_REVERSED
            if found != NO_DRIFT and (found, lead - answer) > (kind, drift):
                kind, drift, above, below = found, lead - answer, i, j
    return drift, above, below, kind


@kernel(steps=lambda logs: len(logs) ** 3)
def triads(logs: Matrix) -> tuple[float, float, float, float]:
    """For a complete matrix: the largest, mean and root-sum-square `K_s`, and Salo-Hämäläinen."""
    size = len(logs)
    ratios = np.empty((size, size))
    for i in range(size):
        for j in range(size):
            ratios[i, j] = np.exp(logs[i, j])
    largest = total = squares = spread = 0.0
    for i in range(size):
        for j in range(i + 1, size):
            low, high = np.inf, 0.0
            for k in range(size):
                product = ratios[i, k] / ratios[j, k]
                low, high = min(low, product), max(high, product)
            spread += (high - low) / ((1 + high) * (1 + low))
            for k in range(j + 1, size):
                indirect = ratios[i, j] * ratios[j, k]
                misfit = abs(indirect - ratios[i, k]) / max(indirect, ratios[i, k])
                largest = max(largest, misfit)
                total += misfit
                squares += misfit * misfit
    count = max(size * (size - 1) * (size - 2) / 6, 1)
    return largest, total / count, np.sqrt(squares) / count, spread / (size * (size - 1) / 2)


@kernel(steps=lambda logs, _: 4 * logs.size)
def cell_sums_stack(logs: Stack, scores: Matrix) -> Matrix:
    """Rows: `golden_wang`, then the two `log_squares`."""
    sums = np.empty((3, len(logs)))
    for at in range(len(logs)):
        sums[0, at] = golden_wang(logs[at], scores[at])
        sums[1, at], sums[2, at] = log_squares(logs[at], scores[at])
    return sums
