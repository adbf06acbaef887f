"""Find the levels and prices of the lowest bound: the dual of the linear relaxation, by an augmented Lagrangian."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Matrix, Subset, as_indices
from barrier.bounds.certificate import Certificate, Cut, combine, highest
from barrier.bounds.columns import ColumnObjective, Columns, entries_per_element, total_excess
from barrier.engine.problem import Problem

_ROUNDS = 12
_STEPS_A_ROUND = 60
_SMOOTHING = 0.3  # in average values of a member
_SHARPENING = 0.7
_SETTLED = 1e-5
_POOL_ENTRIES = 200_000
_SMALLEST_POOL, _LARGEST_POOL = 100, 4000


def level_certificates(
    problem: Problem, objective: ColumnObjective, usage: Matrix, hint: Subset
) -> Iterator[Certificate]:
    """Each round works on the elements that matter most so far."""
    ground = problem.limits.ground
    unit = max(problem.f.recall(hint), problem.M) / max(len(hint), 1)
    pool_size = int(np.clip(_POOL_ENTRIES / entries_per_element(objective), _SMALLEST_POOL, _LARGEST_POOL))
    levels = Columns.of(objective, as_indices(hint)).maxima() / 2
    x = np.isin(ground, hint).astype(float)
    certificate, _, prices = combine([Cut(levels.sum(), total_excess(objective, ground, levels))], usage)
    attention, bounds = np.zeros(len(ground)), []
    for turn in range(_ROUNDS):
        attention = 0.5 * attention + x
        attention[highest(certificate.profits, pool_size // 3)] += 0.01
        pool = np.sort(highest(attention + 1e-6 * certificate.profits / unit, max(pool_size, 3 * len(hint))))
        smoothing = unit * _SMOOTHING * _SHARPENING**turn
        centre, x = x[pool], np.zeros(len(ground))
        columns = Columns.of(objective, ground[pool])
        levels, prices, x[pool] = _descend(columns, usage[pool], levels, prices, centre, smoothing)
        cut = Cut(levels.sum(), total_excess(objective, ground, levels))
        certificate = combine([cut], usage)[0]
        yield certificate
        bounds.append(certificate.bound)
        if turn >= 2 and np.ptp(bounds[-3:]) < _SETTLED * certificate.bound:
            return


def _descend(
    columns: Columns, usage: Matrix, levels: Floats, prices: Floats, centre: Floats, smoothing: float
) -> tuple[Floats, Floats, Floats]:
    """Minimise the bound, smoothed by a penalty on the fractional set's distance from `centre`."""
    from scipy.optimize import Bounds, minimize

    maxima = columns.maxima()
    used = np.flatnonzero(maxima)
    if sparse.issparse(columns.entries) or len(used) < len(maxima):
        columns = Columns(columns.entries[:, used], columns.are_roots)
    # Levels and prices are scaled to a similar curvature.
    touched = np.concatenate([(columns.entries > 0).sum(axis=0), usage.power(2).sum(axis=0)])
    scale = smoothing / np.sqrt(np.maximum(touched, 1e-3))
    usage_by_limit = usage.T.tocsr()

    def evaluate(point: Floats) -> tuple[float, Floats, Floats]:
        levels, prices = np.split(point * scale, [len(used)])
        slopes, rates = columns.excess(levels)
        profits = slopes - usage @ prices
        x = np.clip(centre + profits / smoothing, 0, 1)
        bound = levels.sum() + prices.sum() + x @ profits - smoothing / 2 * ((x - centre) ** 2).sum()
        support = np.flatnonzero(x)
        covered = x @ rates if sparse.issparse(rates) else x[support] @ rates[support]
        return bound / smoothing, (1 - np.concatenate([covered, usage_by_limit @ x])) * scale / smoothing, x

    ceiling = (
        np.concatenate([np.full(len(used), np.inf) if columns.are_roots else maxima[used], prices + np.inf]) / scale
    )
    start = np.minimum(np.concatenate([levels[used], prices]) / scale, ceiling)
    options = {"maxfun": _STEPS_A_ROUND, "maxiter": _STEPS_A_ROUND, "maxcor": 5}
    point = minimize(
        lambda point: evaluate(point)[:2],
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(0, ceiling),
        options=options,
    ).x
    levels = np.zeros(len(levels))
    levels[used], prices = np.split(np.maximum(point, 0) * scale, [len(used)])
    return levels, prices, evaluate(point)[2]
