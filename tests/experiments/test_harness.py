"""The harness does not take an algorithm's word."""

from dataclasses import replace

import numpy as np
import pytest

import barrier
from barrier.experiments.config.settings import Series, Sweep
from barrier.experiments.steps.harness import bound_sweep, run_series
from barrier.experiments.steps.instances import Instance
from barrier.experiments.steps.tables import collect_optimum
from barrier.experiments.storage import read_rows, write_rows

# Element i covers 5 − i items of its own.
COVERS = np.repeat(np.eye(5), [5, 4, 3, 2, 1], axis=1)
GROUPS = np.eye(3, dtype=bool)[[0, 0, 1, 2, 2]]
INSTANCE = Instance(COVERS, GROUPS, {"price": np.array([0.5, 0.1, 0.6, 0.1, 0.1])}, np.arange(5))
SWEEP = Sweep("toy", "coverage", "budget", [1.0], size=2, per_group=1)


def rows_of(algorithm, sweep=SWEEP):
    return list(run_series(INSTANCE, Series(sweep, algorithm, {}, {}, {"source": "toy"})))


def test_rows_hold_what_was_chosen():
    rows = rows_of("greedy", replace(SWEEP, grid=[0.0, 1.0, 2.0]))
    found = [(row["x"], row["selected"], row["value"], row["size"], row["max_load"]) for row in rows]
    assert found == [(0, "", 0, 0, 0), (1, "0 3", 7, 2, pytest.approx(0.6)), (2, "0 2", 8, 2, pytest.approx(0.55))]


@pytest.mark.parametrize(
    ("lie", "message"),
    [
        ({"selected": [0, 2], "value": 8.0}, "infeasible"),
        ({"selected": [0, 1], "value": 9.0}, "infeasible"),
        ({"selected": [1, 2, 3], "value": 9.0}, "infeasible"),
        ({"value": 7.1}, "reports the value 7.1, but its set has 7"),
    ],
)
def test_a_false_result_stops_the_run(monkeypatch, lie, message):
    honest = barrier.maximize
    monkeypatch.setattr(barrier, "maximize", lambda *args, **options: replace(honest(*args, **options), **lie))
    with pytest.raises(RuntimeError, match=message):
        rows_of("greedy")


def test_a_bound_below_a_found_value_stops_the_run(monkeypatch):
    assert next(bound_sweep(INSTANCE, SWEEP, rows_of("greedy")))["upper_bound"] >= 7
    monkeypatch.setattr(barrier, "upper_bound", lambda *args, **options: 6.9)
    with pytest.raises(RuntimeError, match="below"):
        list(bound_sweep(INSTANCE, SWEEP, rows_of("greedy")))


def test_shares_are_of_a_proven_optimum(tmp_path):
    sweep = replace(SWEEP, grid=[2.0])
    rows = [{**row, "sample": 0} for name in ("density-greedy", "exact") for row in rows_of(name, sweep)]
    write_rows(tmp_path / "runs.csv", rows)
    collect_optimum(tmp_path / "shares.csv", [tmp_path / "runs.csv"])
    assert [float(row["share"]) for row in read_rows([tmp_path / "shares.csv"])] == [6 / 8, 1]

    rows[1]["upper_bound"] = 8.5
    write_rows(tmp_path / "runs.csv", rows)
    with pytest.raises(ValueError, match="left a gap"):
        collect_optimum(tmp_path / "shares.csv", [tmp_path / "runs.csv"])
