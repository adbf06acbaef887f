"""The three ways in which numba compiles a function here."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, TypeVar

import numba

from barrier._util.kernel_cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])

# Lets a sum run in vector registers, without the unsafe assumptions about NaN and infinity.
VECTOR_SUMS = {"reassoc", "nsz"}
# Indexing with it spares the test for a negative position, which is much of the work in the tightest loops.
unsigned: Any = numba.uintp


def _if_supported(**options: bool) -> dict[str, bool]:
    """numba does not promise these options. They only save time, so a numba that lacks one runs without it."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


OPTIONS: dict[str, Any] = {"error_model": "numpy", **_if_supported(no_cfunc_wrapper=True)}
# For code that allocates nothing. Without reference counts, passing a tuple of arrays costs nothing.
NO_ALLOCATION: dict[str, Any] = _if_supported(_nrt=False)


def kernel(*, with_states: bool = False, **options: Any) -> Callable[[Function], Function]:
    """Decorate a function that Python calls."""

    def decorate(function: Function) -> Function:
        with cache_for(function.__module__, with_states=with_states) as is_cached:
            return numba.njit(nogil=True, cache=is_cached, **OPTIONS, **options)(function)

    return decorate


def helper(**options: Any) -> Callable[[Function], Function]:
    """Decorate a function that only kernels call, and that allocates nothing."""
    settings: Any = {**_if_supported(no_cpython_wrapper=True), **NO_ALLOCATION, **OPTIONS, **options}
    return numba.njit(**settings)


class StateKernel(Generic[Function]):
    """A kernel that is compiled once for each class of an objective's state."""

    def __init__(self, function: Function) -> None:
        self._function = function

    def of(self, state: tuple[Any, ...]) -> Function:
        """A user's state is never cached: we would not see its code change, nor could other programs load it."""
        return self._cached if _is_built_in(state) else self._uncached

    @cached_property
    def _cached(self) -> Function:
        return kernel(with_states=True, **NO_ALLOCATION)(self._function)

    @cached_property
    def _uncached(self) -> Function:
        return numba.njit(nogil=True, **OPTIONS, **NO_ALLOCATION)(self._function)


def state_kernel() -> Callable[[Function], StateKernel[Function]]:
    """Decorate a function that Python calls with an objective's state, and that allocates nothing."""
    return StateKernel


def _is_built_in(state: tuple[Any, ...]) -> bool:
    nested = (part for part in state if hasattr(part, "_fields"))
    return type(state).__module__.startswith("barrier.objectives.") and all(map(_is_built_in, nested))
