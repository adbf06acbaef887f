"""The positive semidefinite matrix M behind log-det: given whole, or computed a row at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Indices, Matrix, read_only
from barrier._util.validation import as_floating, as_matrix, describe_entry, stored_entries
from barrier.objectives.features.matrices import first_asymmetry
from barrier.objectives.features.similarity import similarities

# Past this size a factorisation would take longer than the selection; the sets that a run meets are checked instead.
LARGEST_CHECKED_WHOLE = 2000
_TOLERANCE = 1e-5  # of the largest diagonal entry; allows for matrices computed in single precision


@dataclass(frozen=True, eq=False)
class GivenGram:
    matrix: Matrix

    def diagonal(self) -> Floats:
        return np.array(self.matrix.diagonal(), dtype=np.float64)

    def rows(self, elements: Indices) -> Floats:
        rows = self.matrix[elements]
        return np.asarray(rows.toarray() if sparse.issparse(rows) else rows, dtype=np.float64)

    def restrict(self, pool: Indices) -> "GivenGram":
        return GivenGram(self.matrix[np.ix_(pool, pool)])


@dataclass(frozen=True, eq=False)
class FeatureGram:
    features: Matrix
    decay: float

    def diagonal(self) -> Floats:
        return np.ones(self.features.shape[0])

    def rows(self, elements: Indices) -> Floats:
        return similarities(self.features[elements], self.features, self.decay)

    def restrict(self, pool: Indices) -> "FeatureGram":
        return FeatureGram(self.features[pool], self.decay)


Gram = GivenGram | FeatureGram


def as_gram(similarity: Any) -> GivenGram:
    matrix = as_floating("similarity", as_matrix("similarity", similarity, signed=True))
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"similarity must be square, but has shape {matrix.shape}; for features, use from_features")
    gram = GivenGram(matrix)
    diagonal = gram.diagonal()
    if (diagonal < 0).any():
        element = int(np.argmin(diagonal))
        raise ValueError(f"similarity[{element}, {element}] is negative ({diagonal[element]})")
    tolerance = _TOLERANCE * float(diagonal.max(initial=0.0))
    _check_symmetric(matrix, tolerance)
    if 0 < len(diagonal) <= LARGEST_CHECKED_WHOLE:
        _check_semidefinite(gram, tolerance)
    return gram


def _check_symmetric(matrix: Matrix, tolerance: float) -> None:
    if sparse.issparse(matrix):
        rows, columns = (abs(matrix - matrix.T) > tolerance).nonzero()
        row, column = (rows[0], columns[0]) if len(rows) else (-1, -1)
    else:
        row, column = first_asymmetry(read_only(matrix), tolerance)
    if row >= 0:
        raise ValueError(
            f"{_negative_entry(matrix)}similarity is not symmetric: [{row}, {column}] is {matrix[row, column]}, "
            f"but [{column}, {row}] is {matrix[column, row]}"
        )


def _check_semidefinite(gram: GivenGram, tolerance: float) -> None:
    n = gram.matrix.shape[0]
    shifted = gram.rows(np.arange(n))
    shifted.flat[:: n + 1] += max(tolerance * np.sqrt(n), 1e-300)
    try:
        np.linalg.cholesky(shifted)
    except np.linalg.LinAlgError:
        raise ValueError(
            f"{_negative_entry(gram.matrix)}similarity is not positive semidefinite, "
            "so log-det would be neither monotone nor submodular"
        ) from None


def _negative_entry(matrix: Matrix) -> str:
    """Negative entries are fine in a true Gram matrix. In any other they are the likely cause."""
    entries = stored_entries(matrix)
    position = int(np.argmin(entries))
    if entries[position] >= 0:
        return ""
    return f"{describe_entry('similarity', matrix, position)} is negative ({entries[position]}), and "
