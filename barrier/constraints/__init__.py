"""The rules that a chosen set must obey, one file each."""

from barrier.constraints.base import Constraint, Infeasible, as_constraints, is_feasible
from barrier.constraints.group_limits import GroupLimits
from barrier.constraints.knapsack import Knapsack
from barrier.constraints.matroid import Matroid
from barrier.constraints.size_limit import SizeLimit

__all__ = [
    "Constraint",
    "GroupLimits",
    "Infeasible",
    "Knapsack",
    "Matroid",
    "SizeLimit",
    "as_constraints",
    "is_feasible",
]
