"""Weighted coverage."""

from barrier.objectives.coverage.objective import Coverage

__all__ = ["Coverage"]
