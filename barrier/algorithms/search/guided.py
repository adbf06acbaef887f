"""Plan the walks that an objective guides."""

from collections.abc import Callable
from random import Random
from typing import Any

import numpy as np

from barrier._util.arrays import Subset
from barrier.algorithms.search.arena import Arena
from barrier.algorithms.search.elite import Elite
from barrier.algorithms.search.kernels.guided import MOST_COMPARED, mend
from barrier.algorithms.search.kernels.position import position_at
from barrier.algorithms.search.operator import Operator, Outcome, Trip

_REMEDIES = 20  # a typical number of suggestions, for the estimate of a step's work
_MOST_STEPS_AN_ELEMENT = 200


class Guided(Operator):
    def __init__(self, arena: Arena, make_state: Callable[[], Any], S: Subset) -> None:
        self._arena, self._make_state = arena, make_state
        self._step_work = 100 + _REMEDIES * arena.states.probe_work(len(S)) + 4 * min(len(S), MOST_COMPARED)

    def plan(self, elite: Elite, work: float, random: Random) -> Trip:
        arena, start, seed = self._arena, elite.pick(random), random.getrandbits(63)
        limits, n = arena.limits, len(arena.pool)
        # Where a count is limited too, a place has a price beside the costs.
        has_counts = not limits.knapsacks or len(start) == limits.size or bool(len(limits.capacities))
        flat = 10 ** random.uniform(-1.5, 0.5) / max(len(start), 1) if has_counts else 1e-9
        steps = int(min(work / self._step_work, _MOST_STEPS_AN_ELEMENT * n))

        def trip() -> Outcome:
            state = self._make_state()
            at = position_at(state, arena.terrain, arena.inside(start), seed)
            scratch = limits.gamma + flat, np.full(n, -n - 9, dtype=np.intp), np.empty(n, dtype=np.intp)
            for leg in arena.legs(steps, self._step_work):
                mend.of(state)(state, arena.terrain, at, *scratch, leg)
            return arena.outcome(at)

        return trip
