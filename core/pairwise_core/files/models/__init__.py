"""Files that already are models: our JSON and our template, the R package ahp's, and pyAHP's."""

import re
import zlib
from contextlib import suppress
from dataclasses import replace

from pairwise_core.base import Limits, Notice, PairwiseError, WorkMeter, check_bulk
from pairwise_core.files.formats import is_workbook
from pairwise_core.files.formats.archive import Archive
from pairwise_core.files.formats.decoding import decode
from pairwise_core.files.models.json_models import SCHEMAS, json_model
from pairwise_core.files.models.model import Model
from pairwise_core.files.models.r_ahp import r_ahp_model
from pairwise_core.files.models.template import template_model

__all__ = ["Model", "read_model"]

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
_MAY_BE_JSON = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*+[\[{]")
_GOAL = re.compile(r"^Goal *:", re.MULTILINE)
_CHILDREN = re.compile(r"[ {]children *:")
_SUPER_DECISIONS = re.compile(rb"^(?:\xef\xbb\xbf)?set top_net \[getTopNet ", re.MULTILINE)
_HEAD, _FIRST_PARTS = 4096, 8


def read_model(data: bytes, encoding: str | None, limits: Limits) -> Model | None:
    """The model that a file holds, or None if it is to be read as cells."""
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
    notices: list[Notice] = []
    is_wide = b"\0" in data[:8]
    if _MAY_BE_JSON.match(data) and not is_wide:
        check_bulk(data, SCHEMAS, limits)
    text, model = decode(data, encoding, notices), None
    if _JSON.match(text):
        if is_wide:
            check_bulk(text.encode(), SCHEMAS, limits)
        model = json_model(text, limits)
    elif _GOAL.search(text) and _CHILDREN.search(text):
        model = r_ahp_model(text, limits)
    return model and replace(model, notices=notices + model.notices)


def _heads(data: bytes, limits: Limits) -> list[bytes]:
    """How the file begins, or else what is packed in it by gzip or zip."""
    with suppress(Exception):  # Damage is reported when the file is opened.
        if data.startswith(b"\x1f\x8b"):
            return [zlib.decompressobj(wbits=31).decompress(data, _HEAD)]
        if data.startswith(b"PK"):
            archive = Archive(data, WorkMeter(limits))
            return [archive.unpack(part, _HEAD) for part in list(archive.parts)[:_FIRST_PARTS]]
    return [data[:_HEAD]]
