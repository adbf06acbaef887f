"""The four forms in which a constraint is handed to the algorithms.

The first three are linear rows, which the engine checks in compiled code and the bounds put into their programmes.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from barrier._util.arrays import Floats, Indices, Matrix
from barrier._util.csr import column_counts

# 0.1 + 0.2 must fit a budget of 0.3, so a total may pass its budget by this share, which is some ninety roundings.
ROUNDING = 2e-14
UNITS_IN_A_BUDGET = 2**58
UNAFFORDABLE = 2.0  # any share above 1 will do; infinity would turn sums into NaN


class Row(NamedTuple):
    """How much a set uses of one linear limit."""

    label: Hashable
    used: float
    least: float
    most: float


@dataclass(frozen=True, eq=False)
class Size:
    """From `least` to `most` elements."""

    most: float = math.inf
    least: int = 0

    def rows(self, elements: Indices) -> list[Row]:
        return [Row(None, len(elements), self.least, self.most)]


@dataclass(frozen=True, eq=False)
class Quotas:
    """From `least[g]` to `most[g]` elements of each group g. `membership` is a CSR array of elements × groups."""

    membership: Matrix
    most: Floats
    least: Floats
    labels: Sequence[Hashable]

    def counts(self, elements: Indices) -> Indices:
        return column_counts(self.membership, elements)

    def rows(self, elements: Indices) -> list[Row]:
        columns = self.labels, self.counts(elements).tolist(), self.least.tolist(), self.most.tolist()
        return list(map(Row, *columns))


@dataclass(frozen=True, eq=False)
class Budget:
    """Non-negative costs that add up to at most `amount`, which they may pass by the share `tolerance`.

    This is the one definition of what fits: a set fits if its `units` add up to at most `room`. Whole numbers add up
    alike in any order, so the check, the search and the bounds cannot disagree about a set at the border.
    """

    costs: Floats
    amount: float
    tolerance: float = ROUNDING

    @property
    def room(self) -> int:
        return UNITS_IN_A_BUDGET + int(UNITS_IN_A_BUDGET * self.tolerance)

    def units(self, elements: Indices | slice = slice(None)) -> NDArray[np.int64]:
        return (shares(self.costs[elements], self.amount) * UNITS_IN_A_BUDGET).astype(np.int64)

    def fits(self, elements: Indices) -> bool:
        return sum(self.units(elements).tolist()) <= self.room

    def load(self, elements: Indices) -> float:
        """The share of the budget that is spent. It is at most 1 exactly if the set fits."""
        spent = math.fsum(self.costs[elements])
        if self.amount == 0:
            return math.inf if spent else 0.0
        share = spent / self.amount
        return 1.0 if share > 1 and self.fits(elements) else share

    def rows(self, elements: Indices) -> list[Row]:
        return [Row(None, math.fsum(self.costs[elements]), 0.0, self.amount)]


@dataclass(frozen=True, eq=False)
class Rule:
    """A test in Python that every subset of an accepted set passes too. It concerns the `ground`, or all elements."""

    allows: Callable[[Iterable[int]], bool]
    ground: frozenset[int] | None = None
    is_matroid: bool = False

    def rows(self, elements: Indices) -> list[Row]:
        return []


Form = Size | Quotas | Budget | Rule


def shares(costs: Floats, amount: float) -> Floats:
    if amount == 0:
        return np.where(costs > 0, UNAFFORDABLE, 0.0)
    with np.errstate(over="ignore"):
        return np.minimum(costs / amount, UNAFFORDABLE)
