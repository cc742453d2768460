"""For a terminal.

The lines are laid out here, because Rich's tables take longer than all the rest of a small report.
Rich only measures wide letters, and adds colour where the terminal has it.
"""

import shutil
import sys
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple, TextIO

from rich.cells import cell_len, chop_cells

from pairwise_core.base import printable, short_labels
from pairwise_core.reports._document import STATUS, Curves, Section, Table

_BAR_WIDTH, _GAP, _NARROWEST_PAGE = 30, 2, 40
_LEAST_ROOM_FOR_BARS = 56  # Beside intervals. In less, the numbers would wrap.
_LONGEST_HEADING, _WIDEST_WORD = 40, 14
_COLOURS = {"acceptable": "green", "inconsistent": "red", "undetermined": "yellow"}
_SPELT_OUT = str.maketrans({"λ": "L", "ξ": "xi", "…": "~", "−": "-", "±": "+-", "█": "#"})


class _Span(NamedTuple):
    text: str
    style: str = ""


_Line = list[_Span]


def print_text(sections: Sequence[Section], stderr: bool) -> None:
    stream = sys.stderr if stderr else sys.stdout
    width = max(shutil.get_terminal_size().columns, _NARROWEST_PAGE)
    lines = [line for section in sections for line in [[], *_section(section, width)]][1:]
    spans = [span for line in lines for span in [*line, _Span("\n")]]
    if stream.isatty():
        from rich.console import Console
        from rich.text import Text

        text = Text.assemble(*((_encodable(text, stream), style) for text, style in spans))
        Console(file=stream).print(text, end="", soft_wrap=True)
    else:
        stream.write(_encodable("".join(span.text for span in spans), stream))


def _encodable(text: str, stream: TextIO) -> str:
    encoding = (stream.encoding or "utf-8").lower()
    if not encoding.startswith("utf"):
        text = text.translate(_SPELT_OUT)
    return text.encode(encoding, "replace").decode(encoding)


def _section(section: Section, width: int) -> Iterator[_Line]:
    margin = "  " if section.title else ""
    if section.title:
        yield from ([_Span(text, "bold")] for text in _wrapped(printable(section.title), width))
    room = width - len(margin)
    parts = [part for part in section.parts if not isinstance(part, Curves)]
    for before, part in zip([None, *parts], parts, strict=False):
        if before and any(isinstance(x, Table) and not x.is_list for x in (before, part)):
            yield []
        if isinstance(part, Table):
            draws_bars = part.bars is not None and room >= _LEAST_ROOM_FOR_BARS
            lines = _list(part, room) if part.is_list or draws_bars else _table(part, room)
        elif part.in_terminal:
            lines = ([_Span("  " + printable(text))] for text in part.in_terminal)
        else:
            lines = _row([_Span(printable(part.text), _COLOURS.get(part.tone, ""))], [room])
        yield from (line and [_Span(margin), *line] for line in lines)


def _table(table: Table, room: int) -> Iterator[_Line]:
    """A table that is too wide wraps its text, and then is shown a few columns at a time."""
    names = short_labels([column.heading for column in table.columns], _LONGEST_HEADING)
    headings, rows = [_Span(name, "dim") for name in names], _cells(table)
    widths = _widths([headings, *rows])
    if not _fit(widths, room):
        words = [max(map(cell_len, name.split()), default=1) for name in names]
        widths = [
            max(min(width, (room - _GAP) // 2), min(word, _WIDEST_WORD))
            for width, word in zip(_widths(rows), words, strict=True)
        ]
    for number, group in enumerate(table.slices([x + _GAP for x in widths], room + _GAP)):
        if number:
            yield []
        for row in [headings, *rows]:
            yield from _row([row[at] for at in group], [widths[at] for at in group])


def _list(table: Table, room: int) -> Iterator[_Line]:
    """All the columns side by side. Bars give way first, and then the widest column wraps."""
    rows = _cells(table)
    headings = [] if table.is_list else [[_Span(each.heading, "dim") for each in table.columns]]
    widths = _widths(headings + rows)
    if table.bars is not None:
        spare = room - sum(widths) - _GAP * len(widths)
        widths.append(min(max(spare, _BAR_WIDTH // 3), _BAR_WIDTH))
        lengths = [float(row[table.bars] or 0) for row in table.rows]
        scale = widths[-1] / (max(lengths) or 1)
        for row, length in zip(rows, lengths, strict=True):
            row.append(_Span("█" * round(scale * length)))
    while not _fit(widths, room):
        widths[widths.index(max(widths))] -= 1
    for row in headings + rows:
        yield from _row(row, widths[: len(row)])


def _cells(table: Table) -> list[_Line]:
    rows = []
    for row, depth in table.indented_rows():
        cells = []
        for at, (column, cell) in enumerate(zip(table.columns, row, strict=True)):
            text = "  " * depth * (at == table.key) + column.show(cell)
            cells.append(_Span(text, _COLOURS.get(text, "") if column.form == STATUS else ""))
        rows.append(cells)
    return rows


def _widths(rows: list[_Line]) -> list[int]:
    return [max(cell_len(cell.text) for cell in column) for column in zip(*rows, strict=True)]


def _fit(widths: list[int], room: int) -> bool:
    return sum(widths) + _GAP * (len(widths) - 1) <= room


def _row(cells: _Line, widths: list[int]) -> Iterator[_Line]:
    columns = [_wrapped(cell.text, width) for cell, width in zip(cells, widths, strict=True)]
    for texts in zip_longest(*columns, fillvalue=""):
        line, gap = [], 0
        for text, cell, width in zip(texts, cells, widths, strict=True):
            if text:  # So that no line ends in spaces.
                line.append(_Span(" " * gap + text, cell.style))
                gap = 0
            gap += width - cell_len(text) + _GAP
        yield line


def _wrapped(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    lines: list[str] = []
    for word in text.split():
        if lines and cell_len(lines[-1]) + 1 + cell_len(word) <= width:
            lines[-1] += " " + word
        else:
            lines += chop_cells(word, width)
    return lines
