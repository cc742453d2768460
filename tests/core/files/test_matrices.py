"""Finding matrices among other cells, and telling them from what only looks like one."""

import numpy as np
import pytest
from pytest import approx

from pairwise_core import analyze_file, read_file
from tests.core.files.test_files import EXPECTED, LABELLED, XYZ, codes, read, refusal
from tests.workbooks import saved

MATRIX = ",x,y,z\nx,1,3,5\ny,1/3,1,2\nz,1/5,1/2,1\n"
NUMBERS = ("1", "2", "3")
FORMS = {
    "padded with ones": (
        ",x,y,z,,\nx,1,3,5,1,1\ny,,1,2,1,1\nz,,,1,1,1\n,,,,1,1\n,,,,,1",
        XYZ,
        "padding_skipped",
    ),
    "padded, with zeros for names": (
        ",x,y,z,0\nx,1,3,5,0\ny,1/3,1,2,0\nz,1/5,1/2,1,0\n0,0,0,0,1",
        XYZ,
        "padding_skipped",
    ),
    "padded, with placeholders for names": (
        ",x,y,z,Item 4\nx,1,3,5,1\ny,,1,2,1\nz,,,1,1\nItem 4,,,,1",
        XYZ,
        "padding_skipped",
    ),
    "numbered and padded": (
        ",1,2,3,4\n1,1,3,5,0\n2,1/3,1,2,0\n3,1/5,1/2,1,0\n4,0,0,0,1",
        NUMBERS,
        "padding_skipped",
    ),
    "names beyond numbers": (
        ",,x,y,z\n,,1,2,3\nx,1,1,3,5\ny,2,1/3,1,2\nz,3,1/5,1/2,1",
        XYZ,
        "cells_skipped",
    ),
    "labels on the right": ("x,y,z\n1,3,5,x\n,1,2,y\n,,1,z", XYZ, None),
    "a rounded copy": (
        MATRIX + "\n,x,y,z\nx,1,3,5\ny,.33,1,2\nz,.2,.5,1",
        XYZ,
        "copies_skipped",
    ),
    "a copy of one triangle": (
        ",x,y,z\nx,1,3,5\ny,,1,2\nz,,,1\n\n" + MATRIX,
        XYZ,
        "copies_skipped",
    ),
    "a copy without labels": ("1,3,5\n1/3,1,2\n1/5,1/2,1\n\n" + MATRIX, XYZ, "copies_skipped"),
    "the quotients of its weights": (
        MATRIX + "\n,x,y,z\nx,1,2.823,5.313\ny,.354,1,1.882\nz,.188,.531,1",
        XYZ,
        "tables_skipped",
    ),
    "an empty template": (MATRIX + "\n,p,q,r\np,1,,\nq,,1,\nr,,,1", XYZ, "cells_skipped"),
    "beside its fuzzy version": (
        MATRIX + "\nx,1,1,1,2,3,4\ny,1/4,1/3,1/2,1,1,1",
        XYZ,
        "tables_skipped",
    ),
}


@pytest.mark.parametrize(("text", "labels", "warning"), FORMS.values(), ids=FORMS)
def test_forms(text, labels, warning):
    judgments = read(text)
    assert judgments.labels == labels
    assert judgments.values == approx(np.array(EXPECTED))
    assert warning in codes(judgments) if warning else not judgments.warnings


@pytest.mark.parametrize("names", [("Priority", "Sum"), ("Vægt", "I alt")])
def test_weights_and_sums_that_mirror_each_other_are_no_alternative(names):
    text = ",x,y,{}\nx,1,1,0.5\ny,1,1,0.5\n{},2,2,1".format(*names)
    assert read(text).labels == ("x", "y")
    assert read(",x,y,z\nx,1,1,0.5\ny,1,1,0.5\nz,2,2,1").labels == XYZ
    assert len(read("1,1,0.5\n1,1,0.5\n2,2,1").labels) == 3


def test_numbered_labels_do_not_continue_a_diagonal_of_ones():
    judgments = read(",1,2,3,4\n1,1,1,1,4\n2,1,1,1,1\n3,1,1,1,1\n4,1/4,1,1,1")
    assert (judgments.labels, judgments.to_matrix()[0]) == (("1", "2", "3", "4"), [1, 1, 1, 4])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (",x,,,y,,\nx,1,1,1,2,3,4\ny,1/4,1/3,1/2,1,1,1", "fuzzy_numbers"),
        (",x,y,z\nx,0,1,0\ny,0,0,1\nz,1,0,0", "not_ratios"),
        (",x,y,z\nx,0,1,0\ny,0,0,1\nz,0,0,0", "not_ratios"),
        (",g,c,x,y\ng,0,0,0,0\nc,1,0,0,0\nx,0,.7,1,0\ny,0,.3,0,1", "supermatrix"),
        ("Job,Importance,Urgency\nSurgery,6,7\nIntake,5,2\nTests,5,5", "no_judgments"),
        ("Step,Meaning\n1,Equal\n3,Moderate\n5,Strong", "no_judgments"),
        (MATRIX + "\n,x,y,z\nx,1,3,5\ny,,1,4\nz,,,1", "several_matrices"),
        (MATRIX + "\n,p,q,r\np,1,3,5\nq,,1,2\nr,,,1", "several_matrices"),
        (",2020,2021,2022\n2020,1,oops\n2021,,1,6\n2022,,,1", "invalid_value"),
    ],
)
def test_what_is_not_one_matrix_is_refused(text, code):
    assert refusal(text).code == code


def test_a_faulty_cell_stays_in_the_request_and_is_named():
    reading = read_file(b",x,y,z\nx,1,3-Jan,5\ny,,1,2\nz,5,,1")
    assert reading.body["matrix"] == [[1, "see cell C2", 5], [None, 1, 2], [5, None, 1]]
    assert [(each.code, "C2" in each.message) for each in reading.warnings] == [
        ("ambiguous_date", True)
    ]


def member(value):
    return [["", "x", "y", "z"], ["x", 1, value, 1], ["y", "", 1, 1 / value], ["z", "", "", 1]]


def pooled(sheets, **options):
    group = analyze_file(saved(sheets), **options)
    return group, group.aggregated_judgments.matrix[0][1]


def test_people_who_agree_each_count():
    rows = [["Ann"], *member(2), ["Bo"], *member(2), ["Cy"], *member(1 / 4)]
    group, ratio = pooled({"All": rows}, kind="group")
    assert (len(group.members), ratio) == (3, approx(1))
    assert "identical_members" in codes(group)


def test_a_members_working_copy_does_not_count_twice():
    group, ratio = pooled({"Ann": [*member(2), [], *member(2)], "Bo": member(8)}, kind="group")
    assert ([each.name for each in group.members], ratio) == (["Ann!A1:D4", "Bo!A1:D4"], approx(4))


@pytest.mark.parametrize(("name", "mean"), [("Sheet3", 6**0.5), ("Sheet3", 2.5), ("Group", 2.2)])
def test_the_mean_of_the_members_is_not_one_of_them(name, mean):
    last = member(mean)
    last[2][3] = (1 / 2 + 1 / 3) / 2 if mean == 2.5 else 1 / mean
    group, ratio = pooled({"Expert 1": member(2), "Expert 2": member(3), name: last})
    assert ([each.name for each in group.members], ratio) == (
        ["Expert 1", "Expert 2"],
        approx(6**0.5),
    )
    assert {"people_assumed", "tables_skipped"} <= codes(group)


def test_a_sheet_called_example_yields_to_the_others():
    judgments = read(saved({"Example": member(9), "Mine": LABELLED}))
    assert (judgments.values[0, 1], codes(judgments)) == (3, {"sheets_skipped"})


def goepel_input(name, weight, ratio):
    """The parts of an input sheet that matter: two criteria in a matrix of four."""
    body = [[1, ratio, 0, 0], [1 / ratio, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    return [
        ["", name, "", weight],
        ["", "Name", "", "Weight"],
        [],
        ["", "", "Crit-1", "Crit-2"],
        ["", "", 1, 2, 3, 4],
        *(["", at, *row] for at, row in enumerate(body, 1)),
    ]


def test_goepels_template_counts_only_the_participants_in_use():
    sheets = {
        "Summary": [["n=", 2, "Number of criteria"], ["N=", 2, "Number of participants"]],
        "In1": goepel_input("Ann", 2, 8),
        "In2": goepel_input("Bo", 1, 1 / 8),
        "In3": goepel_input("Participant 3", 1, 1),
    }
    group, ratio = pooled(sheets)
    assert ([each.name for each in group.members], ratio) == (["Ann", "Bo"], approx(2))
    assert group.labels == ["Crit-1", "Crit-2"]
    assert "template_read" in codes(group)
