"""The workflow's steps from an instance to tables of runs and bounds."""

import barrier
from barrier.experiments.config.settings import Config, Series, Sweep
from barrier.experiments.steps.harness import bound_sweep, run_series
from barrier.experiments.steps.instances import Instance
from barrier.experiments.storage import Row, read_rows, write_json, write_rows


def compile_kernels(output: str) -> None:
    barrier.warm_up()
    write_json(output, {"compiled": True})


def run(output: str, instance: str, curves: list[Config], source: str) -> None:
    run_each(output, [instance], [curves], source)


def run_each(output: str, instances: list[str], curves: list[list[Config]], source: str) -> None:
    """Run each list of `curves` on the instance in the same position."""
    rows: list[Row] = []
    for instance, together in zip(map(Instance.load, instances), curves, strict=True):
        rows += [{**row, "source": source} for row in run_series(instance, *map(Series.from_json, together))]
    write_rows(output, rows)


def bound(output: str, instance: str, sweep: Config, runs: str) -> None:
    write_rows(output, list(bound_sweep(Instance.load(instance), Sweep(**sweep), read_rows([runs]))))
