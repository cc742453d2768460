"""The tables of a web page. Many web applications save these as `.xls`."""

import html
import re

from pairwise_core.files.formats.cells import check_cells

# The standard parser takes quadratic time over tags and comments that are never closed.
_MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)|<(?P<unseen>script|style|title)\b.*?(?:</(?P=unseen)>|\Z)"
    r"|<(?P<tag>[/!?]?[a-z][\w:]*+)(?P<attributes>[^<>]*+)>",
    re.IGNORECASE | re.DOTALL,
)
_BLOCKS = {"p", "div", "caption", "li", "h1", "h2", "h3", "h4", "h5", "h6"}
_WIDEST_SPAN = 1000


def html_rows(text: str) -> list[list[str]]:
    """A row for each row of a table. Other texts have a row each, so that they can be titles.

    >>> html_rows("<h2>Cost</h2><table><tr><td colspan=2>a &amp; b<td><sup>1</sup>/<sub>3</sub>")
    [['Cost'], ['a & b', '', '1/3']]
    """
    page, end = _Page(), 0
    for match in _MARKUP.finditer(text):
        page.add_text(text[end : match.start()])
        page.add_tag((match["tag"] or "").lower(), match["attributes"])
        end = match.end()
    page.add_text(text[end:])
    page.end_row()
    return page.rows


class _Page:
    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self._cells: dict[int, list[str]] = {}
        self._column = self._next = self._count = 0
        self._covered: dict[int, int] = {}
        """For each column, the first row that no cell from above reaches into."""

    def add_tag(self, tag: str, attributes: str) -> None:
        name, is_in_cell = tag.lstrip("/"), self._next > 0
        if tag in ("td", "th"):
            self._start_cell(attributes)
        elif name in ("tr", "table") or (name in _BLOCKS and not is_in_cell):
            self.end_row()
        elif name == "br" or name in _BLOCKS:
            self.add_text(" ")
        if tag == "/table":
            self.rows.append([])
            self._covered.clear()

    def add_text(self, text: str) -> None:
        if self._cells or text.strip():
            self._cells.setdefault(self._column, []).append(html.unescape(text))

    def _start_cell(self, attributes: str) -> None:
        across, down = (_span(name, attributes) for name in ("colspan", "rowspan"))
        while self._covered.get(self._next, 0) > len(self.rows):
            self._next += 1
        self._column, self._next = self._next, self._next + across
        check_cells(self._count + self._next)
        self._cells[self._column] = []
        if down > 1:
            self._covered |= dict.fromkeys(range(self._column, self._next), len(self.rows) + down)

    def end_row(self) -> None:
        if self._cells:
            parts = (self._cells.get(at, ()) for at in range(self._column + 1))
            self.rows.append([" ".join("".join(each).split()) for each in parts])
        self._count += self._next
        self._cells, self._column, self._next = {}, 0, 0


def _span(name: str, attributes: str) -> int:
    given = re.search(rf"{name} ?= ?[\"']?([0-9]{{1,5}})", attributes, re.IGNORECASE)
    return min(max(int(given[1]), 1), _WIDEST_SPAN) if given else 1
