"""Lists and surveys: from a grid to each person's ratios under each criterion."""

import contextlib
import csv
import io
import itertools
import json
import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from pairwise_core import Limits, PairwiseError, analyze_file, read_file
from pairwise_core.base import WorkMeter
from pairwise_core.files.apply.book import Book
from pairwise_core.files.detect.grid import grid_of
from pairwise_core.files.detect.sheets import find_tables
from pairwise_core.files.formats import open_sheets
from tests.spreadsheets import workbook

TREES = [("Oak", "Elm"), ("Oak", "Fir"), ("Elm", "Fir")]
ONE = dict(zip(TREES, [3, 1 / 5, 1], strict=True))
TWO = dict(zip(TREES, [1 / 7, 9, 5], strict=True))
CRITERIA = {("Shade", "Upkeep"): 2}


def as_csv(rows, delimiter=","):
    csv.writer(stream := io.StringIO(), delimiter=delimiter).writerows(rows)
    return stream.getvalue().encode()


def found_in(content, negative_favours=None):
    data = content.encode() if isinstance(content, str) else content
    meter = WorkMeter(Limits())
    given = {"negative_favours": negative_favours} if negative_favours else {}
    book = Book(open_sheets(data, meter, []), meter, given)
    tables = find_tables([grid_of(book, sheet.name) for sheet in book.sheets], book).tables
    return [(table, answers) for table in tables for answers in table.answers]


def by_pair(answers):
    return dict(zip(answers.pairs, answers.values, strict=True))


def ratios_in(content, **options):
    """By person, and by criterion or else by title."""
    ratios = {}
    for table, answers in found_in(content, **options):
        key = answers.member, table.criterion or "".join(table.texts[:1])
        assert key not in ratios
        ratios[key] = by_pair(answers)
    return ratios


def alike(expected):
    return {key: approx(ratios) for key, ratios in expected.items()}


def codes(content):
    return {warning.code for warning in read_file(content).warnings}


def refusal(content, **options):
    with pytest.raises(PairwiseError) as caught:
        analyze_file(content.encode() if isinstance(content, str) else content, **options)
    return caught.value


def header(form, pairs=TREES, **fields):
    return [form.format(a=a, b=b, n=n, **fields) for n, (a, b) in enumerate(pairs, 1)]


QUESTIONS = [
    "{a} vs {b}",
    "{a}_{b}",
    "{a} - {b}",
    "{a}/{b}",
    "{a}:{b}",
    "{a}.{b}",
    "{a} x {b}",
    "{a} <-> {b}",
    "comp-{a}-to-{b}",
    "Please weigh [{a}|{b}]",
    "pw_trees_{a}_{b}",
    "Q{n}_{a}_vs_{b}",
    "{n}. {a} or {b}?",
    "Q1_{n} - {a} vs {b}",
    "Which tree is better: {a} or {b}?",
    "How much more important is {a} than {b}?",
    "How important is {a} compared to {b}?",
    "Compare the trees [{a} vs {b}]",
    "Comparisons of {a} [{a} vs {b}]",
    "Rate each pair. - {a}:{b}",
    "Mana yang lebih penting antara {a} dan {b}?",
    "Was ist wichtiger, {a} oder {b}?",
]


@pytest.mark.parametrize("form", QUESTIONS)
def test_questions_in_a_header_or_a_column(form):
    questions = header(form)
    rows = [["user_name", *questions, "time_taken"], ["R1", *ONE.values(), 310]]
    assert ratios_in(as_csv(rows)) == alike({("R1", ""): ONE})
    turned = [["Question", "Answer"], *zip(questions, ONE.values(), strict=True)]
    assert ratios_in(as_csv(turned)) == alike({("", ""): ONE})


UNDER_A_CRITERION = [
    "{a} vs {b} wrt {c}",
    "{a} vs. {b} (w.r.t. {c})",
    "{a}_vs_{b}_wrt_{c}",
    "{a} vs {b} with respect to {c}?",
    "{a} vs {b} ({c})",
    "{a} vs {b} [{c}]",
    "{a} vs {b} - {c}",
    "{a} vs {b} for {c}",
    "{c}: {a} vs {b}",
    "[{c}] {a} vs {b}",
    "{c} [{a} vs {b}]",
    "{c} ({a} vs {b})",
    "{c} - {a} vs {b}",
    "{c}/{a}_vs_{b}",
    "{c} {a} vs {b}",
    "{n}. With respect to {c}, which is better: {a} or {b}?",
    "In terms of the criterion {c}, how much better is {a} than {b}?",
    "Thinking only of {c}, compare the trees. [{a} vs {b}]",
    "Con respecto a {c} compare {a} vs {b}",
    "Für {c} wie gut ist {a} vs {b}",
]


@pytest.mark.parametrize("form", UNDER_A_CRITERION)
def test_questions_that_name_their_criterion(form):
    questions = ["Shade vs Upkeep", *header(form, c="Shade"), *header(form, c="Upkeep")]
    values = [2, *ONE.values(), *TWO.values()]
    expected = {("R1", ""): CRITERIA, ("R1", "Shade"): ONE, ("R1", "Upkeep"): TWO}
    assert ratios_in(as_csv([["Name", *questions], ["R1", *values]])) == alike(expected)
    turned = [["", "R1", "R2"], *zip(questions, values, values, strict=True)]
    both = expected | {("R2", criterion): x for (_, criterion), x in expected.items()}
    assert ratios_in(as_csv(turned)) == alike(both)


def test_joined_headers_under_criteria():
    names = ["Shade_Upkeep", *header("Shade_{a}_{b}"), *header("Upkeep_{a}_{b}")]
    rows = [["Name", *names], ["R1", 2, *ONE.values(), *TWO.values()]]
    expected = {("R1", ""): CRITERIA, ("R1", "Shade"): ONE, ("R1", "Upkeep"): TWO}
    assert ratios_in(as_csv(rows)) == alike(expected)


@pytest.mark.parametrize(
    "labels",
    [
        ["Price (EUR)", "Size (m2)", "Age (years)"],
        ["Cost: fuel", "Cost: tax", "Risk: fire"],
        ["Time for rest", "Time for work", "Cost", "Cost of living"],
        ["Unit cost", "Risk", "cost", "Unit size"],
        ["Plan - A", "Plan - B", "Base"],
        ["St. Paul", "St. Louis", "Rome, Italy"],
        ["C1", "C2", "C10", "C1.1"],
        ["Q1", "Q2", "Q3"],
        ["1. Cost", "2. Risk", "3. Time"],
        ["Bus or tram", "Walk or cycle", "Car"],
    ],
)
@pytest.mark.parametrize("design", ["all", "star", "chain"])
def test_labels_with_punctuation_stay_whole(labels, design):
    pairs = {
        "all": list(itertools.combinations(labels, 2)),
        "star": [(labels[-1], other) for other in labels[:-1]],
        "chain": list(itertools.pairwise(labels)),
    }[design]
    rows = [["Name", *header("{a} vs {b}", pairs)], ["R1", *[3] * len(pairs)]]
    assert ratios_in(as_csv(rows)) == {("R1", ""): dict.fromkeys(pairs, 3)}


def test_a_side_may_be_a_label_that_is_a_number():
    text = "A,B,Pref,Intensity\nNow,2030,2030,3\nNow,2040,2040,5\n2030,2040,2030,2"
    assert list(ratios_in(text)["", ""].values()) == approx([1 / 3, 1 / 5, 2])


def test_a_label_is_not_cut_into_a_criterion_and_a_label():
    pairs = [("x_1", "C"), ("x_1", "St. Paul"), ("St. Paul", "C")]
    rows = [["Name", *header("{a} vs {b} (in all)", pairs)], ["R1", 3, 3, 3]]
    assert ratios_in(as_csv(rows)) == {("R1", ""): dict.fromkeys(pairs, 3)}


def test_joined_labels_may_hold_the_joint():
    pairs = list(itertools.combinations(["fuel_cost", "safety", "top_speed", "boot_size"], 2))
    rows = [["id", *header("{a}_{b}", pairs), "safety_comment"], [7, *range(2, 8), "none to add"]]
    assert ratios_in(as_csv(rows)) == {("7", ""): dict(zip(pairs, range(2, 8), strict=True))}
    assert "pairs_assumed" in codes(as_csv(rows))


@pytest.mark.parametrize("title", ["Criterion", "Aspekt"])
def test_a_row_for_each_person_and_criterion(title):
    own = [["Goal", 2, "", "", ""], ["Shade", "", *ONE.values()], ["Upkeep", "", *TWO.values()]]
    titles = [title, "Shade vs Upkeep", *header("{a} vs {b}")]
    assert ratios_in(as_csv([titles, *own])) == alike(BY_CRITERION)
    rows = [["Name", *titles], *([name, *row] for name in ("R1", "R2") for row in own)]
    assert ratios_in(as_csv(rows)) == alike(BY_BOTH)


def test_a_prefix_may_vary_in_case():
    rows = [["Name", "comp-Oak-to-Elm", *header("Comp-{a}-to-{b}")[1:]], ["R1", *ONE.values()]]
    assert ratios_in(as_csv(rows)) == alike({("R1", ""): ONE})


def test_alternatives_that_look_like_pairs_stay_alternatives():
    routes = header("{a}-{b}")
    assert read_file(as_csv([routes, [1, 3, 5], ["", 1, 2], ["", "", 1]])).body["labels"] == routes


def test_tables_that_only_resemble_surveys():
    columns = [
        "Battery_Fill",
        "Weight_Fill",
        "Norm_Battery",
        "Norm_Weight",
        "Norm_Size",
        "Age_Fill",
    ]
    assert refusal(survey(columns, lambda n, q: (n + q) % 5 + 2, 20)).code in (
        "no_judgments",
        "ambiguous_table",
    )
    refusal("Question,E1,E2,E3\nfirst,3,1/2,5\nsecond,2,4,1/3")


def test_titles_above_the_questions():
    rows = [
        ["", "Goal", "Shade", "", "", "Upkeep"],
        ["Name", "Shade vs Upkeep", *header("{a} vs {b}") * 2],
        ["R1", 2, *ONE.values(), *TWO.values()],
    ]
    expected = {("R1", "Goal"): CRITERIA, ("R1", "Shade"): ONE, ("R1", "Upkeep"): TWO}
    assert ratios_in(as_csv(rows)) == alike(expected)


@pytest.mark.parametrize("suffix", ["", ".1"])
def test_sets_of_questions_that_come_again_are_kept_apart(suffix):
    rows = [
        ["Name", "Shade vs Upkeep", *header("{a} vs {b}"), *header("{a} vs {b}" + suffix)],
        ["R1", 2, *ONE.values(), *TWO.values()],
    ]
    ratios = [by_pair(answers) for _, answers in found_in(as_csv(rows))]
    assert ratios == [approx(CRITERIA | ONE), approx(TWO)]


def test_further_headers_of_a_survey_tool_are_skipped():
    rows = [
        ["StartDate", "ResponseId", "Q1_1", "Q1_2", "Q1_3"],
        ["Start Date", "Response ID", *header("Which is better? - {a} vs {b}")],
        [json.dumps({"ImportId": f"QID1_{n}"}) for n in range(5)],
        ["2026-01-01 10:00", "R_1", "Moderately Oak", "Strongly Fir", "Equal"],
    ]
    assert ratios_in(as_csv(rows)) == alike({("R_1", ""): ONE})


WORDS = {
    "3 - Oak": 3,
    "Elm (7)": 1 / 7,
    "Elm x4": 1 / 4,
    "oak5": 5,
    "B 5 (strongly)": 1 / 5,
    "a2": 2,
    "Right 9": 1 / 9,
    "-3 Elm": 1 / 3,
    "1 - Equally important": 1,
    "Both are equal": 1,
    "Very strongly Elm": 1 / 7,
    "Oak is extremely more important than Elm": 9,
    "Elm is strongly preferred over Oak": 1 / 5,
    "Oak is much less important": 1 / 5,
    "Moderately less important": 1 / 3,
    "Moderately to strongly Oak": 4,
    "Oak is a little better": 3,
    "3 — first is moderately more important": 3,
    "1/5 — second is strongly more important": 1 / 5,
    "1/3 (moderately less)": 1 / 3,
    "7 - very strong importance": 7,
    "Elm muy fuerte": 1 / 7,
    "<b>Elm 3</b>": 1 / 3,
    "Don't know": None,
}


@pytest.mark.parametrize(("text", "ratio"), WORDS.items())
def test_answers_in_words(text, ratio):
    data = as_csv([["Name", *header("{a} vs {b}")], ["R1", text, 2, 2]])
    assert ratios_in(data)["R1", ""]["Oak", "Elm"] == approx(ratio)
    (warning,) = read_file(data).warnings
    assert warning.code == "words_as_numbers" and text in warning.message


@pytest.mark.parametrize(
    "text",
    ["Oak", "Strongly", "3 - Fir", "Oak 3 : 1 Elm", "Oak is not much better", "5 - Equal", ">>"],
)
def test_answers_that_are_not_understood_are_never_numbers(text):
    rows = [["Name", *header("{a} vs {b}")], ["R1", text, 2, 2], ["R2", 3, 2, 2]]
    first, second = analyze_file(as_csv(rows)).members
    assert (first.error.errors[0].cell, second.error) == ("B2", None)


def test_slightly_is_two_only_beside_moderately():
    rows = [["Name", *header("{a} vs {b}")], ["R1", "Slightly Oak", "Strongly Oak", "Equal"]]
    assert list(ratios_in(as_csv(rows))["R1", ""].values()) == [3, 5, 1]
    rows[1][2] = "Moderately Oak"
    assert list(ratios_in(as_csv(rows))["R1", ""].values()) == [2, 3, 1]


def test_letters_are_sides_once_they_cannot_be_labels():
    pairs = [("A", "B"), ("A", "C"), ("B", "C")]
    for answers, ratios in [
        (["B 3", "C 5", "B 7"], [1 / 3, 1 / 5, 7]),
        (["B 3", "B 5", "B 7"], [1 / 3, 1 / 5, 1 / 7]),
    ]:
        rows = [["Name", *header("{a} vs {b}", pairs)], ["R1", *answers]]
        assert list(ratios_in(as_csv(rows))["R1", ""].values()) == approx(ratios)


SIDES = {
    "prefixes": ("pick_{a}-to-{b}", "strength_{a}-to-{b}", ["left", 3, "right", 5, "same", ""]),
    "codes": ("choice_{a}_{b}", "level_{a}_{b}", [1, 3, 2, 5, 1, 1]),
    "run together": (
        "op.Comp_{a}-to-{b}",
        "op.imp_{a}-to-{b}",
        ["firstitem", 3, "seconditem", 5, "Equal", 4],
    ),
    "then how much": (
        "Which is better: {a} or {b}?",
        "By how much?",
        ["Oak", 3, "Fir", 5, "Elm", 1],
    ),
    "codes, then how much": ("{a} or {b}", "How much?", [1, 3, 2, 5, 2, 1]),
    "in words": ("{a} vs {b}", "Strength", ["Oak", "Moderate", "Fir", "5 - Strong", "Equal", ""]),
    "in brackets": ("Which? [{a} vs {b}]", "How much? [{a} vs {b}]", ["A", 3, "B", 5, "A", 1]),
    "unnamed": ("S{n}", "{a} vs {b}", ["L", 3, "R", 5, "L", 1]),
}


@pytest.mark.parametrize(("which", "how_much", "cells"), SIDES.values(), ids=SIDES)
def test_a_side_with_a_strength(which, how_much, cells):
    titles = itertools.chain(*zip(header(which), header(how_much), strict=True))
    data = as_csv([["Name", *titles], ["R1", *cells]])
    for sign in (None, "first"):
        assert ratios_in(data, negative_favours=sign) == alike({("R1", ""): ONE})


@pytest.mark.parametrize(
    ("title", "cells"),
    [("Group", "AB"), ("Which group?", "AB"), ("Hand", "LR"), ("Favourite", ("Oak", "Elm"))],
)
def test_a_column_about_the_respondent_is_no_side(title, cells):
    people = [("R1", cells[0], [3, 5, 2]), ("R2", cells[1], [4, 6, 2])]
    expected = {(name, ""): dict(zip(TREES, x, strict=True)) for name, _, x in people}
    before = [["Name", title, *header("{a} vs {b}")], *([n, g, *x] for n, g, x in people)]
    after = [["Name", *header("{a} vs {b}"), title], *([n, *x, g] for n, g, x in people)]
    assert ratios_in(as_csv(before)) == ratios_in(as_csv(after)) == expected
    listed = [[n, g, *pair, v] for n, g, x in people for pair, v in zip(TREES, x, strict=True)]
    assert ratios_in(as_csv([["Name", title, "a", "b", "value"], *listed])) == expected


def listed(*sets):
    return [[*before, *pair, x] for *before, ratios in sets for pair, x in ratios.items()]


TREE = [("Goal", CRITERIA), ("Shade", ONE), ("Upkeep", TWO)]
BY_CRITERION = {("", name): ratios for name, ratios in TREE}
BY_PERSON = {("R1", ""): ONE, ("R2", ""): TWO}
BY_BOTH = {(who, name): ratios for who in ("R1", "R2") for name, ratios in TREE}
LISTS = {
    "criteria": ([["criterion", "a", "b", "value"], *listed(*TREE)], BY_CRITERION),
    "criteria, no header": (listed(*TREE), BY_CRITERION),
    "nodes": ([["Node", "Item i", "Item j", "Saaty value"], *listed(*TREE)], BY_CRITERION),
    "criteria named once": (
        [
            ["wrt", "left", "right", "ratio"],
            *(
                [name * (at == 0), *row]
                for name, ratios in TREE
                for at, row in enumerate(listed([ratios]))
            ),
        ],
        BY_CRITERION,
    ),
    "a blank for the goal": (
        [["parent", "a", "b", "value"], *listed(*TREE[1:], ("", CRITERIA))],
        {("", ""): CRITERIA, ("", "Shade"): ONE, ("", "Upkeep"): TWO},
    ),
    "headings": (
        [
            row
            for name, ratios in TREE
            for row in ([name], ["a", "b", "value"], *listed([ratios]), [])
        ],
        BY_CRITERION,
    ),
    "people and criteria": (
        [
            ["expert", "criterion", "a", "b", "value"],
            *listed(*((*k, x) for k, x in BY_BOTH.items())),
        ],
        BY_BOTH,
    ),
    "foreign people and criteria": (
        [
            ["Aspekt", "Wer", "Erster", "Zweiter", "Mal"],
            *listed(*((c, p, x) for (p, c), x in BY_BOTH.items())),
        ],
        BY_BOTH,
    ),
    "a column for each person": (
        [["A", "B", "R1", "R2"], *([*pair, ONE[pair], TWO[pair]] for pair in TREES)],
        BY_PERSON,
    ),
    "a column of reciprocals": (
        [["A", "B", "Times", "Reciprocal"], *([*pair, x, 1 / x] for pair, x in ONE.items())],
        {("", ""): ONE},
    ),
    "the value between": ([[a, x, b] for (a, b), x in ONE.items()], {("", ""): ONE}),
    "vs in a column": ([[a, "vs", b, x] for (a, b), x in ONE.items()], {("", ""): ONE}),
    "numbered rows": ([[n, *row] for n, row in enumerate(listed([ONE]), 1)], {("", ""): ONE}),
    "a category that only describes": (
        [
            ["category", "a", "b", "value"],
            *([c, *x] for c, x in zip("ppq", listed([ONE]), strict=True)),
        ],
        {("", ""): ONE},
    ),
    "a side and a blank strength": (
        [
            ["A", "B", "A or B", "Scale"],
            [*TREES[0], "A", 3],
            [*TREES[1], "B", 5],
            [*TREES[2], "=", ""],
        ],
        {("", ""): ONE},
    ),
    "words": (
        [
            ["A", "B", "Answer"],
            *([*p, x] for p, x in zip(TREES, ["A 3", "B 5", "Equal"], strict=True)),
        ],
        {("", ""): ONE},
    ),
}


@pytest.mark.parametrize(("rows", "expected"), LISTS.values(), ids=LISTS)
def test_lists(rows, expected):
    assert ratios_in(as_csv(rows)) == alike(expected)
    assert ratios_in(workbook(S=rows)) == alike(expected)


STEPS = [9, 7, 5, 3, 1, 1 / 3, 1 / 5, 1 / 7, 1 / 9]
SCALES = {
    "mirrored": [9, 7, 5, 3, 1, 3, 5, 7, 9],
    "signed": [-9, -7, -5, -3, 0, 3, 5, 7, 9],
    "fractions": [9, 7, 5, 3, 1, "1/3", "1/5", "1/7", "1/9"],
    "words": ["Far", "Well", "Clear", "Just", "Equal", "Just", "Clear", "Well", "Far"],
}


def boxes(ratio, mark="x", blank=""):
    return [mark if step == approx(ratio) else blank for step in STEPS]


@pytest.mark.parametrize("scale", SCALES.values(), ids=SCALES)
@pytest.mark.parametrize("marks", [("x", ""), ("✓", "☐"), (1, 0), ("*", ""), ("TRUE", "FALSE")])
def test_tick_marks(scale, marks):
    flanked = [["", *scale, ""], *([a, *boxes(x, *marks), b] for (a, b), x in ONE.items())]
    before = [["", "", *scale], *([a, b, *boxes(x, *marks)] for (a, b), x in ONE.items())]
    asked = [["", *scale], *([f"{a} vs {b}", *boxes(x, *marks)] for (a, b), x in ONE.items())]
    for rows in (flanked, before, asked):
        assert ratios_in(as_csv(rows)) == alike({("", ""): ONE})
    assert ("scale_assumed" in codes(as_csv(flanked))) == (scale is SCALES["words"])


def test_boxes_between_labels_need_no_known_word():
    rows = [["", *"ABCDEFGHI", ""], *([a, *boxes(x, "○"), b] for (a, b), x in ONE.items())]
    assert ratios_in(as_csv(rows)) == alike({("", ""): ONE})
    assert "scale_assumed" in codes(as_csv(rows))


def test_tick_marks_under_headings():
    rows = [
        row
        for name, ratios in TREE
        for row in (
            [name],
            ["No", "Left", *SCALES["mirrored"], "Right"],
            *([n, a, *boxes(x), b] for n, ((a, b), x) in enumerate(ratios.items(), 1)),
        )
    ]
    expected = BY_CRITERION | {("", "Goal"): {("Shade", "Upkeep"): None}}
    assert ratios_in(as_csv(rows)) == alike(expected)


def test_faulty_tick_marks():
    rows = [["", *SCALES["mirrored"], ""], *([a, *boxes(x), b] for (a, b), x in ONE.items())]
    rows[1][1] = "x"
    assert refusal(as_csv(rows)).errors[0].cell == "E2"
    printed = [[a, *SCALES["mirrored"], b] for a, b in TREES]
    assert "colour" in refusal(as_csv(printed)).detail


@pytest.mark.parametrize(
    ("titles", "order"),
    [
        ([f"Q.{n}" for n in range(1, 7)], "12 13 14 23 24 34"),
        (None, "12 13 14 23 24 34"),
        (["a12", "a13", "a23", "a14", "a24", "a34"], "12 13 23 14 24 34"),
    ],
)
def test_a_triangle_in_each_row(titles, order):
    values = [[2, 4, 7, 3, 5, 1 / 2], [1 / 3, 1 / 2, 2, 2, 6, 3]]
    data = as_csv(
        [["Name", *titles]] * bool(titles) + [["R1", *values[0]], ["R2", *values[1]]]
        if titles
        else [["R1", *values[0]], ["R2", *values[1]]]
    )
    pairs = [(f"a{i}", f"a{j}") for i, j in order.split()]
    expected = {(f"R{n}", ""): dict(zip(pairs, x, strict=True)) for n, x in enumerate(values, 1)}
    assert ratios_in(data) == alike(expected)
    assert "order_assumed" in codes(data)


def test_both_signs_are_offered_and_work():
    data = b",canoe_kayak,canoe_raft,kayak_raft\n1,-2,-4,-2\n2,-2,-4,-2"
    choices = refusal(data).choices
    winners = [
        analyze_file(data, **each.options).aggregated_judgments.matrix[0] for each in choices
    ]
    assert [each.options["negative_favours"] for each in choices] == ["first", "second"]
    assert winners == [approx([1, 2, 4]), approx([1, 1 / 2, 1 / 4])]
    assert refusal(b"a,b,value\nx,y,-99\ny,z,1/3").choices == []


def survey(titles, cell, people=8):
    return as_csv(
        [["id", *titles], *([n, *(cell(n, q) for q in range(len(titles)))] for n in range(people))]
    )


def test_surveys_that_cannot_be_read_are_described():
    coded = refusal(survey([f"Q{n}_1" for n in range(10)], lambda n, q: (n * q + n) % 5 + 1))
    assert coded.code == "coded_questions" and "'Q0_1'" in coded.detail
    questions = header("{a} vs {b}")
    for cell, cause in [
        (lambda n, q: (7 * n + 5 * q) % 17 + 1, "positions on a scale"),
        (lambda n, q: TREES[q][n % 2], "how strongly"),
        (lambda n, q: ["high", "low"][n % 2], "no known scale"),
    ]:
        error = refusal(survey(questions, cell))
        assert error.code == "unknown_scale" and cause in error.detail
    assert "answers_one_sided" in codes(survey(questions, lambda n, q: (n + q) % 9 + 1))


def test_signs_are_refused_until_they_have_a_scale():
    data = b"Oak,>>,Elm\nOak,<,Fir\nElm,>,Fir"
    error = refusal(data)
    assert (error.code, error.errors[0].cell) == ("unknown_scale", "B1")
    assert "signs such as '>>'" in error.detail
    read = read_file(data, recipe={"scale": {">>": 5, ">": 3, "<": "1/3"}})
    assert [x["value"] for x in read.body["comparisons"]] == [5, "1/3", 3]


BOATS = ["Canoe", "Kayak", "Raft", "Punt"]
FIRST = ("Kayak", "Punt", [2, 1, 4, 8], [4, 8, 2, 1])
SECOND = ("Raft", "Canoe", [7, 3, 1, 2], [1, 3, 7, 4])


def solver_sheet(best, worst, best_to_others, others_to_worst):
    return [
        ["Names of Criteria", *BOATS],
        [],
        ["Select the Best", best],
        ["Select the Worst", worst],
        [],
        ["Best to Others", *BOATS],
        [best, *best_to_others],
        [],
        ["Others to the Worst", worst],
        *map(list, zip(BOATS, others_to_worst, strict=True)),
        [],
        ["Weights", *BOATS],
        ["", 0.3, 0.4, 0.2, 0.1],
    ]


def by_label(answers):
    return zip(BOATS, answers[2], answers[3], strict=True)


BEST_WORST = {
    "the solver's": solver_sheet(*FIRST),
    "two columns": [["Boat", "best_to_others", "others_to_worst"], *map(list, by_label(FIRST))],
    "two rows": [["", *BOATS], ["Best-to-Others", *FIRST[2]], ["Others-to-Worst", *FIRST[3]]],
    "a total": [["", "BO", "OW"], *map(list, by_label(FIRST)), ["Total", 15, 15]],
    "dashes against itself": [["", *BOATS], ["BO", 2, "-", 4, 8], ["OW", 4, 8, 2, "-"]],
    "blocks under names": [["R1"], *solver_sheet(*FIRST), ["R2"], *solver_sheet(*SECOND)],
    "a row in each block": [
        ["Best to others"],
        ["Expert", "Best", *BOATS],
        ["R1", FIRST[0], *FIRST[2]],
        ["R2", SECOND[0], *SECOND[2]],
        [],
        ["Others to worst"],
        ["Expert", "Worst", *BOATS],
        ["R2", SECOND[1], *SECOND[3]],
        ["R1", FIRST[1], *FIRST[3]],
    ],
    "a long list": [
        ["expert", "criterion", "BO", "OW"],
        *([name, *row] for name, x in (("R1", FIRST), ("R2", SECOND)) for row in by_label(x)),
    ],
    "a form": [
        ["Name", "Best boat?", "Worst boat?"]
        + [f"How much better is the best? [{x}]" for x in BOATS]
        + [f"How much better than the worst? [{x}]" for x in BOATS],
        *([name, *x[:2], *x[2], *x[3]] for name, x in (("R1", FIRST), ("R2", SECOND))),
    ],
    "prefixes": [
        ["id", *(f"{side}_{x}" for side in ("BO", "OW") for x in BOATS)],
        *([name, *x[2], *x[3]] for name, x in (("R1", FIRST), ("R2", SECOND))),
    ],
}


@pytest.mark.parametrize("rows", BEST_WORST.values(), ids=BEST_WORST)
def test_best_worst_sheets(rows):
    expected = {"R1": FIRST, "R2": SECOND} if "R2" in str(rows) else {"": FIRST}
    for data in (as_csv(rows), workbook(S=rows)):
        found = [answers for _, answers in found_in(data)]
        assert all(answers.labels == BOATS for answers in found)
        read = {answers.member: tuple(answers.body().values())[1:] for answers in found}
        assert read == expected


def test_a_label_in_only_one_best_worst_list_is_named():
    error = refusal(as_csv(solver_sheet(*FIRST)).replace(b"\nRaft", b"\nRaft!"))
    assert error.code == "label_mismatch" and "'Raft' and 'Raft!'" in error.detail


def test_lists_side_by_side_are_not_read_in_part():
    lists = [["a", "b", "value"], *listed([ONE])]
    ticks = [["", *SCALES["mirrored"], ""], *([a, *boxes(x), b] for (a, b), x in ONE.items())]
    for rows, cell in [(lists, "E1"), (ticks, "N1")]:
        error = refusal(as_csv([*row, "", *row] for row in rows))
        assert (error.code, error.errors[0].cell) == ("ambiguous_table", cell)


def test_a_survey_in_words_below_an_exports_details():
    rows = [["Exported:", "1 May 2026 at 9"], ["Rows:", 1], ["Name", *header("{a} vs {b}")]]
    rows.append(["R1", "3 - Oak", "5 - Fir", "1 - Equal"])
    assert ratios_in(as_csv(rows)) == alike({("R1", ""): ONE})


LABELS = [
    "Coût",
    "Unit cost",
    "Risk",
    "Size, net",
    "Fit (1)",
    "Ease of use",
    "价格",
    "R&D",
    "Plan 2",
]
NAMES = {3: "Moderately", 5: "Strongly", 7: "Very strongly", 9: "Extremely"}


def random_survey(chance):
    """A file, and the ratios that it holds."""
    labels = chance.sample(LABELS, 7)
    criteria, items = labels[: chance.choice([0, 2, 3])], labels[3 : chance.randint(6, 7)]
    form = chance.choice(UNDER_A_CRITERION[:2] + UNDER_A_CRITERION[3:6] + UNDER_A_CRITERION[8:11])
    asked = [("", *pair) for pair in itertools.combinations(criteria or items, 2)]
    asked += [(c, *pair) for c in criteria for pair in itertools.combinations(items, 2)]
    style = chance.choice(["ratio", "number and name", "words", "side"])

    def written(a, b, ratio):
        step, name = (
            (round(ratio), a) if (ratio or 1) >= 1 and ratio else (round(1 / (ratio or 1)), b)
        )
        if ratio is None:
            return [""] * (1 + (style == "side"))
        if style == "side":
            return [name if step > 1 else "Equal", step]
        if style == "ratio":
            return [step if name == a else f"1/{step}"]
        if step == 1:
            return ["Equal"]
        return [f"{NAMES[step]} {name}" if style == "words" else f"{step} - {name}"]

    people = [f"R{n}" for n in range(1, chance.randint(2, 5))]
    expected, cells = {}, {}
    for person in people:
        for at, (criterion, a, b) in enumerate(asked):
            is_first = at == 0 or asked[at - 1][0] != criterion
            ratio = chance.choice([3, 1 / 5] if is_first else [*STEPS, None])
            expected.setdefault((person, criterion), {})[a, b] = ratio
            cells[person, at] = written(a, b, ratio)
    if chance.random() < 0.6:
        texts = [form.format(a=a, b=b, c=c) if c else f"{a} vs {b}" for c, a, b in asked]
        titles = [x for text in texts for x in [text, "How much?"][: 1 + (style == "side")]]
        rows = [["Timestamp", "Name", "Group", *titles]] + [
            ["2026-01-01 10:00", name, chance.choice("AB")]
            + [cell for at in range(len(asked)) for cell in cells[name, at]]
            for name in people
        ]
    else:
        rows = [["Expert", "Criterion", "A", "B", *["Preferred"] * (style == "side"), "Answer"]]
        rows += [[name, *asked[at], *own] for (name, at), own in cells.items()]
    return as_csv(rows, chance.choice(",;\t")), expected


def test_random_surveys_are_read_back():
    for seed in range(100):
        data, expected = random_survey(random.Random(seed))
        assert ratios_in(data) == alike(expected), seed


@pytest.mark.slow
def test_damaged_lists_raise_only_our_own_errors():
    samples = [rows for rows, _ in LISTS.values()] + list(BEST_WORST.values())
    samples += [
        [["", *x, ""], *([a, *boxes(r), b] for (a, b), r in ONE.items())] for x in SCALES.values()
    ]
    samples += [[[f"Q{n}" for n in range(6)], [2, 4, 7, 3, 5, 0.5], [3, 2, 2, 2, 6, 3]]]
    cells = [
        "",
        "x",
        0,
        -3,
        1,
        1e300,
        "A",
        "Oak",
        "a_b",
        "Oak vs Oak",
        " vs ",
        "BO",
        "wrt",
        "-",
        "[",
    ]
    read = 0
    for seed in range(400):
        chance = random.Random(seed)
        if seed % 3:
            rows = [list(row) for row in chance.choice(samples)]
        else:
            text = random_survey(chance)[0].decode()
            rows = list(
                csv.reader(io.StringIO(text), delimiter=next(x for x in text if x in ",;\t"))
            )
        for _ in range(chance.randint(1, 5)):
            row = chance.choice(rows)
            at = chance.randint(0, len(row))
            row[at : at + chance.randint(0, 2)] = chance.choices(cells, k=chance.randint(0, 1))
        with contextlib.suppress(PairwiseError):
            json.dumps(read_file(as_csv(rows)).to_dict(), allow_nan=False)
            read += 1
    assert 30 < read < 390


def test_the_example_hides_its_inconsistent_respondents():
    path = Path(__file__).parents[3] / "examples/housing_survey.csv"
    failing = 0
    for ratios in ratios_in(path.read_bytes()).values():
        # Harker's matrix, and Saaty's random index for five alternatives.
        matrix = np.eye(5)
        for (i, j), ratio in zip(itertools.combinations(range(5), 2), ratios.values(), strict=True):
            cells = ([i, j], [j, i]) if ratio else ([i, j], [i, j])
            matrix[cells] += [ratio, 1 / ratio] if ratio else 1
        failing += (np.linalg.eigvals(matrix).real.max() - 5) / 4 / 1.11 > 0.1
    group = analyze_file(path)
    assert (len(group.members), failing, group.summary.inconsistent) == (30, 18, 18)
    assert group.aggregated_judgments.verdict.status == "acceptable"


def answers_in(data, **options):
    """Each member's values, as the request has them."""
    members = read_file(data, **options).body["members"]
    return {each["name"]: [x["value"] for x in each["comparisons"]] for each in members}


def doubts_in(data, **options):
    return {x.code: x for x in read_file(data, **options).warnings if x.level == "doubt"}


VERSUS = header("{a} vs {b}")
WORDED = [[*pair, x] for pair, x in zip(TREES, ["3 - Oak", "5 - Fir", "Equal"], strict=True)]
NOTES = ["quite sure", "a guess", "as last year"]
ALONE = {("", ""): ONE}
HEADERLESS = {
    "numbered people": (listed((1, ONE), (2, TWO)), {("1", ""): ONE, ("2", ""): TWO}),
    "named people": (listed(("R1", ONE), ("R2", TWO)), BY_PERSON),
    "comments": ([[*x, note] for x, note in zip(listed([ONE]), NOTES, strict=True)], ALONE),
    "two columns of answers": (
        [[*pair, ONE[pair], TWO[pair]] for pair in TREES],
        {("C", ""): ONE, ("D", ""): TWO},
    ),
    "words": (WORDED, ALONE),
    "words and comments": ([[*x, note] for x, note in zip(WORDED, NOTES, strict=True)], ALONE),
    "the value first": ([[x, *pair] for pair, x in ONE.items()], ALONE),
    "numbered labels": (
        [[1, 2, 3], [1, 3, 5], [2, 3, 2], [1, 4, 7]],
        {("", ""): {("1", "2"): 3, ("1", "3"): 5, ("2", "3"): 2, ("1", "4"): 7}},
    ),
    "a level first and the criterion last": (
        listed(("TOP", CRITERIA)) + [["LOW", *x[1:], x[0]] for x in listed(*TREE[1:])],
        {("", ""): CRITERIA, ("", "Shade"): ONE, ("", "Upkeep"): TWO},
    ),
    "the favoured side last": (
        [[*TREES[0], 3, "Oak"], [*TREES[1], 5, "Fir"], [*TREES[2], 1, "Elm"]],
        ALONE,
    ),
}


@pytest.mark.parametrize(("rows", "expected"), HEADERLESS.values(), ids=HEADERLESS)
def test_lists_without_a_header(rows, expected):
    assert ratios_in(as_csv(rows)) == alike(expected)
    read = read_file(as_csv(rows))
    assert read_file(as_csv(rows), recipe=read.recipe).body == read.body


def test_a_list_without_any_row_of_answers_is_refused():
    assert refusal(",x,y,=\n=-").code == "no_judgments"


@pytest.mark.parametrize(
    "sides",
    [
        ["K1. I favour Oak", "K3. I favour Fir", "K2. I favour Elm"],
        ["firscriteria", "secondcriteria", "Equal"],
    ],
)
def test_sides_with_codes_or_run_together(sides):
    titles = itertools.chain(*zip(VERSUS, header("{a} vs {b} - how much"), strict=True))
    cells = itertools.chain(*zip(sides, [3, 5, 1], strict=True))
    assert ratios_in(as_csv([["Name", *titles], ["R1", *cells]])) == alike({("R1", ""): ONE})


def test_strengths_in_words_are_not_taken_for_labels():
    answers = ["Strongly in sun", "Moderately in rain", "Strongly in snow"]
    rows = [[answers[(n * at + at) % 3] for at in (0, 1, 2, 4, 5, 7)] for n in range(2)]
    assert refusal(as_csv([list("uvwxyz"), *rows])).code == "no_judgments"


def test_a_column_called_parent_holds_people_unless_it_names_criteria():
    wide = [["Parent", *VERSUS], ["R1", *ONE.values()], ["R2", *TWO.values()]]
    titles = ["Parent", "a", "b", "value"]
    assert ratios_in(as_csv(wide)) == alike(BY_PERSON)
    assert ratios_in(as_csv([titles, *listed(("R1", ONE), ("R2", TWO))])) == alike(BY_PERSON)
    assert ratios_in(as_csv([titles, *listed(*TREE)])) == alike(BY_CRITERION)
    own = [["Goal", 2, "", "", ""], ["Shade", "", *ONE.values()], ["Upkeep", "", *TWO.values()]]
    assert ratios_in(as_csv([["Parent", "Shade vs Upkeep", *VERSUS], *own])) == alike(BY_CRITERION)


@pytest.mark.parametrize("after", [{}, {"Comment": "none"}, {"Age": 44}])
@pytest.mark.parametrize(
    ("how_much", "which"),
    [("How much?", "{a} or {b}?"), ("S{n}", "{a} vs {b}"), ("{a} vs {b}", "Which?")],
)
def test_strengths_before_their_sides(how_much, which, after):
    titles = itertools.chain(*zip(header(how_much), header(which), strict=True))
    rows = [["Name", *titles, *after], ["R1", 3, "Oak", 5, "Fir", 1, "Elm", *after.values()]]
    assert ratios_in(as_csv(rows)) == alike({("R1", ""): ONE})


@pytest.mark.parametrize("codes", [[7, 13, 9, 15, 1, 17, 12, 3], [7, 8, 9, 5, 1, 11, 2, 3]])
@pytest.mark.parametrize("last", [9, "Don't know", "Equal", "dunno"])
def test_positions_from_three_people_are_asked_about(codes, last):
    data = survey(VERSUS, lambda n, q: [*codes, last][3 * n + q], 3)
    try:
        choices = doubts_in(data)["answers_one_sided"].choices
    except PairwiseError as error:
        choices = error.choices
    read = [answers_in(data, **choice.options)["0"][0] for choice in choices]
    assert read == [3, "1/3", 7]
    assert not any(doubts_in(data, **choice.options) for choice in choices)


def test_a_choice_about_codes_keeps_the_words():
    data = as_csv([["Name", *VERSUS], ["R1", 99, "1/3", "Equal"], ["R2", "Don't know", 5, 2]])
    choice = doubts_in(data)["code_as_ratio"].choices[0]
    assert answers_in(data, **choice.options) == {"R1": [None, "1/3", 1], "R2": [None, 5, 2]}


@pytest.mark.parametrize("between", ["see the note", "a,b,value"])
def test_a_blank_first_label_is_never_filled_from_a_row_that_is_no_pair(between):
    error = refusal(f"a,b,value\nOak,Elm,3\n{between}\n,Fir,5\nElm,Fir,2")
    assert (error.code, error.errors[0].cell) == ("invalid_label", "A4")


def test_a_strength_divided_by_zero_is_no_blank():
    rows = [[name, *pair, pair[0], 3] for name in ("R1", "R2") for pair in TREES]
    rows[1][-1] = "x 1/0"
    data = as_csv([["Name", "a", "b", "Which", "value"], *rows])
    assert answers_in(data, recipe={"scale": {}})["R1"] == [3, "see cell E3", 3]


def test_plus_important_is_no_further_step():
    answers = [
        "Oak modérément plus important",
        "Fir est fortement plus important",
        "Fir très fortement moins important",
    ]
    assert answers_in(as_csv([["Name", *VERSUS], ["R1", *answers]])) == {"R1": [3, "1/5", 7]}


LESS = "Which is less important"
LOSERS = [("Elm", 3), ("Oak", 5), ("Elm", 1)]
NAMED_LOSERS = ["3 - Elm", "5 - Oak", "Equal"]
ASKING_FOR_WORSE = {
    "wide": [["Name", *header(LESS + ": {a} or {b}?")], ["R1", *NAMED_LOSERS]],
    "wide, with sides": [
        ["Name", *itertools.chain(*([x, "How much?"] for x in header(LESS + "? [{a} vs {b}]")))],
        ["R1", *itertools.chain(*LOSERS)],
    ],
    "long": [
        ["Name", "a", "b", LESS, "value"],
        *(["R1", *pair, *x] for pair, x in zip(TREES, LOSERS, strict=True)),
    ],
    "long, in words": [
        ["Name", "a", "b", LESS],
        *(["R1", *pair, x] for pair, x in zip(TREES, NAMED_LOSERS, strict=True)),
    ],
    "questions": [
        ["Name", "Question", "Answer"],
        *(["R1", *x] for x in zip(header(LESS + ": {a} or {b}?"), NAMED_LOSERS, strict=True)),
    ],
}


@pytest.mark.parametrize("rows", ASKING_FOR_WORSE.values(), ids=ASKING_FOR_WORSE)
def test_questions_that_ask_for_the_worse(rows):
    data = as_csv(rows)
    assert answers_in(data) == {"R1": [3, "1/5", 1]}
    undone = doubts_in(data)["answers_inverted"].choices[0]
    assert answers_in(data, **undone.options) == {"R1": ["1/3", 5, 1]}


def test_a_list_that_asks_both_ways_is_doubted():
    questions = [f"{LESS}: Oak vs Elm", *header("Which is more important: {a} vs {b}")[1:]]
    rows = [["Question", "Answer"], *zip(questions, NAMED_LOSERS, strict=True)]
    assert "answers_inverted" in doubts_in(as_csv(rows))


def test_a_row_is_never_dropped_for_its_values_without_a_doubt():
    rows = [["Name", *VERSUS], ["Ann", 2, 3, "1/2"], ["Bob", 4, 7, "1/2"]]
    assert list(answers_in(as_csv([*rows, ["Cy", 3, 5, "1/2"]]))) == ["Ann", "Bob", "Cy"]
    for name in ("", "Panel"):
        data = as_csv([*rows, [name, 2.828, 4.583, 0.5]])
        assert list(answers_in(data)) == ["Ann", "Bob"]
        assert len(answers_in(data, **doubts_in(data)["people_skipped"].choices[0].options)) == 3


def test_a_column_called_weight_is_asked_about():
    wide = [["Name", *VERSUS, "weight"], ["R1", *ONE.values(), 2], ["R2", *TWO.values(), 3]]
    long = [["Name", "weight", "a", "b", "value"], *listed(("R1", 2, ONE), ("R2", 3, TWO))]
    for data in map(as_csv, (wide, long)):
        choice = doubts_in(data)["weight_skipped"].choices[0]
        assert [x["weight"] for x in read_file(data, **choice.options).body["members"]] == [2, 3]
    assert not doubts_in(as_csv([["Name", "a", "b", "weight"], *listed(("R1", ONE), ("R2", TWO))]))


THAN = "{} is {} important than {}"
LATER_ANSWERS = [
    (THAN.format("Oak", "strongly more", "Elm"), THAN.format("Oak", "extremely more", "Elm"), 9),
    (THAN.format("Oak", "strongly more", "Elm"), THAN.format("Oak", "strongly less", "Elm"), "1/5"),
    (THAN.format("Oak", "strongly more", "Elm"), THAN.format("Elm", "moderately less", "Oak"), 3),
    ("Oak is strongly more important", "Elm is very strongly more important", "1/7"),
    ("Oak is strongly more important", "Oak is strongly less important", None),
    ("Strongly Oak", "Oak is strongly less important", None),
    ("Strongly Oak", "Oak is not strongly better", None),
    ("Much Oak", "Very strongly Oak", None),
    ("Slightly Oak", "Moderately Oak", None),
    ("3 - Oak", "8 - Elm", "1/8"),
    ("3 - Oak", "Oak is 3 times less important", None),
    ("Left 3", "Right 5", "1/5"),
    (3, "1/9", "1/9"),
]


@pytest.mark.parametrize("mean", [0, 1, 2], ids=["no mean", "a new mean", "a mean in both"])
@pytest.mark.parametrize(("first", "later", "ratio"), LATER_ANSWERS)
def test_a_recipe_reads_a_longer_export(first, later, ratio, mean):
    rows, last = [["Name", *VERSUS], ["R1", first, "1/2", 2]], [["Mean", 2.5, 1.5, 2]]
    recipe = read_file(as_csv(rows + last * (mean > 1))).recipe
    read = answers_in(as_csv([*rows, ["R2", later, 3, 3], *last * (mean > 0)]), recipe=recipe)
    assert list(read) == ["R1", "R2"]
    assert read["R2"] == [ratio or "see cell B3", 3, 3]


def test_a_recipe_refuses_columns_that_moved():
    wide = [["Name", *VERSUS], ["R1", *ONE.values()]]
    long = [["Name", "a", "b", "value"], *listed(("R1", ONE))]
    for rows in (wide, long, long[1:]):
        moved = as_csv([name, b, a, x] for name, a, b, x in rows)
        assert refusal(moved, recipe=read_file(as_csv(rows)).recipe).code == "recipe_mismatch"


def test_pairs_may_be_named_only_by_their_answers():
    rows = [list("uvwxyz"), ["Oak", 3, "Fir", 5, "Elm", 2], ["Elm", 3, "Oak", 5, "Elm", 4]]
    assert list(answers_in(as_csv(rows)).values()) == [[3, "1/5", 2], ["1/3", 5, 4]]


def test_timestamps_are_no_questions():
    times = ["10:22:48", "11:48:30", "12:22:30", "13:30:15"]
    rows = [["Time", "Mood"], *([f"20/02/2024 {time}", 3] for time in times)]
    assert refusal(as_csv(rows)).code == "no_judgments"


def test_a_shortened_label_never_renames_another():
    file = b"Name,Price vs Size,Fuel price vs Size\nAnn,3 - Price,5 - Price\nBo,3 - Price,5 - Size"
    assert read_file(file).body["labels"] == ["Price", "Size", "Fuel price"]


def test_sets_of_pairs_are_asked_about_however_their_labels_are_spelt():
    row = "Winter,Gr ip,Fit,2"
    file = f"season,a,b,value\nSummer,Grip,Fit,3\nSummer,Grip,Cost,3\n{row}\nWinter,Grip,Cost,1/3"
    with pytest.raises(PairwiseError) as raised:
        read_file(file.encode())
    assert "Only the answers for Summer" in str([x.label for x in raised.value.choices])


def test_a_kept_recipe_never_reads_a_shortened_label_backwards():
    header = "Name,Price vs Size,Fuel price vs Size,Colour vs Fuel price\n"
    others = "".join(f"{name},3 - Price,5 - Size,3 - Colour\n" for name in ("Bo", "Cy"))
    first = f"{header}{others}Ann,3 - Price,5 - Price,3 - Colour".encode()
    later = f"{header}{others}Ann,3 - Price,5 - Size,5 - Price".encode()
    for file, expected in ((first, [3, 5, 3]), (later, [3, "1/5", "1/5"])):
        ann = read_file(file, recipe=read_file(first).recipe).body["members"][-1]
        assert [each["value"] for each in ann["comparisons"]] == expected


@pytest.mark.parametrize(("other", "ratio"), [("Price,Price", "1/3"), ("Fuel price,Size", 3)])
def test_a_shortened_label_names_the_side_that_has_it(other, ratio):
    rows = [f"Ann,Size,{other},3", "Bo,Fuel price,Size,Price,5", "Bo,Price,Size,Size,3"]
    members = read_file("\n".join(["member,a,b,side,value", *rows]).encode()).body["members"]
    assert [[x["value"] for x in each["comparisons"]] for each in members] == [[ratio], [5, "1/3"]]


def test_the_same_words_may_shorten_different_labels():
    rows = ["Ann,Red big car,Red toy big,car big,3", "Bo,Old car,Big car,car big,5"]
    rows += ["Bo,Red big car,Old car,Old car,3", "Cy,Big toy car,Big car toy,Big car toy,3"]
    reading = read_file("\n".join(["member,a,b,side,value", *rows]).encode())
    assert [each["comparisons"][0]["value"] for each in reading.body["members"][:2]] == [3, "1/5"]


@pytest.mark.parametrize(
    ("a", "b", "answer", "ratio"),
    [
        ("Cost", "Travel time", "5 - Time", 1 / 5),
        ("Cost", "Travel time", "Time is 5 times more important", 1 / 5),
        ("Cost", "More space", "5 times more important", 5),
        ("Cost", "Travel times", "5 times", 5),
        ("Cost", "Strategic importance", "3 - Moderate importance", 3),
        ("Cost", "Better service", "Moderately better", 3),
        ("Cost", "Less noise", "Moderately less", 1 / 3),
        ("Cost", "Brand X", "x3", 3),
        ("Cost", "Size", "3 - B&nbsp;", 1 / 3),
        ("R&D cost", "Size", "5 - R&D", 5),
        ("Fuel price", "Size", "Price is 3 times more important than Size", 3),
        ("Fuel price", "Size", "Size is 3 times more important than price", 1 / 3),
        ("Size", "Fuel price", "Price is 3 times less important than Size", 3),
        ("가격표", "연료 가격", "3 - 가격", 1 / 3),
    ],
)
def test_a_label_may_be_shortened_but_not_to_a_word_of_the_scale(a, b, answer, ratio):
    file = f"Name,{a} vs {b},{a} vs Colour\nAnn,{answer},3 - Colour\nBo,7 - {a},5 - Colour"
    ann, bo = (each.result.weights for each in analyze_file(file.encode()).members)
    assert (ann[a] / ann[b], bo[a] / bo[b]) == approx((ratio, 7))


def test_a_users_name_for_a_label_outlasts_a_word_that_shortens_another():
    file = b"member,a,b,side,value\nBo,Price,Size,Size,3\nBo,Fuel price,Size,price,5"
    assert "Cost" in read_file(file, recipe={"names": {"Price": "Cost"}}).body["labels"]


def test_a_kept_recipe_knows_a_label_by_a_word_that_is_a_filler_elsewhere():
    file = "Name,Cost vs Travel time,Cost vs Size\nAnn,Time is {} times more important,3 - Size"
    recipe = read_file(file.format(5).encode()).recipe
    (ann,) = read_file(file.format(7).encode(), recipe=recipe).body["members"]
    assert ann["comparisons"][0]["value"] == "1/7"


def test_more_and_less_in_a_sides_cell_shorten_no_label():
    rows = ["Ann,Cost,Less noise,less,3", "Bo,Cost,More space,more,5", "Cy,Cost,Size,more,3"]
    members = read_file("\n".join(["member,a,b,side,value", *rows]).encode()).body["members"]
    assert [each["comparisons"][0]["value"] for each in members] == ["1/3", 5, 3]
