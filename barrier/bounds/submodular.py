"""Cuts that need only an oracle: f(T) ≤ f(A) + Σ f(e | A) over T, for any set A."""

from collections.abc import Iterator

import numpy as np

from barrier._util.arrays import Floats, Indices, Matrix, Subset, as_indices
from barrier.bounds.certificate import Certificate, Cut, combine
from barrier.engine.problem import Problem

_CALLS = 60_000
_MOST_ROUNDS = 40
_PATIENCE, _STALLED = 10, 0.999  # the rounds end once so many have left this share of the bound
_PREFIXES = 6


def cut_at(problem: Problem, A: Subset) -> Cut:
    ground = problem.limits.ground
    outside = ~np.isin(ground, A)
    slopes = np.zeros(len(ground))
    slopes[outside] = np.maximum(problem.f.gains(A, ground[outside]), 0)
    return Cut(problem.f.value(A), slopes)


def prefix_cuts(problem: Problem, hint: Subset) -> Iterator[Cut]:
    """Cuts at a few prefixes of the hint, taken in greedy order."""
    order: Subset = ()
    left = np.sort(as_indices(hint))
    while winner := problem.f.best(order, left):
        order, left = (*order, winner[0]), left[left != winner[0]]
    for size in np.unique(np.ceil(np.linspace(0, 1, _PREFIXES + 1) ** 2 * len(order)))[:0:-1]:
        yield cut_at(problem, order[: int(size)])


def submodular_certificates(problem: Problem, usage: Matrix, hint: Subset, known: list[Cut]) -> Iterator[Certificate]:
    """Add the hint's prefixes to the `known` cuts, then cut off the fractional optimum in rounds."""
    ground = problem.limits.ground
    cuts = [*known, cut_at(problem, ()), *prefix_cuts(problem, hint)]
    certificate, x, _ = combine(cuts, usage)
    yield certificate
    bounds = [certificate.bound]
    for _ in range(min(_CALLS // len(ground), _MOST_ROUNDS)):
        support = np.flatnonzero(x > 1e-9)
        A, height = _lowest_cut(problem, ground[support], x[support])
        if height >= certificate.bound * (1 - 1e-6):
            return
        cuts.append(cut_at(problem, A))
        certificate, x, _ = combine(cuts, usage)
        yield certificate
        bounds.append(certificate.bound)
        if len(bounds) > _PATIENCE and bounds[-1] > _STALLED * bounds[-1 - _PATIENCE]:
            return


def _lowest_cut(problem: Problem, support: Indices, x: Floats) -> tuple[Subset, float]:
    """Of the sets that a greedy pass by x·gain goes through, the one whose cut is lowest at x, and its height there."""
    A: Subset = ()
    lowest = A, np.inf
    while len(support):
        weighted = x * problem.f.gains(A, support)
        if (height := problem.f.value(A) + weighted.sum()) < lowest[1]:
            lowest = A, height
        if problem.f.recall(A) >= lowest[1]:
            break
        position = int(np.lexsort((weighted, x.round(6)))[-1])
        A, support, x = (*A, int(support[position])), np.delete(support, position), np.delete(x, position)
    return lowest
