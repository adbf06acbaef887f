"""Log-determinant: how diverse the chosen elements are."""

from typing import Any, Self

import numpy as np

from barrier._util.arrays import Floats, Indices
from barrier._util.scalars import as_number
from barrier.objectives.base import CompiledObjective
from barrier.objectives.features.similarity import as_features
from barrier.objectives.log_det import swaps
from barrier.objectives.log_det.gram import FeatureGram, Gram, as_gram
from barrier.objectives.log_det.relaxation import LogDetRelaxation
from barrier.objectives.log_det.tracker import LogDetTracker
from barrier.objectives.sparse_rows import few_columns
from barrier.objectives.state import Tracker
from barrier.objectives.swaps import SwapStates


class LogDet(CompiledObjective):
    """log det(I + alpha·M_S), where M_S holds the similarities among the chosen elements.

    Parameters
    ----------
    similarity : array-like or sparse matrix of shape (n, n)
        Symmetric and positive semidefinite, of any rank.
    alpha : float
        Non-negative. The larger it is, the more a near duplicate loses against a fresh element.
    """

    def __init__(self, similarity: Any, alpha: float = 20.0) -> None:
        self._set_up(as_gram(similarity), alpha)

    @classmethod
    def from_features(cls, X: Any, decay: float = 1.0, alpha: float = 20.0) -> Self:
        """Log-det with M = exp(−decay·Euclidean distance). Only the rows of M that a run needs are computed.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n, d)
        decay : float
            One over the distance at which the similarity falls to 1/e.
        alpha : float
        """
        objective = cls.__new__(cls)
        objective._set_up(FeatureGram(as_features("X", X), as_number("decay", decay)), alpha)
        return objective

    def _set_up(self, gram: Gram, alpha: float) -> None:
        self.gram, self.alpha = gram, as_number("alpha", alpha)
        self.n = len(gram.diagonal())

    def _value(self, elements: Indices) -> float:
        among = self.gram.restrict(elements).rows(np.arange(len(elements)))
        sign, value = np.linalg.slogdet(np.eye(len(elements)) + self.alpha * among)
        if sign <= 0:
            raise ValueError(f"similarity is not positive semidefinite on the elements {elements.tolist()}")
        return float(value)

    def restrict(self, pool: Indices) -> Self:
        return self._with(n=len(pool), gram=self.gram.restrict(pool))

    def tracker(self) -> Tracker:
        return LogDetTracker(self.gram, self.alpha)

    def swap_states(self) -> SwapStates | None:
        return swaps.swap_states(self.gram, self.alpha)

    def relaxation(self) -> LogDetRelaxation:
        return LogDetRelaxation(self.gram, self.alpha)

    def coordinates(self, elements: Indices) -> Floats:
        return few_columns(self.gram.features if isinstance(self.gram, FeatureGram) else self.gram.matrix, elements)

    def __repr__(self) -> str:
        return f"LogDet(n={self.n}, alpha={self.alpha:g})"
