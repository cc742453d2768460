"""For a terminal. Everything is `Text`, so a label is neither markup nor an escape sequence."""

from collections.abc import Iterator

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table as Grid
from rich.text import Text

from pairwise_core.base import printable, short_labels
from pairwise_core.reports._document import STATUS, TEXT, Curves, Section, Sentence, Table

_BAR_WIDTH = 30
_INDENT = _GAP = 2
_LONGEST_HEADING, _WIDEST_WORD = 40, 14
_COLOURS = {"acceptable": "green", "inconsistent": "red", "undetermined": "yellow"}


def print_text(sections: list[Section], stderr: bool) -> None:
    console = Console(stderr=stderr)
    with console.capture() as capture:
        for part in _parts(sections, console):
            console.print(part)
    lines = "\n".join(line.rstrip() for line in capture.get().splitlines()).lstrip("\n")
    if console.options.ascii_only:
        lines = lines.replace("λ", "lambda_").replace("ξ", "xi").replace("…", "~")
    print(lines.encode(console.encoding, "replace").decode(console.encoding), file=console.file)


def _parts(sections: list[Section], console: Console) -> Iterator[RenderableType]:
    for section in sections:
        yield Text()
        if section.title:
            yield Text(printable(section.title), "bold")
        margin = (0, 0, 0, _INDENT if section.title else 0)
        shown = [part for part in section.parts if not isinstance(part, Curves)]
        for before, part in zip([None, *shown], shown, strict=False):
            if before and any(isinstance(x, Table) and not x.is_list for x in (before, part)):
                yield Text()
            if isinstance(part, Sentence):
                text = Text(printable(part.text), _COLOURS.get(part.tone, ""), overflow="fold")
                yield Padding(text, margin, expand=False)
                continue
            for number, grid in enumerate(_grids(part, console)):
                yield from [Text()] * bool(number)
                yield Padding(grid, margin, expand=False)


def _grids(table: Table, console: Console) -> Iterator[Grid]:
    """A table that is too wide wraps its text, and then is shown a few columns at a time."""
    columns, room = table.columns, console.width - _INDENT + _GAP
    rows = [[c.show(cell) for c, cell in zip(columns, row, strict=True)] for row in table.rows]
    for row, depth in zip(rows, table.depths, strict=False):
        row[table.key or 0] = "  " * depth + row[table.key or 0]
    if table.is_list:
        yield _list(table, rows, console)
        return
    headings = short_labels([column.heading for column in columns], _LONGEST_HEADING)
    widths = _widths([headings, *rows])
    if sum(widths) > room:
        for at, width in enumerate(_widths(rows)):
            word = max(map(cell_len, headings[at].split()), default=0) + _GAP
            most = room // 2 if columns[at].form == TEXT else width
            widths[at] = max(min(width, most), min(word, _WIDEST_WORD))
    for group in table.slices(widths, room):
        grid = Grid.grid(padding=(0, _GAP))
        for at in group:
            grid.add_column(overflow="fold", max_width=widths[at] - _GAP)
        grid.add_row(*(Text(headings[at], "dim") for at in group))
        for row in rows:
            grid.add_row(*(_cell(row[at], columns[at].form) for at in group))
        yield grid


def _widths(rows: list[list[str]]) -> list[int]:
    return [max(map(cell_len, column)) + _GAP for column in zip(*rows, strict=True)]


def _cell(text: str, form: str) -> Text:
    return Text(text, _COLOURS.get(text, "") if form == STATUS else "")


def _list(table: Table, rows: list[list[str]], console: Console) -> Grid:
    grid = Grid.grid(padding=(0, _GAP))
    for at in range(len(table.columns)):
        grid.add_column(overflow="fold", no_wrap=at == table.bars)
    if table.bars is not None:
        grid.add_column(no_wrap=True, overflow="crop")
        block = "#" if console.options.ascii_only else "█"
        spare = console.width - _INDENT - sum(_widths(rows))
        width = min(max(spare, _BAR_WIDTH // 3), _BAR_WIDTH)
        lengths = [float(row[table.bars] or 0) for row in table.rows]
        longest = max(lengths) or 1
        for row, length in zip(rows, lengths, strict=True):
            row.append(block * round(width * length / longest))
    for row in rows:
        grid.add_row(*map(Text, row))
    return grid
