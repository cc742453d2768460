"""What allowing for missing pairs costs, how accurate it is, and how often it warns."""

import math
import sys
import time
from collections import Counter

import networkx as nx
import numpy as np

from benchmarks import released
from benchmarks.measuring import Row, duration, side_by_side
from pairwise_core import analyze
from pairwise_core.kernels import compile_all
from tests import experiments, literal
from tests.matrices import connected_graph, on_graph

_ROUNDS, _EACH = 5, 400
_SETUP = f"""
from pairwise_core import analyze
from tests.matrices import as_rows, random_matrix
for _ in range(1100): analyze([[1, 2, 3], [None, 1, 4], [None, None, 1]])
fresh = [as_rows(random_matrix(7, 1 + at % 12, at, 0.45)) for at in range({(_ROUNDS + 1) * _EACH})]
analyze(fresh[0])
"""


def pattern_index(_folder):
    random, errors, times = np.random.default_rng(0), [], []
    analyze(on_graph(nx.cycle_graph(11), random), indices=[], random_index="pattern")
    while len(errors) < 20:
        n = int(random.integers(5, 11))
        graph = connected_graph(n, int(random.integers(n, min(3 * n, math.comb(n, 2)))), random)
        if nx.is_biconnected(graph):
            matrix, start = on_graph(graph, random), time.perf_counter()
            found = analyze(matrix, indices=[], random_index="pattern").verdict.random_index
            times.append(time.perf_counter() - start)
            errors.append(abs(found / literal.random_index(graph, 20_000, random)[0] - 1))
    yield Row(
        "`random_index: pattern`, 20 new patterns up to n = 10, against 20,000 plain samples",
        f"at most {max(errors):.1%} off, in at most {duration(max(times))}",
        "3%, 50 ms",
        max(errors) < 0.03 and max(times) < 0.05,
    )


def warning_cost(_folder):
    with (
        released.Session([sys.executable], _SETUP) as ours,
        released.Session(released.python(), _SETUP) as theirs,
    ):
        line = f"[analyze(fresh.pop()) and None for _ in range({_EACH})]"
        now, then = side_by_side(ours.caller(line), theirs.caller(line), rounds=_ROUNDS, least=0)
    what = "7×7s with ever new gaps and ratios near the limit, with warnings, against the release"
    yield released.within(what, now / _EACH, then / _EACH, 1.1)


def warning_rates(_folder):
    compile_all()
    rates = {"method_matters": [], "pattern_matters": []}
    for n, missing in ((5, 2), (7, 5), (7, 12), (10, 25)):
        matrices = (experiments.on_scale(n, missing, seed, noise=0.4) for seed in range(1000))
        results = (analyze(matrix, indices=[]) for matrix in matrices)
        passed = [result for result in results if result.verdict.status == "acceptable"]
        counts = Counter(warning.code for result in passed for warning in result.warnings)
        for code, shares in rates.items():
            shares.append(f"{counts[code] / len(passed):.1%}")
    yield Row(
        "Acceptable answers on the 1–9 scale (log noise 0.4) that get a warning: "
        "5×5 with 2 missing, 7×7 with 5 and with 12, 10×10 with 25",
        "; ".join(f"`{code}` {', '.join(shares)}" for code, shares in rates.items()),
    )


def harm_caught(_folder):
    """One alternative is compared once, and the others all with each other."""
    compile_all()
    random, warned = np.random.default_rng(0), {"reversed": [], "bent": [], "beaten": []}
    for seed in range(20_000):
        n, answer = int(random.integers(4, 12)), random.choice(experiments.SCALE)
        matrix = np.full((n, n), np.nan)
        matrix[:-1, :-1] = experiments.on_scale(n - 1, 0, seed, random.uniform(0.3, 0.8))
        matrix[-1, -1], matrix[-1, 0], matrix[0, -1] = 1, answer, 1 / answer
        result = analyze(matrix, indices=[])
        ours, theirs = literal.harker(matrix)[1], literal.geometric(matrix)
        ratio = ours[-1] / ours[0]
        harms = {
            "reversed": answer > 1 > ratio,
            "bent": answer / ratio > 1.5,
            "beaten": theirs[-1] > 1.01 * theirs[:-1].max() and ours[-1] < ours.max(),
        }
        for harm in filter(harms.get, harms) if result.verdict.status == "acceptable" else ():
            warned[harm].append("method_matters" in [each.code for each in result.warnings])
    yield Row(
        "`method_matters` on acceptable answers where an alternative is compared once: its answer "
        "is reversed; is off by over 1.5 times; it wins by the geometric weights alone",
        "; ".join(f"{sum(each):,} of {len(each):,}" for each in warned.values()),
    )


BENCHMARKS = [pattern_index, warning_cost, warning_rates, harm_caught]
