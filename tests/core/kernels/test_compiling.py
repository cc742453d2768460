"""When kernels are compiled, and where they are kept. Each test needs a process of its own."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

KERNELS = """
from pairwise_core.kernels._compiling import kernel
from helper import step

@kernel(steps=lambda count: count)
def total(count: int) -> int:
    found = 0
    for _ in range(count):
        found += step()
    return found
"""
HELPER = """
from pairwise_core.kernels._compiling import kernel

@kernel
def step() -> int:
    return {}
"""
LOADED = "import sys; print(sorted({'numba', 'scipy', 'networkx'} & set(sys.modules)))"


@pytest.fixture
def python(tmp_path):
    """Runs code beside two tiny kernels, which compile quickly, with a cache that starts empty."""
    (tmp_path / "tiny.py").write_text(KERNELS)
    (tmp_path / "helper.py").write_text(HELPER.format(1))

    def run(code, cache=tmp_path / "cache"):
        env = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
        command = [sys.executable, "-B", "-c", f"from tiny import total\n{code}"]
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip(), "Compiling" in done.stderr

    return run


def test_small_analyses_load_nothing_heavy(python):
    code = """
from pairwise_core import analyze, analyze_many
def judged(n, near):
    return [(i, j, 1 + i * j % 3) for j in range(n) for i in range(j) if j - i <= near]
for judgments in (judged(7, 7), judged(9, 9), judged(10, 2), judged(15, 1) + [(0, 14, 5)]):
    analyze(judgments).to_json()
    analyze(judgments, indices=[], method="auto", random_index="pattern")
analyze_many([judged(5, 2)] * 3).indices["koczkodaj"]
"""
    assert python(code + LOADED) == ("[]", False)


@pytest.mark.parametrize(
    "code",
    [
        "for _ in range(2000): total(1)",
        "total(10**7)",
        "from pairwise_core import kernels; kernels.compile_from_now_on(); total(1)",
    ],
    ids=["a loop", "big work", "a simulation"],
)
def test_what_gets_compiled(python, tmp_path, code):
    assert python(code) == ("", True)
    assert len(list(tmp_path.glob("cache/**/*.nbc"))) == 2  # And no other kernel.


def test_the_cache_is_used_until_any_source_changes(python, tmp_path):
    big = "print(total(10**7))"
    assert python(big) == ("10000000", True)
    assert python(f"total(5); {LOADED}") == ("[]", False)
    assert python(big) == ("10000000", False)
    for path in tmp_path.glob("cache/**/tiny*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    assert python(big) == ("10000000", True)
    (tmp_path / "helper.py").write_text(HELPER.format(2))
    assert python(big) == ("20000000", True)


def test_nothing_need_be_writable(python, tmp_path):
    big = "print(total(10**7))"
    assert python(big, cache=tmp_path / "tiny.py" / "no folder") == ("10000000", True)
    python(big)
    # File modes would not stop root.
    read_only = """
import os, sys
def refuse(event, arguments):
    if event == "os.mkdir" or event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        raise OSError(30, "Read-only file system")
sys.addaudithook(refuse)
"""
    assert python(read_only + big) == ("10000000", False)
