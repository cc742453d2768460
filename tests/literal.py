"""Each definition as it is written: slow, with networkx, and sharing no code with the product.

A matrix here is an array of ratios with NaN for a missing pair.
"""

import itertools
import math

import networkx as nx
import numpy as np

SCALE = [*(1 / step for step in range(2, 10)), *range(1, 10)]


def graph(c):
    g = nx.empty_graph(len(c))
    g.add_edges_from(p for p in itertools.combinations(range(len(c)), 2) if not np.isnan(c[p]))
    return g


def product(c, path):
    return math.prod(c[i, j] for i, j in itertools.pairwise(path))


def misfit(c, cycle):
    ratio = product(c, [*cycle, cycle[0]])
    return 1 - min(ratio, 1 / ratio)


def geometric(c):
    laplacian = nx.laplacian_matrix(graph(c)).toarray()
    weights = np.exp(np.linalg.lstsq(laplacian, np.nansum(np.log(c), axis=1))[0])
    return weights / weights.sum()


def harker(c):
    values, vectors = np.linalg.eig(np.nan_to_num(c) + np.diag(np.isnan(c).sum(axis=1)))
    top = values.real.argmax()
    return values[top].real, vectors[:, top].real / vectors[:, top].real.sum()


def priorities(c):
    w = geometric(c)
    filled = np.where(np.isnan(c), np.outer(w, 1 / w), c)
    return {
        "eigenvector": harker(c)[1],
        "geometric": w,
        "column_mean": (filled / filled.sum(axis=0)).mean(axis=1),
    }


def sum_of_squares(c):
    w = geometric(c)
    return sum(math.log(c[i, j] * w[j] / w[i]) ** 2 for i, j in graph(c).edges)


def quotient(above, below):
    return above / below if below > 1e-20 else 0.0


def over_cycles(c, cycles, alpha, alpha_beta):
    misfits = [misfit(c, cycle) for cycle in cycles]
    worst = max(misfits, default=0.0)
    i1 = quotient(sum(misfits), len(misfits))
    i2 = quotient(math.sqrt(sum(k * k for k in misfits)), len(misfits))
    a, b = alpha_beta
    return worst, i1, i2, alpha * worst + (1 - alpha) * i1, a * worst + b * i1 + (1 - a - b) * i2


def spread(n, products):
    terms = []
    for i, j in itertools.combinations(range(n), 2):
        values = products(i, j)
        hi, lo = max(values), min(values)
        terms.append((hi - lo) / ((1 + hi) * (1 + lo)))
    return sum(terms) / len(terms)


def indices(c, alpha=0.5, alpha_beta=(0.3, 0.3), triads=True):
    n, g, w, ss = len(c), graph(c), geometric(c), sum_of_squares(c)
    m = g.number_of_edges()
    known = sum(math.log(c[i, j]) ** 2 for i, j in g.edges)
    implied = sum(math.log(w[i] / w[j]) ** 2 for i, j in nx.non_edges(g))
    omega = np.where(np.isnan(c), np.nan, w[:, None])
    off_diagonal = np.nan_to_num(c) - np.eye(n)
    degrees = np.array([g.degree(i) for i in range(n)])

    names = ["koczkodaj", "cycle_i1", "cycle_i2", "cycle_alpha", "cycle_alpha_beta"]
    found = dict(zip(names, over_cycles(c, nx.simple_cycles(g), alpha, alpha_beta), strict=True))
    found |= {
        "salo_hamalainen": spread(
            n, lambda i, j: [product(c, path) for path in nx.all_simple_paths(g, i, j)]
        ),
        "gci_1": quotient(2 * ss, (n - 1) * (n - 2)),
        "gci_2": ss / m,
        "gci_unbiased": quotient(ss, m - n + 1),
        "golden_wang": np.nansum(abs(c / np.nansum(c, 0) - omega / np.nansum(omega, 0))) / n,
        "relative_error_1": quotient(ss, known + implied),
        "relative_error_2": quotient(ss, known),
        "saaty_ci": (harker(c)[0] - n) / (n - 1),
        "lls": 2 * ss,
        "oliva": abs(np.linalg.eigvals(off_diagonal / degrees[:, None])).max() - 1,
    }
    if triads and not np.isnan(c).any():
        names = ["triad_koczkodaj", "triad_i1", "triad_i2", "triad_alpha", "triad_alpha_beta"]
        triangles = itertools.combinations(range(n), 3)
        found |= zip(names, over_cycles(c, triangles, alpha, alpha_beta), strict=True)
        found["triad_salo_hamalainen"] = spread(n, lambda i, j: list(c[i, :] * c[:, j]))
    return found


def random_index(g, samples, random):
    """The mean `saaty_ci` of a graph filled at random, and its standard error."""
    n = len(g)
    rows, columns = np.array(nx.convert_node_labels_to_integers(g).edges).T
    answers = random.choice(SCALE, (samples, len(rows)))
    c = np.zeros((samples, n, n))
    c[:, rows, columns], c[:, columns, rows] = answers, 1 / answers
    c += np.diag([n - degree for _, degree in g.degree])
    found = (np.linalg.eigvals(c).real.max(axis=1) - n) / (n - 1)
    return found.mean(), found.std() / math.sqrt(samples)


def ring_random_index(n):
    """Exactly: a ring with the product `R` has `λ − n = R^(1/n) + R^(−1/n) − 2`."""
    return (2 * np.mean(np.power(SCALE, 1 / n)) ** n - 2) / (n - 1)


def thinned(c, random):
    """`c`, then `c` with one more random comparison removed each time, down to a tree."""
    while True:
        yield c
        g = graph(c)
        bridges = {frozenset(edge) for edge in nx.bridges(g)}
        removable = [edge for edge in g.edges if frozenset(edge) not in bridges]
        if not removable:
            return
        i, j = removable[random.integers(len(removable))]
        c = c.copy()
        c[i, j] = c[j, i] = np.nan


def study_sample(size, disturbance, random):
    """`Δ` of each index, by missing count, for one disturbed matrix of the paper's study."""
    w = random.uniform(1, 9, size)
    noise = random.uniform(1 / disturbance, disturbance, (size, size))
    upper = np.triu(np.log(np.outer(w, 1 / w) * noise), 1)
    rows = [indices(c, triads=False) for c in thinned(np.exp(upper - upper.T), random)]
    return {
        name: [quotient(full - row[name], max(full, row[name])) for row in rows]
        for name, full in rows[0].items()
    }
