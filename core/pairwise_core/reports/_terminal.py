"""The report that `pairwise indices` prints for a person."""

from collections.abc import Iterable, Iterator, Sequence

from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from pairwise_core.advice import advise
from pairwise_core.base import printable
from pairwise_core.decisions import GroupAnalysis
from pairwise_core.indices import NEED_COMPLETE, MatrixAnalysis, show_index
from pairwise_core.judgments import Judgments, show_ratio

_BAR_WIDTH = 30
_LARGEST_SHOWN_MATRIX = 10
_MOST_MEMBERS = 30
_COLOURS = {"acceptable": "green", "inconsistent": "red", "undetermined": "yellow"}


def _text(text: str, style: str = "") -> Text:
    """Plain text: a label must be neither markup nor an escape sequence."""
    return Text(printable(text), style)


def _section(title: str, rows: Iterable[Sequence[str]]) -> Iterator[RenderableType]:
    table = Table.grid(padding=(0, 2))
    for row in rows:
        table.add_row(*map(_text, row))
    for column in table.columns:
        column.overflow = "fold"
    if table.row_count:
        yield Text(f"\n{title}", "bold")
        yield Padding(table, (0, 0, 0, 2), expand=False)


def _matrix_rows(analysis: MatrixAnalysis) -> Iterator[list[str]]:
    if len(analysis.labels) <= _LARGEST_SHOWN_MATRIX:
        yield ["", *analysis.labels]
        for label, row in zip(analysis.labels, analysis.matrix, strict=True):
            yield [label, *("?" if cell is None else show_ratio(cell) for cell in row)]


def _advice_rows(analysis: MatrixAnalysis) -> Iterator[list[str]]:
    verdict = analysis.verdict
    advice = advise(
        Judgments.from_matrix(analysis.matrix, analysis.labels),
        random_index=verdict.random_index or "simulated",
        threshold=verdict.threshold,
        limit=3,
    )
    if verdict.status == "inconsistent":
        yield from (
            [item.message] for item in advice.revisit[: 1 if advice.revisit[0].tied_with else 3]
        )
        yield [" ".join([advice.repair_message, *(step.message for step in advice.repair[:5])])]
    elif verdict.status == "acceptable":
        yield ["No answer has to change."]
    yield from ([circle.message] for circle in advice.intransitive[:3])
    yield from ([question.message] for question in advice.ask_next[:1])


def _member_rows(group: GroupAnalysis) -> Iterator[list[str]]:
    for member in group.members[:_MOST_MEMBERS]:
        if member.result:
            first = member.result.ranking[0].label
            yield [member.name, f"Puts '{first}' first. {member.result.verdict.message}"]
        elif member.error:
            yield [member.name, member.error.detail.removeprefix(f"Member '{member.name}': ")]
    if len(group.members) > _MOST_MEMBERS:
        yield ["", f"{len(group.members) - _MOST_MEMBERS:,} more are in --json."]


def _parts(result: MatrixAnalysis | GroupAnalysis, block: str) -> Iterator[RenderableType]:
    group = result if isinstance(result, GroupAnalysis) else None
    analysis = result.aggregated_judgments if isinstance(result, GroupAnalysis) else result
    top, counts = analysis.ranking[0].weight, analysis.comparisons
    yield _text(
        f"{len(analysis.labels):,} alternatives, {counts.known:,} of "
        f"{counts.known + counts.missing:,} pairs compared"
        + (f", {len(group.members):,} members" if group else "")
    )
    yield from _section(
        f"Weights ({analysis.method})",
        (
            [str(p.rank), p.label, f"{p.weight:.5f}", block * round(_BAR_WIDTH * p.weight / top)]
            for p in analysis.ranking
        ),
    )
    yield Text()
    yield _text(analysis.verdict.message, _COLOURS[analysis.verdict.status])
    if group:
        if group.consensus is not None:
            yield _text(f"Consensus among the members is {group.consensus:.0%}.")
        yield from _section("Members", _member_rows(group))
        yield from _section("Most disputed", ([pair.message] for pair in group.disputed[:3]))
    else:
        yield from _section("What to revisit", _advice_rows(analysis))
    warnings = (group.warnings if group else []) + analysis.warnings
    yield from _section("Warnings", ([warning.message] for warning in warnings))
    yield from _section("Aggregated matrix" if group else "Matrix as read", _matrix_rows(analysis))
    defined = (
        [name, show_index(index)]
        for name, index in analysis.indices.items()
        if not (counts.missing and name in NEED_COMPLETE)
    )
    yield from _section("Indices", defined)


def print_report(result: MatrixAnalysis | GroupAnalysis) -> None:
    console = Console()
    with console.capture() as capture:
        for part in _parts(result, "#" if console.options.ascii_only else "█"):
            console.print(part)
    lines = "\n".join(line.rstrip() for line in capture.get().splitlines())
    print(lines.encode(console.encoding, "replace").decode(console.encoding))
