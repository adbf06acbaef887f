"""The rules that a chosen set must obey, one file each."""

from barrier.constraints.base import Constraint, GroupLimits, Knapsack, Matroid, SizeLimit, as_constraints, is_feasible

__all__ = ["Constraint", "GroupLimits", "Knapsack", "Matroid", "SizeLimit", "as_constraints", "is_feasible"]
