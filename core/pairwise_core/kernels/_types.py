"""What kernels are written with: the types of their arguments, and one bit operation."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Layout(NamedTuple):
    """A writable array in C order, or with no dimensions a number."""

    dtype: str
    dimensions: int


Floats = NDArray[np.float64]
Vector = Annotated[Floats, Layout("float64", 1)]
Matrix = Annotated[Floats, Layout("float64", 2)]
Stack = Annotated[Floats, Layout("float64", 3)]
Integers = Annotated[NDArray[np.int64], Layout("int64", 1)]
IntegerRows = Annotated[NDArray[np.int64], Layout("int64", 2)]

_NUMBERS = {int: Layout("int64", 0), float: Layout("float64", 0), bool: Layout("bool", 0)}


def layouts(source: Callable[..., Any]) -> list[Layout]:
    """Of a kernel's arguments, by their annotations."""
    kinds = [each.annotation for each in inspect.signature(source).parameters.values()]
    return [_NUMBERS.get(kind) or kind.__metadata__[0] for kind in kinds]


def trailing_zeros(bits: Any) -> int:
    """The position of the lowest bit that is set. Compiled, it is one instruction."""
    bits = int(bits)
    return int.bit_length(bits & -bits) - 1
