"""The manual's examples are run, and its tables are checked against the code."""

import json
import os
import re
import subprocess
import sys
from decimal import Decimal

import pytest
from pytest import approx

from pairwise_core import list_indices
from pairwise_service.settings import Settings
from tests.matrices import ROOT
from tests.processes import PAIRWISE, require

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def examples():
    """Each runnable block, and the block of output that follows it, if one does."""
    for name, path in PAGES.items():
        blocks = [*BLOCK.findall(path.read_text()), ("", "")]
        for at, (language, code) in enumerate(blocks):
            if language == "python" or code.startswith(("curl", "JOB=", ".venv/bin/pairwise")):
                yield pytest.param(language, code, *blocks[at + 1], id=f"{name}-{at}")


def assert_shows(shown, real):
    """What is shown is part of the real answer, to as many decimals as it has."""
    if isinstance(shown, dict):
        for key, value in shown.items():
            assert_shows(value, real[key])
    elif isinstance(shown, list):
        for pair in zip(shown, real, strict=True):
            assert_shows(*pair)
    elif isinstance(shown, Decimal):
        assert real == approx(float(shown), abs=0.5 * 10.0 ** shown.as_tuple().exponent)
    else:
        assert real == shown


@pytest.mark.parametrize(("language", "code", "next_language", "shown"), list(examples()))
def test_examples(service, tmp_path, language, code, next_language, shown):
    (tmp_path / "examples").symlink_to(ROOT / "examples")  # What they write stays out of the clone.
    if "curl" in code:
        require("curl")
    code = code.replace("http://127.0.0.1:8000", service.url).replace(
        ".venv/bin/pairwise", PAIRWISE
    )
    command = [sys.executable, "-c", code] if language == "python" else ["sh", "-ec", code]
    env = os.environ | {"COLUMNS": "80", "PYTHONUTF8": "1"}
    output = subprocess.check_output(command, cwd=tmp_path, env=env, encoding="utf-8", timeout=120)
    if next_language == "json":
        assert_shows(json.loads(shown, parse_float=Decimal), json.loads(output))
    else:
        assert next_language == "text", "an example must show its output"
        for part in shown.split("…\n"):
            assert part in output


def test_every_index_is_described():
    for index in list_indices():
        row = f"| `{index.name}` | `{index.formula}` | {index.range} | {index.use} |"
        assert row in PAGES["indices.md"].read_text()


def test_every_setting_is_described():
    described = re.findall(r"^\| `([A-Z_]+)` \|", PAGES["deployment.md"].read_text(), re.MULTILINE)
    assert sorted(described) == sorted(name.upper() for name in Settings.model_fields)


@pytest.mark.parametrize("path", PAGES.values(), ids=PAGES)
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", path.read_text()):
        target = path.parent / file
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
