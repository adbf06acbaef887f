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


def rounds(
    problem: Problem,
    elite: Elite,
    operators: list[Operator],
    random: Random,
    effort: float,
    every_round: Operator | None = None,
) -> Iterator[bool]:
    """The operators take turns. Yields after each round whether it found a better set, until the effort is spent."""
    is_endless = effort == math.inf
    work = _FIRST_WORK * min(max(len(elite.best.S) / _USUAL_SIZE, 1), _MOST_SIZES)
    work, left = work * (_GROWTH**4 if is_endless else effort), _MOST_WORK * effort
    least_work = max(operator.least_work for operator in operators) * min(effort, 1)
    turns = cycle(operators)
    work = max(work, least_work)
    left = max(left, work)
    while left >= work:
        # An endless search is ended by the clock, so only its answer may depend on the cores.
        count = max(_TRIPS, cores(problem)) if is_endless and problem.options.time_limit else _TRIPS
        chosen = list(islice(turns, int(min(count, left / work)))) + ([every_round] if every_round else [])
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
    if threads == 1 or not any(is_parallel for is_parallel, _ in trips):
        outcomes = [trip() for _, trip in trips]
    else:
        with ThreadPoolExecutor(threads) as executor:
            try:
                abroad = [executor.submit(trip) for is_parallel, trip in trips if is_parallel]
                at_home = iter([trip() for is_parallel, trip in trips if not is_parallel])
                arrivals = (future.result() for future in abroad)
                outcomes = [next(arrivals if is_parallel else at_home) for is_parallel, _ in trips]
            except BaseException:
                meter.deadline = -math.inf  # calls the other trips back
                raise
    for outcome in outcomes:
        meter.calls += outcome.evaluations
        meter.evaluations += outcome.evaluations
    return outcomes
