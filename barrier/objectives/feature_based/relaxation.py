"""What the bounds know of this objective."""

from barrier._util.arrays import Matrix
from barrier.objectives.relaxation import Relaxation


class FeatureRelaxation(Relaxation):
    def __init__(self, scores: Matrix) -> None:
        self.scores = scores
