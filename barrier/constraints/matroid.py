"""A matroid given by a function."""

from collections.abc import Callable, Iterable

from barrier._util.validation import as_elements
from barrier.constraints.base import Constraint
from barrier.constraints.forms import Rule


class Matroid(Constraint):
    """Any matroid, given by its independence oracle.

    Parameters
    ----------
    is_independent : callable
        Takes an ascending list of positions, all within `ground`. It must accept the empty list and every subset of a
        list that it accepts. Guarantees and bounds also rest on the exchange property.
    ground : iterable of int, optional
        The elements that the matroid constrains; all by default.
    """

    def __init__(self, is_independent: Callable[[list[int]], bool], ground: Iterable[int] | None = None) -> None:
        if not callable(is_independent):
            raise ValueError(f"is_independent must be callable, not {is_independent!r}")
        self.is_independent = is_independent
        self.ground = None if ground is None else frozenset(as_elements("ground", set(ground), None).tolist())

    def allows(self, selected: Iterable[int]) -> bool:
        members = sorted(map(int, selected if self.ground is None else self.ground.intersection(selected)))
        answer = self.is_independent(members)
        if answer is None:
            raise ValueError(f"is_independent returned None for {members}; it must return True or False")
        return bool(answer)

    def check_ground_set(self, n: int) -> None:
        as_elements("ground", self.ground or (), n)

    def form(self) -> Rule:
        return Rule(self.allows, self.ground, is_matroid=True)

    def __repr__(self) -> str:
        name = getattr(self.is_independent, "__name__", type(self.is_independent).__name__)
        return f"Matroid({name})" if self.ground is None else f"Matroid({name}, ground of {len(self.ground)})"
