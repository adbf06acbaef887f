"""The two ways in which numba compiles a function here."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from barrier._util.kernel_cache import enable_caching

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
# Lets a sum run in vector registers, without the unsafe assumptions about NaN and infinity.
VECTOR_SUMS = {"reassoc", "nsz"}
# Indexing with it spares the test for a negative position, which is much of the work in the tightest loops.
unsigned: Any = numba.uintp


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Decorate a function that Python calls."""

    def decorate(function: Function) -> Function:
        dispatcher: Any = numba.njit(nogil=True, **OPTIONS, **options)(function)
        if dispatcher is not function:  # as it is under NUMBA_DISABLE_JIT
            enable_caching(dispatcher)
        return dispatcher

    return decorate


def helper(**options: Any) -> Callable[[Function], Function]:
    """Decorate a function that only kernels call, and that allocates nothing.

    Without reference counts, passing a tuple of arrays costs nothing.
    """
    settings: Any = {"no_cpython_wrapper": True, "_nrt": False, **OPTIONS, **options}
    return numba.njit(**settings)
