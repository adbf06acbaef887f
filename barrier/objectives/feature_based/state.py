"""Square roots of column sums: the sums so far, and their roots."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from barrier._util.arrays import Floats, Indices
from barrier.objectives.state import add, gain, implements, rewind


class FeatureState(NamedTuple):
    starts: NDArray[np.uint64]
    columns: NDArray[np.uint32]
    scores: Floats
    sums: Floats
    roots: Floats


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
