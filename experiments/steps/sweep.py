"""One job of `barrier run`, and the table that collects a sweep's jobs."""

import hashlib
import json
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from filelock import FileLock
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig
from threadpoolctl import threadpool_limits

from barrier import datasets
from barrier._util.atomic import atomic_path
from barrier.experiments.config.compose import (
    algorithm_configs,
    check_source,
    instance_settings,
    plain,
    series_of,
    sweep_of,
)
from barrier.experiments.config.settings import SWEEPABLE, Config, paper_algorithms
from barrier.experiments.fingerprint import code_digest
from barrier.experiments.steps.applications import build_instance
from barrier.experiments.steps.data import announce
from barrier.experiments.steps.harness import run_series
from barrier.experiments.storage import Row, load_arrays, read_rows, save_arrays, write_rows

JOB_TABLE = "runs.csv"
ERROR_FILE = "error.txt"


def run_job(config: DictConfig) -> None:
    """Write the job's rows, or the user's mistake, into its own folder: one bad point does not end a sweep."""
    hydra = HydraConfig.get()
    folder, overrides = Path(hydra.runtime.output_dir), " ".join(hydra.overrides.task)
    try:
        # One thread, as in the workflow, so that sums come out the same to the last digit.
        with threadpool_limits(1):
            rows = run_config(plain(config))
        write_rows(folder / JOB_TABLE, [{**row, "overrides": overrides.lstrip("+~")} for row in rows])
    except ValueError as error:
        with atomic_path(folder / ERROR_FILE) as scratch:
            scratch.write_text(str(error), encoding="utf-8")


def run_config(config: Config) -> list[Row]:
    """Run what a composed run.yaml describes."""
    experiment, protocol = config["experiment"], config["protocol"]
    if "dataset" not in config:
        raise ValueError(f"experiment={experiment['name']} needs +dataset=NAME")
    changes = {key: config[key] for key in (*SWEEPABLE, "decay", "alpha") if config[key] is not None}
    if experiment["x_name"] in changes:
        changes["grid"] = [changes[experiment["x_name"]]]
    sweep = sweep_of(experiment, protocol["name"], **changes)

    check_source(config["source"])
    source, arrays = _features(json.dumps(config["dataset"], sort_keys=True), config["source"], config["data_dir"])
    instance = build_instance(arrays, **instance_settings(experiment, protocol))
    if "algorithm" in config:
        algorithms = [config["algorithm"]]
    else:
        algorithms = algorithm_configs(paper_algorithms(len(instance.knapsack_costs(sweep))))
    labels = {"protocol": protocol["name"], "source": source}
    rows = []
    for algorithm in algorithms:
        for row in run_series(instance, series_of(sweep, algorithm, protocol, config["seed"], labels)):
            point = sweep.at(row["x"])
            limits = {"budget": point.budget, "size_limit": point.size, "per_group": point.per_group}
            rows.append({**row, **limits, "decay": point.decay, "alpha": point.alpha, "seed": config["seed"]})
    return rows


@cache
def _features(dataset_json: str, insist: str | None, data_dir: str) -> tuple[str, dict[str, np.ndarray]]:
    """Return a data set's source and arrays, which the jobs of all sweeps extract only once."""
    dataset, store = json.loads(dataset_json), datasets.Store.from_environment(Path(data_dir))
    choice = datasets.choose_source(dataset, store, insist)
    print(f"Data source:\n{announce(dataset['name'], choice)}", file=sys.stderr)
    key = hashlib.sha256(f"{dataset_json}{choice.source}{choice.fingerprint}{code_digest(datasets.__name__)}".encode())
    saved = Path(data_dir, "extracted", f"{dataset['name']}-{key.hexdigest()[:16]}.npz")
    saved.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(saved.with_suffix(".lock")):
        if not saved.exists():
            files = datasets.fetch(dataset, choice.source, store)
            save_arrays(saved, datasets.extract(dataset, choice.source, files, store))
    return choice.source, load_arrays(saved)


def finished_jobs(folder: Path, name: str) -> list[Path]:
    """List the file `name` of each job that has one, in the order of the jobs."""
    return sorted(folder.glob(f"[0-9]*/{name}"), key=lambda path: (len(path.parent.name), path.parent.name))


def collect_sweep(folder: Path) -> pd.DataFrame | None:
    rows = read_rows(finished_jobs(folder, JOB_TABLE))
    if not rows:
        return None
    write_rows(folder / JOB_TABLE, rows)
    return pd.read_csv(folder / JOB_TABLE)
