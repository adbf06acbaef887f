"""Barrier-Search: the best of Barrier-Greedy and other heuristics, improved by local search."""

import math
from random import Random

from barrier._util.progress import progress_bar
from barrier.algorithms.search.elite import Elite
from barrier.algorithms.search.finish import drop_idle_members, finish
from barrier.algorithms.search.improve import improve
from barrier.algorithms.search.seeds import Seeds, meets_ceiling
from barrier.algorithms.search.start import offer_first_sets
from barrier.engine.anytime import Clock, Incumbent
from barrier.engine.problem import Problem
from barrier.engine.registry import Algorithm, Answer, Guarantee


def barrier_search(problem: Problem) -> Answer:
    return search(problem, Clock(problem.f.meter, problem.options.time_limit), Incumbent(problem))


def search(problem: Problem, clock: Clock, best: Incumbent) -> Answer:
    """Leave `best` feasible, or raise `Infeasible` or `TimeoutError`."""
    offer_first_sets(problem, clock, best)
    elite = Elite(problem, best)
    seeds, is_optimal = Seeds(problem, elite), False

    with clock.running(), progress_bar(problem.options.progress, "barrier-search", 3, "stage") as advance:
        drop_idle_members(problem, best)
        seeds.offer_greedy_sets()
        advance(1)
        is_optimal = meets_ceiling(problem, best)
        if is_optimal or seeds.are_affordable():
            seeds.offer_rivals_sets(is_optimal)
        advance(1)
        is_optimal = is_optimal or improve(problem, elite, Random(problem.options.seed))
        advance(1)
        finish(problem, best)
    if clock.stopped_by:
        with clock.after_a_stop():
            drop_idle_members(problem, best)

    if is_optimal and problem.options.effort == math.inf:
        return Answer(best.S, Guarantee(1.0, "proved optimal"), best.value)
    return Answer(best.S, seeds.guarantee, stopped_early=clock.stopped_by)


ALGORITHM = Algorithm("barrier-search", barrier_search, anytime=True, meets_minimums=True)
