"""Finding matrices among other cells, and telling them from what only looks like one."""

import itertools

import numpy as np
import pytest
from pytest import approx

from pairwise_core import PairwiseError, analyze_file, read_file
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
    "a total of 1 under adjoining weights": (
        ",x,y,z,Vægt\nx,1,3,5,.648\ny,1/3,1,2,.23\nz,1/5,1/2,1,.122\nI alt,,,,1",
        XYZ,
        "cells_skipped",
    ),
    "a total of 1 beside a triangle": (
        ",x,y,z,Priority\nx,1,3,5,.648\ny,,1,2,.23\nz,,,1,.122\nTotal,,,,1",
        XYZ,
        "cells_skipped",
    ),
    "a total of 1 after a row of weights": (
        MATRIX + "Weights,.648,.23,.122,1",
        XYZ,
        "cells_skipped",
    ),
    "a total of 1 without labels": (
        "1,3,5,.648\n1/3,1,2,.23\n1/5,1/2,1,.122\n,,,1",
        ("a1", "a2", "a3"),
        "cells_skipped",
    ),
    "a total of 1 after sums": (
        ",x,y,z,,Vægt\nx,1,3,5,,.648\ny,1/3,1,2,,.23\nz,1/5,1/2,1,,.122\n,1.533,4.5,8,,1",
        XYZ,
        "cells_skipped",
    ),
    **{
        f"the scores {a}, {b} and {c} between {p}, {q}, {r} and the matrix": (
            f"Title\n,,{p},{q},{r}\n,,{a},{b},{c}\n{p},{a},1,3,5\n{q},{b},,1,2\n{r},{c},,,1",
            (p, q, r),
            "cells_skipped",
        )
        for a, b, c in ((9, 3, 1.5), (1, 1, 2), (2, 4, 7), (1, 2, 3), (1, 3, 1))
        for p, q, r in (NUMBERS, XYZ, ("2020", "2021", "2022"))
    },
    "a number among the labels": (
        ",x,7,z\nx,1,3,5\n7,,1,2\nzz,,,1",
        ("x", "7", "z"),
        "labels_differ",
    ),
    "numbers above, names beside": (",1,2,3\nx,1,3,5\ny,,1,2\nz,,,1", NUMBERS, "labels_differ"),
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
        (",x,y,z\nx,1,1,0\ny,0,1,1\nz,1,0,1", "not_ratios"),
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


def test_a_participant_of_weight_0_is_left_out_of_goepels_template():
    sheets = {
        "Summary": [["N=", 3, "Number of participants"]],
        "In1": goepel_input("Ann", 0, 9),
        "In2": goepel_input("Bo", 1, 2),
        "In3": goepel_input("Cy", 1, 8),
    }
    group, ratio = pooled(sheets)
    assert ([each.name for each in group.members], ratio) == (["Bo", "Cy"], approx(4))
    (warning,) = (each for each in group.warnings if each.code == "members_skipped")
    assert "'Ann'" in warning.message
    recipe = read_file(saved(sheets)).recipe
    sheets["In1"] = goepel_input("Ann", 1, 9)
    assert refusal(saved(sheets), read_file, recipe=recipe).code == "recipe_mismatch"


def test_a_triangles_last_column_may_add_up_to_1():
    assert read(",x,y,z\nx,1,3,1/2\ny,,1,1/2\nzz,,,1").labels == XYZ
    assert read("x,1,3,1/2\n\ny,,1,1/2\n\nz,,,1").labels == XYZ


def test_a_bare_matrix_may_follow_a_labelled_one_without_a_gap():
    error = refusal(",x,y\nx,1,1/8\ny,8,1\n1,1/4,1,1/6\n4,1,1/5,1/3\n1,5,1,1/3\n6,3,3,1")
    assert [fault.cell for fault in error.errors] == ["A1:C3", "A4:D7"]


@pytest.mark.parametrize("even", ["", "0.5", "-"])
@pytest.mark.parametrize(
    "form",
    [
        ",x,y,z\nx,{0},.75,.8\ny,.25,{0},.6\nz,.2,.4,{0}",
        "x,y,z\n{0},.75,.8\n.25,{0},.6\n.2,.4,{0}",
        "{0},.75,.8\n.25,{0},.6\n.2,.4,{0}",
    ],
)
def test_shares_are_refused_until_a_recipe_says_that_they_are(form, even):
    text = form.format(even)
    error = refusal(text)
    (choice,) = error.choices
    assert (error.code, choice.options) == ("not_ratios", {"recipe": '{"scale":"shares"}'})
    odds = [[1, 3, 4], [1 / 3, 1, 1.5], [1 / 4, 1 / 1.5, 1]]
    assert read(text, recipe={"scale": "shares"}).values == approx(np.array(odds))


def test_a_triangle_of_shares_is_read_by_its_recipe():
    text = ",x,y,z\nx,.5,.75,.8\ny,,.5,.6\nz,,,.5"
    assert read(text, recipe={"scale": "shares"}).values[0] == approx([1, 3, 4])


def laid_out(size, has_header, has_side, shape, order=None):
    """The text of a matrix, whose columns may be in another order."""
    names, order = "wxyz"[:size], order or range(size)
    rows = [["", *(names[j] for j in order)]] * has_header
    for i in range(size):
        ratios = {
            j: "1" if i == j else f"{i + j + 1}" if i < j else f"1/{i + j + 1}" for j in order
        }
        rows.append([names[i], *(ratios[j] * shape(i, j) for j in order)])
    return "\n".join(",".join(row[not has_side :]) for row in rows)


SHAPES = {
    "full": lambda i, j: True,
    "upper": lambda i, j: i <= j,
    "lower": lambda i, j: i >= j,
    "no diagonal": lambda i, j: i != j,
    "upper, no diagonal": lambda i, j: i < j,
}
BOTH = (True, False)
LAYOUTS = [
    *itertools.product(["full", "upper", "lower", "no diagonal"], BOTH, BOTH, ["\n"]),
    *itertools.product(["full", "upper"], BOTH, BOTH, ["\n\n"]),
    *itertools.product(["upper, no diagonal"], BOTH, [False], ["\n"]),
]


@pytest.mark.parametrize(("shape", "has_header", "has_side", "spacing"), LAYOUTS)
def test_a_recipe_refuses_a_matrix_that_moved_or_grew(shape, has_header, has_side, spacing):
    def file(size, order=None):
        text = laid_out(size, has_header, has_side, SHAPES[shape], order)
        return text.replace("\n", spacing).encode()

    reading = read_file(file(3))
    assert len(reading.body["matrix"]) == 3
    assert read_file(file(3), recipe=reading.recipe).body == reading.body
    indented = b"," + file(3).replace(b"\n", b"\n,")
    for changed in (file(4), file(3, [0, 2, 1]), indented):
        with pytest.raises(PairwiseError) as caught:
            read_file(changed, recipe=reading.recipe)
        assert caught.value.code == "recipe_mismatch"


def test_a_recipe_refuses_a_line_that_was_put_before_the_totals():
    recipe = read_file(b",x,y,Weight\nx,1,3,.75\ny,1/3,1,.25\nSum,1.33,4,1").recipe
    assert read(",x,y,Weight\nx,1,4,.8\ny,1/4,1,.2\nSum,1.25,5,1", recipe=recipe).values[0, 1] == 4
    assert refusal(MATRIX, recipe=recipe).code == "recipe_mismatch"


def test_a_matrix_of_ones_with_other_names_on_its_rows_is_found_among_other_numbers():
    ones = ",x,y,z,Weight\n" + "".join(f"C{at},1,1,1,0.333\n" for at in "123") + "Sum,3,3,3\n"
    plots = "".join(f"Plot {at},2{at}.5,3{at}.25,4{at}.5\n" for at in range(10))
    members = read_file(f"{MATRIX}\n{ones}\n{plots}".encode(), kind="group").body["members"]
    assert [member["name"] for member in members] == ["A1:D4", "A6:D9"]
