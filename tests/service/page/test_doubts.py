"""Doubts stay above the ranking, and a choice reads the file again."""

import json

import pytest
from playwright.sync_api import expect

from tests.matrices import DATA
from tests.reported import CONSISTENT, PLAIN

RECIPE = json.dumps({"names": {"Coût & <b>": "x" * 3000}})
NOTE = {"code": "skipped", "message": "A title was skipped.", "level": "note"}


def doubt(message, label, options):
    choices = [{"label": label, "options": options}]
    return {"code": "unclear", "message": message, "level": "doubt", "choices": choices}


POSITIONS = doubt("These may be <i>positions</i>.", "<i>Positions</i>", {"recipe": RECIPE})
SIDES = doubt("Sides may be swapped.", "Swap them", {"negative_favours": "second"})


def read_with(page, *warnings, body=None):
    """Answers each /read with the next list of warnings. Returns the requests as they come."""
    sent, body = [], body or {"labels": PLAIN, "matrix": CONSISTENT}

    def answer(route):
        reading = {"kind": "matrix", "route": "/indices", "body": body, "tables": []}
        sent.append(route.request)
        route.fulfill(json=reading | {"warnings": warnings[len(sent) - 1]})

    page.route("**/read?*", answer)
    return sent


def is_above_the_ranking(element):
    return element.bounding_box()["y"] < element.page.locator("#weights").bounding_box()["y"]


@pytest.mark.parametrize("hand", ["mouse", "phone"])
def test_a_choice_sends_the_file_again_and_may_lead_to_another(user, page, axe):
    sent = read_with(page, [NOTE, POSITIONS], [SIDES], [NOTE])
    doubts = page.locator("#file-notes .doubt")
    user.open({})
    expect(doubts).to_have_text([f"Doubt: {POSITIONS['message']}<i>Positions</i>"])
    assert is_above_the_ranking(doubts)
    expect(page.locator("#verdict")).to_contain_class("doubt")
    expect(page.get_by_text(NOTE["message"])).to_have_count(0)
    user.inspect("doubt-about-file", axe)

    user.press("Positions", "#file-notes")
    expect(doubts).to_contain_text([SIDES["message"]])
    user.press("Swap them", "#file-notes")
    expect(doubts).to_have_count(0)
    expect(page.locator("#verdict")).to_contain_class("good")
    assert [each.url.partition("?")[2] for each in sent] == ["", "", "negative_favours=second"]
    for request in sent[1:]:
        assert 'name="file"; filename="model.json"' in request.post_data
        assert f'name="recipe"\r\n\r\n{RECIPE}\r\n' in request.post_data

    user.press(page.locator("#undo"))
    expect(user.button("Swap them", "#file-notes")).to_be_visible()
    page.reload()
    expect(doubts).to_have_text([f"Doubt: {SIDES['message']}"])
    expect(page.locator("#file-notes")).to_contain_text("open model.json again")
    expect(page.locator("#verdict")).to_contain_class("doubt")


def test_cells_pasted_into_the_grid_keep_their_doubts(user, page):
    user.open({"labels": PLAIN, "comparisons": []})
    read_with(page, [SIDES], [])
    user.reach(user.cell("bus", "train"))
    user.paste("1\t2\n")
    expect(page.locator("#verdict")).to_contain_class("doubt")
    user.press("Swap them", "#file-notes")
    expect(page.locator("#verdict")).to_contain_class("good")
    expect(page.locator("#toast")).to_contain_text("Pasted into the grid.")


def test_doubts_of_the_analysis_stand_above_the_ranking_and_notes_below(user, page, axe):
    members = [
        {"name": "Ann", "matrix": CONSISTENT},
        {"name": "Bo", "comparisons": [{"a": "bus", "b": "taxi", "value": 4}]},
        {"name": "Cy", "comparisons": []},
    ]
    user.open({"labels": PLAIN, "members": members})
    expect(page.locator("#doubts .doubt")).to_contain_text(["faulty or empty answers: 'Cy'"])
    expect(page.locator("#notes li")).to_contain_text(["too few answers"])
    assert is_above_the_ranking(page.locator("#doubts"))
    assert not is_above_the_ranking(page.locator("#notes"))
    user.inspect("doubt-about-analysis", axe)


def test_the_readers_own_choices_are_followed(user, page, tmp_path):
    """A doubt's and an error's, with nothing standing in for the service."""
    cases = json.loads((DATA / "cases.json").read_text(encoding="utf-8"))["files"]
    user.open(DATA / "cases/positions.csv")
    expect(page.locator("#weights li").first).to_contain_text("Slides")
    user.press("Positions 1 to 9; 1 favours the first", "#file-notes")
    name, weight = max(cases["positions.csv"]["weights"].items(), key=lambda item: item[1])
    expect(page.locator("#weights li").first).to_have_text(f"1. {name}{weight:.1%}")
    expect(page.locator("#file-notes .doubt")).to_have_count(0)

    seasons = tmp_path / "seasons.csv"
    seasons.write_text("criterion,a,b,value\nSummer,tea,milk,3\nWinter,tea,milk,1/4")
    user.open(seasons)
    user.press("Winter", "#file-notes")
    expect(page.locator("#weights li").first).to_have_text("1. milk80.0%")
