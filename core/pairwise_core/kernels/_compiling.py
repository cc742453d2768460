"""Kernels: inner loops that are written once, and run as plain Python or compiled by Numba.

Loading Numba takes longer than a small analysis does in plain Python, and compiling far longer.
So a kernel runs uncompiled until that has cost the process about as much as compiling would, or
until one call alone would. From then on it is compiled, for the types of its annotations.

A kernel may call those of its own file, and those that its file imports by name. Python calls only
the ones without a leading underscore.

Matrices hold logarithms, with NaN for a missing pair and 0 on the diagonal.
"""

import threading
import time
from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast, overload

from pairwise_core.kernels import _cache, _plain
from pairwise_core.kernels._types import (
    Floats,
    IntegerRows,
    Integers,
    Matrix,
    Stack,
    Vector,
    trailing_zeros,
)

__all__ = [
    "KERNELS",
    "Floats",
    "IntegerRows",
    "Integers",
    "Kernel",
    "Matrix",
    "Stack",
    "Vector",
    "compile_all",
    "compile_from_now_on",
    "kernel",
    "trailing_zeros",
]

# Seconds that a process may spend uncompiled, with the machine code in the cache and without.
_PATIENCE_CACHED, _PATIENCE_UNCACHED = 1.0, 3.0
_SECONDS_PER_STEP = 1e-6
# So many calls of one kernel are a loop, however small each is.
_LOOP_CALLS = 1000
# A kernel that has cost less than this is not what the process waits for.
_SLIGHT_SECONDS = 0.05

_Function = TypeVar("_Function", bound=Callable[..., Any])
_compiling = threading.RLock()


class _Process:
    uncompiled_seconds = 0.0
    has_numba = False
    always_compiles = False


class Kernel:
    """A function that decides at each call how to run, until it has been compiled."""

    # As a slot, `__call__` can be pointed at the machine code, with no Python left in between.
    __slots__ = ("__call__", "__dict__")

    def __init__(self, source: Callable[..., Any], steps: Callable[..., float] | None) -> None:
        update_wrapper(self, source)
        self.source = source
        self._steps = steps
        self._calls, self._seconds = 0, 0.0
        self._compiled: Any = None
        self.__call__: Callable[..., Any] = self._choose

    @cached_property
    def uncompiled(self) -> Callable[..., Any]:
        return _plain.runner(self.source)

    def compiled(self) -> Any:
        """Numba's function, from the cache if it is there."""
        with _compiling:
            if self._compiled is None:
                from pairwise_core.kernels import _native

                self.__call__ = self._compiled = _native.compiled(self.source)
                _Process.has_numba = True
        return self._compiled

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when it meets the kernel in another, which it is compiling."""
        return self.compiled()._numba_type_

    @cached_property
    def _is_cached(self) -> bool:
        return _cache.holds(self.source)

    def _choose(self, *arguments: Any) -> Any:
        self._calls += 1
        if self._calls > _LOOP_CALLS:
            compile_from_now_on()
        if self._worth_compiling(arguments):
            return self.compiled()(*arguments)
        start = time.thread_time()
        result = self.uncompiled(*arguments)
        seconds = time.thread_time() - start
        self._seconds += seconds
        _Process.uncompiled_seconds += seconds
        return result

    def _worth_compiling(self, arguments: tuple[Any, ...]) -> bool:
        if self._steps is None or _Process.always_compiles:
            return True
        if _Process.has_numba and self._is_cached:
            return True
        seconds = self._steps(*arguments) * _SECONDS_PER_STEP
        if self._seconds + seconds < _SLIGHT_SECONDS:
            return False
        patience = _PATIENCE_CACHED if self._is_cached else _PATIENCE_UNCACHED
        return _Process.uncompiled_seconds + seconds > patience


KERNELS: list[Kernel] = []
"""Those that Python calls."""


@overload
def kernel(function: _Function, /) -> _Function: ...
@overload
def kernel(*, steps: Callable[..., float]) -> Callable[[_Function], _Function]: ...
def kernel(function: Any = None, /, *, steps: Callable[..., float] | None = None) -> Any:
    """Make a kernel. Without `steps`, Python's first call compiles it.

    `steps` takes the kernel's arguments, and estimates the passes through its inner loops. One
    pass takes about a microsecond uncompiled.
    """

    def make(source: _Function) -> _Function:
        made = Kernel(source, steps)
        if not source.__name__.startswith("_"):
            KERNELS.append(made)
        return cast(_Function, made)

    return make(function) if function else make


def compile_from_now_on() -> None:
    """Run no more kernels uncompiled in this process. Each is compiled when it is first called."""
    _Process.always_compiles = True


def compile_all() -> None:
    """Compile every kernel, or load it from the cache, so that no later call waits."""
    for each in KERNELS:
        each.compiled()
