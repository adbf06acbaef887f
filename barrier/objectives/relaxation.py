"""What an objective tells the bounds about itself."""

from barrier._util.arrays import Floats


class Relaxation:
    """A description of an objective from which cuts can be made."""


class LinearRelaxation(Relaxation):
    def __init__(self, weights: Floats) -> None:
        self.weights = weights
