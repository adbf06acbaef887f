"""The peak memory of a piece of work, for the benchmarks."""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any, TypeVar

T = TypeVar("T")


def in_new_process(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """The answer, and the peak GiB of a process that does nothing else."""
    # A process that is spawned directly would start with this one's peak; the fork server's children do not.
    with ProcessPoolExecutor(1, get_context("forkserver")) as process:
        return process.submit(_with_peak, work, *arguments).result()


def _with_peak(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    answer = work(*arguments)
    return answer, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
