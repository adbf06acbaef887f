"""All that an algorithm may ask of the objective, and what each question costs in oracle calls."""

import math
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass

from barrier._util.arrays import NO_FLOATS, Floats, Indices, Subset


class OutOfTime(Exception):
    """The meter's deadline has passed."""


@dataclass(slots=True)
class Meter:
    """`calls` is what the plain algorithm asks, and `evaluations` what was really computed."""

    calls: int = 0
    evaluations: int = 0
    deadline: float = math.inf

    def check_time(self) -> None:
        if time.perf_counter() > self.deadline:
            raise OutOfTime


class Oracle(ABC):
    """Values are counted from f(∅). Candidates are ascending and lie outside `S`; other arrays are indexed by element.

    Attributes
    ----------
    takes_shortcuts
        Whether a call may be counted without being made.
    """

    meter: Meter
    takes_shortcuts: bool

    def value(self, S: Subset) -> float:
        """f(S), for one call."""
        self.meter.calls += 1
        return self.recall(S)

    @abstractmethod
    def recall(self, S: Subset) -> float:
        """f(S) for no call, where earlier answers have given it away."""

    @abstractmethod
    def contributions(self, order: Subset, given: Subset = ()) -> Floats:
        """Each member's gain on `given` and the members before it, for a call a member."""

    @abstractmethod
    def gains(self, S: Subset, candidates: Indices) -> Floats:
        """f(e | S) for each candidate e, for a call a candidate."""

    @abstractmethod
    def best(
        self,
        S: Subset,
        candidates: Indices,
        *,
        scale: float = 1.0,
        penalty: Floats = NO_FLOATS,
        price: Floats = NO_FLOATS,
        floor: Floats = NO_FLOATS,
    ) -> tuple[int, float] | None:
        """The first e that maximises (scale·f(e | S) − penalty[e]) / price[e] among those with f(e | S) ≥ floor[e].

        Returns e and its gain, for a call a candidate.
        """

    @abstractmethod
    def first(self, S: Subset, candidates: Indices, after: int, threshold: float, floor: Floats) -> int | None:
        """The first e past `after` with f(e | S) ≥ max(threshold, floor[e]), for a call a candidate looked at."""
