"""The two numbers that describe the limits to an algorithm: k, the matchoid's degree, and r, the size of a solution."""

import numpy as np

from barrier.engine.feasibility import FULL
from barrier.engine.protocol import Protocol
from barrier.engine.region import FeasibleRegion


def degree(limits: FeasibleRegion, protocol: Protocol) -> int:
    """k, raised to the number of knapsacks."""
    if protocol.k_rule == "groups":
        return max(limits.knapsacks, len(limits.capacities) + len(limits.matroids) + 1)
    return max(limits.knapsacks, matroids_per_element(limits))


def matroids_per_element(limits: FeasibleRegion) -> int:
    memberships = np.diff(limits.membership.indptr) + sum(matroid.constrains for matroid in limits.matroids)
    return max(int(memberships[limits.ground].max(initial=0)) + (limits.size is not None), 1)


def solution_size(limits: FeasibleRegion, protocol: Protocol) -> int:
    """r."""
    if protocol.r_rule == "limit-times-k" and len(limits.capacities):
        size = int(limits.capacities.max()) * degree(limits, protocol)
        return size if limits.size is None else min(limits.size, size)
    size, is_bounded = _matroid_size(limits)
    return size if is_bounded else min(size, _knapsack_size(limits))


def largest_size(limits: FeasibleRegion) -> int:
    """No feasible set is larger."""
    return min(_matroid_size(limits)[0], _knapsack_size(limits))


def _matroid_size(limits: FeasibleRegion) -> tuple[int, bool]:
    """The most elements that the matroids admit, and whether some constraint counts every element."""
    ground = limits.ground
    # For each constraint: how many it admits of the elements that it counts, and how many it does not count.
    counts = [(len(matroid.basis(ground)), int((~matroid.constrains[ground]).sum())) for matroid in limits.matroids]
    if limits.size is not None:
        counts.append((limits.size, 0))
    starts, groups = limits.membership.indptr, limits.membership.indices
    in_ground = np.zeros(limits.n, dtype=bool)
    in_ground[ground] = True
    elements = np.repeat(np.arange(limits.n), np.diff(starts))
    elements, groups = elements[in_ground[elements]], groups[in_ground[elements]]
    places = np.minimum(limits.capacities, np.bincount(groups, minlength=len(limits.capacities)))
    for family in set(limits.families.tolist()):
        uncounted = in_ground.copy()
        uncounted[elements[limits.families[groups] == family]] = False
        counts.append((int(places[limits.families == family].sum()), int(uncounted.sum())))
    return min([len(ground), *map(sum, counts)]), any(uncounted == 0 for _, uncounted in counts)


def _knapsack_size(limits: FeasibleRegion) -> int:
    cheapest_first = np.sort(limits.costs[limits.ground], axis=0)
    # The margin covers the rounding of a long running total.
    return int((cheapest_first.cumsum(axis=0) <= FULL + 1e-9).all(axis=1).sum())
