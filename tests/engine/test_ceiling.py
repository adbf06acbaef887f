import numpy as np
import pytest
from scipy.optimize import linprog

from barrier.engine.ceiling import gain_ceiling


@pytest.mark.parametrize("seed", range(60))
def test_the_ceiling_is_the_least_of_the_fractional_optima_under_each_limit_alone(seed):
    rng = np.random.default_rng(seed)
    n, knapsacks, places = rng.integers(1, 30), rng.integers(3), int(rng.integers(12))
    # Few distinct numbers, so that densities tie and some elements are free or worthless.
    gains, costs = -np.sort(-rng.integers(5, size=n)) / 3, rng.integers(4, size=(40, knapsacks)) / 7
    elements, spare = rng.permutation(40)[:n], rng.integers(8, size=knapsacks) / 7

    limits = [(np.ones(n), places), *zip(costs[elements].T, spare, strict=True)]
    optima = [-linprog(-gains, [row], [most], bounds=(0, 1)).fun for row, most in limits]
    assert gain_ceiling(gains, costs, elements, places, spare) == pytest.approx(min(optima))
