"""The similarity exp(−decay·distance) between rows of features."""

from typing import Any

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Matrix, read_only
from barrier._util.validation import as_floating, as_matrix
from barrier.objectives.features.matrices import fill_distances

_SPARSE_BLOCK = 2**22  # entries of a sparse product that are held at once
_CANCELLATION = 1e-14


def as_features(name: str, features: Any) -> Matrix:
    return as_floating(name, as_matrix(name, features, signed=True))


def similarities(points: Matrix, others: Matrix, decay: float) -> Floats:
    """A row for each of `points` and a column for each of `others`."""
    if decay == 0:
        return np.ones((points.shape[0], others.shape[0]))
    result = np.empty((points.shape[0], others.shape[0]))
    if sparse.issparse(points) or sparse.issparse(others):
        _fill_sparse_distances(sparse.csr_array(points, dtype=float), sparse.csr_array(others, dtype=float), result)
    else:
        fill_distances(read_only(points), read_only(others), result)
    result *= -decay
    return np.exp(result, out=result)


def _fill_sparse_distances(points: Matrix, others: Matrix, distances: Floats) -> None:
    point_norms, other_norms = points.power(2).sum(axis=1), others.power(2).sum(axis=1)
    step = max(1, _SPARSE_BLOCK // max(others.shape[0], 1))
    for first in range(0, points.shape[0], step):
        block = slice(first, first + step)
        norms = point_norms[block, None] + other_norms
        squares = norms - 2 * (others @ points[block].T).T.toarray()
        distances[block] = np.sqrt(np.where(squares > _CANCELLATION * norms, squares, 0.0))
