"""Log-determinant."""

from barrier.objectives.log_det.objective import LogDet

__all__ = ["LogDet"]
