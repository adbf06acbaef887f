"""Turn cuts into a bound by weak duality. A solver only proposes prices: any non-negative ones give a true bound."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Indices, Matrix

ROUNDING_MARGIN = 1e-9
_FIRST_COLUMNS = 1500
_NEW_COLUMNS = 500
_MOST_ROUNDS = 8


class Cut(NamedTuple):
    """f(T) ≤ constant + Σ slopes over T, for every subset T of the ground set."""

    constant: float
    slopes: Floats


class Certificate(NamedTuple):
    """No feasible set exceeds `bound`, and none that holds an element exceeds bound + min(its profit, 0)."""

    bound: float
    profits: Floats


def certify(cut: Cut, usage: Matrix, prices: Floats) -> Certificate:
    profits = cut.slopes - usage @ prices
    bound = cut.constant + prices.sum() + np.maximum(profits, 0).sum()
    return Certificate(float(bound * (1 + ROUNDING_MARGIN)), profits)


def combine(cuts: list[Cut], usage: Matrix) -> tuple[Certificate, Floats, Floats]:
    """Maximise the least of the cuts over fractional sets. Returns the certificate, that set, and the prices."""
    constants, slopes = np.array([cut.constant for cut in cuts]), np.array([cut.slopes for cut in cuts])
    x, prices = np.zeros(slopes.shape[1]), np.zeros(usage.shape[1])
    best = certify(cuts[-1], usage, prices), x, prices
    columns = np.union1d(
        highest(slopes[-1], _FIRST_COLUMNS), highest(slopes[-1] / (usage.sum(axis=1) + 1e-9), _FIRST_COLUMNS)
    )
    for _ in range(_MOST_ROUNDS):
        if (solution := _linear_programme(constants, slopes[:, columns], usage[columns])) is None:
            break
        x = np.zeros(len(x))
        x[columns], weights, prices = solution
        certificate = certify(Cut(weights @ constants, weights @ slopes), usage, prices)
        if certificate.bound <= best[0].bound * (1 + ROUNDING_MARGIN):
            best = certificate, x, prices
        wanted = highest(certificate.profits, _NEW_COLUMNS + len(columns))
        wanted = np.setdiff1d(wanted[certificate.profits[wanted] > 0], columns)
        if not len(wanted):
            break
        columns = np.union1d(columns, wanted[highest(certificate.profits[wanted], _NEW_COLUMNS)])
    return best


def highest(scores: Floats, count: int) -> Indices:
    """The positions of the `count` highest scores, in no order."""
    return np.arange(len(scores)) if len(scores) <= count else np.argpartition(-scores, count)[:count]


def _linear_programme(constants: Floats, slopes: Floats, usage: Matrix) -> tuple[Floats, Floats, Floats] | None:
    from scipy.optimize import linprog  # slow to import, and most runs need no bound

    unit = max(slopes.max(), constants.max() / 1e3) or 1.0
    rows = sparse.block_array([[-slopes / unit, np.ones((len(slopes), 1))], [usage.T, None]], format="csc")
    capacities = np.concatenate([constants / unit, np.ones(usage.shape[1])])
    bounds = np.tile([0.0, 1.0], (rows.shape[1], 1))
    bounds[-1] = -np.inf, np.inf
    objective = np.append(np.zeros(slopes.shape[1]), -1.0)
    solution = linprog(objective, rows, capacities, bounds=bounds, method="highs-ds", options={"presolve": False})
    if not solution.success:
        return None
    weights, prices = np.split(np.maximum(-solution.ineqlin.marginals, 0), [len(slopes)])
    return np.clip(solution.x[:-1], 0, 1), weights / weights.sum(), prices * unit
