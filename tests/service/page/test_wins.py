"""The page opens a file of wins, and shows its ranking."""

import pytest
from playwright.sync_api import expect

from tests.core.files.test_wins import SQUARE


def file_of(text):
    return {"name": "games.csv", "mimeType": "text/csv", "buffer": text.encode()}


def opened(user, text):
    with user.page.expect_response("**/wins/file?*"):
        user.page.locator("#file").set_input_files(file_of(text))
    user.has_read()


@pytest.mark.parametrize("hand", ["mouse", "keyboard", "phone"])
def test_a_file_of_wins_is_ranked_and_the_work_is_kept(user, page, axe):
    before = page.locator("#weights li").all_inner_texts()
    opened(user, "a,b,a_wins,b_wins\n<i>Tea,Milk,70,30\nMilk,Soda,70,30\nSoda,<i>Tea,70,30")
    expect(page.locator("#weights li")).to_have_text(
        ["1. <i>Tea33.3%", "1. Milk33.3%", "1. Soda33.3%"]
    )
    expect(page.locator("#verdict.bad")).to_contain_text("more than chance would")
    for summary in ("Each one’s record", "Results to revisit", "Circles: 1 of 1", "Pairs to ask"):
        user.unfold(summary)
    expect(page.locator("#records tbody tr").first).to_contain_text("100100")
    user.inspect("wins", axe)
    with page.expect_download() as download:
        user.press("Save a table")
    assert "'<i>Tea' won 70 of 100 against 'Milk'" in download.value.path().read_text("utf-8")
    user.press("Back to your own work")
    assert page.locator("#weights li").all_inner_texts() == before


def test_a_doubt_about_a_square_can_be_answered(user, page):
    opened(user, SQUARE)
    expect(page.locator("#weights li").first).to_have_text("1. Tea66.7%")
    user.press("The column beat the row")
    expect(page.locator("#weights li").first).to_have_text("1. Soda60.0%")
    expect(page.locator("#doubts .doubt")).to_have_count(0)
