"""The rivals' answers, from which Barrier-Search starts, and the guarantee that it takes over from one of them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from barrier._util.arrays import Subset
from barrier.algorithms.barrier_greedy import barrier_greedy, guarantee
from barrier.algorithms.barrier_heuristic import barrier_heuristic
from barrier.algorithms.search.elite import Elite
from barrier.algorithms.search.filling import fill
from barrier.baselines.density_search import density_search
from barrier.baselines.fantom import fantom
from barrier.baselines.fast import fast
from barrier.engine.ceiling import gain_ceiling
from barrier.engine.problem import Problem
from barrier.engine.protocol import Protocol
from barrier.engine.registry import Guarantee
from barrier.engine.shape import largest_size

# The rivals take about r·(k+1) passes over the n elements for each of their guesses.
_MOST_PASSES = 256
_MOST_PAIRS, _MOST_PAIRS_UNDER_A_RULE = 300_000, 3000  # n·r
_FLAT_PRICES = (1e-9, 0.2, 4.0, 1e9)  # in average costs of a member: from Density Greedy to Greedy


def offer_greedy_sets(problem: Problem, elite: Elite, pool: np.ndarray) -> None:
    limits = problem.limits
    if not limits.knapsacks:
        return  # the first set was Greedy's
    size = max(len(elite.best.S), 1)
    for flat in _FLAT_PRICES if size <= _MOST_PASSES else _FLAT_PRICES[::3]:
        members = list(limits.required)
        price = limits.gamma + (flat if flat < 1e-6 else flat * limits.knapsacks / size)
        fill(problem.f, limits, members, price if flat < 1e6 else np.empty(0), pool)
        elite.offer(tuple(members))


def earn_guarantee(problem: Problem, elite: Elite) -> Guarantee | None:
    """Run Barrier-Greedy, unless that would be slow and a bound shows that its promise is kept already."""
    if problem.limits.minimums:
        return None
    required, rest = problem.limits.required, as_printed(problem).beyond(problem.limits.required)
    promise = guarantee(rest)
    is_kept = promise and not _is_quick(rest) and elite.best.value >= promise.share * ceiling(problem, elite.best.S)
    if not is_kept:
        elite.offer(required + barrier_greedy(rest))
    return promise


def rivals_sets(problem: Problem) -> Iterator[Subset]:
    required, rest = problem.limits.required, problem.beyond(problem.limits.required)
    most_pairs = _MOST_PAIRS_UNDER_A_RULE if rest.limits.rules else _MOST_PAIRS
    if problem.limits.minimums or not _is_quick(rest) or len(rest.limits.ground) * rest.r > most_pairs:
        return
    rivals = [barrier_heuristic, fast, density_search, fantom] + [barrier_greedy] * (problem.protocol != Protocol())
    for rival in rivals:
        yield required + rival(rest)


def as_printed(problem: Problem) -> Problem:
    if problem.protocol == Protocol():
        return problem
    return replace(problem, options=replace(problem.options, protocol=Protocol()))


def ceiling(problem: Problem, S: Subset) -> float:
    """A cheap bound on the optimum: f(A) and the most that the gains at A can add, for A = ∅ and A = S."""
    f, limits = problem.f, problem.limits.without_rules()
    bound, places, spare = math.inf, largest_size(limits), np.ones(limits.knapsacks)
    for A in (), S:
        outside = limits.ground[~np.isin(limits.ground, A)]
        gains = f.gains(A, outside)
        order = np.argsort(-gains)[: np.count_nonzero(gains > 0)]
        bound = min(bound, f.recall(A) + gain_ceiling(gains[order], limits.shares[outside[order]], places, spare))
    return bound


def _is_quick(problem: Problem) -> bool:
    return problem.r * (problem.k + 1) <= _MOST_PASSES
