"""Running a kernel as plain Python, so that it behaves as its machine code does."""

import math
import sys
from collections.abc import Callable
from functools import cache, cached_property
from types import FunctionType
from typing import Any

import numpy as np

from pairwise_core.kernels._types import Layout, layouts


def _from_c(name: str) -> Callable[[Any], Any]:
    """The C library's function, which compiled code calls. NumPy's differs in the last bit."""
    in_c, in_numpy = getattr(math, name), getattr(np, name)

    def function(value: Any) -> Any:
        try:
            return in_numpy(value) if type(value) is np.ndarray else np.float64(in_c(value))
        except (OverflowError, ValueError):  # Python raises where C gives an infinity or NaN.
            return in_numpy(value)

    return function


class _NumPy:
    """Stands for `np` in an uncompiled kernel."""

    def __init__(self) -> None:
        for name in ("exp", "expm1", "log", "log1p", "sqrt"):
            setattr(self, name, _from_c(name))
        self.isnan = lambda value: value != value

    @cached_property
    def random(self) -> Any:
        """The generator that Numba copies. Seeding it leaves the caller's own alone."""
        return np.random.RandomState()

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, getattr(np, name))
        return getattr(self, name)


@cache
def _namespace(module: str) -> dict[str, Any]:
    """The module's names, among which its kernels call each other as plain functions."""
    names = vars(sys.modules[module]) | {"np": _NumPy()}
    for name, value in names.items():
        source = getattr(value, "source", None) if callable(value) else None
        if isinstance(source, FunctionType):
            home = names if source.__module__ == module else _namespace(source.__module__)
            names[name] = FunctionType(source.__code__, home)
    return names


def runner(source: Callable[..., Any]) -> Callable[..., Any]:
    """The kernel uncompiled, taking and giving just the types that it does compiled."""
    function = FunctionType(source.__code__, _namespace(source.__module__))
    wanted = layouts(source)

    def run(*arguments: Any) -> Any:
        if not all(map(_fits, arguments, wanted)):
            raise TypeError(f"{source.__name__} takes {wanted}, as writable arrays in C order.")
        with np.errstate(all="ignore"):
            return _built_in(function(*arguments))

    return run


def _fits(argument: Any, layout: Layout) -> bool:
    if not isinstance(argument, np.ndarray):
        return not layout.dimensions
    shaped = (argument.dtype, argument.ndim) == layout
    return shaped and argument.flags.c_contiguous and argument.flags.writeable


def _built_in(result: Any) -> Any:
    if isinstance(result, tuple):
        return tuple(map(_built_in, result))
    return result.item() if isinstance(result, np.generic) else result
