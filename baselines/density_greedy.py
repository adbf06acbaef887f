"""Density Greedy: add the feasible element of largest gain for its cost."""

from barrier._util.arrays import Subset
from barrier.baselines.greedy import greedy, guarantee
from barrier.engine.problem import Problem
from barrier.engine.registry import Algorithm, Answer

LEAST_COST = 1e-9  # elements that cost nothing are ranked by their gain


def density_greedy(problem: Problem) -> Subset:
    return greedy(problem, price=problem.limits.gamma + LEAST_COST)


ALGORITHM = Algorithm("density-greedy", lambda problem: Answer(density_greedy(problem), guarantee(problem)))
