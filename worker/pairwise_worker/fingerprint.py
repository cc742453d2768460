"""What a shard's outcome depends on, beside the job's parameters."""

import hashlib
from importlib.metadata import version
from pathlib import Path

import pairwise_core


def _fingerprint() -> str:
    """The version number would not do: the code can change while it stays the same."""
    core = Path(pairwise_core.__file__).parent
    digest = hashlib.sha256(" ".join(map(version, ("numpy", "numba", "scipy"))).encode())
    for path in sorted(core.rglob("*.py")):
        digest.update(path.relative_to(core).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:16]


# Taken at import, because an upgrade may replace the files under a running process.
FINGERPRINT = _fingerprint()
