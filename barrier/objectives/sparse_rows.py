"""Sparse matrices with a row an element, in the form that the kernels take."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from barrier._util.arrays import Indices, Matrix, read_only


def as_csr(matrix: Matrix) -> Matrix:
    if sparse.issparse(matrix):
        return matrix
    return sparse.csr_array(matrix.astype(np.float32) if matrix.dtype == np.float16 else matrix)


def csr_layout(matrix: Matrix) -> tuple[NDArray[np.uint64], NDArray[np.uint32]]:
    """Row starts and column numbers, unsigned so that the kernels need not allow for negative positions."""
    columns = matrix.indices.view(np.uint32) if matrix.indices.itemsize == 4 else matrix.indices.astype(np.uint32)
    return read_only(matrix.indptr.astype(np.uint64)), read_only(columns)


def drop_empty_columns(matrix: Matrix) -> tuple[Matrix, Indices]:
    """A CSR matrix without its empty columns, and the columns that it keeps."""
    kept, columns = np.unique(matrix.indices, return_inverse=True)
    return sparse.csr_array((matrix.data, columns, matrix.indptr), shape=(matrix.shape[0], len(kept))), kept
