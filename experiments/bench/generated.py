"""Seeded inputs for the benchmarks."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from barrier._util.arrays import Floats, Matrix


def clustered_points(n: int, dimensions: int) -> Floats:
    """Points around 200 centres, about 1 apart."""
    rng = np.random.default_rng(0)
    centres = rng.normal(size=(200, dimensions))
    return (centres[rng.integers(200, size=n)] + 0.5 * rng.normal(size=(n, dimensions))) / np.sqrt(2.5 * dimensions)


def sparse_rows(n: int, columns: int, per_row: int) -> Matrix:
    """Ones, in a random column from each of `per_row` equal bands, so that no row repeats a column."""
    band = columns // per_row
    indices = np.random.default_rng(0).integers(band, size=(n, per_row), dtype=np.int32)
    indices += band * np.arange(per_row, dtype=np.int32)
    starts = np.arange(0, n * per_row + 1, per_row, dtype=np.int32)
    return sparse.csr_array((np.ones(n * per_row), indices.ravel(), starts), shape=(n, columns))


def random_costs(n: int) -> Floats:
    """Between 0.5 and 1.5."""
    return np.random.default_rng(1).uniform(0.5, 1.5, n)


def neighbour_graph(n: int, neighbours: int = 20) -> Matrix:
    """Each of n random points in a cube, with its similarity to its nearest points, itself among them."""
    points = np.random.default_rng(0).random((n, 3))
    distances, nearest = KDTree(points).query(points, neighbours, workers=-1)
    similarities = np.exp(distances.ravel() / -np.median(distances[:, -1]))
    starts = np.arange(0, n * neighbours + 1, neighbours, dtype=np.int32)
    graph = sparse.csr_array((similarities, nearest.ravel().astype(np.int32), starts), shape=(n, n))
    graph.sort_indices()
    return graph
