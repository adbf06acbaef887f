"""The optimum itself, or at the time limit the best set found and a bound on what is left."""

import math
import warnings

from barrier.algorithms.barrier_search import search
from barrier.engine.anytime import Clock, Incumbent
from barrier.engine.problem import Problem
from barrier.engine.registry import Algorithm, Answer, Guarantee

DEFAULT_SECONDS = 60.0
_SEARCH_SHARE = 0.25  # of the time, so that some is left for the bound


def exact(problem: Problem) -> Answer:
    from barrier.bounds.claims import BrokenBound
    from barrier.bounds.proof import tighten

    seconds = DEFAULT_SECONDS if problem.options.time_limit is None else problem.options.time_limit
    clock, best = Clock(problem.f.meter, seconds), Incumbent(problem)
    start = search(problem, Clock(problem.f.meter, _SEARCH_SHARE * seconds), best)
    if start.stopped_early == "interrupt":
        return start

    bound = math.inf
    try:
        with clock.running():
            for bound in tighten(problem, best):  # noqa: B007
                pass
    except BrokenBound as error:
        warnings.warn(f"nothing is proved: {error}", RuntimeWarning, stacklevel=4)
        return Answer(best.S)
    if bound <= best.value:
        return Answer(best.S, Guarantee(1.0, "proved optimal"), best.value, clock.stopped_by)
    return Answer(best.S, start.guarantee, bound if bound < math.inf else None, clock.stopped_by)


ALGORITHM = Algorithm("exact", exact, anytime=True, meets_minimums=True)
