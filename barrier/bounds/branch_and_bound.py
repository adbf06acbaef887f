"""Depth-first branch and bound, pruned by f(S ∪ T) ≤ f(S) + Σ f(e | S) over T."""

import math
from typing import NamedTuple

import numpy as np

from barrier._util.arrays import Floats, Indices, Subset
from barrier.engine.anytime import Incumbent
from barrier.engine.ceiling import gain_ceiling
from barrier.engine.problem import Problem, exceeds
from barrier.engine.shape import largest_size

TOLERANCE = 1e-9  # a branch is dropped unless it could beat the best set by more than this share


class _Node(NamedTuple):
    """The sets made of S and some of the `candidates`, which are ordered by their `gains` at S, largest first."""

    S: Subset
    value: float
    candidates: Indices
    gains: Floats
    bound: float


class BranchAndBound:
    def __init__(self, problem: Problem, best: Incumbent) -> None:
        self._f, self._limits, self._best = problem.f, problem.limits, best
        self._size = largest_size(problem.limits)
        self._open = [self._node((), 0.0, problem.limits.ground, math.inf)]

    @property
    def bound(self) -> float:
        """True at every moment, also after `explore` was cut short."""
        return max([self._best.value, *(node.bound for node in self._open if self._is_promising(node))])

    def explore(self, most_nodes: float = math.inf) -> bool:
        """Return whether the best set is now known to be optimal."""
        while self._open and most_nodes > 0:
            node = self._open[-1]
            self._open[-1:] = self._branches(node) if self._is_promising(node) else []
            most_nodes -= 1
        return not self._open

    def _is_promising(self, node: _Node) -> bool:
        return len(node.candidates) > 0 and node.bound > self._best.value * (1 + TOLERANCE)

    def _branches(self, node: _Node) -> list[_Node]:
        """Without the first candidate, and with it."""
        grown, value = (*node.S, int(node.candidates[0])), node.value + float(node.gains[0])
        if exceeds(value, self._best.value):
            self._best.offer(grown)
        rest = node.candidates[1:]
        without_it = self._bounded(node.S, node.value, rest, node.gains[1:], node.bound)
        return [without_it, self._node(grown, value, self._limits.additions(grown, np.sort(rest)), node.bound)]

    def _node(self, S: Subset, value: float, candidates: Indices, inherited: float) -> _Node:
        gains = self._f.gains(S, candidates)
        order = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)]
        return self._bounded(S, value, candidates[order], gains[order], inherited)

    def _bounded(self, S: Subset, value: float, candidates: Indices, gains: Floats, inherited: float) -> _Node:
        ceiling = gain_ceiling(gains, self._limits.shares[candidates], self._size - len(S), self._limits.spare(S))
        return _Node(S, value, candidates, gains, min(value + ceiling, inherited))
