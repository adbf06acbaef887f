"""From a matrix to chosen rows, by a route that suits its size. `Selector` and `barrier select` share it."""

from barrier.selection.goal import Goal
from barrier.selection.outcome import Selection
from barrier.selection.routes import choose

__all__ = ["Goal", "Selection", "choose"]
