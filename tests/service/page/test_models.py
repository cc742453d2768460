"""Every kind of model opens, shows its results, and keeps its answers through edits and saving."""

import random

import pytest
from playwright.sync_api import expect

from tests.matrices import ROOT
from tests.service.page.visitor import FOR_GAPS

FOR_GROUPS = {**FOR_GAPS, "pooling": "completed"}
TREES = ["Oak", "Elm", "Fir"]
AGREEING = {"matrix": [[1, 2, 6], [None, 1, 3], [None, None, 1]]}
CIRCULAR = {"matrix": [[1, 5, "1/5"], [None, 1, 4], [None, None, 1]]}
BEST_WORST = {
    "best": "Oak",
    "worst": "Fir",
    "best_to_others": [1, 2, 8],
    "others_to_worst": [8, 5, 1],
}
PEOPLE = [
    {"name": "Ann", "weight": 2, **AGREEING},
    {"name": "Bo", "labels": ["Fir", "Oak", "Elm"], **CIRCULAR},
    {"name": "Cy", "weights": [3, 4, 5]},
]
RATED = {
    "grades": {"labels": ["high", "low"], "matrix": [[1, 4], [None, 1]]},
    "ratings": {"Oak": "low", "Elm": "high", "Fir": "low"},
}
MIXED = {
    "name": "Tree",
    "labels": ["Looks", "Cost", "Shade"],
    **AGREEING,
    "children": [
        {"name": "Cost", "weights": [30, 20, 10], "less_is_better": True},
        {"name": "Shade", "members": PEOPLE},
        {"name": "Looks", "children": [{"name": "Leaves", **RATED}]},
    ],
}
CRITERIA = {
    "name": "Tree",
    "weights": {"Cost": 1, "Looks": 3},
    "children": [
        {"name": "Cost"},
        {"name": "Looks", **AGREEING, "children": [{"name": n} for n in ("Cost", "Bark", "Leaf")]},
    ],
}
MODELS = {
    "unlabelled": ("/indices", {**FOR_GAPS, **AGREEING, "seed": 3}),
    "group": ("/group", {**FOR_GROUPS, "labels": TREES, "members": PEOPLE}),
    "mixed": ("/hierarchy", {**FOR_GROUPS, "alternatives": TREES, "root": MIXED}),
    "product": (
        "/hierarchy",
        {**FOR_GROUPS, "alternatives": TREES, "root": MIXED, "mode": "product"},
    ),
    "scores": (
        "/hierarchy",
        {**FOR_GROUPS, "alternatives": TREES, "root": MIXED, "aggregate": "scores"},
    ),
    "criteria": ("/hierarchy", {**FOR_GROUPS, "root": CRITERIA}),
    "best-worst": ("/best-worst", {"labels": TREES, **BEST_WORST}),
    "best-worst-group": (
        "/best-worst",
        {"labels": TREES, "members": [{"name": name, **BEST_WORST} for name in ("Ann", "Bo")]},
    ),
    "best-worst-node": (
        "/hierarchy",
        {**FOR_GROUPS, "alternatives": TREES, "root": {"name": "Tree", **BEST_WORST}},
    ),
}


def ranking_of(http, route, body):
    response = http.post(route, json=body)
    assert response.is_success, response.text
    result = response.json()
    return result.get("aggregated_judgments", result)["ranking"]


@pytest.mark.parametrize("name", MODELS)
def test_it_opens_and_is_saved_whole(user, page, http, axe, name):
    route, body = MODELS[name]
    user.open(body)
    ranking = ranking_of(http, route, body)
    user.sees_ranking(ranking)
    for opener in page.locator("button.state").all():
        user.press(opener)
    if name in ("mixed", "criteria", "best-worst", "best-worst-group"):
        user.inspect(name, axe)
    for at in range(page.locator("#members button").count()):
        user.press(page.locator(f"#member-{at}"))
        if "weights" not in body["members"][at]:
            expect(page.locator("#local-weights li")).to_have_count(3)
        user.press("All members")
    assert user.model() == body

    renamed = "criterion 2.2" if name == "criteria" else "alternative 1"
    field = page.get_by_label(f"Name of {renamed}", exact=True)
    old = field.input_value()
    user.type(field, "Yew")
    user.sees_ranking([p | {"label": "Yew"} if p["label"] == old else p for p in ranking])


@pytest.mark.parametrize("name", ["group", "product", "scores"])
def test_chances_are_those_of_the_ranking_on_show(user, page, http, name):
    route, body = MODELS[name]
    body = body | {"max_consistency_ratio": 0.1}
    user.open(body)
    with page.expect_response("**/jobs") as submitted:
        user.press("Chance of each rank")
    user.press("Assume errors")  # Those who are counted are perfectly consistent.
    expect(page.locator("#chances td")).to_have_count(9, timeout=60_000)
    result = http.get(submitted.value.headers["location"]).json()["result"]
    weights = {place["label"]: place["weight"] for place in ranking_of(http, route, body)}
    assert {each["label"]: each["weight"] for each in result["alternatives"]} == pytest.approx(
        weights
    )


def test_a_failing_member_or_node_is_never_an_all_clear(user, page, axe):
    user.open(MODELS["mixed"][1])
    expect(page.locator("#lead .stat").first).to_contain_text("1 of 3 members fail")
    expect(page.locator("#verdict")).to_contain_class("bad")
    user.press("Go to Shade")
    expect(page.locator(".node.current .chip")).to_have_text("!1 of 3 fail")
    user.inspect("node-members", axe)
    user.press("Bo", "#members")
    expect(user.cell("Fir", "Oak")).to_have_value("5")
    user.type(user.cell("Fir", "Oak"), "much")
    expect(page.locator(".node.current .chip")).to_contain_text("1 of 3 unusable")
    expect(page.locator("#verdict.good, .stat.good")).to_have_count(0)
    user.press("Open Tree")
    user.type(user.cell("Looks", "Shade"), "1/9")
    expect(page.locator(".node.current .chip")).to_have_text("!Inconsistent")
    expect(page.locator("#verdict")).to_contain_class("bad")


def test_adding_and_removing_keeps_the_other_answers(user, page, http):
    route, body = MODELS["mixed"]
    user.open(body)
    ranking = ranking_of(http, route, body)
    user.press("Add an alternative")
    expect(page.locator("#tree .chip", has_text="Unfinished")).to_have_count(3)
    user.press("Remove Option 4")
    user.sees_ranking(ranking)
    for parent, child in [("Looks", "Subcriterion 2"), ("Cost", "Subcriterion 2")]:
        user.press(f"Add a subcriterion to {parent}")
        expect(page.locator("#weights")).to_have_count(0)
        user.press(f"Remove {child}")
        user.sees_ranking(ranking)
    for name in ("Shade", "Looks", "Oak"):
        user.press(f"Remove {name}")
    expect(page.locator("#weights li")).to_have_text(["1. Fir66.7%", "2. Elm33.3%"])


def test_grades_and_people_can_be_set_up_on_the_page(user, page):
    user.open({"alternatives": ["Oak", "Elm"], "root": {"name": "Tree", "comparisons": []}})
    user.choose("Weigh by", "Grades")
    user.choose("Oak", "Good")
    user.choose("Elm", "Poor")
    user.press("Remove Fair")
    user.name("grade", ["Fine"])
    user.press("Weigh the grades")
    user.type(user.cell("Fine", "Poor"), 3)
    expect(page.locator("#weights li")).to_have_text(["1. Oak75.0%", "2. Elm25.0%"])
    user.press("The ratings")
    user.choose("Weigh by", "Several people")
    user.press("Add a member")
    user.type(user.cell("Elm", "Oak"), 4)
    expect(page.locator("#weights li")).to_have_text(["1. Elm80.0%", "2. Oak20.0%"])
    expect(page.locator("#verdict.good")).to_have_count(0)


def test_a_measured_value_is_never_guessed(user, page):
    user.open({"alternatives": ["Oak", "Elm"], "root": {"name": "Tree", "weights": [500, 1]}})
    elm = page.get_by_label("Elm", exact=True)
    user.type(elm, "1,500")
    expect(elm).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#weights")).to_have_count(0)
    user.type(elm, "1 500,0")
    expect(page.locator("#weights li").first).to_have_text("1. Elm75.0%")


def test_the_example_workbook(user, page, http):
    workbook = ROOT / "examples/suppliers.xlsx"
    user.open(workbook)
    result = http.post("/hierarchy/file", params=FOR_GROUPS, content=workbook.read_bytes()).json()
    user.sees_ranking(result["ranking"])
    expect(page.locator("#tree .node")).to_have_count(len(result["nodes"]))
    user.photograph("workbook")


_ACT_AT_RANDOM = """([which, what]) => {
    const pick = (items, share) => items[Math.floor(share * items.length)];
    const kinds = "button, summary, input, textarea, select";
    const controls = document.querySelectorAll(`.desk :is(${kinds})`);
    const control = pick([...controls].filter(({ id }) => id !== "run-chances"), which);
    control.focus();
    if (control.matches("button, summary")) return control.click();
    const texts = control.matches("input") ? ["2", "7", "3", ""] : ["Oak", "Cost", "1", "", "best"];
    control.value = pick(control.options ? [...control.options].map((o) => o.value) : texts, what);
    control.dispatchEvent(new Event(control.options ? "change" : "input"));
}"""


@pytest.mark.parametrize("name", ["group", "mixed", "criteria"])
def test_no_edits_make_a_malformed_request_or_cannot_be_undone(user, page, name):
    body, chance, refusals = MODELS[name][1], random.Random(name), []
    user.open(body)
    page.on("response", lambda answer: answer.ok or refusals.append(answer))
    for _ in range(40):
        page.evaluate(_ACT_AT_RANDOM, [chance.random(), chance.random()])
        user.settled()
    unexpected = [
        (problem["detail"], each.request.post_data)
        for each in refusals
        if (problem := each.json())["code"] not in ("disconnected", "no_usable_member")
    ]
    assert unexpected == []
    while page.locator("#undo").get_attribute("title") != "Undo: open model.json":
        page.keyboard.press("Control+z")
    assert user.model() == body
