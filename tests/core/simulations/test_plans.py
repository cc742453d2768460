"""What a job stores, and how long its shards are, is bounded."""

import json

import networkx as nx
import numpy as np
import pytest

from pairwise_core import LimitError, Limits
from pairwise_core.simulations import parse_parameters, plan_for
from pairwise_core.simulations._plan import fill_of
from tests.decisions import names
from tests.matrices import as_rows, on_graph, random_matrix


def planned(limits=Limits(), **body):  # noqa: B008 - immutable
    return plan_for(parse_parameters(json.dumps(body).encode()), limits)


def nearly_tied(size):
    """Any alternative can take any rank, which is the most that there is to store."""
    columns = np.random.default_rng(0).uniform(1, 2, (12, size)).tolist()
    children = [{"name": str(at), "weights": column} for at, column in enumerate(columns)]
    root = {"name": "goal", "matrix": np.ones((12, 12)).tolist(), "children": children}
    return {"kind": "rank_stability", "root": root, "alternatives": names(size, "名😀"), "noise": 3}


def thinly_linked():
    """People to draw, with all the warnings that this can bring."""
    members = [{"name": f"m{at}", "weights": {"x": at + 1, "yz"[at < 2]: 2}} for at in range(6)]
    root = {"name": "goal", "members": members}
    return {"kind": "rank_stability", "root": root, "alternatives": list("xyz"), "vary": "people"}


@pytest.mark.parametrize(
    "body",
    [
        nearly_tied(2) | {"samples": 100},
        nearly_tied(60) | {"samples": 2999},
        nearly_tied(300) | {"samples": 101},
        thinly_linked() | {"noise": 1},
        {"kind": "random_index", "size": 3, "samples": 100},
        {"kind": "random_index", "size": 6, "missing": 9, "samples": 20_000},
        {"kind": "robustness", "size": 5, "matrices": 3},
        {"kind": "exact_indices", "matrix": as_rows(random_matrix(18, 125))},
    ],
    ids=lambda body: body["kind"],
)
def test_a_job_stores_no_more_than_it_reserves(body):
    plan = planned(**body)
    outcomes = [json.dumps(plan.run(shard)) for shard in range(plan.shards)]
    result = json.dumps(plan.merge(map(json.loads, outcomes)).to_dict())
    assert sum(map(len, outcomes)) + len(result) <= plan.stored_bytes


def test_a_job_that_would_store_too_much_is_refused():
    body = {"kind": "rank_stability", "matrix": as_rows(random_matrix(100))}
    assert planned(**body).stored_bytes < 5e6
    with pytest.raises(LimitError, match="could store") as caught:
        planned(Limits(max_job_bytes=10**5), **body)
    assert caught.value.code == "job_too_large"


@pytest.mark.parametrize("samples", [10**4, 10**6, 10**7])
def test_shards_stay_short_however_high_the_limits(samples):
    body = {"kind": "rank_stability", "matrix": as_rows(random_matrix(100)), "samples": samples}
    plan = planned(Limits(max_job_work=1e15, max_job_bytes=10**12), **body)
    assert plan.work / plan.shards < 2.1e9
    assert sum(plan.share(shard)[0] for shard in range(plan.shards)) == samples


@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(40), nx.star_graph(39), nx.gnm_random_graph(40, 70, 0)]
)
def test_the_fill_is_that_of_a_real_elimination(graph):
    factor = np.linalg.cholesky(nx.laplacian_matrix(graph).toarray() + np.eye(40))
    steps = np.count_nonzero(np.tril(factor, -1), axis=0) @ np.arange(40, 0, -1)
    logs = np.log(on_graph(graph, np.random.default_rng(0)))
    assert fill_of(logs) == pytest.approx(3 * steps / 40**3)
