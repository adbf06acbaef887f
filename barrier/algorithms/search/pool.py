"""Narrow the ground set to the elements that are likely to improve a set."""

from random import Random

import numpy as np

from barrier._util.arrays import Floats, Indices, Subset, as_indices, without
from barrier.engine.problem import Problem

_KEPT_SHARES = (0.9, 0.75, 0.5, 0.0)
_FLAT_PRICES = (0.01, 0.3, 1.0, 3.0, 100.0)  # in average costs of a member


def promising_elements(problem: Problem, S: Subset, among: Indices, count: int, random: Random) -> Indices:
    """S and the `count` others that rank highest, by gain for any of several prices, once parts of S are taken away."""
    if len(among) <= count + len(S):
        return np.union1d(among, as_indices(S))
    limits = problem.limits.without_rules()
    average_cost = max(limits.knapsacks, 1) / max(len(S), 1)
    rankings = []
    for share in _KEPT_SHARES:
        kept = tuple(random.sample(S, int(share * len(S))))
        candidates = limits.additions(kept, among)
        gains, gamma = problem.f.gains(kept, candidates), limits.gamma[candidates]
        rankings += [candidates[_highest(gains / (gamma + flat * average_cost), count)] for flat in _FLAT_PRICES]
    ranks = np.concatenate([np.arange(len(ranking)) for ranking in rankings])
    in_turn = np.concatenate(rankings)[np.argsort(ranks, kind="stable")]
    newcomers = without(tuple(dict.fromkeys(in_turn.tolist())), *S)
    return np.sort(np.array([*S, *newcomers[:count]], dtype=np.intp))


def _highest(scores: Floats, count: int) -> Indices:
    """The positions of the highest scores, best first; ties go to the lowest."""
    cutoff = np.partition(scores, -count)[-count] if len(scores) > count else -np.inf
    positions = np.flatnonzero(scores >= cutoff)
    return positions[np.argsort(-scores[positions], kind="stable")[:count]]
