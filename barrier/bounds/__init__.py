"""Upper bounds on the optimum, from linear functions that lie above f on every set."""

import math
import time
import warnings
from collections.abc import Iterable
from dataclasses import replace

from barrier._util.arrays import NO_FLOATS, Subset
from barrier._util.validation import as_elements
from barrier.bounds.claims import TOLERANCE, BrokenBound
from barrier.bounds.conflicts import name_conflict
from barrier.bounds.feasible_sets import feasible_set
from barrier.bounds.proof import tighten
from barrier.constraints import Constraint, Infeasible, as_constraints
from barrier.engine.anytime import Clock, Incumbent
from barrier.engine.meter import Meter
from barrier.engine.options import Options
from barrier.engine.problem import Problem, oracle_for
from barrier.engine.region import FeasibleRegion
from barrier.objectives.base import Objective, check_objective

__all__ = ["certify", "upper_bound"]

_LEAST_SECONDS = 0.2  # for a first bound, however short the time limit


def upper_bound(
    objective: Objective,
    constraints: Constraint | Iterable[Constraint] | None = (),
    hint: Iterable[int] | None = None,
    *,
    include: Iterable[int] | None = None,
    time_limit: float | None = None,
) -> float:
    """A value that no feasible set exceeds.

    Parameters
    ----------
    objective : Objective
        One of your own must be monotone and submodular for the bound to hold.
    constraints : Constraint or iterable of Constraint
    hint : iterable of int, optional
        A good set, such as ``result.selected``. It makes the bound tighter or quicker, and never wrong.
    include : iterable of int, optional
        Elements that every set must hold.
    time_limit : float, optional
        Seconds after which the lowest bound so far is returned, which is infinity if there was no time for any.
        Without a limit the work is fixed and the bound is reproducible.

    Returns
    -------
    float

    Raises
    ------
    Infeasible
        If it is proved that no set meets the minimums.
    ValueError
        If a set turns out to be worth more than a bound, which shows that the objective is not monotone submodular.
    """
    check_objective(objective)
    constraints, options, meter = as_constraints(constraints), Options(time_limit=time_limit), Meter()
    required, hinted = (
        tuple(as_elements(name, () if elements is None else elements, objective.n).tolist())
        for name, elements in (("include", include), ("hint", hint))
    )
    limits = FeasibleRegion.of(constraints, objective.n, required, meter.check_time)
    problem = Problem(objective, oracle_for(objective, meter, memoising=True), limits, options)
    clock, bound = Clock(meter, options.time_limit), None
    try:
        bound = _lowest_bound(problem, hinted, clock)
    except Infeasible:
        raise name_conflict(constraints, objective.n, required, time_limit=time_limit) from None
    if clock.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return math.inf if bound is None else float(problem.f.empty_value + bound)


def certify(problem: Problem, hint: Subset, clock: Clock | None = None) -> float | None:
    """A bound counted from f(∅), or None if there was no time for one. `hint` is the feasible answer.

    `clock.stopped_by` tells afterwards what cut the work short; by default the clock has the problem's time limit.
    A broken bound is only warned of, so that the answer is not lost.
    """
    if not problem.f.takes_shortcuts:
        problem = replace(problem, f=oracle_for(problem.objective, problem.f.meter, memoising=True))
    try:
        return _lowest_bound(problem, hint, clock or Clock(problem.f.meter, problem.options.time_limit))
    except BrokenBound as error:
        warnings.warn(f"no certificate: {error}", RuntimeWarning, stacklevel=4)
        return None


def _lowest_bound(problem: Problem, hint: Subset, clock: Clock) -> float | None:
    best, bound = Incumbent(problem), math.inf
    clock.deadline = max(clock.deadline, time.perf_counter() + _LEAST_SECONDS)
    with clock.running():
        problem.f.value(())
        if hint and problem.limits.within_limits(hint) and problem.limits.meets_minimums(hint):
            best.replace(hint)
        else:
            _start_greedily(problem, best, clock)
        for bound in tighten(problem, best, is_brief=True):  # noqa: B007
            pass
    if bound == math.inf:
        return None
    # A proof of optimality leaves open the sets that tie with the best one to within its tolerance.
    relaxation = problem.objective.relaxation() if bound <= best.value else None
    is_exact = bound > best.value or (relaxation is not None and relaxation.grain > 1e-9 * bound)
    return bound if is_exact else bound + TOLERANCE * abs(bound)


def _start_greedily(problem: Problem, best: Incumbent, clock: Clock) -> None:
    """Extend a smallest feasible set by gain, and by gain for the cost, in at most half of the time."""
    limits = problem.limits
    start = feasible_set(problem)
    best.replace(start)
    halfway = (time.perf_counter() + clock.deadline) / 2
    for price in [NO_FLOATS, limits.gamma + 1e-9][: 1 + bool(limits.knapsacks)]:
        S = list(start)
        for picks in problem.f.greedy(limits, start, price=price):
            S += picks
            if time.perf_counter() > halfway:
                break
        best.offer(tuple(S))
