"""Square roots of feature totals."""

from barrier.objectives.feature_based.objective import FeatureBased

__all__ = ["FeatureBased"]
