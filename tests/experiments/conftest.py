"""The composed configuration, and the real commands run in a scratch folder."""

import csv
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from filelock import FileLock

from barrier.experiments.config.compose import compose_suite

BARRIER = [sys.executable, "-m", "barrier"]
# The smoke suite cut down to the graphs' figure on one graph, so that a run takes seconds.
SMALL = [
    *(f"figures.fig{number}=null" for number in range(2, 6)),
    "figures.fig1.sweeps=[facebook_budget]",
    "optimum.sweeps=[facebook_budget]",
    "sensitivity.sweeps=[facebook_budget]",
    "sensitivity.seed=[]",
    "algorithm.fast.style.label=<blink>Fast</blink>",
]


@dataclass
class Workspace:
    """A folder in which commands see no network and, unless it is given one, no mirror."""

    folder: Path
    mirror: Path | None = None
    printed: str = ""

    @property
    def results(self):
        return self.folder / "results" / "smoke"

    def start(self, *arguments, **options):
        environment = {key: value for key, value in os.environ.items() if key != "BARRIER_DATA_MIRROR"}
        environment |= {"BARRIER_OFFLINE": "1"} | ({"BARRIER_DATA_MIRROR": str(self.mirror)} if self.mirror else {})
        self.folder.mkdir(parents=True, exist_ok=True)
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, **options}
        return subprocess.Popen([*BARRIER, *arguments], cwd=self.folder, env=environment, **options)

    def barrier(self, *arguments, code=0):
        process = self.start(*arguments)
        printed, _ = process.communicate()
        assert process.returncode == code, printed
        assert "Traceback" not in printed, printed
        return printed

    @staticmethod
    def small_suite(*arguments, overrides=()):
        return ["reproduce", "--out", ".", *arguments, "--config", "overrides=" + " ".join([*SMALL, *overrides])]

    def reproduce(self, *arguments, overrides=(), code=0):
        return self.barrier(*self.small_suite(*arguments, overrides=overrides), code=code)


@pytest.fixture(scope="session")
def new_workspace(tmp_path_factory):
    return lambda mirror=None: Workspace(tmp_path_factory.mktemp("workflow") / "my work", mirror)


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """One run of the small suite, which parallel test processes share. Change only a copy."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "finished"
    workspace, printed = Workspace(folder / "my work"), folder / "printed.txt"
    with FileLock(folder.with_suffix(".lock")):
        if not printed.exists():
            printed.write_text(workspace.reproduce("smoke", "--cores", "2"), encoding="utf-8")
    workspace.printed = printed.read_text(encoding="utf-8")
    return workspace


@pytest.fixture(scope="session")
def timeless_rows():
    """Read a table of runs without the one column that may differ between two runs."""

    def read(path):
        with open(path, newline="", encoding="utf-8") as stream:
            rows = [{**row, "seconds": None} for row in csv.DictReader(stream)]
        assert rows
        return rows

    return read


@pytest.fixture(scope="session")
def suite():
    """Shared between tests, so change only a copy."""
    return compose_suite({})


@pytest.fixture(scope="session")
def real_data():
    mirror = os.environ.get("BARRIER_DATA_MIRROR")
    if not mirror or not Path(mirror).is_dir():
        pytest.skip("needs the real data: set BARRIER_DATA_MIRROR")
    return Path(mirror).absolute()
