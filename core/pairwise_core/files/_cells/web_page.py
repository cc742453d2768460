"""The tables of a web page. Many web applications save these as `.xls`."""

from html.parser import HTMLParser

from pairwise_core.files._cells.grid import check_cells

_BLOCKS = {"p", "div", "caption", "li", "table", "tr", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSEEN = ("script", "style", "title")
_WIDEST_SPAN = 1000


def html_rows(text: str) -> list[list[str]]:
    """A row for each row of a table. Other texts have a row each, so that they can be titles.

    >>> html_rows("<h2>Cost</h2><table><tr><td colspan=2>a &amp; b<td><sup>1</sup>/<sub>3</sub>")
    [['Cost'], ['a & b', '', '1/3']]
    """
    page = _Page()
    page.feed(text)
    page.close()
    page.end_row()
    return page.rows


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._cells: dict[int, list[str]] = {}
        self._column = self._next = self._count = 0
        self._covered: dict[int, int] = {}
        """For each column, the first row that no cell from above reaches into."""
        self._is_unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_unseen = tag in _UNSEEN
        if tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif tag == "br":
            self.handle_data(" ")
        else:
            self._at_edge_of(tag)

    def handle_endtag(self, tag: str) -> None:
        self._is_unseen = False
        self._at_edge_of(tag)
        if tag == "table":
            self.rows.append([])
            self._covered.clear()

    def handle_data(self, data: str) -> None:
        if not self._is_unseen and (self._cells or data.strip()):
            self._cells.setdefault(self._column, []).append(data)

    def _at_edge_of(self, tag: str) -> None:
        is_in_cell = self._next > 0
        if tag in ("tr", "table") or (tag in _BLOCKS and not is_in_cell):
            self.end_row()

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        across, down = (_span(attributes.get(name)) for name in ("colspan", "rowspan"))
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


def _span(text: str | None) -> int:
    return min(max(int(text[:5]), 1), _WIDEST_SPAN) if text and text.isdecimal() else 1
