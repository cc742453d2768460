"""The library's functions for files. One reader serves them all, and goes by content."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from pairwise_core.base import DEFAULT_LIMITS, Limits, PairwiseError, validated
from pairwise_core.decisions import Aggregate, Mean, Mode, Pooling
from pairwise_core.files._contents import Contents, FileAnalysis, FileOptions, read_contents
from pairwise_core.files._reading import Reading
from pairwise_core.files._tables.answers import Side
from pairwise_core.files.models import FileKind
from pairwise_core.indices import MethodChoice, RandomIndexChoice
from pairwise_core.judgments import Judgments

File = bytes | str | os.PathLike[str] | BinaryIO


def bytes_of(file: File) -> bytes:
    if isinstance(file, str | os.PathLike):
        return Path(file).read_bytes()
    data = file.read() if hasattr(file, "read") else file
    if not isinstance(data, bytes | bytearray | memoryview):
        message = "Give a path, a file opened in binary mode, or its bytes."
        raise PairwiseError.at("invalid_request", "/file", message)
    return bytes(data)


def _open(file: File, limits: Limits, **options: object) -> Contents:
    return read_contents(bytes_of(file), validated(FileOptions, options), limits)


def read_file(
    file: File,
    *,
    kind: FileKind | None = None,
    sheet: str | None = None,
    range: str | None = None,
    negative_favours: Side | None = None,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Reading:
    """Find the judgments in a file, and return the request that they stand for.

    The file may hold one matrix or list of pairs, a survey, a whole hierarchy or best-worst
    answers, among titles, totals and working copies. Nothing is analysed: check the request,
    correct it if need be, and pass it on. All that was assumed or skipped is in `warnings`.

    Parameters
    ----------
    file : path, bytes or binary file
        A workbook (xlsx, xls, ods), delimited or aligned text, Markdown, LaTeX, a matrix as a
        program writes it, JSON, or a model of R's ahp or of pyAHP. Its content decides which.
    kind : {"matrix", "group", "hierarchy", "best_worst"}, optional
        What the file holds. It is needed only where its tables could be people or criteria.
    sheet : str, optional
        The one sheet to read, by name. By default, all that are not hidden.
    range : str, optional
        The cells to read, labels included, such as ``"B3:F7"`` or ``"Sheet1!B3:F7"``.
    negative_favours : {"first", "second"}, optional
        On a signed scale such as −9…9, the side of "A vs B" that a negative answer favours.
    encoding : str, optional
        That of a text file, such as ``"cp1251"``, if it is guessed wrongly.
    limits : Limits
        The most that the file may hold.

    Returns
    -------
    Reading
        `kind`; `body`, the request; `route`, which takes it; `tables`, each one that was found
        with the part that it was given; and `warnings`. A faulty cell stays in `body`, and a
        warning names it.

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
    where = {"sheet": sheet, "range": range, "encoding": encoding}
    return _open(file, limits, kind=kind, negative_favours=negative_favours, **where).reading()


def read_judgments(
    file: File,
    *,
    sheet: str | None = None,
    range: str | None = None,
    negative_favours: Side | None = None,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Judgments:
    """Read one person's judgments of one question, and check them.

    Parameters
    ----------
    file, sheet, range, negative_favours, encoding, limits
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
    where = {"sheet": sheet, "range": range, "encoding": encoding}
    return _open(file, limits, negative_favours=negative_favours, **where).judgments(limits)


def analyze_file(
    file: File,
    *,
    kind: FileKind | None = None,
    sheet: str | None = None,
    range: str | None = None,
    negative_favours: Side | None = None,
    encoding: str | None = None,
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
    limits: Limits = DEFAULT_LIMITS,
) -> FileAnalysis:
    """Read a file, and analyse whatever it holds.

    An option that is left at None has the value that a JSON file gives it, or else the default of
    the function that analyses the file's kind.

    Parameters
    ----------
    file, kind, sheet, range, negative_favours, encoding, limits
        As for `read_file`.
    pooling, max_consistency_ratio, priority_mean
        As for `analyze_group`.
    mode, aggregate
        For a hierarchy only, as for `analyze_hierarchy`.
    indices, method, alpha, alpha_beta, random_index, threshold, seed
        As for `analyze`.

    Returns
    -------
    MatrixAnalysis, GroupAnalysis, HierarchyAnalysis or BestWorstAnalysis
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
    options = {
        "pooling": pooling,
        "max_consistency_ratio": max_consistency_ratio,
        "priority_mean": priority_mean,
        "mode": mode,
        "aggregate": aggregate,
        "indices": indices,
        "method": method,
        "alpha": alpha,
        "alpha_beta": alpha_beta,
        "random_index": random_index,
        "threshold": threshold,
        "seed": seed,
    }
    where = {"sheet": sheet, "range": range, "encoding": encoding}
    contents = _open(file, limits, kind=kind, negative_favours=negative_favours, **where)
    return contents.result({key: x for key, x in options.items() if x is not None}, limits)
