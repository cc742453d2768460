import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy.stats import entropy

from pairwise_core import (
    DisconnectedError,
    LimitError,
    Limits,
    PairwiseError,
    analyze,
    analyze_group,
)
from tests.matrices import as_rows, matrices, values


def member(name, *pairs, **extra):
    comparisons = [{"a": a, "b": b, "value": value} for a, b, value in pairs]
    return {"name": name, "comparisons": comparisons, **extra}


@given(matrices())
def test_identical_members_equal_one(matrix):
    members = [{"name": str(w), "weight": w, "matrix": as_rows(matrix)} for w in (1, 2, 0.3)]
    group, alone = analyze_group(members), analyze(matrix)
    assert values(group.aggregated_judgments) == approx(values(alone))
    assert group.aggregated_priorities == approx(alone.priorities.eigenvector)
    assert group.members[0].result == alone
    assert (group.consensus, group.disputed) == (1, [])


def test_each_pair_is_averaged_over_those_who_answered_it():
    ann = member("Ann", ("x", "y", 8), ("y", "z", 5), weight=2)
    bo = member("Bo", ("y", "x", 8))
    group = analyze_group([ann, bo])
    assert group.aggregated_judgments.matrix[0] == approx([1, 2, None])
    assert group.aggregated_judgments.matrix[1][2] == approx(5)
    (dispute,) = group.disputed
    assert (dispute.a, dispute.b, dispute.lowest, dispute.highest) == ("x", "y", 1 / 8, 8)
    assert dispute.spread == approx(np.log([8, 8, 1 / 8]).std())


def test_priorities_and_consensus():
    members = [member("Ann", ("x", "y", 4), weight=3), member("Bo", ("x", "y", 1))]
    within = 0.75 * entropy([0.8, 0.2]) + 0.25 * entropy([0.5, 0.5])
    floor = np.exp(entropy([0.9, 0.1])) / 2
    group = analyze_group(members, priority_mean="arithmetic")
    assert group.aggregated_priorities == approx([0.725, 0.275])
    assert group.consensus == approx(
        (np.exp(within - entropy([0.725, 0.275])) - floor) / (1 - floor)
    )
    first, second = analyze_group(members).aggregated_priorities
    assert first / second == approx(4**0.75)
    opposed = [member("Ann", ("x", "y", 9)), member("Bo", ("y", "x", 9))]
    assert analyze_group(opposed).consensus == approx(0, abs=1e-12)


def test_troubled_members_are_reported_and_fail_nothing():
    group = analyze_group(
        [
            member("whole", ("x", "y", 2), ("y", "z", 2)),
            member("partial", ("x", "y", 8)),
            member("faulty", ("x", "y", -1)),
            member("stranger", ("x", "q", 2)),
            {"name": "shapeless", "matrix": "x"},
            {"name": "silent"},
            {"name": "misnamed", "labels": 5},
        ],
        ["x", "y", "z"],
    )
    assert [(m.error and m.error.code, m.counted) for m in group.members] == [
        (None, True),
        ("disconnected", True),
        ("invalid_value", False),
        ("unknown_label", False),
        ("not_square", False),
        ("no_judgments", False),
        ("invalid_request", False),
    ]
    fault = group.members[2].error.errors[0]
    assert fault.pointer == "/members/2/comparisons/0/value"
    assert fault.message.startswith("Member 'faulty': 'x' against 'y' is -1")
    assert group.aggregated_judgments.matrix[0][1] == approx(4)


def test_a_survey_that_gives_each_person_one_pair():
    group = analyze_group([member("Ann", ("x", "y", 2)), member("Bo", ("y", "z", 2))])
    assert group.aggregated_judgments.weights == approx({"x": 4 / 7, "y": 2 / 7, "z": 1 / 7})
    assert (group.aggregated_priorities, group.consensus) == (None, None)


def test_members_take_the_forms_that_analyze_takes():
    ann = {"name": "Ann", "matrix": np.array([[1, 2], [np.nan, 1]]), "weight": np.int64(1)}
    bo = {"name": "Bo", "comparisons": [("x", "y", 8)]}
    group = analyze_group([ann, bo], ("x", "y"), seed=np.int64(1))
    assert group.aggregated_judgments.matrix[0][1] == approx(4)


def test_members_are_matched_by_name():
    ann = {"name": "Ann", "matrix": [[1, 3], [None, 1]]}
    bo = {"name": "Bo", "labels": ["y", "x"], "matrix": [[1, None], [3, 1]]}
    assert analyze_group([ann, bo], ["x", "y"]).aggregated_priorities == approx([0.75, 0.25])


def test_inconsistent_members_can_be_left_out():
    steady = member("steady", ("x", "y", 2), ("y", "z", 2), ("x", "z", 4))
    circular = member("circular", ("x", "y", 9), ("y", "z", 9), ("z", "x", 9))
    group = analyze_group([steady, circular], max_consistency_ratio=0.2)
    assert [each.name for each in group.excluded] == ["circular"]
    assert group.aggregated_judgments.matrix[0] == [1, 2, 4]
    assert group.aggregated_priorities == approx([4 / 7, 2 / 7, 1 / 7])
    wider = member("wider", ("x", "y", 2), ("y", "z", 2), ("z", "w", 2))
    partial = analyze_group([wider, circular], max_consistency_ratio=0.2)
    assert partial.excluded == group.excluded
    assert [warning.code for warning in partial.warnings] == ["members_excluded"]
    with pytest.raises(PairwiseError, match="All are above"):
        analyze_group([circular], max_consistency_ratio=0.2)


def test_refusals():
    ann = member("Ann", ("x", "y", 2))
    with pytest.raises(DisconnectedError, match="members together"):
        analyze_group([ann, member("Bo", ("u", "v", 2))])
    with pytest.raises(PairwiseError, match="Two members"):
        analyze_group([ann, ann])
    with pytest.raises(PairwiseError, match="Member 'Bo'"):
        analyze_group([{"name": "Bo"}])
    with pytest.raises(LimitError, match="2 members"):
        analyze_group([ann, member("Bo")], limits=Limits(max_items=1))
    with pytest.raises(LimitError, match="steps of work"):
        analyze_group([member(str(at)) for at in range(100)], [str(at) for at in range(1000)])
