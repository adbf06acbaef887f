"""What the bounds know of a sum."""

from barrier.objectives.relaxation import Relaxation


class SumRelaxation(Relaxation):
    def __init__(self, parts: list[tuple[float, Relaxation]]) -> None:
        self.parts = parts
