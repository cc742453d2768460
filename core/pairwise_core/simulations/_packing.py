"""Arrays as short text, for the outcomes of shards."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray


def packed(array: NDArray[Any]) -> str:
    return base64.b64encode(zlib.compress(array.tobytes())).decode()


def unpacked(text: str, kind: str) -> NDArray[Any]:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), kind)


def packed_bytes(raw: float) -> float:
    """The most that `packed` makes of so many bytes."""
    return 1.34 * raw + 50


def counter(count: int) -> str:
    """The smallest kind of array that can count so far."""
    return "<u1" if count < 2**8 else "<u2" if count < 2**16 else "<u4"
