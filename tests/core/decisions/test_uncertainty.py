"""The lead and the intervals, against reruns of the plain analysis and SciPy's t distribution."""

import copy
import math
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.special import expit, logit
from scipy.stats import t as student

from pairwise_core import analyze, analyze_group, analyze_hierarchy, analyze_request
from pairwise_core.indices._student import student_cdf, student_reach
from tests import truths
from tests.decisions import names

FOR_A = [("A", "B", 3), ("A", "C", 5), ("B", "C", 2)]
FOR_B = [("A", "B", 1 / 3), ("A", "C", 2), ("B", "C", 5)]


def parts_of(body):
    """The request itself, its nodes and their grades."""
    yield body
    for key in ("root", "grades"):
        if key in body:
            yield from parts_of(body[key])
    for child in body.get("children", ()):
        yield from parts_of(child)


def quantities(route, body, winner):
    """Log odds of the weights, the winner's log ratios, and log odds of nodes below the root."""
    result = analyze_request(route, body)
    weights = result.weights_for(sorted(result.weights))
    nodes = [node.global_weight for node in getattr(result, "nodes", ())][1:]
    return np.r_[logit(weights), np.log(result.weights[winner] / weights), logit(nodes)]


def without(body, name):
    body = copy.deepcopy(body)
    for part in parts_of(body):
        if len(part.get("members", ())) > 1:
            part["members"] = [each for each in part["members"] if each["name"] != name]
    return body


def from_answers(matrix, measure):
    """The variances and their degrees, by nudging each answer in turn."""
    size, step, slopes = len(matrix), 1e-6, []
    pairs = [(i, j) for i in range(size) for j in range(i + 1, size) if matrix[i][j]]
    incidence = np.array([np.eye(size)[i] - np.eye(size)[j] for i, j in pairs])
    logs = np.log([matrix[i][j] for i, j in pairs])
    squares = ((logs - incidence @ np.linalg.lstsq(incidence, logs)[0]) ** 2).sum()
    for i, j in pairs:
        given, ends = matrix[i][j], []
        for sign in (1, -1):
            matrix[i][j] = given * math.exp(sign * step)
            ends.append(measure())
        matrix[i][j] = given
        slopes.append((ends[0] - ends[1]) / 2 / step)
    degrees = len(pairs) - size + 3
    return (squares + 0.5) / degrees * np.square(slopes).sum(axis=0), degrees


def degrees_among(weights):
    return sum(weights) ** 2 / sum(each**2 for each in weights) - 1


def has_compared(member, label):
    if "comparisons" in member:
        return any(label in each[:2] for each in member["comparisons"])
    return label in member.get("weights", [label])


def from_people(pools, labels, measure):
    """The jackknife's variances, and their degrees. Each person brings those of the fewest people
    among whom that person compared something."""
    people = {each["name"]: each.get("weight", 1) for pool in pools for each in pool}
    fewest = dict.fromkeys(people, degrees_among(people.values()))
    for pool, label in product(pools, labels):
        there = [each["name"] for each in pool if has_compared(each, label)]
        degrees = degrees_among([people[name] for name in there])
        fewest |= {name: min(fewest[name], degrees) for name in there}
    rows = np.array([measure(name) for name in people])
    squares = (rows - rows.mean(axis=0)) ** 2 + 1e-40
    inverse = 1 / np.array(list(fewest.values())) @ squares / squares.sum(axis=0)
    return (len(rows) - 1) * rows.var(axis=0), 1 / inverse


def check(route, body, tolerance=1e-6):
    result = analyze_request(route, body | {"uncertainty": True})
    winner, labels = result.lead.winner, sorted(result.weights)
    sources, pools = [], []
    for part in parts_of(body):
        members = part.get("members", [part])
        if len(members) > 1:
            pools.append(members)
        elif "matrix" in members[0]:
            sources.append(
                from_answers(members[0]["matrix"], lambda: quantities(route, body, winner))
            )
    if pools:
        sources.append(
            from_people(pools, labels, lambda name: quantities(route, without(body, name), winner))
        )
    variances = sum(variance for variance, _ in sources) + 1e-30
    degrees = variances**2 / (sum(v**2 / own for v, own in sources) + 1e-60)
    values, errors, size = quantities(route, body, winner), np.sqrt(variances), len(labels)

    rivals = [size + at for at, label in enumerate(labels) if label != winner]
    rival = min(rivals, key=lambda at: values[at] / errors[at])
    assert (winner, result.lead.rival) == (next(iter(result.weights)), labels[rival - size])
    assert result.lead.ratio == approx(math.exp(values[rival]))
    chance = student.cdf(values[rival] / errors[rival], degrees[rival])
    assert result.lead.chance == approx(chance, abs=tolerance)

    reach = errors * student.ppf(0.975, degrees)
    expected = np.delete(expit([values - reach, values + reach]).T, range(size, 2 * size), axis=0)
    assert [each.label for each in result.intervals] == list(result.weights)
    found = sorted(result.intervals, key=lambda each: each.label)
    found += [node.interval for node in getattr(result, "nodes", ())][1:]
    assert np.array([[x.lower, x.upper] for x in found]) == approx(expected, abs=tolerance)
    return result


@pytest.mark.parametrize("degrees", [1, 2, 2.37, 3, 9.5, 30, 899, 901, 5e5])
def test_students_distribution_is_scipys(degrees):
    for t in (0, 1e-9, 0.3, 1, 1.9, 3, 7, 29, 31, 1e3, 1e12):
        assert student_cdf(t, degrees) == approx(student.cdf(t, degrees), abs=1e-9)
    assert student_reach(degrees) == approx(student.ppf(0.975, degrees), rel=1e-8)


def test_one_person_by_hand():
    # The residuals are each ln(6/5)/3, there are 1 + 2 degrees, and a log ratio has variance 2/3.
    error = math.sqrt((math.log(1.2) ** 2 / 3 + 0.5) / 3 * 2 / 3)
    result = analyze(FOR_A, uncertainty=True)
    lead, first = result.lead, result.intervals[0]
    assert (lead.winner, lead.rival, lead.status, lead.basis) == ("A", "B", "clear", "answers")
    assert lead.ratio == approx(22.5 ** (1 / 3))
    assert lead.chance == approx(student.cdf(math.log(22.5) / 3 / error, 3))
    assert (first.label, first.lower, first.upper) == approx(("A", 0.4179, 0.8256), abs=5e-5)


def test_three_people_against_two_is_close():
    members = [
        {"name": str(at), "comparisons": x} for at, x in enumerate([FOR_A] * 3 + [FOR_B] * 2)
    ]
    tree = analyze_hierarchy({"name": "g", "members": members}, list("ABC"), uncertainty=True)
    for lead in (analyze_group(members, uncertainty=True).lead, tree.lead):
        assert (lead.ratio, lead.chance) == approx((1.2307, 0.648), abs=5e-5)
        assert (lead.status, lead.basis) == ("close", "people")
        assert "cannot tell" in lead.message and "among people like these" in lead.message


@pytest.mark.parametrize(("size", "skipped"), [(3, 0), (6, 0), (6, 0.4), (12, 0.7)])
def test_a_matrix(size, skipped):
    body = truths.pairs(np.linspace(1, 2, size), np.random.default_rng(size), skipped)
    check("/indices", body | {"method": "geometric", "indices": []})


def test_the_rival_is_the_least_surely_behind_and_not_the_second():
    links = [("A", "B", 1.5), ("A", "C", 4), ("B", "C", 8 / 3), ("A", "D", 4), ("B", "D", 8 / 3)]
    links += [("C", "D", 1), ("E", "C", 2.6)]
    result = analyze(links, preset="recommended")
    assert ([x.label for x in result.ranking[:3]], result.lead.rival) == (["A", "B", "E"], "E")


@pytest.mark.parametrize("pooling", ["answered", "completed"])
@pytest.mark.parametrize("method", ["geometric", "eigenvector", "column_mean"])
def test_an_uneven_group(pooling, method):
    random = np.random.default_rng(1)
    route, body, _ = truths.survey(random, 9, skipped=0.3, uneven=True)
    body["members"] += [
        {"name": "scores", "weights": {"a1": 3, "a2": 1, "a4": 2}},
        {"name": "apart", "comparisons": [("a1", "a2", 3), ("a3", "a5", 2)]},
        {"name": "lists", **truths.best_worst(truths.true_weights(5, random), random)},
    ]
    check(route, body | {"pooling": pooling, "method": method, "labels": names(5)})


@pytest.mark.parametrize("mean", ["geometric", "arithmetic"])
def test_a_best_worst_group(mean):
    route, body, _ = truths.best_worst_survey(np.random.default_rng(2), 7)
    body["members"][0]["weight"] = 2.5
    check(route, body | {"priority_mean": mean})


def test_those_who_do_not_count_are_not_people():
    _, body, _ = truths.survey(np.random.default_rng(3), 5, 3, max_consistency_ratio=0.9)
    others = [{"name": "silent"}, {"name": "wild", "matrix": [[1, 9, 1 / 9], [0, 1, 9], [0, 0, 1]]}]
    plain, padded = (
        analyze_request("/group", body | {"uncertainty": True, "members": body["members"] + more})
        for more in ([], others)
    )
    assert (plain.lead, plain.intervals) == (padded.lead, padded.intervals)


def deep_tree(random, people):
    """Uneven in depth, with every kind of node. `people` answer two of them."""

    def pairs(size, skipped=0.0):
        return truths.pairs(np.exp(random.normal(0, 0.3, size)), random, skipped)

    def together(size):
        return {"members": truths.panel(np.ones(size), people, random)} if people else pairs(size)

    ratings = {"a1": "g2", "a2": "g1", "a3": "g2", "a4": "g3"}
    inner = [
        {"name": "rated", "grades": {"labels": names(3, "g"), **pairs(3)}, "ratings": ratings},
        {"name": "gaps", **pairs(4, 0.4)},
    ]
    children = [
        {"name": "price", "weights": [4, 9, 5, 7], "less_is_better": True},
        {"name": "inner", "children": inner, **pairs(2)},
        {"name": "shared", **together(4)},
    ]
    return {"name": "goal", "children": children, **together(3)}


@pytest.mark.parametrize("mode", ["distributive", "ideal", "product", "criteria alone"])
@pytest.mark.parametrize(
    ("people", "aggregate"), [(0, "judgments"), (5, "judgments"), (5, "scores")]
)
def test_a_hierarchy(mode, people, aggregate):
    body = {"root": deep_tree(np.random.default_rng(4), people), "aggregate": aggregate}
    if mode == "criteria alone":
        for node in list(parts_of(body["root"])):
            for key in node.keys() - {"name"} if "children" not in node else ():
                del node[key]
    else:
        body |= {"mode": mode, "alternatives": names(4)}
    result = check("/hierarchy", body | {"method": "geometric"})
    assert result.lead.basis == ("both" if people else "answers")
    assert (result.nodes[0].interval.lower, result.nodes[0].interval.upper) == (1, 1)


def test_a_named_analyst_is_one_person_and_absent_members_are_left_out_where_they_are():
    root = deep_tree(np.random.default_rng(5), 6)
    gaps, shared = root["children"][1]["children"][1], root["children"][2]
    gaps["members"] = [{"name": "analyst", "matrix": gaps.pop("matrix")}]
    shared["members"] = shared["members"][:1:-1]
    check("/hierarchy", {"root": root, "alternatives": names(4), "method": "geometric"})


def test_a_member_also_leaves_the_pool_that_stands_in_for_others():
    random = np.random.default_rng(6)
    route, body, _ = truths.hierarchy(random, top=60, below=60, absent=0.7, aggregate="scores")
    # This is to first order. Ignoring the stand-ins would miss by 0.005 and more.
    check(route, body | {"method": "geometric"}, tolerance=1e-3)


def group_of(*answers, weights=(1, 1, 1, 1)):
    return [
        {"name": f"m{at}", "weight": weights[at], "comparisons": x} for at, x in enumerate(answers)
    ]


RING = [("A", "B", 2), ("B", "C", 2), ("C", "D", 2), ("A", "D", 5)]
MEASURED = {"name": "cost", "weights": {"A": 1, "B": 0, "C": 2}}
JUDGED = {"name": "feel", "comparisons": FOR_A}
EXPERTS = [{"name": x, "members": [{"name": x, "weights": [3, 2, 1]}]} for x in "xyz"]
PARTLY = group_of(FOR_A, FOR_B[:1], FOR_B[1:2], FOR_A[2:])


def over(*children, **options):
    root = {"name": "g", "children": children, "weights": [1] * len(children)}
    return {"root": root, "alternatives": list("ABC"), **options}


@pytest.mark.parametrize(
    ("route", "body", "reason"),
    [
        ("/indices", {"comparisons": FOR_A[:2], "method": "auto"}, "no answer can be checked"),
        ("/indices", {"comparisons": RING}, "eigenvector"),
        ("/group", {"members": group_of(FOR_A)}, "three members"),
        ("/group", {"members": group_of(FOR_A, FOR_B)}, "three members"),
        ("/group", {"members": group_of(FOR_A, FOR_B, FOR_A, weights=(2, 1, 1))}, "count as 2.67"),
        ("/group", {"members": group_of(FOR_A, FOR_B, FOR_A, weights=(1.01, 1, 1))}, "as 2.99"),
        ("/group", {"members": group_of(RING, RING, RING)}, "eigenvector"),
        ("/hierarchy", over(*EXPERTS, aggregate="scores"), "no answer can be checked"),
        (
            "/hierarchy",
            over({"name": "x", "members": PARTLY}, aggregate="scores"),
            "three members who have priorities",
        ),
        (
            "/group",
            {"members": group_of(FOR_A, [*FOR_B, ("C", "D", 2)], FOR_A), "method": "auto"},
            "only the answers of 'm1' link",
        ),
        ("/hierarchy", over(MEASURED, JUDGED, mode="product"), "'B' scores 0"),
        ("/hierarchy", over({"name": "x", "weights": [1, 2, 3]}), "no answer can be checked"),
        (
            "/hierarchy",
            over(
                {"name": "x", "members": group_of(FOR_A, FOR_A, FOR_B)},
                {"name": "y", "members": group_of(FOR_A, FOR_B)},
            ),
            "three members at 'y'",
        ),
        (
            "/hierarchy",
            over({"name": "x", "members": group_of(FOR_A[:2], FOR_A, FOR_B)}, aggregate="scores"),
            "eigenvector",
        ),
    ],
)
def test_the_lead_says_why_it_is_undetermined(route, body, reason):
    answer = analyze_request(route, body | {"uncertainty": True}).to_dict()
    lead = answer["lead"]
    assert (lead["status"], lead["chance"], answer["intervals"]) == ("undetermined", None, None)
    assert reason in lead["message"] and f"'{lead['winner']}'" in lead["message"]
    assert not any("interval" in node for node in answer.get("nodes", ()))


@pytest.mark.parametrize(("extreme", "has_intervals"), [(1, True), (2, False)])
def test_answers_at_the_end_of_the_scale_give_a_lead_and_no_intervals(extreme, has_intervals):
    matrix = np.triu(np.full((5, 5), 2.0), 1) + np.eye(5)
    matrix[0, 4], matrix[1, 4] = 9, 0.111 if extreme == 2 else 8
    result = analyze(matrix, uncertainty=True)
    assert result.lead.chance and (result.intervals is not None) == has_intervals
    assert ("end of the scale" in result.lead.message) != has_intervals


def test_people_who_all_agree_get_no_intervals_of_no_width():
    result = analyze_group([FOR_A] * 4, uncertainty=True)
    assert (result.lead.status, result.lead.rival, result.intervals) == ("clear", "B", None)


def test_a_tie_is_close():
    lead = analyze(np.ones((3, 3)), uncertainty=True).lead
    assert (lead.winner, lead.rival, lead.ratio, lead.chance) == ("a1", "a2", 1, 0.5)
    assert lead.status == "close" and "equal" not in lead.message


def test_a_winner_with_nearly_all_the_weight():
    links = [("A", "B", 1e12), ("B", "C", 1e12), ("C", "D", 2), ("B", "D", 1e12)]
    result = analyze(links, preset="recommended")
    assert result.lead.status == "clear"
    for place, interval in zip(result.ranking, result.intervals, strict=True):
        assert 0 < interval.lower <= place.weight <= interval.upper <= 1
    assert result.intervals[1].upper > 2 * result.intervals[1].lower


def test_a_node_that_cannot_vary_has_its_own_weight_for_an_interval():
    for people in range(3, 12):  # The mean over the members is rounded in several ways.
        children = truths.hierarchy(np.random.default_rng(0), below=people).body["root"]["children"]
        root = {"name": "g", "weights": [3, 1, 7, 2], "children": children}
        result = analyze_hierarchy(root, names(4), aggregate="scores", uncertainty=True)
        for node in result.nodes:
            assert node.interval.lower <= node.global_weight <= node.interval.upper
            assert node.interval.lower == approx(node.interval.upper)


def test_nothing_is_added_unless_it_is_asked_for():
    members = group_of(FOR_A, FOR_B, FOR_A)
    new = {"lead", "intervals", "panel", "subgroups"}
    assert new.isdisjoint(analyze(FOR_A).to_dict() | analyze_group(members).to_dict())
    asked = analyze_group(members, uncertainty=True).to_dict()
    assert new.isdisjoint(asked["members"][0]["result"] | asked["aggregated_judgments"])


@pytest.mark.parametrize(
    ("make", "how"),
    [
        (truths.matrix, {"size": 6, "skipped": 0.3}),
        (truths.survey, {"people": 4}),
        (truths.best_worst_alone, {"size": 6}),
        (truths.hierarchy, {"top": 4, "leaf": "best_worst"}),
        (truths.hierarchy, {"top": 20, "below": 3}),
        (truths.rare_alternative, {"people": 20, "knowing": 2}),
    ],
    ids=["matrix", "survey", "best-worst", "mix", "many above few", "rare alternative"],
)
def test_intervals_hold_the_truth(make, how):
    record = truths.record_of(make, 120, **how)
    assert 0.92 <= np.mean(record.held) < 1
    assert np.mean(record.right["clear"]) > 0.9 > np.mean(record.right["close"])
