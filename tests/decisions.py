"""Seeded groups and hierarchies, and the experiments that tests and benchmarks share."""

import networkx as nx
import numpy as np

from pairwise_core import analyze_group, analyze_hierarchy, simulate
from tests.experiments import SCALE
from tests.matrices import as_rows, cases, connected_graph, on_graph

CASES = cases("decisions.json")
GRADES = ["high", "fair", "low"]


def names(count, prefix="a"):
    return [f"{prefix}{at + 1}" for at in range(count)]


def codes(result):
    return [warning.code for warning in result.warnings]


def rounded(matrix):
    """The upper triangle on Saaty's scale, as a person would give it."""
    steps = SCALE[abs(np.log(matrix[..., None] / SCALE)).argmin(axis=-1)]
    return as_rows(np.where(np.triu(~np.isnan(matrix)), steps, np.nan))


def survey(people, size, random, skipped=0.0, noise=0.3):
    """Members whose own weights lie around shared ones. Each skips some pairs, but stays linked."""
    shared, pairs = random.uniform(1, 9, size), size * (size - 1) // 2
    graph, members = nx.complete_graph(size), []
    for name in names(people, "m"):
        if skipped:
            known = max(pairs - random.binomial(pairs, skipped), size - 1)
            graph = connected_graph(size, known, random)
        weights = shared * np.exp(random.normal(0, 0.3, size))
        members.append({"name": name, "matrix": rounded(on_graph(graph, random, noise, weights))})
    return members


def best_worst_answers(labels, random):
    """Any legal answers on the scale, however contradictory."""
    best, worst = random.choice(len(labels), 2, replace=False)
    lists = random.integers(1, 10, (2, len(labels)))
    lists[0, best] = lists[1, worst] = 1
    lists[1, best] = lists[0, worst]
    keys = "best", "worst", "best_to_others", "others_to_worst"
    return dict(zip(keys, [labels[best], labels[worst], *lists.tolist()], strict=True))


def rated_leaf(labels, random):
    grades = {"labels": GRADES, "matrix": rounded(on_graph(nx.complete_graph(3), random, 0.2))}
    ratings = random.choice(GRADES, len(labels)).tolist()
    return {"grades": grades, "ratings": dict(zip(labels, ratings, strict=True))}


def fifty_nodes(alternatives, weigh_children, weigh_leaf):
    """A root, 7 criteria and 42 leaves. Each function gives a node's weighing, from its size."""

    def node(name, children):
        weighing = weigh_children(len(children)) if children else weigh_leaf(len(alternatives))
        return {"name": name, "children": children, **weighing}

    criteria = [node(c, [node(leaf, []) for leaf in names(6, f"{c}.")]) for c in names(7, "c")]
    return {"root": node("goal", criteria), "alternatives": alternatives}


def pooling_warning_rate(people, size, skipped, trials):
    """How often `pooling_matters` fires, where only acceptable members count."""
    random, fired = np.random.default_rng([people, size]), []
    while len(fired) < trials:
        group = analyze_group(survey(people, size, random, skipped), indices=[])
        if not group.summary.inconsistent:
            fired.append("pooling_matters" in codes(group))
    return np.mean(fired)


def _with_pendant(size, _random):
    return nx.lollipop_graph(size - 1, 1)


PATTERNS = {
    "ring": lambda size, _random: nx.cycle_graph(size),
    "star": lambda size, _random: nx.star_graph(size - 1),
    "pendant": _with_pendant,
    "sparse": lambda size, random: connected_graph(size, size + size // 2, random),
}


def coverage(pattern, size, trials, noise=0.4, samples=500, **options):
    """For each alternative, how often `rank_stability`'s interval holds its true weight.

    A star has no residuals, so it is told the noise. The others estimate theirs.
    """
    random, held = np.random.default_rng([size, len(pattern)]), []
    options = {"noise": noise if pattern == "star" else None, "samples": samples, **options}
    for seed in range(trials):
        truth = random.uniform(1, 9, size)
        matrix = as_rows(on_graph(PATTERNS[pattern](size, random), random, noise, truth))
        found = simulate("rank_stability", matrix=matrix, seed=seed, **options).alternatives
        pairs = zip(found, truth / truth.sum(), strict=True)
        held.append([each.lower <= weight <= each.upper for each, weight in pairs])
    return np.mean(held, axis=0)


def population_coverage(people, trials, skipped=0.0, **options):
    """How often `rank_stability`'s intervals hold the weights of the 1,000 whom a panel is from."""
    random, held = np.random.default_rng([people, trials]), []
    options = {"alternatives": names(5), "method": "auto", **options}
    for _ in range(trials // 100):
        population = survey(1000, 5, random, skipped)
        truth = analyze_hierarchy({"name": "all", "members": population}, **options).weights
        for seed in range(100):
            root = {"name": "panel", "members": random.choice(population, people).tolist()}
            root["members"] = [x | {"name": str(at)} for at, x in enumerate(root["members"])]
            result = simulate(
                "rank_stability", root=root, vary="people", samples=500, seed=seed, **options
            )
            held += [x.lower <= truth[x.label] <= x.upper for x in result.alternatives]
    return np.mean(held)
