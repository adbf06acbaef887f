"""The import paths and commands that the docs of the release 960c9ff showed."""

import subprocess
import sys
from importlib import import_module

import pytest
from compatibility.release_program import COSTS, SCORES

import barrier
from barrier._util.old_names import MOVED

SHOWN = {
    "barrier": "PROTOCOLS Constraint Coverage FacilityLocation FeatureBased GroupLimits Knapsack LogDet Matroid "
    "Objective Protocol Result Selector SetFunction SizeLimit algorithm_names is_feasible maximize upper_bound warm_up",
    "barrier.arrays": "Subset",
    "barrier.datasets": "Arrays Checksum Config File Files Generated Source Store",
    "barrier.engine.problem": "Problem",
    "barrier.registry": "Algorithm Answer",
    "barrier.tables": "read_table",
}
COMMANDS = {
    "barrier": "select",
    "barrier.datasets.movies.benchmark": "usage:",
    "barrier.datasets.video.benchmark": "usage:",
    "barrier.experiments.bench": "--only",
    "barrier.figures.findings": "results docs",
}
# An algorithm as the release's docs taught it, with every attribute that they named.
ALGORITHM = """
import numpy as np

from barrier.arrays import Subset
from barrier.engine.problem import Problem
from barrier.registry import Algorithm, Answer


def released_style(problem: Problem) -> Subset:
    f, limits = problem.f, problem.limits
    assert (problem.k, problem.r, problem.options.seed) == (1, 3, 7)
    assert problem.M == max(f.gains((), limits.ground))
    assert np.allclose(limits.costs.sum(axis=1), limits.gamma)
    S: Subset = ()
    while winner := f.best(S, limits.additions(S, limits.ground)):
        S += (winner[0],)
    assert limits.within_budgets(S) and np.isclose(sum(f.contributions(S)), f.value(S)) and callable(f.first)
    return problem.best_of([S, problem.best_singleton()])


ALGORITHM = Algorithm("released-style", lambda problem: Answer(released_style(problem)))
"""


@pytest.mark.parametrize("module", SHOWN)
def test_shown_names_import(module):
    assert [name for name in SHOWN[module].split() if not hasattr(import_module(module), name)] == []


@pytest.mark.parametrize("old", MOVED)
def test_an_old_name_is_the_module_that_took_its_place(old):
    assert import_module(old) is import_module(MOVED[old])


@pytest.mark.parametrize("module", COMMANDS)
def test_shown_commands_start(module):
    assert COMMANDS[module] in subprocess.check_output([sys.executable, "-m", module, "--help"], text=True)


def test_an_algorithm_written_for_the_release_runs(tmp_path, monkeypatch):
    baselines, registry = import_module("barrier.baselines"), import_module("barrier.registry")

    (tmp_path / "released_style.py").write_text(ALGORITHM, encoding="utf-8")
    monkeypatch.setattr(baselines, "__path__", [*baselines.__path__, str(tmp_path)])
    monkeypatch.setattr(registry, "_algorithms", registry._algorithms.__wrapped__)
    problem = barrier.FeatureBased(SCORES), [barrier.SizeLimit(3), barrier.Knapsack(COSTS, 4.0)]
    assert barrier.maximize(*problem, "released-style", seed=7).value == barrier.maximize(*problem, "greedy").value
