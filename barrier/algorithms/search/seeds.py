"""The sets from which Barrier-Search starts."""

from collections.abc import Iterator

import numpy as np

from barrier._util.arrays import NO_FLOATS, Subset
from barrier.algorithms.barrier_heuristic import barrier_heuristic, feasible_descent
from barrier.algorithms.local_search.exchange import Swaps
from barrier.baselines.density_greedy import density_greedy
from barrier.baselines.density_search import density_search
from barrier.baselines.fantom import fantom
from barrier.baselines.fast import fast
from barrier.baselines.greedy import greedy
from barrier.engine.grid import geometric
from barrier.engine.problem import Problem

# Up to this many elements × picks, every other heuristic is cheap enough to be run as well.
_LARGEST_FOR_ALL = 300_000
_LARGEST_FOR_ALL_UNDER_AN_ORACLE = 3000
_GUESS_RATIO = 1.5
_FIRST_SINGLETONS = 8


def first_sets(problem: Problem) -> Iterator[Subset]:
    """Ever better sets from the first calls on, so that even a slow objective has an answer at its time limit."""
    f, limits = problem.f, problem.limits
    asked = _FIRST_SINGLETONS
    while asked < 2 * len(limits.ground) + _FIRST_SINGLETONS:
        if winner := f.best((), limits.ground[:asked]):
            yield winner[:1]
        asked *= 2
    price = limits.gamma + 1 / max(problem.r, 1) if limits.knapsacks else NO_FLOATS
    S: Subset = ()
    pool = limits.ground
    while (winner := f.best(S, pool := limits.additions(S, pool), price=price)) and winner[1] > 0:
        S += winner[:1]
        if len(S) < 32 or len(S) % (len(S) // 16) == 0:  # valuing every prefix of a long set would cost more than it
            yield S
    yield S


def is_saturated(problem: Problem, S: Subset) -> bool:
    """Whether S is worth as much as the whole ground set."""
    outside = problem.limits.ground[~np.isin(problem.limits.ground, S)]
    winner = problem.f.best(S, outside)
    return winner is None or winner[1] <= 0


def further_sets(problem: Problem) -> Iterator[Subset]:
    yield greedy(problem)
    yield density_greedy(problem)
    largest = _LARGEST_FOR_ALL_UNDER_AN_ORACLE if problem.limits.rules else _LARGEST_FOR_ALL
    if len(problem.limits.ground) * problem.r > largest:
        return
    yield barrier_heuristic(problem)
    # The paper's guesses end at rM, where a descent aims at only rM/(k+1).
    swaps, last = Swaps(problem, within_budgets=True), problem.r * problem.M
    for guess in geometric(last, (problem.k + 1) * last, _GUESS_RATIO):
        yield feasible_descent(problem, swaps, guess)
    yield fast(problem)
    yield density_search(problem)
    yield fantom(problem)
