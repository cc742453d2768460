"""Whether a group's answers are sound."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from pairwise_core import analyze_best_worst, analyze_group, analyze_hierarchy, report_file
from tests import truths
from tests.decisions import best_worst_answers, names


def with_ratio(name, ratio, ahead=1.0):
    """A 3×3 with this consistency ratio, if the random index is 1: λ is 1 + ∛x + 1/∛x."""
    half = 1 + ratio
    error = half + np.sqrt(half**2 - 1)
    rows = [[1, ahead * error, ahead / error], [None, 1, error], [None, None, 1]]
    return {"name": name, "matrix": rows}


def panel_of(members, **options):
    return analyze_group(members, random_index=1, uncertainty=True, **options).panel


@pytest.mark.parametrize(
    ("ratios", "options", "status", "median", "share"),
    [
        ([0.05, 0.19, 0.9], {}, "sound", 0.19, 2 / 3),
        ([0.05, 0.21, 0.22], {}, "doubtful", 0.21, 2 / 3),
        ([0.0, 0.12, 0.26, 3], {}, "sound", 0.19, 3 / 4),
        ([0.05, 0.21, 0.22], {"threshold": 0.15}, "sound", 0.21, 2 / 3),
        ([0.05, 0.5, 0.6], {"max_consistency_ratio": 0.1}, "doubtful", 0.5, 2 / 3),
    ],
)
def test_the_median_member_is_held_against_twice_the_limit(ratios, options, status, median, share):
    members = [with_ratio(str(at), ratio) for at, ratio in enumerate(ratios)]
    panel = panel_of([*members, {"name": "silent"}], **options)
    assert (panel.status, panel.median_ratio, panel.inconsistent_share) == approx(
        (status, median, share)
    )


def test_an_ordinary_panel_is_sound_and_a_random_one_is_not():
    random = np.random.default_rng(0)
    ordinary = analyze_group(truths.survey(random, 30).body["members"], uncertainty=True)
    careless = truths.careless(30, 5, random)
    result = analyze_group(careless, uncertainty=True)
    assert ordinary.summary.inconsistent and ordinary.panel.status == "sound"
    assert result.aggregated_judgments.verdict.status == "acceptable"
    assert result.panel.status == "doubtful"
    uppers = (np.array(each["matrix"], float) for each in careless)
    graphs = [nx.DiGraph((upper > 1) | (upper.T < 1)) for upper in uppers]
    circling = sum(any(nx.simple_cycles(graph, 3)) for graph in graphs)
    assert result.panel.intransitive_members == circling > 20
    assert "doubtful" in repr(result) and "sound" in repr(ordinary)


def test_best_worst_members_go_by_their_own_limits():
    random = np.random.default_rng(1)
    ordinary = truths.best_worst_survey(random, 30, careful=True).body["members"]
    careless = [{"name": name, **best_worst_answers(names(5), random)} for name in names(30, "m")]
    panels = [analyze_best_worst(members=x, uncertainty=True).panel for x in (ordinary, careless)]
    assert [each.status for each in panels] == ["sound", "doubtful"]


def test_it_says_whether_leaving_out_the_inconsistent_would_change_the_winner():
    members = [
        with_ratio("x", 0.5, 8),
        with_ratio("y", 0.5, 8),
        {"name": "z", "weights": [2, 3, 1]},
    ]
    result = analyze_group(members, random_index=1, uncertainty=True)
    assert (result.lead.winner, result.panel.winner_without_inconsistent) == ("a1", "a2")
    assert "'a2' would win instead" in result.panel.message
    assert all("max_consistency_ratio" not in each.message for each in result.warnings)
    assert panel_of(members[:2]).winner_without_inconsistent is None


@pytest.mark.parametrize("aggregate", ["judgments", "scores"])
def test_in_a_hierarchy_that_is_the_winner_under_the_filter(aggregate):
    random, changed = np.random.default_rng(2), 0
    for _ in range(25):
        body = truths.hierarchy(random, top=5, below=5, aggregate=aggregate, threshold=0.05).body
        result = analyze_hierarchy(**body, uncertainty=True)
        if winner := result.panel.winner_without_inconsistent:
            assert winner == analyze_hierarchy(**body, max_consistency_ratio=0.05).ranking[0].label
            changed += winner != result.lead.winner
    assert changed


def test_one_bad_node_makes_a_hierarchys_panel_doubtful():
    random = np.random.default_rng(3)
    body = truths.hierarchy(random, top=9, below=9).body
    assert analyze_hierarchy(**body, uncertainty=True).panel.status == "sound"
    body["root"]["children"][2]["members"] = truths.careless(9, 4, random)
    panel = analyze_hierarchy(**body, uncertainty=True).panel
    assert panel.status == "doubtful" and "worst node, 'c3'" in panel.message


def test_a_sound_panel_does_not_hide_an_analysts_failure():
    body = truths.hierarchy(np.random.default_rng(4), top=9).body
    body["root"]["children"][0]["matrix"] = [[1, 9, 1 / 9, 1], [0, 1, 9, 1], [0, 0, 1, 1], [0] * 4]
    report = report_file(body)
    assert report.result.panel.status == "sound"
    assert "panel sound, inconsistent at" in repr(report)
    assert b"Answers are inconsistent at 'c1'" in report.render("csv")


def test_scores_cannot_be_checked():
    panel = panel_of([{"name": name, "weights": [1, 2, at]} for at, name in enumerate("xyz", 1)])
    assert panel.median_ratio is None and "none can be checked" in panel.message
