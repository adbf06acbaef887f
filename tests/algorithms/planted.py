"""Instances with a known good set, on which single elements and both greedy methods are far from any guarantee."""

import numpy as np
from library.instances import Instance

from barrier import Coverage, FacilityLocation, FeatureBased, LogDet, SetFunction


def planted(kind, slots, knapsacks, seed):
    """Each slot takes one of three elements: a good one, a free crumb, or a better one that costs a whole budget.

    Greedy takes a costly one and Density Greedy the crumbs. The good elements, which come last, are a feasible set.
    """
    rng, n = np.random.default_rng(seed), 3 * slots
    worth = np.repeat([1e-3, 1.2, 1.0], slots) * rng.uniform(0.95, 1, n)
    costs = np.repeat([0, 1, 1 / slots], slots) * rng.uniform(0.97, 1, (knapsacks, n))
    # Each element has an item of its own, and shares a lesser one with a few others.
    scores = np.hstack([np.diag(worth), 0.1 * worth[:, None] * (rng.random((n, slots)) < 1 / slots)])
    weights = np.r_[worth, np.full(slots, 1e-3)]
    objective, f = {
        "coverage": lambda: (Coverage(scores > 0, weights), lambda S: weights[scores[S].any(axis=0)].sum()),
        "facility": lambda: (FacilityLocation(scores), lambda S: scores[S].max(axis=0, initial=0).mean()),
        "features": lambda: (FeatureBased(scores**2), lambda S: np.sqrt((scores[S] ** 2).sum(axis=0)).sum()),
        "log-det": lambda: (
            LogDet(scores @ scores.T, 1),
            lambda S: np.linalg.slogdet(np.eye(len(S)) + scores[S] @ scores[S].T)[1],
        ),
        "callable": lambda: (SetFunction(lambda S: worth[S].sum() ** 0.95, n), lambda S: worth[S].sum() ** 0.95),
    }[kind]()
    groups = np.arange(n)[:, None] % slots == np.arange(slots)
    return Instance(objective, f, [], None, groups, [1] * slots, {}, costs)
