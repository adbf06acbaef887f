"""Lower the bound by ever dearer means, until it meets the best set."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from barrier._util.arrays import as_indices
from barrier.bounds.ascent import Effort
from barrier.bounds.blas import one_blas_thread
from barrier.bounds.branch_and_bound import BranchAndBound
from barrier.bounds.certificate import Certificate
from barrier.bounds.claims import check_below, enough, rounded_down
from barrier.bounds.feasible_sets import feasible_set
from barrier.bounds.integer_programme import IntegerProgramme, open_elements
from barrier.bounds.polytope import Inequalities, Polytope
from barrier.bounds.root import root_certificates
from barrier.bounds.submodular import submodular_certificates
from barrier.bounds.tree import Node, Tree
from barrier.engine.anytime import Incumbent
from barrier.engine.meter import OutOfCalls
from barrier.engine.problem import Problem
from barrier.engine.shape import largest_size
from barrier.objectives.relaxation import Relaxation

_FIRST_NODES, _FIRST_GAINS = 1000, 30_000
_NEGLIGIBLE_NOISE = 1e-8
_ROOT_WORK, _ROOT_WORK_AN_ELEMENT, _MOST_ROOT_WORK = 1e8, 5e4, 1e10
_TREE_WORK_A_PERCENT, _LEAST_TREE_WORK, _MOST_TREE_WORK = 1.5e8, 4e7, 2.5e8
_LARGEST_TREE = 5000
_LOOSE = 0.9  # a relaxation that certifies less than this share gets the help of the oracle's cuts
_MOST_ENTRIES, _FEW_ENTRIES, _FEW_NODES = 300_000, 0, 200


def tighten(problem: Problem, best: Incumbent, *, is_brief: bool = False) -> Iterator[float]:
    """Yield ever lower true bounds, counted from f(∅), and improve `best` on the way.

    The last is `best.value` if that is proved optimal. The meter ends the work by raising `Exhausted`; a brief proof
    also ends after a fixed amount of it. Raises `BrokenBound` if a set turns out to lie above a bound.
    """
    if not best.is_feasible:
        best.replace(feasible_set(problem))
    proof, lowest = _Proof(problem, best, is_brief), math.inf
    for raw in proof.bounds():
        check_below(problem, best.value, min(raw, lowest) + proof.slack)
        if raw <= proof.target:
            yield best.value + proof.slack
            return
        if (bound := rounded_down(raw, proof.grain) + proof.slack) < lowest:
            yield (lowest := bound)


class _Proof:
    def __init__(self, problem: Problem, best: Incumbent, is_brief: bool) -> None:
        self._problem, self._best, self._is_brief, self._meter = problem, best, is_brief, problem.f.meter
        self._relaxation = relaxation = problem.objective.relaxation()
        self._taken = as_indices(problem.limits.required)
        self.grain, noise = (relaxation.grain, relaxation.noise) if relaxation else (0.0, 0.0)
        # Where rounding may have misjudged a set, the bounds allow for it and no set is called optimal.
        self.slack = 2 * noise * max(largest_size(problem.limits), 1) if noise > _NEGLIGIBLE_NOISE else 0.0

    @property
    def target(self) -> float:
        return enough(self._best.value, self.grain)

    def bounds(self) -> Iterator[float]:
        problem, search = self._problem, None
        try:
            search = BranchAndBound(problem, self._best, self.slack)
            yield self._unless_done(search, 0)
            yield self._unless_done(search, min(_FIRST_NODES, _FIRST_GAINS // len(problem.limits.ground)))
        except OutOfCalls:
            if not (self._is_brief and self._relaxation):  # a relaxation needs no calls
                raise
        worth = None
        if search and problem.limits.matroids:
            worth = np.zeros(problem.limits.n)
            worth[problem.limits.ground] = problem.singletons
        inequalities = Inequalities(problem.limits, worth)
        polytope = inequalities.given(self._taken, open_elements(inequalities, self._taken, problem.limits.ground))
        if self._relaxation:
            yield from self._relaxed_bounds(self._relaxation, inequalities, polytope)
            return
        for certificate in submodular_certificates(problem, polytope, self._best.S):
            yield self._checked(certificate, polytope)
        while search and not self._is_brief:
            yield self._unless_done(search, 100)

    def _unless_done(self, search: BranchAndBound, nodes: int) -> float:
        """The search tells ties apart more finely than the target does, so it may finish before it is judged."""
        if search.explore(nodes) or search.bound > self.target:
            return search.bound
        search.explore(_FIRST_NODES)
        return search.bound

    def _relaxed_bounds(
        self, relaxation: Relaxation, inequalities: Inequalities, polytope: Polytope
    ) -> Iterator[float]:
        best = self._best
        relaxation.watch(self._meter.check_time)
        relaxation = relaxation.given(self._taken, polytope.elements)
        found = yield from self._root_bounds(relaxation, polytope)

        is_hopeful = (found.profits > self.target - found.bound) | np.isin(polytope.elements, best.S)
        polytope, found = inequalities.given(self._taken, polytope.elements[is_hopeful]), found.among(is_hopeful)
        with one_blas_thread():
            rivals = relaxation.rivals(polytope.elements, len(best.S) - len(self._taken))
        for rival in rivals:
            rivalling = yield from self._root_bounds(rival, polytope)
            if rivalling.bound < found.bound:
                found, relaxation = rivalling, rival
        if best.value < _LOOSE * found.bound and not relaxation.has_programme:
            for found in submodular_certificates(self._problem, polytope, best.S, found):  # noqa: B020
                yield self._checked(found, polytope)
        if relaxation.has_programme and not self._problem.limits.rules:
            yield from self._integer_bounds(relaxation, inequalities, polytope, found)

        effort = Effort(0.0)
        tree = Tree(self._problem, inequalities, best, effort)
        tree.split(Node(found.bound, self._taken, polytope.elements, found.x, found.prices, relaxation), found)
        yield max(tree.bound, best.value)
        while not self._is_brief or -effort.left < self._tree_work(tree.bound, len(polytope.elements)):
            tree.advance()
            yield max(tree.bound, best.value)

    def _tree_work(self, bound: float, elements: int) -> float:
        """A brief proof spends more where more is to be gained. Among very many elements a few nodes gain nothing."""
        gap = 1 - self._best.value / bound
        return min(max(_TREE_WORK_A_PERCENT * 100 * gap, _LEAST_TREE_WORK), _MOST_TREE_WORK) * (
            elements <= _LARGEST_TREE
        )

    def _root_bounds(self, relaxation: Relaxation, polytope: Polytope) -> Generator[float, None, Certificate]:
        work = min(_ROOT_WORK + _ROOT_WORK_AN_ELEMENT * len(polytope.elements), _MOST_ROOT_WORK)
        effort = Effort(work if self._is_brief else 4 * work)
        for found in root_certificates(relaxation, polytope, self._best.S, self.target, self._meter, effort):
            yield self._checked(found, polytope)
        return found

    def _integer_bounds(
        self, relaxation: Relaxation, inequalities: Inequalities, polytope: Polytope, root: Certificate
    ) -> Iterator[float]:
        """HiGHS chooses among the elements that their reduced profits leave open."""
        best, room = self._best, root.bound - self.target
        is_member = np.isin(polytope.elements, best.S)
        taken = np.union1d(self._taken, polytope.elements[is_member & (root.profits >= room)])
        elements = open_elements(inequalities, taken, polytope.elements[is_member | (root.profits > -room)])
        relaxation, choices = relaxation.given(taken, elements), IntegerProgramme(inequalities, taken, elements)
        most, options = (_FEW_ENTRIES, {"mip_max_nodes": _FEW_NODES}) if self._is_brief else (_MOST_ENTRIES, {})
        seen = [as_indices(best.S)]
        while len(elements) <= most + 2000 and (programme := relaxation.programme(elements, seen, most)):
            found = choices.solve(programme, self._meter, best.S, **options)
            if found.S is not None:
                best.offer(found.S)
            if found.bound < best.value * (1 - 1e-6):  # the solver has lost its start, so it cannot be believed
                return
            yield found.bound
            is_new = found.S is not None and not any(np.array_equal(np.sort(known), found.S) for known in seen)
            if programme.is_exact or not (found.is_finished and is_new):
                return
            seen.append(as_indices(found.S))

    def _checked(self, certificate: Certificate, polytope: Polytope) -> float:
        """The certificate's bound, once its cut is seen to lie above the best set."""
        constant, slopes = certificate.cut
        check_below(
            self._problem,
            self._best.value,
            constant + slopes[np.isin(polytope.elements, self._best.S)].sum() + self.slack,
        )
        return certificate.bound
