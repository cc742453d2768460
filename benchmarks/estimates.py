"""Estimates of work against measured times. Limits, shards and the event loop all go by them."""

import json
import time
from functools import partial

import networkx as nx
import numpy as np

from benchmarks.decisions import answer, with_members, with_ratings
from benchmarks.measuring import Row, duration, under
from pairwise_core import Limits
from pairwise_core.base import validated
from pairwise_core.kernels import compile_all
from pairwise_core.operations import OPERATIONS
from pairwise_core.simulations import parse_parameters, plan_for
from tests.decisions import best_worst_answers, fifty_nodes, names, survey
from tests.matrices import as_comparisons, as_rows, on_graph, random_matrix

FACTOR = 5
LONGEST_SHARD = 5


def processor_seconds(call):
    start = time.process_time()
    result = call()
    return time.process_time() - start, result


def pairs_on(graph):
    return {"comparisons": as_comparisons(on_graph(graph, np.random.default_rng(0)))}


def complete(size):
    return {"matrix": as_rows(random_matrix(size))}


def measured_values(size, **options):
    random = np.random.default_rng(0)
    return options | fifty_nodes(
        names(size), complete, lambda count: {"weights": random.uniform(1, 9, count).tolist()}
    )


def best_worst(size):
    return best_worst_answers(names(size), np.random.default_rng(0))


def best_worst_members(count, size):
    return [{"name": name, **best_worst(size)} for name in names(count, "m")]


def many_criteria():
    children = [{"name": name} for name in names(31, "leaf")]
    criteria = [{"name": name, "children": children, **complete(31)} for name in names(31, "c")]
    return {"root": {"name": "goal", "children": criteria, **complete(31)}}


def one_node(size, **weighing):
    return {"alternatives": names(size), "root": {"name": "goal", **weighing}}


def job_shapes():
    """The smallest and the largest of each kind, and those that take another path.

    `exact_indices` has uneven shards, so `benchmarks.cycles` times its jobs whole.
    """
    cheap = {"indices": ["saaty_ci", "lls"]}
    yield "robustness", "the paper's", {}
    yield "robustness", "size 3", {"size": 3, "matrices": 10**5, "disturbances": [2]}
    yield "robustness", "size 11", {"size": 11, "matrices": 10}
    yield "robustness", "size 40", {"size": 40, "matrices": 10, **cheap}
    yield "random_index", "size 3", {"size": 3, "samples": 10**7}
    yield "random_index", "size 8", {"size": 8, "missing": 10, "samples": 10**6}
    yield "random_index", "size 11, cycles", {"size": 11, "indices": ["cycle_i1", "koczkodaj"]}
    yield "random_index", "size 30, cycles", {"size": 30, "samples": 100, "indices": ["cycle_i1"]}
    yield "random_index", "size 100", {"size": 100}
    yield "random_index", "size 100, thin", {"size": 100, "missing": 4800}
    yield "random_index", "size 600, thin", {"size": 600, "missing": 179_000, "samples": 100}
    yield "random_index", "size 1,000", {"size": 1000, "samples": 100}
    yield "random_index", "a ring of 1,000", {"samples": 100, **pairs_on(nx.cycle_graph(1000))}
    yield "random_index", "a wheel of 1,000", {"samples": 100, **pairs_on(nx.wheel_graph(1000))}
    yield "rank_stability", "2×2", {"samples": 10**7, "noise": 0.3, **complete(2)}
    yield "rank_stability", "7×7", {"samples": 10**7, **complete(7)}
    yield "rank_stability", "a ring of 15", {"samples": 10**6, **pairs_on(nx.cycle_graph(15))}
    yield "rank_stability", "100×100", {"samples": 10**6, **complete(100)}
    yield "rank_stability", "600×600", {"samples": 100, **complete(600)}
    yield "rank_stability", "a ring of 1,000", {"samples": 100, **pairs_on(nx.cycle_graph(1000))}
    yield "rank_stability", "a wheel of 1,000", {"samples": 100, **pairs_on(nx.wheel_graph(1000))}
    yield "rank_stability", "100 measured", measured_values(100, samples=10**7)
    yield "rank_stability", "1,000 measured", measured_values(1000, mode="product")
    yield "rank_stability", "1,000 rated", with_ratings(1000)
    yield "rank_stability", "961 criteria", many_criteria()
    yield "rank_stability", "members' scores", with_members(30) | {"aggregate": "scores"}
    yield "rank_stability", "best-worst", one_node(9, members=best_worst_members(100, 9))
    people, random = {"vary": "people"}, np.random.default_rng(0)
    gaps = one_node(7, members=survey(300, 7, random, 0.3))
    yield "rank_stability", "a pool's noise", gaps | {"noise": 0.3, "samples": 10**6}
    yield "rank_stability", "filled gaps", gaps | {"noise": 0.3, "pooling": "completed"}
    few = one_node(3, members=survey(3, 3, random))
    yield "rank_stability", "3 people", few | people | {"samples": 10**7}
    yield "rank_stability", "3,000 people", one_node(5, members=survey(3000, 5, random)) | people
    yield "rank_stability", "people, 60×60", one_node(60, members=survey(20, 60, random)) | people
    yield "rank_stability", "people at 50 nodes", with_members(30) | people
    yield "rank_stability", "their scores", with_members(30) | people | {"aggregate": "scores"}


def job_estimates(_folder):
    """A worker reads the parameters and plans anew for each shard, so that is timed too."""
    compile_all()
    ratios, shards, stored = {}, {}, {}
    for kind, shape, parameters in job_shapes():
        document = json.dumps({"kind": kind, **parameters}).encode()
        planning, plan = processor_seconds(partial(planned, document))
        running, outcome = processor_seconds(lambda plan=plan: json.dumps(plan.run(0)))
        taken = plan.shards * (planning + running)
        ratios.setdefault(kind, {})[shape] = taken / (plan.work * 1e-9)
        shards[f"{kind}, {shape}"] = planning + running
        stored[f"{kind}, {shape}"] = plan.shards * len(outcome) / plan.stored_bytes
    for kind, found in ratios.items():
        yield spread(f"`{kind}`", found)
    longest, fullest = max(shards, key=shards.get), max(stored, key=stored.get)
    yield under(f"The longest of those shards ({longest})", shards[longest], LONGEST_SHARD)
    measured = f"at most {stored[fullest]:.0%} ({fullest})"
    yield Row("Their outcomes, of the bytes reserved", measured, "100%", stored[fullest] <= 1)


def planned(document):
    return plan_for(parse_parameters(document), Limits())


def request_shapes():
    random = np.random.default_rng(0)
    trip = {"name": "trip", **complete(2)}
    trip["children"] = [{"name": name, **complete(3)} for name in names(2, "c")]
    gaps = {"labels": names(7), "members": survey(20, 7, random, 0.3, noise=0.5), "indices": []}
    yield "/group", "2 members", {"labels": names(3), "members": survey(2, 3, random)}
    yield "/group", "1,000 members", {"labels": names(7), "members": survey(1000, 7, random)}
    yield "/group", "members with gaps", gaps
    yield "/best-worst", "one person", best_worst(5)
    yield "/best-worst", "1,000 labels", best_worst(1000)
    yield "/best-worst", "100 members", {"labels": names(9), "members": best_worst_members(100, 9)}
    yield "/hierarchy", "3 nodes", {"alternatives": names(3), "root": trip}
    yield "/hierarchy", "product mode", measured_values(3, mode="product")
    yield "/hierarchy", "961 criteria", many_criteria()
    yield "/hierarchy", "1,000 rated", with_ratings(1000)
    yield "/hierarchy", "members", with_members(30)
    yield (
        "/hierarchy",
        "their scores",
        with_members(30) | {"aggregate": "scores", "mode": "product"},
    )


def decision_estimates(_folder):
    compile_all()
    ratios = {}
    for route, shape, body in request_shapes():
        operation, document = OPERATIONS[route], json.dumps(body).encode()
        # The same route with other answers warms all but the caches that new answers would miss.
        answer(route, json.dumps(next(iter(operation.examples.values()))).encode())
        taken, _ = processor_seconds(partial(answer, route, document))
        work = operation.work(validated(operation.input, document))
        ratios[f"`{route}`, {shape}, {duration(taken)}"] = taken / (work * 1e-9)
    yield spread("Groups and hierarchies", ratios)


def spread(what, ratios):
    low, high = min(ratios, key=ratios.get), max(ratios, key=ratios.get)
    return Row(
        f"{what}: time over its estimate, {len(ratios)} shapes",
        f"{ratios[low]:.2f} ({low}) to {ratios[high]:.2f} ({high})",
        f"within a factor of {FACTOR}",
        ratios[low] >= 1 / FACTOR and ratios[high] <= FACTOR,
    )


BENCHMARKS = [job_estimates, decision_estimates]
