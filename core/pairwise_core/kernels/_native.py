"""Compiling a kernel to machine code. This is the only module that imports Numba."""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba
import numpy as np
import numpy.ma  # Numba would import it at the first call, and so again in every forked process.
from numba.core import caching, compiler, runtime, serialize

from pairwise_core.kernels import _cache
from pairwise_core.kernels._types import Layout, layouts, trailing_zeros

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(source: Callable[..., Any]) -> Any:
    """The function for its annotations' types alone, so that no call compiles it again."""
    function = numba.njit(**_OPTIONS)(source)
    if not numba.config.DISABLE_JIT:
        function._cache = _Cache(source)
        function.compile(tuple(map(_numba_type, layouts(source))))
        function.disable_compile()
    return function


def _numba_type(layout: Layout) -> Any:
    number = numba.from_dtype(np.dtype(layout.dtype))
    return numba.types.Array(number, layout.dimensions, "C") if layout.dimensions else number


@cache
def _prepare_to_compile() -> None:
    from numba.cpython.unsafe import numbers

    notice = "Compiling the numerical kernels. This happens once, and takes up to a minute."
    print(notice, file=sys.stderr, flush=True)
    numba.extending.overload(trailing_zeros, strict=False)(
        lambda bits: lambda bits: numbers.trailing_zeros(bits)
    )


class _Cache(caching.NullCache):  # type: ignore[misc]
    """What Numba asks for a kernel's code before it compiles, and hands that code to after."""

    def __init__(self, source: Callable[..., Any]) -> None:
        self._source = source

    def load_overload(self, _signature: object, context: Any) -> Any:
        # Loaded code needs only Numba's allocator, and none of the rest that compiling imports.
        runtime.rtsys.initialize(context)
        for code in _cache.read(self._source, _machine(context)):
            with suppress(pickle.UnpicklingError, EOFError):  # A damaged file is compiled anew.
                return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        _prepare_to_compile()
        return None

    def save_overload(self, _signature: object, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            code = serialize.dumps(result._reduce())
            _cache.write(self._source, _machine(result.target_context), code)


def _machine(context: Any) -> object:
    versions = sys.implementation.cache_tag, numba.__version__
    return versions, context.codegen().magic_tuple(), _OPTIONS, numba.config.BOUNDSCHECK
