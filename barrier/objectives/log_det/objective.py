"""Log-determinant: how diverse the chosen elements are."""

from typing import Any, Self

import numpy as np

from barrier._util.arrays import Floats, Indices, Subset, read_only
from barrier._util.memory import check_fits
from barrier._util.scalars import as_number
from barrier.objectives.base import CompiledObjective, Tracker
from barrier.objectives.features.similarity import as_features
from barrier.objectives.log_det.gram import FeatureGram, GivenGram, Gram, as_gram
from barrier.objectives.log_det.state import LogDetChain, LogDetState

_ROW_CACHE_BYTES = 2**27
_FIRST_CAPACITY = 64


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
        return _LogDetTracker(self)

    def __repr__(self) -> str:
        return f"LogDet(n={self.n}, alpha={self.alpha:g})"


class _LogDetTracker(Tracker):
    """Fetches the members' rows of M, and grows the Cholesky factors with the set."""

    def __init__(self, objective: LogDet) -> None:
        super().__init__(objective.n, None, None)
        self._n, self._gram, self._alpha = objective.n, objective.gram, objective.alpha
        self._diagonal = self._alpha * self._gram.diagonal()
        self._whole = self._gram.matrix if isinstance(self._gram, GivenGram) else None
        if not isinstance(self._whole, np.ndarray):
            self._whole = None
        self._slots = np.arange(self._n)
        self._reserve(_FIRST_CAPACITY)

    def prepare(self, members: Subset) -> None:
        if len(members) > self._capacity:
            self._reserve(3 * len(members) // 2)
        if self._whole is None and not self._cached.issuperset(members):
            self._fetch_rows(members)

    def _reserve(self, capacity: int) -> None:
        n = self._n
        self._capacity = capacity = min(capacity, n)
        check_fits("log-det's factors", 3 * capacity, n, "lower the size limit, or choose from fewer elements")
        self._cached: set[int] = set()
        cache_rows = max(capacity, min(n, _ROW_CACHE_BYTES // max(8 * n, 1)))
        self._rows: Floats = np.empty((cache_rows, n)) if self._whole is None else self._whole
        shared = (read_only(self._rows), self._slots, self._alpha, self._diagonal)
        self.scan = LogDetState(*shared, np.empty((capacity, n)), self._diagonal.copy())
        self.chain = LogDetChain(*shared, np.empty((capacity, capacity)), self.chain_stack)
        self.scan_stack[0] = self.chain_stack[0] = 0

    def _fetch_rows(self, members: Subset) -> None:
        if len(self._cached.union(members)) > len(self._rows):
            self._cached.clear()
        missing = np.array([element for element in members if element not in self._cached])
        slots = len(self._cached) + np.arange(len(missing))
        self._rows[slots], self._slots[missing] = self._gram.rows(missing), slots
        self._cached.update(members)
