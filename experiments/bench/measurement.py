"""One line of the benchmark table, and the ways in which it is measured."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")
_UNITS_OF_MERIT = ("× faster", "% above", "% certified", "% of cases")


@dataclass(frozen=True)
class Measurement:
    """`figure` is judged against `target`, where there is one; `agrees` is the check of the answers.

    The target is the most that the figure may be, unless `higher_is_better` or its unit says otherwise.
    """

    section: str
    work: str
    figure: float
    unit: str
    target: float | None = None
    seconds: float | None = None
    against: str = ""
    against_seconds: float | None = None
    oracle_calls: int | None = None
    evaluations: int | None = None
    agrees: bool = True
    note: str = ""
    higher_is_better: bool = False

    @property
    def target_is_a_floor(self) -> bool:
        return self.higher_is_better or self.unit in _UNITS_OF_MERIT

    @property
    def verdict(self) -> str:
        if not self.agrees:
            return "answers differ"
        if self.target is None:
            return ""
        is_met = self.figure >= self.target if self.target_is_a_floor else self.figure <= self.target
        return "met" if is_met else "missed"


class Skipped(Exception):
    """Something that a section needs is missing."""


def fastest(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The least seconds of several runs, which leaves out compiling and most noise, and the answer."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), answer
