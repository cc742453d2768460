"""Nothing is lost: undo, the browser's storage, and saved models.

The samples in tests/data/page are what users have stored. They must always open: never edit them.
"""

import json

import pytest
from playwright.sync_api import expect

from tests.matrices import DATA
from tests.processes import run_command
from tests.service.page.visitor import Visitor, shares

STORED = (DATA / "page/storage_format_1.json").read_text()


def stored_text(page):
    return page.evaluate("localStorage.getItem('pairwise-work')")


def return_with(user, text):
    user.page.evaluate("text => localStorage.setItem('pairwise-work', text)", text)
    user.page.reload()
    user.settled()


def test_each_step_can_be_undone_and_redone_even_after_a_reload(user, page):
    def state():
        return (
            user.settled()
            .page.locator("#grid input, .name textarea")
            .evaluate_all("fields => fields.map(field => field.value)")
        )

    steps = [
        lambda: user.press("Use ", "#doubt"),
        lambda: user.type(user.cell("Size", "Light"), "1/2.5"),
        lambda: user.name("alternative", ["Rent"]),
        lambda: user.press("Remove Size"),
        lambda: user.press("Clear the answers"),
        lambda: user.open(DATA / "files/clean.csv"),
        lambda: (user.press("Start anew"), user.press("A tree of criteria")),
        lambda: user.press("Remove Criterion 2"),
    ]
    states = [state()]
    for step in steps:
        step()
        assert state() not in states
        states.append(state())
    page.reload()
    for expected in reversed(states):
        assert state() == expected
        page.keyboard.press("Control+z")
    expect(page.locator("#undo")).to_have_attribute("aria-disabled", "true")
    for expected in states[1:]:
        user.press(page.locator("#redo"))
        assert state() == expected


def test_storage_of_format_1_opens(user, page):
    return_with(user, STORED)
    expect(page.locator("#weights li")).to_have_text(["1. Tea80.0%", "2. Milk20.0%"])  # √(2·8) = 4
    expect(page.locator("#sheet-title")).to_have_text("Answers of Bo")
    expect(page.locator("#file-notes")).to_contain_text("drinks.csv")
    user.press("Questions")
    assert json.loads(stored_text(page)) == json.loads(STORED)
    user.press("Undo")
    expect(page.locator("#weights li").first).to_have_text("1. Oak75.0%")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STORED[:200], "damaged"),
        (STORED.replace('"members": [', '"members": [7, '), "damaged"),
        (STORED.replace('"format": 1', '"format": 2'), "newer version"),
    ],
    ids=["cut", "misshapen", "newer"],
)
def test_storage_that_cannot_be_read_is_kept_until_it_is_discarded(user, page, text, cause):
    return_with(user, text)
    expect(page.locator("#storage-notice")).to_contain_text(cause)
    user.type(user.cell("Price", "Size"), 7)
    assert stored_text(page) == text
    with page.expect_download() as download:
        user.press("Download the stored work")
    assert download.value.path().read_text() == text
    user.press("Discard it")
    page.reload()
    expect(user.cell("Price", "Size")).to_have_value("7")
    expect(page.locator("#storage-notice")).to_have_count(0)


def test_full_storage_is_announced_and_leaving_asks_first(user, page, axe):
    page.evaluate("""() => {
        for (let size = 2 ** 23; size >= 1; size /= 2) {
            try { localStorage.setItem(size, "x".repeat(size)); } catch {}
        }
    }""")
    user.type(user.cell("Price", "Size"), 7)
    expect(page.locator("#storage-notice")).to_contain_text("full")
    user.inspect("storage-full", axe)
    with page.expect_event("dialog") as asked:
        page.evaluate("void setTimeout(() => location.reload())")
    asked.value.dismiss()
    expect(user.cell("Price", "Size")).to_have_value("7")
    page.evaluate("localStorage.clear()")
    user.type(user.cell("Price", "Size"), 8)
    expect(page.locator("#storage-notice")).to_have_count(0)


def test_two_tabs_do_not_overwrite_each_other(user, page):
    other = Visitor(page.context.new_page(), "mouse")
    other.page.goto(page.url)
    other.type(other.cell("Price", "Size"), 7)
    expect(user.cell("Price", "Size")).to_have_value("7")
    user.type(user.cell("Size", "Light"), 9)
    expect(other.cell("Size", "Light")).to_have_value("9")
    expect(other.cell("Price", "Size")).to_have_value("7")
    other.page.close()
    # A tab that sleeps hears of no change, and catches up when it is shown again.
    page.evaluate("text => localStorage.setItem('pairwise-work', text)", STORED)
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(page.locator("#sheet-title")).to_have_text("Answers of Bo")


def test_an_unfinished_model_opens_and_the_terminal_takes_it_when_finished(user, page, axe):
    sample = DATA / "page/saved_model.json"
    user.open(sample)
    expect(page.locator("#tree .chip")).to_have_text(["✓Done", "✓Done", "○Unanswered"])
    assert user.model() == json.loads(sample.read_text())
    user.press("Save…")
    user.press("A workbook")
    expect(page.locator("#panel")).to_contain_text("Nothing was saved. Node 'Trip > Speed'")
    user.inspect("save", axe)
    user.press("Close")
    user.press("Next: Speed")
    user.type(user.cell("Taxi", "Bus"), 4)
    ranking = ["1. Bus72.5%", "2. Taxi27.5%"]  # 0.75 · 0.9 + 0.25 · 0.2
    expect(page.locator("#weights li")).to_have_text(ranking)
    report = run_command("report", user.download("The model"), "--json")
    assert shares(json.loads(report.stdout)["ranking"]) == ranking
    assert user.download("A workbook").read_bytes().startswith(b"PK")


def test_blank_questions_open_as_the_same_decision(user, page):
    user.press("a whole decision")
    names = page.locator(".name textarea")
    before = names.evaluate_all("all => all.map(field => field.value)")
    user.open(user.download("Blank questions"))
    expect(page.locator("#tree .chip")).to_have_text(["○Unanswered"] * 5)
    assert names.evaluate_all("all => all.map(field => field.value)") == before
