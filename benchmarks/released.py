"""The released code, to measure against side by side."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

from benchmarks.measuring import Row, duration
from tests.matrices import ROOT

COMMIT = "47bd33b"
_PACKAGES = ("core", "worker", "service")


@cache
def python():
    """The start of a command that runs Python on the release, whose kernels are compiled.

    It is unpacked into the virtual environment, so that it is compiled only once.
    """
    folder = Path(sys.prefix, f"released-{COMMIT}")
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", COMMIT, *_PACKAGES], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            partial = tempfile.mkdtemp(dir=sys.prefix)
            files.extractall(partial, filter="data")
            Path(partial).rename(folder)
    path = os.pathsep.join(str(folder / package) for package in _PACKAGES)
    command = ["env", "-u", "NUMBA_CACHE_DIR", f"PYTHONPATH={path}", sys.executable]
    check = f"import pairwise_core as core; assert core.__file__.startswith({str(folder)!r})"
    subprocess.run([*command, "-c", check], check=True)
    return command


def serve():
    """The `command` of a `Service` that runs the release."""
    return [*python(), "-m", "pairwise_service", "serve"]


def within(what, ours, theirs, most):
    """A row whose target is a share of another's time."""
    measured = f"{ours / theirs:.2f} of its time ({duration(ours)} against {duration(theirs)})"
    return Row(what, measured, f"at most {most:.3g}", ours <= most * theirs)


class Session(subprocess.Popen):
    """A Python process that stays, so that two versions of the library can take turns."""

    def __init__(self, command, setup):
        loop = "import sys\nfor line in sys.stdin: exec(line); print(flush=True)"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        super().__init__([*command, "-c", f"{setup}\n{loop}"], cwd=ROOT, text=True, **pipes)

    def caller(self, line):
        """A function that runs one line of code there, and waits for it."""

        def call():
            print(line, file=self.stdin, flush=True)
            assert self.stdout.readline(), f"{line} failed"

        return call
