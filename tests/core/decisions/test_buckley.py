"""Buckley's fuzzy weights: of a matrix, a group and a hierarchy."""

import json
from dataclasses import astuple
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from pairwise_core import (
    advise,
    analyze,
    analyze_group,
    analyze_hierarchy,
    analyze_many,
    analyze_request,
    complete,
    report_file,
    simulate,
)


def matrix(*upper):
    """From the cells above the diagonal, row by row."""
    size = {1: 2, 3: 3, 6: 4}[len(upper)]
    rows = [[None] * size for _ in range(size)]
    for (i, j), cell in zip(combinations(range(size), 2), upper, strict=True):
        rows[i][j] = cell
    return rows


def parts(triples):
    return np.array([astuple(each)[1:] for each in triples])


def in_order(result):
    return result.weights_for(sorted(result.weights))


def codes(result):
    return [each.code for each in result.warnings]


def near(expected):
    return approx(np.array(expected), abs=1e-6)


HALF = (1 / 3, 1 / 2, 1)
THREE = matrix((2, 3, 4), (4, 5, 6), (1, 2, 3))
# The middles put a1 first, and the long upper end of a2 against a1 puts a2 first.
LOPSIDED = matrix((1 / 9, 1.2, 1.2), (3, 3, 3), (2.8, 2.8, 2.8))
CASES = {
    "pyDecision 5.1.8, fuzzy_ahp_method on its own example": (
        matrix((4, 5, 6), (3, 4, 5), (6, 7, 8), HALF, (2, 3, 4), (2, 3, 4)),
        [
            [0.42824952, 0.60972942, 0.85884531],
            [0.08487956, 0.13118539, 0.21820371],
            [0.1169173, 0.19616791, 0.30858665],
            [0.04370803, 0.06291729, 0.09858466],
        ],
        [0.60064579, 0.13751493, 0.19685777, 0.06498151],
    ),
    "the same as a ring, computed with numpy": (
        matrix((4, 5, 6), None, (6, 7, 8), HALF, None, (2, 3, 4)),
        [
            [0.33972169, 0.56884985, 0.97929548],
            [0.06495494, 0.11574932, 0.22932336],
            [0.11250525, 0.23552621, 0.42681886],
            [0.04563184, 0.07987462, 0.14134913],
        ],
        [0.56529725, 0.12277744, 0.23201886, 0.07990644],
    ),
    "a chain, computed with numpy": (
        matrix((2, 3, 4), None, (1, 2, 3)),
        [
            [0.28485538, 0.66666667, 1.44203616],
            [0.11304493, 0.22222222, 0.45421293],
            [0.05434634, 0.11111111, 0.31493366],
        ],
        [0.65336545, 0.21550302, 0.13113153],
    ),
}


@pytest.mark.parametrize("source", CASES)
@pytest.mark.parametrize("method", ["buckley", "auto"])
def test_known_weights(source, method):
    rows, fuzzy, weights = CASES[source]
    result = analyze(rows, method=method)
    assert (result.method, result.warnings) == ("buckley", [])
    assert parts(result.fuzzy_weights) == near(fuzzy)
    assert in_order(result) == near(weights)
    for pooling in ("answered", "completed"):
        twins = analyze_group([rows] * 40, method=method, pooling=pooling, indices=[])
        assert parts(twins.fuzzy_weights) == near(fuzzy)
        assert twins.aggregated_priorities == near(weights)


def test_plain_answers_are_widened_as_in_the_vignette_of_fuzzyahp():
    """R's FuzzyAHP 0.9.5: its printed conversion, and its weights of the type 'Tesfamariam'."""
    result = analyze_group([matrix(9, 5, 1 / 3)], method="buckley").aggregated_judgments
    assert result.fuzzy_steps.matrix == near(
        [
            [[1, 1, 1], [8, 9, 9], [4, 5, 6]],
            [[1 / 9, 1 / 9, 1 / 8], [1, 1, 1], [1 / 4, 1 / 3, 1 / 2]],
            [[1 / 6, 1 / 5, 1 / 4], [2, 3, 4], [1, 1, 1]],
        ]
    )
    expected = [
        [0.61329712, 0.75140459, 0.90619705],
        [0.05850416, 0.07041769, 0.09514473],
        [0.1339411, 0.17817773, 0.23974969],
    ]
    for each in (result, analyze(matrix(9, 5, 1 / 3), method="buckley")):
        assert parts(each.fuzzy_weights) == near(expected)


@pytest.mark.parametrize(
    ("ratio", "triple"), [(1, [1, 1, 1]), (1.5, [1, 1.5, 2.5]), (12, [11, 12, 12])]
)
def test_widening_at_the_ends_of_the_scale(ratio, triple):
    result = analyze_group([matrix(ratio)], method="buckley").aggregated_judgments
    assert result.fuzzy_steps.matrix[0][1] == approx(triple)


def test_scores_are_never_widened_nor_plain_answers_beside_triples():
    scores = {"name": "Bo", "weights": [4, 1]}
    for members, triple in [
        ([matrix(4), scores], [12**0.5, 4, 20**0.5]),
        ([matrix((1, 4, 9)), matrix(4)], [2, 4, 6]),
    ]:
        result = analyze_group(members, method="buckley").aggregated_judgments
        assert result.fuzzy_steps.matrix[0][1] == approx(triple)


def random_triples(seed, gaps):
    """A connected matrix of lopsided triples, and its answers as (i, j, triple)."""
    random = np.random.default_rng(seed)
    size = random.integers(3, 9)
    answers = [
        (i, j, tuple(np.sort(np.exp(random.normal(0, 1, 3))).tolist()))
        for i, j in combinations(range(size), 2)
        if j == i + 1 or random.random() >= gaps
    ]
    rows = [[None] * size for _ in range(size)]
    for i, j, triple in answers:
        rows[i][j] = triple
    return rows, answers


@pytest.mark.parametrize("seed", range(20))
def test_a_complete_matrix_gives_buckleys_own_result(seed):
    rows, answers = random_triples(seed, gaps=0)
    cells = np.ones((len(rows), len(rows), 3))
    for i, j, triple in answers:
        cells[i, j], cells[j, i] = triple, 1 / np.array(triple[::-1])
    means = cells.prod(axis=1) ** (1 / len(rows))
    fuzzy = means / means.sum(axis=0)[::-1]
    result = analyze_group([cells], method="auto").aggregated_judgments
    assert parts(result.fuzzy_steps.row_means) == approx(means)
    assert parts(result.fuzzy_weights) == approx(fuzzy)
    weights = fuzzy.sum(axis=1) / fuzzy.sum()
    assert in_order(result) == approx(weights)
    assert analyze_many(cells[None], method="auto").weights[0] == approx(weights)


@pytest.mark.parametrize("seed", range(20))
def test_with_gaps_the_middle_is_geometric_and_the_ends_are_the_extremes(seed):
    rows, answers = random_triples(seed, gaps=0.6)
    result = analyze(rows, method="buckley", indices=[])
    low, middle, high = parts(result.fuzzy_weights).T
    assert middle == approx(in_order(analyze(rows, method="geometric")))
    assert (low <= middle).all() and (middle <= high).all()
    units = np.eye(len(rows))
    effects = np.linalg.pinv([units[i] - units[j] for i, j, _ in answers])
    terms = effects[..., None] * np.log([triple for *_, triple in answers])
    least, most = np.exp(terms.min(axis=2).sum(axis=1)), np.exp(terms.max(axis=2).sum(axis=1))
    assert [*low, *high] == approx([*least / most.sum(), *most / least.sum()])


def test_a_range_too_wide_for_a_float_is_still_an_answer():
    chain = [(f"x{at}", f"x{at + 1}", (1e-12, 1, 1e12)) for at in range(80)]
    result = analyze(chain, method="auto", indices=[], uncertainty=True)
    assert json.loads(result.to_json())["fuzzy_weights"][0]["high"] == approx(1e100)
    assert sum(result.weights.values()) == approx(1)
    assert [x.level for x in result.warnings if x.code == "widths_matter"] == ["doubt"]


def test_widths_are_doubted_however_the_gaps_are_pooled():
    """By the middles a1 leads a2 by 21 to 20. The wide answer that links a3 lifts a3 above both."""
    chain = matrix((1.05, 1.05, 1.05), None, (1 / 9, 1.05, 9))
    for pooling in ("answered", "completed"):
        result = analyze_group([chain] * 2, method="auto", pooling=pooling).aggregated_judgments
        assert (result.ranking[0].label, "widths_matter" in codes(result)) == ("a3", True)
    members = [
        {"name": "Ann", "weight": 99, "matrix": chain},
        {"name": "Bo", "matrix": matrix(1.05, 1.1, 1.05)},
    ]
    result = decide({"members": members}, {"members": members}, aggregate="scores")
    assert (result.ranking[0].label, "widths_matter" in codes(result)) == ("a3", True)


def test_a_group_pools_each_part():
    """Computed with numpy. The second member skipped a pair."""
    members = [
        {"name": "Ann", "weight": 2, "matrix": THREE},
        {
            "name": "Bo",
            "labels": ["a3", "a2", "a1"],
            "matrix": matrix("1/7;1/6;1/5", None, (1, 2, 3)),
        },
    ]
    cells = analyze_group(members, method="auto").aggregated_judgments.fuzzy_steps.matrix
    assert [cells[0][1], cells[0][2], cells[1][2], cells[2][1]] == near(
        [
            [1.10064242, 1.65096362, 2.5198421],
            [4, 5, 6],
            [1.70997595, 2.88449914, 3.97905721],
            [0.25131581, 0.34668064, 0.58480355],
        ]
    )


def decide(first, second, **options):
    leaves = [{"name": "first", **first}, {"name": "second", **second}]
    root = {"name": "goal", "matrix": matrix((1, 2, 3)), "children": leaves}
    return analyze_hierarchy(root, ["a1", "a2", "a3"], **{"method": "auto"} | options)


def test_a_hierarchy():
    """Computed with numpy."""
    result = decide({"matrix": THREE}, {"matrix": matrix(HALF, (3, 4, 5), (5, 6, 7))})
    assert {result.method, *(node.method for node in result.nodes)} == {"buckley"}
    assert in_order(result) == near([0.53098095, 0.35422851, 0.11479054])
    assert parts(result.fuzzy_weights) == near(
        [
            [0.2004745, 0.54001463, 1.41123778],
            [0.12362444, 0.34897756, 0.9973866],
            [0.04323015, 0.11100781, 0.31494091],
        ]
    )


TEAM = [{"name": str(at), "matrix": matrix((2, 3 + at, 9), (4, 5, 6), 2)} for at in range(4)]
RATED = {
    "grades": {"comparisons": [("good", "poor", (2, 3, 9))]},
    "ratings": {"a1": "good", "a2": "poor", "a3": "poor"},
}


@pytest.mark.parametrize("mode", ["distributive", "ideal"])
@pytest.mark.parametrize("aggregate", ["judgments", "scores"])
@pytest.mark.parametrize("second", [RATED, {"weights": [3, 0, 1]}, {"matrix": matrix(2, None, 3)}])
def test_a_hierarchys_middle_is_geometric_and_so_is_its_lead(mode, aggregate, second):
    options = {"mode": mode, "aggregate": aggregate, "uncertainty": True}
    result = decide({"members": TEAM}, second, **options)
    crisp = decide({"members": TEAM}, second, **options, method="geometric")
    low, middle, high = parts(result.fuzzy_weights).T
    assert middle == approx(in_order(crisp))
    assert (low < middle).all() and (middle < high).all()
    assert result.lead.chance == approx(crisp.lead.chance) and result.lead.chance > 0.5
    assert "middles_used" in set(codes(crisp)) - set(codes(result))


def test_criteria_alone_and_products():
    root = {"name": "goal", "matrix": THREE, "children": [{"name": x} for x in ("a1", "a2", "a3")]}
    alone = analyze_hierarchy(root, method="auto")
    assert parts(alone.fuzzy_weights) == approx(parts(analyze(THREE, method="auto").fuzzy_weights))
    product = decide({"matrix": THREE}, {"matrix": THREE}, mode="product")
    assert (product.fuzzy_weights, in_order(product)) == (None, approx(in_order(alone)))


def test_a_nodes_interval_is_that_of_the_middles():
    root = {"name": "goal", "matrix": THREE, "children": [{"name": x} for x in ("a1", "a2", "a3")]}
    node = analyze_hierarchy(root, method="auto", uncertainty=True).nodes[1]
    crisp = analyze(matrix(3, 5, 2), method="geometric", uncertainty=True).intervals[0]
    assert astuple(node.interval)[1:] == approx(astuple(crisp)[1:])


def test_all_else_is_about_the_middles():
    middles = matrix(3, 5, 2)
    fuzzy, crisp = analyze(THREE, preset="recommended"), analyze(middles, uncertainty=True)
    assert (fuzzy.indices, fuzzy.lambda_max) == (crisp.indices, crisp.lambda_max)
    assert (fuzzy.lead.ratio, fuzzy.lead.chance) == approx((2.8231, 0.9729), abs=1e-4)
    assert astuple(fuzzy.intervals[0])[1:] == approx((0.4179, 0.8256), abs=1e-4)
    assert fuzzy.lead.message.startswith("By the middles")
    for function in (analyze, advise, complete):
        given = function(THREE).to_dict()
        assert [each["code"] for each in given["warnings"]] == ["middles_used"]
        assert given | {"warnings": []} == function(middles).to_dict()
    assert codes(analyze_group([THREE] * 40, indices=[])) == ["middles_used"]


def test_no_lead_is_claimed_where_the_middles_have_another_winner():
    options = {"method": "auto", "uncertainty": True}
    for result in (
        analyze(LOPSIDED, **options),
        analyze_group([LOPSIDED] * 3, **options),
        decide({"matrix": LOPSIDED}, {"matrix": LOPSIDED}, **options),
    ):
        assert (result.lead.winner, result.lead.status) == ("a2", "undetermined")
        assert "the middles alone put 'a1' first" in result.lead.message
        assert result.intervals is None
        assert "buckley puts 'a2' first" in result.to_json().decode()


@pytest.mark.parametrize("rows", [LOPSIDED, matrix(3, 5, 2)])
def test_jobs(rows):
    direct = analyze(rows, method="buckley", indices=[])
    exact = simulate("exact_indices", matrix=rows, method="buckley", indices=[])
    assert exact.weights == approx(direct.weights)
    stability = simulate("rank_stability", matrix=rows, method="buckley", samples=100)
    assert (stability.method, codes(stability)) == ("geometric", ["middles_used"])
    assert in_order(stability) == approx(direct.priorities.geometric)


def test_batches_and_stacks_choose_for_each_matrix():
    matrices, methods = [THREE, matrix(3, 5, 2)], ["buckley", "eigenvector"]
    items = [{"matrix": rows, "method": "auto"} for rows in matrices]
    batch = [x.result for x in analyze_request("/indices/batch", {"items": items}).results]
    many = analyze_many(matrices, method="auto")
    assert [each.method for each in batch] == many.methods.tolist() == methods
    assert many.weights == approx(np.array([in_order(each) for each in batch]))


@pytest.mark.parametrize(
    "body",
    [
        {"matrix": THREE},
        {"members": [{"name": name, "matrix": THREE} for name in "AB"]},
        {"alternatives": ["x", "y", "z"], "root": {"name": "goal", "matrix": THREE}},
    ],
    ids=["matrix", "group", "hierarchy"],
)
def test_a_report_shows_each_step(body):
    report = report_file(json.dumps(body).encode())
    page = report.render("html").decode()
    # A mirror cell. The first row's means: the cube roots of 8, 15 and 24. Then that row's low and
    # high weights, 2 / (∛24 + ∛1.5 + ∛0.25) and ∛24 / (2 + ∛0.25 + ∛(1/18)).
    for text in ("(1/4, 1/3, 1/2)", "2.0000", "2.4662", "2.8845", "0.4293", "0.9578"):
        assert text in page
    assert report.render("xlsx").startswith(b"PK")
    frame = report.to_frame("fuzzy_weights")
    assert frame["weight"].tolist() == approx(
        (frame.iloc[:, :3].sum(axis=1) / frame.iloc[:, :3].sum().sum()).tolist()
    )
