"""Slurm gives local results: bash tests/experiments/with-slurm pytest tests/experiments/test_cluster.py"""

import os
import subprocess

import pytest

pytestmark = pytest.mark.skipif(
    not os.environ.get("BARRIER_TEST_SLURM"), reason="needs Slurm and some minutes: see docs/cluster.md"
)


def completed_jobs():
    listing = subprocess.run(["squeue", "--noheader", "--states=COMPLETED"], capture_output=True, text=True, check=True)
    return len(listing.stdout.splitlines())


def test_the_workflow(finished, new_workspace, timeless_rows):
    cluster, before = new_workspace(), completed_jobs()
    polling = ["--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "3"]
    cluster.reproduce("smoke", "--profile", "slurm", *polling)
    assert completed_jobs() - before > 25
    for table in "runs", "claims", "bounds", "optimum", "sensitivity", "ladder":
        assert timeless_rows(cluster.results / f"{table}.csv") == timeless_rows(finished.results / f"{table}.csv")


def test_a_sweep_through_submitit(new_workspace, timeless_rows):
    workspace, before = new_workspace(), completed_jobs()
    sweep = ["run", "-m", "experiment=video_budget", "budget=0.5,1"]
    workspace.barrier(*sweep, "hydra.sweep.dir=local")
    workspace.barrier(*sweep, "hydra.sweep.dir=cluster", "hydra/launcher=submitit_slurm")
    assert completed_jobs() - before == 2
    assert timeless_rows(workspace.folder / "cluster/runs.csv") == timeless_rows(workspace.folder / "local/runs.csv")
