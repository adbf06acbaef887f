"""Sums of objectives."""

from barrier.objectives.weighted_sum.objective import WeightedSum

__all__ = ["WeightedSum"]
