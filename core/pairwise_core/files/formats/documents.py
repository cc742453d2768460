"""Tables among prose or code, stacked as they would be on a sheet, each under its title."""

import html
import itertools
import re

from pairwise_core.base import Notice, WorkMeter
from pairwise_core.files.formats.cells import check_cells
from pairwise_core.files.formats.delimited import split_rows
from pairwise_core.files.formats.sheets import Rows, charge_cells

_FENCE = re.compile(r"^[ \t]*+(?:```|~~~).*\n?", re.MULTILINE)
_RULE = re.compile(r"^(?=[ \t|:+=-]*+$)(?=.*?\|).*?(?:--|:-|-:|\| ?- ?\|).*", re.MULTILINE)
_PIPE = re.compile(r"(?<!\\)\|")
_HEADING = re.compile(r"^\s*(?:#+|>|[-*+](?= ))\s*")
_EMPHASIS = re.compile(r"(\*\*|`)(.{1,300}?)\1|(?<![\w*])(__|[*_])(?=\w)(.{1,300}?)\3(?![\w*])")
_BOLD = re.compile(r"\s*\*\*([^*]+)\*\*\s*")
_LINK = re.compile(r"\[([^\[\]]+)\]\([^()]*\)")
_TAG = re.compile(r"</?(?:b|i|u|em|strong|su[bp]|span|code|center|div)(?: [^<>]*)?>", re.I)
_HTML_ROW = re.compile(r"<tr\b[^<>]{0,500}>\s*+<t[dh]\b", re.IGNORECASE)
_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)
_ESCAPE = re.compile(r"\\([|*_#\[\]])")
_MARKUP = re.compile(r"[*_`<&$\\\[]")
# The standard parser takes quadratic time over tags and comments that are never closed.
_HTML_TOKEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<(?P<unseen>script|style|title)\b.*?(?:</(?P=unseen)>|\Z)"
    r"|<(?P<tag>[/!?]?[a-z][\w:]*+)(?P<attributes>[^<>]*+)>|(?P<words>.[^<]*+)",
    re.IGNORECASE | re.DOTALL,
)
_PARAGRAPHS = {"p", "div", "caption", "li", "h1", "h2", "h3", "h4", "h5", "h6"}
_SPAN = re.compile(r"(col|row)span ?= ?[\"']?0*([1-9][0-9]{0,4})")
_OPENS_A_MATRIX = re.compile(r"[\[({]\W{0,99}(?:1|\(|[\w.]{0,10}Fraction)")
_WIDEST_SPAN, _LONG_TEXT = 1000, 100_000


def split_text(text: str, meter: WorkMeter, notices: list[Notice]) -> Rows:
    """The rows of any text: a delimited table, Markdown, HTML, LaTeX or a program."""
    parts = _FENCE.split(text) if "```" in text or "~~~" in text else [text]
    if len(parts) == 1:
        return _marked_rows(text, meter, notices) or _without_bold(text, meter)
    check_cells(len(text) // 2)
    rows: Rows = []
    for at, part in enumerate(parts):
        if marked := _marked_rows(part, meter, notices):
            rows += marked
        elif at % 2 == 0:  # Between the fences.
            rows += _markdown_rows(part, meter)
        elif part.strip():
            rows += [*_without_bold(part, meter), []]
    return rows


def _marked_rows(text: str, meter: WorkMeter, notices: list[Notice]) -> Rows:
    """The rows of the first kind of markup or code that the text has tables in, if any."""
    if "|" in text and _RULE.search(text):
        return _markdown_rows(text, meter)
    if _HTML_ROW.search(text):
        return _html_rows(text, meter)
    if "\\begin{" in text:
        from pairwise_core.files.formats.latex import latex_rows

        if rows := latex_rows(text, meter):
            return rows
    may_be_code = any(mark in text for mark in ("[", "{", "c(", "((", "matrix("))
    # A long table may have brackets in its header, but no matrix starts in them.
    if not may_be_code or (len(text) >= _LONG_TEXT and not _OPENS_A_MATRIX.search(text)):
        return []
    from pairwise_core.files.formats.literals import literal_rows

    return literal_rows(text, meter, notices)


def _without_bold(text: str, meter: WorkMeter) -> Rows:
    rows = split_rows(text, meter)
    if "**" not in text:
        return rows
    return [[bold[1] if (bold := _BOLD.fullmatch(cell)) else cell for cell in row] for row in rows]


def _markdown_rows(text: str, meter: WorkMeter) -> Rows:
    """A row for each line. Those outside tables have one cell."""
    charge_cells(text.count("\n") + text.count("|"), meter)
    rows: Rows = []
    for line in _RULE.sub("", text).split("\n"):
        cells = _PIPE.split(line)
        if len(cells) == 1:
            cells = [_HEADING.sub("", line) if any(map(str.isalnum, line)) else ""]
        rows.append([_plain_markdown(cell) for cell in cells])
    return rows


def _plain_markdown(cell: str) -> str:
    text = cell.strip()
    if not _MARKUP.search(text):
        return text.strip('"') if text.count('"') == 2 and text[0] == text[-1] else text
    text = _TAG.sub("", _BREAK.sub(" ", _LINK.sub(r"\1", text)))
    for _ in range(2):  # Bold within italics.
        text = _EMPHASIS.sub(lambda match: match[2] or match[4], text)
    if (text.count("$") == 2 and re.search(r"^\$.*\$$|[\\_]", text)) or "frac{" in text:
        from pairwise_core.files.formats.latex import plain_latex

        return plain_latex(text)
    return html.unescape(_ESCAPE.sub(r"\1", text)).strip()


def _html_rows(text: str, meter: WorkMeter) -> Rows:
    """A row for each row of a table. Other texts have a row each, so that they can be titles."""
    rows: Rows = []
    cells: dict[int, list[str]] = {}
    covered: dict[int, int] = {}  # For each column, the first row that no cell from above is in.
    column = free = count = 0
    charge_cells(text.count("<") - text.count("</") // 2, meter)
    for token in itertools.chain(_HTML_TOKEN.finditer(text), _HTML_TOKEN.finditer("</tr>")):
        tag, words = (token["tag"] or "").lower(), token["words"] or ""
        name = tag.lstrip("/")
        if tag in ("td", "th"):
            spans = dict(_SPAN.findall(token["attributes"].lower()))
            across, down = (min(int(spans.get(way, 1)), _WIDEST_SPAN) for way in ("col", "row"))
            column = next(at for at in itertools.count(free) if covered.get(at, 0) <= len(rows))
            count, free = count + column + across - free, column + across
            check_cells(count)
            cells[column] = []
            covered |= dict.fromkeys(range(column, free) if down > 1 else (), len(rows) + down)
        elif name in ("tr", "table") or (name in _PARAGRAPHS and not free):
            texts = ("".join(cells.get(at, ())) for at in range(column + 1))
            rows += [[" ".join(each.split()) for each in texts]] if cells else []
            cells, column, free = {}, 0, 0
        elif name == "br" or name in _PARAGRAPHS:
            words = " "
        if cells or words.strip():
            cells.setdefault(column, []).append(html.unescape(words))
        if tag == "/table":
            rows.append([])
            covered.clear()
    return rows
