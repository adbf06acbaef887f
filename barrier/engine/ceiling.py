"""A quick bound on what further elements can add to a set, for pruning."""

import numpy as np

from barrier._util.arrays import Floats


def gain_ceiling(gains: Floats, costs: Floats, places: int, spare: Floats) -> float:
    """The most that the `gains`, largest first, add up to within so many `places` or any one knapsack's rest."""
    ceiling = float(gains[:places].sum())
    for cost, room in zip(costs.T, spare.tolist(), strict=True):
        if cost[:places].sum() > room:
            order = (cost / np.maximum(gains, 1e-300)).argsort()
            last = order[min(int(cost[order].cumsum().searchsorted(room, side="right")), len(order) - 1)]
            # Any price on the budget gives a bound; the density of the first element that does not fit gives the best.
            price = gains[last] / max(cost[last], 1e-100)
            ceiling = min(ceiling, float(price * room + np.maximum(gains - price * cost, 0).sum()))
    return ceiling
