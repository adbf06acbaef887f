"""The interface behind which an objective keeps its incremental state.

A state is a named tuple of arrays with three compiled operations: `gain`, `add` and `rewind`. Elements are added and
taken off like a stack, so every number depends on the current members alone and never on earlier visits.
"""

from collections.abc import Callable
from typing import Any

from numba.extending import overload

from barrier._util.arrays import Indices, Subset
from barrier._util.jit import NO_ALLOCATION, OPTIONS, Function, helper


class Tracker:
    """Two states of one objective: `scan` prices candidates, and `chain` walks through a set's members.

    They follow different orders, so one state would be rebuilt at every turn.
    """

    needs_preparing = False

    def __init__(self, scan: Any, chain: Any) -> None:
        self.scan, self.chain = scan, chain

    def prepare(self, members: Subset) -> None:
        """Make both states ready to take `members`. A subclass that does anything here sets `needs_preparing`."""


def gain(state: Any, element: int) -> float:
    """f(element | members)."""
    raise TypeError("only kernels can call gain")


def add(state: Any, element: int, position: int) -> None:
    """Make `element` the member at `position`, which is the number of members so far."""
    raise TypeError("only kernels can call add")


def rewind(state: Any, members: Indices, keep: int) -> None:
    """Remove all of `members` but the first `keep`."""
    raise TypeError("only kernels can call rewind")


def implements(operation: Callable[..., Any], state_class: type, **options: Any) -> Callable[[Function], Function]:
    """Compile the decorated function as `operation` on states of `state_class`. It must not allocate arrays."""
    settings: Any = {**OPTIONS, **NO_ALLOCATION, "fastmath": False, **options}

    def register(function: Function) -> Function:
        @overload(operation, jit_options=settings, strict=False)
        def choose(state: Any, *_: Any) -> Any:
            return function if getattr(state, "instance_class", None) is state_class else None

        return function

    return register


@helper()
def rewind_to_shared_prefix(state: Any, stack: Indices, members: Indices) -> int:
    """Keep what the state shares with `members`. `stack` holds the number of members in the state, then the members."""
    shared = 0
    while shared < min(stack[0], len(members)) and stack[1 + shared] == members[shared]:
        shared += 1
    if shared < stack[0]:
        rewind(state, stack[1 : 1 + stack[0]], shared)
    stack[0] = shared
    return shared


@helper()
def push(state: Any, stack: Indices, element: int) -> None:
    add(state, element, stack[0])
    stack[0] += 1
    stack[stack[0]] = element


@helper()
def move_to(state: Any, stack: Indices, members: Indices) -> None:
    for position in range(rewind_to_shared_prefix(state, stack, members), len(members)):
        push(state, stack, members[position])
