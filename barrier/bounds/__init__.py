"""Upper bounds on the optimum, from linear functions that lie above f on every set."""

import math
import time
from collections.abc import Iterable

from barrier._util.arrays import Subset
from barrier._util.validation import as_elements
from barrier.algorithms.search.seeds import first_sets
from barrier.bounds.branch_and_bound import TOLERANCE, BranchAndBound
from barrier.bounds.relaxations import rounded_down, tightest_certificate
from barrier.constraints import Constraint, as_constraints, is_feasible
from barrier.engine.anytime import Incumbent
from barrier.engine.meter import Meter
from barrier.engine.options import Options
from barrier.engine.problem import Problem, oracle_for
from barrier.engine.region import FeasibleRegion
from barrier.objectives.base import Objective, check_objective

__all__ = ["upper_bound"]

_MOST_NODES, _MOST_CALLS = 1000, 100_000


def upper_bound(
    objective: Objective,
    constraints: Constraint | Iterable[Constraint] | None = (),
    hint: Iterable[int] | None = None,
    *,
    time_limit: float | None = None,
) -> float:
    """A value that no feasible set exceeds.

    Parameters
    ----------
    objective : Coverage, FacilityLocation, FeatureBased, LogDet or SetFunction
        A `SetFunction` must be monotone and submodular for the bound to hold.
    constraints : iterable of SizeLimit, GroupLimits, Matroid and Knapsack
    hint : iterable of int, optional
        A good set, such as ``result.selected``. It makes the bound tighter or quicker, and never wrong.
    time_limit : float, optional
        Seconds after which no further round of tightening starts. Without one, the work is fixed and the bound is
        reproducible.

    Returns
    -------
    float
    """
    check_objective(objective)
    constraints = as_constraints(constraints)
    options = Options(time_limit=time_limit)
    deadline = time.perf_counter() + (math.inf if options.time_limit is None else options.time_limit)
    limits = FeasibleRegion.of(constraints, objective.n)
    problem = Problem(objective, oracle_for(objective, Meter(), memoising=True), limits, options)

    hinted = tuple(as_elements("hint", () if hint is None else hint, objective.n).tolist())
    if not hinted or not is_feasible(constraints, hinted):
        *_, hinted = first_sets(problem)
    bound = _quick_optimum(problem, hinted, deadline)
    if bound is None:
        bound = tightest_certificate(problem, hinted, deadline).bound
    return max(objective.value(()) + rounded_down(objective, bound), objective.value(hinted))


def _quick_optimum(problem: Problem, hint: Subset, deadline: float) -> float | None:
    """The optimum itself, if a short branch and bound proves it."""
    best = Incumbent(problem)
    best.offer(hint)
    tree = BranchAndBound(problem, best)
    for _ in range(min(_MOST_NODES, _MOST_CALLS // max(len(problem.limits.ground), 1))):
        if time.perf_counter() > deadline:
            break
        if tree.explore(1):
            return best.value * (1 + TOLERANCE)
    return None
