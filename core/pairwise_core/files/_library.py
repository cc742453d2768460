"""The library's functions for files. One reader serves them all, and goes by content."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from pairwise_core.base import DEFAULT_LIMITS, Limits, PairwiseError, validated
from pairwise_core.decisions import Aggregate, Mean, Mode, Pooling, without_collections
from pairwise_core.files._contents import Contents, FileOptions, Source
from pairwise_core.files._frames import sheet_of
from pairwise_core.files._reading import Inspection, Reading
from pairwise_core.files.kinds import FileAnalysis, FileKind
from pairwise_core.files.recipe import Side
from pairwise_core.indices import MethodChoice, Preset, RandomIndexChoice
from pairwise_core.judgments import Judgments, Repeats

File = bytes | str | os.PathLike[str] | BinaryIO
RecipeInput = Mapping[str, Any] | str | None


def _bytes_of(file: File) -> bytes:
    if isinstance(file, str | os.PathLike):
        return Path(file).read_bytes()
    data = file.read() if hasattr(file, "read") else file
    if not isinstance(data, bytes | bytearray | memoryview):
        message = "Give a path, a file opened in binary mode, or its bytes."
        raise PairwiseError.at("invalid_request", "/file", message)
    return bytes(data)


def source_of(file: File) -> Source:
    """A file's bytes, or a data frame's cells."""
    return (not isinstance(file, list | tuple) and sheet_of(file)) or _bytes_of(file)


def recipe_text(recipe: RecipeInput) -> str | None:
    """A recipe as JSON. A fraction in it may be a `Fraction`."""
    if recipe is None or isinstance(recipe, str):
        return recipe
    try:
        return json.dumps(dict(recipe), default=str)
    except (TypeError, ValueError, RecursionError):
        message = "The recipe must be a dict of JSON data, or its text."
        raise PairwiseError.at("invalid_request", "/recipe", message) from None


def _open(arguments: dict[str, Any], route: FileKind | None = None) -> Contents:
    """The contents for a call of one of the functions below."""
    options = {name: x for name, x in arguments.items() if name in FileOptions.model_fields}
    options["recipe"] = recipe_text(options["recipe"])
    source, limits = source_of(arguments["file"]), arguments["limits"]
    of_analysis = arguments.get("compare_by"), arguments.get("repeats")
    return Contents(source, validated(FileOptions, options), limits, route, *of_analysis)


def read_file(
    file: File,
    *,
    kind: FileKind | None = None,
    sheet: str | None = None,
    range: str | None = None,
    negative_favours: Side | None = None,
    encoding: str | None = None,
    recipe: RecipeInput = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Reading:
    """Find the judgments in a file, and return the request that they stand for.

    The file may hold one matrix or list of pairs, a survey, a whole hierarchy, best-worst
    answers or wins, among titles, totals and working copies. Nothing is analysed: check the
    request, correct it if need be, and pass it on. All that was assumed is in `warnings`.

    Parameters
    ----------
    file : path, bytes, binary file or data frame
        A workbook (xlsx, xls, ods), delimited or aligned text, Markdown, LaTeX, a matrix as a
        program writes it, JSON, or a model of R's ahp or of pyAHP. Its content decides which.
    kind : {"matrix", "group", "hierarchy", "best_worst", "wins"}, optional
        What the file holds. It is needed only where it could be read in several ways.
    sheet : str, optional
        The one sheet to read, by name. By default, all that are not hidden.
    range : str, optional
        The cells to read, labels included, such as ``"B3:F7"`` or ``"Sheet1!B3:F7"``.
    negative_favours : {"first", "second"}, optional
        On a signed scale such as −9…9, the side of "A vs B" that a negative answer favours.
    encoding : str, optional
        That of a text file, such as ``"cp1251"``, if it is guessed wrongly.
    recipe : dict or JSON text, optional
        Where the file keeps its answers and what they mean. What it leaves out is detected.
    limits : Limits
        The most that the file may hold, and the most work that reading it may take.

    Returns
    -------
    Reading
        `kind`; `body`, the request; `route`, which takes it; `tables`, each one that was found
        with the part that it was given; `warnings`; and `recipe`, which reads it so again. A
        faulty cell stays in `body`, and a warning names it.

    Raises
    ------
    PairwiseError
        If the file holds no judgments, or could be read in several ways. Then its `choices` has
        the options for each.

    Examples
    --------
    >>> reading = read_file(b";tea;milk\\ntea;1;0,5\\nmilk;;1")
    >>> reading.kind, reading.body
    ('matrix', {'labels': ['tea', 'milk'], 'matrix': [[1, '1/2'], [None, 1]]})

    Notes
    -----
    The time grows in proportion to the number of cells.
    """
    return _open(locals()).reading()


def inspect_file(
    file: File,
    *,
    offset: int = 0,
    limit: int = 100,
    kind: FileKind | None = None,
    sheet: str | None = None,
    range: str | None = None,
    negative_favours: Side | None = None,
    encoding: str | None = None,
    recipe: RecipeInput = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Inspection:
    """Show a file's cells and the best recipe for them, even if `read_file` refuses it.

    Parameters
    ----------
    file, kind, sheet, range, negative_favours, encoding, recipe, limits
        As for `read_file`.
    offset, limit : int
        How many rows of each sheet to pass over, and the most to give.

    Returns
    -------
    Inspection
        `sheets`, with their cells as text; `recipe`, to correct and pass to `read_file`; the
        `problem` that keeps it from giving a ranking, if any; and `warnings`.

    Raises
    ------
    PairwiseError
        If the file does not open at all.

    Examples
    --------
    >>> found = inspect_file(b"id,Q1,Q2,Q3\\n1,4,12,9\\n2,3,15,8")
    >>> found.problem.code, found.recipe["tables"][0]["questions"][0]
    ('coded_questions', {'column': 'B', 'a': 'a1', 'b': 'a2'})
    """
    return _open(locals()).inspection({"offset": offset, "limit": limit})


def read_judgments(
    file: File,
    *,
    sheet: str | None = None,
    range: str | None = None,
    negative_favours: Side | None = None,
    encoding: str | None = None,
    recipe: RecipeInput = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Judgments:
    """Read one person's judgments of one question, and check them.

    Parameters
    ----------
    file, sheet, range, negative_favours, encoding, recipe, limits
        As for `read_file`.

    Returns
    -------
    Judgments
        The matrix, for `analyze`, `advise` or `complete`. Its `warnings` name all that was
        skipped or reinterpreted.

    Raises
    ------
    PairwiseError
        If a cell is faulty, which it names, or the file holds several sets of judgments.

    Examples
    --------
    >>> read_judgments(b";tea;milk\\ntea;1;0,5\\nmilk;;1").to_matrix()
    [[1.0, 0.5], [2.0, 1.0]]
    """
    return _open(locals(), "matrix").judgments()


def analyze_file(
    file: File,
    *,
    kind: FileKind | None = None,
    sheet: str | None = None,
    range: str | None = None,
    negative_favours: Side | None = None,
    encoding: str | None = None,
    recipe: RecipeInput = None,
    preset: Preset | None = None,
    uncertainty: bool | None = None,
    compare_by: str | None = None,
    pooling: Pooling | None = None,
    max_consistency_ratio: float | None = None,
    priority_mean: Mean | None = None,
    mode: Mode | None = None,
    aggregate: Aggregate | None = None,
    indices: Sequence[str] | None = None,
    method: MethodChoice | None = None,
    alpha: float | None = None,
    alpha_beta: Sequence[float] | None = None,
    random_index: RandomIndexChoice | float | None = None,
    threshold: float | None = None,
    seed: int | None = None,
    diagnostics: bool | None = None,
    limit: int | None = None,
    repeats: Repeats | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> FileAnalysis:
    """Read a file, and analyse whatever it holds.

    An option that is left at None has the value that a JSON file gives it, or else the default of
    the function that analyses the file's kind.

    Parameters
    ----------
    file, kind, sheet, range, negative_favours, encoding, recipe, limits
        As for `read_file`.
    preset, uncertainty, compare_by, pooling, max_consistency_ratio, priority_mean
        As for `analyze_group`.
    mode, aggregate
        For a hierarchy only, as for `analyze_hierarchy`.
    indices, method, alpha, alpha_beta, random_index, threshold, seed, repeats
        As for `analyze`.
    diagnostics, limit
        For wins only, as for `analyze_wins`.

    Returns
    -------
    MatrixAnalysis, GroupAnalysis, HierarchyAnalysis, BestWorstAnalysis or WinsAnalysis
        Each has `weights`. Its `warnings` begin with what was assumed or skipped in the file.

    Raises
    ------
    PairwiseError
        As `read_file` does, and for a faulty cell, which it names. In a group, a faulty cell
        fails only its member.

    Examples
    --------
    >>> survey = b"Name,tea vs milk\\nAnn,2\\nBo,8"
    >>> {label: round(weight, 3) for label, weight in analyze_file(survey).weights.items()}
    {'tea': 0.8, 'milk': 0.2}
    """
    arguments = dict(locals())
    unused = {"file", "limits", *FileOptions.model_fields}
    options = {name: x for name, x in arguments.items() if name not in unused and x is not None}
    with without_collections():  # Until the cells are freed, so that they are never searched.
        return _open(arguments).result(options)
