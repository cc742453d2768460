"""The `pairwise` command. Its imports are late, so that `--help` need not load the kernels."""

import gc
import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pairwise_service.cli import serving
from pairwise_service.cli.startup import fail, load_settings

if TYPE_CHECKING:
    pass

app = typer.Typer(
    help="Priorities and inconsistency indices for pairwise comparisons (AHP).",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.add_typer(serving.app)


@app.command()
def indices(
    file: Annotated[
        str, typer.Argument(help="CSV, TSV, text, xlsx or JSON; - for standard input.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print the API's answer.")] = False,
    method: Annotated[
        str | None, typer.Option(help="eigenvector, geometric or column_mean.")
    ] = None,
    threshold: Annotated[float | None, typer.Option(help="The largest acceptable ratio.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    cells: Annotated[str | None, typer.Option("--range", help="The cells, such as B3:F7.")] = None,
    negative_favours: Annotated[
        str | None, typer.Option(help="On a signed scale: first or second, of 'A vs B'.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1251.")] = None,
) -> None:
    """Report on a matrix, a list of pairs or a survey, with no server."""
    settings = load_settings()
    from pairwise_core.base import PairwiseError
    from pairwise_core.files import analyze_file
    from pairwise_core.reports import print_report

    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            data = stream.read(settings.max_body_bytes + 1)
    except OSError as error:
        fail(f"Cannot read {file}: {error.strerror}.")
    if len(data) > settings.max_body_bytes:
        fail(f"The file is over the limit of {settings.max_body_bytes:,} bytes.")
    options = {
        "method": method,
        "threshold": threshold,
        "sheet": sheet,
        "range": cells,
        "negative_favours": negative_favours,
        "encoding": encoding,
    }
    given = {name: value for name, value in options.items() if value is not None}
    try:
        result = analyze_file(data, limits=settings.limits, **given)
    except PairwiseError as error:
        others = dict.fromkeys(
            fault.message for fault in error.errors[1:] if fault.pointer != "/file"
        )
        fail(error.detail, *(line for line in others if not error.detail.startswith(line)))
    if as_json:
        print(json.dumps(result.to_dict(), indent=2))
    else:
        print_report(result)


def main() -> None:
    # Each process gets one core. BLAS threads would only compete, and vary the rounding.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    gc.set_threshold(20_000)  # Needless collections are a quarter of the start-up time.
    app(prog_name="pairwise")
