"""Where compiled kernels are kept.

Numba's own cache refuses a folder that it cannot write to, and does not notice a change in a kernel
of another file. Here a file is named after all the source that went into it.
"""

import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any


def _folders() -> list[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "pairwise")]
    folders = [Path(__file__).parent / "__pycache__"]
    with suppress(RuntimeError):  # The user may have no home.
        folders.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "pairwise"))
    return folders


@cache
def _fingerprint(module: str) -> int:
    """A checksum of the module's source, and of the modules whose kernels it imports."""
    names = vars(sys.modules[module])
    sources = (getattr(value, "source", None) for value in names.values() if callable(value))
    others = sorted({source.__module__ for source in sources if source} - {module})
    own = names["__loader__"].get_data(names["__file__"])
    return zlib.crc32(own + str([_fingerprint(other) for other in others]).encode())


def _stem(source: Callable[..., Any]) -> str:
    module = source.__module__
    return f"{module.rpartition('.')[2]}.{source.__name__}-{_fingerprint(module):08x}-"


def _name(source: Callable[..., Any], machine: object) -> str:
    return f"{_stem(source)}{zlib.crc32(repr(machine).encode()):08x}.nbc"


def holds(source: Callable[..., Any]) -> bool:
    """Whether the kernel was compiled before, though perhaps for another machine."""
    for folder in _folders():
        with suppress(OSError):
            if any(folder.glob(f"{_stem(source)}*.nbc")):
                return True
    return False


def read(source: Callable[..., Any], machine: object) -> Iterator[bytes]:
    """Each copy of the kernel's code. `machine` is all else that the code depends on."""
    for folder in _folders():
        with suppress(OSError):
            yield (folder / _name(source, machine)).read_bytes()


def write(source: Callable[..., Any], machine: object, code: bytes) -> None:
    """Keep the code in the first folder that takes it, if any does."""
    for folder in _folders():
        path = folder / _name(source, machine)
        partial = path.with_suffix(f".{os.urandom(8).hex()}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(code)
            partial.replace(path)  # Another process sees the whole file, or none.
        except OSError:
            with suppress(OSError):
                partial.unlink()
        else:
            return
