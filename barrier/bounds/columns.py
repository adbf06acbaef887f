"""Coverage, facility location and √-features as sums over columns, and the cuts that a level for each column gives.

Whatever the level θ ≥ 0, a column is worth at most θ plus the excess of each chosen element's entry s. For a maximum
the excess is (s − θ)⁺. For the root of a sum of squares it is s − θ where s ≥ 2θ, and s²/4θ below that.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Indices, Matrix
from barrier.objectives import Coverage, FacilityLocation, FeatureBased

ColumnObjective = Coverage | FacilityLocation | FeatureBased

_BLOCK_ENTRIES = 2**21


@dataclass(frozen=True, eq=False)
class Columns:
    """`entries` is elements × columns, dense or CSR."""

    entries: Matrix
    are_roots: bool

    @classmethod
    def of(cls, objective: ColumnObjective, elements: Indices) -> "Columns":
        if isinstance(objective, FacilityLocation):
            return cls(objective.similarity[elements].astype(np.float64, copy=False) / objective.clients, False)
        if isinstance(objective, FeatureBased):
            return cls(objective.scores[elements].sqrt(), True)
        rows = objective.covers[elements]
        return cls(sparse.csr_array((objective.weights[rows.indices], rows.indices, rows.indptr), rows.shape), False)

    def maxima(self) -> Floats:
        if not sparse.issparse(self.entries):
            return np.asarray(self.entries.max(axis=0, initial=0.0))
        maxima = np.zeros(self.entries.shape[1])
        np.maximum.at(maxima, self.entries.indices, self.entries.data)
        return maxima

    def excess(self, levels: Floats) -> tuple[Floats, Matrix]:
        """Each element's total excess, and for each entry the rate at which its excess falls as the level rises."""
        is_sparse = sparse.issparse(self.entries)
        s, level = (self.entries.data, levels[self.entries.indices]) if is_sparse else (self.entries, levels)
        if self.are_roots:
            ratio = np.minimum(s / np.maximum(2 * level, 1e-300), 1.0)
            excess, rates = np.where(ratio < 1, ratio * s / 2, s - level), ratio * ratio
        else:
            excess = s - level
            rates = excess >= 0
            excess *= rates
        if not is_sparse:
            return excess.sum(axis=1), rates
        return self._like(excess) @ np.ones(len(levels)), self._like(rates)

    def _like(self, data: Any) -> Matrix:
        return sparse.csr_array((data, self.entries.indices, self.entries.indptr), self.entries.shape)


def total_excess(objective: ColumnObjective, elements: Indices, levels: Floats) -> Floats:
    """The slopes of the cut at these levels, in blocks so that no large matrix is copied whole."""
    blocks = np.array_split(elements, 1 + int(len(elements) * entries_per_element(objective)) // _BLOCK_ENTRIES)
    return np.concatenate([Columns.of(objective, block).excess(levels)[0] for block in blocks])


def entries_per_element(objective: ColumnObjective) -> float:
    if isinstance(objective, FacilityLocation):
        return float(objective.similarity.size / objective.n)
    return float((objective.covers if isinstance(objective, Coverage) else objective.scores).nnz / objective.n)
