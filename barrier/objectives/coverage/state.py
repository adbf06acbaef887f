"""Coverage: the weight that each item still has to give."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from barrier._util.arrays import Floats, Indices, Matrix, read_only
from barrier.objectives.sparse_rows import csr_layout
from barrier.objectives.state import Tracker, add, gain, implements, rewind


class CoverageState(NamedTuple):
    starts: NDArray[np.uint64]
    items: NDArray[np.uint32]
    weights: Floats
    uncovered: Floats  # an item's weight, or 0 once it is covered


def tracker(covers: Matrix, weights: Floats) -> Tracker:
    layout = (*csr_layout(covers), read_only(weights))
    return Tracker(CoverageState(*layout, weights.copy()), CoverageState(*layout, weights.copy()))


@implements(gain, CoverageState)
def _gain(state: CoverageState, element: int) -> float:
    total = 0.0
    for entry in range(state.starts[element], state.starts[element + 1]):
        total += state.uncovered[state.items[entry]]
    return total


@implements(add, CoverageState)
def _add(state: CoverageState, element: int, position: int) -> None:
    for entry in range(state.starts[element], state.starts[element + 1]):
        state.uncovered[state.items[entry]] = 0.0


@implements(rewind, CoverageState)
def _rewind(state: CoverageState, members: Indices, keep: int) -> None:
    for element in members[keep:]:
        for entry in range(state.starts[element], state.starts[element + 1]):
            state.uncovered[state.items[entry]] = state.weights[state.items[entry]]
    for position in range(keep):
        add(state, members[position], position)
