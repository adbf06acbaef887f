"""When a bound proves a set optimal, and when a set proves a bound wrong."""

import math

from barrier.engine.problem import Problem

TOLERANCE = 1e-9  # a set is optimal if no other can beat it by more than this share
_ROUNDING = 1e-6  # of a value; a function of the caller's may compute in single precision


class BrokenBound(ValueError):
    """A feasible set is worth more than a bound, so what the bound rests on is false."""


def enough(value: float, grain: float) -> float:
    """The highest bound that proves a set of this value optimal, where all values are multiples of `grain`."""
    return value + (max(0.999 * grain, 1e-11 * value) if grain else TOLERANCE * abs(value))


def rounded_down(bound: float, grain: float) -> float:
    return grain * math.floor(bound / grain + 1e-6) if grain and math.isfinite(bound) else bound


def check_below(problem: Problem, value: float, bound: float) -> None:
    """Raise unless the value, counted from f(∅), is at most its bound but for rounding."""
    base = problem.f.empty_value
    if value - bound > _ROUNDING * (abs(value) + abs(base)):
        raise BrokenBound(
            f"{problem.objective!r} is not monotone and submodular, or its relaxation or a Matroid is not a true one: "
            f"a value of {base + value:.9g} lies above its bound of {base + bound:.9g}"
        )
