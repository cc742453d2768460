"""HTML: a page that needs no other file and runs no script, or a part of a notebook."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from pairwise_core.reports._document import (
    STATUS,
    TONE_COLOURS,
    Cell,
    Curves,
    Document,
    Section,
    Sentence,
    Table,
)
from pairwise_core.reports._formats.markup import element
from pairwise_core.reports._formats.svg import bar_chart, line_chart

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
# Of a printed page, in characters. A heading can wrap, so it needs only its longest word.
_PAGE_WIDTH, _PADDING, _WIDEST_WORD = 104, 3, 18
_SHORT_SECTION = 16
"""A section of no more rows than this is printed on one page."""


def write_page(document: Document) -> bytes:
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", document.title),
        _style("report.css", "page.css"),
    )
    main = element("main", element("h1", document.title, dir="auto"), class_="pairwise")
    main.extend(map(_section, document.sections))
    page = element("html", head, element("body", main), lang="en")
    return b"<!doctype html>\n" + tostring(page, "unicode", method="html").encode()


def write_fragment(document: Document) -> str:
    """All but the summary opens with a click, to keep a notebook short."""
    sections = [_section(each) for each in document.sections if each.topic == "Summary"]
    if rest := [_section(each) for each in document.sections if each.topic != "Summary"]:
        sections.append(element("details", element("summary", "More"), *rest))
    # The other classes stop notebooks from reading dollar signs in labels as mathematics.
    classes = "pairwise tex2jax_ignore mathjax_ignore"
    view = element("div", _style("report.css"), *sections, class_=classes)
    return tostring(view, "unicode", method="html")


def _style(*names: str) -> Element:
    style = Element("style")
    style.text = "".join(Path(__file__).with_name(name).read_text("utf-8") for name in names)
    return style


def _section(section: Section) -> Element:
    rows = sum(len(part.rows) if isinstance(part, Table) else 2 for part in section.parts)
    node = element("section", class_="short" if rows <= _SHORT_SECTION else "")
    if section.title:
        node.append(element("h2", section.title, dir="auto"))
    for are_charts, parts in groupby(section.parts, lambda part: isinstance(part, Curves)):
        shown = [each for part in parts for each in _part(part)]
        node.extend([element("div", *shown, class_="charts")] if are_charts else shown)
    return node


def _part(part: Sentence | Table | Curves) -> Iterator[Element]:
    if isinstance(part, Sentence):
        yield element("p", part.text, class_=part.tone)
    elif isinstance(part, Curves):
        yield element("figure", element("figcaption", part.title), line_chart(part))
    else:
        if part.bars is not None:
            yield element("figure", bar_chart(part), class_="bars")
        for group in part.slices(_widths(part), _PAGE_WIDTH):
            yield element("div", _table(part, group), class_="table")


def _widths(table: Table) -> list[int]:
    def width(at: int) -> int:
        column = table.columns[at]
        texts = [column.heading, *(column.show(row[at]) for row in table.rows[:100])]
        longest = max((len(word) for text in texts for word in text.split()), default=0)
        return min(longest, _WIDEST_WORD) + _PADDING

    return [width(at) for at in range(len(table.columns))]


def _table(table: Table, group: list[int]) -> Element:
    def alignment(at: int) -> str:
        return "number" if table.columns[at].is_numeric else ""

    def cell(row: Sequence[Cell], at: int, depth: int) -> Element:
        text = table.columns[at].show(row[at])
        if at == table.key:
            indent = f"padding-left: {0.6 + 1.3 * depth:g}em" if depth else ""
            return element("th", text, scope="row", style=indent)
        is_verdict = table.columns[at].form == STATUS and text in TONE_COLOURS
        return element("td", text, class_=text if is_verdict else alignment(at))

    headings = (element("th", table.columns[at].heading, class_=alignment(at)) for at in group)
    rows = (
        element("tr", *(cell(row, at, depth) for at in group))
        for row, depth in table.indented_rows()
    )
    return element("table", element("thead", element("tr", *headings)), element("tbody", *rows))
