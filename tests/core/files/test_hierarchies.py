"""Whole decisions in workbooks."""

import contextlib
import json
import random

import pytest
from pytest import approx

from pairwise_core import Limits, PairwiseError, analyze_file, analyze_request, read_file
from pairwise_core.base import DEFAULT_LIMITS
from pairwise_core.file_operations import FILE_OPERATIONS
from tests.core.files.test_files import codes, damaged, refusal, repacked
from tests.matrices import DATA, ROOT
from tests.spreadsheets import workbook
from tests.workbooks import TIES, random_hierarchy, saved

TREES = ["Oak", "Elm"]


def pair(corner, labels, value):
    """Its weights are value : 1."""
    return [[corner, *labels], [labels[0], 1, value], [labels[1], 1 / value, 1], []]


CRITERIA = pair("", ["Shade", "Upkeep"], 3)
SHADE, UPKEEP = pair("Shade", TREES, 4), pair("Upkeep", TREES, 1 / 9)
OAK = 0.75 * 0.8 + 0.25 * 0.1


def file(*blocks):
    return saved({"S": [row for block in blocks for row in block]})


def titled(title, value, labels=TREES):
    return [[title], *pair("", labels, value)]


def test_random_decisions_in_random_styles_are_read_back():
    seen = set()
    for seed in range(80):
        data, root, style = random_hierarchy(random.Random(seed))
        reading = read_file(data)
        weights = analyze_request(reading.route, reading.body).weights
        expected = root.scores()
        if style.has_alternatives:
            assert weights == approx(expected, abs=2e-3), seed
        else:
            assert sorted(weights.values()) == approx(sorted(expected.values()), abs=2e-3), seed
        assert ("tied_by_order" in codes(reading)) >= (style.tie == "order"), seed
        seen.add(style.tie)
    assert seen == set(TIES)


def test_a_missing_matrix_never_gives_an_answer():
    rows = [*pair("", ["Shade", "Upkeep"], 3)[:1], ["Shade", 1, 3, 2], ["Upkeep", "", 1, 1]]
    rows[0].append("Bloom")
    data = file([*rows, ["Bloom", "", "", 1], []], SHADE, UPKEEP)
    error = refusal(data, analyze_file)
    assert (error.code, "'Bloom'" in error.detail) == ("criterion_without_judgments", True)
    reading = read_file(data)
    assert error.code in codes(reading)
    reading.body["root"]["children"][2]["weights"] = {"Oak": 1, "Elm": 1}
    assert analyze_request(reading.route, reading.body).ranking[0].label == "Oak"


ASSUMED = {
    "order": ([CRITERIA, pair("", TREES, 4), pair("", TREES, 1 / 9)], "tied_by_order"),
    "the one left over": ([CRITERIA, UPKEEP, titled("Sun", 4)], "tied_by_order"),
    "a slip in a title": ([CRITERIA, titled("Upkep", 1 / 9), SHADE], "name_assumed"),
    "an abbreviation": ([CRITERIA, titled("Upk.", 1 / 9), SHADE], "name_assumed"),
    "a slip in a label": (
        [CRITERIA, SHADE, pair("Upkeep", ["Oak", "Elms"], 1 / 9)],
        "name_assumed",
    ),
    "a legend in words": (
        [pair("", ["C1", "C2"], 3), UPKEEP, SHADE, [["C1 = Shade; C2 = Upkeep"]]],
        "legend_used",
    ),
    "a legend for the titles": (
        [CRITERIA, titled("K2", 1 / 9), titled("K1", 4), [["Shade", "K1"], ["Upkeep", "K2"]]],
        "legend_used",
    ),
    "no labels": ([CRITERIA, SHADE, [["Upkeep"], [1, 1 / 9], [9, 1]]], "labels_assumed"),
    "weights for the criteria": (
        [[["Criteria", "Share"], ["Shade", 75], ["Upkeep", 25], []], UPKEEP, SHADE],
        "weights_given",
    ),
    "direct values": (
        [
            CRITERIA,
            SHADE,
            [["Upkeep", *TREES, "Direct values"], ["Oak", 1, "", 2], ["Elm", "", 1, 18]],
        ],
        "weights_given",
    ),
    "a stale corner": (
        [CRITERIA, [["Upkeep"]], pair("Shade", TREES, 1 / 9), [["Shade"]], SHADE],
        None,
    ),
    "the same instructions everywhere": (
        [
            CRITERIA,
            [["Upkeep"]],
            titled("Shade your answers", 1 / 9),
            [["Shade"]],
            titled("Shade your answers", 4),
        ],
        None,
    ),
}


@pytest.mark.parametrize(("blocks", "warning"), ASSUMED.values(), ids=ASSUMED)
def test_each_assumption_is_a_warning(blocks, warning):
    result = analyze_file(file(*blocks))
    assert result.weights == approx({"Oak": OAK, "Elm": 1 - OAK})
    assert codes(result) - {"cells_skipped"} == {warning} - {None}


def test_shares_stand_in_for_a_matrix_but_measurements_do_not():
    criteria = [["", "Shade", "Upkeep", "Age"], ["Shade", 1, 1, 1], ["Upkeep", "", 1, 1]]
    blocks = [*criteria, ["Age", "", "", 1], []], SHADE, UPKEEP
    shares = file(*blocks, [["", "Age"], ["Oak", 0.3], ["Elm", 0.7]])
    assert analyze_file(shares).weights["Oak"] == approx((0.8 + 0.1 + 0.3) / 3)
    error = refusal(file(*blocks, [["", "Age"], ["Oak", 30], ["Elm", 45]]), analyze_file)
    assert "is more of them better, or less?" in error.detail


def test_equal_numbers_can_answer_different_questions():
    reading = read_file(file(CRITERIA, pair("Shade", TREES, 3), pair("Upkeep", TREES, 3)))
    assert [(table.range, table.path) for table in reading.tables] == [
        ("A1:C3", ["Goal"]),
        ("A5:C7", ["Goal", "Shade"]),
        ("A9:C11", ["Goal", "Upkeep"]),
    ]


def test_codes_alone_give_the_tree_of_criteria():
    blocks = [pair("", ["C21", "C22"], 4), pair("", ["C1", "C2"], 3), pair("", ["C1.1", "C1.2"], 1)]
    result = analyze_file(file(*blocks))
    assert result.weights == approx({"C1.1": 0.375, "C1.2": 0.375, "C21": 0.2, "C22": 0.05})
    assert {"criteria_only", "name_assumed"} <= codes(result)


def test_numbered_criteria_and_alternatives_may_be_as_many():
    numbers = [1, 2]
    data = file(pair("K2", numbers, 1 / 9), pair("Aim", numbers, 3), pair("K1", numbers, 4))
    assert analyze_file(data).weights["1"] == approx(OAK)


def test_sub_criteria_of_one_name_are_told_apart_by_their_parent():
    parts = ["Now", "Later"]
    blocks = [CRITERIA, pair("Shade", parts, 1), pair("Upkeep", parts, 3)]
    values = {"Upkeep: Later": 1, "Shade: Now": 4, "Upkeep: Now": 1 / 9, "Shade: Later": 3}
    blocks += [titled(title, value) for title, value in values.items()]
    expected = 0.75 * (0.8 + 0.75) / 2 + 0.25 * (0.75 * 0.1 + 0.25 * 0.5)
    assert analyze_file(file(*blocks)).weights["Oak"] == approx(expected)


def test_captions_below_are_not_taken_for_the_next_matrixs_title():
    def answers(shade):
        return [CRITERIA, pair("", TREES, shade), [["Shade"]], pair("", TREES, 1 / 9), [["Upkeep"]]]

    assert analyze_file(file(*answers(2), *answers(8))).weights["Oak"] == approx(OAK)


def test_an_alternative_that_one_matrix_lacks_is_named():
    three = [["Shade", *TREES, "Fir"], ["Oak", 1, 2, 2], ["Elm", "", 1, 1], ["Fir", "", "", 1], []]
    error = refusal(file(CRITERIA, three, UPKEEP), analyze_file)
    assert (error.code, "S!A10:C12 does not compare 'Fir'" in error.detail) == (
        "label_mismatch",
        True,
    )


def test_each_sheet_may_have_its_own_legend_for_the_same_codes():
    def sheet(first, second, value):
        return [["C1", first], ["C2", second], [], *pair("", ["C1", "C2"], value)]

    sheets = {
        "Main": sheet("Shade", "Upkeep", 3),
        "Shade": sheet("Noon", "Dusk", 4),
        "Upkeep": sheet("Leaves", "Roots", 1),
    }
    result = analyze_file(saved(sheets))
    assert result.weights == approx({"Noon": 0.6, "Dusk": 0.15, "Leaves": 0.125, "Roots": 0.125})
    assert "legend_used" in codes(result)


def test_a_faulty_cell_is_named_and_fails_only_its_member():
    faulty = [["Shade", *TREES], ["Oak", 1, 2], ["Elm", 2, 1], []]
    error = refusal(file(CRITERIA, faulty, UPKEEP), analyze_file)
    assert (error.code, error.errors[0].cell) == ("not_reciprocal", "C6")
    assert "'Goal > Shade'" in error.detail
    sheets = {"Ann": [*CRITERIA, *SHADE, *UPKEEP], "Bo": [*CRITERIA, *faulty, *UPKEEP]}
    result = analyze_file(saved(sheets))
    assert result.weights["Oak"] == approx(OAK)
    assert [(each.name, each.counted) for each in result.nodes[1].members] == [
        ("Ann", True),
        ("Bo", False),
    ]
    assert result.nodes[1].members[1].error.errors[0].cell == "C6"


@pytest.mark.parametrize(
    ("blocks", "code"),
    [
        ([CRITERIA, SHADE, UPKEEP, pair("Shade", TREES, 7)], "several_matrices"),
        ([CRITERIA, titled("Shade", 4, ["Upkeep", "Shade"])], "several_matrices"),
        ([SHADE, UPKEEP, *(pair(tree, ["Shade", "Upkeep"], 2) for tree in TREES)], "network"),
    ],
    ids=["a draft", "another version of the criteria", "a network"],
)
def test_what_cannot_be_known_is_not_guessed(blocks, code):
    assert refusal(file(*blocks), read_file).code == code


def test_criteria_are_never_averaged_as_people():
    def group(data):
        return FILE_OPERATIONS["/group/file"].answer(data, {}, DEFAULT_LIMITS)

    assert refusal(file(CRITERIA, SHADE, UPKEEP), group).code == "hierarchy_file"
    unweighed = file(titled("With respect to shade", 4), titled("With respect to upkeep", 2))
    assert refusal(unweighed, group).code == "criteria_not_weighed"
    assert (
        refusal(file(SHADE, UPKEEP), analyze_file, kind="hierarchy").code == "criteria_not_weighed"
    )


def test_matrices_that_serve_many_criteria_cannot_unfold_without_end():
    levels = [[f"Left {at}", f"Right {at}"] for at in range(14)]
    blocks = [pair("", levels[0], 2)]
    blocks += [pair(name, levels[at + 1], 2) for at in range(13) for name in levels[at]]
    assert refusal(file(*blocks), read_file).code == "hierarchy_too_deep"
    assert refusal(file(*blocks), read_file, limits=Limits(max_items=50)).code == "too_many_nodes"


def test_the_example_workbook():
    result = analyze_file(ROOT / "examples/suppliers.xlsx")
    assert [node.name for node in result.nodes if len(node.path) == 3] == [
        "Unit price",
        "Freight",
        "Defect rate",
        "Certification",
    ]
    assert result.verdict.nodes == ["Delivery"]
    assert not read_file(ROOT / "examples/suppliers.xlsx").warnings


def test_damaged_decisions_raise_only_our_own_errors():
    analysed = 0
    for seed in range(40):
        chance = random.Random(seed)
        data, _, _ = random_hierarchy(chance)

        def damage(parts, chance=chance):
            name = chance.choice(["xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"])
            cells = parts[name].split(b"</c>")
            parts[name] = b"</c>".join(
                x for x in cells if x[:3] != b"<c " or chance.random() < 0.95
            )

        data = repacked(data, damage) if data.startswith(b"PK") else damaged(data, chance)
        with contextlib.suppress(PairwiseError):
            kind = chance.choice([None, None, "hierarchy", "group"])
            json.dumps(read_file(data, kind=kind).to_dict(), allow_nan=False)
            json.dumps(analyze_file(data, kind=kind).to_dict(), allow_nan=False)
            analysed += 1
    assert 2 < analysed < 38


@pytest.mark.parametrize(
    ("names", "warns"), [(["Cost", "Feel"], True), (["Expert 1", "Expert 2"], False)]
)
def test_a_group_of_matrices_that_name_no_people_warns(names, warns):
    rows = [[["", "x", "y"], ["x", 1, value], ["y", "", 1]] for value in (2, 8)]
    result = analyze_file(workbook(**dict(zip(names, rows, strict=True))), kind="group")
    assert any("different criteria" in each.message for each in result.warnings) == warns


def test_unlabelled_workings_are_no_criteria_of_a_label_like_their_sheet():
    reading = read_file(DATA / "cases/power_steps.xlsx")
    assert doubts(reading) == {}
    weights = analyze_request(reading.route, reading.body).weights
    assert (len(weights), weights["Depth"]) == (8, approx(0.32475, abs=1e-4))


def doubts(reading):
    return {each.code: each for each in reading.warnings if each.level == "doubt"}


def test_numbered_criteria_and_alternatives_may_be_tied_by_their_sheets():
    values = {"K2": 1 / 9, "Aim": 3, "K1": 4}
    data = saved({sheet: pair("", [1, 2], value) for sheet, value in values.items()})
    assert analyze_file(data).weights["1"] == approx(OAK)


def test_a_hierarchys_recipe_gives_the_same_request_without_doubts():
    files = [file(*blocks) for blocks, _ in ASSUMED.values()]
    for data in files + [random_hierarchy(random.Random(seed))[0] for seed in range(30)]:
        reading = read_file(data)
        again = read_file(data, recipe=reading.recipe)
        assert (again.body, doubts(again)) == (reading.body, {})


def test_other_labels_with_the_same_numbers_are_no_copy():
    reading = read_file(file(CRITERIA, SHADE, UPKEEP, pair("", ["Spade", "Hoe"], 4)))
    assert "tables_skipped" in doubts(reading)


def survey(people):
    header = ["Name", "Shade vs Upkeep", "Oak vs Elm wrt Shade", "Oak vs Elm wrt Upkeep"]
    return [header, *([f"P{at}", 3, 4, 1 / 9] for at in range(people))]


@pytest.mark.parametrize("people", [1, 5, 99, 101])
@pytest.mark.parametrize("value", [4, 1 / 4])
@pytest.mark.parametrize("where", ["apart", "below"])
def test_a_matrix_is_never_silently_one_of_a_surveys_people(people, value, where):
    form, matrix = survey(people), pair("Shade", TREES, value)
    data = saved({"Form": form, "Mine": matrix}) if where == "apart" else file(form, [[]], matrix)
    choices = doubts(read_file(data))["people_assumed"].choices
    oaks = [analyze_file(data, **choice.options).weights["Oak"] for choice in choices]
    ratios = [4, value, (4**people * value) ** (1 / (people + 1))]
    assert oaks == approx([0.75 * x / (1 + x) + 0.25 * 0.1 for x in ratios])


def test_two_matrices_beside_a_survey_are_not_each_others_copies():
    mine = [*pair("Shade", TREES, 2), *pair("Shade", TREES, 7)]
    reading = read_file(saved({"Form": survey(3), "Mine": mine}))
    assert len(reading.body["root"]["children"][0]["members"]) == 5


def test_a_copy_of_a_respondents_answers_is_skipped():
    rows = [["Name", "Shade vs Upkeep", "Shade vs Age", "Upkeep vs Age"], ["Ann", 2, 6, 3]]
    for at, name in enumerate(["Shade", "Upkeep", "Age"]):
        rows = [[*rows[0], f"Oak vs Elm wrt {name}"], [*rows[1], 2 + at]]
    copy = [[1, 2, 6], [1 / 2, 1, 3], [1 / 6, 1 / 3, 1]]
    reading = read_file(saved({"Form": rows, "Check": copy}))
    assert "copies_skipped" in codes(reading)
    assert "tables_skipped" not in codes(reading)


def test_a_measurement_that_sums_to_100_is_no_share():
    criteria = [["", "Shade", "Upkeep", "Age"], ["Shade", 1, 1, 1], ["Upkeep", "", 1, 1]]
    table = [["", "Upkeep", "Age"], ["Oak", 40, 30], ["Elm", 60, 45]]
    error = refusal(file([*criteria, ["Age", "", "", 1], []], SHADE, table), analyze_file)
    assert error.choices[1].label == "Less 'Upkeep' is better"
