"""Whatever an error offers must work when it is followed, on the route that offered it."""

import json
import random
from itertools import combinations, zip_longest

import numpy as np
import pytest
from pytest import approx

from pairwise_core import PairwiseError, analyze_file, read_file
from pairwise_core.base import DEFAULT_LIMITS
from pairwise_core.file_operations import FILE_OPERATIONS
from tests.matrices import DATA
from tests.spreadsheets import scale_matrix
from tests.workbooks import random_hierarchy, saved

NAMES = ["Oak", "Elm", "Fir", "Yew", "Ash", "Box"]


def unrelated_matrices(chance):
    """A few to a sheet, some faulty, with labels on both sides, one or neither."""
    sheets = {}
    for sheet in chance.sample(["One", "It's two!", "3"], chance.randint(1, 3)):
        rows = sheets[sheet] = []
        for _ in range(chance.randint(1, 3)):
            size, sides = chance.randint(2, 4), chance.choice(["both", "both", "header", "none"])
            labels = NAMES[:size] if chance.random() < 0.7 else chance.sample(NAMES, size)
            body = scale_matrix(size, 0, chance).tolist()
            body[0][1] *= 3 if chance.random() < 0.1 else 1
            if sides == "both":
                body = [[label, *row] for label, row in zip(labels, body, strict=True)]
            header = {"both": [["", *labels]], "header": [labels], "none": []}[sides]
            rows += [
                *[["Round"]] * chance.randint(0, 1),
                *header,
                *body,
                *[[]] * chance.randint(0, 2),
            ]
    return saved(sheets, as_text=chance.random() < 0.5)


def files():
    yield from (path.read_bytes() for path in sorted((DATA / "layouts").iterdir()))
    yield from (unrelated_matrices(random.Random(seed)) for seed in range(15))
    yield from (random_hierarchy(random.Random(seed))[0] for seed in range(3))


def choices_in(operation, data, options):
    try:
        operation.answer(data, options, DEFAULT_LIMITS)
    except PairwiseError as error:
        return error.choices
    return []


@pytest.mark.parametrize(
    ("route", "options"),
    [
        ("/read", {}),
        ("/read", {"kind": "matrix"}),
        ("/read", {"kind": "group"}),
        ("/indices/file", {"indices": []}),
        ("/group/file", {"indices": []}),
    ],
)
def test_every_choice_works(route, options):
    operation, followed = FILE_OPERATIONS[route], 0
    for data in files():
        for choice in choices_in(operation, data, options):
            answer = operation.answer(data, options | choice.options, DEFAULT_LIMITS)
            assert choice.label
            assert json.loads(choice.options["recipe"]) is not None
            assert route != "/read" or answer.kind == (options | choice.options).get(
                "kind", answer.kind
            )
            followed += 1
    assert followed


def test_one_of_two_decisions_can_be_chosen():
    def decision(criteria, labels):
        blocks = [("", criteria, 3), (criteria[0], labels, 4), (criteria[1], labels, 2)]
        return [
            row
            for corner, (a, b), value in blocks
            for row in ([corner, a, b], [a, 1, value], [b, 1 / value, 1], [])
        ]

    data = saved(
        {
            "Trees": decision(["Shade", "Upkeep"], NAMES[:2]),
            "Boats": decision(["Speed", "Price"], ["Punt", "Raft"]),
        }
    )
    operation = FILE_OPERATIONS["/hierarchy/file"]
    winners = [
        operation.answer(data, choice.options, DEFAULT_LIMITS).ranking[0].label
        for choice in choices_in(operation, data, {})
    ]
    assert winners == ["Oak", "Punt"]


def matrix(weights, corner=""):
    """The consistent matrix of these weights, by label."""
    rows = [[a, *(x / y for y in weights.values())] for a, x in weights.items()]
    return [[corner, *weights], *rows, []]


def shares(weights):
    return {label: x / sum(weights.values()) for label, x in weights.items()}


def beside(left, right):
    width = max(map(len, left)) + 1
    return [[*a, *[""] * (width - len(a)), *b] for a, b in zip_longest(left, right, fillvalue=[])]


def survey(sets, layout="wide", people=4):
    """People whose geometric means are these sets of weights, if they are of an even number."""
    pairs = [(a, b, own[a] / own[b]) for own in sets for a, b in combinations(own, 2)]
    answers = {f"P{at}": [x * 2 ** (-1) ** at for *_, x in pairs] for at in range(people)}
    if layout == "wide":
        header = ["Name", *(f"{a} vs {b}" for a, b, _ in pairs)]
        return [header, *([name, *own] for name, own in answers.items())]
    rows = [
        [name, *([a, b] if layout == "long" else [f"{a} vs {b}"]), x]
        for name, own in answers.items()
        for (a, b, _), x in zip(pairs, own, strict=True)
    ]
    return [["Name", *(["a", "b"] if layout == "long" else ["Pair"]), "value"], *rows]


def refusal(data, **options):
    with pytest.raises(PairwiseError) as caught:
        analyze_file(data, **options)
    return caught.value


TOP = {"Cost": 4, "Comfort": 2, "Range": 1}
PARTS = {
    "Cost": {"Price": 1, "Fuel": 2, "Tax": 4},
    "Comfort": {"Seats": 3, "Noise": 1, "Room": 1},
    "Range": {"Town": 1, "Road": 3, "Hills": 3},
}


@pytest.mark.parametrize("layout", ["wide", "long", "one column"])
@pytest.mark.parametrize("count", [1, 2, 3])
def test_unlinked_sets_ask_which_lies_under_which(layout, count):
    sets = [*list(PARTS.values())[:count], TOP]
    data = saved({"S": survey(sets, layout)})
    error = refusal(data)
    assert (error.code, "Compare" in error.detail) == ("disconnected", False)
    assert len({choice.label for choice in error.choices}) == len(error.choices)
    trees = []
    for choice in error.choices:
        criteria = [x.get("under", [""])[0] for x in json.loads(choice.options["recipe"])["tables"]]
        top = next(own for own in sets if criteria[1] in own)
        expected = shares(top)
        for name, own in zip(criteria[1:], (x for x in sets if x is not top), strict=True):
            weight = expected.pop(name)
            expected |= {label: weight * x for label, x in shares(own).items()}
        assert analyze_file(data, **choice.options).weights == approx(expected)
        trees.append(criteria[1:])
    assert list(TOP)[:count] in trees


CARS = ["Ant", "Bee", "Cub", "Doe"]
MEASURED = {
    "Cost": [40, 35, 25, 55],
    "Comfort": [7, 5, 9, 6],
    "Range": [300, 450, 380, 520],
    "Price": [10, 20, 30, 40],
    "Fuel": [5.5, 6.1, 7.2, 4.9],
    "Tax": [120, 90, 200, 150],
}
LOOKS = dict(zip(CARS, [1, 2, 4, 2], strict=True))
# The judgments, and the criteria that are measured.
JUDGED = {
    "a matrix": (matrix(TOP), list(TOP)),
    "a survey": ([*survey([TOP]), []], list(TOP)),
    "a tree": (matrix(TOP) + matrix(PARTS["Cost"], "Cost"), [*PARTS["Cost"], "Comfort", "Range"]),
    "some matrices": (matrix(TOP) + matrix(LOOKS, "Comfort"), ["Cost", "Range"]),
    "a tree with a matrix": (
        matrix(TOP) + matrix(PARTS["Cost"], "Cost") + matrix(LOOKS, "Comfort"),
        [*PARTS["Cost"], "Range"],
    ),
}


@pytest.mark.parametrize("judged", JUDGED)
@pytest.mark.parametrize("way", ["down", "across", "with summaries"])
@pytest.mark.parametrize("where", ["below", "beside", "apart"])
def test_measurements_ask_in_turn_whether_more_is_better(judged, way, where):
    rows, names = JUDGED[judged]
    table = [["Car", *CARS], *([f"{name} (units)", *MEASURED[name]] for name in names)]
    if way == "with summaries":
        table = [[*row, max(row[1:]) if at else "Max"] for at, row in enumerate(table)]
    table = table if way == "across" else list(map(list, zip(*table, strict=True)))
    sheets = {"below": {"S": rows + table}, "beside": {"S": beside(rows, table)}}
    data = saved(sheets.get(where, {"S": rows, "Data": table}))
    if judged in ("some matrices", "a tree with a matrix"):
        choices = refusal(data).choices
    else:
        (doubt,) = (x for x in read_file(data).warnings if x.code == "measurements_skipped")
        choices = doubt.choices
    weights = shares(TOP) | {x: shares(TOP)["Cost"] * y for x, y in shares(PARTS["Cost"]).items()}
    expected = ("Comfort" not in names) * weights["Comfort"] * np.array([*shares(LOOKS).values()])
    for name in names:
        is_cost = name not in ("Comfort", "Range")
        choice = choices[is_cost]
        assert choice.label == f"{'Less' if is_cost else 'More'} '{name}' is better"
        values = np.array(MEASURED[name], float) ** (-1 if is_cost else 1)
        expected += weights[name] * values / values.sum()
        choices = [] if name == names[-1] else refusal(data, **choice.options).choices
    result = analyze_file(data, **choice.options)
    assert result.weights == approx(dict(zip(CARS, expected, strict=True)))


@pytest.mark.parametrize(
    "rows",
    [
        [["Weight", 0.57, 0.29, 0.14], ["Rank", 1, 2, 3]],
        [["Eigenvector", 0.87, 0.44, 0.22], ["Normalised", 0.57, 0.29, 0.14]],
        [["Ann", 0.5, 0.3, 0.2], ["Bo", 0.6, 0.3, 0.1]],
        [["Ant", 0.25, 0.6, 0.9], ["Bee", 0.75, 0.4, 0.1]],
        [["Ant", 0.14, 0.17, 0.13], ["Bee", 0.43, 0.12, 0.01]],
        [["Poor", 0, 2, 0], ["Fair", 3, 0, 1], ["Good", 2, 3, 4]],
        [["Ant", 40, 7, 300], ["Bee", 35, 5, 450], ["Cub", "", 9, 380]],
    ],
    ids=[
        "ranks",
        "steps",
        "people's weights",
        "local weights",
        "global weights",
        "tallies",
        "a gap",
    ],
)
def test_results_and_parts_are_not_offered_as_measurements(rows):
    reading = read_file(saved({"S": matrix(TOP), "Results": [["", *TOP], *rows]}))
    assert not [each for each in reading.warnings if each.level == "doubt"]


@pytest.mark.parametrize("people", [5, 99, 101])
@pytest.mark.parametrize("where", ["left", "right", "above", "below"])
def test_a_survey_with_a_matrix_is_asked_about_at_any_size(people, where):
    own = {"Cost": 1, "Comfort": 3, "Range": 6}
    form, mine = survey([TOP], people=people), matrix(own)
    rows = {
        "left": beside(mine, form),
        "right": beside(form, mine),
        "above": mine + form,
        "below": [*form, [], *mine],
    }
    data = saved({"S": rows[where]})
    error = refusal(data)
    assert error.code == "several_matrices"
    assert [choice.label.split(" (")[0] for choice in error.choices] == ["The survey", "The matrix"]
    group, alone = (analyze_file(data, **choice.options) for choice in error.choices)
    assert len(group.members) == people
    assert group.weights == approx(analyze_file(saved({"S": form})).weights)
    assert alone.weights == approx(shares(own))


@pytest.mark.parametrize("other", [PARTS["Cost"], {"Cost": 1, "Comfort": 3}, TOP | {"Age": 1}])
@pytest.mark.parametrize("options", [{}, {"kind": "matrix"}])
def test_matrices_of_different_things_are_not_offered_as_people(other, options):
    choices = refusal(saved({"S": matrix(TOP) + matrix(other)}), **options).choices
    assert choices
    assert all(choice.options.get("kind") != "group" for choice in choices)


def test_one_of_a_surveys_cases_can_be_chosen():
    summer, winter = refusal(DATA / "cases/by_season.csv").choices
    assert [summer.label, winter.label] == [
        f"Only the answers for {season}" for season in ("Summer", "Winter")
    ]
    weights = analyze_file(DATA / "cases/by_season.csv", **winter.options).weights
    assert weights == approx({"Grip": 0.25557, "Comfort": 0.53161, "Price": 0.21281}, abs=1e-4)
