"""The `pairwise` command. Its imports are late, so that `--help` need not load the kernels."""

import gc
import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

if TYPE_CHECKING:
    from pairwise_service.settings import Settings

app = typer.Typer(
    help="Priorities and inconsistency indices for pairwise comparisons (AHP).",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
RedisUrl = Annotated[str | None, typer.Option(help="The Redis server that holds the jobs.")]


def _fail(*lines: str) -> NoReturn:
    from pairwise_core.base import printable

    print("Error:", "\n".join(map(printable, lines)), file=sys.stderr)
    raise typer.Exit(1)


def _settings(**flags: object) -> "Settings":
    """Flags go into the environment, where child processes find them too."""
    from pydantic import ValidationError

    from pairwise_service import logs
    from pairwise_service.settings import Settings

    for name, value in flags.items():
        if value is not None:
            os.environ[f"PAIRWISE_{name.upper()}"] = str(value)
    try:
        settings = Settings()
    except ValidationError as error:
        _fail(*(f"PAIRWISE_{str(e['loc'][0]).upper()}: {e['msg']}." for e in error.errors()))
    logs.configure(settings.log_level)
    return settings


@app.command()
def serve(
    host: Annotated[str | None, typer.Option(help="Default: 127.0.0.1.")] = None,
    port: Annotated[int | None, typer.Option(help="Default: 8000.")] = None,
    workers: Annotated[
        int | None, typer.Option(help="Job workers. Default: one a core, or none with --redis-url.")
    ] = None,
    data_dir: Annotated[
        Path | None,
        typer.Option(help="Where the embedded store keeps jobs. Default: ~/.local/share/…"),
    ] = None,
    redis_url: RedisUrl = None,
) -> None:
    """Serve the API. Without --redis-url, also run an embedded job store and workers."""
    settings = _settings(
        host=host, port=port, workers=workers, data_dir=data_dir, redis_url=redis_url
    )
    from pairwise_service.runtime import embedded, server

    try:
        server.serve(settings)
    except embedded.StartupError as error:
        _fail(str(error))


@app.command()
def worker(redis_url: RedisUrl = None) -> None:
    """Run one job worker."""
    url = _settings(redis_url=redis_url).redis_url
    if url is None:
        _fail("Give --redis-url, or set PAIRWISE_REDIS_URL.")
    from redis import RedisError

    from pairwise_worker.worker import work

    try:
        work(url)
    except RedisError as error:
        _fail(f"Redis cannot be used: {error}")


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
    settings = _settings()
    from pairwise_core.base import PairwiseError
    from pairwise_core.files import analyze_file
    from pairwise_core.reports import print_report

    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            data = stream.read(settings.max_body_bytes + 1)
    except OSError as error:
        _fail(f"Cannot read {file}: {error.strerror}.")
    if len(data) > settings.max_body_bytes:
        _fail(f"The file is over the limit of {settings.max_body_bytes:,} bytes.")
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
        _fail(error.detail, *(line for line in others if not error.detail.startswith(line)))
    if as_json:
        print(json.dumps(result.to_dict(), indent=2))
    else:
        print_report(result)


@app.command()
def openapi() -> None:
    """Print the OpenAPI spec."""
    from pairwise_service.http.app import create_app

    print(json.dumps(create_app(_settings()).openapi(), indent=2))


def main() -> None:
    # Each process gets one core. BLAS threads would only compete, and vary the rounding.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    gc.set_threshold(20_000)  # Needless collections are a quarter of the start-up time.
    app(prog_name="pairwise")
