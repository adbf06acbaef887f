"""Coverage and facility location as an integer programme for HiGHS.

A column is worth its largest chosen entry. Its distinct entries form a ladder: the variable of a rung is at most that
of the rung above plus the chosen elements on the rung, and earns the step down to the next. A ladder ends at a floor
that the column is simply granted, which keeps the programme small and its optimum an upper bound. The floor is lowered,
and the programme solved again, wherever the solution falls short of it.
"""

import time
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Indices, Matrix, Subset, as_indices
from barrier.bounds.columns import Columns, entries_per_element
from barrier.bounds.polytope import usage_matrix
from barrier.engine.anytime import Incumbent
from barrier.engine.problem import Problem
from barrier.objectives import Coverage, FacilityLocation

_LARGEST_MATRIX = 5_000_000
_LARGEST_PROGRAMME = 300_000  # entries; past this HiGHS cannot keep to a time limit
_SCALE = 1e4  # the optimum's size as HiGHS sees it, whose tolerances are absolute
_SOLVER_MARGIN = 1e-7


def integer_bounds(
    problem: Problem, objective: Coverage | FacilityLocation, candidates: Indices, best: Incumbent
) -> Iterator[float]:
    """Improve `best` among the `candidates`, which include it, and yield bounds, ending with its value if optimal."""
    if len(candidates) * entries_per_element(objective) > _LARGEST_MATRIX:
        return
    limits, meter = problem.limits, problem.f.meter
    entries = sparse.coo_array(Columns.of(objective, candidates).entries)
    usage = usage_matrix(limits, problem.singletons)[np.searchsorted(limits.ground, candidates)]
    floors = Columns.of(objective, as_indices(best.S)).maxima() * isinstance(objective, FacilityLocation)
    while np.count_nonzero(entries.data > floors[entries.col]) <= _LARGEST_PROGRAMME:
        meter.check_time()
        chosen, bound, is_solved = _solve(entries, floors, usage, best.value, meter.deadline - time.perf_counter())
        S: Subset = tuple(candidates[chosen].tolist())
        if fits := limits.within_budgets(S):
            best.offer(S)
        if bound <= best.value * (1 + _SOLVER_MARGIN):
            yield best.value
            return
        yield bound * (1 + _SOLVER_MARGIN)
        if not is_solved:
            meter.check_time()
            return
        reached = Columns.of(objective, as_indices(S)).maxima()
        if not fits:  # within the solver's tolerance, but over the budget
            usage = sparse.hstack([usage, sparse.csr_array(chosen[:, None] / (len(S) - 1))], format="csr")
        elif (reached >= floors).all():
            return
        floors = np.minimum(floors, reached)


def _solve(entries: Matrix, floors: Floats, usage: Matrix, unit: float, seconds: float) -> tuple[Matrix, float, bool]:
    """The chosen candidates as flags, a bound on the optimum, and whether the solver finished."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    steps, ladders, on_rung = _ladders(entries, floors)
    n = usage.shape[0]
    rows = sparse.block_array([[-on_rung, ladders], [usage.T, None]], format="csc")
    capacities = np.concatenate([np.zeros(len(steps)), np.ones(usage.shape[1])])
    solution = milp(
        np.concatenate([np.zeros(n), -steps * _SCALE / unit]),
        integrality=np.arange(n + len(steps)) < n,
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(rows, ub=capacities),
        options={"time_limit": max(seconds, 0.0), "mip_rel_gap": 0.0},
    )
    if solution.x is None or solution.mip_dual_bound is None:
        return np.zeros(n, dtype=bool), np.inf, False
    return solution.x[:n] > 0.5, floors.sum() - solution.mip_dual_bound * unit / _SCALE, solution.success


def _ladders(entries: Matrix, floors: Floats) -> tuple[Floats, Matrix, Matrix]:
    """What each rung earns; rungs × rungs, each less the one above it; and rungs × the elements on them."""
    above = np.flatnonzero(entries.data > floors[entries.col])
    order = above[np.lexsort((-entries.data[above], entries.col[above]))]
    element, column, height = entries.row[order], entries.col[order], entries.data[order]
    starts_rung = (np.diff(column, prepend=-1) != 0) | (np.diff(height, prepend=np.inf) != 0)
    rung, column, height = np.cumsum(starts_rung) - 1, column[starts_rung], height[starts_rung]
    lower = np.flatnonzero(np.diff(column, prepend=-1) == 0)
    below = floors[column]
    below[lower - 1] = height[lower]
    rungs = len(height)
    ladders = sparse.eye_array(rungs) - sparse.coo_array((np.ones(len(lower)), (lower, lower - 1)), (rungs, rungs))
    return height - below, ladders, sparse.coo_array((np.ones(len(rung)), (rung, element)), (rungs, entries.shape[0]))
