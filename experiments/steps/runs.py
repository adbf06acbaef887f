"""The workflow's steps from a data set's arrays to tables of runs."""

import barrier
from barrier.experiments.config.settings import Config, Series, Sweep
from barrier.experiments.steps.applications import build_instance
from barrier.experiments.steps.harness import bound_sweep, run_series
from barrier.experiments.steps.instances import Instance
from barrier.experiments.storage import load_arrays, read_rows, write_json, write_rows


def compile_kernels(output: str) -> None:
    barrier.warm_up()
    write_json(output, {"compiled": True})


def instance(output: str, features: str, application: str, settings: Config) -> None:
    build_instance(load_arrays(features), application, settings).save(output)


def run(output: str, instance: str, series: list[Config]) -> None:
    loaded = Instance.load(instance)
    write_rows(output, [row for curve in series for row in run_series(loaded, Series.from_json(curve))])


def bound(output: str, instance: str, sweep: Config, runs: list[str]) -> None:
    write_rows(output, list(bound_sweep(Instance.load(instance), Sweep(**sweep), read_rows(runs))))
