"""Square roots of column sums: the sums so far, and their roots."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from barrier._util.arrays import Floats, Indices, Matrix, read_only
from barrier.objectives.sparse_rows import csr_layout
from barrier.objectives.state import Tracker, add, gain, implements, rewind


class FeatureState(NamedTuple):
    starts: NDArray[np.uint64]
    columns: NDArray[np.uint32]
    scores: Floats
    sums: Floats
    roots: Floats


def tracker(scores: Matrix) -> Tracker:
    layout, width = (*csr_layout(scores), read_only(scores.data)), scores.shape[1]
    return Tracker(*(FeatureState(*layout, np.zeros(width), np.zeros(width)) for _ in range(2)))


@implements(gain, FeatureState)
def _gain(state: FeatureState, element: int) -> float:
    total = 0.0
    for entry in range(state.starts[element], state.starts[element + 1]):
        column = state.columns[entry]
        total += math.sqrt(state.sums[column] + state.scores[entry]) - state.roots[column]
    return total


@implements(add, FeatureState)
def _add(state: FeatureState, element: int, position: int) -> None:
    for entry in range(state.starts[element], state.starts[element + 1]):
        column = state.columns[entry]
        state.sums[column] += state.scores[entry]
        state.roots[column] = math.sqrt(state.sums[column])


@implements(rewind, FeatureState)
def _rewind(state: FeatureState, members: Indices, keep: int) -> None:
    # Subtracting would leave rounding errors behind, which a square root magnifies.
    for element in members:
        for entry in range(state.starts[element], state.starts[element + 1]):
            state.sums[state.columns[entry]] = state.roots[state.columns[entry]] = 0.0
    for position in range(keep):
        add(state, members[position], position)
