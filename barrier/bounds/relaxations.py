"""Choose the relaxation that suits the objective, and tighten it until its work or the time runs out."""

import time
from collections import deque
from collections.abc import Iterator

import numpy as np
from threadpoolctl import threadpool_limits

from barrier._util.arrays import Matrix, Subset
from barrier.bounds.certificate import Certificate, Cut, combine
from barrier.bounds.columns import ColumnObjective
from barrier.bounds.levels import level_certificates
from barrier.bounds.polytope import usage_matrix
from barrier.bounds.spectral import spectral_certificates
from barrier.bounds.submodular import cut_at, submodular_certificates
from barrier.engine.problem import Problem
from barrier.objectives import Coverage, LogDet, Objective

_CLOSE_ENOUGH = 1e-8
_CUTS_HANDED_ON = 4


def tightest_certificate(problem: Problem, hint: Subset, deadline: float) -> Certificate:
    """The bound is counted from f(∅). `hint` is a feasible set."""
    if problem.M <= 0:
        return Certificate(0.0, np.zeros(len(problem.limits.ground)))
    usage = usage_matrix(problem.limits, problem.singletons)
    best = combine([cut_at(problem, ()), cut_at(problem, hint)], usage)[0]
    reached = problem.f.recall(hint) * (1 + _CLOSE_ENOUGH)
    certificates = _certificates(problem, usage, hint)
    # The matrices are small, and a second thread would make the last digits depend on the machine.
    with threadpool_limits(1):
        while rounded_down(problem.objective, best.bound) > reached and time.perf_counter() < deadline:
            if (certificate := next(certificates, None)) is None:
                break
            best = certificate if certificate.bound < best.bound else best
    return best


def rounded_down(objective: Objective, bound: float) -> float:
    """A whole number, if the objective takes no other values."""
    is_whole = isinstance(objective, Coverage) and (objective.weights == objective.weights.round()).all()
    return float(np.floor(bound) if is_whole else bound)


def _certificates(problem: Problem, usage: Matrix, hint: Subset) -> Iterator[Certificate]:
    objective = problem.objective
    if isinstance(objective, ColumnObjective):
        yield from level_certificates(problem, objective, usage, hint)
        return
    # The spectral cuts suit a smooth kernel and the submodular ones a clustered one, so log-det gets both.
    latest: deque[Cut] = deque(maxlen=_CUTS_HANDED_ON)
    if isinstance(objective, LogDet):
        for certificate, cut in spectral_certificates(problem, objective, usage, hint):
            latest.append(cut)
            yield certificate
    yield from submodular_certificates(problem, usage, hint, list(latest))
