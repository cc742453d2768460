"""Pairing each cell of a matrix with its mirror."""

import numpy as np

from pairwise_core.kernels._compiling import Integers, Matrix, Stack, kernel

SMALLEST, LARGEST = 1e-12, 1e12
# How far the product of two mirror cells may be from 1. The 1e-12 admits exactly 5%.
RECIPROCAL_TOLERANCE = 0.05 + 1e-12
SILENT_ROUNDING = 1e-6
FINE, ZERO, ROUNDED, INVALID, BAD_DIAGONAL, NOT_RECIPROCAL = range(6)


@kernel(steps=lambda cells: 2 * cells.size)
def reconcile(cells: Matrix) -> tuple[Matrix, Matrix, int]:
    """Return the reciprocal matrix, a finding for each cell, and the gravest finding.

    `cells` holds ratios, not logarithms, with NaN for a blank.
    """
    size = len(cells)
    values = np.empty((size, size))
    findings = np.zeros((size, size))
    gravest = FINE
    for i in range(size):
        for j in range(size):
            cell, mirror = cells[i, j], cells[j, i]
            given, mirrored = SMALLEST <= cell <= LARGEST, SMALLEST <= mirror <= LARGEST
            finding = FINE
            if cell == 0:
                finding = ZERO
            elif not given and not np.isnan(cell):
                finding = INVALID
            elif given and i == j and abs(cell - 1) > SILENT_ROUNDING:
                finding = BAD_DIAGONAL
            elif given and mirrored and i < j and abs(cell * mirror - 1) > SILENT_ROUNDING:
                near = abs(cell * mirror - 1) <= RECIPROCAL_TOLERANCE
                finding = ROUNDED if near else NOT_RECIPROCAL
            findings[i, j] = finding
            gravest = max(gravest, finding)

            if i == j or (given and cell == mirror):
                values[i, j] = 1.0
            elif given and not (mirrored and mirror > cell):
                values[i, j] = cell
            else:
                values[i, j] = 1 / mirror if mirrored else np.nan
    return values, findings, gravest


@kernel(steps=lambda cells: 3 * cells.size)
def reconcile_stack(cells: Stack) -> tuple[Stack, Integers]:
    """Each reciprocal matrix, and its gravest finding."""
    count, size = cells.shape[:2]
    values, gravest = np.empty((count, size, size)), np.empty(count, np.int64)
    for at in range(count):
        one, _, gravest[at] = reconcile(cells[at])
        for i in range(size):
            for j in range(size):
                values[at, i, j] = one[i, j]
    return values, gravest
