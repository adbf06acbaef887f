"""What the bounds know of this objective."""

from barrier.objectives.log_det.gram import Gram
from barrier.objectives.relaxation import Relaxation


class LogDetRelaxation(Relaxation):
    def __init__(self, gram: Gram, alpha: float) -> None:
        self.gram, self.alpha = gram, alpha
