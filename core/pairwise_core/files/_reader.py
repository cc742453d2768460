"""The library's functions for files. One reader serves them all, and goes by content."""

import os
from pathlib import Path
from typing import Any, BinaryIO

from pairwise_core.base import DEFAULT_LIMITS, Limits, validated
from pairwise_core.files._contents import Contents, FileAnalysis, FileOptions, read_contents
from pairwise_core.files._models import FileKind
from pairwise_core.files._reading import Reading
from pairwise_core.files._tables.answers import Side
from pairwise_core.judgments import Judgments

File = bytes | str | os.PathLike[str] | BinaryIO


def _open(file: File, limits: Limits, **options: object) -> Contents:
    if isinstance(file, str | os.PathLike):
        file = Path(file).read_bytes()
    data = file if isinstance(file, bytes) else file.read()
    return read_contents(data, validated(FileOptions, options), limits)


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

    >>> read_file(b";tea;milk\\ntea;1;0,5\\nmilk;;1").body
    {'labels': ['tea', 'milk'], 'matrix': [[1, 0.5], [None, 1]]}
    """
    where = {"sheet": sheet, "range": range, "encoding": encoding}
    return _open(file, limits, kind=kind, negative_favours=negative_favours, **where).reading()


def read_judgments(file: File, *, limits: Limits = DEFAULT_LIMITS, **options: Any) -> Judgments:
    """Read one set of judgments from a path, a binary file, or its bytes.

    The options are `sheet`, `range`, `negative_favours` and `encoding`.

    >>> read_judgments(b";tea;milk\\ntea;1;0,5\\nmilk;;1").to_matrix()
    [[1.0, 0.5], [2.0, 1.0]]
    """
    return _open(file, limits, **options).judgments(limits)


def analyze_file(file: File, *, limits: Limits = DEFAULT_LIMITS, **options: Any) -> FileAnalysis:
    """Analyse whatever a file holds.

    Takes the options of `read_file` and of `analyze_group`.
    """
    reading = {name: options.pop(name) for name in FileOptions.model_fields if name in options}
    return _open(file, limits, **reading).result(options, limits)
