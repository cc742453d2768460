"""Tables among prose or code, stacked as they would be on a sheet, each under its title."""

import html
import re

from pairwise_core.base import Notice
from pairwise_core.files.formats.cells import check_cells
from pairwise_core.files.formats.delimited import split_rows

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

_Rows = list[list[str]]


def split_text(text: str, notices: list[Notice]) -> _Rows:
    """The rows of any text: a delimited table, Markdown, HTML, LaTeX or a program."""
    parts = _FENCE.split(text) if "```" in text or "~~~" in text else [text]
    if len(parts) == 1:
        return _marked_rows(text, notices) or _without_bold(text)
    check_cells(len(text) // 2)
    rows: _Rows = []
    for at, part in enumerate(parts):
        is_fenced = at % 2
        rows += _marked_rows(part, notices) or (
            _fenced_rows(part) if is_fenced else _markdown_rows(part)
        )
    return rows


def _marked_rows(text: str, notices: list[Notice]) -> _Rows:
    if "|" in text and _RULE.search(text):
        return _markdown_rows(text)
    if _HTML_ROW.search(text):
        from pairwise_core.files.formats.web_page import html_rows

        return html_rows(text)
    if "\\begin{" in text:
        from pairwise_core.files.formats.latex import latex_rows

        if rows := latex_rows(text):
            return rows
    if any(mark in text for mark in ("[", "{", "c(", "((", "matrix(")):
        from pairwise_core.files.formats.literals import literal_rows

        return literal_rows(text, notices)
    return []


def _fenced_rows(text: str) -> _Rows:
    return [*_without_bold(text), []] if text.strip() else []


def _without_bold(text: str) -> _Rows:
    rows = split_rows(text)
    if "**" not in text:
        return rows
    return [[bold[1] if (bold := _BOLD.fullmatch(cell)) else cell for cell in row] for row in rows]


def _markdown_rows(text: str) -> _Rows:
    """A row for each line. Those outside tables have one cell."""
    check_cells(text.count("\n") + text.count("|"))
    rows: _Rows = []
    for line in _RULE.sub("", text).split("\n"):
        cells = _PIPE.split(line)
        if len(cells) == 1:
            cells = [_HEADING.sub("", line) if any(map(str.isalnum, line)) else ""]
        rows.append([plain_markdown(cell) for cell in cells])
    return rows


def plain_markdown(cell: str) -> str:
    r"""
    >>> [plain_markdown(cell) for cell in ("**Cost**", r"$\frac{1}{3}$", "unit_cost", "*")]
    ['Cost', '1/3', 'unit_cost', '*']
    """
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
