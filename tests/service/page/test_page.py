"""The page and /docs in headless Chromium. Set SCREENSHOTS to a folder to keep pictures."""

import os
import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.matrices import DATA, ROOT
from tests.processes import Service, require

expect.set_options(timeout=20_000)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    program = require("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@contextmanager
def visiting(browser, url):
    """Fails if the page has a script error, or asks any other host for anything."""
    with browser.new_page(viewport={"width": 1180, "height": 860}, base_url=url) as page:
        troubles = []
        page.on("pageerror", lambda error: troubles.append(error))
        page.route(lambda to: url not in to, lambda route: (troubles.append(route), route.abort()))
        page.goto("/")
        yield page
        assert troubles == []


@pytest.fixture
def page(browser, service):
    with visiting(browser, service.url) as opened:
        expect(opened.locator("#weights li")).to_have_count(5)
        yield opened


def photograph(page, name, full_page=True):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png", full_page=full_page)


def cell(page, a, b):
    return page.get_by_label(f"{a} against {b}", exact=True)


def test_the_example_shows_its_doubtful_cell_and_can_be_mended(page):
    expect(page.locator("#verdict")).to_have_class("inconsistent")
    expect(cell(page, "Price", "Noise")).to_have_class("doubtful")
    expect(page.locator("#next")).to_contain_text("Compare 'Light' with 'Noise'")
    expect(page.locator("#indices dt")).to_have_count(15)
    photograph(page, "page", full_page=False)
    page.locator("#doubt button").click()
    expect(page.locator("#verdict")).to_have_class("acceptable")
    expect(page.locator("#doubt")).to_be_hidden()


def test_a_new_decision_by_keyboard(page):
    for label in ("Noise", "Light"):
        page.get_by_label(f"Remove {label}").press("Enter")
    page.get_by_text("Clear the answers").press("Enter")
    expect(page.locator("#verdict")).to_contain_text("once your answers link")
    page.locator("#next button").press("Enter")
    page.keyboard.type("3")
    expect(cell(page, "Size", "Price")).to_have_value("1/3")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("0,5")
    expect(cell(page, "Size", "Commute")).to_have_value("2")
    expect(page.locator("#weights strong")).to_have_text(["66.7%", "22.2%", "11.1%"])
    page.get_by_text("Add an alternative").press("Enter")
    page.keyboard.type("View")
    page.keyboard.press("Tab")
    expect(cell(page, "View", "Price")).to_be_focused()


def test_an_error_appears_at_its_cell_and_hides_old_numbers(page):
    cell(page, "Size", "Price").fill("much")
    expect(cell(page, "Size", "Price")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#cell-error")).to_contain_text("'Size' against 'Price' is 'much'")
    expect(page.locator("#weights li")).to_have_count(0)
    photograph(page, "error")
    cell(page, "Size", "Price").fill("")
    page.get_by_label("Name of alternative 2").fill("Price")
    expect(page.get_by_label("Name of alternative 2")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("[aria-invalid]")).to_have_count(1)


def test_markup_in_a_label_stays_text(page):
    label = "<img src=x onerror=alert(1)><b>"
    page.get_by_label("Name of alternative 1").fill(label)
    for place in ("#weights", "#doubt", "#grid"):
        expect(page.locator(place)).to_contain_text(label)
    expect(page.locator("b, img:not(#plot)")).to_have_count(0)


def test_files(page):
    page.locator("#file").set_input_files(DATA / "files/fractions_became_dates.xlsx")
    expect(page.locator("#weights li").first).to_have_text("1. Qualité53.3%")
    expect(cell(page, "Délai", "Coût")).to_have_value("1/3")
    expect(page.locator("#file-notes")).to_contain_text("turned fractions into dates")
    page.locator("#file").set_input_files(ROOT / "examples/survey.csv")
    expect(page.locator("#file-notes")).to_contain_text("mean answers of 3 people")
    dropped = page.evaluate_handle("""() => {
        const transfer = new DataTransfer();
        transfer.items.add(new File(["a,b,value\\nx,y,-4"], "signed.csv"));
        return transfer;
    }""")
    page.dispatch_event("body", "drop", {"dataTransfer": dropped})
    page.get_by_text("Negative favours the first").click()
    expect(page.locator("#weights li").first).to_have_text("1. x80.0%")


def test_the_study_shows_progress_and_then_the_plot(page):
    page.get_by_text("Run the study").click()
    expect(page.locator("#progress")).to_have_attribute("value", re.compile(r"^0\.\d"))
    expect(page.locator("#study-status")).to_contain_text("cycle_i1", timeout=90_000)
    expect(page.locator("#plot")).not_to_have_js_property("naturalWidth", 0)
    photograph(page, "study")


def test_phone_width(page):
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    photograph(page, "phone")


def test_it_asks_for_a_key(browser, tmp_path):
    with (
        Service(tmp_path, workers=0, api_keys="open") as locked,
        visiting(browser, locked.url) as page,
    ):
        page.get_by_label("needs an API key").fill("shut")
        page.keyboard.press("Enter")
        page.get_by_label("That key was refused").fill("open")
        page.keyboard.press("Enter")
        expect(page.locator("#weights li")).to_have_count(5)
        expect(page.locator("#key-form")).to_be_hidden()


def test_docs_run_an_example_offline(page):
    page.goto("/docs")
    page.locator("#operations-analysis-analyze .opblock-summary-control").click()
    page.get_by_text("Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"eigenvector"')
