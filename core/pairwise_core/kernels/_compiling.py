"""Compiled inner loops.

A kernel is compiled (or loaded from Numba's cache) when its module is imported, for the one
signature that its annotations give, so no later call can wait for the compiler. Kernels call only
kernels of their own file, because the cache does not notice a change in another file.

Matrices hold logarithms, with NaN for a missing pair and 0 on the diagonal.
"""

import inspect
import sys
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Vector = Annotated[Floats, numba.float64[::1]]
Matrix = Annotated[Floats, numba.float64[:, ::1]]
Stack = Annotated[Floats, numba.float64[:, :, ::1]]
Integers = Annotated[NDArray[np.int64], numba.int64[::1]]
IntegerRows = Annotated[NDArray[np.int64], numba.int64[:, ::1]]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}


@cache
def _announce_compiling() -> None:
    print(
        "Compiling the numerical kernels. This happens once, and takes up to a minute.",
        file=sys.stderr,
        flush=True,
    )


class _CompileListener(event.Listener):  # type: ignore[misc]
    def on_start(self, _event: object) -> None:
        _announce_compiling()

    def on_end(self, _event: object) -> None:
        pass


def kernel(function: _Function) -> _Function:
    """Compile `function` now, for the types of its annotations."""
    annotations = [p.annotation for p in inspect.signature(function).parameters.values()]
    signature = tuple(_SCALARS.get(kind) or kind.__metadata__[0] for kind in annotations)
    with event.install_listener("numba:compile", _CompileListener()):
        compiled = numba.njit([signature], cache=True, nogil=True, error_model="numpy")(function)
    return cast(_Function, compiled)
