"""Simulated contests, and a slow fit to hold the real one against."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit


def simulated(items, pairs, each, seed, spread=1.0, ties=0.0, bend=0.0):
    """Rows of a, b and their three counts. A ring links the items, and the other pairs are random.

    `each` is the mean number of contests of a pair. `bend` is the standard deviation by which a
    pair departs from the ranking, in log odds.
    """
    chance = np.random.default_rng(seed)
    strengths = chance.normal(0, spread, items)
    ring = {tuple(sorted((at, (at + 1) % items))) for at in range(items)}
    others = [x for x in zip(*np.triu_indices(items, 1), strict=True) if x not in ring]
    chosen = chance.permutation(len(others))[: max(pairs - len(ring), 0)]
    a, b = np.array([*sorted(ring), *(others[at] for at in chosen)]).T
    played = 1 + chance.poisson((each - 1) * chance.gamma(2, 0.5, len(a)))
    tied = chance.binomial(played, ties)
    gaps = strengths[a] - strengths[b] + chance.normal(0, bend, len(a))
    won = chance.binomial(played - tied, expit(gaps))
    return list(map(tuple, np.array([a, b, won, played - tied - won, tied]).T.tolist()))


def named_pairs(items, contests, seed):
    """`(winner, loser)` for contests between items that are drawn at random."""
    chance = np.random.default_rng(seed)
    strengths, a = chance.normal(size=items), chance.integers(items, size=contests)
    b = (a + chance.integers(1, items, contests)) % items
    a_won = chance.random(contests) < expit(strengths[a] - strengths[b])
    names = np.array([f"item {at}" for at in range(items)], object)
    return list(zip(names[np.where(a_won, a, b)], names[np.where(a_won, b, a)], strict=True))


def with_prior(rows):
    """The weights where each item has half a win and half a loss against one of weight 1."""
    a, b, won, lost, tied = np.array(rows, float).T
    a, b = a.astype(int), b.astype(int)

    def cost(y):
        gaps = y[a] - y[b]
        contests = (won + tied / 2) @ log_expit(gaps) + (lost + tied / 2) @ log_expit(-gaps)
        return -contests - (log_expit(y) + log_expit(-y)).sum() / 2

    start = np.zeros(max(a.max(), b.max()) + 1)
    weights = np.exp(minimize(cost, start, method="BFGS", jac="3-point", tol=1e-10).x)
    return weights / weights.sum()
