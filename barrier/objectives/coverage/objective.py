"""Weighted coverage."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from barrier._util.arrays import Floats, Indices, read_only
from barrier._util.validation import as_matrix, as_vector, describe_entry
from barrier.objectives.base import CompiledObjective
from barrier.objectives.coverage import state, swaps
from barrier.objectives.coverage.relaxation import CoverageRelaxation
from barrier.objectives.sparse_rows import as_csr, drop_empty_columns, few_columns
from barrier.objectives.state import Tracker
from barrier.objectives.swaps import SwapStates


class Coverage(CompiledObjective):
    """The total weight of the items that the chosen elements cover.

    Parameters
    ----------
    covers : array-like or sparse matrix of shape (n, items)
        1 where an element covers an item, else 0.
    weights : array-like of shape (items,), optional
        Non-negative; 1 for each item by default.
    """

    def __init__(self, covers: Any, weights: ArrayLike | None = None) -> None:
        self.covers = as_csr(as_matrix("covers", covers))
        if (other := self.covers.data != 1).any():
            position = int(np.argmax(other))
            entry = describe_entry("covers", self.covers, position)
            raise ValueError(f"{entry} is {self.covers.data[position]}; entries must be 0 or 1")
        self.n, items = self.covers.shape
        self.weights = read_only(np.ones(items)) if weights is None else as_vector("weights", weights)
        if len(self.weights) != items:
            raise ValueError(f"weights has length {len(self.weights)}, but covers has {items} items")

    def _value(self, elements: Indices) -> float:
        is_covered = np.zeros(len(self.weights), dtype=bool)
        is_covered[self.covers[elements].indices] = True
        return float(self.weights[is_covered].sum())

    def restrict(self, pool: Indices) -> Self:
        covers, items = drop_empty_columns(self.covers[pool])
        return self._with(n=len(pool), covers=covers, weights=self.weights[items])

    def tracker(self) -> Tracker:
        return state.tracker(self.covers, self.weights)

    def swap_states(self) -> SwapStates | None:
        return swaps.swap_states(self.covers, self.weights)

    def relaxation(self) -> CoverageRelaxation:
        return CoverageRelaxation(self.covers, self.weights)

    def coordinates(self, elements: Indices) -> Floats:
        return few_columns(self.covers, elements)

    def __repr__(self) -> str:
        return f"Coverage(n={self.n}, items={len(self.weights)})"
