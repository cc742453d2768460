"""Flags that are made from the schemas of input, so that no option of a route can lack one."""

import csv
import inspect
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

import typer

from pairwise_core.base import Limits, Option, PairwiseError, branches
from pairwise_core.file_operations import opened
from pairwise_core.reports import choice_line
from pairwise_service.cli.startup import fail

Command = Callable[..., None]
_RECIPE = Option(str, "A file with the recipe to read by, or its JSON.", None)
_CHOOSE = Option(list[str], "The number of a choice that was offered; several, in order.", None)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def with_flags(options: Mapping[str, Option]) -> Callable[[Command], Command]:
    """Give a command a flag for each option. Those that are used reach its `**options`.

    An error in the input ends the command with a message, and exit status 1.
    """
    if "recipe" in options:
        options = {**options, "recipe": _RECIPE, "choose": _CHOOSE}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**arguments: Any) -> None:
            for name, option in options.items():
                if (given := arguments.pop(name)) is not None:
                    arguments[name] = (
                        _recipe_in(given) if name == "recipe" else _value(given, option)
                    )
            try:
                command(**arguments)
            except PairwiseError as error:
                fail(*_lines(error))

        own = list(inspect.signature(command).parameters.values())[:-1]
        parameters = own + [_parameter(name, option) for name, option in options.items()]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate


def _parameter(name: str, option: Option) -> inspect.Parameter:
    kinds = list(branches(option.annotation))
    flag, text, metavar = flag_of(name), option.description.replace("`", ""), None
    kind: Any = kinds[0] if kinds in ([bool], [int], [float]) else str
    if kind is bool:
        flag += f"/--no-{flag[2:]}"
    elif option.is_list:
        kind, metavar = list[str], "N" if name == "choose" else "A,B,..."
    elif choices := [x for each in kinds if get_origin(each) is Literal for x in get_args(each)]:
        text += f" [{'|'.join(choices + ['NUMBER'] * (float in kinds))}]"
    info = typer.Option(flag, help=text, metavar=metavar, show_default=False)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, info]
    )


def _recipe_in(given: str) -> str:
    if given.lstrip().startswith("{"):
        return given
    try:
        data = Path(given).read_bytes()
        return data.decode(json.detect_encoding(data))  # Windows may have saved it as UTF-16.
    except (OSError, ValueError) as error:
        fail(f"The recipe {given} cannot be read: {getattr(error, 'strerror', 'it is not UTF-8')}.")


def with_choices(data: bytes | None, options: dict[str, Any], limits: Limits) -> dict[str, Any]:
    """The options, with those of each choice that `--choose` names in its place."""
    numbers = options.get("choose", []) if data is not None else []
    options = {name: value for name, value in options.items() if name != "choose"}
    for number in numbers:
        try:
            warnings = opened(data or b"", options, limits)[0].reading().warnings
            choices = [choice for each in warnings for choice in each.choices or ()]
        except PairwiseError as error:
            choices = error.choices
        if number not in [str(at + 1) for at in range(len(choices))]:
            fail(f"There is no choice {number}. Leave it out to see those that there are.")
        options |= choices[int(number) - 1].options
    return options


def items_of(given: list[str]) -> list[str]:
    """A list is one flag with commas, or the flag again for each item."""
    if len(given) > 1:
        return given
    return next(csv.reader([" ".join(given[0].splitlines())], skipinitialspace=True), [])


def _value(given: Any, option: Option) -> Any:
    kinds = list(branches(option.annotation))
    if not option.is_list:
        return _number_or_text(given, kinds)
    items = [item for kind in kinds for inner in get_args(kind) for item in branches(inner)]
    return [_number_or_text(each, items) for each in items_of(given)]


def _number_or_text(given: Any, kinds: list[Any]) -> Any:
    """What is neither is left for the schema to refuse."""
    if float in kinds:
        with suppress(ValueError):
            return float(given)
    return given


def _lines(error: PairwiseError) -> list[str]:
    others = dict.fromkeys(fault.message for fault in error.errors[1:] if fault.pointer != "/file")
    lines = [error.detail, *(line for line in others if not error.detail.startswith(line))]
    return lines + [choice_line(choice, at) for at, choice in enumerate(error.choices, 1)]
