"""Barrier-Greedy and Barrier-Search on sparse coverage, up to a million elements."""

import itertools
from collections.abc import Callable, Iterator
from operator import itemgetter

import numpy as np

from barrier import Coverage, GroupLimits, Knapsack, Result, SizeLimit, maximize
from barrier._util.peak_memory import in_new_process
from barrier.experiments.bench.generated import sparse_rows
from barrier.experiments.bench.measurement import Measurement, fastest

_SIZES = (10**4, 10**5, 10**6)
_TURNS = 5


def measure() -> Iterator[Measurement]:
    largest = _SIZES[-1]
    cases = [*((n, "barrier-greedy") for n in _SIZES), (largest, "barrier-search")]
    runs = [_posed(*case) for case in cases]
    # The cases take turns, so that a slow spell of the machine does not fall on one side of a ratio.
    turns = [[fastest(run, repeats=1) for run in runs] for _ in range(_TURNS)]
    *greedy, (search_seconds, search) = (min(timed, key=itemgetter(0)) for timed in zip(*turns, strict=True))

    for n, ((before, _), (seconds, result)) in zip(_SIZES[1:], itertools.pairwise(greedy), strict=True):
        work = f"Barrier-Greedy, {n:,} against {n // 10:,} elements"
        counts = result.oracle_calls, result.evaluations
        yield Measurement("scaling", work, seconds / before, "× the time", 12, seconds, "itself", before, *counts)
    yield Measurement("scaling", f"Barrier-Greedy, {largest:,} elements", seconds, "s", 60)
    _, gib = in_new_process(_run_once, largest, "barrier-greedy")
    yield Measurement("scaling", f"Barrier-Greedy, {largest:,} elements, memory", gib, "GiB", 2)
    yield Measurement(
        section="scaling",
        work=f"Barrier-Search, {largest:,} elements",
        figure=search_seconds / seconds,
        unit="× the time",
        target=3,
        seconds=search_seconds,
        against="Barrier-Greedy",
        against_seconds=seconds,
        oracle_calls=search.oracle_calls,
        evaluations=search.evaluations,
        agrees=search.value >= result.value,
        note=f"value {search.value:g} against {result.value:g}",
    )


def _posed(n: int, algorithm: str) -> Callable[[], Result]:
    """Ten of n weighted items an element; 50 elements, 6 from each of ten groups; a budget of 10 average costs."""
    rng = np.random.default_rng(3)
    covers, weights = sparse_rows(n, n, 10), rng.exponential(size=n)
    groups, costs = rng.integers(10, size=n), rng.uniform(0.1, 1.9, n)
    return lambda: maximize(
        Coverage(covers, weights), [SizeLimit(50), GroupLimits(groups, 6), Knapsack(costs, 10)], algorithm
    )


def _run_once(n: int, algorithm: str) -> Result:
    return _posed(n, algorithm)()
