"""Cuts for a weighted sum of column maxima.

Whatever its level θ ≥ 0, a column is worth at most θ plus the excess (s − θ)⁺ of each chosen entry s. The best levels
give the linear relaxation. Each step moves them as in the primal-dual method of Chambolle and Pock (2011): a level
rises while more than one element of x lies above it, and falls while less than one does.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Indices, Matrix
from barrier.objectives.facility_location import relaxation_kernels as kernels
from barrier.objectives.facility_location.relaxation_ladders import ladder_programme
from barrier.objectives.relaxation import Cut, Programme, Relaxation, Step

_PACE = 0.25  # of a level, as a share of the usual lead of a column's best entry


class MaximaRelaxation(Relaxation):
    has_programme = True

    def __init__(self, entries: Matrix, weights: Floats) -> None:
        self._entries, self._weights = entries, np.array(weights, dtype=np.float64)
        self._levels = self._floors = np.zeros(len(weights))
        self._pace = 0.0

    @cached_property
    def _layout(self) -> tuple[Any, Any, Any]:
        return kernels.layout(self._entries)

    def step(self, elements: Indices, x: Floats) -> Step:
        if not self._pace:
            self._start(elements[x >= x.max(initial=0.0) / 2])
        before, self._levels = self._levels, np.empty(len(self._levels))
        slopes, pull, stiffness = np.empty((3, len(x)))
        state = self._weights, self._floors, before, self._levels
        constant, work = kernels.step(*self._layout, *state, self._pace, elements, x, slopes, pull, stiffness)
        return Step(Cut(constant, slopes), pull, stiffness, 1e4 + work)

    def _start(self, members: Indices) -> None:
        """At the optimum a level lies between the best and the second best entry of the members."""
        best, second = self._two_best(np.append(members, self.taken))
        leads = (best - second)[best > second]
        self._pace = _PACE * float(leads.mean() if len(leads) else best.max(initial=0.0) or self._entries.max() or 1.0)
        self._levels = np.maximum((best + second) / 2, self._floors)

    def given(self, taken: Indices, offered: Indices) -> Self:
        other = super().given(taken, offered)
        other._floors = self._two_best(taken)[0]
        other._levels, other._layout = np.maximum(self._levels, other._floors), self._layout
        return other

    def programme(self, elements: Indices, exact_at: Sequence[Indices], most_entries: int) -> Programme | None:
        reached = np.min([self._two_best(members)[0] for members in exact_at], axis=0)
        floors = np.maximum(self._floors, self._granted(reached))
        above = kernels.entries_above(*self._layout, floors, elements, most_entries)
        if len(above[0]) > most_entries:
            return None
        programme = ladder_programme(*above, floors, self._weights, len(elements))
        return programme._replace(is_exact=np.array_equal(floors, self._floors))

    def _granted(self, reached: Floats) -> Floats:
        """A dense programme stays small if no column can fall below what the known sets reach."""
        return np.zeros(len(reached)) if sparse.issparse(self._entries) else reached

    def _two_best(self, members: Indices) -> tuple[Floats, Floats]:
        return kernels.two_best(*self._layout, len(self._weights), members)


class FacilityRelaxation(MaximaRelaxation):
    def __init__(self, similarity: Matrix, weights: Floats | None) -> None:
        shares = np.ones(similarity.shape[1]) if weights is None else weights
        super().__init__(similarity, shares / (shares.sum() or 1.0))
