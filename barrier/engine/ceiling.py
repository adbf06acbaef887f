"""A quick bound on what further elements can add to a set, for pruning."""

import numpy as np

from barrier._util.arrays import Floats, Indices
from barrier._util.jit import kernel


@kernel()
def gain_ceiling(gains: Floats, costs: Floats, elements: Indices, places: int, spare: Floats) -> float:
    """The most that the `gains` of the `elements`, largest first, add up to in so many `places` or any `spare`."""
    ceiling = gains[:places].sum()
    for knapsack, room in enumerate(spare):
        cost = costs[:, knapsack][elements]
        if cost[:places].sum() > room:
            # Any price on the budget gives a bound; the density of the first element that does not fit gives the best.
            price, surplus = _first_density_past(gains, cost, room), 0.0
            for position in range(len(gains)):
                surplus += max(gains[position] - price * cost[position], 0.0)
            ceiling = min(ceiling, price * room + surplus)
    return float(ceiling)


@kernel()
def _first_density_past(gains: Floats, cost: Floats, room: float) -> float:
    densities = np.empty(len(gains))
    for position in range(len(gains)):
        densities[position] = max(gains[position], 0.0) / max(cost[position], 1e-100)
    density = 0.0
    for position in np.argsort(densities)[::-1]:
        density, room = densities[position], room - cost[position]
        if room < 0:
            break
    return density
