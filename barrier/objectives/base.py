"""What every objective offers, and what the built-in ones add for speed."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, Self

import numpy as np

from barrier._util.arrays import Indices, Subset
from barrier._util.validation import as_elements


class Objective(ABC):
    """A monotone submodular function.

    Attributes
    ----------
    n : int
        The number of elements.
    """

    n: int

    def value(self, selected: Iterable[int]) -> float:
        """f of the elements at these positions, computed from scratch."""
        return self._value(as_elements("selected", selected, self.n))

    def __call__(self, selected: Iterable[int]) -> float:
        return self.value(selected)

    @abstractmethod
    def _value(self, elements: Indices) -> float:
        """f of distinct, ascending positions."""

    @abstractmethod
    def restrict(self, pool: Indices) -> "Objective":
        """The same function over the ascending positions `pool`, which are numbered from 0 again."""


class Tracker:
    """Two incremental states of one objective: `scan` prices candidates, and `chain` walks through a set's members.

    They follow different orders, so one state would be rebuilt at every turn. See `barrier.objectives.state`.
    """

    def __init__(self, n: int, scan: Any, chain: Any) -> None:
        self.scan, self.scan_stack = scan, np.zeros(n + 1, dtype=np.intp)
        self.chain, self.chain_stack = chain, np.zeros(n + 1, dtype=np.intp)

    def prepare(self, members: Subset) -> None:
        """Make both states ready to take `members`."""


class CompiledObjective(Objective):
    """An objective with compiled incremental state."""

    @abstractmethod
    def tracker(self) -> Tracker:
        """Fresh state for one run. The objective itself never changes, so runs can share it."""

    def _with(self, **attributes: Any) -> Self:
        """A copy with parts that need no second validation."""
        other = copy.copy(self)
        vars(other).update(attributes)
        return other


def check_objective(objective: object) -> None:
    if not isinstance(objective, Objective):
        advice = "; wrap a callable as SetFunction(fn, n)" if callable(objective) else ""
        raise ValueError(
            "objective must be a Coverage, FacilityLocation, FeatureBased, LogDet or SetFunction, "
            f"not a {type(objective).__name__}{advice}"
        )
