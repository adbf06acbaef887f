"""What the bounds know of this objective."""

from barrier._util.arrays import Floats, Matrix
from barrier.objectives.relaxation import Relaxation


class CoverageRelaxation(Relaxation):
    def __init__(self, covers: Matrix, weights: Floats) -> None:
        self.covers, self.weights = covers, weights
