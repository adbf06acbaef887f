"""Objectives and constraints as a user would write them, in a file of their own."""

import math
from typing import NamedTuple

import numpy as np

from barrier import Constraint, Objective
from barrier.constraints.forms import Budget
from barrier.objectives import CompiledObjective, state, swaps
from barrier.objectives.state import Tracker, implements
from barrier.objectives.swaps import SwapStates


class RootOfSum(Objective):
    def __init__(self, weights):
        self.weights, self.n = np.asarray(weights, dtype=float), len(weights)

    def value(self, selected):
        return math.sqrt(self.weights[list(selected)].sum())


class Total(NamedTuple):
    weights: np.ndarray
    total: np.ndarray


class CompiledRootOfSum(RootOfSum, CompiledObjective):
    def tracker(self):
        return Tracker(self._state(), self._state())

    def swap_states(self):
        return SwapStates(self._state)

    def _state(self):
        return Total(self.weights, np.zeros(1))


@implements(state.gain, Total)
def gain(s, element):
    return math.sqrt(s.total[0] + s.weights[element]) - math.sqrt(s.total[0])


@implements(state.add, Total)
def add(s, element, position):
    s.total[0] += s.weights[element]


@implements(state.rewind, Total)
def rewind(s, members, keep):
    s.total[0] = 0.0
    for element in members[:keep]:
        s.total[0] += s.weights[element]


@implements(swaps.insert, Total)
def insert(s, element):
    s.total[0] += s.weights[element]


@implements(swaps.remove, Total)
def remove(s, member):
    s.total[0] = max(s.total[0] - s.weights[member], 0.0)


@implements(swaps.loss, Total)
def loss(s, member):
    return math.sqrt(s.total[0]) - math.sqrt(max(s.total[0] - s.weights[member], 0.0))


@implements(swaps.probe, Total)
def probe(s, element, rivals):
    return state.gain(s, element)


@implements(swaps.loss_beside, Total)
def loss_beside(s, member, element):
    both = s.total[0] + s.weights[element]
    return math.sqrt(both) - math.sqrt(max(both - s.weights[member], 0.0))


class NoNeighbours(Constraint):
    """No matroid."""

    def allows(self, selected):
        return not set(selected) & {element + 1 for element in selected}


class Weight(Constraint):
    def __init__(self, kilograms, most):
        self.kilograms, self.most = np.asarray(kilograms, dtype=float), most

    def allows(self, selected):
        return self.form().fits(np.array(list(selected), dtype=int))

    def form(self):
        return Budget(self.kilograms, self.most)
