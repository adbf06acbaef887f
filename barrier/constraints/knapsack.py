"""A budget."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from barrier._util.scalars import as_number
from barrier._util.validation import as_elements, as_vector
from barrier.constraints.base import Constraint, check_length
from barrier.constraints.forms import ROUNDING, Budget


class Knapsack(Constraint):
    """The costs of the chosen elements add up to at most `budget`.

    A total may pass the budget by the rounding of its numbers: a share of 2·10⁻¹⁴ in double precision, and 6·10⁻⁸ more
    for costs or a budget in single precision, unless those are whole numbers.

    Parameters
    ----------
    costs : array-like of shape (n,)
        Finite and non-negative.
    budget : float
        At least 0. A budget of 0 admits only what costs nothing.
    """

    tolerance = ROUNDING  # for pickles that have none

    def __init__(self, costs: ArrayLike, budget: float) -> None:
        self.costs = as_vector("costs", costs)
        self.budget = as_number("budget", budget, may_be_infinite=True)
        self.tolerance = ROUNDING + _imprecision(costs) + _imprecision(budget)

    def load(self, selected: Iterable[int]) -> float:
        """The share of the budget that `selected` spends."""
        return self.form().load(as_elements("selected", selected, len(self.costs)))

    def allows(self, selected: Iterable[int]) -> bool:
        return self.form().fits(as_elements("selected", selected, len(self.costs)))

    def check_ground_set(self, n: int) -> None:
        check_length("costs", len(self.costs), n)

    def form(self) -> Budget:
        return Budget(self.costs, self.budget, self.tolerance)

    def __repr__(self) -> str:
        return f"Knapsack(n={len(self.costs)}, budget={self.budget:g})"


def _imprecision(numbers: Any) -> float:
    """The share by which numbers narrower than a double may differ from what their owner meant."""
    array = np.asarray(numbers)
    if array.dtype not in (np.float16, np.float32):
        return 0.0
    half_step = float(np.finfo(array.dtype).eps) / 2
    are_exact = (array == np.round(array)).all() and float(array.max(initial=0)) <= 1 / half_step
    return 0.0 if are_exact else half_step
