"""A command for each operation of the core's table that `report` does not cover."""

import json
from typing import Any

from pairwise_core import list_indices
from pairwise_core.base import Input, Notice, Option, option_of, options_of, validated
from pairwise_core.files import KINDS, FileOptions
from pairwise_core.operations import OPERATIONS, Operation
from pairwise_service.cli import streams
from pairwise_service.cli.bodies import request_in
from pairwise_service.cli.flags import with_flags
from pairwise_service.cli.startup import load_settings
from pairwise_service.cli.streams import AsJson, OptionalFile, Output
from pairwise_service.settings import Settings

app = streams.new_app()


def flags_for(schema: type[Input]) -> dict[str, Option]:
    """Its options, and where it takes judgments, its labels and the options for reading a file."""
    options = {name: option for name, option in options_of(schema).items() if name != "kind"}
    if "labels" in schema.model_fields:
        options |= {"labels": option_of(schema.model_fields["labels"])} | options_of(FileOptions)
    return options


def request_from(
    file: str | None, schema: type[Input], options: dict[str, Any], settings: Settings
) -> tuple[dict[str, Any], list[Notice]]:
    data = None if file is None else streams.read_input(file, settings.max_body_bytes)
    return request_in(data, schema, options, settings.limits)


def _add_command(operation: Operation) -> None:
    name = operation.route.rpartition("/")[2]

    @app.command(name, help=f"{operation.summary}.\n\n{operation.description}")
    @with_flags(flags_for(operation.input))
    def command(
        file: OptionalFile = None, output: Output = None, as_json: AsJson = False, **options: Any
    ) -> None:
        streams.format_of(output, file, streams.RESULT_FORMATS)
        settings = load_settings()
        body, warnings = request_from(file, operation.input, options, settings)
        with streams.warning_on_error(warnings):
            result = operation.function(validated(operation.input, body), settings.limits)
        streams.deliver(result, as_json, output, file_warnings=warnings)


for _operation in OPERATIONS.values():
    if _operation.route not in [kind.route for kind in KINDS.values()]:
        _add_command(_operation)


@app.command("list-indices")
def _list_indices(as_json: AsJson = False) -> None:
    """List the inconsistency indices, by the names that --indices takes."""
    if as_json:
        print(json.dumps([index.to_dict() for index in list_indices()], indent=2))
        return
    width = max(len(index.name) for index in list_indices())
    for index in list_indices():
        streams.write_output(None, f"{index.name:{width}}  {index.title}\n".encode())
