"""`pairwise simulate KIND`: a job, run here with no server."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from pairwise_core.base import validated
from pairwise_core.reports import as_csv
from pairwise_core.simulations import KINDS, Plan, simulate
from pairwise_service.cli import streams
from pairwise_service.cli.flags import with_flags
from pairwise_service.cli.requesting import flags_for, request_from
from pairwise_service.cli.startup import fail, load_settings
from pairwise_service.cli.streams import AsJson, OptionalFile, Output

_BAR_WIDTH = 30

app = streams.new_app()
_kinds = streams.new_app(
    no_args_is_help=True, options_metavar="", subcommand_metavar="KIND [FILE] [OPTIONS]"
)
app.add_typer(_kinds, name="simulate", help="Run a simulation here, on all cores.")


def _add_command(name: str, kind: type[Plan]) -> None:
    schema = kind.parameters_type

    @with_flags(flags_for(schema))
    def command(
        file: OptionalFile = None,
        output: Output = None,
        as_json: AsJson = False,
        processes: Annotated[
            int | None, typer.Option(min=1, help="Default: one for each core.")
        ] = None,
        **options: Any,
    ) -> None:
        format = streams.format_of(output, file, (*streams.RESULT_FORMATS, "svg"))
        settings = load_settings()
        parameters, warnings = request_from(file, schema, options, settings)
        if (stated := parameters.pop("kind", name)) != name:
            fail(f"The file has parameters for {stated}, not for {name}.")
        with streams.warning_on_error(warnings), _stopping_at_once(), _progress_bar() as progress:
            # Checked first, so that a stray field cannot be taken for an argument of `simulate`.
            validated(schema, parameters | {"kind": name})
            result = simulate(
                name, progress=progress, processes=processes, limits=settings.limits, **parameters
            )
        table = as_csv(kind, result.to_json()) if format == "csv" else None
        streams.deliver(result, as_json, output, table, warnings)

    about = (schema.__doc__ or "").replace("`", "")
    _kinds.command(name, help=about)(command)
    if "_" in name:
        _kinds.command(name.replace("_", "-"), help=about, hidden=True)(command)


@contextmanager
def _stopping_at_once() -> Iterator[None]:
    """Python would see Ctrl-C only after a kernel ends. The other processes end with this one."""
    previous = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """One plain line, which leaves the terminal in order however the process ends."""
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()

    def show(line: str) -> None:
        print(f"\r{line:{_BAR_WIDTH + 30}}\r", end="", file=sys.stderr, flush=True)

    def progress(done: int, total: int) -> None:
        bar = "#" * (_BAR_WIDTH * done // total)
        left = f"  {(time.monotonic() - started) * (total / done - 1):,.0f} s left" if done else ""
        show(f"[{bar:-<{_BAR_WIDTH}}] {done / total:4.0%}{left}")

    try:
        yield progress
    finally:
        show("")


for _name, _kind in KINDS.items():
    _add_command(_name, _kind)
