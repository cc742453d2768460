"""Which kind of model a file holds, if any."""

import re
import zlib
from contextlib import suppress
from typing import Any

from pairwise_core.base import (
    Input,
    Limits,
    Notice,
    PairwiseError,
    WorkMeter,
    check_bulk,
    validated,
)
from pairwise_core.decisions import BestWorstInput, GroupInput, HierarchyInput
from pairwise_core.files.formats import is_workbook
from pairwise_core.files.formats.archive import Archive
from pairwise_core.files.formats.decoding import decode
from pairwise_core.files.formats.literals import literal_rows
from pairwise_core.files.models.model import Body, FileKind, Model
from pairwise_core.files.models.pyahp import pyahp_model
from pairwise_core.files.models.r_ahp import r_ahp_model
from pairwise_core.files.models.template import template_model
from pairwise_core.judgments import JudgmentsInput

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
_MAY_BE_JSON = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*+[\[{]")
_GOAL = re.compile(r"^Goal *:", re.MULTILINE)
_CHILDREN = re.compile(r"[ {]children *:")
_SUPER_DECISIONS = re.compile(rb"^(?:\xef\xbb\xbf)?set top_net \[getTopNet ", re.MULTILINE)
_HEAD, _FIRST_PARTS = 4096, 8
_GROUP_OPTIONS = GroupInput.model_fields.keys() - BestWorstInput.model_fields.keys()
_REQUESTS = (JudgmentsInput, GroupInput, HierarchyInput, BestWorstInput)


class _SavedReading(Input):
    """What `/read` answers, as far as it can be bulky."""

    body: JudgmentsInput | GroupInput | HierarchyInput | BestWorstInput


class _PyAhp(Input):
    preferenceMatrices: dict[str, list[list[float]]]


def read_model(data: bytes, encoding: str | None, limits: Limits) -> Model | None:
    """None if the file is to be read as cells."""
    if any(map(_SUPER_DECISIONS.search, _heads(data, limits))):
        message = (
            "The file is a SuperDecisions model, which cannot be read. Copy its comparison "
            "matrices into a spreadsheet, each under the name of its criterion, and send that."
        )
        raise PairwiseError.at("unsupported_format", "/file", message)
    if is_workbook(data):
        return template_model(data, limits)
    # A quick look, in any encoding, saves decoding a large table twice.
    if not (_MAY_BE_JSON.match(data) or b"children" in data or b"c\0h\0i\0" in data):
        return None
    is_wide = b"\0" in data[:8]
    if _MAY_BE_JSON.match(data) and not is_wide:
        _check_bulk(data, limits)
    notices: list[Notice] = []
    text = decode(data, encoding, notices)
    model = None
    if _JSON.match(text):
        if is_wide:
            _check_bulk(text.encode(), limits)
        model = _json_model(text, limits)
    elif _GOAL.search(text) and _CHILDREN.search(text):
        model = r_ahp_model(text, limits)
    if model:
        model.notices[:0] = notices
    return model


def _heads(data: bytes, limits: Limits) -> list[bytes]:
    """How the file begins, or else what is packed in it by gzip or zip."""
    with suppress(Exception):  # Damage is reported when the file is opened.
        if data.startswith(b"\x1f\x8b"):
            return [zlib.decompressobj(wbits=31).decompress(data, _HEAD)]
        if data.startswith(b"PK"):
            archive = Archive(data, WorkMeter(limits))
            return [archive.unpack(part, _HEAD) for part in list(archive.parts)[:_FIRST_PARTS]]
    return [data[:_HEAD]]


def _check_bulk(document: bytes, limits: Limits) -> None:
    check_bulk(document, (*_REQUESTS, _SavedReading, _PyAhp), limits)


def _json_model(text: str, limits: Limits) -> Model | None:
    try:
        content: Any = validated(object, text.encode())
    except PairwiseError:
        if text.lstrip().startswith("[") and literal_rows(text, WorkMeter(limits), []):
            return None  # Python's [[1, 3], [1/3, 1]].
        raise
    if isinstance(content, list):
        key = "matrix"
        if content and isinstance(content[0], dict):
            key = "members" if "name" in content[0] else "comparisons"
        content = {key: content}
    if "preferenceMatrices" in content:
        return pyahp_model(content, limits)
    if "kind" in content and isinstance(content.get("body"), dict):
        kind = validated(FileKind, content["kind"])  # type: ignore[arg-type,var-annotated]
        return Model(kind, content["body"])
    return Model(_kind_of(content), content)


def _kind_of(body: Body) -> FileKind:
    if "root" in body:
        return "hierarchy"
    members = body.get("members")
    if members is None:
        return "best_worst" if _is_best_worst(body) else "matrix"
    # A group's members may give best-worst answers too. Its options show which route is meant.
    all_best_worst = isinstance(members, list) and members and all(map(_is_best_worst, members))
    return "best_worst" if all_best_worst and _GROUP_OPTIONS.isdisjoint(body) else "group"


def _is_best_worst(body: object) -> bool:
    return isinstance(body, dict) and any(
        body.get(key) is not None for key in ("best", "worst", "best_to_others", "others_to_worst")
    )
