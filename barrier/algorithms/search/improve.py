"""Choose the operators that suit a problem's structure, and decide how long they run."""

import math
from random import Random

from barrier.algorithms.search.annealing import Annealing
from barrier.algorithms.search.arena import Arena
from barrier.algorithms.search.elite import Elite
from barrier.algorithms.search.guided import Guided
from barrier.algorithms.search.loop import rounds
from barrier.algorithms.search.operator import Operator
from barrier.algorithms.search.ruin_and_refill import RuinAndRefill
from barrier.algorithms.search.seeds import ceiling
from barrier.algorithms.search.start import affordable_elements
from barrier.engine.meter import NO_CAP
from barrier.engine.problem import Problem, exceeds

_FEW_FLAWS = 0.97  # of a bound


def improve(problem: Problem, elite: Elite, random: Random, effort: float) -> bool:
    """Search on from the elite, and return whether its best set has met a bound."""
    best = elite.best
    if effort == 0 or not len(problem.limits.without_rules().ground):
        return False
    operators, idle = _operators(problem, elite, random), 0
    for number, has_improved in enumerate(rounds(problem, elite, operators, random, effort)):
        if has_improved and problem.f.meter.cap == NO_CAP and not exceeds(ceiling(problem, best.S), best.value):
            return True
        idle = 0 if has_improved else idle + 1
        if idle > max(operator.patience for operator in operators) + math.log2(max(effort, 1)) and number > 0:
            break
    return False


def _operators(problem: Problem, elite: Elite, random: Random) -> list[Operator]:
    S = elite.best.S
    arena = Arena.of(problem, elite, random) if problem.f.meter.cap == NO_CAP else None
    if arena is None or not len(arena.movable):
        return [RuinAndRefill(problem, S, affordable_elements(problem), random)]
    operators: list[Operator] = [Annealing(arena, S, elite.best.value)]
    if arena.states.guided and not problem.limits.minimums and elite.best.value >= _FEW_FLAWS * ceiling(problem, S):
        operators.append(Guided(arena, arena.states.guided, S))
    return operators
