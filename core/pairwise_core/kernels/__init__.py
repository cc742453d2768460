"""Inner loops, in modules by topic. They take and return arrays and numbers only.

Small work runs them as plain Python, and the rest compiled: `_compiling` says when.
"""

from pairwise_core.kernels import _cells as cells
from pairwise_core.kernels import _dense as dense
from pairwise_core.kernels import _halves as halves
from pairwise_core.kernels import _linear as linear
from pairwise_core.kernels import _sampling as sampling
from pairwise_core.kernels import _sparse as sparse
from pairwise_core.kernels import _study as study
from pairwise_core.kernels import _sums as sums
from pairwise_core.kernels import _sweep as sweep
from pairwise_core.kernels import _wins as wins
from pairwise_core.kernels._cells import LARGEST, RECIPROCAL_TOLERANCE, SMALLEST, reconcile
from pairwise_core.kernels._compiling import Floats, Integers, compile_all, compile_from_now_on
from pairwise_core.kernels._linear import NOISE
from pairwise_core.kernels._patterns import informative_pairs, removal_steps
from pairwise_core.kernels._shape import pattern_shape
from pairwise_core.kernels._stacked import solve_stack
from pairwise_core.kernels._sums import normalise

__all__ = [
    "LARGEST",
    "NOISE",
    "RECIPROCAL_TOLERANCE",
    "SMALLEST",
    "Floats",
    "Integers",
    "cells",
    "compile_all",
    "compile_from_now_on",
    "dense",
    "halves",
    "informative_pairs",
    "linear",
    "normalise",
    "pattern_shape",
    "reconcile",
    "removal_steps",
    "sampling",
    "solve_stack",
    "sparse",
    "study",
    "sums",
    "sweep",
    "wins",
]
