"""Run algorithms along sweeps, and check what they return without taking their word."""

import logging
import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import barrier
from barrier.experiments.config.settings import Series, Sweep
from barrier.experiments.steps.instances import Instance
from barrier.experiments.storage import Row

log = logging.getLogger(__name__)

# A sum that equals a budget or a bound on paper may exceed it by rounding.
ROUNDING = 1e-9
WARM_UP_ELEMENTS = 12


def run_series(instance: Instance, series: Series) -> Iterator[Row]:
    """Yield a row for each point of a curve."""
    sweep = series.sweep
    if series.sample:
        instance = instance.sample(**series.sample)
    _load_kernels(instance, series)
    objective = instance.objective(sweep)
    for x in sweep.grid:
        point = sweep.at(x)
        result = _maximize(objective, instance.constraints(point), series)
        if result.stopped_early == "interrupt":
            raise KeyboardInterrupt
        row = {**series.labels, "experiment": sweep.name, "x_name": sweep.x_name, "x": x, "algorithm": series.algorithm}
        row |= audit(instance, point, objective, result.selected)
        row |= {"oracle_calls": result.oracle_calls, "evaluations": result.evaluations}
        row["seconds"] = round(result.seconds, 6)
        where = f"{series.algorithm} on {sweep.name} at {sweep.x_name} {x:g}"
        if not row["feasible"]:
            raise RuntimeError(f"{where} returned an infeasible set: {result.selected}")
        if not math.isclose(result.value, row["value"], rel_tol=1e-6, abs_tol=1e-9):
            raise RuntimeError(f"{where} reports the value {result.value}, but its set has {row['value']}")
        if result.upper_bound is not None:
            row["upper_bound"] = result.upper_bound
        log.info("%s: value %.6g, %d calls, %.3f s", where, row["value"], result.oracle_calls, result.seconds)
        yield row


def audit(instance: Instance, point: Sweep, objective: Any, selected: list[int]) -> Row:
    """Compute a set's value and feasibility from scratch. The objective refuses a repeated element."""
    chosen = np.array(selected, dtype=int)
    spent = max((cost[chosen].sum() for cost in instance.knapsack_costs(point)), default=0.0)
    feasible = (
        (point.size is None or len(selected) <= point.size)
        and (point.per_group is None or (instance.groups[chosen].sum(axis=0) <= point.per_group).all())
        and spent <= point.budget * (1 + ROUNDING)
    )
    return {
        "value": float(objective.value(selected)),
        "size": len(selected),
        "max_load": float(spent / point.budget) if point.budget else (math.inf if spent else 0.0),
        "feasible": bool(feasible),
        "selected": " ".join(map(str, selected)),
    }


def bound_sweep(instance: Instance, sweep: Sweep, runs: list[Row]) -> Iterator[Row]:
    """Yield an upper bound for each point, starting from the best set that `runs` have there."""
    objective = instance.objective(sweep)
    for x in sweep.grid:
        here = [row for row in runs if row["experiment"] == sweep.name and float(row["x"]) == x]
        best = max(here, key=lambda row: float(row["value"]))
        hint = [int(element) for element in best["selected"].split()]
        start = time.perf_counter()
        bound = barrier.upper_bound(objective, instance.constraints(sweep.at(x)), hint=hint)
        seconds = round(time.perf_counter() - start, 6)
        if bound < float(best["value"]) * (1 - ROUNDING):
            raise RuntimeError(f"the bound {bound} on {sweep.name} at {x:g} is below the value {best['value']}")
        log.info("%s at %s %g: bound %.6g, best %s, %.3f s", sweep.name, sweep.x_name, x, bound, best["value"], seconds)
        place = {column: best[column] for column in ("experiment", "source", "x_name", "x")}
        yield {**place, "seconds": seconds, "objective": sweep.objective, "upper_bound": bound}


def _maximize(objective: Any, constraints: list[Any], series: Series) -> Any:
    protocol = barrier.Protocol(**series.protocol)
    return barrier.maximize(objective, constraints, series.algorithm, protocol, threads=1, **series.options)


def _load_kernels(instance: Instance, series: Series) -> None:
    """Solve a tiny problem of the same kind first, which keeps compiling and loading out of `seconds`."""
    tiny = instance.sample(WARM_UP_ELEMENTS, seed=0)
    _maximize(tiny.objective(series.sweep), tiny.constraints(series.sweep.at(max(series.sweep.grid))), series)
