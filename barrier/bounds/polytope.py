"""Linear inequalities that every feasible set obeys, over the ground set, each scaled to a capacity of 1."""

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Indices, Matrix
from barrier.engine.region import FeasibleRegion
from barrier.engine.rules import OracleRule
from barrier.engine.shape import largest_size

_ROUNDED_PARTS = (2, 3, 4, 5, 6)
_MOST_RANK_ROWS = 32


def usage_matrix(limits: FeasibleRegion, worth: Floats) -> Matrix:
    """Elements × inequalities, as CSR. `worth` orders the ground set for the inequalities of an oracle matroid."""
    ground = limits.ground
    columns = [np.full(len(ground), 1 / largest_size(limits))]
    for costs in limits.shares[ground].T:
        columns += [costs, *_rounded(costs)]
    for matroid in limits.matroids:
        columns += _rank_columns(matroid, ground, worth)
    groups = limits.membership[ground] @ sparse.diags_array(1 / np.maximum(limits.capacities, 1))
    usage = sparse.hstack([*(sparse.csr_array(column[:, None]) for column in columns), groups], format="csr")
    return usage[:, np.flatnonzero(usage.sum(axis=0) > 1)]


def _rounded(costs: Floats) -> list[Floats]:
    """Fewer than p elements can each cost more than 1/p, and so on for multiples (Fekete and Schepers 2001)."""
    return [np.maximum(np.ceil(parts * costs * (1 - 1e-9)) - 1, 0) / (parts - 1) for parts in _ROUNDED_PARTS]


def _rank_columns(matroid: OracleRule, ground: Indices, worth: Floats) -> list[Floats]:
    """Of the elements that a greedy pass meets before its (j+1)-th pick, an independent set holds at most j."""
    order = np.argsort(-worth, kind="stable")
    turn = np.empty(len(ground), dtype=np.intp)
    turn[order] = np.arange(len(ground))
    picks = [*turn[np.searchsorted(ground, matroid.basis(ground[order]))].tolist(), len(ground)]
    ranks = np.linspace(1, len(picks) - 1, min(_MOST_RANK_ROWS, len(picks) - 1)).round().astype(int)
    return [(matroid.constrains[ground] & (turn < picks[rank])) / rank for rank in ranks]
