"""The first visit, faults and markup, files, the key, the study, and /docs."""

import re

from playwright.sync_api import expect

from tests.matrices import DATA, ROOT
from tests.processes import Service
from tests.service.page.visitor import FOR_GAPS, visiting

TABLE = "\tOak\tElm\tFir\nOak\t1\t2\t4\nElm\t1/2\t1\t2\nFir\t1/4\t1/2\t1\n"


def test_the_example_shows_its_doubtful_cell_and_can_be_mended(user, page):
    expect(page.locator("#verdict")).to_contain_class("bad")
    expect(user.cell("Price", "Noise")).to_have_class("doubtful")
    expect(page.locator("#next")).to_contain_text("compare “Light” with “Noise”")
    expect(page.locator("#in-use")).to_contain_text(
        "automatic (geometric mean). Random index: by pattern"
    )
    user.unfold("More indices")
    expect(page.locator("#indices dt")).to_have_count(15)
    user.press("Use ", "#doubt")
    expect(page.locator("#verdict")).to_contain_class("good")
    expect(page.locator("#doubt")).to_be_hidden()


def test_a_new_decision_by_keyboard(user, page):
    for label in ("Noise", "Light"):
        page.get_by_label(f"Remove {label}").press("Enter")
    page.get_by_text("Clear the answers").press("Enter")
    expect(page.locator("#verdict")).to_contain_text("once your answers link")
    user.settled().page.locator("#next button").press("Enter")
    page.keyboard.type("3")
    expect(user.cell("Size", "Price")).to_have_value("1/3")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("0,5")
    expect(user.cell("Size", "Commute")).to_have_value("2")
    expect(page.locator("#weights strong")).to_have_text(["66.7%", "22.2%", "11.1%"])
    page.get_by_text("Add an alternative").press("Enter")
    page.keyboard.type("View")
    expect(user.cell("View", "Price")).to_be_visible()


def test_an_error_appears_at_its_cell_and_hides_old_numbers(user, page, axe):
    user.cell("Size", "Price").fill("much")
    expect(user.cell("Size", "Price")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#cell-error")).to_contain_text("'Size' against 'Price' is 'much'")
    expect(page.locator("#weights, #figures")).to_have_count(0)
    user.inspect("error", axe)
    user.cell("Size", "Price").fill("")
    name = page.get_by_label("Name of alternative 2")
    user.type(name, "Price")
    expect(name).to_have_attribute("aria-invalid", "true")
    expect(page.locator("[aria-invalid]")).to_have_count(1)
    name.blur()
    expect(name).to_have_value("Size")
    expect(user.cell("Size", "Commute")).to_have_value("2")


def test_markup_in_any_name_stays_text(user, page):
    def marked(name):
        return f"<img src=x onerror=alert(1)><i>{name}"

    page.get_by_label("Name of alternative 1").fill(marked("Price"))
    for place in ("#weights", "#doubt", "#grid"):
        expect(page.locator(place)).to_contain_text(marked("Price"))
    circle = [[1, 5, "1/5"], [None, 1, 5], [None, None, 1]]
    members = [{"name": marked("Ann"), "matrix": circle}, {"name": "Bo", "weights": [1, 2, 3]}]
    leaves = [{"name": marked(name), "members": members} for name in ("cost", "speed")]
    root = {"name": marked("trip"), "weights": [2, 1], "children": leaves}
    user.open({"alternatives": [marked("bus"), "__proto__", "taxi"], "root": root})
    user.unfold("Each criterion’s share")
    user.unfold("Each member’s own result")
    for step in (f"Open {marked('cost')}", marked("Ann"), "Questions"):
        user.press(step)
        expect(page.locator("i, img")).to_have_count(0)
    for place, name in {"#tipping": "", "#sheet-title": "Ann", "#shares": "bus"}.items():
        expect(page.locator(place)).to_contain_text(marked(name))


def test_files_that_are_chosen_or_dropped(user, page, axe):
    user.open(DATA / "files/fractions_became_dates.xlsx")
    expect(page.locator("#weights li").first).to_have_text("1. Qualité53.3%")
    expect(user.cell("Délai", "Coût")).to_have_value("1/3")
    user.unfold("What was read")
    expect(page.locator("#file-notes")).to_contain_text("turned fractions into dates")
    expect(page.locator("#file-notes")).to_contain_text("B3:F7")
    user.inspect("read", axe)
    user.open(ROOT / "examples/survey.csv")
    expect(page.locator("#members tbody tr")).to_have_count(3)
    dropped = page.evaluate_handle("""() => {
        const transfer = new DataTransfer();
        transfer.items.add(new File(["a,b,value\\nx,y,-4"], "signed.csv"));
        return transfer;
    }""")
    page.dispatch_event("body", "drop", {"dataTransfer": dropped})
    expect(page.locator("#file-notes")).to_contain_text("A question about signed.csv")
    expect(page.locator("#members tbody tr")).to_have_count(3)
    user.inspect("question-about-file", axe)
    user.press("first", "#file-notes")
    expect(page.locator("#weights li").first).to_have_text("1. x80.0%")


def test_a_file_that_cannot_be_opened_leaves_the_work_alone(user, page):
    user.open(ROOT / "docs/page.png")
    expect(page.locator("#file-notes")).to_contain_text("Could not open page.png")
    user.open({"labels": ["tea", "tea"], "matrix": [[1, 2], [None, 1]]})
    expect(page.locator("#file-notes")).to_contain_text("both 'tea'")
    expect(user.cell("Price", "Size")).to_have_value("2")


def test_pasted_cells_open_or_fill_the_grid(user, page, axe):
    user.paste(TABLE)
    expect(page.locator("#weights li")).to_have_text(["1. Oak57.1%", "2. Elm28.6%", "3. Fir14.3%"])
    user.press("Paste…")
    page.locator("#pasted").fill(TABLE.replace("Oak", "Ash"))
    user.inspect("paste", axe)
    user.press("Read the cells")
    expect(page.locator("#weights li").first).to_have_text("1. Ash57.1%")
    user.press("Start anew")
    user.press("A tree of criteria")
    user.reach(user.cell("Criterion 1", "Criterion 2"))
    user.paste("1\t1/3\t1\n3\t1\t3\n1\t1/3\t1\n")
    expect(page.locator("#local-weights li").first).to_have_text("Criterion 260.0%")
    expect(page.locator("#tree .chip")).to_have_text(["✓Done", *["○Unanswered"] * 3])


def test_the_options_of_a_json_file_are_obeyed(user, page, http):
    options = {"method": "column_mean", "random_index": 0.5, "threshold": 0.9, "alpha": 0.9}
    matrix = [[1, 2, 7, "1/2"], [None, 1, 5, 1], [None, None, 1, 1], [None, None, None, 1]]
    body = {"matrix": matrix, "indices": ["cycle_alpha"], **options}
    user.open(body)
    result = http.post("/indices", json=body).json()
    usual = http.post("/indices", json={"matrix": matrix, **FOR_GAPS}).json()
    assert (usual["verdict"]["status"], result["verdict"]["status"]) == (
        "inconsistent",
        "acceptable",
    )
    user.sees_ranking(result["ranking"])
    expect(page.locator("#verdict")).to_have_text(result["verdict"]["message"])
    expect(page.locator("#doubt")).to_have_count(0)
    user.unfold("More indices")
    value = result["indices"]["cycle_alpha"]["value"]
    expect(page.locator("#indices dt + dd")).to_have_text([f"{value:.3g}"])
    user.unfold("Settings")
    expect(page.locator("#settings-fold")).to_contain_text("alpha: 0.9")


def test_the_study_shows_progress_and_then_the_plot(user, page, axe):
    user.press("Run the study")
    user.press("Cancel the study")
    expect(page.locator("#study-status")).to_have_text("The study was cancelled.")
    user.press("Run the study")
    expect(page.locator("progress")).to_have_attribute("value", re.compile(r"^0\.\d"))
    expect(page.locator("#study-status")).to_contain_text("cycle_i1", timeout=90_000)
    expect(page.locator("#plot")).not_to_have_js_property("naturalWidth", 0)
    user.inspect("study", axe)


def test_it_asks_for_a_key_and_works_behind_a_path_prefix(tab_for, tmp_path, axe):
    with (
        Service(tmp_path, workers=0, api_keys="open", root_path="/ahp") as locked,
        visiting(tab_for("mouse"), f"{locked.url}/ahp") as user,
    ):
        page = user.page
        user.inspect("key", axe)
        page.get_by_label("needs an API key").fill("shut")
        page.keyboard.press("Enter")
        page.get_by_label("That key was refused").fill("open")
        page.keyboard.press("Enter")
        expect(page.locator("#weights li")).to_have_count(5)
        expect(page.locator("#key-form")).to_be_hidden()
        user.paste(TABLE)
        assert "Oak" in user.download("A table").read_text()


def test_docs_run_an_example_offline(page):
    page.get_by_role("link", name="API").click()
    page.locator("#operations-analysis-analyze .opblock-summary-control").click()
    page.get_by_text("Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"eigenvector"')
