"""What the bounds know of this objective."""

from barrier._util.arrays import Floats, Matrix
from barrier.objectives.relaxation import Relaxation


class FacilityRelaxation(Relaxation):
    def __init__(self, similarity: Matrix, weights: Floats | None) -> None:
        self.similarity, self.weights = similarity, weights
