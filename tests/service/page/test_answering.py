"""The grid and the questions."""

import re
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from tests.service.page.visitor import FOR_GAPS


def chain(labels):
    pairs = pairwise(labels)
    return {"labels": labels, "comparisons": [{"a": a, "b": b, "value": 1} for a, b in pairs]}


@pytest.mark.parametrize(("a", "b", "now"), [("x", "z", 9), ("z", "x", "1/9")])
def test_a_suggestion_is_on_the_scale_and_named_as_its_cell(user, page, a, b, now):
    """The others imply 1/81 for x against z. Of the scale, only 1/9 comes near enough."""
    answers = [("x", "y", "1/9"), ("y", "z", "1/9"), ("x", "w", "1/9"), ("w", "z", "1/9")]
    comparisons = [{"a": a, "b": b, "value": value} for a, b, value in [*answers, (a, b, now)]]
    options = {"random_index": 1, "threshold": 0.23}
    user.open({"labels": list("xywz"), "comparisons": comparisons, **options})
    value = "1/9" if a == "x" else "9"
    suggestion = f"“{a}” against “{b}” is {now}. Try {value}.Use {value}"
    expect(page.locator("#doubt li")).to_have_text(suggestion)
    expect(page.locator("td", has=user.cell(a, b))).to_have_text(f"try {value}")
    expect(page.locator("#doubt")).not_to_contain_text("81")
    user.press(f"Use {value}")
    expect(user.cell(a, b)).to_have_value(value)
    expect(page.locator("#verdict")).to_contain_class("good")


def test_typing_replaces_what_a_cell_holds(user):
    cell = user.cell("Price", "Size")
    for digit in "574":  # The later clicks fall on a cell that has the focus already.
        user.type(cell, digit)
        expect(cell).to_have_value(digit)
    user.page.keyboard.press("Tab")
    user.page.keyboard.type("1/4")
    expect(user.cell("Price", "Commute")).to_have_value("1/4")
    expect(user.page.locator("#reading")).to_have_text("“Commute” is 4 times as good as “Price”.")


def test_arrows_move_in_all_four_directions(user, page):
    user.reach(user.cell("Size", "Light"))
    moves = [
        ("ArrowRight", "Size", "Noise"),
        ("ArrowRight", "Size", "Noise"),
        ("ArrowUp", "Price", "Noise"),
        ("ArrowLeft", "Price", "Light"),
        ("ArrowLeft", "Price", "Commute"),
        ("ArrowDown", "Size", "Commute"),
        ("ArrowLeft", "Size", "Price"),
    ]
    for key, a, b in moves:
        page.keyboard.press(key)
        expect(user.cell(a, b)).to_be_focused()
    page.keyboard.type("15")
    page.keyboard.press("ArrowLeft")  # Within text that is being typed, it moves the caret.
    page.keyboard.type(".")
    expect(user.cell("Size", "Price")).to_have_value("1.5")


def test_long_labels_stay_distinct(user, page, axe):
    labels = [f"Regional distribution centre, northern site {n}" for n in range(1, 16)]
    user.open(chain(labels))
    expect(page.locator("#grid thead th")).to_have_text([str(n) for n in range(1, 16)])
    rows = [f"{n} {label}" for n, label in enumerate(labels, 1)]
    expect(page.locator("#grid tbody th")).to_have_text(rows)
    is_cut = "e => e.scrollWidth > e.clientWidth + 1 || e.scrollHeight > e.clientHeight + 1"
    parts = page.locator("#grid th, #grid th div, .name textarea, #weights span")
    assert parts.evaluate_all(f"all => all.filter({is_cut}).length") == 0
    user.inspect("fifteen", axe)


def test_headers_stay_in_view_at_thirty_and_a_thirty_first_fits(user, page):
    user.open(chain([f"Site {n}" for n in range(1, 31)]))
    user.reach(user.cell("Site 30", "Site 29"))
    page.locator(".scroll", has=page.locator("#grid")).scroll_into_view_if_needed()
    on_top = """head => {
        const { x, y, width, height } = head.getBoundingClientRect();
        return head.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    }"""
    assert page.locator("#grid thead th").nth(28).evaluate(on_top)
    assert page.locator("#grid tbody th").last.evaluate(on_top)
    expect(user.cell("Site 1", "Site 2")).not_to_be_in_viewport()
    user.photograph("thirty")
    user.press(page.locator("#add-alternative"))
    expect(user.cell("Site 29", "Site 30")).to_have_value("1")
    user.type(user.cell("Site 30", "Option 31"), "1/4")
    expect(page.locator("#weights li").first).to_have_text("1. Option 3111.8%")  # 4 of 34


def test_a_larger_matrix_is_edited_block_by_block(user, page):
    user.open(chain([f"s{n}" for n in range(1, 46)]))
    user.choose("Rows", "41 to 45")
    user.choose("Columns", "41 to 45")
    user.type(user.cell("s45", "s44"), 6)
    expect(page.locator("#weights li").first).to_have_text("1. s4512.0%")  # 6 of 50


def test_pooled_cells_have_three_digits(user, page):
    members = [{"name": str(v), "matrix": [[1, v], [None, 1]]} for v in (2, 3)]
    user.open({"labels": ["tea", "milk"], "members": members})
    user.unfold("The pooled answers")
    expect(page.locator("#pooled tbody td")).to_have_text(["1", "2.45", "1/2.45", "1"])  # √6


def test_questions_follow_the_advice_and_can_be_skipped_or_changed(user, page, http):
    body = {"labels": ["w", "x", "y", "z"], "comparisons": [], **FOR_GAPS}
    user.open(body)
    user.press("Questions")
    first, second = http.post("/advice", json=body).json()["ask_next"][:2]
    sides = page.locator(".side")
    expect(sides).to_have_text([first["a"], first["b"]])
    expect(page.locator("#progress-note")).to_contain_text("At least 3 more answers")
    user.press("Skip this pair")
    expect(sides).to_have_text([second["a"], second["b"]])
    page.keyboard.press("ArrowRight")
    page.keyboard.press("7")
    user.settled().unfold("The answers so far")
    expect(page.locator("#answers-fold li")).to_contain_text(
        f"“{second['b']}” over “{second['a']}” by 7"
    )
    user.press("Change")
    page.keyboard.press("1")
    given = user.answer_questions(lambda a, b: 1)
    assert len(given) == 4
    assert {first["a"], first["b"]} not in [{each["a"], each["b"]} for each in given]
    expect(page.locator("#weights strong")).to_have_text(["25.0%"] * 4)
    user.press("Ask the skipped pairs again")
    expect(sides).to_have_text([first["a"], first["b"]])


def test_numbers_of_earlier_answers_are_never_left_on_show(user, page):
    user.press("Chance of each rank")
    expect(page.locator("#chances")).to_be_visible(timeout=60_000)
    held = []
    page.route(re.compile("/(indices|advice)$"), lambda route: held.append(route))
    user.cell("Price", "Size").fill("9")
    for part in ("#weights", "#verdict", "#figures", "#doubt", "#chances", ".doubtful"):
        expect(page.locator(part)).to_be_hidden()
    page.unroute_all()
    page.context.set_offline(True)
    user.cell("Price", "Size").fill("8")
    expect(page.locator("#verdict")).to_contain_text("cannot be reached")
    expect(page.locator("#weights, #figures")).to_have_count(0)
    page.context.set_offline(False)
    user.press("Try again")
    expect(page.locator("#weights")).to_be_visible()
