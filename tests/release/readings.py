"""How a release read the test files, and what it means for them to be read the same."""

import base64
import json

from pairwise_core import PairwiseError, read_file
from pairwise_core.judgments import parse_cell
from tests.matrices import DATA, ROOT

READINGS = [
    case
    for path in sorted((DATA / "releases").glob("*/readings.json"))
    for case in json.loads(path.read_text())
]
"""Each case names its `file`, or holds one that a test wrote, as `text` or in `base64`."""


def sample_files():
    paths = [*(DATA / "files").iterdir(), *(DATA / "layouts").iterdir()]
    paths += (ROOT / "examples").iterdir()
    return [{"file": str(path.relative_to(ROOT))} for path in sorted(paths)]


def content_of(case):
    if "file" in case:
        return (ROOT / case["file"]).read_bytes()
    return case["text"].encode() if "text" in case else base64.b64decode(case["base64"])


def comparable(reading):
    """A faulty cell may stand in a request as its own text, or as a pointer to it."""
    if isinstance(reading, list):
        return list(map(comparable, reading))
    if not isinstance(reading, dict):
        return reading
    is_fault = isinstance(value := reading.get("value"), str) and parse_cell(value) < 0
    return {key: comparable(x) for key, x in reading.items()} | (
        {"value": "faulty"} if is_fault else {}
    )


def reading_of(case):
    """The request, or the code of the refusal."""
    try:
        reading = read_file(content_of(case), **case.get("options", {}))
    except PairwiseError as error:
        return {"code": error.code}
    return {"kind": reading.kind, "route": reading.route, "body": reading.to_dict()["body"]}
