"""The peak memory of a piece of work, for the benchmarks."""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_all_start_methods, get_context
from typing import Any, TypeVar

T = TypeVar("T")


def in_new_process(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """The answer, and the peak GiB of a process that does nothing else."""
    # A process that is spawned directly would start with this one's peak; the fork server's children do not.
    method = "forkserver" if "forkserver" in get_all_start_methods() else "spawn"
    with ProcessPoolExecutor(1, get_context(method)) as process:
        return process.submit(_with_peak, work, *arguments).result()


def _with_peak(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    answer = work(*arguments)
    if sys.platform == "win32":
        import psutil

        return answer, psutil.Process().memory_info().peak_wset / 2**30
    import resource

    return answer, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
