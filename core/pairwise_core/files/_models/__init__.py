"""Files that spell out a whole request, and so need no search for tables."""

import re
from typing import Any, Literal, NamedTuple

from typing_extensions import TypeAliasType

from pairwise_core.base import Limits, Notice, validated
from pairwise_core.files._cells.decoding import decode

FileKind = TypeAliasType("FileKind", Literal["matrix", "group", "hierarchy", "best_worst"])
_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')


class Model(NamedTuple):
    kind: FileKind
    body: dict[str, Any]
    notices: list[Notice]


def read_model(data: bytes, encoding: str | None, limits: Limits) -> Model | None:
    """A request body, or just its matrix, comparisons or members."""
    notices: list[Notice] = []
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return None
    if not _JSON.match(text := decode(data, encoding, notices)):
        return None
    body: Any = validated(object, text.encode())
    if isinstance(body, list):
        key = "matrix"
        if body and isinstance(body[0], dict):
            key = "members" if "name" in body[0] else "comparisons"
        body = {key: body}
    if "root" in body:
        return Model("hierarchy", body, notices)
    return Model("group" if "members" in body else "matrix", body, notices)
