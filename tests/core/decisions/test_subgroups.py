"""Subgroups, against the definitions written out over every labelling."""

from itertools import combinations, permutations

import numpy as np
import pytest
from pytest import approx

from pairwise_core import (
    LimitError,
    Limits,
    PairwiseError,
    analyze_best_worst,
    analyze_group,
    analyze_hierarchy,
    report_file,
)
from tests import truths
from tests.decisions import codes, names


def members_of(weights, regions):
    return [
        {"name": f"m{at}", "weights": list(row), "attributes": {"region": region}}
        for at, (row, region) in enumerate(zip(weights, regions, strict=True))
    ]


def compared(weights, regions, **options):
    return analyze_group(members_of(weights, regions), compare_by="region", **options).subgroups


def distance(values, regions):
    groups = [values[np.array(regions) == region] for region in set(regions)]
    precisions = [len(each) / each.var(axis=0, ddof=1).sum() for each in groups]
    means = np.array([each.mean(axis=0) for each in groups])
    centre = np.average(means, axis=0, weights=precisions)
    return sum(k * ((mean - centre) ** 2).sum() for k, mean in zip(precisions, means, strict=True))


@pytest.mark.parametrize("regions", ["NSNSSNS", "NSWNWSN"])
def test_every_labelling_of_a_few(regions):
    random = np.random.default_rng(len(set(regions)))
    logs = random.normal(0, 0.4, (7, 4)) + np.outer([x == "N" for x in regions], [1.5, 0, 0, 0])
    found = compared(np.exp(logs), regions)
    centred, every = logs - logs.mean(axis=1, keepdims=True), set(permutations(regions))
    overall = np.array([distance(centred, each) for each in every])
    assert found.p_value == approx(np.mean(overall >= distance(centred, list(regions)) - 1e-9))

    ratios = {
        (f"a{a + 1}", f"a{b + 1}"): logs[:, a] - logs[:, b] for a, b in combinations(range(4), 2)
    }
    largest = np.array([max(distance(x, each) for x in ratios.values()) for each in every])
    chances = {
        key: np.mean(largest >= distance(x, list(regions)) - 1e-9) for key, x in ratios.items()
    }
    chances = {key: max(chance, found.p_value) for key, chance in chances.items()}
    assert {(x.a, x.b): x.p_value for x in found.differences} == approx(chances)
    assert [x.p_value for x in found.differences] == approx(sorted(chances.values()))

    groups = {name: centred[[x == name for x in regions]] for name in sorted(set(regions))}
    within = sum(len(each) * each.var(axis=0).sum() for each in groups.values())
    assert found.explained == approx(1 - within / 7 / centred.var(axis=0).sum())
    assert [(x.name, x.members) for x in found.groups] == [(k, len(x)) for k, x in groups.items()]


def test_only_the_pairs_of_the_criterion_that_changed_differ():
    logs = np.random.default_rng(0).normal(0, 0.3, (60, 5))
    for part in (logs[:25], logs[25:]):
        part -= 0.5 * part.mean(axis=0)  # So that chance raises no alarm.
    logs[:25, 2] += np.log(3)
    first, again, other = (compared(np.exp(logs), "N" * 25 + "S" * 35, seed=x) for x in (0, 0, 1))
    assert first == again != other
    assert first.p_value == 1 / 2000 and first.message.startswith(
        "The subgroups by 'region' differ"
    )
    assert [(x.p_value < 0.05) for x in first.differences] == [True] * 4 + [False] * 6
    assert all("a3" in (x.a, x.b) for x in first.differences[:4])


def test_unequal_spread_is_not_taken_for_a_difference():
    assert truths.false_alarms([(8, 0.8), (32, 0.25)], 120).max() <= 0.08


def test_three_against_three_cannot_show_anything():
    found = compared([[9, 1], [8, 1], [7, 1], [1, 7], [1, 8], [1, 9]], "NNNSSS")
    assert found.p_value == approx(0.1) and "cannot get below 0.1" in found.message


def test_members_who_agree_exactly():
    assert compared([[3, 1, 2]] * 10, "NS" * 5).p_value == 1
    found = compared([[3, 1, 2], [1, 1, 2]] * 5, "NS" * 5)
    assert (found.p_value, found.explained) == approx((2 / 252, 1))
    assert [(x.a, x.b, x.p_value) for x in found.differences][-1] == ("a2", "a3", 1)


def test_blanks_numbers_and_subgroups_of_one():
    weights = np.exp(np.random.default_rng(1).normal(size=(9, 3)))
    found = compared(weights, [" N", "N ", "N", 2, 2.0, "2", "W", "", None])
    assert [(x.name, x.members) for x in found.groups] == [("2", 3), ("N", 3), ("W", 1)]
    assert found.p_value == compared(weights[:6], "NNNSSS").p_value
    assert "blank for 2 of 9" in found.message and "one member each: 'W'" in found.message
    alone = compared(weights[:3], "NNS")
    assert (alone.p_value, alone.explained, alone.differences) == (None, None, [])


def test_members_with_no_priorities_are_named():
    members = members_of(np.ones((5, 3)), "NNSSS")
    for member in members[3:]:
        member["weights"][2] = None
    found = analyze_group(members, compare_by="region").subgroups
    assert found.p_value is None and "no priorities that count: 'm3' and 'm4'" in found.message


def tagged(members):
    for at, member in enumerate(members):
        member |= {"attributes": {"job": "xy"[at % 2]}, "weight": 1 + at % 3}
    return members


@pytest.mark.parametrize("mean", ["geometric", "arithmetic"])
def test_a_subgroups_ranking_is_the_mean_of_its_members_alone(mean):
    random = np.random.default_rng(2)
    members = tagged(truths.survey(random, 8, skipped=0.2).body["members"])
    _, second = analyze_group(members, compare_by="job", priority_mean=mean).subgroups.groups
    alone = analyze_group(members[1::2], priority_mean=mean).aggregated_ranking
    assert {x.label: x.weight for x in second.ranking} == approx({x.label: x.weight for x in alone})
    members = tagged(truths.best_worst_survey(random, 8).body["members"])
    first, _ = analyze_best_worst(
        members=members, compare_by="job", priority_mean=mean
    ).subgroups.groups
    alone = analyze_best_worst(members=members[::2], priority_mean=mean)
    assert {x.label: x.weight for x in first.ranking} == approx(alone.weights)


def test_a_hierarchy_compares_final_scores_and_takes_attributes_from_any_node():
    body = truths.hierarchy(np.random.default_rng(3), top=8, below=8).body
    for at, member in enumerate(body["root"]["children"][1]["members"]):
        member["attributes"] = {"region": "NS"[at < 3]}
    result = analyze_hierarchy(**body, compare_by="region")
    finals = [[{x.label: x.weight for x in m.ranking}[a] for a in names(4)] for m in result.members]
    expected = compared(finals, "SSSNNNNN")
    assert (result.subgroups.p_value, result.subgroups.explained) == approx(
        (expected.p_value, expected.explained)
    )
    assert result.to_frame("subgroups")["members"].tolist() == [5, 3]
    assert result.subgroups.message.encode() in report_file(body, compare_by="region").render("csv")

    body["root"]["members"][0]["attributes"] = {"region": "W"}
    with pytest.raises(PairwiseError, match="'region' of member 'm1' is both 'W' and 'S'"):
        analyze_hierarchy(**body, compare_by="region")


def test_what_cannot_be_compared():
    members = members_of(np.ones((40, 3)), "NS" * 20)
    with pytest.raises(PairwiseError, match="Choose from 'region'") as caught:
        analyze_group(members, compare_by="Region")
    assert caught.value.code == "unknown_attribute"
    with pytest.raises(LimitError, match="fewer values"):
        analyze_group(members, compare_by="region", indices=[], limits=Limits(max_request_work=5e6))
    alone = analyze_hierarchy({"name": "g", "weights": [1, 2]}, ["x", "y"], compare_by="region")
    assert (alone.subgroups, codes(alone)) == (None, ["option_ignored"])
