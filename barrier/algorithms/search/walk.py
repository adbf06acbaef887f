"""Ruin and refill: a random walk over feasible sets that accepts small losses."""

import math
from collections.abc import Iterator
from random import Random

import numpy as np

from barrier._util.arrays import Floats, Subset, without
from barrier.algorithms.search.prices import PriceRules
from barrier.engine.problem import Problem, exceeds

_MOST_DROPPED = 8
_CHANCE_OF_FORCING = 0.5
_CHANCE_OF_BARRING = 0.5
_TEMPERATURE = 0.15  # at the start, as a share of a member's average value


class Walk:
    def __init__(self, problem: Problem, random: Random) -> None:
        self._f, self._limits, self._random = problem.f, problem.limits, random
        self._rules = PriceRules(problem.limits, random)
        self._ground, self._gamma = problem.limits.ground.tolist(), problem.limits.gamma.tolist()

    def records(self, S: Subset, steps: float) -> Iterator[Subset]:
        """Walk from S for about so many greedy steps, cooling on the way, and yield each set that beats all before."""
        value = record = self._f.value(S)
        left = steps
        while left > 0:
            kept, rule = self._ruin(S), self._rules.draw()
            refilled = self._refill(kept, without(S, *kept), self._rules.prices(rule, kept))
            added, new_value = len(refilled) - len(kept), self._f.value(refilled)
            left -= 2 + added + _upkeep(len(S))
            temperature = _TEMPERATURE * record / max(len(S), 1) * max(left, 0) / steps
            if not exceeds(value + temperature * math.log(1 - self._random.random()), new_value):
                if added > 1 and set(refilled) != set(S):
                    self._rules.reward(rule)
                S, value = refilled, new_value
            if exceeds(value, record):
                record = value
                yield S

    def _ruin(self, S: Subset) -> Subset:
        random = self._random
        if random.random() < _CHANCE_OF_FORCING and (outsider := random.choice(self._ground)) not in S:
            return (*self._make_room(S, outsider), outsider)
        return without(S, *random.sample(S, min(random.randint(1, _MOST_DROPPED), len(S))))

    def _make_room(self, S: Subset, outsider: int) -> Subset:
        """Drop members at random, the dear ones sooner, until the outsider fits."""
        dearest_last = sorted(S, key=lambda member: (self._gamma[member] + 1e-3) * self._random.random())
        while not len(self._limits.additions(S, np.array([outsider]))):
            S = without(S, dearest_last.pop())
        return S

    def _refill(self, S: Subset, dropped: Subset, prices: Floats) -> Subset:
        f, limits = self._f, self._limits
        pool = limits.additions(S)
        if dropped and self._random.random() < _CHANCE_OF_BARRING:  # or most refills would undo the ruin
            pool = pool[pool != self._random.choice(dropped)]
        while (winner := f.best(S, pool, price=prices)) and winner[1] > 0:
            rest = limits.additions((*S, winner[0]), pool)
            if not len(rest):  # with the last pick, there is nothing to save for
                winner = f.best(S, pool) or winner
                rest = limits.additions((*S, winner[0]), pool)
            S, pool = (*S, winner[0]), rest
        return S


def _upkeep(size: int) -> float:
    """What it costs to rebuild and value a set of this size, in greedy steps. It keeps the time level as sets grow."""
    return size / 8 + (size / 30) ** 2
