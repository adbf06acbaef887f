"""Column maxima as an integer programme.

A column's distinct entries form a ladder: the variable of a rung is at most that of the rung above plus the chosen
elements on the rung, and earns the step down to the next. A ladder ends at a floor that the column is simply granted.
"""

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Indices
from barrier.objectives.relaxation import Programme


def ladder_programme(
    element: Indices, column: Indices, height: Floats, floors: Floats, weights: Floats, elements: int
) -> Programme:
    """The first three arrays describe the entries above the floors."""
    order = np.lexsort((-height, column))
    element, column, height = element[order], column[order], height[order]
    starts_rung = (np.diff(column, prepend=-1) != 0) | (np.diff(height, prepend=np.inf) != 0)
    rung, column, height = np.cumsum(starts_rung) - 1, column[starts_rung], height[starts_rung]
    lower = np.flatnonzero(np.diff(column, prepend=-1) == 0)
    below = floors[column]
    below[lower - 1] = height[lower]
    own = np.arange(len(height))
    signs = np.concatenate([np.full(len(rung) + len(lower), -1.0), np.ones(len(own))])
    places = np.concatenate([rung, lower, own]), np.concatenate([element, elements + lower - 1, elements + own])
    rows = sparse.csr_array((signs, places), shape=(len(own), elements + len(own)))
    return Programme(float(weights @ floors), np.zeros(elements), weights[column] * (height - below), rows)
