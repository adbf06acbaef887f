"""Passes over dense matrices that numpy could only make with large temporaries."""

import math

from barrier._util.arrays import Floats
from barrier._util.jit import VECTOR_SUMS, kernel

_BLOCK = 64


@kernel(fastmath=VECTOR_SUMS)
def fill_distances(points: Floats, others: Floats, distances: Floats) -> None:
    """Euclidean distances from differences, so that equal points lie at exactly 0."""
    for first in range(0, len(others), _BLOCK):
        for row in range(len(points)):
            point = points[row]
            for column in range(first, min(first + _BLOCK, len(others))):
                other = others[column]
                total = 0.0
                for axis in range(len(point)):
                    total += (point[axis] - other[axis]) ** 2
                distances[row, column] = math.sqrt(total)


@kernel()
def first_asymmetry(matrix: Floats, tolerance: float) -> tuple[int, int]:
    """A position whose entry differs from its mirror image by more than `tolerance`, or (-1, -1)."""
    for top in range(0, len(matrix), _BLOCK):
        for left in range(top, len(matrix), _BLOCK):
            for row in range(top, min(top + _BLOCK, len(matrix))):
                for column in range(left, min(left + _BLOCK, len(matrix))):
                    if abs(matrix[row, column] - matrix[column, row]) > tolerance:
                        return row, column
    return -1, -1
