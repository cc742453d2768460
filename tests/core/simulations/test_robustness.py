import csv
import io
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from pairwise_core.indices._measures import Mix
from pairwise_core.indices._stack import index_values
from pairwise_core.simulations._study import disturbed, thinned
from tests import literal
from tests.matrices import DATA, as_rows


def paper_table():
    rows = list(csv.DictReader((DATA / "paper_table.csv").read_text().splitlines()[1:]))
    return {name: [float(row[name]) for row in rows] for name in rows[0] if name != "missing"}


@pytest.fixture(scope="module")
def study(service):
    location = service.submit({"kind": "robustness"})
    return location, service.ended(location)["result"]


def test_the_default_study_meets_the_papers_table(study):
    _, result = study
    assert result["evaluated"] == 480_000
    paper = paper_table()
    # These cells cannot follow from the paper's own formulas: see docs/study.md.
    del paper["lls"]
    assert result["distance"]["lls"] == approx(result["distance"]["gci_1"], abs=1e-12)
    for name in ("koczkodaj", "cycle_alpha"):
        paper[name][15] = 29 / 30
    for name, column in paper.items():
        assert result["distance"][name] == approx(column, abs=0.035), name
    assert (result["ranking"][0], result["ranking"][-1]) == ("cycle_i1", "cycle_i2")
    assert result["total_distance"]["gci_unbiased"] < result["total_distance"]["relative_error_2"]


def test_exports(study, http):
    location, result = study
    rows = list(csv.DictReader(io.StringIO(http.get(f"{location}/result.csv").text)))
    assert [float(row["oliva"]) for row in rows] == result["distance"]["oliva"]
    assert [float(row["oliva_se"]) for row in rows] == result["standard_error"]["oliva"]
    plot = http.get(f"{location}/plot.svg")
    assert plot.headers["content-type"] == "image/svg+xml"
    text = " ".join(ElementTree.fromstring(plot.content).itertext())
    assert all(f". {name} (" in text for name in result["ranking"])


def test_the_studys_values_are_those_of_the_route(http):
    random = np.random.default_rng(0)
    upper = disturbed(random.uniform(1, 9, 7), np.array([1.0, 2, 30]), "uniform", False, random)
    logs = thinned(upper, 7, random)
    names = [*paper_table(), "gci_unbiased"]
    found, _ = index_values(logs, names, Mix())
    for at, matrix in enumerate(np.exp(logs)):
        graph = literal.graph(matrix)
        assert (graph.number_of_edges(), nx.is_connected(graph)) == (21 - at % 16, True)
        served = http.post("/indices", json={"matrix": as_rows(matrix)}).json()["indices"]
        for name in names:
            assert found[name][at] == approx(served[name]["value"], abs=1e-12)


def test_a_small_study_agrees_with_the_literal_procedure(service):
    random = np.random.default_rng(0)
    samples = [literal.study_sample(5, 4, random) for _ in range(150)]
    result = service.result(
        {"kind": "robustness", "size": 5, "disturbances": [4], "matrices": 3000}
    )
    for name, distances in result["distance"].items():
        values = np.array([sample[name] for sample in samples])
        error = values.std(axis=0, ddof=1) / np.sqrt(len(values))
        assert np.all(abs(distances - values.mean(axis=0)) <= 4 * error + 1e-9), name


def test_standard_errors_match_the_scatter_between_seeds(service):
    body = {"kind": "robustness", "size": 5, "matrices": 20, "indices": ["gci_2"]}
    locations = [service.submit({**body, "seed": seed}) for seed in range(40)]
    results = [service.ended(location)["result"] for location in locations]
    scatter = np.std([result["distance"]["gci_2"][3] for result in results], ddof=1)
    stated = np.mean([result["standard_error"]["gci_2"][3] for result in results])
    assert stated == approx(scatter, rel=0.35)  # Three standard errors of a 40-sample deviation.


@pytest.mark.parametrize(
    ("law", "measure", "expected"),
    [
        ("uniform", lambda logs: np.exp(logs).mean(), (4 + 1 / 4) / 2),
        ("log_uniform", np.std, np.log(4) / np.sqrt(3)),
        ("log_normal", np.std, np.log(4) / 2),
    ],
)
def test_noise_laws(law, measure, expected):
    logs = disturbed(np.ones(7), np.full(5000, 4.0), law, False, np.random.default_rng(0))
    assert measure(logs) == approx(expected, rel=0.01)


def test_rounding_to_the_scale(service):
    logs = disturbed(np.array([1, 2.9, 20]), np.ones(1), "uniform", True, np.random.default_rng(0))
    assert np.exp(logs[0]) == approx([1 / 3, 1 / 9, 1 / 7])
    body = {"kind": "robustness", "size": 4, "matrices": 1, "disturbances": [1]}
    assert service.result(body)["distance"]["lls"] == [0] * 4
    rounded = service.result({**body, "round_to_scale": True})
    assert (rounded["distance"]["lls"][-1], rounded["standard_error"]["lls"][-1]) == (1, None)
