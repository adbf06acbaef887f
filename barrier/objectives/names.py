"""The objectives by the names that `barrier select` and `Selector` give them."""

from typing import Any

import numpy as np

import barrier

KERNEL_OBJECTIVES = ("facility-location", "log-det")
OBJECTIVES = (*KERNEL_OBJECTIVES, "coverage", "sqrt-features")
_SYNONYMS = {"representative": "facility-location", "diverse": "log-det", "feature-based": "sqrt-features"}
_ROWS_SAMPLED = 1000


def objective_name(name: str) -> str:
    """The entry of `OBJECTIVES` that `name` stands for."""
    key = str(name).lower().replace("_", "-")
    if _SYNONYMS.get(key, key) not in OBJECTIVES:
        raise ValueError(f"objective must be one of {', '.join((*OBJECTIVES, *_SYNONYMS))}, not {name!r}")
    return _SYNONYMS.get(key, key)


def typical_decay(features: Any) -> float:
    """One over the median distance between rows that differ, so that a typical pair has similarity 1/e.

    The median is taken over a fixed sample of a large matrix, so values of different runs can be compared.
    """
    from scipy import sparse
    from scipy.spatial.distance import pdist

    rows = np.random.default_rng(0).permutation(features.shape[0])[:_ROWS_SAMPLED]
    sample = features[rows]
    if sparse.issparse(sample):
        products = (sample.astype(np.float64) @ sample.T).toarray()
        first, second = np.triu_indices(len(rows), 1)
        squares = products[first, first] + products[second, second] - 2 * products[first, second]
        distances = np.sqrt(np.maximum(squares, 0))
    else:
        distances = pdist(sample)
    if not np.isfinite(distances).all():
        raise ValueError("the features are so large that their distances overflow; rescale them")
    return 1 / float(np.median(distances[distances > 0])) if distances.any() else 1.0


def build_objective(
    name: str, matrix: Any, *, decay: float | None, clients: Any, seed: int, alpha: float = 20.0
) -> tuple[Any, float | None]:
    """The objective over the rows of a dense or CSR `matrix`, and its kernel's decay if it has a kernel."""
    name = objective_name(name)
    if name == "coverage":
        return barrier.Coverage(matrix), None
    if name == "sqrt-features":
        return barrier.FeatureBased(matrix), None
    decay = typical_decay(matrix) if decay is None else decay
    if name == "log-det":
        return barrier.LogDet.from_features(matrix, decay=decay, alpha=alpha), decay
    if isinstance(clients, int | np.integer) and clients >= matrix.shape[0]:
        clients = None
    return barrier.FacilityLocation.from_features(matrix, decay=decay, clients=clients, seed=seed), decay
