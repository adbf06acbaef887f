"""Barrier-Search: the best of Barrier-Greedy and other heuristics, improved by local search."""

import math
from random import Random

from barrier._util.progress import progress_bar
from barrier.algorithms.barrier_greedy import guarantee
from barrier.algorithms.search.elite import Elite
from barrier.algorithms.search.finish import drop_idle_members, finish
from barrier.algorithms.search.improve import improve
from barrier.algorithms.search.seeds import as_printed, ceiling, earn_guarantee, offer_greedy_sets, rivals_sets
from barrier.algorithms.search.start import affordable_elements, offer_first_sets
from barrier.engine.anytime import Clock, Incumbent
from barrier.engine.meter import NO_CAP
from barrier.engine.problem import Problem, exceeds
from barrier.engine.registry import Algorithm, Answer, Guarantee

_STAGES = 4


def barrier_search(problem: Problem) -> Answer:
    return search(problem, Clock(problem.f.meter, problem.options.time_limit), Incumbent(problem))


def search(problem: Problem, clock: Clock, best: Incumbent) -> Answer:
    options, promise, is_proved = problem.options, None, False
    offer_first_sets(problem, clock, best)
    elite, random = Elite(problem, best), Random(options.seed)
    # Under a cap the calls go where they buy the most, and the rivals get what is left.
    is_capped = problem.f.meter.cap < NO_CAP

    with clock.running(), progress_bar(options.progress, "barrier-search", _STAGES, "stage") as advance:
        drop_idle_members(problem, best)
        offer_greedy_sets(problem, elite, affordable_elements(problem))
        advance(1)
        if is_capped:
            improve(problem, elite, random, min(options.effort, 1.0))
        elif not exceeds(ceiling(problem, best.S), best.value):
            return _answer(problem, clock, best, None if problem.limits.minimums else guarantee(as_printed(problem)))
        promise = earn_guarantee(problem, elite)
        advance(1)
        for S in rivals_sets(problem):
            elite.offer(S)
        advance(1)
        if not is_capped or options.effort > 1:
            is_proved = improve(problem, elite, random, options.effort) and options.effort == math.inf
        advance(1)
        finish(problem, best)
    with clock.after_a_stop():
        if clock.stopped_by:
            drop_idle_members(problem, best)
    if is_proved:
        return Answer(best.S, Guarantee(1.0, "proved optimal"), best.value)
    return Answer(best.S, promise, stopped_early=clock.stopped_by)


def _answer(problem: Problem, clock: Clock, best: Incumbent, promise: Guarantee | None) -> Answer:
    finish(problem, best)
    if problem.options.effort == math.inf:
        return Answer(best.S, Guarantee(1.0, "proved optimal"), best.value)
    return Answer(best.S, promise)


ALGORITHM = Algorithm("barrier-search", barrier_search, anytime=True, meets_minimums=True)
