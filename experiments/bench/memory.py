"""Peak memory of the default algorithm on 100,000 feature vectors, whose similarity matrix would take 75 GiB."""

from collections.abc import Iterator

from barrier import FacilityLocation, Knapsack, LogDet, Result, SizeLimit, maximize
from barrier._util.peak_memory import in_new_process
from barrier.experiments.bench.generated import clustered_points, random_costs
from barrier.experiments.bench.measurement import Measurement

_N, _DIMENSIONS, _CLIENTS = 100_000, 64, 1000


def measure() -> Iterator[Measurement]:
    for is_log_det, work in (
        (True, "LogDet.from_features"),
        (False, f"FacilityLocation.from_features, {_CLIENTS:,} clients"),
    ):
        result, gib = in_new_process(_solve, is_log_det)
        counts = result.oracle_calls, result.evaluations
        yield Measurement("memory", work, gib, "GiB", 2, result.seconds, "", None, *counts)


def _solve(is_log_det: bool) -> Result:
    X = clustered_points(_N, _DIMENSIONS)
    objective = LogDet.from_features(X) if is_log_det else FacilityLocation.from_features(X, clients=_CLIENTS)
    return maximize(objective, [SizeLimit(50), Knapsack(random_costs(_N), 35)])
