"""Triples are typed, shown, kept and ranked."""

import pytest
from playwright.sync_api import expect

from tests.matrices import DATA

# Buckley's weights for (2, 3, 4), (4, 5, 6) and (1, 2, 3), by the rule in docs/fuzzy.md.
RANKING = ["1. Oak63.7%", "2. Elm23.3%", "3. Fir12.9%"]
ENDS = [("Oak", "Elm", 2, 3, 4), ("Oak", "Fir", 4, 5, 6), ("Elm", "Fir", 1, 2, 3)]
FIELDS = ("a", "b", "low", "value", "high")
MODEL = {"comparisons": [dict(zip(FIELDS, each, strict=True)) for each in ENDS]}


@pytest.mark.parametrize("hand", ["mouse", "phone"])
def test_triples_are_typed_and_kept(user, page, axe):
    user.open({"labels": ["Oak", "Elm", "Fir"], "comparisons": []})
    user.press("Grid")
    user.type(user.cell("Oak", "Elm"), "4;3;2")
    expect(page.locator("#cell-error")).to_contain_text("out of order")
    expect(user.cell("Elm", "Oak")).to_have_value("")
    user.type(user.cell("Oak", "Fir"), "(4, 5, 6)")
    user.type(user.cell("Oak", "Elm"), "2;3;4")
    user.type(user.cell("Fir", "Elm"), "1/3;0,5;1")
    expect(page.locator("#reading")).to_contain_text(
        "“Elm” is 2 times as good as “Fir”, from 1 to 3"
    )
    page.reload()
    expect(user.settled().cell("Elm", "Oak")).to_have_value("(1/4, 1/3, 1/2)")
    expect(page.locator("#weights li")).to_have_text(RANKING)
    expect(page.locator("#fuzzy tbody tr").first).to_have_text("Oak42.9%64.8%95.8%")
    expect(page.locator("#in-use")).to_contain_text("automatic (Buckley’s fuzzy)")
    assert user.cell("Elm", "Oak").evaluate("cell => cell.scrollWidth <= cell.clientWidth")
    user.inspect("triples", axe)
    user.open(user.model())
    expect(page.locator("#weights li")).to_have_text(RANKING)


def test_questions_keep_triples(user, page):
    user.open(MODEL)
    user.press("Questions")
    user.unfold("The answers so far")
    expect(page.locator("#answers-fold li").first).to_contain_text("“Oak” over “Elm” by (2, 3, 4)")
    user.press("Change Elm against Fir")
    user.press(page.locator(".side").nth(1))
    user.press("3 ", ".question")
    values = [each["value"] for each in user.model()["comparisons"]]
    assert values == ["(2, 3, 4)", "(4, 5, 6)", "(1/4, 1/3, 1/2)"]


def test_plain_answers_are_widened_by_a_setting(user, page):
    user.open({"comparisons": [{"a": a, "b": b, "value": x} for a, b, _, x, _ in ENDS]})
    expect(page.locator("#fuzzy")).to_have_count(0)
    user.unfold("Settings")
    user.choose("Method", "Buckley’s fuzzy")
    expect(page.locator("#weights li")).to_have_text(RANKING)


def test_a_survey_shows_its_pooled_triples(user, page, axe):
    user.open(DATA / "cases/low_mid_high.csv")
    expect(page.locator("#fuzzy tbody tr")).to_have_count(4)
    user.unfold("pooled")
    # The cube roots of 5.6 × 7.2 × 7.2, of 7 × 9 × 9 and of 8.75 × 11.25 × 11.25.
    expect(page.locator("#pooled")).to_contain_text("(6.62, 8.28, 10.3)")
    user.inspect("pooled-triples", axe)


def test_repeats_are_averaged_in_the_advice_too(user, page):
    twice = [{"a": "Oak", "b": "Elm", "value": value} for value in (2, 8)]
    user.open({"comparisons": twice})
    expect(page.locator("#cell-error")).to_contain_text("given twice")
    user.unfold("Settings")
    user.choose("Repeated pairs", "Averaged")
    expect(page.locator("#weights li")).to_have_text(["1. Oak80.0%", "2. Elm20.0%"])
    expect(page.locator("#cell-error")).to_have_count(0)
