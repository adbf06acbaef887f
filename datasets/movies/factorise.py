"""Non-negative matrix factorisation that fits the observed ratings only.

Nothing here calls BLAS or starts a thread, so the result does not depend on the number of cores.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial.distance import pdist
from tqdm import trange

from barrier._util.jit import kernel
from barrier.datasets.core.errors import DataError


def factorise(
    ratings: csr_array, *, rank: int, regularisation: float, iterations: int, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """Non-negative vectors v for the rows (movies) and u for the columns (users).

    Alternating coordinate descent on Σ (r − v·u)² + regularisation·(|v|² + |u|²), summed over the observed ratings r.
    """
    by_user = ratings.T.tocsr()
    rng = np.random.default_rng(seed)
    highest = 2 * np.sqrt(ratings.data.mean(dtype=np.float64) / rank)  # the first predictions average the mean rating
    movies, users = (rng.uniform(0, highest, size=(count, rank)) for count in ratings.shape)
    for _ in trange(iterations, desc="factorising", unit=" rounds", delay=5, mininterval=1):
        _descend(by_user.indptr, by_user.indices, by_user.data, users, movies, regularisation)
        _descend(ratings.indptr, ratings.indices, ratings.data, movies, users, regularisation)
    return movies, users


def at_unit_median_distance(vectors: np.ndarray) -> np.ndarray:
    median = np.median(pdist(vectors), overwrite_input=True) if len(vectors) > 1 else 0.0
    if median == 0:
        raise DataError("The ratings do not tell the movies apart: the median distance between their vectors is 0")
    return vectors / median


@kernel()
def _descend(
    indptr: np.ndarray,
    indices: np.ndarray,
    stars: np.ndarray,
    own: np.ndarray,
    other: np.ndarray,
    regularisation: float,
) -> None:
    """Move each coordinate of each row of `own`, in turn, to its best non-negative value."""
    rank = own.shape[1]
    for row in range(len(own)):
        start, count = indptr[row], indptr[row + 1] - indptr[row]
        partners, residual = np.empty((rank, count)), np.empty(count)
        for entry in range(count):
            residual[entry] = stars[start + entry]
            for k in range(rank):
                partners[k, entry] = other[indices[start + entry], k]
                residual[entry] -= own[row, k] * partners[k, entry]
        for k in range(rank):
            pull, curvature = 0.0, 0.0
            for entry in range(count):
                pull += residual[entry] * partners[k, entry]
                curvature += partners[k, entry] ** 2
            best = max(0.0, (pull + curvature * own[row, k]) / (curvature + regularisation * max(count, 1)))
            step, own[row, k] = best - own[row, k], best
            for entry in range(count):
                residual[entry] -= step * partners[k, entry]
