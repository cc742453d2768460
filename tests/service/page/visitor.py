"""Someone who uses the page by mouse, by keyboard alone, or by touch on a phone."""

import json
import os
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

FOR_GAPS = {"method": "auto", "random_index": "pattern"}
_DESKTOP = {"viewport": {"width": 1360, "height": 900}}
_PHONE = {"viewport": {"width": 375, "height": 740}, "has_touch": True, "is_mobile": True}
_MOST_TABS = 80
_KEY_TOWARDS = """target => target === document.activeElement ? null
    : document.activeElement.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_FOLLOWING
    ? "Tab" : "Shift+Tab" """
_AXE = """async () => (await axe.run({resultTypes: ["violations"]})).violations.flatMap(
    ({id, nodes}) => nodes.map(node => `${id} at ${node.target}: ${node.failureSummary}`))"""


def new_tab(browser, hand):
    context = browser.new_context(**_PHONE if hand == "phone" else _DESKTOP)
    context.set_default_timeout(20_000)
    return context.new_page()


@contextmanager
def visiting(page, url, hand="mouse"):
    """Fails if the page has a script error, breaks its policy, or asks anything outside `url`."""
    troubles = []
    listeners = {
        "pageerror": lambda error: troubles.append(error.stack),
        "console": lambda line: "Security Policy" in line.text and troubles.append(line.text),
        "request": lambda sent: url in sent.url or troubles.append(sent.url),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    page.goto(f"{url}/")
    try:
        yield Visitor(page, hand).settled()
    finally:
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
        page.unroute_all()
        page.context.set_offline(False)
        page.evaluate("localStorage.clear()")
        assert troubles == []


def shares(ranking):
    """An API's ranking as the page lists it."""
    return [f"{place['rank']}. {place['label']}{place['weight']:.1%}" for place in ranking]


class Visitor:
    def __init__(self, page, hand):
        self.page, self.hand = page, hand

    def settled(self):
        self.page.wait_for_selector("#app:not([data-waiting]) main")
        return self

    def button(self, name, within="body"):
        return self.page.locator(within).get_by_role("button", name=name).first

    def cell(self, a, b):
        return self.page.get_by_label(f"{a} against {b}", exact=True)

    def reach(self, target):
        if self.hand == "phone":
            return target.tap()
        if self.hand == "mouse":
            return target.click()
        expect(target).to_be_visible()
        for _ in range(_MOST_TABS):
            if not (key := target.evaluate(_KEY_TOWARDS)):
                return None
            self.page.keyboard.press(key)
        raise AssertionError(f"Tab does not lead to {target}")

    def press(self, target, within="body"):
        """A control, or the button of that name."""
        self.reach(self.button(target, within) if isinstance(target, str) else target)
        if self.hand == "keyboard":
            self.page.keyboard.press("Enter")
        self.settled()

    def unfold(self, summary):
        self.press(self.page.locator("summary", has_text=summary))

    def type(self, target, text):
        self.reach(target)
        self.page.keyboard.type(str(text))
        self.settled()

    def name(self, thing, names):
        """Types over the first name, and goes on with Enter."""
        self.reach(self.page.get_by_label(f"Name of {thing} 1", exact=True))
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type("\n".join(names))
        self.settled()

    def choose(self, label, option):
        box = self.page.get_by_label(label, exact=True)
        if self.hand == "keyboard":
            self.reach(box)
            self.page.keyboard.type(option[:6])
        else:
            box.select_option(label=option)
        expect(box.locator("option:checked")).to_have_text(option)
        self.settled()

    def open(self, file):
        """A path, or a model to open as a JSON file."""
        if isinstance(file, dict):
            content = json.dumps(file).encode()
            file = {"name": "model.json", "mimeType": "application/json", "buffer": content}
        with self.page.expect_response("**/read?*"):
            with self.page.expect_file_chooser() as chooser:
                self.press("Open a file")
            chooser.value.set_files(file)
        self.has_read()

    def has_read(self):
        expect(self.page.locator("#file-notes")).not_to_contain_text("Reading ")
        self.settled()

    def paste(self, text):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        with self.page.expect_response("**/read?*"):
            self.page.keyboard.press("Control+v")
        self.has_read()

    def download(self, name):
        self.press("Save…")
        with self.page.expect_download() as download:
            self.press(name, "#panel")
        self.press("Close", "#panel")
        return Path(download.value.path())

    def model(self):
        return json.loads(self.download("The model").read_text())

    def answer_questions(self, ratio_of, until="No questions are left"):
        """Answers as `ratio_of(a, b)` says, and returns the comparisons."""
        given = []
        while until not in self.settled().page.locator(".question").inner_text():
            a, b = self.page.locator(".side").all_inner_texts()
            ratio = ratio_of(a, b)
            if ratio != 1:
                self.press(self.page.locator(".side").nth(int(ratio < 1)))
            self.press(f"{round(max(ratio, 1 / ratio))} ", ".question")
            given.append({"a": a, "b": b, "value": ratio})
        return given

    def sees_ranking(self, ranking):
        expect(self.page.locator("#weights li")).to_have_text(shares(ranking))
        expect(self.page.locator("#weights")).to_be_visible()

    def photograph(self, name):
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=f"{folder}/{name}-{self.hand}.png", full_page=True)

    def inspect(self, name, axe):
        """The view fits the window, and axe finds no violation in it, whether light or dark."""
        page = self.settled().page
        page.evaluate(f"() => {{ if (!window.axe) {{ {axe} }} }}")
        width = page.evaluate("document.documentElement.scrollWidth")
        for scheme in ("dark", "light"):
            page.emulate_media(color_scheme=scheme)
            self.photograph(f"{name}-{scheme}")
            assert page.evaluate(_AXE) == [], (name, scheme)
        assert width <= page.viewport_size["width"], name
