"""`rank_stability` on gaps, and on every form of decision."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from pairwise_core import analyze_best_worst, analyze_hierarchy, simulate
from pairwise_core.simulations._sketch import kept_positions, quantiles
from tests.decisions import CASES, best_worst_answers, codes, coverage, names, rated_leaf, survey

LABELS = names(4)


def stability(**parameters):
    return simulate("rank_stability", **parameters)


def test_a_pendant_keeps_its_stated_ratio():
    body = CASES["rank_stability_pendant"]["body"]
    result = simulate(**body)
    first, pendant = result.alternatives[0], result.alternatives[-1]
    assert pendant.weight == approx(first.weight)
    assert [first.lower, first.upper] == approx([0.02, 0.033], rel=0.06)
    assert [pendant.lower, pendant.upper] == approx([0.009, 0.068], rel=0.1)
    assert (result.method, result.warnings) == ("geometric", [])
    assert codes(simulate(**body | {"method": "eigenvector", "samples": 100})) == ["method_matters"]


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["ring", "star", "pendant", "sparse"])
@pytest.mark.parametrize("size", [5, 15])
def test_intervals_hold_the_truth(pattern, size):
    held = coverage(pattern, size, 300)
    assert 0.92 <= held.mean() <= 0.98
    assert held.min() > 0.89  # One alternative's 300 trials have a standard error of 0.013.


def test_the_hub_of_a_star_is_held():
    assert coverage("star", 15, 100, noise=0.6, samples=200)[0] > 0.88


def mixed_decision():
    random = np.random.default_rng(0)
    lists = [{"name": name, **best_worst_answers(LABELS, random)} for name in ("m1", "m2")]
    children = [
        {"name": "rated", **rated_leaf(LABELS, random)},
        {"name": "lists", **best_worst_answers(LABELS, random)},
        {"name": "mixed", "members": [*lists, {"name": "m3", "weights": [1, 2, 3, 4]}]},
        {"name": "gaps", "members": survey(2, 4, random, 0.4)},
        {"name": "measured", "weights": [0, 1, 2, 3]},
    ]
    return {"name": "goal", "members": survey(3, 5, random, 0.3), "children": children}


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"mode": "distributive", "pooling": "completed"},
        {"mode": "product", "max_consistency_ratio": 5, "random_index": "pattern"},
        {"aggregate": "scores"},
        {"aggregate": "scores", "mode": "product", "pooling": "completed"},
        {"alternatives": None},
        {"alternatives": None, "aggregate": "scores"},
    ],
)
def test_it_varies_the_decision_that_the_hierarchy_makes(options):
    body = {"root": mixed_decision(), "alternatives": LABELS, **options}
    if body["alternatives"] is None:
        body["root"]["children"] = [{"name": child["name"]} for child in body["root"]["children"]]
    decided = analyze_hierarchy(**body, method="auto")
    places = {place.label: place for place in decided.ranking}
    for each in stability(**body, noise=0, samples=100).alternatives:
        place = places[each.label]
        assert [each.weight, each.lower, each.upper] == approx([place.weight] * 3)
        assert each.rank_probabilities[place.rank - 1] == 1
    noisy = stability(**body, samples=200).alternatives
    drawn = stability(**body, samples=200, vary="people").alternatives
    assert all(each.lower < each.weight < each.upper for each in noisy + drawn if each.weight)


def test_the_chance_of_a_reversal_in_product_mode():
    # The log of x's score over y's is ¾·ln 2 − ¼·ln 3, with a normal error from each leaf.
    children = [
        {"name": "p", "matrix": [[1, 2], [None, 1]]},
        {"name": "q", "matrix": [[1, None], [3, 1]]},
    ]
    root = {"name": "g", "weights": [3, 1], "children": children}
    first = stability(root=root, alternatives=["x", "y"], mode="product", noise=0.5).alternatives[0]
    lead, spread = 0.75 * math.log(2) - 0.25 * math.log(3), 0.5 * math.hypot(0.75, 0.25)
    assert first.rank_probabilities[0] == approx(norm.cdf(lead / spread), abs=0.015)
    odds = np.exp(lead + spread * norm.ppf([0.025, 0.975]))
    assert [first.lower, first.upper] == approx(odds / (1 + odds), abs=0.008)


def test_the_noise_of_ratings_falls_on_the_grades():
    grades = {"comparisons": [("good", "poor", 2)]}
    root = {"name": "g", "grades": grades, "ratings": {"x": "good", "y": "poor", "z": "good"}}
    x, y, z = stability(root=root, alternatives=list("xyz"), noise=1).alternatives
    chance = norm.cdf(math.log(2))
    assert (
        x.rank_probabilities == z.rank_probabilities == approx([chance, 1 - chance, 0], abs=0.015)
    )
    assert y.rank_probabilities == approx([1 - chance, 0, chance], abs=0.015)


def test_best_worst_answers_are_solved_afresh():
    random, found = np.random.default_rng(0), []
    for _ in range(1500):
        up, down, span = np.array([4, 3, 9]) * np.exp(random.normal(0, 0.2, 3))
        found.append(
            analyze_best_worst(None, "a1", "a3", [1, up, span], [span, down, 1]).priorities
        )
    root = {"name": "g", "best": "a1", "worst": "a3"}
    root |= {"best_to_others": [1, 4, 9], "others_to_worst": [9, 3, 1]}
    result = stability(root=root, alternatives=names(3), noise=0.2)
    widths = np.diff(np.quantile(found, [0.025, 0.975], axis=0), axis=0)[0]
    assert [each.upper - each.lower for each in result.alternatives] == approx(widths, rel=0.1)


def test_averaged_scores_vary_member_by_member():
    members = [{"name": name, "matrix": [[1, 1], [None, 1]]} for name in names(25, "m")]
    body = {"root": {"name": "g", "members": members}, "alternatives": ["x", "y"], "noise": 0.1}
    first = stability(**body, aggregate="scores").alternatives[0]
    assert first.upper - 0.5 == approx(1.96 * 0.1 / 4 / math.sqrt(25), rel=0.05)


def test_scores_do_not_dilute_the_noise():
    judged = {"name": "p", "matrix": [[1, 2, 8], [None, 1, 2], [None, None, 1]]}
    scored = {"name": "q", "members": [{"name": "Ann", "weights": [1, 2, 3]}]}
    root = {"name": "g", "weights": [1, 1], "children": [judged, scored]}
    result = stability(root=root, alternatives=names(3), samples=100)
    assert result.noise == approx(math.log(2) / math.sqrt(3))


@pytest.mark.parametrize(("shards", "count"), [(1, 100_000), (7, 15_000), (300, 333), (1000, 30)])
def test_sketches_keep_the_quantiles(shards, count):
    samples = np.sort(np.random.default_rng(0).standard_t(2, (shards, count, 1)), axis=1)
    found = quantiles([each[kept_positions(count)] for each in samples], [count] * shards)
    assert [(samples < each).mean() for each in found] == approx([0.025, 0.5, 0.975], abs=0.001)


def test_long_labels_stay_distinct_in_the_plot():
    labels = [f"A rather long name that all the alternatives share, number {at}" for at in range(3)]
    figure = stability(labels=labels, matrix=np.ones((3, 3)), noise=0.2, samples=100).plot()
    assert len({label.get_text() for label in figure.axes[0].get_yticklabels()}) == 3
