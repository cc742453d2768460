"""The job kinds other than the study."""

import csv
import io
import itertools
import json
import math
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from pairwise_core import Limits, analyze
from pairwise_core.simulations._kinds import parse_parameters, plan_for
from tests import literal
from tests.matrices import PUBLISHED, as_rows, connected_graph, on_graph, random_matrix

SCALE = [*range(1, 10), *(1 / step for step in range(2, 10))]
SIMULATED = [
    0.524,
    0.884,
    1.109,
    1.249,
    1.341,
    1.404,
    1.451,
    1.486,
    1.514,
    1.536,
    1.555,
    1.57,
    1.584,
]


def run(**body):
    """Run a job's shards here, passing them through JSON as the store does."""
    plan = plan_for(parse_parameters(json.dumps(body).encode()), Limits())
    return plan.merge(json.loads(json.dumps(plan.run(at))) for at in range(plan.shards))


@pytest.mark.parametrize(("size", "table"), list(enumerate(SIMULATED, 3)))
def test_the_random_index_of_complete_matrices(size, table):
    result = run(kind="random_index", size=size, indices=[])
    assert result.random_index == approx(table, abs=4 * result.standard_error + 0.0005)
    assert result.standard_error < 0.006


def test_distributions_match_a_full_enumeration():
    triples = np.array(list(itertools.product(SCALE, repeat=3)))
    misfits = 1 - np.exp(-abs(np.log(triples).sum(axis=1)))
    matrix = [[1, 2, 5.5], [None, 1, 7], [None, None, 1]]
    found = run(kind="random_index", matrix=matrix, samples=40_000).indices["koczkodaj"]
    assert found.mean == approx(misfits.mean(), abs=4 * found.standard_error)
    assert found.value == approx(1 - 5.5 / 14)
    assert found.percentile == approx(100 * (misfits < found.value).mean(), abs=1)
    for probability, quantile in found.quantiles.items():
        nearby = np.quantile(misfits, np.clip(float(probability) + np.array([-0.01, 0.01]), 0, 1))
        assert nearby[0] * 0.995 - 1e-12 <= quantile <= nearby[1] * 1.005


def test_a_patterns_random_index_can_be_passed_on(service):
    matrix = on_graph(nx.cycle_graph(7), np.random.default_rng(0))
    result = service.result({"kind": "random_index", "matrix": as_rows(matrix)})
    around = np.log(np.random.default_rng(1).choice(SCALE, (10**6, 7))).sum(axis=1)
    expected = np.mean(2 * np.cosh(around / 7) - 2) / 6  # A ring's closed form.
    assert result["random_index"] == approx(expected, abs=4 * result["standard_error"])
    body = {"matrix": as_rows(matrix), "random_index": result["random_index"]}
    verdict = service.http.post("/indices", json=body).json()["verdict"]
    ci = result["indices"]["saaty_ci"]["value"]
    assert verdict["consistency_ratio"] == approx(ci / result["random_index"])


def test_random_patterns():
    found = run(kind="random_index", size=6, missing=4).indices
    # The residual variance is that of one answer, whatever the pattern.
    variance = found["gci_unbiased"]
    assert variance.mean == approx(np.log(SCALE).var(), abs=4 * variance.standard_error)
    assert found["lls"].mean == approx(2 * 6 * variance.mean)


def test_estimated_indices_are_marked():
    found = run(kind="random_index", size=17, samples=100, indices=["koczkodaj"]).indices
    assert (found["koczkodaj"].exact, found["saaty_ci"].exact) == (False, True)


def test_rank_chances_of_two_alternatives():
    result = run(kind="rank_stability", matrix=[[1, 1.5], [None, 1]], noise=0.5, samples=40_000)
    first = result.alternatives[0]
    chance = norm.cdf(math.log(1.5) / 0.5)
    assert first.rank_probabilities == approx([chance, 1 - chance], abs=0.01)
    odds = 1.5 * np.exp(0.5 * norm.ppf([0.025, 0.975]))
    assert [first.lower, first.upper] == approx(odds / (1 + odds), abs=0.006)


@pytest.mark.parametrize(("edges", "noise"), [(15, None), (8, None), (5, 0.3)])
def test_intervals_cover_the_true_weights(edges, noise):
    random, covered = np.random.default_rng(edges), []
    for seed in range(200):
        truth = random.uniform(1, 9, 6)
        matrix = as_rows(on_graph(connected_graph(6, edges, random), random, 0.3, truth))
        result = run(kind="rank_stability", matrix=matrix, noise=noise, samples=1000, seed=seed)
        pairs = zip(result.alternatives, truth / truth.sum(), strict=True)
        covered += [each.lower <= weight <= each.upper for each, weight in pairs]
    assert np.mean(covered) == approx(0.95, abs=0.03)


def test_stability_of_a_hierarchy(service):
    leader = PUBLISHED["wikipedia_leader"]
    body = {
        "kind": "rank_stability",
        "alternatives": leader["alternatives"],
        "root": leader["root"],
    }
    result = service.result(body)
    assert [each["weight"] for each in result["alternatives"]] == approx(
        leader["weights"], abs=1e-3
    )
    chances = np.array([each["rank_probabilities"] for each in result["alternatives"]])
    assert chances.sum(axis=0) == approx(1)
    assert chances.argmax(axis=1).tolist() == [1, 0, 2]
    nodes = [leader["root"], *leader["root"]["children"]]
    squares = sum(literal.sum_of_squares(np.array(node["matrix"])) for node in nodes)
    assert result["noise"] == approx(math.sqrt(squares / (3 + 4)))


@pytest.mark.parametrize("kind", ["rank_stability", "exact_indices", "random_index"])
def test_labels_stay_text_in_exports(service, kind):
    labels = ["=1+1", "<script>$x_$</script>", "名\x00\x1b"]
    location = service.submit({"kind": kind, "labels": labels, "matrix": as_rows(random_matrix(3))})
    assert service.ended(location)["status"] == "finished"
    rows = list(csv.reader(io.StringIO(service.http.get(f"{location}/result.csv").text)))
    assert len({len(row) for row in rows}) == 1
    plot = ElementTree.fromstring(service.http.get(f"{location}/plot.svg").content)
    assert not plot.findall(".//{*}script")
    assert (labels[1] if kind != "random_index" else "saaty_ci") in plot.itertext()
    if kind == "rank_stability":
        assert [row[0] for row in rows[1:3]] == ["'=1+1", labels[1]]


def one_wrong_answer(n):
    matrix = np.ones((n, n))
    matrix[2, 5], matrix[5, 2] = 4, 1 / 4
    return matrix.tolist()


def test_exact_averages_at_fourteen(service):
    found = service.result({"kind": "exact_indices", "matrix": one_wrong_answer(14)})["indices"]
    through = sum(math.perm(12, length - 2) for length in range(3, 15))
    every = sum(math.perm(14, length) // (2 * length) for length in range(3, 15))
    assert all(index["exact"] for index in found.values())
    assert found["cycle_i1"]["value"] == approx(0.75 * through / every, rel=1e-8)
    assert found["cycle_i2"]["value"] == approx(0.75 * math.sqrt(through) / every, rel=1e-8)


def test_exact_extremes_at_twenty(service):
    names = ["koczkodaj", "salo_hamalainen"]
    body = {"kind": "exact_indices", "matrix": one_wrong_answer(20), "indices": names}
    found = service.result(body)["indices"]
    # Paths multiply to 1/4, 1 or 4; from an end of the wrong pair, only one way round is open.
    spread = (math.comb(18, 2) * 0.6 + (2 * 18 + 1) * 0.3) / math.comb(20, 2)
    assert [found[name]["value"] for name in names] == approx([0.75, spread])
    assert all(found[name]["exact"] for name in names)


@pytest.mark.parametrize(("n", "edges"), [(5, 8), (13, 24), (18, 26), (40, 46)])
def test_exact_jobs_agree_with_enumeration(n, edges):
    random = np.random.default_rng(n)
    matrix = on_graph(connected_graph(n, edges, random), random)
    result = run(kind="exact_indices", matrix=as_rows(matrix))
    for name, value in literal.indices(matrix).items():
        assert (result.indices[name].value, result.indices[name].exact) == (approx(value), True)
    assert result.worst_cycle.labels == analyze(matrix).worst_cycle.labels
