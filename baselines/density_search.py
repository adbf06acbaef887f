"""Density search (Feldman, Harshaw and Karbasi 2020) in its monotone form: bisect the floor on the density."""

import math
from collections.abc import Iterator

from barrier._util.arrays import Subset
from barrier.engine.problem import Problem
from barrier.engine.registry import Algorithm, Answer


def density_search(problem: Problem) -> Subset:
    return problem.best_of(_candidates(problem))


def _candidates(problem: Problem) -> Iterator[Subset]:
    epsilon = problem.options.baseline_epsilon
    low = problem.M * 2 * (1 - epsilon) ** 2 / (problem.k + 1 + 2 * problem.limits.knapsacks)
    high = low * problem.r
    while high > (1 + epsilon) * low:
        density = math.sqrt(low) * math.sqrt(high)
        S, turned_away = _probe(problem, density)
        low, high = (density, high) if turned_away else (low, density)
        yield S
    yield problem.best_singleton()


def _probe(problem: Problem, density: float) -> tuple[Subset, bool]:
    """A greedy pass over the gains of at least ρ·γ, and whether a knapsack turned one of them away."""
    f, limits = problem.f, problem.limits
    floor = density * limits.gamma
    S: Subset = ()
    pool, turned_away = limits.ground, False
    while True:
        # After the first refusal, later ones change nothing, so what does not fit need not be asked about.
        pool = limits.additions(S, pool, within_budgets=turned_away)
        element, gain = f.best(S, pool, floor=floor) or (-1, 0.0)
        if gain <= 0:
            return S, turned_away
        if limits.within_budgets((*S, element)):
            S += (element,)
        else:
            turned_away = True


ALGORITHM = Algorithm("density-search", lambda problem: Answer(density_search(problem)))
