"""The interpreter's rules and errors, by recipes as people write them by hand."""

import datetime
import json
import random
import time
from contextlib import suppress
from fractions import Fraction

import pytest

from pairwise_core import PairwiseError, analyze_file, inspect_file, read_file
from pairwise_core.base import DEFAULT_LIMITS, LimitError, Limits, WorkMeter
from pairwise_core.files import letter_of
from pairwise_core.files.apply import apply_recipe
from pairwise_core.files.apply.book import Book
from pairwise_core.files.formats import open_sheets
from tests.spreadsheets import workbook

ASKED = {"column": "B", "a": "Cost", "b": "Shade"}
WIDE = {"layout": "wide", "range": "A2:C", "columns": {"member": "A"}, "questions": [ASKED]}
LONG = {"layout": "long", "range": "A2:E", "columns": {"a": "A", "b": "B", "value": "C"}}
MATRIX = {"layout": "matrix", "range": "A1:B2", "labels": ["Oak", "Elm"]}
VALUES = {"layout": "values", "range": "A1:B1", "labels": ["Oak", "Elm"]}
BEST_WORST = {
    "layout": "best_worst",
    "labels": ["Oak", "Elm", "Ash"],
    "best_to_others": ["A1", "B1", "C1"],
    "others_to_worst": ["A2", "B2", "C2"],
}
BEST_WORST_ROWS = BEST_WORST | {
    "range": "A1:H",
    "columns": {"member": "A"},
    "best": "H",
    "best_to_others": ["B", "C", "D"],
    "others_to_worst": ["E", "F", "G"],
}
PAIRS = "x;y;z\nOak;Elm;3"


def recipe_of(*tables, **fields):
    return {"delimiter": ";", "tables": list(tables), **fields}


def with_columns(table, **columns):
    return table | {"columns": table["columns"] | columns}


def as_bytes(file):
    return file.encode() if isinstance(file, str) else file


def read(file, *tables, **fields):
    return read_file(as_bytes(file), recipe=recipe_of(*tables, **fields))


def weights(file, *tables, **fields):
    return analyze_file(as_bytes(file), recipe=recipe_of(*tables, **fields)).weights


def refusal(file, *tables, **fields):
    with pytest.raises(PairwiseError) as raised:
        weights(file, *tables, **fields)
    return raised.value


def shares(**sizes):
    return pytest.approx({label: size / sum(sizes.values()) for label, size in sizes.items()})


def meaning(answer, side=None, **fields):
    """What Ann's one answer means: a ratio, None for a blank, or the cell that is at fault."""
    table = WIDE if side is None else WIDE | {"questions": [ASKED | {"side": "C"}]}
    reading = read(f"Name;Q;Side\nAnn;{answer};{side or ''}", table, **fields)
    value = reading.body["members"][0]["comparisons"][0]["value"]
    if isinstance(value, str) and value.startswith("see cell "):
        return value.removeprefix("see cell ")
    return value and pytest.approx(float(Fraction(value)))


# What an answer means

WORDS = {"Equal": 1, "Strongly": 5, "Very strongly": 7, "Unsure": None, "Much less": "1/4"}


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("3", 3),
        ("1/3", 1 / 3),
        ("(3)", 3),
        ("", None),
        ("Much less", 1 / 4),
        ("Cost 4", 4),
        ("4 - shade", 1 / 4),
        ("SHADE, strongly", 1 / 5),
        ("Cost very strongly", 7),
        ("Shade strongly (2)", 1 / 5),
        ("Cost and Shade are equal", 1),
        ("I am unsure about Cost", None),
        ("Cost", "B2"),
        ("Costly 3", "B2"),
        ("Cost 3 Shade", "B2"),
        ("Cost 3 or 5", "B2"),
        ("Cost 1/3", "B2"),
        ("Cost much less", "B2"),
        ("Cost strongly, or equal", "B2"),
        ("I feel strongly", "B2"),
        ("Unequal", "B2"),
        (">9", "B2"),
        ("(50%)", "B2"),
    ],
)
def test_an_answer_in_words(answer, expected):
    assert meaning(answer, scale=WORDS) == expected


@pytest.mark.parametrize(
    ("scale", "answer", "expected"),
    [
        ([5, 1, "1/5"], "1", 5),
        ([5, 1, "1/5"], "3", 1 / 5),
        ([5, 1, "1/5"], "4", "B2"),
        ([5, None, "1/5"], "2", None),
        ([1, 3, 9], "Shade 3", 1 / 9),
        ({"-1": "1/3", "0": 1, "1": 3}, "-1", 1 / 3),
        ({"-1": "1/3", "0": 1, "1": 3}, "2", "B2"),
        ({"99": None}, "99", None),
        ({"99": None}, "7", 7),
        ({"99": False}, "99", "B2"),
        ({"99": False}, "7", 7),
        ({"Unsure": False}, "unsure", "B2"),
        ({"3-Jan": "1/3"}, "3-Jan", 1 / 3),
        ({"45294": "1/3"}, "45294", 1 / 3),  # Excel's count of days to 3 January 2024.
        ({"N/A": 1}, "n/a", 1),
        ({"Cost": 3, "Shade": "1/3"}, "Shade", 1 / 3),
        ({"<b> wins": "1/2"}, "Shade wins", 1 / 2),
        ("shares", "0.75", 3),
        ("shares", "1", "B2"),
    ],
)
def test_a_scale(scale, answer, expected):
    assert meaning(answer, scale=scale) == expected


@pytest.mark.parametrize(
    ("answer", "side", "expected"),
    [
        ("3", "Cost", 3),
        ("3", "I prefer shade", 1 / 3),
        ("Strongly", "Right", 1 / 5),
        ("3", "1", 3),
        ("1", "", 1),
        ("3", "Same", 1),
        ("", "Equal", 1),
        ("", "Shade strongly", 1 / 5),
        ("", "Cost", None),
        ("3", "", "C2"),
        ("3", "Cost or Shade", "C2"),
        ("1/3", "Cost", "B2"),
    ],
)
def test_a_side_column_makes_the_answer_a_strength(answer, side, expected):
    names = {"Right": "<b>", "1": "<a>", "Same": "<=>"}
    assert meaning(answer, side, scale=WORDS, names=names) == expected


@pytest.mark.parametrize(
    ("answer", "expected"), [("-3", 3), ("3", 1 / 3), ("0", 1), ("Cost 3", 3), ("(3)", "B2")]
)
def test_a_signed_scale(answer, expected):
    assert meaning(answer, negative_favours="first") == expected


@pytest.mark.parametrize(
    ("a", "b", "answer", "expected"),
    [
        ("价格", "质量", "质量更重要3", 1 / 3),
        ("Цена", "Ценамакс", "ценамакс 3", 1 / 3),
        ("C1", "C12", "C1: 3", 3),
    ],
)
def test_labels_are_whole_words_in_scripts_that_write_spaces(a, b, answer, expected):
    table = WIDE | {"questions": [{"column": "B", "a": a, "b": b}]}
    assert weights(f"Name;Q\nAnn;{answer}", table) == shares(**{a: expected, b: 1})


def test_a_bare_number_names_no_label():
    table = WIDE | {"questions": [{"column": "B", "a": 2, "b": 3}]}
    assert weights("Name;Q\nAnn;3", table) == shares(**{"2": 3, "3": 1})


def test_a_tables_own_scale_and_names_come_first():
    table = LONG | {"scale": [2, 4, 6], "names": {"Oak": "Ash"}}
    names = {"Oak": "Fir", "elm": "Yew"}
    assert weights(PAIRS, table, scale="shares", names=names) == shares(Ash=6, Yew=1)


def test_a_date_can_be_a_key_in_a_workbook():
    file = workbook(Trees=[["x", "y", "z"], ["Oak", "Elm", datetime.date(2024, 3, 1)]])
    assert weights(file, LONG, scale={"2024-03-01": "1/3"}) == shares(Oak=1, Elm=3)


@pytest.mark.parametrize(
    ("of_table", "of_question", "cost"),
    [(True, None, 1 / 3), (None, True, 1 / 3), (True, True, 1 / 3), (True, False, 3)],
)
def test_a_questions_less_is_better_overrides_its_tables(of_table, of_question, cost):
    question = ASKED | {"less_is_better": of_question}
    table = WIDE | {"less_is_better": of_table, "questions": [question]}
    assert weights("Name;Q\nAnn;3", table) == shares(Cost=cost, Shade=1)


# The layouts


@pytest.mark.parametrize(
    ("file", "table", "oak"),
    [
        ("total;3\n;77", MATRIX, 3),
        ("x\n3;x", MATRIX, 1 / 3),
        ("1;3\n1/3;1", MATRIX | {"less_is_better": True}, 1 / 3),
        ("1;3-Jan\n3;1", MATRIX, 1 / 3),
        ("1;note;3\nnote\n;;1", MATRIX | {"range": "A1:C3", "diagonal": ["A1", "C3"]}, 3),
        ("title\n;1;3\n;;1", MATRIX | {"range": "$b$2:c"}, 3),
        ("6;2", VALUES | {"scale": [1, 2]}, 3),
        ("6;2", VALUES | {"less_is_better": True}, 1 / 3),
        ("6;2", VALUES | {"less_is_better": True, "member": "Ann"}, 1 / 3),
        ("6\n\n2", VALUES | {"range": "A1:A"}, 3),
        ("x\nOak;Elm;3;Elm", with_columns(LONG, side="D"), 1 / 3),
        ("x\nOak;Elm;;3", with_columns(LONG, against="D"), 1 / 3),
        ("x\nOak;Elm;;;x", with_columns(LONG, last_box="E") | {"scale": [3, 1, "1/3"]}, 1 / 3),
        (
            "x\nq1;;3",
            LONG | {"columns": {"pair": "A", "value": "C"}, "pairs": {"Q1": ["Elm", "Oak"]}},
            1 / 3,
        ),
        (
            "x\nOak;1;3\nElm;;1",
            LONG
            | {"columns": {"a": "A"}}
            | {"questions": [{"column": "B", "b": "Oak"}, {"column": "C", "b": "Elm"}]},
            3,
        ),
    ],
)
def test_each_layout(file, table, oak):
    assert weights(file, table) == shares(Oak=oak, Elm=1)


def test_best_worst_answers_in_cells_or_in_rows():
    assert weights("1;2;4\n4;2;1", BEST_WORST) == shares(Oak=4, Elm=2, Ash=1)
    inverted = BEST_WORST | {"less_is_better": True}
    assert weights("1;2;4\n4;2;1", inverted) == shares(Oak=1, Elm=2, Ash=4)
    (member,) = read("Ann;4;2;;1;2;;ash", BEST_WORST_ROWS).body["members"]
    assert (member["name"], member["best"], member["worst"]) == ("Ann", "Ash", "Oak")
    assert (member["best_to_others"], member["others_to_worst"]) == ([4, 2, 1], [1, 2, 4])


@pytest.mark.parametrize(
    ("row", "cell", "said"),
    [
        ("1;lots;4;4;2;1", "C3", "'lots'"),
        ("1;2;4;4;2;1;Fir", "H3", "'Fir'"),
        ("1;;4", "C3", "blank"),
    ],
)
def test_a_faulty_best_worst_cell_fails_only_its_member(row, cell, said):
    file = f"Ann;1;2;4;4;2;1\nBo;1;2;4;4;2;1\nCy;{row}".encode()
    result = analyze_file(file, recipe=recipe_of(BEST_WORST_ROWS))
    assert result.weights == shares(Oak=4, Elm=2, Ash=1)
    assert result.members[2].error.detail.startswith(f"Cell {cell}: ")
    assert said in result.members[2].error.detail


def test_a_range_names_its_sheet_or_lies_on_the_first():
    file = workbook(First=[[1, 2], [0.5, 1]], **{"It's B!": [[1, 4], [0.25, 1]]})
    assert weights(file, MATRIX) == shares(Oak=2, Elm=1)
    for sheet in ("It's B!", "it's b!", "'It''s B!'"):
        assert weights(file, MATRIX | {"range": f"{sheet}!A1:B2"}) == shares(Oak=4, Elm=1)
    error = refusal(file, MATRIX, MATRIX | {"range": "Third!A1:B2"})
    assert (error.code, error.errors[0].pointer) == ("unknown_sheet", "/recipe/tables/1")
    assert refusal(file, MATRIX, expect={"Third!A1": "x"}).code == "recipe_mismatch"


# Rows and people


def names_in(reading):
    return [member["name"] for member in reading.body["members"]]


def test_a_wide_table_has_a_person_in_each_row_that_is_not_blank():
    file = "Name;Q\nAnn;2\n;;\nAnn (row 5);3\nAnn;4\n;5"
    assert names_in(read(file, WIDE)) == ["Ann", "Ann (row 5)", "Ann (row 5) (row 5)", "row 6"]
    assert names_in(read(file, WIDE | {"skip": [4, "ann"]})) == ["row 6"]


def test_blanks_in_a_long_table_repeat_the_cell_above():
    file = "x\nOak;Elm;2;Ann;Winter\n;Ash;4\n;Elm;9;;Summer\nsubtotal\nElm;Ash;2;;winter"
    table = with_columns(LONG, member="D") | {"where": {"E": "Winter"}}
    assert weights(file, table) == shares(Oak=4, Elm=2, Ash=1)
    assert names_in(read(file, table)) == ["Ann"]


def test_where_takes_any_of_several_values():
    table = WIDE | {"where": {"C": ["north", 2]}}
    assert names_in(read("x\nAnn;2;North\nBo;3;\nCy;4;2\nDi;5;South", table)) == ["Ann", "Cy"]


def test_a_faulty_cell_fails_only_its_member():
    recipe = recipe_of(WIDE, scale=[2, 8])
    result = analyze_file(b"Name;Q\nAnn;1\nBo;2\nCy;3", recipe=recipe, indices=[])
    assert result.weights == shares(Cost=4, Shade=1)
    assert result.members[2].error.errors[0].cell == "B4"
    assert "Most people" in refusal("Name;Q\nAnn;1\nBo;3\nCy;3", WIDE, scale=[2, 8]).detail


def test_a_members_weight_may_stand_in_any_of_their_rows():
    table = with_columns(LONG, member="D", weight="E", under="F") | {"range": "A2:F"}
    file = "x\nP;Q;2;Ann;;Goal\nP;R;2;;3\nOak;Elm;2;;;P"
    root = read(file, table, names={"Goal": ""}).body["root"]
    assert [node["members"][0]["weight"] for node in (root, root["children"][0])] == [3, 3]
    error = refusal("x\nP;Q;2;Ann;2\nP;R;2;Ann;3", table)
    assert (error.code, error.errors[0].cell) == ("invalid_value", "E3")


def test_tables_of_several_people_make_a_group():
    ann, bo = MATRIX | {"member": "Ann", "weight": 2}, MATRIX | {"range": "A3:B4", "member": "Bo"}
    assert weights("1;8\n;1\n1;1\n;1", ann, bo) == shares(Oak=4, Elm=1)


def test_lists_of_one_person_are_joined():
    tables = LONG | {"range": "A1:C1"}, LONG | {"range": "A3:C3"}
    assert weights("Oak;Elm;2\nx\nElm;Ash;2", *tables) == shares(Oak=4, Elm=2, Ash=1)


# Hierarchies


def values_in(row, *labels, **fields):
    return {"layout": "values", "range": f"A{row}:C{row}", "labels": list(labels), **fields}


TOP = values_in(1, "Cost", "Shade")
COST = values_in(2, "Oak", "Elm", under=["cost"])
SIZES = "3;1\n1;4\n1;1\n3;2"


def test_a_label_with_no_table_under_it_is_ranked():
    assert weights(SIZES, TOP, COST) == shares(Oak=0.75 * 0.2, Elm=0.75 * 0.8, Shade=0.25)


def test_an_uneven_tree_has_its_alternatives_at_any_depth():
    tables = [
        values_in(4, "Elm", "Oak", under=["Shade", "Summer"]),
        values_in(3, "Summer", "Winter", under=["Shade"]),
        values_in(3, "Oak", "Elm", under=["Shade", "Winter"]),
    ]
    oak = 0.75 * 0.2 + 0.125 * 0.4 + 0.125 * 0.5
    assert weights(SIZES, *tables, TOP, COST) == shares(Oak=oak, Elm=1 - oak)
    assert read(SIZES, *tables, TOP, COST, goal="A tree").body["root"]["name"] == "A tree"


def test_an_under_column_names_a_criterion_at_any_depth():
    file = "x\nP;Q;1;Aim\nR;S;3;p\nOak;Elm;2;S"
    expected = shares(Q=12, R=9, Oak=2, Elm=1)
    assert weights(file, with_columns(LONG, under="D"), names={"Aim": ""}) == expected


@pytest.mark.parametrize(
    ("tables", "fields", "code", "said"),
    [
        ([COST], {}, "criteria_not_weighed", "'cost'"),
        ([TOP, COST | {"under": ["Goal", "Cost"]}], {}, "criteria_not_weighed", "'Goal > Cost'"),
        ([TOP, COST, COST], {}, "several_matrices", "A2:B2"),
        ([TOP, COST, values_in(3, "Oak", "Ash", under=["Shade"])], {}, "label_mismatch", "'Ash'"),
        ([TOP, COST], {"alternatives": ["Oak", "Elm"]}, "criterion_without_judgments", "'Shade'"),
    ],
)
def test_a_faulty_tree(tables, fields, code, said):
    error = refusal(SIZES, *tables, **fields)
    assert error.code == code
    assert said in error.detail


def test_a_criterions_name_must_be_unique():
    file = "x\nP;Q;1;\nR;S;3;P\nR;T;3;Q\nOak;Elm;2;R"
    assert "'P > R' and 'Q > R'" in refusal(file, with_columns(LONG, under="D")).detail


def test_less_is_better_can_be_asked():
    error = refusal("6;2", VALUES | {"less_is_better": "ask"})
    more, less = (analyze_file(b"6;2", **choice.options).weights for choice in error.choices)
    assert (more, less) == (shares(Oak=3, Elm=1), shares(Oak=1, Elm=3))


# Mistakes


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (LONG | {"layout": "tall"}, "layout"),
        (LONG | {"rang": "A1:B2"}, "no such field"),
        ({"layout": "long"}, "needs columns and range"),
        (MATRIX | {"where": {"A": "x"}}, "takes no where"),
        (LONG | {"range": "A2-C9"}, "is no range"),
        (LONG | {"range": "A:C"}, "is no range"),
        (LONG | {"range": "C9:A2"}, "top left"),
        (LONG | {"range": "A2:B"}, "C lies outside"),
        (LONG | {"range": "A50:C60"}, "No row of A50:C60"),
        (LONG | {"where": {"A": "Ash"}}, "No row of A2:E meets its where"),
        (LONG | {"where": {"A": None}}, "where/A"),
        (LONG | {"names": {"Oak": None}}, "names/Oak"),
        (LONG | {"scale": []}, "scale"),
        (LONG | {"scale": [1, 0]}, "scale"),
        (LONG | {"scale": {"": 1}}, "scale"),
        (LONG | {"scale": {"Equal": "one"}}, "scale"),
        (LONG | {"columns": {"a": "A", "value": "C"}}, "It has a and value"),
        (with_columns(LONG, value=3), "Give a column"),
        (with_columns(LONG, b="a"), "A is given twice"),
        (with_columns(LONG, sid="D"), "sid"),
        (with_columns(LONG, side="D", against="E"), "side, against or last_box"),
        (with_columns(LONG, last_box="E"), "a ratio for each box"),
        (with_columns(LONG, member="D") | {"member": "Ann"}, "not both"),
        (with_columns(LONG, under="D") | {"under": ["Cost"]}, "not both"),
        (LONG | {"pairs": {"Q1": ["Oak", "Elm"]}}, "role pair"),
        (LONG | {"columns": {"pair": "A", "value": "C"}}, "needs pairs"),
        (LONG | {"questions": [{"column": "D", "b": "Elm"}]}, "beside its questions"),
        (WIDE | {"questions": [{"column": "B", "b": "Elm"}]}, "needs a"),
        (WIDE | {"questions": [ASKED, ASKED | {"b": "Look"}]}, "B is given twice"),
        (with_columns(WIDE, side="C"), "member and weight"),
        (MATRIX | {"range": "A1:C3"}, "for 2 labels"),
        (MATRIX | {"diagonal": ["A1", "B-2"]}, "'B-2'"),
        (VALUES | {"range": "A1:B2"}, "one row or one column"),
        (VALUES | {"range": "A1:C1"}, "3 values"),
        (VALUES | {"labels": ["Oak", "Oak"]}, "1 different"),
        (BEST_WORST | {"best": "A1:C1"}, "one cell"),
        (BEST_WORST | {"skip": [1]}, "needs range"),
        (BEST_WORST | {"best_to_others": ["A1"]}, "a cell for each"),
    ],
)
def test_a_mistake_names_its_table_and_its_cause(table, said):
    error = refusal(PAIRS, LONG, table)
    assert error.errors[0].pointer.startswith("/recipe/tables/1")
    assert said in error.detail


@pytest.mark.parametrize(
    ("file", "table", "cell"),
    [
        ("x\nOak;Elm;2\nAsh;Ash;3", LONG, "C3"),
        ("x\nOak;Elm;2\nOak;Elm;3", LONG, "C3"),
        ("x\nOak;;2", LONG, "B2"),
        ("x\nOak;Elm;3-Jan", LONG, "C2"),
        ("x\nOak;Elm;1,500", LONG, "C2"),
        ("x\nOak;Elm;-3", LONG, "C2"),
        ("1;lots\n;1", MATRIX, "B1"),
        ("6;few", VALUES, "B1"),
        ("6;0", VALUES | {"less_is_better": True, "member": "Ann"}, "B1"),
        ("1;2;lots\n4;2;1", BEST_WORST, "C1"),
    ],
)
def test_a_faulty_cell_is_named(file, table, cell):
    assert refusal(file, table).errors[0].cell == cell


@pytest.mark.parametrize("recipe", ["{", "[]", '{"tables": []}', {"scale": {(1, 2): 3}}, 5])
def test_what_is_no_recipe_is_refused(recipe):
    with pytest.raises(PairwiseError) as raised:
        read_file(PAIRS.encode(), recipe=recipe)
    assert raised.value.errors[0].pointer.startswith("/recipe")


def test_a_field_that_is_null_is_left_out():
    table = with_columns(LONG, side=None) | {"where": None}
    assert weights(PAIRS, table, scale=None) == shares(Oak=3, Elm=1)


def test_a_damaged_recipe_raises_only_our_own_errors():
    choose = random.Random(0).choice
    file = b"1;2;4;Ann;x\nOak;Elm;3;Bo;2\n4;2;1;;\nElm;Oak;Oak 2;Bo\n;1/2;1"
    tables = [WIDE, LONG, MATRIX, VALUES, BEST_WORST, with_columns(LONG, member="D", under="E")]
    changes = {
        "range": ["A1", "A1:E", "A3:B3", "B2:C3", "A2:E2", "A9:E", "Z1:Z2"],
        "under": [[], [""], ["Oak"], ["Cost"], ["Oak", "Oak"]],
        "member": ["", "Bo", "x" * 300],
        "labels": [[], [""], ["", " "], ["Oak"], ["Oak", "oak"], ["Oak", "x" * 300]],
        "names": [{"Oak": ""}, {"Oak": "Elm"}, {"Oak": "<b>"}, {"": "Oak"}, {"Elm": " "}],
        "scale": ["shares", [None], [False, 2], {"Oak": 2}, {"(": 2}],
        "less_is_better": [True, "ask"],
        "skip": [[0], [2, 3], [""], ["Oak"]],
        "diagonal": [[""], ["A", "2"], ["A1", "A1"], ["ZZZ9999999", "B2"]],
    }
    for _ in range(600):
        fields = [[choose(list(changes)) for _ in range(choose([0, 1, 2]))] for _ in "12"]
        chosen = [choose(tables) | {x: choose(changes[x]) for x in own} for own in fields]
        recipe = recipe_of(*chosen[: choose([1, 2])], alternatives=choose([None, ["Oak", "Elm"]]))
        for function in (read_file, analyze_file):
            with suppress(PairwiseError):
                function(file, recipe=recipe).to_json()


# Bounds


@pytest.mark.parametrize("table", [WIDE, LONG, MATRIX, VALUES, VALUES | {"range": "A1:A9999999"}])
def test_a_huge_range_takes_no_longer_than_its_cells(table):
    file = b"Oak;Elm;3\n" + b";;\n" * 5000 + b"Elm;Ash;2"
    table = table if "9999" in table["range"] else table | {"range": "A1:ZZZ9999999"}
    start = time.process_time()
    found = inspect_file(file, recipe=recipe_of(table))
    assert time.process_time() - start < 5
    assert found.problem is None or found.problem.code != "too_much_work"


def test_many_people_with_many_labels_are_refused_before_their_matrices_are_made():
    asked = [{"column": letter_of(at), "a": f"a{at}", "b": f"b{at}"} for at in range(1, 500)]
    with pytest.raises(LimitError):
        read("Ann;2\n" * 200, WIDE | {"range": "A1:ZZ", "questions": asked})


def test_a_huge_scale_is_charged_for_each_table():
    scale = {f"word {at}": 2 for at in range(1000)}
    limits = Limits(max_request_work=1e8)
    assert read_file(PAIRS.encode(), recipe=recipe_of(LONG, scale=scale), limits=limits)
    with pytest.raises(LimitError):
        read_file(PAIRS.encode(), recipe=recipe_of(*[LONG] * 500, scale=scale), limits=limits)


# Keeping a recipe

SURVEY = "Name,Oak vs Elm,Oak vs Ash,Elm vs Ash\nAnn,2,4,2\nBo,2,4,2\n"


def test_a_recipe_reads_a_longer_export_and_refuses_moved_columns():
    recipe = read_file(SURVEY.encode()).recipe
    longer = analyze_file(f"{SURVEY}Cy,16,32,2".encode(), recipe=recipe)
    assert longer.weights == shares(Oak=8, Elm=2, Ash=1)
    moved = SURVEY.replace("Oak vs Elm,Oak vs Ash", "Oak vs Ash,Oak vs Elm")
    with pytest.raises(PairwiseError, match="B1: it holds 'Oak vs Ash'") as raised:
        read_file(moved.encode(), recipe=recipe)
    assert raised.value.code == "recipe_mismatch"


def test_expect_holds_when_the_tables_are_detected():
    assert read_file(SURVEY.encode(), recipe={"expect": {"A1": "name"}}).kind == "group"
    with pytest.raises(PairwiseError, match="expects 'Date'"):
        read_file(SURVEY.encode(), recipe={"expect": {"A1": "Date"}})


def test_one_reading_teaches_the_next_no_decimal_mark():
    meter = WorkMeter(DEFAULT_LIMITS)
    book = Book(open_sheets(b"1;1,500\n2/3;1\nOak;Elm;2,500", meter, [], None, ";"), meter)
    listed = {"tables": [LONG | {"range": "A3:C3"}]}
    assert not apply_recipe(book, {"tables": [MATRIX]}, None).faults
    ((_, fault),) = apply_recipe(book, listed, None).faults
    assert fault.code == "ambiguous_number"


def test_a_choice_keeps_all_of_a_long_recipe():
    file, names = "x\nOak;Elm;-3\nElm;Oak;5", {f"unused {at}": "x" for at in range(400)}
    table = LONG | {"range": "A2:C2", "less_is_better": True}
    first = refusal(file, table, names=names).choices[0]
    assert analyze_file(file.encode(), **first.options).weights == shares(Oak=1, Elm=3)
    (kind,) = refusal(PAIRS, table, names=names, kind="hierarchy").choices
    assert analyze_file(PAIRS.encode(), **kind.options).weights == shares(Oak=1, Elm=3)


def test_a_choice_of_sign_settles_no_other_doubt():
    with pytest.raises(PairwiseError) as raised:
        read_file(SURVEY.replace("Bo,2", "Bo,-2").encode(), recipe={"goal": "A tree"})
    recipe = json.loads(raised.value.choices[0].options["recipe"])
    assert recipe == {"goal": "A tree", "negative_favours": "first"}


def test_shares_may_have_a_half_on_a_listed_diagonal():
    table = {"layout": "matrix", "range": "A1:C3", "diagonal": ["A1", "C3"], "scale": "shares"}
    weights = analyze_file(b"0.5,,0.8\n,,\n0.2,,0.5", recipe={"tables": [table]}).weights
    assert weights == pytest.approx({"a1": 0.8, "a2": 0.2})


def test_less_is_not_offered_as_better_where_a_value_is_0():
    table = {"layout": "values", "range": "A1:B1", "labels": ["x", "y"], "less_is_better": "ask"}
    with pytest.raises(PairwiseError) as raised:
        read_file(b"0,4", recipe={"tables": [table]})
    assert [choice.label.split()[0] for choice in raised.value.choices] == ["More"]
