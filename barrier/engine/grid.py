"""Geometric grids of guesses, densities and thresholds."""

import math

# A grid point that equals an end of its range on paper must not be lost to rounding.
SLACK = 1e-9


def geometric(first: float, last: float, ratio: float) -> list[float]:
    """first·ratio^i for i = 0, 1, … up to `last`, or down to it if the ratio is below 1."""
    if first <= 0 or last <= 0:
        return []
    return [first * ratio**i for i in range(math.floor(math.log(last / first, ratio) + SLACK) + 1)]
