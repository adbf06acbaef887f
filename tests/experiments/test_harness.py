"""The harness does not take an algorithm's word."""

from dataclasses import replace

import numpy as np
import pytest

import barrier
from barrier.experiments.config.settings import Series, Sweep
from barrier.experiments.routines import ROUTINES
from barrier.experiments.steps import harness
from barrier.experiments.steps.harness import bound_sweep, run_series
from barrier.experiments.steps.instances import Instance
from barrier.experiments.steps.tables import collect_optimum
from barrier.experiments.storage import read_rows, write_rows

# Element i covers 5 − i items of its own.
COVERS = np.repeat(np.eye(5), [5, 4, 3, 2, 1], axis=1)
GROUPS = np.eye(3, dtype=bool)[[0, 0, 1, 2, 2]]
INSTANCE = Instance(COVERS, GROUPS, {"price": np.array([0.5, 0.1, 0.6, 0.1, 0.1])}, np.arange(5))
SWEEP = Sweep("toy", "coverage", "budget", [1.0], size=2, per_group=1)


def rows_of(algorithm, sweep=SWEEP, **more):
    return list(run_series(INSTANCE, Series(sweep, algorithm, {}, {}, {"source": "toy"}, **more)))


def tell(monkeypatch, routine, **lie):
    monkeypatch.setitem(ROUTINES, routine, lambda *args, **options: replace(barrier.maximize(*args, **options), **lie))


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
        ({"selected": [3, 3], "value": 2.0}, "not a set"),
        ({"value": 7.1}, "reports the value 7.1, but its set has 7"),
    ],
)
def test_a_false_result_stops_the_run(monkeypatch, lie, message):
    tell(monkeypatch, "library", **lie)
    with pytest.raises(RuntimeError, match=message):
        rows_of("greedy")


@pytest.mark.parametrize("objective", ["coverage", "feature-based", "sqrt-features", "facility-location", "log-det"])
def test_an_objective_that_agrees_with_itself_on_a_wrong_value_stops_the_run(monkeypatch, objective):
    sweep = replace(SWEEP, objective=objective, decay=0.3, alpha=2.0)
    assert rows_of("greedy", sweep)[0]["size"] == 2
    honest = harness.build_objective

    def slightly_off(name, rows, **settings):
        return honest(name, np.c_[rows, np.arange(len(rows)) < 4], **settings | {"decay": 0.31})

    monkeypatch.setattr(harness, "build_objective", slightly_off)
    with pytest.raises(RuntimeError, match="reports the value"):
        rows_of("greedy", sweep)


def test_only_the_released_script_may_break_a_limit_and_only_the_budget(monkeypatch):
    tell(monkeypatch, "released", selected=[0, 2], value=8.0)
    (row,) = rows_of("barrier-greedy", routine="released")
    assert (row["feasible"], row["max_load"]) == (False, pytest.approx(1.1))
    with pytest.raises(RuntimeError, match="infeasible"):
        rows_of("fast", routine="released")
    tell(monkeypatch, "released", selected=[0, 1], value=9.0)
    with pytest.raises(RuntimeError, match="infeasible"):
        rows_of("barrier-greedy", routine="released")


def test_an_unknown_objective_is_named():
    with pytest.raises(ValueError, match=r"objective must be one of .* not 'cut'"):
        rows_of("greedy", replace(SWEEP, objective="cut"))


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


def test_the_capped_search_gets_a_share_of_fasts_calls():
    (fast,), (capped,) = rows_of("fast"), rows_of("capped", variant_of="barrier-search", fast_calls_divisor=10)
    assert capped["algorithm"] == "capped"
    assert 0 < capped["evaluations"] <= fast["oracle_calls"] // 10 < rows_of("barrier-search")[0]["evaluations"]
