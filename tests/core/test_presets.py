"""The recommended preset, wherever it is taken, and weights in a given order."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import pairwise_core as core
from pairwise_core.base import Limits
from pairwise_core.simulations import parse_parameters, submission_of

GAPS = [("oak", "ash", 2), ("ash", "elm", 4), ("oak", "elm", 3), ("yew", "oak", 1.05)]
OTHER = [("oak", "ash", 1), ("ash", "elm", 2), ("yew", "elm", 3), ("yew", "oak", 2)]
LABELS = ["oak", "ash", "elm", "yew"]
MEMBERS = [{"name": str(at), "comparisons": x} for at, x in enumerate([GAPS, OTHER, GAPS])]
FILE = "\n".join(["a,b,value", *(",".join(map(str, row)) for row in GAPS)]).encode()
FOR_GAPS = {"method": "auto", "random_index": "pattern"}
FOR_ONE = FOR_GAPS | {"uncertainty": True}
FOR_MANY = FOR_ONE | {"pooling": "completed"}
CLASSICAL = {"method": "eigenvector", "random_index": "simulated"}
CLASSICAL |= {"pooling": "answered", "uncertainty": False}


def in_a_batch(**options):
    return core.analyze_request("/indices/batch", {"items": [{"comparisons": GAPS, **options}]})


CALLS = {
    "analyze": (lambda **x: core.analyze(GAPS, **x), FOR_ONE),
    "batch": (in_a_batch, FOR_ONE),
    "advise": (lambda **x: core.advise(GAPS, **x), FOR_GAPS),
    "file": (lambda **x: core.analyze_file(FILE, **x), FOR_ONE),
    "group": (lambda **x: core.analyze_group(MEMBERS, **x), FOR_MANY),
    "hierarchy": (
        lambda **x: core.analyze_hierarchy({"name": "g", "members": MEMBERS}, LABELS, **x),
        FOR_MANY,
    ),
    "best_worst": (
        lambda **x: core.analyze_best_worst(None, "a1", "a3", [1, 2, 5], [5, 2, 1], **x),
        {"uncertainty": True},
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_the_preset_stands_for_its_options_and_a_given_one_wins(name):
    call, options = CALLS[name]
    assert call(preset="recommended") == call(**options) != call() == call(preset="classical")
    for option in options:
        given = {option: CLASSICAL[option]}
        assert call(preset="recommended", **given) == call(**options | given) != call(**options)


def test_many_matrices_take_it():
    many = core.analyze_many([GAPS, OTHER], preset="recommended")
    assert many.methods.tolist() == ["geometric"] * 2 and many.status[0] == "inconsistent"
    assert many[0] == core.analyze(GAPS, **FOR_ONE)


def test_a_report_uses_it_unless_the_file_or_the_caller_names_another():
    assert core.report_file(FILE).result.lead.winner == "yew"
    in_file = {"comparisons": GAPS, "preset": "classical"}
    for report in (core.report_file(FILE, preset="classical"), core.report_file(in_file)):
        assert (report.result.method, report.result.lead, report.defaults) == (
            "eigenvector",
            None,
            {},
        )


def test_a_job_stores_the_options_and_not_the_preset_which_an_older_worker_would_refuse():
    body = {"kind": "exact_indices", "matrix": [[1, 2], [0.5, 1]], "preset": "recommended"}
    stored = json.loads(
        submission_of(parse_parameters(json.dumps(body).encode()), Limits()).parameters
    )
    assert stored.items() >= FOR_GAPS.items() and "preset" not in stored


def test_every_result_gives_its_weights_in_the_order_asked():
    pairs, order = [("x", "y", 3), ("y", "z", 2)], pd.Index(["z", "x", "y"])
    results = [
        core.analyze(pairs),
        core.complete(pairs),
        core.analyze_group([pairs]),
        core.analyze_hierarchy({"name": "g", "comparisons": pairs}, list("xyz")),
        core.analyze_best_worst(list("xyz"), "x", "z", [1, 3, 6], [6, 2, 1]),
        core.report_file(pairs),
        core.simulate("rank_stability", comparisons=pairs, noise=0.1, samples=100),
    ]
    for result in results:
        assert result.weights_for(order) == approx(np.array([1, 6, 2]) / 9)
    assert core.analyze_many([pairs] * 2).weights_for(order) == approx(
        np.array([[1, 6, 2]] * 2) / 9
    )
    assert core.analyze([(1, 2, 3)]).weights_for([2, 1]) == approx([0.25, 0.75])
    with pytest.raises(core.PairwiseError, match="There is no 'w'"):
        results[0].weights_for(["x", "w"])


def test_a_job_does_not_store_attributes():
    members = [{"name": "m", "weights": [1, 2], "attributes": {"region": "North"}}]
    body = {"kind": "rank_stability", "noise": 0.1, "alternatives": ["x", "y"]}
    document = json.dumps(body | {"root": {"name": "g", "members": members}}).encode()
    assert b"attributes" not in submission_of(parse_parameters(document), Limits()).parameters
