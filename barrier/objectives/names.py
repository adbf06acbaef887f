"""The objectives by the names that `barrier select` and `Selector` give them."""

from typing import Any

import numpy as np

import barrier

KERNEL_OBJECTIVES = ("facility-location", "log-det")
OBJECTIVES = (*KERNEL_OBJECTIVES, "coverage", "sqrt-features")
_SYNONYMS = {"representative": "facility-location", "diverse": "log-det", "feature-based": "sqrt-features"}


def objective_name(name: str) -> str:
    """The entry of `OBJECTIVES` that `name` stands for."""
    key = str(name).lower().replace("_", "-")
    if _SYNONYMS.get(key, key) not in OBJECTIVES:
        raise ValueError(f"objective must be one of {', '.join((*OBJECTIVES, *_SYNONYMS))}, not {name!r}")
    return _SYNONYMS.get(key, key)


def build_objective(
    name: str,
    matrix: Any,
    *,
    decay: float | str | None,
    clients: Any,
    seed: int,
    alpha: float = 20.0,
    metric: str = "euclidean",
    **options: Any,
) -> tuple[Any, float | None]:
    """The objective over the rows of a dense or CSR `matrix`, and its kernel's decay if it has a kernel.

    Further `options` go to `FacilityLocation.from_features`.
    """
    name = objective_name(name)
    if name == "coverage":
        return barrier.Coverage(matrix), None
    if name == "sqrt-features":
        return barrier.FeatureBased(matrix), None
    decay = "auto" if decay is None else decay
    objective: Any
    if name == "log-det":
        objective = barrier.LogDet.from_features(matrix, decay, alpha, metric=metric)
    else:
        if isinstance(clients, int | np.integer) and clients >= matrix.shape[0]:
            clients = None
        objective = barrier.FacilityLocation.from_features(
            matrix, decay, metric=metric, clients=clients, seed=seed, **options
        )
    return objective, objective.decay
