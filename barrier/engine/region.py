"""The caller's constraints as one k-matchoid and ℓ knapsacks of capacity 1."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from barrier._util.arrays import Flags, Floats, Indices, Matrix, Subset, as_indices
from barrier.constraints import Constraint, GroupLimits, Knapsack, Matroid, SizeLimit
from barrier.engine import feasibility
from barrier.engine.feasibility import FULL, LimitTables

_UNAFFORDABLE = 2.0  # any share above 1 will do; infinity would turn sums into NaN


@dataclass(frozen=True, eq=False)
class OracleMatroid:
    allows: Callable[[Iterable[int]], bool]
    constrains: Flags

    def given(self, chosen: Subset) -> "OracleMatroid":
        return OracleMatroid(lambda S: self.allows((*chosen, *S)), self.constrains)

    def restrict(self, pool: Indices) -> "OracleMatroid":
        positions = pool.tolist()
        return OracleMatroid(lambda S: self.allows([positions[element] for element in S]), self.constrains[pool])

    def basis(self, elements: Indices) -> list[int]:
        """A largest independent set among the constrained `elements`, preferring the earlier ones."""
        basis: list[int] = []
        for element in elements[self.constrains[elements]].tolist():
            if self.allows([*basis, element]):
                basis.append(element)
        return basis


@dataclass(frozen=True, eq=False)
class FeasibleRegion:
    """Sets passed to the methods must be independent.

    Attributes
    ----------
    size
        The size limit, or None.
    membership, capacities, families
        Elements × limited groups; each group's limit; and which GroupLimits it came from.
    costs
        Elements × knapsacks, as shares of the budgets.
    offered
        The elements on offer, of which `ground` keeps those that are feasible alone.
    """

    size: int | None
    membership: Matrix
    capacities: Indices
    families: Indices
    matroids: tuple[OracleMatroid, ...]
    costs: Floats
    offered: Indices

    @classmethod
    def of(cls, constraints: list[Constraint], n: int) -> "FeasibleRegion":
        for constraint in constraints:
            constraint.check_ground_set(n)
        quotas = [constraint for constraint in constraints if isinstance(constraint, GroupLimits)]
        knapsacks = [constraint for constraint in constraints if isinstance(constraint, Knapsack)]
        costs = np.empty((n, len(knapsacks)))
        for column, knapsack in enumerate(knapsacks):
            costs[:, column] = _shares(knapsack.costs, knapsack.budget)
        return cls(
            min((constraint.m for constraint in constraints if isinstance(constraint, SizeLimit)), default=None),
            *_limited_groups(quotas, n),
            tuple(_oracle_matroid(constraint, n) for constraint in constraints if isinstance(constraint, Matroid)),
            costs,
            np.arange(n),
        )

    @property
    def n(self) -> int:
        return len(self.costs)

    @property
    def knapsacks(self) -> int:
        return int(self.costs.shape[1])

    @cached_property
    def gamma(self) -> Floats:
        """Each element's cost over all knapsacks."""
        return np.asarray(self.costs.sum(axis=1))

    @cached_property
    def tables(self) -> LimitTables:
        starts, groups = self.membership.indptr.astype(np.uint32), self.membership.indices.astype(np.uint32)
        size = self.n + 1 if self.size is None else min(self.size, self.n + 1)
        return LimitTables(size, starts, groups, self.capacities, self.costs, self.costs.max(axis=0, initial=0.0))

    @cached_property
    def ground(self) -> Indices:
        return self.additions((), self.offered)

    def additions(self, S: Subset, pool: Indices | None = None, *, within_budgets: bool = True) -> Indices:
        """The elements of the ascending `pool`, by default the ground set, that can join S."""
        found = feasibility.additions(self.tables, as_indices(S), self.ground if pool is None else pool, within_budgets)
        for matroid in self.matroids:
            found = found[[not matroid.constrains[e] or matroid.allows((*S, e)) for e in found.tolist()]]
        return found

    def loads(self, S: Subset) -> Floats:
        return feasibility.loads(self.costs, as_indices(S))

    def within_budgets(self, S: Subset) -> bool:
        return max(self.loads(S).tolist(), default=0.0) <= FULL

    def given(self, chosen: Subset, offered: Indices) -> "FeasibleRegion":
        """What a feasible set leaves to the `offered` additions: contracted matroids and the rest of each budget."""
        costs = np.empty_like(self.costs)
        for column, load in enumerate(self.loads(chosen).tolist()):
            # Half the allowance for rounding is handed on; the rest covers the roundings of the smaller problem.
            costs[:, column] = _shares(self.costs[:, column], max((1 + FULL) / 2 - load, 0.0))
        capacities = self.capacities.copy()
        for element in chosen:
            capacities[self.groups_of(element)] -= 1
        return replace(
            self,
            size=None if self.size is None else self.size - len(chosen),
            capacities=capacities,
            matroids=tuple(matroid.given(chosen) for matroid in self.matroids),
            costs=costs,
            offered=offered,
        )

    def restrict(self, pool: Indices) -> "FeasibleRegion":
        """The same limits over the ascending positions `pool`, which are numbered from 0 again."""
        return replace(
            self,
            membership=self.membership[pool],
            matroids=tuple(matroid.restrict(pool) for matroid in self.matroids),
            costs=self.costs[pool],
            offered=np.arange(len(pool)),
        )

    def groups_of(self, element: int) -> Indices:
        starts = self.membership.indptr
        return np.asarray(self.membership.indices[starts[element] : starts[element + 1]])


def _shares(costs: Floats, budget: float) -> Floats:
    if budget == 0:
        return np.where(costs > 0, _UNAFFORDABLE, 0.0)
    with np.errstate(over="ignore"):
        return np.minimum(costs / budget, _UNAFFORDABLE)


def _limited_groups(quotas: list[GroupLimits], n: int) -> tuple[Matrix, Indices, Indices]:
    if not quotas:
        return sparse.csr_array((n, 0), dtype=bool), np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp)
    memberships = [quota.membership for quota in quotas]
    membership = memberships[0] if len(quotas) == 1 else sparse.hstack(memberships, format="csr")
    limits = np.concatenate([quota.limits for quota in quotas])
    families = np.repeat(np.arange(len(quotas)), [len(quota.limits) for quota in quotas])
    limited = np.isfinite(limits)
    if not limited.all():
        membership = membership[:, np.flatnonzero(limited)]
    return membership, np.minimum(limits[limited], n + 1).astype(np.intp), families[limited]


def _oracle_matroid(matroid: Matroid, n: int) -> OracleMatroid:
    constrains = np.full(n, matroid.ground is None)
    constrains[list(matroid.ground or ())] = True
    return OracleMatroid(matroid.allows, constrains)
