"""The one loop of Barrier-Search: rounds of trips from the elite, each round longer than the last."""

import math
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice
from random import Random

from barrier.algorithms.search.elite import Elite
from barrier.algorithms.search.operator import Operator, Outcome, Trip
from barrier.engine.problem import Problem

_FIRST_WORK = 7e6  # of a trip with a set of the usual size, at an effort of 1; see `Operator`
_USUAL_SIZE, _MOST_SIZES = 30, 8
_MOST_WORK = 1.2e9  # of all trips together
_GROWTH = 1.5
_TRIPS = 4


def rounds(problem: Problem, elite: Elite, operators: list[Operator], random: Random, effort: float) -> Iterator[bool]:
    """Yield after each round whether it found a better set. A finite effort ends once its work is spent."""
    is_endless = effort == math.inf
    work = _FIRST_WORK * min(max(len(elite.best.S) / _USUAL_SIZE, 1), _MOST_SIZES)
    work, left = work * (_GROWTH**3 if is_endless else effort), _MOST_WORK * effort
    least_work = max(operator.least_work for operator in operators) * min(effort, 1)
    turns = cycle(operators)
    while left > 0:
        work = max(work, least_work)
        # An endless search is ended by the clock, so only its answer may depend on the cores.
        count = max(_TRIPS, cores(problem)) if is_endless and problem.options.time_limit else _TRIPS
        chosen = list(islice(turns, math.ceil(min(count, left / work))))
        trips = [(operator.is_parallel, operator.plan(elite, work, random)) for operator in chosen]
        improved = [elite.offer(outcome.S) for outcome in _travel(problem, trips)]
        problem.f.meter.check_time()
        yield any(improved)
        left -= work * len(trips)
        work = min(work * _GROWTH, max(_longest_trip(problem), least_work) if is_endless else math.inf)


def cores(problem: Problem) -> int:
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(problem.options.threads or available, available)


def _longest_trip(problem: Problem) -> float:
    return min(problem.options.time_limit or math.inf, 100) * 1e9 / 25


def _travel(problem: Problem, trips: list[tuple[bool, Trip]]) -> list[Outcome]:
    """The outcomes, in the order of the trips whatever the number of cores."""
    meter, threads = problem.f.meter, min(cores(problem), len(trips))
    if threads == 1 or not all(is_parallel for is_parallel, _ in trips):
        outcomes = [trip() for _, trip in trips]
    else:
        with ThreadPoolExecutor(threads) as executor:
            try:
                outcomes = [future.result() for future in [executor.submit(trip) for _, trip in trips]]
            except BaseException:
                meter.deadline = -math.inf  # calls the other trips home
                raise
    for outcome in outcomes:
        meter.calls += outcome.evaluations
        meter.evaluations += outcome.evaluations
    return outcomes
