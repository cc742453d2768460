"""What can be asked of a file: read it, analyse it, or report on it.

The routes that take uploads, the terminal and the library all read this table.
"""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from pairwise_core.base import (
    DEFAULT_LIMITS,
    Input,
    Limits,
    Notice,
    Option,
    Result,
    listing,
    options_of,
    validated,
)
from pairwise_core.decisions import Aggregate, GroupAnalysis, HierarchyAnalysis, Mean, Mode, Pooling
from pairwise_core.files import (
    KINDS,
    Contents,
    File,
    FileKind,
    FileOptions,
    Inspection,
    InspectOptions,
    Reading,
    RecipeInput,
    Source,
    recipe_text,
    source_of,
)
from pairwise_core.indices import (
    INDICES,
    NEED_CYCLES,
    RECOMMENDED,
    MatrixAnalysis,
    MethodChoice,
    Preset,
    RandomIndexChoice,
)
from pairwise_core.judgments import JudgmentsInput, Repeats, as_request, from_python, lists_answers
from pairwise_core.operations import OPERATIONS
from pairwise_core.reports import Report
from pairwise_core.wins import WinsAnalysis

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
    function: Callable[[Contents, Options], Result]
    kind: FileKind | None = None
    """The one kind of file that it takes, if so."""

    def answer(self, data: bytes, options: Options, limits: Limits) -> Result:
        return self.function(*opened(data, options, limits, self.kind))


def opened(
    data: Source, options: Options, limits: Limits, kind: FileKind | None = None
) -> tuple[Contents, Options]:
    """What the file holds, and the options that are left for its analysis."""
    reading = {key: x for key, x in options.items() if key in FileOptions.model_fields}
    others = {key: x for key, x in options.items() if key not in reading}
    how = validated(FileOptions, reading)
    return Contents(
        data, how, limits, kind, others.get("compare_by"), others.get("repeats")
    ), others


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
        "answer also lists each table that was found, warns of all that was assumed, and gives the "
        "recipe by which the file was read.",
        options=options_of(FileOptions),
        result=Reading,
        function=lambda contents, _options: contents.reading(),
    ),
    FileOperation(
        name="inspect_file",
        route="/inspect",
        summary="Show a file's cells, and the best recipe for them",
        description="Get the cells of any file that opens, even one that `/read` refuses, with the "
        "best recipe so far and the problem that is left. Correct the recipe, and send it along.",
        options=options_of(FileOptions, InspectOptions),
        result=Inspection,
        function=Contents.inspection,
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
        function=Contents.result,
        kind="matrix",
    ),
    FileOperation(
        name="analyze_group_file",
        route="/group/file",
        summary="Combine the survey in a file",
        description="Analyse a survey, long or wide, or a workbook with a matrix for each member.",
        options=_options_with("/group"),
        result=GroupAnalysis,
        function=Contents.result,
        kind="group",
    ),
    FileOperation(
        name="analyze_hierarchy_file",
        route="/hierarchy/file",
        summary="Decide with the hierarchy in a file",
        description="Analyse a workbook, survey or model that holds a whole decision. The "
        "`warnings` say what was assumed in tying its matrices to their criteria.",
        options=_options_with("/hierarchy"),
        result=HierarchyAnalysis,
        function=Contents.result,
        kind="hierarchy",
    ),
    FileOperation(
        name="analyze_wins_file",
        route="/wins/file",
        summary="Rank by the wins in a file",
        description="Analyse a list of results, with winners, counts or scores, or a square table "
        "of how often the row beat the column.",
        options=_options_with("/wins"),
        result=WinsAnalysis,
        function=Contents.result,
        kind="wins",
    ),
]

FILE_OPERATIONS = {operation.route: operation for operation in _TABLE}

_SCHEMAS: list[type[Input]] = [
    FileOptions,
    *(OPERATIONS[kind.route].input for kind in KINDS.values()),
]
ANY_OPTIONS = options_of(*_SCHEMAS)
"""For a file of any kind."""
_ALL_INDICES_UP_TO = 7
REPORT_OPTIONS = options_of(*_SCHEMAS, defaults=RECOMMENDED)
REPORT_OPTIONS["preset"] = ANY_OPTIONS["preset"]._replace(
    description="`recommended`, the default, allows for missing pairs and says how sure the winner "
    "is. `classical` has the defaults of the other routes. An option that is given wins."
)
REPORT_OPTIONS["indices"] = ANY_OPTIONS["indices"]._replace(
    description=f"The indices to show. By default a matrix of up to {_ALL_INDICES_UP_TO} "
    "alternatives gets all, a larger one those that do not range over cycles, and groups and "
    "hierarchies none."
)


def report_file(
    file: File | Reading | Mapping[str, Any] | Any,
    *,
    kind: FileKind | None = None,
    sheet: str | None = None,
    range: str | None = None,
    negative_favours: Literal["first", "second"] | None = None,
    encoding: str | None = None,
    recipe: RecipeInput = None,
    preset: Preset | None = None,
    uncertainty: bool | None = None,
    compare_by: str | None = None,
    method: MethodChoice | None = None,
    random_index: RandomIndexChoice | float | None = None,
    threshold: float | None = None,
    pooling: Pooling | None = None,
    max_consistency_ratio: float | None = None,
    priority_mean: Mean | None = None,
    mode: Mode | None = None,
    aggregate: Aggregate | None = None,
    indices: Sequence[str] | None = None,
    alpha: float | None = None,
    alpha_beta: Sequence[float] | None = None,
    seed: int | None = None,
    diagnostics: bool | None = None,
    limit: int | None = None,
    repeats: Repeats | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Report:
    """Analyse whatever a file holds, and describe the outcome for people.

    A report has the ranking, each matrix with its verdict and what to revisit, the respondents,
    the sensitivity, the methods, and what was read and assumed. An option that is None is taken
    from the file, if that is JSON and has it. One that does not apply gets a warning.

    Parameters
    ----------
    file : path, bytes, binary file, mapping or data frame
        Anything that `read_file` takes or returns, a request such as its `body`, a survey's data
        frame, or judgments as `analyze` takes them.
    kind, sheet, range, negative_favours, encoding, recipe
        How to read the file, as for `read_file`.
    preset, uncertainty, method, random_index, pooling
        As for `analyze` and `analyze_group`, but the preset is ``"recommended"`` by default.
    threshold, alpha, alpha_beta, seed, repeats
        As for `analyze`.
    max_consistency_ratio, priority_mean, compare_by
        As for `analyze_group`.
    mode, aggregate
        As for `analyze_hierarchy`.
    diagnostics, limit
        As for `analyze_wins`.
    indices : sequence of str, optional
        By default, a single matrix of up to 7 alternatives gets all, a larger one those that do
        not range over cycles, and groups and hierarchies none.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    Report
        ``save("out.xlsx")`` writes it, as do ``.html`` and ``.csv``. `result` is the analysis.

    Raises
    ------
    PairwiseError
        If the file cannot be read, or its judgments cannot be used.

    Examples
    --------
    >>> report = report_file(b",tea,milk\\ntea,1,3\\nmilk,,1")
    >>> report
    <Report: tea 0.750, milk 0.250; undetermined>
    >>> report.render("html")[:15]
    b'<!doctype html>'
    """
    recipe = recipe_text(recipe)
    options = {name: x for name, x in locals().items() if name in ANY_OPTIONS and x is not None}
    return report_of(_source_for(file), options, limits)


def _source_for(given: Any) -> Source:
    """A file or a frame of answers as it is, and anything else as the JSON of its request."""
    is_file = isinstance(given, bytes | str | os.PathLike) or callable(getattr(given, "read", None))
    if is_file or lists_answers(given):
        return source_of(given)
    body = given.body if isinstance(given, Reading) else given
    return json.dumps(from_python(dict[str, Any], as_request(body)), default=str).encode()


def report_of(
    data: Source,
    options: Options,
    limits: Limits,
    *,
    preset: Preset = "recommended",
    every_index: bool = False,
) -> Report:
    """Report on a file, under `preset` unless it or the options name another.

    `every_index` keeps the route's own choice of indices, which may be slow to start.
    """
    contents, options = opened(data, options, limits)
    reading = contents.reading()
    schema = OPERATIONS[reading.route].input
    options, ignored = without_foreign_options(options, schema)
    defaults: dict[str, Any] = {"preset": preset}
    request = contents.request(options, defaults)
    untold = schema.model_fields.keys() - options.keys() - reading.body.keys()
    implied = RECOMMENDED if preset == "recommended" and "preset" in untold else {}
    chosen = {key: x for key, x in implied.items() if key in untold and isinstance(x, str)}
    if not every_index:
        defaults["indices"] = _quick_indices(request)
    result = contents.result(options, defaults)
    result.warnings += ignored
    return Report(result, reading, request, chosen, limits)


def _quick_indices(request: Input) -> list[str]:
    if not isinstance(request, JudgmentsInput):
        return []
    is_small = request.size_hint() <= _ALL_INDICES_UP_TO
    return [name for name in INDICES if is_small or name not in NEED_CYCLES]


def without_foreign_options(
    fields: Options, schema: type[Input]
) -> tuple[dict[str, Any], list[Notice]]:
    """Without the options of other operations. A misspelt one stays, and is refused."""
    foreign = [name for name in fields if name in ANY_OPTIONS and name not in schema.model_fields]
    kept = {name: value for name, value in fields.items() if name not in foreign}
    message = f"Ignored, as having no meaning for this input: {listing(foreign, 20)}."
    return kept, [Notice("option_ignored", message)] if foreign else []
