"""Facility location: each client's best similarity so far."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from barrier._util.arrays import Floats, Indices
from barrier._util.jit import VECTOR_SUMS
from barrier.objectives.state import add, gain, implements, rewind


class DenseFacilityState(NamedTuple):
    similarity: Floats
    served: Floats


class SparseFacilityState(NamedTuple):
    starts: NDArray[np.uint64]
    clients: NDArray[np.uint32]
    similarity: Floats
    served: Floats


@implements(gain, DenseFacilityState, fastmath=VECTOR_SUMS)
def _dense_gain(state: DenseFacilityState, element: int) -> float:
    row, served = state.similarity[element], state.served
    total = 0.0
    for client in range(len(served)):
        improvement = row[client] - served[client]
        total += improvement if improvement > 0.0 else 0.0
    return total / max(len(served), 1)


@implements(add, DenseFacilityState)
def _dense_add(state: DenseFacilityState, element: int, position: int) -> None:
    row, served = state.similarity[element], state.served
    for client in range(len(served)):
        served[client] = row[client] if row[client] > served[client] else served[client]


@implements(rewind, DenseFacilityState)
def _dense_rewind(state: DenseFacilityState, members: Indices, keep: int) -> None:
    for client in range(len(state.served)):
        state.served[client] = 0.0
    for position in range(keep):
        add(state, members[position], position)


@implements(gain, SparseFacilityState)
def _sparse_gain(state: SparseFacilityState, element: int) -> float:
    total = 0.0
    for entry in range(state.starts[element], state.starts[element + 1]):
        total += max(state.similarity[entry] - state.served[state.clients[entry]], 0.0)
    return total / max(len(state.served), 1)


@implements(add, SparseFacilityState)
def _sparse_add(state: SparseFacilityState, element: int, position: int) -> None:
    for entry in range(state.starts[element], state.starts[element + 1]):
        client = state.clients[entry]
        state.served[client] = max(state.served[client], state.similarity[entry])


@implements(rewind, SparseFacilityState)
def _sparse_rewind(state: SparseFacilityState, members: Indices, keep: int) -> None:
    for element in members[keep:]:
        for entry in range(state.starts[element], state.starts[element + 1]):
            state.served[state.clients[entry]] = 0.0
    for position in range(keep):
        add(state, members[position], position)
