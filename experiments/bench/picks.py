"""A tenth of up to a million elements: time, memory, value and certificate."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np
from scipy import sparse

from barrier import (
    Constraint,
    Coverage,
    FacilityLocation,
    FeatureBased,
    GroupLimits,
    Knapsack,
    Linear,
    Objective,
    Result,
    SizeLimit,
    maximize,
    upper_bound,
)
from barrier._util.arrays import Matrix
from barrier._util.peak_memory import in_new_process
from barrier.experiments.bench import peer_calls
from barrier.experiments.bench.generated import neighbour_graph, random_costs
from barrier.experiments.bench.measurement import Measurement, fastest

_N, _MILLION = 100_000, 1_000_000
_OBJECTIVES: dict[str, Callable[[Matrix], Objective]] = {
    "facility location": FacilityLocation,
    "coverage": lambda graph: Coverage(graph > 0),
    "√-features": FeatureBased,
    "linear": lambda graph: Linear(graph.sum(axis=1)),
    "a sum": lambda graph: FacilityLocation(graph) + (0.01 / graph.shape[0]) * Linear(graph.sum(axis=1)),
}


def measure() -> Iterator[Measurement]:
    graph = neighbour_graph(_N)
    seconds, greedy = fastest(partial(_solve, "facility location", graph, "greedy"))
    if find_spec("apricot"):
        yield _against_apricot(graph, seconds, greedy)
    else:
        print(f'{"picks":10} apricot skipped: run `make bench`, or pip install ".[bench]"', flush=True)
    yield from _default_and_certificate(graph, seconds, greedy)
    yield from _scaling(graph, neighbour_graph(_MILLION))
    _, gib = in_new_process(_solve_million)
    yield Measurement("picks", "greedy, 100,000 of a million, memory", gib, "GiB", 2)


def _against_apricot(graph: Matrix, seconds: float, greedy: Result) -> Measurement:
    call = partial(peer_calls.apricot, "facility location", sparse.csr_matrix(graph), _N // 10, None)
    theirs, selected = fastest(call, repeats=1)
    value, their_value = _plain_value(graph, greedy.selected), _plain_value(graph, selected)
    return Measurement(
        *("picks", "greedy, 10,000 of 100,000", theirs / seconds, "× faster", 30, seconds, "apricot", theirs),
        agrees=value >= their_value * (1 - 1e-6),
        note=f"value {value:.7g} against {their_value:.7g}",
    )


def _default_and_certificate(graph: Matrix, greedy_seconds: float, greedy: Result) -> Iterator[Measurement]:
    seconds, search = fastest(partial(_solve, "facility location", graph, "barrier-search"), repeats=2)
    value, work = _plain_value(graph, search.selected), "the default, 10,000 of 100,000"
    yield Measurement("picks", work, seconds / greedy_seconds, "× the time", 10, seconds, "greedy", greedy_seconds)
    lead = 100 * (value / _plain_value(graph, greedy.selected) - 1)
    yield Measurement("picks", f"{work}, value", lead, "% above", 0.01, against="greedy", agrees=lead >= 0)
    bounding = partial(upper_bound, FacilityLocation(graph), SizeLimit(_N // 10), search.selected)
    seconds, bound = fastest(bounding, repeats=1)
    work = "certificate, 10,000 of 100,000"
    yield Measurement("picks", work, 100 * value / bound, "% certified", 97, seconds, agrees=bound >= value)
    yield Measurement("picks", f"{work}, time", seconds, "s", 30)


def _scaling(small: Matrix, large: Matrix) -> Iterator[Measurement]:
    cases = [(objective, "greedy", "a size limit") for objective in _OBJECTIVES]
    cases += [("facility location", "greedy", "quotas and a budget"), ("coverage", "barrier-search", "minimums")]
    for objective, algorithm, limits in cases:
        before, _ = fastest(partial(_solve, objective, small, algorithm, limits), repeats=2)
        seconds, _ = fastest(partial(_solve, objective, large, algorithm, limits), repeats=2)
        work = f"{algorithm}, {objective}, {limits}"
        yield Measurement(
            "picks", f"{work}, 10× the size", seconds / before, "× the time", 20, seconds, "itself", before
        )
        yield Measurement("picks", f"{work}, a million", seconds, "s", 10 if algorithm == "greedy" else None)


def _solve(objective: str, graph: Matrix, algorithm: str, limits: str = "a size limit") -> Result:
    n = graph.shape[0]
    constraints: list[Constraint] = [SizeLimit(n // 10)]
    if limits != "a size limit":
        groups, least = np.arange(n) % 100, n // 1100 if limits == "minimums" else 0
        constraints += [GroupLimits(groups, n // 900, at_least=least), Knapsack(random_costs(n), 0.098 * n)]
    return maximize(_OBJECTIVES[objective](graph), constraints, algorithm)


def _solve_million() -> float:
    return _solve("facility location", neighbour_graph(_MILLION), "greedy").value


def _plain_value(graph: Matrix, selected: list[int]) -> float:
    return float(graph[selected].max(axis=0).sum() / graph.shape[1])
