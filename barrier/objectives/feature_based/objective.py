"""Square roots of feature totals."""

from typing import Any, Self

import numpy as np

from barrier._util.arrays import Indices, read_only
from barrier._util.validation import as_floating, as_matrix
from barrier.objectives.base import CompiledObjective, Tracker
from barrier.objectives.feature_based.state import FeatureState
from barrier.objectives.sparse_rows import as_csr, csr_layout, drop_empty_columns


class FeatureBased(CompiledObjective):
    """The sum over the columns of √(the column's total over the chosen elements).

    Parameters
    ----------
    scores : array-like or sparse matrix of shape (n, features)
        Non-negative.
    """

    def __init__(self, scores: Any) -> None:
        self.scores = as_floating("scores", as_csr(as_matrix("scores", scores)))
        self.n = self.scores.shape[0]

    def _value(self, elements: Indices) -> float:
        return float(np.sqrt(self.scores[elements].sum(axis=0)).sum())

    def restrict(self, pool: Indices) -> Self:
        return self._with(n=len(pool), scores=drop_empty_columns(self.scores[pool])[0])

    def tracker(self) -> Tracker:
        layout, width = (*csr_layout(self.scores), read_only(self.scores.data)), self.scores.shape[1]
        return Tracker(self.n, *(FeatureState(*layout, np.zeros(width), np.zeros(width)) for _ in range(2)))

    def __repr__(self) -> str:
        return f"FeatureBased(n={self.n}, features={self.scores.shape[1]})"
