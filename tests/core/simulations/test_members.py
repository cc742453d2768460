"""`rank_stability` with members: the noise of their answers, and drawing them anew."""

import itertools
import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom, multinomial, norm, t

from pairwise_core import Limits, PairwiseError, analyze_hierarchy, simulate
from pairwise_core.simulations import parse_parameters, submission_of
from tests.decisions import codes, population_coverage

XYZ = ["x", "y", "z"]


def pairs(xy=None, xz=None, yz=None):
    return {"matrix": [[1, xy, xz], [None, 1, yz], [None, None, 1]]}


def lists(middle, span, rest):
    answers = {"best_to_others": [1, middle, span], "others_to_worst": [span, rest, 1]}
    return {"best": "x", "worst": "z", **answers}


def panel(*answers, name="goal"):
    """A node whose members are named by their places. None is one who is absent."""
    members = [{"name": f"m{at}", **each} for at, each in enumerate(answers) if each]
    return {"name": name, "members": members}


def stability(root, alternatives=XYZ, **options):
    return simulate("rank_stability", root=root, alternatives=alternatives, **options)


def log_odds(weight):
    return np.log(weight / (1 - weight))


THREE_AGAINST_TWO = panel(*[pairs(3, 5, 2)] * 3, *[pairs(1 / 3, 2, 5)] * 2)


def test_people_are_held_fixed_unless_they_are_drawn():
    fixed, drawn = stability(THREE_AGAINST_TWO), stability(THREE_AGAINST_TWO, vary="people")
    assert [(each.code, each.level) for each in fixed.warnings] == [("people_held_fixed", "doubt")]
    assert "people" not in fixed.to_dict()
    majority = binom.sf(2, 5, 0.6)
    assert drawn.alternatives[0].rank_probabilities[0] == approx(majority, abs=0.015)
    assert (drawn.people, drawn.noise, drawn.noise_estimated, drawn.warnings) == (5, 0, False, [])
    assert b"Each drew 5 people" in drawn.render("html")
    assert b"among people like these 5" in drawn.render("svg")


def uneven_decision(counts=(1, 1, 1, 1)):
    """Four unlike people, each repeated by a count, and one who is too inconsistent to count."""
    weights, wild = [1, 2, 0.5, 1.5], pairs(9, 1 / 9, 9)

    def node(name, *answers):
        members = [
            {"name": f"m{at}.{copy}", "weight": weights[at], **each}
            for at, each in enumerate(answers)
            for copy in range(counts[at] if each else 0)
        ]
        return {"name": name, "members": members}

    cost = node("cost", pairs(4, 2), pairs(None, 1 / 3, 2), pairs(1, None, 1 / 4), pairs(2, 1, 0.5))
    cost["members"].append({"name": "wild", **wild})
    feel = node("feel", lists(2, 5, 3), {"weights": [3, 1, 4]}, None, pairs(1 / 5, 1 / 2, 2))
    root = node("goal", *({"weights": [share, 1]} for share in (3, 0.4, 1, 0.7)))
    return root | {"children": [cost, feel]}


@pytest.mark.parametrize("aggregate", ["judgments", "scores"])
@pytest.mark.parametrize("pooling", ["answered", "completed"])
@pytest.mark.parametrize("mode", ["distributive", "product"])
def test_the_chances_are_those_of_all_possible_draws(aggregate, pooling, mode):
    options = {"aggregate": aggregate, "pooling": pooling, "mode": mode, "method": "geometric"}
    options |= {"max_consistency_ratio": 1}
    expected = np.zeros((3, 3))
    for counts in itertools.product(range(5), repeat=4):
        if sum(counts) == 4:
            root = uneven_decision(counts)
            if not root["children"][1]["members"]:  # Only the absent one was drawn.
                whole = {"name": "feel", "members": uneven_decision()["children"][1]["members"]}
                weights = analyze_hierarchy(whole, XYZ, pooling=pooling, method="geometric").weights
                root["children"][1] = {"name": "feel", "weights": weights}
            chance = multinomial.pmf(counts, 4, [0.25] * 4)
            for each in analyze_hierarchy(root, XYZ, **options).ranking:
                expected[XYZ.index(each.label), each.rank - 1] += chance
    result = stability(uneven_decision(), vary="people", samples=100_000, **options)
    assert result.people == 4
    assert expected.max() < 0.9
    found = [each.rank_probabilities for each in result.alternatives]
    assert np.array(found) == approx(expected, abs=0.006)


def test_the_intervals_of_a_few_people_are_as_wide_as_students():
    logs = norm.ppf((np.arange(6) + 0.5) / 6) / 3
    root = panel(*({"matrix": [[1, math.exp(each)], [None, 1]]} for each in logs))
    first = stability(root, ["x", "y"], vary="people").alternatives[0]
    reach = t.ppf(0.975, 5) * logs.std(ddof=1) / math.sqrt(6)
    assert log_odds(np.array([first.lower, first.upper])) == approx([-reach, reach], rel=0.05)


@pytest.mark.slow
def test_the_intervals_hold_the_populations_weights():
    assert 0.92 <= population_coverage(5, 200) <= 0.98


@pytest.mark.parametrize("aggregate", ["judgments", "scores"])
@pytest.mark.parametrize("as_member", [False, True])
def test_an_analysts_node_keeps_its_noise(aggregate, as_member):
    # All agree on the criteria, so x's lead over y is ¾·ln 2, with the error of one answer.
    answer = {"matrix": [[1, 2], [None, 1]]}
    judged = panel(answer, name="p") if as_member else {"name": "p", **answer}
    root = panel(*[{"weights": [3, 1]}] * 3)
    root["children"] = [judged, {"name": "q", "weights": [1, 1]}]
    options = {"vary": "people", "mode": "product", "aggregate": aggregate}
    result = stability(root, ["x", "y"], noise=0.5, **options)
    first = result.alternatives[0]
    assert first.rank_probabilities[0] == approx(norm.cdf(math.log(2) / 0.5), abs=0.01)
    assert log_odds(first.upper) == approx(0.75 * (math.log(2) + 1.96 * 0.5), rel=0.03)
    assert b"one person answered got log noise of 0.5" in result.render("html")
    with pytest.raises(PairwiseError) as caught:
        stability(root, ["x", "y"], **options)
    assert caught.value.code == "noise_required"


def test_only_the_analysts_residuals_estimate_the_noise():
    root = panel(pairs(9, 1, 9), pairs(2, 1, 5), pairs(1, 3, 1))
    root["children"] = [{"name": name, **pairs(2, 8, 2)} for name in XYZ]
    result = stability(root, vary="people", samples=100)
    assert (result.noise, result.noise_estimated) == (approx(math.log(2) / math.sqrt(3)), True)


@pytest.mark.parametrize(
    ("root", "options", "words"),
    [
        ({"name": "goal", **pairs(2, 3, 4)}, {}, "there are 0"),
        (panel(pairs(2, 3, 4), pairs(1, 2, 3)), {}, "there are 2"),
        (panel(*[pairs(2, 4, 2)] * 2, pairs(9, 1, 9)), {"max_consistency_ratio": 0.1}, "are 2"),
        (panel(pairs(2, 3), *[pairs(2), pairs(yz=3)] * 2), {"aggregate": "scores"}, "there are 1"),
        (panel(pairs(2), pairs(3), pairs(4), pairs(2, 3)), {}, "Without 'm3'"),
    ],
)
def test_too_few_people_are_refused(root, options, words):
    with pytest.raises(PairwiseError, match=words) as caught:
        stability(root, vary="people", **options)
    assert caught.value.code == "too_few_people"


def test_draws_that_miss_all_who_link_an_alternative_are_counted():
    result = stability(panel(*[pairs(2), pairs(3)] * 4, pairs(2, 3), pairs(2, 5)), vary="people")
    assert codes(result)[-2:] == ["few_people", "draws_unlinked"]
    assert "decide on 'z':" in result.warnings[-2].message
    assert f"In {0.8**10:.0%} of the samples" in result.warnings[-1].message
    assert all(each.lower < each.weight < each.upper for each in result.alternatives)


@pytest.mark.parametrize("aggregate", ["judgments", "scores"])
def test_one_member_who_outweighs_the_rest_is_few_people(aggregate):
    root = panel(pairs(2, 4, 2) | {"weight": 1e12}, *[pairs(1, 2, 2)] * 9)
    result = stability(root, vary="people", aggregate=aggregate, samples=100)
    assert codes(result) == ["few_people"]
    assert all(0 <= each.lower <= each.weight <= each.upper <= 1 for each in result.alternatives)


def test_members_who_all_agree_only_look_certain():
    result = stability(panel(*[pairs(2, 3, 2)] * 4), vary="people", noise=0.3, samples=100)
    assert (codes(result), result.noise) == (["no_noise", "option_ignored"], 0)


@pytest.mark.parametrize("weights", [[1], [1] * 16, [5, 1, 1, 0.5]], ids=str)
def test_a_pool_gets_less_of_a_given_noise(weights):
    root = panel(*({"matrix": [[1, 1], [None, 1]], "weight": each} for each in weights))
    first = stability(root, ["x", "y"], noise=0.4, samples=40_000).alternatives[0]
    spread = 0.4 * math.hypot(*weights) / sum(weights)
    assert log_odds(first.upper) == approx(1.96 * spread, rel=0.02)


def weights_after_errors(root, options, random):
    """The weights of x, y and z, after each answer of each member got log noise of 0.1."""

    def erred(value):
        return value and value * math.exp(random.normal(0, 0.1))

    def again(member):
        if "matrix" in member:
            (_, xy, xz), (_, _, yz), _ = member["matrix"]
            return member | pairs(erred(xy), erred(xz), erred(yz))
        if "best" in member:
            (_, middle, span), (_, rest, _) = member["best_to_others"], member["others_to_worst"]
            return member | lists(erred(middle), erred(span), erred(rest))
        return member

    root = root | {"members": list(map(again, root["members"]))}
    return list(map(analyze_hierarchy(root, XYZ, **options).weights.get, XYZ))


@pytest.mark.parametrize("pooling", ["answered", "completed"])
@pytest.mark.parametrize(
    "root",
    [
        panel(*[pairs(2)] * 6, pairs(3, None, 2) | {"weight": 3}, pairs(2, 3)),
        panel(lists(2, 6, 2), {"weights": {"x": 2, "y": 1}}, pairs(yz=2), pairs(3, None, 2)),
    ],
    ids=["pairs", "mixed"],
)
def test_a_given_noise_is_that_of_each_members_answers(root, pooling):
    options, random = {"pooling": pooling, "method": "geometric"}, np.random.default_rng(0)
    spreads = np.std([weights_after_errors(root, options, random) for _ in range(1000)], axis=0)
    found = stability(root, noise=0.1, **options).alternatives
    assert [each.upper - each.lower for each in found] == approx(2 * 1.96 * spreads, rel=0.07)


def test_best_worst_lists_that_leave_something_out_get_noise():
    partial = {"labels": ["z", "y"], "best": "z", "worst": "y"}
    partial |= {"best_to_others": [1, 3], "others_to_worst": [3, 1]}
    x, y, z = stability(panel({"weights": {"x": 1, "y": 1}}, partial), noise=0.2).alternatives
    assert (x.lower, x.upper) == approx((y.lower, y.upper))
    assert log_odds(z.upper) - log_odds(z.lower) == approx(2 * 1.96 * 0.2, rel=0.04)


def test_stand_ins_share_the_errors_of_those_who_answered():
    even = {"matrix": [[1, 1], [None, 1]]}
    root = panel(*[{"weights": [1e6, 1]}] * 4)
    root["children"] = [panel(even, even, name="p"), {"name": "q", "weights": [1, 1]}]
    first = stability(root, ["x", "y"], noise=0.1, aggregate="scores").alternatives[0]
    assert log_odds(first.upper) == approx(1.96 * 0.1 / math.sqrt(2), rel=0.04)


@pytest.mark.parametrize(("vary", "stored"), [("answers", None), ("people", "people")])
def test_only_a_job_that_draws_people_stores_the_option(vary, stored):
    body = {"kind": "rank_stability", "root": THREE_AGAINST_TWO, "alternatives": XYZ, "vary": vary}
    submission = submission_of(parse_parameters(json.dumps(body).encode()), Limits())
    assert json.loads(submission.parameters).get("vary") == stored


def test_a_stored_job_keeps_the_comparisons_that_were_left_blank():
    answers = [{"a": "x", "b": b, "value": value} for b, value in (("y", 2), ("z", None))]
    root = panel(pairs(2, 3, 2), {"comparisons": answers})
    body = {"kind": "rank_stability", "root": root, "alternatives": XYZ, "noise": 0.1}
    given = parse_parameters(json.dumps(body).encode())
    assert parse_parameters(submission_of(given, Limits()).parameters).root == given.root
