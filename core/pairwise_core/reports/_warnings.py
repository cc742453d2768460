"""A result's doubts with their choices, and its notes."""

import shlex
from collections.abc import Iterable
from itertools import count

from pairwise_core.base import Choice, Notice, printable
from pairwise_core.reports._document import Part, Section, Sentence, sentences

_LONGEST_RECIPE = 200
_IN_PYTHON = "To follow one, read the file again with its options, from this warning's `choices`."
_IN_A_REPORT = "To follow one, open the file on the service's page, or see `pairwise read`."


def choice_line(choice: Choice, number: int) -> str:
    """The line that tells a terminal's user how to follow a choice.

    `number` is its place, from 1, among all the choices of the error or of the warnings.

    >>> choice_line(Choice("Different people", {"kind": "group", "recipe": "{}"}), 1)
    'Different people: add --kind group'
    """
    ways = [{name: value for name, value in choice.options.items() if name != "recipe"}]
    if 0 < len(recipe := choice.options.get("recipe", "")) <= _LONGEST_RECIPE:
        ways.append({"recipe": recipe})
    # A flag is of no use if showing it would change it, as with two spaces in a sheet's name.
    usable = (flags for flags in map(_flags, ways) if flags and printable(flags) == flags)
    return f"{printable(choice.label)}: add {next(usable, f'--choose {number}')}"


def _flags(options: dict[str, str]) -> str:
    return " ".join(f"--{name.replace('_', '-')} {shlex.quote(x)}" for name, x in options.items())


def doubts_section(warnings: Iterable[Notice], headline: str, brief: bool) -> Section:
    """Each doubt with its choices, but for those that the headline already tells."""
    parts: list[Part] = []
    numbers = count(1)
    for warning in warnings:
        choices = warning.choices or []
        lines = [choice_line(choice, next(numbers)) for choice in choices]
        if warning.level != "doubt" or (warning.message in headline and not choices):
            continue
        parts.append(Sentence(warning.message, "undetermined"))
        if choices:
            labels = "; ".join(f"“{choice.label}”" for choice in choices)
            how = _IN_PYTHON if brief else _IN_A_REPORT
            parts.append(Sentence(f"Choices: {labels}. {how}", in_terminal=lines))
    return Section("Doubts", parts)


def note_sentences(warnings: Iterable[Notice]) -> list[Part]:
    return sentences(dict.fromkeys(each.message for each in warnings if each.level == "note"))
