"""The four constraints, and a plain check of a set against them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from barrier._util.arrays import Floats
from barrier._util.scalars import as_count, as_number
from barrier._util.validation import as_elements, as_vector
from barrier.constraints.groups import read_groups, read_limits

# 0.1 + 0.2 must fit a budget of 0.3, so a total may pass its budget by this share, which is some ninety roundings.
ROUNDING = 2e-14


class Constraint(ABC):
    """A rule that every subset of an allowed set also obeys."""

    @abstractmethod
    def allows(self, selected: Iterable[int]) -> bool:
        """Whether the elements at these positions obey the rule."""

    @abstractmethod
    def check_ground_set(self, n: int) -> None:
        """Raise a ValueError unless the constraint suits an objective over `n` elements."""


class SizeLimit(Constraint):
    """At most `m` elements.

    Parameters
    ----------
    m : int
        May exceed the number of elements.
    """

    def __init__(self, m: int) -> None:
        self.m = as_count("the size limit m", m)

    def allows(self, selected: Iterable[int]) -> bool:
        return len(as_elements("selected", selected, None)) <= self.m

    def check_ground_set(self, n: int) -> None:
        """Any ground set will do."""

    def __repr__(self) -> str:
        return f"SizeLimit({self.m})"


class GroupLimits(Constraint):
    """At most so many elements from each group. Groups may overlap.

    Parameters
    ----------
    groups : array-like or sparse matrix
        A label an element, a collection of labels an element, or an n × g boolean matrix, whose labels are its column
        names or numbers. An element whose label is None or NaN is in no group.
    limit : int or mapping
        One limit for all groups, or a limit for each label. None or infinity leaves a group unlimited.
    """

    def __init__(self, groups: Any, limit: float | Mapping[Any, float | None] | None) -> None:
        self.labels, self.membership = read_groups(groups)
        self.limits: Floats = read_limits(limit, self.labels)

    def usage(self, selected: Iterable[int]) -> dict[Hashable, tuple[int, float]]:
        """For each label, how many of `selected` carry it, and its limit."""
        return {
            label: (int(count), int(limit) if math.isfinite(limit) else math.inf)
            for label, count, limit in zip(self.labels, self._counts(selected), self.limits, strict=True)
        }

    def allows(self, selected: Iterable[int]) -> bool:
        return bool((self._counts(selected) <= self.limits).all())

    def check_ground_set(self, n: int) -> None:
        _check_length("groups", self.membership.shape[0], n)

    def _counts(self, selected: Iterable[int]) -> Any:
        rows = as_elements("selected", selected, self.membership.shape[0])
        return np.bincount(self.membership[rows].indices, minlength=len(self.labels))

    def __repr__(self) -> str:
        limits = " to ".join(f"{limit:g}" for limit in np.unique(np.sort(self.limits)[[0, -1]])) if self.labels else ""
        return f"GroupLimits(n={self.membership.shape[0]}, groups={len(self.labels)}, limit={limits or None})"


class Matroid(Constraint):
    """Any matroid, given by its independence oracle.

    Parameters
    ----------
    is_independent : callable
        Takes an ascending list of positions, all within `ground`. It must accept the empty list and every subset of a
        list that it accepts. Guarantees and bounds also rest on the exchange property.
    ground : iterable of int, optional
        The elements that the matroid constrains; all by default.
    """

    def __init__(self, is_independent: Callable[[list[int]], bool], ground: Iterable[int] | None = None) -> None:
        if not callable(is_independent):
            raise ValueError(f"is_independent must be callable, not {is_independent!r}")
        self.is_independent = is_independent
        self.ground = None if ground is None else frozenset(as_elements("ground", set(ground), None).tolist())

    def allows(self, selected: Iterable[int]) -> bool:
        members = sorted(map(int, selected if self.ground is None else self.ground.intersection(selected)))
        answer = self.is_independent(members)
        if answer is None:
            raise ValueError(f"is_independent returned None for {members}; it must return True or False")
        return bool(answer)

    def check_ground_set(self, n: int) -> None:
        as_elements("ground", self.ground or (), n)
        if not self.allows(()):
            raise ValueError("is_independent rejects the empty set, so no set is feasible")

    def __repr__(self) -> str:
        name = getattr(self.is_independent, "__name__", type(self.is_independent).__name__)
        return f"Matroid({name})" if self.ground is None else f"Matroid({name}, ground of {len(self.ground)})"


class Knapsack(Constraint):
    """The costs of the chosen elements add up to at most `budget`.

    Parameters
    ----------
    costs : array-like of shape (n,)
        Finite and non-negative.
    budget : float
        At least 0. A budget of 0 admits only what costs nothing.
    """

    def __init__(self, costs: ArrayLike, budget: float) -> None:
        self.costs = as_vector("costs", costs)
        self.budget = as_number("budget", budget, may_be_infinite=True)

    def load(self, selected: Iterable[int]) -> float:
        """The share of the budget that `selected` spends."""
        spent = math.fsum(self.costs[as_elements("selected", selected, len(self.costs))])
        if self.budget == 0:
            return math.inf if spent else 0.0
        share = spent / self.budget
        return 1.0 if 1 < share <= 1 + ROUNDING else share

    def allows(self, selected: Iterable[int]) -> bool:
        return self.load(selected) <= 1

    def check_ground_set(self, n: int) -> None:
        _check_length("costs", len(self.costs), n)

    def __repr__(self) -> str:
        return f"Knapsack(n={len(self.costs)}, budget={self.budget:g})"


def as_constraints(constraints: Constraint | Iterable[Constraint] | None) -> list[Constraint]:
    if constraints is None:
        return []
    listed: list[Any] = list(constraints) if isinstance(constraints, Iterable) else [constraints]
    for position, constraint in enumerate(listed):
        if not isinstance(constraint, SizeLimit | GroupLimits | Matroid | Knapsack):
            raise ValueError(
                f"constraints[{position}] is {constraint!r}, not a SizeLimit, GroupLimits, Matroid or Knapsack"
            )
    return listed


def is_feasible(constraints: Constraint | Iterable[Constraint] | None, selected: Iterable[int]) -> bool:
    """Whether `selected` obeys every constraint, checked from scratch."""
    elements = as_elements("selected", selected, None).tolist()
    return all(constraint.allows(elements) for constraint in as_constraints(constraints))


def _check_length(name: str, length: int, n: int) -> None:
    if length != n:
        raise ValueError(f"{name} has length {length}, but the objective has {n} elements")
