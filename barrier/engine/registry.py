"""What an algorithm is, and where they are found: each module of `algorithms` or `baselines` with an `ALGORITHM`."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from barrier._util.arrays import Subset
from barrier._util.scalars import check_choice

if TYPE_CHECKING:
    from barrier.engine.problem import Problem

_PACKAGES = ("barrier.algorithms", "barrier.baselines")


@dataclass(frozen=True)
class Guarantee:
    """The share of the optimum that an algorithm reaches on every instance of this shape, and its formula."""

    share: float
    formula: str


@dataclass(frozen=True)
class Answer:
    """`upper_bound` is counted from f(∅), like every value that an algorithm sees."""

    selected: Subset
    guarantee: Guarantee | None = None
    upper_bound: float | None = None
    stopped_early: str | None = None


@dataclass(frozen=True)
class Algorithm:
    """An `anytime` algorithm takes limits on time and calls, and spares a Python objective the calls that it can.

    One that `meets_minimums` also sees to `limits.required` and `options.start`. Any other is never shown a minimum:
    it gets the problem that is left once the required elements are chosen.
    """

    name: str
    run: Callable[["Problem"], Answer]
    anytime: bool = False
    meets_minimums: bool = False


def algorithm_names() -> list[str]:
    """The names that `maximize` accepts."""
    return sorted(_algorithms())


def find_algorithm(name: str) -> Algorithm:
    check_choice("algorithm", name, algorithm_names())
    return _algorithms()[name]


@cache
def _algorithms() -> dict[str, Algorithm]:
    modules = [
        import_module(f"{package}.{module.name}")
        for package in _PACKAGES
        for module in pkgutil.iter_modules(import_module(package).__path__)
    ]
    return {module.ALGORITHM.name: module.ALGORITHM for module in modules if hasattr(module, "ALGORITHM")}
