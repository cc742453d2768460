"""The page in headless Chromium. Set SCREENSHOTS to a folder to keep pictures."""

import subprocess
from functools import cache, partial
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.processes import require
from tests.service.page.visitor import new_tab, visiting

expect.set_options(timeout=20_000)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


# Not for the whole session: its event loop would be in the way of other folders' tests.
@pytest.fixture(scope="module")
def browser():
    program = require("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="session")
def axe(tmp_path_factory):
    """The source of the accessibility checker. `make lint` installs it too."""
    folder = Path(__file__).parent
    if not (folder / "node_modules/axe-core").exists():
        package, folder = folder / "package.json", tmp_path_factory.mktemp("axe")
        (folder / package.name).write_text(package.read_text())
        command = [require("npm"), "install", "--no-audit", "--no-fund", "--ignore-scripts"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return (folder / "node_modules/axe-core/axe.min.js").read_text()


@pytest.fixture(scope="module")
def tab_for(browser):
    """One tab for each hand, since a new one costs more than most tests."""
    return cache(partial(new_tab, browser))


@pytest.fixture
def hand():
    return "mouse"


@pytest.fixture
def user(tab_for, service, hand):
    """Someone on a first visit."""
    with visiting(tab_for(hand), service.url, hand) as visitor:
        yield visitor


@pytest.fixture
def page(user):
    return user.page
