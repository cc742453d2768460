"""Files that already are models: our JSON and our template, the R package ahp's, and pyAHP's."""

import re
from dataclasses import replace

from pairwise_core.base import Limits, Notice
from pairwise_core.files.formats.decoding import decode
from pairwise_core.files.models.json_models import json_model
from pairwise_core.files.models.model import Model
from pairwise_core.files.models.r_ahp import r_ahp_model

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
_MAY_BE_JSON = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*+[\[{]")
_GOAL = re.compile(r"^Goal *:", re.MULTILINE)
_CHILDREN = re.compile(r"[ {]children *:")


def text_model(data: bytes, encoding: str | None, limits: Limits) -> Model | None:
    """The model that a text holds, or None if it is to be read as cells."""
    # A quick look, in any encoding, saves decoding a large table twice.
    if not (_MAY_BE_JSON.match(data) or b"children" in data or b"c\0h\0i\0" in data):
        return None
    notices: list[Notice] = []
    text, model = decode(data, encoding, notices), None
    if _JSON.match(text):
        model = json_model(text, limits)
    elif _GOAL.search(text) and _CHILDREN.search(text):
        model = r_ahp_model(text, limits)
    return model and replace(model, notices=notices + model.notices)
