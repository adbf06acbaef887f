"""The compiled loops of the cuts for column maxima. A matrix is three arrays as in CSR; a dense one has no columns."""

from typing import Any

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Indices, Matrix, read_only
from barrier._util.jit import VECTOR_SUMS, helper, kernel, unsigned
from barrier.objectives.sparse_rows import csr_layout


def layout(matrix: Matrix) -> tuple[Any, Any, Any]:
    if sparse.issparse(matrix):
        return *csr_layout(matrix), read_only(matrix.data)
    starts = np.arange(matrix.shape[0] + 1, dtype=np.uint64) * np.uint64(matrix.shape[1])
    return read_only(starts), read_only(np.empty(0, dtype=np.uint32)), read_only(matrix).reshape(-1)


@helper(forceinline=True)
def _column(columns: Any, start: Any, entry: Any) -> Any:
    return unsigned(columns[entry]) if len(columns) else unsigned(entry - start)


@kernel()
def two_best(starts: Any, columns: Any, data: Floats, width: int, members: Indices) -> tuple[Floats, Floats]:
    best, second = np.zeros(width), np.zeros(width)
    for member in members:
        for entry in range(starts[member], starts[member + 1]):
            column = _column(columns, starts[member], entry)
            second[column] = max(second[column], min(best[column], data[entry]))
            best[column] = max(best[column], data[entry])
    return best, second


@kernel()
def entries_above(
    starts: Any, columns: Any, data: Floats, floors: Floats, elements: Indices, most: int
) -> tuple[Indices, Indices, Floats]:
    """Each one's position in `elements`, column and height. It gives up at one more than `most`."""
    positions, found, heights = np.empty(most + 1, np.intp), np.empty(most + 1, np.intp), np.empty(most + 1)
    count = 0
    for position, element in enumerate(elements):
        for entry in range(starts[element], starts[element + 1]):
            column = _column(columns, starts[element], entry)
            if data[entry] > floors[column]:
                positions[count], found[count], heights[count] = position, column, data[entry]
                count += 1
                if count > most:
                    return positions, found, heights
    return positions[:count], found[:count], heights[:count]


@kernel(fastmath=VECTOR_SUMS)
def step(
    starts: Any,
    columns: Any,
    data: Floats,
    weights: Floats,
    floors: Floats,
    before: Floats,
    levels: Floats,
    pace: float,
    elements: Indices,
    x: Floats,
    slopes: Floats,
    pull: Floats,
    stiffness: Floats,
) -> tuple[float, float]:
    """Move the levels from `before`, and fill in the step at the new ones. Returns its constant and its work."""
    width = len(levels)
    # For each column: how much of x lies above its level and on it, how many elements, and the nearest other entries.
    above, on, count = np.zeros(width), np.zeros(width), np.zeros(width)
    higher, lower = np.full(width, np.inf), floors.copy()
    visited = 0.0
    for position, element in enumerate(elements):
        share = x[position]
        if share > 0:
            row = data[starts[element] : starts[element + 1]]
            visited += 2 * len(row)
            if len(columns):
                for entry, column in enumerate(columns[starts[element] : starts[element + 1]]):
                    _tally(row[entry], before[column], share, column, above, on, count, higher, lower)
            else:
                for column in range(len(row)):
                    _tally(row[column], before[column], share, column, above, on, count, higher, lower)

    constant = 0.0
    for column in range(width):
        level, rate = before[column], pace / max(count[column], 1.0)
        if above[column] > 1:
            level = min(level + rate * (above[column] - 1), higher[column])
        elif above[column] + on[column] < 1:
            level = max(level - rate * (1 - above[column] - on[column]), lower[column])
        levels[column] = level
        constant += weights[column] * level

    for position, element in enumerate(elements):
        row = data[starts[element] : starts[element + 1]]
        visited += len(row)
        now = earlier = touched = 0.0
        if len(columns):
            for entry, column in enumerate(columns[starts[element] : starts[element + 1]]):
                now += weights[column] * max(row[entry] - levels[column], 0.0)
                earlier += weights[column] * max(row[entry] - before[column], 0.0)
                touched += weights[column] * ((row[entry] >= levels[column]) & (row[entry] > floors[column]))
        else:
            for column in range(len(row)):
                now += weights[column] * max(row[column] - levels[column], 0.0)
                earlier += weights[column] * max(row[column] - before[column], 0.0)
                touched += weights[column] * ((row[column] >= levels[column]) & (row[column] > floors[column]))
        slopes[position], pull[position], stiffness[position] = now, 2 * now - earlier, pace * touched
    return constant, (2.0 if len(columns) else 0.7) * visited + 6.0 * width


@helper(forceinline=True)
def _tally(
    height: float,
    level: float,
    share: float,
    column: Any,
    above: Floats,
    on: Floats,
    count: Floats,
    higher: Floats,
    lower: Floats,
) -> None:
    above[column] += share * (height > level)
    on[column] += share * (height == level)
    count[column] += height >= level
    higher[column] = min(higher[column], height if height > level else np.inf)
    lower[column] = max(lower[column], height if height < level else 0.0)
