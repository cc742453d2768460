"""Criteria alone, ratings, product mode, and tipping points in all of them."""

import copy

import numpy as np
import pytest
from pytest import approx

from pairwise_core import PairwiseError, analyze_hierarchy
from tests.decisions import CASES, codes, names, rated_leaf

MODES = ["distributive", "ideal", "product"]
OPTIONS = names(4)
SCALE = {"weights": {"good": 4, "fair": 2, "poor": 1}}


def branch(name, weights, *children):
    children = [{"name": each} if isinstance(each, str) else each for each in children]
    return {"name": name, "weights": weights, "children": children}


def measured(name, *values):
    return {"name": name, "weights": values}


def test_criteria_alone():
    result = analyze_hierarchy(**CASES["criteria_only_two_levels"]["body"])
    expected = {"slope": 0.75 * 0.8, "soil": 0.75 * 0.2, "road": 0.25 * 0.6, "rail": 0.25 * 0.4}
    assert result.weights == approx(expected)
    assert {n.name: n.global_weight for n in result.nodes if not n.labels} == approx(expected)
    assert result.nodes[1].contributions == approx([0.6, 0.15, 0, 0])
    assert (result.criteria_only, [place.rank for place in result.ranking]) == (True, [1, 2, 2, 4])


@pytest.mark.parametrize("mode", MODES)
def test_leaves_of_one_name_stay_apart(mode):
    land, sea = branch("land", [3, 1], "cost", "soil"), branch("sea", [1, 1], "cost", "depth")
    result = analyze_hierarchy(branch("site", [2, 1, 1], land, sea, "cost"), mode=mode)
    expected = {"land > cost": 3, "soil": 1, "sea > cost": 1, "depth": 1, "site > cost": 2}
    assert result.weights == approx({label: eighths / 8 for label, eighths in expected.items()})


def test_even_leaves_whose_paths_read_alike_stay_apart():
    root = branch("g", [1, 1], branch("a > b", [1], "c"), branch("a", [1], branch("b", [1], "c")))
    assert len(analyze_hierarchy(root).weights) == 2


def test_forgotten_alternatives_are_not_taken_for_criteria_alone():
    with pytest.raises(PairwiseError, match="Node 'g > cost' weighs alternatives") as caught:
        analyze_hierarchy(branch("g", [1, 1], measured("cost", 1, 2), "speed"))
    assert caught.value.errors[0].pointer == "/alternatives"


def test_published_ratings():
    case = CASES["rated_cars"]
    given, cars = case["input"], names(6, "car")
    leaves = [
        {
            "name": f"c{at}",
            "grades": {"labels": names(len(matrix), "g"), "matrix": matrix},
            "ratings": {
                car: f"g{row[at] + 1}" for car, row in zip(cars, given["grades"], strict=True)
            },
        }
        for at, matrix in enumerate(given["grade_matrices"])
    ]
    result = analyze_hierarchy(branch("car", given["criterion_weights"], *leaves), cars)
    assert result.mode == "ideal"
    for found, name in ((result.scores, "totals"), (result.weights, "priorities")):
        assert [found[car] for car in cars] == approx(case["expected"][name], abs=case["tolerance"])


@pytest.mark.parametrize("mode", [None, "product"])
def test_no_new_alternative_changes_a_rated_score(mode):
    def scores(**ratings):
        leaves = [
            {"name": name, "grades": SCALE, "ratings": {k: v[at] for k, v in ratings.items()}}
            for at, name in enumerate("pq")
        ]
        return analyze_hierarchy(branch("g", [3, 1], *leaves), list(ratings), mode=mode).scores

    alone = scores(x=("fair", "poor"))["x"]
    assert alone == approx(0.5**0.75 * 0.25**0.25 if mode else 0.5 * 0.75 + 0.25 * 0.25)
    assert scores(x=("fair", "poor"), y=("good", "good")) == approx({"x": alone, "y": 1})


@pytest.mark.parametrize(
    ("mode", "expected"),
    [
        ("ideal", [(1 / 2 + 1 + 1 / 3) / 3, (1 / 4 + 1 / 5 + 1) / 3]),
        ("distributive", [(2 / 3 + 5 / 6 + 1 / 4) / 3, (1 / 3 + 1 / 6 + 3 / 4) / 3]),
        ("product", [(1 / 6) ** (1 / 3), (1 / 20) ** (1 / 3)]),
    ],
)
def test_rated_measured_and_judged_leaves_mix(mode, expected):
    rated = {"name": "look", "grades": SCALE, "ratings": {"y": "poor", "x": "fair"}}
    cost = {"name": "cost", "weights": [10, 50], "less_is_better": True}
    judged = {"name": "feel", "comparisons": [("y", "x", 3)]}
    result = analyze_hierarchy(branch("g", [1, 1, 1], rated, cost, judged), ["x", "y"], mode=mode)
    assert list(result.scores.values()) == approx(expected)
    assert [node.kind for node in result.nodes] == ["weights", "ratings", "weights", "judgments"]
    look = result.nodes[1]
    assert (look.grades.values, look.ratings) == (approx([1, 0.5, 0.25]), ["fair", "poor"])
    assert result.nodes[3].matrix[1] == [3, 1]


def test_grades_may_be_numbers():
    leaf = {
        "name": "g",
        "grades": {"labels": ["1", "2"], "weights": [1, 4]},
        "ratings": {"x": 2, "y": 1},
    }
    assert analyze_hierarchy(leaf, ["x", "y"]).scores == {"x": 1, "y": 0.25}


def test_a_scale_that_contradicts_itself_fails_its_leaf():
    circle = {"comparisons": [("a", "b", 5), ("b", "c", 5), ("c", "a", 5)]}
    leaf = {"name": "look", "grades": circle, "ratings": {"x": "a", "y": "b"}}
    assert analyze_hierarchy(leaf, ["x", "y"]).verdict.nodes == ["look"]


@pytest.mark.parametrize(
    ("change", "code", "pointer"),
    [
        ({"ratings": {"x": "good"}}, "missing_grade", "/ratings/y~1z"),
        ({"ratings": {"x": None, "y/z": "good"}}, "missing_grade", "/ratings/x"),
        ({"ratings": {"x": "god", "y/z": "good"}}, "unknown_grade", "/ratings/x"),
        ({"ratings": {"x": "good", "q": "good"}}, "unknown_label", "/ratings"),
        ({"ratings": ["good"]}, "label_mismatch", "/ratings"),
        ({"ratings": None}, "invalid_node", ""),
        ({"grades": None}, "invalid_node", ""),
        ({"weights": [1, 2]}, "invalid_node", ""),
        ({"children": [{"name": "part"}]}, "invalid_node", ""),
        ({"grades": {"weights": [2, 1]}}, "invalid_node", "/grades/labels"),
        ({"grades": {"labels": ["good", "poor"]}}, "invalid_node", "/grades"),
        (
            {"grades": {"comparisons": [("good", "poor", -1)]}},
            "invalid_value",
            "/grades/comparisons/0/value",
        ),
        ({"grades": {"labels": ["good", "poor"], "comparisons": []}}, "disconnected", "/grades"),
    ],
)
def test_an_error_in_ratings_names_its_place(change, code, pointer):
    leaf = {"name": "look", "grades": SCALE, "ratings": {"x": "good", "y/z": "poor"}} | change
    with pytest.raises(PairwiseError, match="Node 'g > look'") as caught:
        analyze_hierarchy({"name": "g", "children": [leaf]}, ["x", "y/z"])
    assert (caught.value.code, caught.value.errors[0].pointer) == (
        code,
        "/root/children/0" + pointer,
    )


def test_the_published_weighted_product():
    case = CASES["weighted_product"]
    columns = np.array(case["input"]["values"]).T
    root = branch(
        "g", case["input"]["weights"], *(measured(str(at), *c) for at, c in enumerate(columns))
    )
    result = analyze_hierarchy(root, names(3), mode="product")
    a, b, c = result.scores.values()
    assert [a / b, a / c, b / c] == approx(
        case["expected"]["ratios_12_13_23"], abs=case["tolerance"]
    )
    assert np.prod([leaf.factors for leaf in result.nodes[1:]], axis=0) == approx([a, b, c])


def test_a_zero_wipes_a_product_out():
    def result(weights, *columns):
        root = branch("g", weights, *(measured(n, *c) for n, c in zip("pq", columns, strict=True)))
        return analyze_hierarchy(root, ["x", "y"], mode="product")

    wiped = result([9, 1], (9, 1), (0, 1))
    assert (wiped.weights, codes(wiped)) == ({"y": 1, "x": 0}, ["zero_score"])
    assert "'x', at 'q'" in wiped.warnings[0].message
    assert wiped.sensitivity[1].message == "'q' weighs 0.100; at 0.000, 'x' wins."
    assert result([1, 0], (9, 1), (0, 1)).weights == approx({"x": 0.9, "y": 0.1})
    with pytest.raises(PairwiseError, match="Every alternative scores 0"):
        result([1, 1], (1, 0), (0, 1))


def test_ideal_mode_can_reverse_where_leaves_are_judged():
    body = copy.deepcopy(CASES["ideal_mode_reversal"]["body"])
    assert analyze_hierarchy(**body).ranking[0].label == "B"
    for leaf in body["root"]["children"]:
        leaf["comparisons"] = [pair for pair in leaf["comparisons"] if pair["b"] != "Z"]
    assert analyze_hierarchy(**body | {"alternatives": ["A", "B"]}).ranking[0].label == "A"


def ugly_tree(random, leaves, name="g", depth=2):
    """Uneven depths, only children, rated and measured leaves, and here and there a zero."""
    count = (
        int(random.integers(1 + (depth == 2), 4))
        if depth == 2 or random.random() < depth / 2
        else 0
    )
    values = random.lognormal(0, 1, count or len(OPTIONS))
    if len(values) > 2 and random.random() < 0.2:
        values[0] = 0
    if count:
        children = (ugly_tree(random, leaves, f"{name}.{at}", depth - 1) for at in range(count))
        return branch(name, values.tolist(), *children)
    if not leaves:
        return {"name": name}
    return (
        {"name": name, **rated_leaf(OPTIONS, random)}
        if random.random() < 0.4
        else measured(name, *values)
    )


def moved(root, path, weight):
    """The tree with one local weight set, and its siblings keeping their proportions."""
    root = parent = copy.deepcopy(root)
    for name in path[1:-1]:
        parent = next(child for child in parent["children"] if child["name"] == name)
    own = np.array([child["name"] == path[-1] for child in parent["children"]])
    if len(own) > 1:
        others = np.where(own, 0, parent["weights"])
        parent["weights"] = np.where(own, weight, others / others.sum() * (1 - weight)).tolist()
    return root


@pytest.mark.parametrize("mode", [*MODES, "criteria alone"])
def test_tipping_points_and_curves_by_brute_force(mode):
    options = {"alternatives": OPTIONS, "mode": mode} if mode in MODES else {}
    points = 0
    for seed in range(5):
        root = ugly_tree(np.random.default_rng(seed), bool(options))
        result = analyze_hierarchy(root, **options)
        winner = result.ranking[0].label
        for item in result.sensitivity:

            def at(weight, root=root, path=item.path):
                return analyze_hierarchy(moved(root, path, np.clip(weight, 0, 1)), **options)

            for point, nudge, end in ((item.below, -1e-6, 0), (item.above, 1e-6, 1)):
                last = point.weight - nudge if point else end
                if point is None or point.weight != item.weight:
                    assert at(last).weights[winner] == approx(at(last).ranking[0].weight, rel=1e-9)
                if point:
                    points += 1
                    after = at(point.weight + nudge)
                    assert after.weights[point.winner] == approx(after.ranking[0].weight, rel=1e-9)
                    assert point.winner != winner
            step = (seed * 5 + len(item.path)) % len(item.curve.weights)
            weights = at(item.curve.weights[step]).weights
            for line in item.curve.lines:
                assert line.scores[step] == approx(weights[line.label], abs=1e-12)
    assert points > 10


@pytest.mark.parametrize("mode", MODES)
def test_a_tie_is_broken_by_any_move(mode):
    root = branch("g", [1, 1], measured("p", 3, 1), measured("q", 1, 3))
    first = analyze_hierarchy(root, ["x", "y"], mode=mode).sensitivity[0]
    assert (first.below.winner, first.above.winner, first.above.weight) == ("y", "x", 0.5)


def test_a_curve_draws_the_best_and_whoever_could_win():
    labels = names(30)
    root = branch("g", [99, 1], measured("p", *range(30, 0, -1)), measured("q", *[1] * 29, 1000))
    curve = analyze_hierarchy(root, labels).sensitivity[1].curve
    assert [line.label for line in curve.lines] == [*labels[:10], "a30"]
