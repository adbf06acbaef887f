"""Size limit, group limits and knapsacks over all candidates at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from barrier._util.arrays import Floats, Indices
from barrier._util.jit import helper, kernel, unsigned

# Half of what a Knapsack forgives, so that the roundings made here cannot carry a set past its check.
FULL = 1 + 1e-14


class LimitTables(NamedTuple):
    size: int
    starts: NDArray[np.uint32]  # element e is in groups[starts[e]:starts[e + 1]]
    groups: NDArray[np.uint32]
    capacities: Indices
    costs: Floats  # elements × knapsacks, as shares of the budgets
    dearest: Floats  # each knapsack's largest cost


@kernel()
def loads(costs: Floats, members: Indices) -> Floats:
    """The share of each budget that `members` spend, by compensated summation."""
    totals = np.empty(costs.shape[1])
    for knapsack in range(len(totals)):
        total = lost = 0.0
        for element in members:
            term = costs[element, knapsack] - lost
            larger = total + term
            total, lost = larger, (larger - total) - term
        totals[knapsack] = total
    return totals


@helper()
def count_places(tables: LimitTables, members: Indices, places: Indices) -> bool:
    """Write how many more elements each group takes, and return whether any group is full."""
    any_full = False
    for group in range(len(places)):
        places[group] = tables.capacities[group]
        any_full |= places[group] == 0
    for element in members:
        for entry in range(tables.starts[element], tables.starts[element + 1]):
            places[tables.groups[entry]] -= 1
            any_full |= places[tables.groups[entry]] == 0
    return any_full


@kernel()
def list_outsiders(members: Indices, pool: Indices, found: Indices) -> int:
    """Copy the ascending `pool` to `found` without the members, a stretch at a time, and return how many are left."""
    gaps = np.empty(len(members) + 1, dtype=np.intp)
    stretches = 0
    for element in members:
        low, high = 0, len(pool)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if pool[middle] < element else (low, middle)
        if low < len(pool) and pool[low] == element:
            slot = stretches
            while slot and gaps[slot - 1] > low:
                gaps[slot], slot = gaps[slot - 1], slot - 1
            gaps[slot], stretches = low, stretches + 1
    gaps[stretches] = len(pool)
    start = 0
    for skipped in range(stretches + 1):
        source, target = pool[start : gaps[skipped]], found[start - skipped :]
        for position in range(len(source)):
            target[position] = source[position]
        start = gaps[skipped] + 1
    return len(pool) - stretches


@kernel()
def additions(tables: LimitTables, members: Indices, pool: Indices, within_budgets: bool) -> Indices:
    """The elements of the ascending `pool` outside `members` that can join them."""
    if len(members) >= tables.size:
        return np.empty(0, dtype=np.intp)
    starts, groups, costs = tables.starts, tables.groups, tables.costs
    found = np.empty(len(pool), dtype=np.intp)
    count = list_outsiders(members, pool, found)
    spent = loads(costs, members)
    for knapsack in range(len(spent) if within_budgets else 0):
        if spent[knapsack] + tables.dearest[knapsack] > FULL:
            listed, count, load = found[:count], 0, spent[knapsack]
            for element in listed:
                found[unsigned(count)] = element
                count += load + costs[unsigned(element), knapsack] <= FULL
    places = np.empty(len(tables.capacities), dtype=np.intp)
    if count_places(tables, members, places):
        listed, count = found[:count], 0
        for element in listed:
            fits = True
            for entry in range(starts[unsigned(element)], starts[unsigned(element + 1)]):
                fits &= places[groups[unsigned(entry)]] > 0
            found[unsigned(count)] = element
            count += fits
    return found[:count]
