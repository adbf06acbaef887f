"""Find a set that meets the minimums, or prove that there is none."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from barrier._util.arrays import NO_FLOATS, Indices, Subset, as_indices
from barrier.bounds.integer_programme import IntegerProgramme
from barrier.bounds.polytope import Inequalities
from barrier.constraints import Infeasible
from barrier.engine.meter import Meter
from barrier.engine.problem import Problem
from barrier.engine.region import FeasibleRegion
from barrier.objectives.relaxation import Programme

_FEW = 1000  # elements, which are all tried at once
_TRIAL_NODES = 50


def feasible_set(problem: Problem) -> Subset:
    """A set within the upper limits that meets the minimums and holds the required elements. It asks f nothing.

    Raises `Infeasible` on proof that there is none, and `OutOfTime` at the meter's deadline.
    """
    return set_within(problem.limits, problem.f.meter)


def set_within(limits: FeasibleRegion, meter: Meter) -> Subset:
    if not limits.within_limits(limits.required):
        raise Infeasible
    if limits.meets_minimums(limits.required):
        return limits.required
    inequalities, taken = Inequalities(limits, -limits.gamma[limits.ground]), as_indices(limits.required)
    elements, rows, capacities = inequalities.whole(rounded=False)
    most, least = capacities[limits.knapsacks], -capacities[limits.knapsacks + 1]
    if least > most or (rows.matrix().minimum(0).sum(axis=1) > capacities).any():
        raise Infeasible
    for pool in _growing_pools(limits, elements):
        # Any set will do. Asking for few and cheap elements only steers the solver.
        fewest = Programme(0.0, -1 - limits.gamma[pool], NO_FLOATS, sparse.csr_array((0, len(pool))))
        options = {} if pool is elements else {"mip_max_nodes": _TRIAL_NODES}
        found = IntegerProgramme(inequalities, taken, pool).solve(fewest, meter, None, mip_rel_gap=1e9, **options)
        if found.S is not None:
            return found.S
    if found.bound == -math.inf:
        raise Infeasible
    meter.check_time()
    raise RuntimeError("HiGHS could neither find a set that meets the minimums nor rule one out")


def _growing_pools(limits: FeasibleRegion, elements: Indices) -> Iterator[Indices]:
    """Some cheap and some arbitrary elements of each needy group, then more, and at last all."""
    shuffled = np.random.default_rng(0).permutation(elements)
    orders = [shuffled, shuffled[np.argsort(limits.gamma[shuffled], kind="stable")]]
    plenty = 2
    while len(elements) > _FEW:
        parts = [order[: plenty * (limits.minimums.size + 50)] for order in orders]
        for order in orders:
            groups = limits.minimums.membership[order].tocsc()
            sizes = np.diff(groups.indptr)
            turn = np.arange(groups.nnz) - np.repeat(groups.indptr[:-1], sizes)
            parts.append(order[groups.indices[turn < np.repeat(plenty * (limits.minimums.counts + 2), sizes)]])
        pool = np.unique(np.concatenate(parts))
        if len(pool) > len(elements) / 2:
            break
        yield pool
        plenty *= 8
    yield elements
