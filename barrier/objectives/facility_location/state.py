"""Facility location: each client's best similarity so far."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from barrier._util.arrays import NO_FLOATS, Floats, Indices, Matrix, read_only
from barrier._util.jit import VECTOR_SUMS
from barrier.objectives.sparse_rows import csr_layout
from barrier.objectives.state import Tracker, add, gain, implements, rewind


class DenseFacilityState(NamedTuple):
    similarity: Floats
    shares: Floats  # of the clients in the mean; empty if they are equal
    served: Floats


class SparseFacilityState(NamedTuple):
    starts: NDArray[np.uint64]
    clients: NDArray[np.uint32]
    similarity: Floats
    shares: Floats  # of the clients in the mean; empty if they are equal
    served: Floats


def tracker(similarity: Matrix, weights: Floats | None) -> Tracker:
    clients = similarity.shape[1]
    shares = read_only(NO_FLOATS if weights is None else weights / weights.sum())
    if sparse.issparse(similarity):
        layout = (*csr_layout(similarity), read_only(similarity.data))
        return Tracker(*(SparseFacilityState(*layout, shares, np.zeros(clients)) for _ in range(2)))
    return Tracker(*(DenseFacilityState(read_only(similarity), shares, np.zeros(clients)) for _ in range(2)))


@implements(gain, DenseFacilityState, fastmath=VECTOR_SUMS)
def _dense_gain(state: DenseFacilityState, element: int) -> float:
    row, served = state.similarity[element], state.served
    total = 0.0
    if len(state.shares):
        for client in range(len(served)):
            improvement = row[client] - served[client]
            total += state.shares[client] * (improvement if improvement > 0.0 else 0.0)
        return total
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
    if len(state.shares):
        for entry in range(state.starts[element], state.starts[element + 1]):
            client = state.clients[entry]
            total += state.shares[client] * max(state.similarity[entry] - state.served[client], 0.0)
        return total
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
