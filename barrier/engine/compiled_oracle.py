"""The tuned path: the plain algorithm's answers and counts, from incremental state and lazy bounds."""

import math

import numpy as np

from barrier._util.arrays import NO_FLOATS, Floats, Indices, Subset, as_indices
from barrier.engine import lazy
from barrier.engine.known_gains import KnownGains
from barrier.engine.oracle import Meter, Oracle
from barrier.objectives import CompiledObjective

_REMEMBERED_CHAINS = 4096


class CompiledOracle(Oracle):
    takes_shortcuts = True

    def __init__(self, objective: CompiledObjective, meter: Meter) -> None:
        self.meter = meter
        self._tracker = objective.tracker()
        self._known = KnownGains(objective.n)
        self._chains: dict[Subset, Floats] = {}
        self._last_chain = np.empty(objective.n)
        self._peaks = np.empty(objective.n // lazy.BLOCK + 1)
        self._empty_scan: tuple[object, object, object, float] = (None, None, None, math.inf)

    def recall(self, S: Subset) -> float:
        # One order for a set, so that rounding cannot make it differ from itself.
        return math.fsum(self._chain(tuple(sorted(S))).tolist())

    def contributions(self, order: Subset, given: Subset = ()) -> Floats:
        self.meter.calls += len(order)
        return self._chain(given + order)[len(given) :] if given else self._chain(order)

    def gains(self, S: Subset, candidates: Indices) -> Floats:
        self.meter.calls += len(candidates)
        return self._refresh(S, candidates)[candidates]

    def best(
        self,
        S: Subset,
        candidates: Indices,
        *,
        scale: float = 1.0,
        penalty: Floats = NO_FLOATS,
        price: Floats = NO_FLOATS,
        floor: Floats = NO_FLOATS,
    ) -> tuple[int, float] | None:
        if not len(candidates):
            return None
        if scale <= 0:  # an upper bound on a gain then says nothing about the score
            self._refresh(S, candidates)
        meter, tracker = self.meter, self._tracker
        meter.check_time()
        tracker.prepare(S)
        bounds, exact = self._known.at(S)
        state = (tracker.scan, tracker.scan_stack, as_indices(S), bounds, exact)
        winner, computed = lazy.best(*state, candidates, scale, penalty, price, floor, self._peaks)
        meter.calls += len(candidates)
        meter.evaluations += computed
        return None if winner < 0 else (winner, bounds[winner])

    def first(self, S: Subset, candidates: Indices, after: int, threshold: float, floor: Floats) -> int | None:
        meter, tracker = self.meter, self._tracker
        idle_set, idle_candidates, idle_floor, ceiling = self._empty_scan
        if (
            threshold > ceiling
            and S is idle_set
            and candidates is idle_candidates
            and floor is idle_floor
            and after < 0
        ):
            meter.calls += len(candidates)
            return None
        meter.check_time()
        tracker.prepare(S)
        bounds, exact = self._known.at(S)
        found, scanned, computed, ceiling = lazy.first(
            tracker.scan, tracker.scan_stack, as_indices(S), bounds, exact, candidates, after, threshold, floor
        )
        meter.calls += scanned
        meter.evaluations += computed
        if found < 0 and after < 0:
            self._empty_scan = (S, candidates, floor, ceiling)
        return None if found < 0 else found

    def _refresh(self, S: Subset, candidates: Indices) -> Floats:
        tracker = self._tracker
        self.meter.check_time()
        tracker.prepare(S)
        bounds, exact = self._known.at(S)
        self.meter.evaluations += lazy.refresh(
            tracker.scan, tracker.scan_stack, as_indices(S), bounds, exact, candidates
        )
        return bounds

    def _chain(self, order: Subset) -> Floats:
        contributions = self._chains.get(order)
        if contributions is None:
            if len(self._chains) >= _REMEMBERED_CHAINS:
                self._chains.clear()
            tracker = self._tracker
            tracker.prepare(order)
            self.meter.evaluations += lazy.chain(
                tracker.chain, tracker.chain_stack, as_indices(order), self._last_chain
            )
            contributions = self._chains[order] = self._last_chain[: len(order)].copy()
        return contributions
