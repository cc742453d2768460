"""Exact cycle averages against the release, sampled ones against closed forms, and estimates."""

import json
import sys
import time

import networkx as nx
import numpy as np

from benchmarks import released
from benchmarks.measuring import Row, duration, peak_megabytes, seconds
from pairwise_core import analyze
from pairwise_core.base import DEFAULT_LIMITS
from pairwise_core.kernels import compile_all
from pairwise_core.simulations import parse_parameters, plan_for
from tests import clusters
from tests.matrices import as_comparisons, as_rows, connected_graph, on_graph, random_matrix

_RUN = "plan = plan_for(parse_parameters({!r}), DEFAULT_LIMITS); "
_RUN += "result = plan.merge(map(plan.run, range(plan.shards))); "
_RUN += "assert result.indices['cycle_i1'].exact"
_NOW = """
from pairwise_core.base import DEFAULT_LIMITS
from pairwise_core.kernels import compile_all
from pairwise_core.simulations import parse_parameters, plan_for
compile_all()
"""
_THEN = """
from pairwise_core._limits import DEFAULT_LIMITS
from pairwise_worker.kinds import parse_parameters, plan_for
"""


def _job(**judgments):
    return json.dumps({"kind": "exact_indices", **judgments}).encode()


def exact_averages(_folder):
    times, peaks = [], []
    for command, setup, n in ([sys.executable], _NOW, 15), (released.python(), _THEN, 14):
        with released.Session(command, setup) as session:
            session.caller("pass")()
            times.append(
                seconds(session.caller(_RUN.format(_job(matrix=as_rows(random_matrix(n))))))
            )
            peaks.append(peak_megabytes(session))
    now, then = times
    what = "`exact_indices`, complete, n = 15 on one core, against the release's n = 14"
    measured = f"{now / then:.2f} of its time ({duration(now)}, {peaks[0]:.0f} MB)"
    yield Row(what, measured, "1", now <= then)


def sampled_intervals(_folder):
    compile_all()
    shapes = [(clusters.ring, 16, 6), (clusters.ring, 10, 20), (clusters.double_ring, 12, 8)]
    shapes += [(clusters.chain, 20, 6), (clusters.ladder, 10, 5)]
    held = []
    for kind, count, size in shapes:
        family = kind(count, size)
        for seed in range(4):
            expected = family.averages()
            found = analyze(family.matrix(seed), indices=list(expected), seed=seed).indices
            held += [found[name].lower <= expected[name] <= found[name].upper for name in expected]
    what = "95% intervals that hold the closed form, on rings, chains and ladders of cliques"
    yield Row(what, f"{sum(held)} of {len(held)}", "90%", np.mean(held) >= 0.9)


def exact_estimates(_folder):
    compile_all()
    analyze(random_matrix(17))  # Loads scipy, as a worker has.
    random = np.random.default_rng(0)
    graphs = [nx.complete_graph(n) for n in (13, 18, 100)]
    graphs += [nx.windmill_graph(15, 12), nx.ladder_graph(60), nx.cycle_graph(1000)]
    graphs += [nx.star_graph(999), clusters.ring(10, 6).graph]
    graphs += [connected_graph(n, edges, random) for n, edges in ((26, 48), (1000, 5000))]
    ratios, longest = [], 0
    for graph in graphs:
        document = _job(comparisons=as_comparisons(on_graph(graph, random, 0.1)))
        marks, outcomes = [time.process_time()], []
        for turn in range(sys.maxsize):  # As a worker does, each turn makes the plan anew.
            plan = plan_for(parse_parameters(document), DEFAULT_LIMITS)
            outcomes.append(plan.run(turn) if turn < plan.shards else plan.merge(iter(outcomes)))
            marks.append(time.process_time())
            if turn == plan.shards:
                break
        ratios.append((marks[-1] - marks[0]) * 1e9 / plan.work)
        longest = max(longest, *np.diff(marks))
    what = f"`exact_indices`, time over its estimate, {len(graphs)} extreme shapes"
    measured = f"{min(ratios):.1f} to {max(ratios):.1f}; the longest shard took {duration(longest)}"
    yield Row(what, measured, "within 5×", min(ratios) >= 1 / 5 and max(ratios) <= 5)


BENCHMARKS = [exact_averages, sampled_intervals, exact_estimates]
