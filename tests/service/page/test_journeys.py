"""A student, a manager and a researcher each finish, and see the API's own numbers."""

import csv
import math
from fractions import Fraction

import pytest
from playwright.sync_api import expect

from tests.matrices import ROOT
from tests.service.page.visitor import FOR_GAPS

SURVEY = ROOT / "examples/housing_survey.csv"


@pytest.fixture(params=["mouse", "keyboard", "phone"])
def hand(request):
    return request.param


@pytest.fixture
def inspect(user, axe):
    """The keyboard sees the same views as the mouse."""
    return lambda name: user.hand == "keyboard" or user.inspect(name, axe)


def ratios_of(worths):
    """Answers on the scale, and so a little inconsistent."""

    def ratio_of(a, b):
        ratio = worths[a] / worths[b]
        return round(ratio) if ratio >= 1 else 1 / round(1 / ratio)

    return ratio_of


def test_a_student_checks_a_textbook_matrix(user, page, http, inspect):
    labels = ["Cost", "Comfort", "Safety", "Style"]
    answers = {(0, 1): 3, (0, 2): "1/2", (0, 3): "1/5", (1, 2): "1/4", (1, 3): 2, (2, 3): 7}
    comparisons = [{"a": labels[i], "b": labels[j], "value": v} for (i, j), v in answers.items()]
    inspect("first-visit")
    user.press("A simple ranking")
    user.name("alternative", labels[:3])
    user.press("Add an alternative")
    page.keyboard.type(labels[3])
    if user.hand == "phone":
        user.press("Go to the answers")
        expect(user.button("Questions")).to_have_attribute("aria-pressed", "true")
        user.press("Grid")
    for each in comparisons:
        user.type(user.cell(each["a"], each["b"]), each["value"])
    body = {"labels": labels, "comparisons": comparisons, **FOR_GAPS}
    user.sees_ranking(http.post("/indices", json=body).json()["ranking"])
    expect(page.locator("#verdict")).to_contain_text("contradict")
    inspect("student-doubt")

    (change,) = http.post("/advice", json=body).json()["repair"]
    user.press(f"Use {Fraction(change['value']).limit_denominator(9)}")
    next(c for c in comparisons if (c["a"], c["b"]) == (change["a"], change["b"])).update(
        value=change["value"]
    )
    user.unfold("Settings")
    user.choose("Method", "Column mean")
    user.choose("Random index", "Saaty’s 1980 table")
    options = {"method": "column_mean", "random_index": "saaty1980"}
    result = http.post("/indices", json=body | options).json()
    user.sees_ranking(result["ranking"])
    index = (result["lambda_max"] - 4) / 3
    figures = [f"{figure:.3f}" for figure in (result["lambda_max"], index, 0.9, index / 0.9)]
    expect(page.locator("#figures dt + dd")).to_have_text(figures)
    expect(page.locator("#verdict")).to_contain_class("good")

    expect(page.locator("#indices")).to_have_count(0)
    user.unfold("More indices")
    glossary = http.get("/indices").json()
    expect(page.locator("#indices dt")).to_have_text([info["title"] for info in glossary])
    expect(page.locator("#indices .hint")).to_contain_text([info["use"] for info in glossary])
    shown = map(float, page.locator("#indices dt + dd").all_inner_texts())
    values = [index["value"] for index in result["indices"].values()]
    assert list(shown) == pytest.approx(values, rel=5e-3)
    inspect("student-done")


def test_a_manager_chooses_among_three_suppliers(user, page, http, inspect):
    suppliers, prices = ["Alder", "Birch", "Cedar"], [62, 31, 45]
    worths = {
        "Price": dict(zip(suppliers, prices, strict=True)),
        "Quality": {"Alder": 7, "Birch": 2, "Cedar": 3},
        "Delivery": {"Alder": 1, "Birch": 2, "Cedar": 5},
        "Service": {"Alder": 4, "Birch": 1, "Cedar": 1},
    }
    user.press("A tree of criteria")
    page.keyboard.type("Supplier\nPrice\nQuality\nDelivery")
    user.press("Add a criterion")
    page.keyboard.type("Service")
    user.name("alternative", suppliers)
    expect(user.settled().page.locator("#tree .chip")).to_have_text(["○Unanswered"] * 5)
    inspect("manager-start")

    user.press("Go to the answers" if user.hand == "phone" else "Questions")
    importance = ratios_of({"Price": 5, "Quality": 8, "Delivery": 3, "Service": 1})
    root = {"name": "Supplier", "comparisons": user.answer_questions(importance, "You may stop")}
    assert len(root["comparisons"]) == 4
    inspect("manager-question")
    user.press("Next: Price")
    user.choose("Weigh by", "Measured values")
    for supplier, price in worths.pop("Price").items():
        user.type(page.get_by_label(supplier, exact=True), price)
    user.choose("What is better?", "Less, as for a cost")
    inspect("manager-prices")
    root["children"] = [{"name": "Price", "weights": prices, "less_is_better": True}]
    for name, worth in worths.items():
        expect(page.locator("#weights")).to_have_count(0)
        user.press(f"Next: {name}")
        comparisons = user.answer_questions(ratios_of(worth))
        root["children"].append({"name": name, "comparisons": comparisons})

    body = {"alternatives": suppliers, "root": root, **FOR_GAPS}
    result = http.post("/hierarchy", json=body).json()
    user.sees_ranking(result["ranking"])
    expect(page.locator("#verdict")).to_contain_class("good")
    user.unfold("Each criterion’s share")
    order = [suppliers.index(place["label"]) for place in result["ranking"]]
    parts = [f"{node['contributions'][at]:.1%}" for node in result["nodes"][1:] for at in order]
    expect(page.locator("#shares td")).to_have_text(parts)
    user.choose("Vary", "Delivery")
    turn = result["sensitivity"][2]["above"]
    assert turn["winner"] == "Cedar"
    expect(page.locator("#tipping")).to_contain_text(f"Above {turn['weight']:.1%}, “Cedar” wins")
    expect(page.locator("#sensitivity-plot polyline")).to_have_count(3)
    expect(page.locator("#sensitivity-plot")).to_contain_text(f"{turn['weight']:.1%}")

    user.press("Chance of each rank")
    expect(page.locator("#chances td")).to_have_count(9, timeout=60_000)
    job = http.post("/jobs", json={"kind": "rank_stability", **body}).headers["Location"]
    stability = http.get(job, params={"wait": 30}).json()["result"]["alternatives"]
    chances = [100 * chance for at in order for chance in stability[at]["rank_probabilities"]]
    shown = [float(text.strip("<>%")) for text in page.locator("#chances td").all_inner_texts()]
    assert shown == pytest.approx(chances, abs=1)
    inspect("manager-done")
    assert "Cedar" in user.download("A report to print").read_text()


def test_a_researcher_sees_who_fails_in_a_survey(user, page, http, inspect):
    def group(**options):
        query = {**FOR_GAPS, "pooling": "completed", **options}
        return http.post("/group/file", params=query, content=SURVEY.read_bytes()).json()

    user.open(SURVEY)
    everyone = group()
    expect(page.locator("#lead .stat").first).to_contain_text("18 of 30")
    expect(page.locator("#lead")).to_contain_text(f"{everyone['consensus']:.0%} consensus")
    sure = group(uncertainty=True)
    expect(page.locator("#verdict.good")).to_have_text(sure["panel"]["message"])
    expect(page.locator("#winner")).to_have_text(sure["lead"]["message"])
    user.sees_ranking(everyone["aggregated_judgments"]["ranking"])
    dispute = everyone["disputed"][0]
    row = page.locator("#disputed tbody tr").first
    expect(row).to_contain_text(f"{dispute['a']} against {dispute['b']}")
    expect(row).to_contain_text(f"×{math.exp(dispute['spread']):.1f}")
    user.press("Chance of each rank")
    expect(page.locator("#results")).to_contain_text("30 people were drawn anew", timeout=60_000)
    user.unfold("The pooled answers")
    inspect("researcher-group")

    user.choose("List", "Those who fail")
    user.press("Show all 18")
    failing = [each for each in everyone["members"] if each["verdict"]["consistency_ratio"] > 0.1]
    expect(page.locator("#members tbody th")).to_have_text([each["name"] for each in failing])
    user.press(page.get_by_role("button", name=failing[0]["name"], exact=True))
    own = failing[0]["result"]
    weights = [f"{place['label']}{place['weight']:.1%}" for place in own["ranking"]]
    expect(page.locator("#local-weights li")).to_have_text(weights)
    expect(page.locator("#figures")).to_contain_text(f"{own['verdict']['consistency_ratio']:.3f}")
    expect(page.locator("#doubt")).to_be_visible()
    inspect("researcher-member")

    user.press("All members")
    user.choose("Count", "Ratio up to 0.1")
    filtered = group(max_consistency_ratio=0.1)["aggregated_judgments"]["ranking"]
    user.sees_ranking(filtered)
    expect(page.locator("#lead")).to_contain_text("18 of 30 members fail")
    expect(page.locator("#lead")).to_contain_text("12 of 30 are counted")
    with user.download("A table").open(encoding="utf-8-sig") as report:
        cells = [cell for line in csv.reader(report) for cell in line]
    assert any(cell.startswith(f"{filtered[0]['weight']:.9f}"[:6]) for cell in cells)
