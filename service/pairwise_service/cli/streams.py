"""Where a command's input comes from, and where its result goes."""

import json
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import typer

from pairwise_core.base import Notice, PairwiseError, Result, listing, printable
from pairwise_core.reports import FORMATS, choice_line, view_of
from pairwise_service.cli.startup import fail

_FILE_HELP = "CSV, TSV, text, a workbook or JSON; - for standard input."
File = Annotated[str, typer.Argument(help=_FILE_HELP)]
OptionalFile = Annotated[str | None, typer.Argument(help=_FILE_HELP, show_default=False)]
AsJson = Annotated[bool, typer.Option("--json", help="Print the API's answer.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="Write this file. Its ending chooses the format."),
]
RESULT_FORMATS = (*FORMATS, "json")


def new_app(**settings: Any) -> typer.Typer:
    return typer.Typer(rich_markup_mode=None, **settings)


def read_input(file: str, most_bytes: int) -> bytes:
    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            data: bytes = stream.read(most_bytes + 1)
    except OSError as error:
        fail(f"Cannot read {file}: {error.strerror}.")
    if len(data) > most_bytes:
        fail(f"The file is over the limit of {most_bytes:,} bytes.")
    return data


def format_of(output: Path | None, file: str | None, formats: Collection[str]) -> str | None:
    """Check the output before any work is done, and return the format that its ending names."""
    if output is None:
        return None
    check_output(output, file)
    if (ending := output.suffix.lower().removeprefix(".")) not in formats:
        endings = listing([f".{each}" for each in formats], 9).replace(" and ", " or ")
        fail(f"Cannot tell the format of {output}. Let it end in {endings}.")
    return ending


def check_output(output: Path, file: str | None) -> None:
    try:
        if file and output.exists() and Path(file).exists() and output.samefile(file):
            fail(f"{output} is the input. Choose another name, so that it is not lost.")
        if not output.parent.is_dir():
            fail(f"Cannot write {output}: there is no folder {output.parent}.")
    except OSError as error:
        fail(f"Cannot write {output}: {error.strerror}.")


def write_output(output: Path | None, content: bytes) -> None:
    """To standard output if there is no path."""
    if output is None:
        sys.stdout.buffer.write(content)
        return
    try:
        output.write_bytes(content)
    except OSError as error:
        fail(f"Cannot write {output}: {error.strerror}.")
    note(f"Wrote {output}.")


def json_of(result: Result) -> bytes:
    return json.dumps(result.to_dict(), indent=2).encode() + b"\n"


def deliver(
    result: Result,
    as_json: bool,
    output: Path | None,
    content: bytes | None = None,
    file_warnings: Sequence[Notice] = (),
) -> None:
    """Print the result, and write it to `output`, whose format `format_of` has checked."""
    view = replace(view_of(result), file_warnings=file_warnings)
    if output:
        ending = output.suffix.lower().removeprefix(".")
        content = content or (json_of(result) if ending == "json" else view.render(ending))
        write_output(output, content)
    if as_json:
        _warn(file_warnings)
        write_output(None, json_of(result))
    else:
        view.print()


def note(text: str) -> None:
    """On standard error, so that it never mixes with a result."""
    print(printable(text), file=sys.stderr)


def _warn(warnings: Iterable[Notice]) -> None:
    numbers = count(1)
    for warning in warnings:
        note(f"{warning.level.capitalize()}: {warning.message}")
        for choice in warning.choices or ():
            note(choice_line(choice, next(numbers)))


@contextmanager
def warning_on_error(file_warnings: Iterable[Notice]) -> Iterator[None]:
    """Print the file's warnings if the work fails, since they may explain why."""
    try:
        yield
    except PairwiseError:
        _warn(file_warnings)
        raise
