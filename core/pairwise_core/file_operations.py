"""What can be asked of a file: read it, analyse it, or report on it.

The routes that take uploads, the terminal and the library all read this table.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pairwise_core.base import Limits, Option, Result, options_of, validated
from pairwise_core.decisions import GroupAnalysis, HierarchyAnalysis
from pairwise_core.files import Contents, FileOptions, Reading, read_contents
from pairwise_core.indices import MatrixAnalysis
from pairwise_core.operations import OPERATIONS

Options = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class FileOperation:
    name: str
    """The spec's operation id."""
    route: str
    summary: str
    description: str
    options: dict[str, Option]
    result: type[Result]
    function: Callable[[Contents, Options, Limits], Result]

    def answer(self, data: bytes, options: Options, limits: Limits) -> Result:
        return self.function(*_opened(data, options, limits), limits)


def _opened(data: bytes, options: Options, limits: Limits) -> tuple[Contents, Options]:
    """What the file holds, and the options that are left for its analysis."""
    reading = {key: x for key, x in options.items() if key in FileOptions.model_fields}
    others = {key: x for key, x in options.items() if key not in reading}
    return read_contents(data, validated(FileOptions, reading), limits), others


def _options_with(route: str) -> dict[str, Option]:
    """The route says what the file is, so there is no `kind` to choose."""
    options = options_of(FileOptions, OPERATIONS[route].input)
    return {name: option for name, option in options.items() if name != "kind"}


_TABLE = [
    FileOperation(
        name="read_file",
        route="/read",
        summary="Find the judgments in a file",
        description="Get the request that a file stands for, ready to check, edit and send. The "
        "answer also lists each table that was found, and warns of all that was assumed.",
        options=options_of(FileOptions),
        result=Reading,
        function=lambda contents, _options, _limits: contents.reading(),
    ),
    FileOperation(
        name="analyze_file",
        route="/indices/file",
        summary="Weigh the matrix in a file",
        description="Analyse a matrix or a list of pairs, as a spreadsheet saved it. The answer "
        "has the `matrix` as it was read, and `warnings` for all that was skipped or "
        "reinterpreted. An error names the cell, such as `C4`.",
        options=_options_with("/indices"),
        result=MatrixAnalysis,
        function=Contents.analysis,
    ),
    FileOperation(
        name="analyze_group_file",
        route="/group/file",
        summary="Combine the survey in a file",
        description="Analyse a survey, long or wide, or a workbook with a matrix for each member.",
        options=_options_with("/group"),
        result=GroupAnalysis,
        function=Contents.group,
    ),
    FileOperation(
        name="analyze_hierarchy_file",
        route="/hierarchy/file",
        summary="Decide with the hierarchy in a file",
        description="Analyse a workbook, survey or model that holds a whole decision. The "
        "`warnings` say what was assumed in tying its matrices to their criteria.",
        options=_options_with("/hierarchy"),
        result=HierarchyAnalysis,
        function=Contents.hierarchy,
    ),
]

FILE_OPERATIONS = {operation.route: operation for operation in _TABLE}
