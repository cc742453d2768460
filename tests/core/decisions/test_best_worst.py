import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from pairwise_core import PairwiseError, analyze_best_worst, analyze_group, analyze_hierarchy
from tests.decisions import CASES, best_worst_answers, codes, names

LABELS = ["quality", "price", "comfort", "safety", "style"]
CAR = {
    "best": "price",
    "worst": "style",
    "best_to_others": [2, 1, 4, 3, 8],
    "others_to_worst": [4, 8, 4, 2, 1],
}
MUDDLED = CAR | {"others_to_worst": [4, 8, 8, 2, 1]}


def published(name):
    given = CASES[name]["input"]
    ends = {key: LABELS[given[key]] for key in ("best", "worst")}
    return analyze_best_worst(LABELS, **given | ends), CASES[name]


def three(span, from_best, to_worst):
    return analyze_best_worst(None, "a1", "a3", [1, from_best, span], [span, to_worst, 1])


def by_linear_programming(best, worst, from_best, to_worst):
    """The model as it is published. The variables are the weights, and then ξ."""
    size = len(from_best)
    unit = np.eye(size)
    errors = np.vstack([unit[best] - unit * np.c_[from_best], unit - np.c_[to_worst] * unit[worst]])
    bounds = np.c_[np.vstack([errors, -errors]), -np.ones(4 * size)]
    found = linprog([0] * size + [1], bounds, np.zeros(4 * size), [[1] * size + [0]], [1])
    return found.x[:size], found.x[size]


@pytest.mark.parametrize("name", ["best_worst_rezaei", "best_worst_car"])
def test_published_weights(name):
    result, case = published(name)
    assert result.priorities == approx(case["expected"]["weights"], abs=case["tolerance"])
    assert result.xi == approx(case["expected"]["xi"], abs=case["tolerance"])
    assert list(result.weights)[:2] == ["price", "quality"]


def test_the_published_ratio():
    result, case = published("best_worst_ratio")
    expected = case["expected"]
    assert result.verdict.consistency_ratio == approx(expected["input_cr"], abs=case["tolerance"])
    assert result.revisit[0].label == LABELS[expected["worst_criterion"]]
    assert (result.verdict.status, result.verdict.threshold) == ("acceptable", 0.2958)


def test_the_closed_form_solves_the_linear_programme():
    random = np.random.default_rng(0)
    for trial in range(300):
        labels = names(int(random.integers(2, 14)))
        answers = best_worst_answers(labels, random)
        # Powers give fractions far off the scale, and answers that are nearly all 1.
        power = (1, 1, 2.7, 0.01)[trial % 4]
        lists = [np.power(answers[key], power) for key in ("best_to_others", "others_to_worst")]
        result = analyze_best_worst(labels, answers["best"], answers["worst"], *lists)
        ends = (labels.index(answers[key]) for key in ("best", "worst"))
        weights, xi = by_linear_programming(*ends, *lists)
        assert result.xi == approx(xi, abs=1e-9)
        assert result.priorities == approx(weights, abs=1e-7)


def test_answers_that_agree():
    result = analyze_best_worst(None, "a1", "a4", [1, 2, 4, 8], [8, 4, 2, 1])
    assert result.priorities == approx(np.array([8, 4, 2, 1]) / 15)
    assert (result.xi, result.verdict.consistency_ratio, result.revisit) == (0, 0, [])
    assert result.warnings == []


@pytest.mark.parametrize(
    ("answers", "status", "ratio", "threshold"),
    [
        ((3, 2, 2), "acceptable", 1 / 6, 0.1667),
        ((3, 3, 2), "inconsistent", 1 / 2, 0.1667),
        ((9, 1, 1), "acceptable", 8 / 72, 0.1359),  # A product that is too small counts too.
        ((7, 1, 1), "inconsistent", 6 / 42, 0.1294),
        ((2, 2, 1), "acceptable", 0, 0),
        ((2, 2, 2), "inconsistent", 1, 0),
        ((1, 1, 1), "acceptable", 0, 0),
        ((1, 5, 5), "inconsistent", 24 / 25, 0),
        ((4.5, 2, 2), "undetermined", 0.5 / 15.75, None),
        ((12, 3, 4), "undetermined", 0, None),
    ],
)
def test_verdicts(answers, status, ratio, threshold):
    verdict = three(*answers).verdict
    assert (verdict.status, verdict.threshold) == (status, threshold)
    assert verdict.consistency_ratio == approx(ratio)


@pytest.mark.parametrize(("size", "threshold"), [(2, None), (4, 0.1994), (9, 0.296), (10, None)])
def test_the_threshold_goes_by_size(size, threshold):
    middle = [2] * (size - 2)
    verdict = analyze_best_worst(None, "a1", f"a{size}", [1, *middle, 5], [5, *middle, 1]).verdict
    assert verdict.threshold == threshold
    assert (verdict.status == "undetermined") == (threshold is None)


def test_warnings():
    (crossed,) = analyze_best_worst(LABELS, **CAR).warnings
    assert (crossed.code, "'comfort' with 'safety'" in crossed.message) == (
        "order_inconsistent",
        True,
    )
    assert "above_best_to_worst" in codes(three(3, 5, 1))


def test_lists_may_go_by_name():
    named = {
        key: dict(zip(LABELS[::-1], CAR[key][::-1], strict=True))
        for key in ("best_to_others", "others_to_worst")
    }
    assert analyze_best_worst(LABELS, **CAR | named) == analyze_best_worst(LABELS, **CAR)


@pytest.mark.parametrize(
    ("change", "code", "pointer"),
    [
        ({"worst": "price"}, "best_is_worst", "/worst"),
        ({"best": "cost"}, "unknown_label", "/best"),
        ({"worst": None}, "invalid_request", "/worst"),
        ({"others_to_worst": [4, 7, 4, 2, 1]}, "best_worst_mismatch", "/best_to_others/4"),
        ({"best_to_others": [2, 1, 4, 8]}, "label_mismatch", "/best_to_others"),
        ({"best_to_others": [2, 3, 4, 3, 8]}, "invalid_value", "/best_to_others/1"),
        ({"others_to_worst": [0.5, 8, 4, 2, 1]}, "invalid_value", "/others_to_worst/0"),
        ({"others_to_worst": [4, 8, None, 2, 1]}, "invalid_value", "/others_to_worst/2"),
        ({"others_to_worst": "many"}, "invalid_request", "/others_to_worst"),
    ],
)
def test_an_error_names_its_place(change, code, pointer):
    answers = CAR | change
    for call, above in (
        (lambda: analyze_best_worst(LABELS, **answers), ""),
        (lambda: analyze_hierarchy({"name": "goal", **answers}, LABELS), "/root"),
    ):
        with pytest.raises(PairwiseError) as caught:
            call()
        assert (caught.value.code, caught.value.errors[0].pointer) == (code, above + pointer)


def test_a_group():
    members = [
        {"name": "Ann", "weight": 3, **CAR},
        {"name": "Bo", **MUDDLED},
        {"name": "Cy", **CAR, "worst": "price"},
        {"name": "Di", "weights": [1, 2, 3, 4, 5]},
    ]
    ann, bo = (np.array(analyze_best_worst(LABELS, **each).priorities) for each in (CAR, MUDDLED))
    group = analyze_best_worst(LABELS, members=members)
    mean = ann**0.75 * bo**0.25
    assert group.priorities == approx(mean / mean.sum())
    assert [m.error and m.error.code for m in group.members[1:]] == [
        None,
        "best_is_worst",
        "no_judgments",
    ]
    assert group.members[1].priorities == approx(bo)
    assert (group.verdict.status, group.verdict.consistency_ratio) == (
        "inconsistent",
        approx(24 / 56),
    )
    assert group.verdict.message.startswith("1 of 4 members answered inconsistently")
    assert [(each.member, each.label) for each in group.revisit] == [
        ("Bo", "comfort"),
        ("Ann", "comfort"),
    ]
    assert codes(group) == ["members_inconsistent", "members_unusable"]

    summed = analyze_best_worst(LABELS, members=members, priority_mean="arithmetic")
    assert summed.priorities == approx(0.75 * ann + 0.25 * bo)
    strict = analyze_best_worst(LABELS, members=members, max_consistency_ratio=0.3)
    assert (strict.priorities, strict.verdict.status) == (approx(ann), "acceptable")
    assert strict.verdict.message.startswith("1 of 4 members answered inconsistently")


def test_a_node_is_weighed_as_the_route_weighs():
    children = [{"name": name} for name in LABELS[::-1]]
    members = [{"name": "Ann", **CAR}, {"name": "Bo", **MUDDLED}]
    for answers in (MUDDLED, {"members": members}):
        alone = analyze_best_worst(LABELS, **answers)
        result = analyze_hierarchy(
            {"name": "car", "labels": LABELS, "children": children, **answers}
        )
        node = result.nodes[0]
        assert result.weights == approx(alone.weights)
        assert (node.verdict, node.xi) == (alone.verdict, approx(alone.xi))
        assert (node.revisit[0].label, result.verdict.nodes) == ("comfort", ["car"])


def test_in_a_mixed_group_consistency_comes_from_the_real_answers():
    members = [{"name": "Ann", **MUDDLED}, {"name": "Bo", "weights": [1] * 5}]
    ann = analyze_group(members, LABELS).members[0].result
    assert ann.weights == approx(analyze_best_worst(LABELS, **MUDDLED).weights)
    assert (ann.verdict.status, ann.comparisons.known) == ("inconsistent", 7)
    assert ann.indices["koczkodaj"].value == approx(1 - 6 / 32)
