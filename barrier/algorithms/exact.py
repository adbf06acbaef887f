"""The optimum itself, or at the time limit the best set found and a bound on what is left."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from barrier.algorithms.barrier_search import search
from barrier.bounds.branch_and_bound import BranchAndBound
from barrier.engine.anytime import Clock, Incumbent
from barrier.engine.problem import Problem
from barrier.engine.registry import Algorithm, Answer, Guarantee
from barrier.objectives import CompiledObjective, Coverage, FacilityLocation

DEFAULT_SECONDS = 60.0
_SEARCH_SHARE = 0.25  # of the time, so that some is left for the bound
_NODES_BEFORE_SOLVERS = 1000


def exact(problem: Problem) -> Answer:
    seconds = DEFAULT_SECONDS if problem.options.time_limit is None else problem.options.time_limit
    clock, best = Clock(problem.f.meter, seconds), Incumbent(problem)
    start = search(problem, Clock(problem.f.meter, _SEARCH_SHARE * seconds), best)
    if start.stopped_early == "interrupt":
        return start

    tree, bound = None, math.inf
    with clock.running(timed=not isinstance(problem.objective, CompiledObjective)):
        tree = BranchAndBound(problem, best)
    if tree is None:
        return replace(start, stopped_early=clock.stopped_by)
    with clock.running():
        if not tree.explore(_NODES_BEFORE_SOLVERS):
            for proved in _solver_bounds(problem, best, clock.deadline):
                bound = min(bound, proved)
            if bound > best.value:
                tree.explore()

    bound = min(bound, tree.bound)
    if bound <= best.value:
        return Answer(best.S, Guarantee(1.0, "proved optimal"), best.value, clock.stopped_by)
    return Answer(best.S, start.guarantee, bound, clock.stopped_by)


def _solver_bounds(problem: Problem, best: Incumbent, deadline: float) -> Iterator[float]:
    """The relaxation's bound, then those of the integer programme where there is one."""
    from barrier.bounds.integer_programme import integer_bounds
    from barrier.bounds.relaxations import rounded_down, tightest_certificate

    objective = problem.objective
    certificate = tightest_certificate(problem, best.S, deadline)
    if (bound := rounded_down(objective, certificate.bound)) <= best.value * (1 + 1e-8):
        yield best.value
        return
    yield bound
    if isinstance(objective, Coverage | FacilityLocation) and not problem.limits.rules:
        hopeful = problem.limits.ground[certificate.bound + np.minimum(certificate.profits, 0) > best.value]
        for bound in integer_bounds(problem, objective, np.union1d(hopeful, best.S), best):
            yield rounded_down(objective, bound)


ALGORITHM = Algorithm("exact", exact, anytime=True)
