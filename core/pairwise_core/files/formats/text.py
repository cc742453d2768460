"""From text to rows of cells.

A separator may part the cells, or spaces line them up. Tables among prose or code are stacked as
they would be on a sheet, each under its title.
"""

import csv
import html
import io
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import chain, count, dropwhile, islice
from operator import iadd, itemgetter
from typing import NamedTuple

from pairwise_core.base import Notice, WorkMeter
from pairwise_core.files.formats.cells import (
    CURE,
    Excerpt,
    Rows,
    charge_cells,
    check_cells,
    unreadable,
)
from pairwise_core.files.formats.triples import BRACKETED, fuzzy_parts, middle_of
from pairwise_core.files.formats.values import Kind, value_of
from pairwise_core.wins import Coded, coded

_FENCE = re.compile(r"^[ \t]*+(?:```|~~~).*\n?", re.MULTILINE)
_MARKDOWN_RULE = re.compile(r"^(?=[ \t|:+=-]*+$)(?=.*?\|).*?(?:--|:-|-:|\| ?- ?\|).*", re.MULTILINE)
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

_CSV_HEADER = re.compile(r'"?\w*+"?(?:,"?\w++"?){2,}+\n')
_QUOTED_LINES = re.compile(r',"(?:[^"\n]|"")*+\n')
_SEPARATORS = "\t;,|"
_DECLARATION = re.compile(r"\s*\"?sep=(.)\"?[^\w\n]*\n", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"[\d./\s]*\d[,;|\s][\d.,;|/\s]*|.*\S  +\d+")
_RULE = re.compile(r"^(?=[ |+:=-]*+$).*?(?:--|==|:-|-:).*", re.MULTILINE)
_PADDED = re.compile(r"[,;|]\t|\t[,;|]")
_TITLE = re.compile(r"[^\W\d]+(?: [^\W\d]+)? ?")
_WORD = re.compile(rf'"[^"]*"|{BRACKETED.pattern}(?!\S)|\S+')
_PHRASE = re.compile(r'"[^"]*"|\S+(?: \S+)*')
_SPACED_PAIRS = re.compile(r"(?:(?:[^\W\d]\S*+ ){2}[\d./]++(?:\n|\Z))++")
_REGULAR, _SAMPLE, _PIECE = 0.7, 32_768, 512
_STEPS_PER_SAMPLE_BYTE, _STEPS_PER_SEPARATED_CELL = 3000, 300


def split_text(text: str, meter: WorkMeter, notices: list[Notice]) -> Rows:
    """The rows of any text: a delimited table, Markdown, HTML, LaTeX or a program."""
    if _is_csv_with_prose(text):
        return split_rows(text, meter)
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


def _is_csv_with_prose(text: str) -> bool:
    """Whether a CSV has cells of several lines, such as prompts. Their markup is no table."""
    return bool(_CSV_HEADER.match(text) and _QUOTED_LINES.search(text, 0, _LONG_TEXT))


def _marked_rows(text: str, meter: WorkMeter, notices: list[Notice]) -> Rows:
    """The rows of the first kind of markup or code that the text has tables in, if any."""
    if "|" in text and _MARKDOWN_RULE.search(text):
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
    for line in _MARKDOWN_RULE.sub("", text).split("\n"):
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
    column = free = spanned = 0
    charge_cells(text.count("<") - text.count("</") // 2, meter)
    for token in chain(_HTML_TOKEN.finditer(text), _HTML_TOKEN.finditer("</tr>")):
        tag, words = (token["tag"] or "").lower(), token["words"] or ""
        name = tag.lstrip("/")
        if tag in ("td", "th"):
            spans = dict(_SPAN.findall(token["attributes"].lower()))
            across, down = (min(int(spans.get(way, 1)), _WIDEST_SPAN) for way in ("col", "row"))
            column = next(at for at in count(free) if covered.get(at, 0) <= len(rows))
            spanned, free = spanned + column + across - free, column + across
            check_cells(spanned)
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


def _delimited(text: str, meter: WorkMeter, separator: str | None) -> tuple[str, str | None]:
    """The text without its rules, and its separator."""
    # Spreadsheets hide the declaration, so it does not count as a row.
    declared = _DECLARATION.match(text)
    text = text[declared.end() if declared else 0 :].rstrip(" \t\n;,")
    if any(mark in text for mark in ("--", "==", ":-", "-:")):
        text = _RULE.sub("", text)
    meter.charge(_STEPS_PER_SAMPLE_BYTE * min(len(text), _SAMPLE), CURE)
    return text, separator or (declared[1] if declared else _best_separator(text[:_SAMPLE]))


def excerpt_of(text: str, meter: WorkMeter, separator: str | None) -> Excerpt | None:
    """That of a long text whose cells a separator parts."""
    if len(text) < _LONG_TEXT:
        return None
    has_markup = any(each.search(text, 0, _SAMPLE) for each in (_FENCE, _MARKDOWN_RULE, _HTML_ROW))
    if has_markup and not separator and not _is_csv_with_prose(text):
        return None
    text, separator = _delimited(text, meter, separator)
    if separator is None or separator == " ":
        return None

    def pieces(columns: Sequence[int]) -> Iterator[list[str]]:
        rows, wanted = _split(text, separator), itemgetter(*columns)
        blanks = [""] * (max(columns) + 1)
        while piece := list(islice(rows, _PIECE)):
            if min(map(len, piece)) < len(blanks):
                piece = [row + blanks for row in piece]
            yield reduce(iadd, map(wanted, piece), [])

    def read(columns: Sequence[int]) -> Coded:
        _check_closed(text, separator)
        try:
            values, codes = coded(pieces(columns))
        except csv.Error:
            raise unreadable("A row has an open quote or an enormous cell.") from None
        return Coded(values, codes.reshape(-1, len(columns)))

    rows = list(_split(text[:_LONG_TEXT], separator))[:-1]
    return Excerpt((rows, (0, 0)), text.count("\n") + 1, read)


def split_rows(text: str, meter: WorkMeter, separator: str | None = None) -> Rows:
    text, separator = _delimited(text, meter, separator)
    if separator in (None, " ") and _SPACED_PAIRS.fullmatch(text):
        separator = " "
    elif separator in (None, " "):
        charge_cells(text.count("\n") + sum(1 for _ in re.finditer(r"\S+", text)), meter)
        return _aligned_rows(text)
    charge_cells(text.count("\n") + text.count(separator), meter, _STEPS_PER_SEPARATED_CELL)
    _check_closed(text, separator)
    rows: Rows = []
    shared: dict[str, str] = {}  # Equal cells become one object, which is much quicker to revisit.
    try:
        rows.extend(list(map(shared.setdefault, row, row)) for row in _split(text, separator))
    except (csv.Error, ValueError):
        raise unreadable(f"Row {len(rows) + 1} has an open quote or an enormous cell.") from None
    return rows


def _check_closed(text: str, separator: str) -> None:
    """Refuse a quote that is left open, and so takes later rows into its cell."""
    if '"' not in text:
        return
    mark = re.escape(separator)
    line, end = r'"(?:[^"\n]++|"")*+', rf"(?:[{mark}\n]|\Z)"
    harmless = (
        '(?!")',
        rf'{line}(?:"|\Z)',
        rf'"(?:[^"]++|"")*+"(?=[^\S{mark}\n]*+{end})',
        rf'{line}(?:[^"{mark}]++|"")*+(?<!\n)"',  # Text follows, but it holds no rows.
    )
    cells = re.match(rf"(?: *+(?:{'|'.join(harmless)})[^{mark}\n]*+{end})*+", text)
    if cells and cells.end() < len(text):
        number = text.count("\n", 0, cells.end()) + 1
        raise unreadable(f"Line {number:,} has an open quote.")


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if BRACKETED.search(text, 0, _SAMPLE):  # Quote each that fills a cell.
        inside = f"[^{re.escape(separator)}\\n]"
        cell = rf'(?<!{inside}) *+(?:"(?:[^"]|"")*+"|({BRACKETED.pattern}) *(?!{inside}))'
        text = re.sub(cell, lambda match: f'"{match[1]}"' if match[1] else match[0], text)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _holds_triples(rows: Rows) -> bool:
    """Whether it has cells that list numbers, and those mostly rise, as the parts of triples do."""
    lists = [parts for row in rows for cell in row if (parts := fuzzy_parts(cell))]
    numbers = ([value_of(part).number for part in parts] for parts in lists)
    return 2 * sum(own == sorted(own) for own in numbers) > len(lists)


def _regularity(rows: Rows, separator: str) -> float:
    """The share of rows that fit under the first of three cells or more. They may end early."""
    widths = list(dropwhile(lambda width: width < 3, (len(row) for row in rows if any(row))))
    width = widths[0] if widths else 0
    texts = [cell for row in rows for cell in row if middle_of(cell).kind == Kind.TEXT]
    run_together = sum(bool(_RUN_TOGETHER.fullmatch(cell[:64])) for cell in texts)
    # Tabs are hardly ever part of a label, so between them a label may well look like numbers.
    is_clean = not run_together or (separator == "\t" and 3 * run_together <= len(texts))
    if len(widths) < max(2, sum(map(any, rows)) / 3) or not is_clean:
        return 0
    return sum(width / 2 < each <= width for each in widths) / len(widths)


def _has_two_columns(rows: Rows) -> bool:
    """Whether nearly all rows have two cells, under two titles such as `winner,loser`."""
    header, *others = [*dropwhile(lambda row: len(row) < 2, filter(any, rows))] or [[]]
    is_titled = len(header) == 2 and all(map(_TITLE.fullmatch, header))
    return is_titled and sum(len(row) == 2 for row in others) > _REGULAR * len(others)


@lru_cache(maxsize=1)  # A long text's excerpt asks first.
def _best_separator(sample: str) -> str | None:
    """The separator that gives a regular table, or else sets most numbers apart. None: spaces."""
    sample = BRACKETED.sub("1", sample)
    splits = {each: list(_split(sample, each)) for each in _SEPARATORS if each in sample}
    if pairs := [each for each, rows in splits.items() if _has_two_columns(rows)]:
        return pairs[0]
    shares = {each: _regularity(rows, each) for each, rows in splits.items()}
    regular = [each for each, share in shares.items() if share >= _REGULAR]
    if regular and not _PADDED.search(sample):
        # Cells such as 2;3;4 make a regular table at their semicolons too.
        fuzzy = [each for each in regular if regular[1:] and _holds_triples(splits[each])]
        return max(fuzzy or regular, key=shares.__getitem__)
    scores = {each: _score(rows) for each, rows in splits.items()}
    best = max(scores, key=scores.__getitem__, default=None)
    by_spaces = _score(line.split() for line in sample.split("\n"))
    return None if best is None or by_spaces > 2 * max(scores[best], 0) else best


def _score(rows: Iterable[list[str]]) -> float:
    """A point for each number that stands alone, and two off for numbers that run together."""
    total = 0.0
    for row in rows:
        others = [cell for cell in row if middle_of(cell).kind not in (Kind.NUMBER, Kind.DATE)]
        run_together = sum(bool(_RUN_TOGETHER.fullmatch(cell[:64])) for cell in others)
        total += len(row) - len(others) - 2 * run_together + (len(row) > 1) / 2
    return total


class _Field(NamedTuple):
    start: int
    end: int
    text: str
    is_text: bool


def _find(pattern: re.Pattern[str], line: str) -> list[_Field]:
    found = ((match.span(), match[0].strip('"')) for match in pattern.finditer(line))
    return [_Field(*span, text, middle_of(text).kind == Kind.TEXT) for span, text in found]


def _aligned_rows(text: str) -> Rows:
    """Place fields by their position if they line up, so that a gap is a blank cell."""
    lines = text.expandtabs().split("\n")
    phrases = [_find(_PHRASE, line) for line in lines]
    filled = (at for at, fields in enumerate(phrases) if fields)
    body = [at for at in filled if not phrases[at][-1].is_text or _ends_in_values(lines[at])]
    if not body:
        return [[field.text for field in fields] for fields in phrases]
    # Where two spaces separate the numbers, one space may stand inside a label.
    wide = not any(_ends_in_values(field.text) for at in body for field in phrases[at])
    rows = list(phrases)
    for at in [] if wide else body:
        rows[at] = _find(_WORD, lines[at])
    above = next((at for at in reversed(range(body[0])) if rows[at]), None)
    if above is not None and len(rows[above]) == 1 and above and rows[above - 1][1:]:
        body, above = [above, *body], above - 1  # A first row with a label and no numbers.
    placed: dict[int, list[str]] = {}
    if above is not None:
        count = max(len(rows[at]) for at in body)
        # After a blank line, words that happen to fit are more likely a title.
        adjacent = above + 1 == body[0]
        for header in [phrases[above], _find(_WORD, lines[above])][: 1 + adjacent]:
            placed = _placed([*rows[:above], header, *rows[above + 1 :]], [above, *body], True)
            fits = count - 1 <= len(header) <= count and adjacent and not wide
            if len(header) > 1 and (placed or fits):
                rows[above] = header
                break
            placed = {}
    placed = placed or _placed(rows, body, False)
    return [placed.get(at) or [field.text for field in fields] for at, fields in enumerate(rows)]


def _ends_in_values(text: str) -> bool:
    """Whether the last two words are both numbers or blank marks."""
    words = _find(_WORD, text)
    return len(words) > 1 and not words[-1].is_text and not words[-2].is_text


def _placed(rows: list[list[_Field]], table: list[int], headed: bool) -> dict[int, list[str]]:
    """The table's rows by column, or none if its fields do not line up."""
    starts, reach = [], -1
    for field in sorted(field for at in table for field in rows[at]):
        if field.start >= reach:
            starts.append(field.start)
        reach = max(reach, field.end)
    check_cells(len(starts) * len(table))
    placed = {}
    for at in table:
        by_column = {bisect_right(starts, field.start) - 1: field.text for field in rows[at]}
        if len(by_column) < len(rows[at]):
            return {}
        placed[at] = [by_column.get(column, "") for column in range(len(starts))]
    lines_up = all(placed[table[0]][1:]) if headed else len(starts) <= len(table) + 3
    return placed if lines_up else {}
