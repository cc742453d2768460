"""The commands that take whatever a file holds, and the one that makes a file to fill in."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from pairwise_core.base import option_of, validated
from pairwise_core.file_operations import ANY_OPTIONS, FILE_OPERATIONS, REPORT_OPTIONS, report_of
from pairwise_core.files import Inspection, Reading
from pairwise_core.reports import FORMATS, TemplateInput, template_of, view_of
from pairwise_service.cli import streams
from pairwise_service.cli.editable import editable
from pairwise_service.cli.flags import items_of, with_choices, with_flags
from pairwise_service.cli.startup import fail, load_settings
from pairwise_service.cli.streams import AsJson, File, Output

app = streams.new_app()
_TEMPLATE_FLAGS = ("alternatives", "members", "questions")


@app.command()
@with_flags(REPORT_OPTIONS)
def report(
    file: File,
    output: Output = None,
    as_json: AsJson = False,
    format: Annotated[
        str | None, typer.Option(help="xlsx, csv or html, for standard output or any file name.")
    ] = None,
    **options: Any,
) -> None:
    """Report on a matrix, a survey or a whole decision.

    It prints the report, or with -o writes it as .xlsx, .csv or .html. Unless a flag or the file
    says otherwise, the preset is recommended: it allows for missing pairs, and says how sure the
    winner is.
    """
    if format is None:
        format = streams.format_of(output, file, (*streams.RESULT_FORMATS, "svg"))
    elif format not in FORMATS:
        fail(f"There is no format {format}. Choose from {', '.join(FORMATS)}.")
    elif output:
        streams.check_output(output, file)
    elif as_json or (format == "xlsx" and sys.stdout.isatty()):
        fail(f"Name a file for the {format} with -o.")
    settings = load_settings()
    data = streams.read_input(file, settings.max_body_bytes)
    options = with_choices(data, options, settings.limits)
    made = report_of(data, options, settings.limits, every_index=as_json or format == "json")
    view = view_of(made)
    if format:
        content = streams.json_of(made.result) if format == "json" else view.render(format)
        streams.write_output(output, content)
    if as_json:
        streams.write_output(None, streams.json_of(made.result))
    elif output:
        view.print_summary()
    elif not format:
        view.print()
    if made.defaults and (as_json or format):
        streams.note(made.options_note())


@app.command()
@with_flags(ANY_OPTIONS)
def indices(file: File, as_json: AsJson = False, **options: Any) -> None:
    """Analyse a file with the API's own defaults, and every index."""
    settings = load_settings()
    data = streams.read_input(file, settings.max_body_bytes)
    options = with_choices(data, options, settings.limits)
    made = report_of(data, options, settings.limits, preset="classical", every_index=True)
    streams.deliver(made.result, as_json, None)


@app.command()
@with_flags(FILE_OPERATIONS["/wins/file"].options)
def wins(file: File, output: Output = None, as_json: AsJson = False, **options: Any) -> None:
    """Rank by who beat whom, and test whether one ranking fits the results."""
    streams.format_of(output, file, streams.RESULT_FORMATS)
    settings = load_settings()
    data = streams.read_input(file, settings.max_body_bytes)
    options = with_choices(data, options | {"kind": "wins"}, settings.limits)
    result = FILE_OPERATIONS["/wins/file"].answer(data, options, settings.limits)
    streams.deliver(result, as_json, output)


@app.command()
@with_flags(FILE_OPERATIONS["/read"].options)
def read(
    file: File,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write this file.")] = None,
    as_json: AsJson = False,
    show_recipe: Annotated[
        bool,
        typer.Option("--show-recipe", help="Print the recipe, even of a refused file."),
    ] = False,
    **options: Any,
) -> None:
    """Print a file's judgments as JSON, to correct and hand to `report`.

    Where each table was found, and all that was assumed, go to standard error.
    """
    settings = load_settings()
    if output:
        streams.check_output(output, file)
    data = streams.read_input(file, settings.max_body_bytes)
    options = with_choices(data, options, settings.limits)
    if show_recipe:
        found = FILE_OPERATIONS["/inspect"].answer(data, options | {"limit": 0}, settings.limits)
        assert isinstance(found, Inspection)
        if found.recipe is not None:
            streams.write_output(output, f"{editable(found.recipe)}\n".encode())
        elif not found.problem:
            fail("This file is a model, and has no recipe.")
    reading = FILE_OPERATIONS["/read"].answer(data, options, settings.limits)
    assert isinstance(reading, Reading)
    if as_json and not show_recipe:
        streams.write_output(output, streams.json_of(reading))
        return
    if not show_recipe:
        streams.write_output(output, f"{editable(reading.body)}\n".encode())
    sys.stdout.flush()
    view_of(reading).print(stderr=True)


@app.command()
@with_flags(FILE_OPERATIONS["/inspect"].options)
def inspect(file: File, as_json: AsJson = False, **options: Any) -> None:
    """Show a file's cells by row and column, and any problem in reading them."""
    settings = load_settings()
    data = streams.read_input(file, settings.max_body_bytes)
    options = with_choices(data, options, settings.limits)
    streams.deliver(
        FILE_OPERATIONS["/inspect"].answer(data, options, settings.limits), as_json, None
    )


@app.command()
@with_flags({name: option_of(TemplateInput.model_fields[name]) for name in _TEMPLATE_FLAGS})
def template(
    file: Annotated[
        str | None, typer.Argument(help="JSON, as for POST /template; - for standard input.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Default: template.xlsx.")
    ] = None,
    criteria: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B,...", help="Write a sub-criterion as 'Cost > Fuel'."),
    ] = None,
    goal: Annotated[str, typer.Option(help="What the criteria serve.")] = "Goal",
    **options: Any,
) -> None:
    """Write a workbook of questions to fill in, which `report` then reads."""
    settings = load_settings()
    if output is None and (output := Path("template.xlsx")).exists():
        fail(f"{output} exists, and may hold answers. Name the new file with -o.")
    streams.format_of(output, file, ["xlsx"])
    if criteria:
        options["root"] = _tree(goal, items_of(criteria))
    if file:
        data = streams.read_input(file, settings.max_body_bytes)
        options = validated(dict[str, Any], data) | options
    if not options.keys() & {"alternatives", "root"}:
        fail("Give --alternatives, --criteria or both, or a JSON file.")
    streams.write_output(output, template_of(validated(TemplateInput, options), settings.limits))


def _tree(goal: str, paths: list[str]) -> dict[str, Any]:
    root: dict[str, Any] = {"name": goal, "children": []}
    for path in paths:
        node = root
        for name in map(str.strip, path.split(" > ")):
            if all(child["name"] != name for child in node["children"]):
                node["children"].append({"name": name, "children": []})
            node = next(child for child in node["children"] if child["name"] == name)
    return root
