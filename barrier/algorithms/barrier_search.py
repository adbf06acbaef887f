"""Barrier-Search: the best of Barrier-Greedy and other heuristics, improved by ruin and refill."""

import math
from collections.abc import Callable
from dataclasses import replace
from random import Random

import numpy as np

from barrier._util.arrays import Subset
from barrier._util.progress import progress_bar
from barrier.algorithms.barrier_greedy import barrier_greedy, guarantee
from barrier.algorithms.search.pool import promising_elements
from barrier.algorithms.search.seeds import first_sets, further_sets, is_saturated
from barrier.algorithms.search.walk import Walk
from barrier.engine.anytime import Clock, Incumbent
from barrier.engine.problem import Problem
from barrier.engine.protocol import Protocol
from barrier.engine.registry import Algorithm, Answer
from barrier.objectives import CompiledObjective

_PHASES = 8
_MOST_STEPS_A_PHASE = 2500
_STEPS_AN_ELEMENT = 20
_POOL = 448
_POOL_UNDER_AN_ORACLE = 64  # a matroid oracle is asked about every element of the pool in every step
_SHORTLIST = 5000  # of a large ground set; drawing every pool from all of it would take longer than the walks


def barrier_search(problem: Problem) -> Answer:
    return search(problem, Clock(problem.f.meter, problem.options.time_limit), Incumbent(problem))


def search(problem: Problem, clock: Clock, best: Incumbent) -> Answer:
    as_printed = problem
    if problem.protocol != Protocol():
        as_printed = replace(problem, options=replace(problem.options, protocol=Protocol()))
    promise = None

    # A built-in objective is quick enough to finish one greedy pass, however short the time.
    with clock.running(timed=not isinstance(problem.objective, CompiledObjective)):
        for S in first_sets(problem):
            best.offer(S)
        if is_saturated(problem, best.S):
            return Answer(best.S, guarantee(as_printed), stopped_early=clock.stopped_by)

    phases = math.ceil(_PHASES * problem.options.effort)
    with clock.running(), progress_bar(problem.options.progress, "barrier-search", 2 + phases, "phase") as advance:
        best.offer(barrier_greedy(as_printed))
        promise = guarantee(as_printed)
        advance(1)
        if as_printed is not problem:
            best.offer(barrier_greedy(problem))
        for S in further_sets(problem):
            best.offer(S)
        advance(1)
        if phases:
            _improve(problem, best, phases, advance)
        useful = _without_idle_members(problem, best.S)
        problem.f.value(useful)  # while the clock runs, so that no call of the objective is left for after a stop
        best.S = useful
    return Answer(best.S, promise, stopped_early=clock.stopped_by)


def _improve(problem: Problem, best: Incumbent, phases: int, advance: Callable[[int], object]) -> None:
    """Each phase is a walk from the best set, among the elements that look most promising from there."""
    random, length = Random(problem.options.seed), _PHASES * problem.options.effort / phases
    size = _POOL_UNDER_AN_ORACLE if problem.limits.rules else _POOL
    shortlist = promising_elements(problem, best.S, problem.limits.ground, _SHORTLIST, random)
    for _ in range(phases):
        pool = promising_elements(problem, best.S, shortlist, size, random)
        start = tuple(np.searchsorted(pool, best.S).tolist())
        steps = length * min(_STEPS_AN_ELEMENT * len(pool), _MOST_STEPS_A_PHASE)
        for S in Walk(problem.restrict(pool), random).records(start, steps):
            best.offer(tuple(pool[list(S)].tolist()))
        advance(1)


def _without_idle_members(problem: Problem, S: Subset) -> Subset:
    """A forced or outgrown member may add nothing, and would only spend the budgets."""
    for _ in range(2):
        contributions = problem.f.contributions(S).tolist()
        S = tuple(member for member, gain in zip(S, contributions, strict=True) if gain != 0)[::-1]
    return S


ALGORITHM = Algorithm("barrier-search", barrier_search, anytime=True)
