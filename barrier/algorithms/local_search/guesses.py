"""The guesses Ω of the optimum, and how long each is tried."""

import math

from barrier.engine.problem import Problem

# A grid point that equals an end of its range on paper must not be lost to rounding.
_SLACK = 1e-9


def geometric(first: float, last: float, ratio: float) -> list[float]:
    """first·ratio^i for i = 0, 1, … up to `last`, or down to it if the ratio is below 1."""
    if first <= 0 or last <= 0:
        return []
    return [first * ratio**i for i in range(math.floor(math.log(last / first, ratio) + _SLACK) + 1)]


def guesses(problem: Problem, first_multiple: float = 5.0) -> list[float]:
    M, r, ratio = problem.M, problem.r, 1 + problem.options.barrier_epsilon
    if M == 0:
        return []
    if problem.protocol.guess_rule == "multiples":
        return geometric(first_multiple * M, 5 * r * M, ratio)
    return geometric(ratio ** math.ceil(math.log(M, ratio) - 1 - _SLACK), r * M, ratio)


def iterations_per_guess(problem: Problem) -> int:
    return math.ceil(problem.r * math.log(1 / problem.options.barrier_epsilon))
