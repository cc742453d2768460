"""From text to rows of cells, whatever separates them."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import dropwhile

from pairwise_core.files.formats.aligned import split_aligned
from pairwise_core.files.formats.cells import check_cells
from pairwise_core.files.formats.decoding import unreadable
from pairwise_core.files.formats.values import Kind, value_of

_SEPARATORS = "\t;,|"
_DECLARATION = re.compile(r"\s*\"?sep=(.)\"?[^\w\n]*\n", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"[\d./\s]*\d[,;|\s][\d.,;|/\s]*|.*\S  +\d+")
_RULE = re.compile(r"^(?=[ |+:=-]*+$).*?(?:--|==|:-|-:).*", re.MULTILINE)
_PADDED = re.compile(r"[,;|]\t|\t[,;|]")
_REGULAR = 0.7
_SAMPLE = 32_768


def split_rows(text: str, separator: str | None = None) -> list[list[str]]:
    # Spreadsheets hide the declaration, so it does not count as a row.
    declared = _DECLARATION.match(text)
    text = text[declared.end() if declared else 0 :].rstrip(" \t\n;,")
    if any(mark in text for mark in ("--", "==", ":-", "-:")):
        text = _RULE.sub("", text)
    separator = separator or (declared[1] if declared else _best_separator(text[:_SAMPLE]))
    if separator in (None, " "):
        check_cells(text.count("\n") + sum(1 for _ in re.finditer(r"\S+", text)))
        return split_aligned(text)
    check_cells(text.count("\n") + text.count(separator))
    rows: list[list[str]] = []
    try:
        rows.extend(_split(text, separator))
    except (csv.Error, ValueError):
        raise unreadable(f"Row {len(rows) + 1} has an open quote or an enormous cell.") from None
    return rows


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _regularity(rows: list[list[str]], separator: str) -> float:
    """The share of rows that fit under the first of three cells or more. They may end early."""
    widths = list(dropwhile(lambda width: width < 3, (len(row) for row in rows if any(row))))
    width = widths[0] if widths else 0
    texts = [cell for row in rows for cell in row if value_of(cell).kind == Kind.TEXT]
    run_together = sum(bool(_RUN_TOGETHER.fullmatch(cell[:64])) for cell in texts)
    # Tabs are hardly ever part of a label, so between them a label may well look like numbers.
    is_clean = not run_together or (separator == "\t" and 3 * run_together <= len(texts))
    if len(widths) < max(2, sum(map(any, rows)) / 3) or not is_clean:
        return 0
    return sum(width / 2 < each <= width for each in widths) / len(widths)


def _best_separator(sample: str) -> str | None:
    """The one that gives a regular table, or else that sets the most numbers apart.

    None means columns aligned with spaces.
    """

    def score(rows: Iterator[list[str]] | list[list[str]]) -> float:
        total = 0.0
        for row in rows:
            for cell in row:
                if value_of(cell).kind in (Kind.NUMBER, Kind.DATE):
                    total += 1
                elif _RUN_TOGETHER.fullmatch(cell[:64]):
                    total -= 2
            total += (len(row) > 1) / 2
        return total

    splits = {each: list(_split(sample, each)) for each in _SEPARATORS if each in sample}
    shares = {each: _regularity(rows, each) for each, rows in splits.items()}
    if max(shares.values(), default=0) >= _REGULAR and not _PADDED.search(sample):
        return max(shares, key=shares.__getitem__)
    scores = {each: score(rows) for each, rows in splits.items()}
    best = max(scores, key=scores.__getitem__, default=None)
    if best is None or score(line.split() for line in sample.split("\n")) > 2 * max(
        scores[best], 0
    ):
        return None
    return best
