"""The same judgments, in the many ways in which people lay them out and surround them."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

from pairwise_core import analyze_file, read_file
from tests.core.files.test_lists import as_csv, codes, refusal
from tests.spreadsheets import workbook

BOATS = ["Canoe", "Kayak", "Punt", "Skiff"]
PAIRS = list(itertools.combinations(BOATS, 2))
ANSWERS = {
    name: [Fraction(x) for x in ratios.split()]
    for name, ratios in [
        ("P1", "3 1/5 1 1/7 1/2 4"),
        ("P2", "2 1/3 1/2 1/9 1/3 6"),
        ("P3", "1/2 1/4 3 1/3 5 7"),
    ]
}
ONE = ANSWERS["P1"]
TABLE = np.array(list(ANSWERS.values()), float)
CRITERIA = ["Price", "Speed", "Weight"]
CRITERIA_RATIOS = [2, 4, 2]


def matrix_of(ratios, size=4):
    matrix = np.ones((size, size))
    matrix[np.triu_indices(size, 1)] = np.array(ratios, float)
    return np.triu(matrix) + np.tril(1 / matrix.T, -1)


def weights_of(ratios):
    values, vectors = np.linalg.eig(matrix_of(ratios))
    vector = vectors[:, values.real.argmax()].real
    return vector / vector.sum()


def block(labels, ratios, corner=""):
    rows = matrix_of(ratios, len(labels)).tolist()
    return [[corner, *labels], *([x, *row] for x, row in zip(labels, rows, strict=True))]


ALONE = weights_of(ONE)
POOLED = weights_of(np.exp(np.log(TABLE).mean(axis=0)))
DECIDED = np.array([4, 2, 1]) / 7 @ [weights_of(ratios) for ratios in TABLE]


def check(file, expected, **options):
    weights = analyze_file(as_csv(file) if isinstance(file, list) else file, **options).weights
    assert weights == approx(dict(zip(BOATS, expected, strict=True)), abs=1e-6)


def survey(question="{} vs {}", people=ANSWERS):
    header = ["Name", *(question.format(*pair) for pair in PAIRS)]
    return [header, *([name, *ratios] for name, ratios in people.items())]


def listed(header, row):
    """`row` gets the labels, the favoured side as 0 or 1, and the strength."""
    pairs = zip(PAIRS, ONE, strict=True)
    return [header, *(row(a, b, int(x < 1), max(x, 1 / x)) for (a, b), x in pairs)]


STATISTICS = [TABLE.mean(axis=0), TABLE.prod(axis=0), (TABLE.prod(axis=0) ** (1 / 3)).round(2)]


@pytest.mark.parametrize("values", STATISTICS)
def test_a_statistic_is_no_person_whatever_it_is_called(values):
    rows = [*survey(), ["Yhteensä", *values], ["Hajonta", *TABLE.std(axis=0)]]
    check(rows, POOLED)
    check(list(zip(*rows, strict=True)), POOLED)


def test_a_person_may_give_the_mean_of_the_others():
    rows = survey(people={"P1": [2] * 6, "P2": [8] * 6, "P3": [4] * 6})
    assert len(read_file(as_csv(rows)).body["members"]) == 3


def test_the_media_may_be_a_respondent():
    check(survey(people=dict(zip(["Staff", "Guests", "Media"], TABLE, strict=True))), POOLED)


def test_the_mean_in_a_long_survey_is_no_person():
    people = (ANSWERS | {"Average": TABLE.mean(axis=0)}).items()
    rows = [[name, *pair, x] for name, own in people for pair, x in zip(PAIRS, own, strict=True)]
    check([["expert", "a", "b", "value"], *rows], POOLED)


LISTS = {
    "winner second": (
        ["Less important", "More important", "Times"],
        lambda a, b, side, x: [(b, a)[side], (a, b)[side], x],
    ),
    "signs": (["A", "", "B", "value"], lambda a, b, side, x: [a, "><"[side], b, x]),
    "side among unknown titles": (
        ["Eka", "Toka", "Voittaja", "Kerroin"],
        lambda a, b, side, x: [a, b, (a, b)[side], x],
    ),
    "side last": (
        ["Critère A", "Critère B", "Intensité", "Choix"],
        lambda a, b, side, x: [a, b, x, "AB"[side]],
    ),
    "coded side": (["a", "b", "pilihan", "nilai"], lambda a, b, side, x: [a, b, side + 1, x]),
    "the loser is asked for": (
        ["a", "b", "Which is less important?", "value"],
        lambda a, b, side, x: [a, b, (b, a)[side], x],
    ),
    "a score each": (
        ["Left", "Left score", "Right score", "Right"],
        lambda a, b, side, x: [a, *((x, 1), (1, x))[side], b],
    ),
    "a score for the better": (
        ["Left", "Left is better", "Right is better", "Right"],
        lambda a, b, side, x: [a, *((x, ""), ("", x))[side], b],
    ),
    "merged cells": (
        ["a", "b", "value"],
        lambda a, b, side, x: [a * (BOATS.index(b) == BOATS.index(a) + 1), b, (x, 1 / x)[side]],
    ),
}


@pytest.mark.parametrize("form", LISTS)
def test_lists_say_which_side_is_favoured_in_many_ways(form):
    check(listed(*LISTS[form]), ALONE)


def test_a_blank_among_labels_that_repeat_is_a_slip():
    rows = listed(["a", "b", "value"], lambda a, b, _, x: [a, b, x])
    rows[4][0] = ""
    assert refusal(as_csv(rows)).errors[0].cell == "A5"


def test_a_column_that_may_hold_the_sides_is_named():
    rows = listed(["a", "b", "value", "flip"], lambda a, b, side, x: [a, b, x, ("no", "yes")[side]])
    (warning,) = (x for x in read_file(as_csv(rows)).warnings if x.code == "answers_one_sided")
    assert "D1" in warning.message
    rows[1][2] = "1/3"
    assert "answers_one_sided" not in codes(as_csv(rows))


@pytest.mark.parametrize("question", ["{}与{}相比", "{} 대 {}", "{}と{}", "{}VS{}"])
def test_joints_without_spaces_or_latin_letters(question):
    check(survey(question), POOLED)


@pytest.mark.parametrize("is_merged", [False, True])
def test_a_header_of_two_rows(is_merged):
    firsts = [a * (not is_merged or BOATS.index(b) == BOATS.index(a) + 1) for a, b in PAIRS]
    check([["", *firsts], *survey("{1}")], POOLED)


def test_the_further_columns_of_a_quiz_are_skipped():
    head, *rows = survey()
    head[1:] = [x + ending for x in head[1:] for ending in ("", " [Score]", " [Feedback]")]
    rows = [[name, *(y for x in own for y in (x, "-- / 0", ""))] for name, *own in rows]
    check([head, *rows], POOLED)


def test_a_code_for_no_answer_is_pointed_out():
    rows = survey()
    rows[2][3] = 99
    assert "code_as_ratio" in codes(as_csv(rows))
    rows[1][1] = 45
    assert "code_as_ratio" not in codes(as_csv(rows))


def test_a_comment_with_vs_is_no_question():
    rows = [["Age", "Visits", "Income", "Comment"], *([30 + x, 12, 900, ""] for x in range(9))]
    rows[6][3] = "I often weigh price vs comfort"
    assert refusal(as_csv(rows)).code == "no_judgments"


def surveys_by_criterion():
    rows = []
    for criterion, ratios in zip(CRITERIA, TABLE, strict=True):
        rows += [[criterion], *survey(people={"P1": ratios, "P2": ratios}), []]
    return rows


def test_surveys_one_below_another():
    head = ["Name", *(f"{a} vs {b}" for a, b in itertools.combinations(CRITERIA, 2))]
    top = [["Criteria"], head, ["P1", *CRITERIA_RATIOS], ["P2", *CRITERIA_RATIOS], []]
    check(top + surveys_by_criterion(), DECIDED)
    assert refusal(as_csv(surveys_by_criterion())).code == "criteria_not_weighed"
    head, *people = survey()
    check([["Staff"], head, *people[:2], ["Guests"], head, people[2]], POOLED)


def test_a_web_page():
    rows = "".join(
        "<tr>" + "".join(f"<td><p><b>{cell}</b></p></td>\n" for cell in row) + "</tr>"
        for row in block(BOATS, ONE)
    )
    page = f"<html><style>td {{}}</style><h1>Boats</h1><TABLE border=1>{rows}</TABLE></html>"
    check(page.encode(), ALONE)


def test_merged_cells_of_a_web_page_keep_the_columns_in_line():
    page = """<!-- <tr><td>x --><table><tr><th>a<th>b<th>value<tr><td rowspan="2">Oak<td>Elm<td>3
    <tr><td>Fir &amp; pine<td>1/5</table>"""
    pairs = read_file(page.encode()).body["comparisons"]
    assert [(x["a"], x["b"]) for x in pairs] == [("Oak", "Elm"), ("Oak", "Fir & pine")]


def test_a_program_names_its_criteria_and_alternatives():
    lines = [f"criteria = {CRITERIA}", f"boats = {BOATS}"]
    lines.append(f"top = {matrix_of(CRITERIA_RATIOS, 3).tolist()}")
    lines += [
        f"{x.lower()} = {matrix_of(y).tolist()}" for x, y in zip(CRITERIA, TABLE, strict=True)
    ]
    check("\n".join(lines).encode(), DECIDED)


def test_titles_that_only_number_the_questions():
    head, *people = survey()
    asked = [f"{a} vs {b}" for a, b in itertools.combinations(CRITERIA, 2)]
    titles = ["", "No. 1", "No. 2", "No. 3", *(y for x in CRITERIA for y in (x, *[""] * 5))]
    rows = [titles, ["Name", *asked, *head[1:] * 3], [people[0][0], *CRITERIA_RATIOS, *TABLE.flat]]
    check(rows, DECIDED)


def stacked(keys, is_merged=False):
    return [
        [key if row[0] == BOATS[0] or not is_merged else "", *row]
        for key, ratios in zip(keys, TABLE, strict=True)
        for row in block(BOATS, ratios)[1:]
    ]


@pytest.mark.parametrize("is_merged", [False, True])
def test_matrices_under_one_header(is_merged):
    check([["expert", "", *BOATS], *stacked(ANSWERS, is_merged)], POOLED)
    top, rest = block(CRITERIA, CRITERIA_RATIOS), [["", "", *BOATS], *stacked(CRITERIA, is_merged)]
    for file in ([*top, [], *rest], [*rest, [], *top], workbook(Top=top, Rest=rest)):
        check(file, DECIDED)
    assert refusal(as_csv(rest)).code == "several_matrices"
    check(rest, POOLED, kind="group")


def test_the_rows_of_people_may_alternate():
    rows = sorted([label, name, *rest] for name, label, *rest in stacked(ANSWERS))
    check([["", "Respondent", *BOATS], *rows], POOLED)


def test_a_matrix_of_winners():
    rows = [["", *BOATS], *([label, *[""] * 4] for label in BOATS)]
    for (a, b), x in zip(PAIRS, ONE, strict=True):
        cell = 1 if x == 1 else f"{a} {x}" if x > 1 else f"{b} {1 / x}"
        rows[BOATS.index(a) + 1][BOATS.index(b) + 1] = cell
    check(rows, ALONE)


def test_a_matrix_and_a_list_on_one_sheet():
    own = zip(CRITERIA, TABLE, strict=True)
    rows = [[name, *pair, x] for name, xs in own for pair, x in zip(PAIRS, xs, strict=True)]
    top, rest = block(CRITERIA, CRITERIA_RATIOS), [["criterion", "a", "b", "value"], *rows]
    for file in ([*top, [], *rest], [*rest, [], *top]):
        check(file, DECIDED)
        assert "cells_skipped" not in codes(as_csv(file))


def test_points_for_wins_are_no_ratios():
    assert refusal(",a,b,c\na,1,2,0\nb,0,1,1\nc,2,1,1").code == "not_ratios"


def test_a_network_is_called_one():
    asked = ["Oak vs Elm wrt Shade", "Shade vs Cost wrt Oak", "Oak vs Elm wrt Soil"]
    assert refusal(as_csv([["Name", *asked], ["P1", 2, 3, 4]])).code == "network"
