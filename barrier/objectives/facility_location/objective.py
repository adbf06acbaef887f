"""Facility location: how well the chosen elements represent a set of clients."""

import numbers
from typing import Any, Self

import numpy as np

from barrier._util.arrays import Floats, Indices, Matrix
from barrier._util.memory import check_fits
from barrier._util.scalars import as_count, as_number
from barrier._util.validation import as_floating, as_matrix
from barrier.objectives.base import CompiledObjective
from barrier.objectives.facility_location import state, swaps
from barrier.objectives.facility_location.relaxation import FacilityRelaxation
from barrier.objectives.features.similarity import as_features, similarities
from barrier.objectives.sparse_rows import few_columns
from barrier.objectives.state import Tracker
from barrier.objectives.swaps import SwapStates


class FacilityLocation(CompiledObjective):
    """The mean over the clients of the best similarity to a chosen element.

    Parameters
    ----------
    similarity : array-like or sparse matrix of shape (n, clients)
        Non-negative. A sparse matrix, such as a neighbour graph, stays sparse.
    """

    weights: Floats | None = None

    def __init__(self, similarity: Any) -> None:
        self.similarity = as_floating("similarity", as_matrix("similarity", similarity))
        self.n, self.clients = self.similarity.shape

    @classmethod
    def from_features(cls, X: Any, decay: float = 1.0, *, clients: Any = None, seed: int = 0) -> Self:
        """Facility location with the similarity exp(−decay·Euclidean distance).

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n, d)
        decay : float
            One over the distance at which the similarity falls to 1/e.
        clients : int or array-like of shape (clients, d), optional
            By default every element is a client, which takes an n × n matrix. A number draws so many of them at
            random; the objective is then an estimate of the full one. A matrix gives the clients' own features.
        seed : int
            Decides which clients are drawn.
        """
        points, decay = as_features("X", X), as_number("decay", decay)
        served = _client_features(points, clients, as_count("seed", seed))
        check_fits(
            "the similarity",
            points.shape[0],
            served.shape[0],
            "draw a sample of clients, as in from_features(X, clients=1000), "
            "or pass a sparse neighbour graph to FacilityLocation",
        )
        return cls(similarities(points, served, decay))

    def _value(self, elements: Indices) -> float:
        if not (len(elements) and self.clients):
            return 0.0
        rows = self.similarity[elements].astype(np.float64, copy=False)
        return float(rows.max(axis=0).sum() / self.clients)

    def restrict(self, pool: Indices) -> Self:
        return self._with(n=len(pool), similarity=self.similarity[pool])

    def tracker(self) -> Tracker:
        return state.tracker(self.similarity, self.weights)

    def swap_states(self) -> SwapStates | None:
        return swaps.swap_states(self.similarity, self.weights)

    def relaxation(self) -> FacilityRelaxation:
        return FacilityRelaxation(self.similarity, self.weights)

    def coordinates(self, elements: Indices) -> Floats:
        return few_columns(self.similarity, elements)

    def __repr__(self) -> str:
        return f"FacilityLocation(n={self.n}, clients={self.clients})"


def _client_features(points: Matrix, clients: Any, seed: int) -> Matrix:
    if clients is None:
        return points
    if isinstance(clients, numbers.Number):
        count = as_count("clients", clients, positive=True)
        return points[np.sort(np.random.default_rng(seed).permutation(points.shape[0])[:count])]
    served = as_features("clients", clients)
    if served.shape[1] != points.shape[1]:
        raise ValueError(f"clients has {served.shape[1]} features, but X has {points.shape[1]}")
    return served
