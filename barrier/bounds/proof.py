"""Lower the bound by ever dearer means, until it meets the best set."""

import math
from collections.abc import Iterator

from barrier.bounds.branch_and_bound import BranchAndBound
from barrier.bounds.claims import Standard
from barrier.bounds.feasible_sets import feasible_set
from barrier.bounds.polytope import Inequalities
from barrier.bounds.relaxed_proof import RelaxedProof
from barrier.bounds.submodular import submodular_certificates
from barrier.engine.anytime import Incumbent
from barrier.engine.meter import OutOfCalls
from barrier.engine.problem import Problem

_FIRST_NODES, _FIRST_GAINS = 1000, 30_000
_NODES_FOR_TIES = 1000


def tighten(problem: Problem, best: Incumbent, *, is_brief: bool = False) -> Iterator[float]:
    """Yield ever lower true bounds, counted from f(∅), and improve `best` on the way.

    The last is `best.value` if that is proved optimal. The meter ends the work by raising `Exhausted`; a brief proof
    also ends after a fixed amount of it. Raises `BrokenBound` if a set turns out to lie above a bound.
    """
    if not best.is_feasible:
        best.replace(feasible_set(problem))
    standard, lowest = Standard(problem, best), math.inf
    for raw in _raw_bounds(problem, best, standard, is_brief):
        standard.check(best.value, min(raw, lowest))
        if raw <= standard.target:
            yield best.value + standard.slack
            return
        if (bound := standard.rounded(raw)) < lowest:
            yield (lowest := bound)


def _raw_bounds(problem: Problem, best: Incumbent, standard: Standard, is_brief: bool) -> Iterator[float]:
    """A few nodes of the plain search settle a small instance. Then the relaxation takes over, if there is one."""
    limits, search = problem.limits, None
    try:
        search = BranchAndBound(problem, best, standard)
        yield _explored(search, 0, standard)
        yield _explored(search, min(_FIRST_NODES, _FIRST_GAINS // len(limits.ground)), standard)
    except OutOfCalls:
        if not (is_brief and standard.relaxation):  # a relaxation needs no calls
            raise
    inequalities = Inequalities(limits, problem.singletons if search and limits.matroids else None)
    if standard.relaxation:
        yield from RelaxedProof(problem, best, standard, inequalities, is_brief).bounds(standard.relaxation)
        return
    polytope = inequalities.whole()
    for certificate in submodular_certificates(problem, polytope, best.S):
        yield standard.checked(certificate, polytope)
    while search and not is_brief:
        yield _explored(search, 100, standard)


def _explored(search: BranchAndBound, nodes: int, standard: Standard) -> float:
    """The plain search tells near ties apart more finely than the standard asks, so it is let to finish them."""
    if not search.explore(nodes) and search.bound <= standard.target:
        search.explore(_NODES_FOR_TIES)
    return search.bound
