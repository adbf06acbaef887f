"""Run `barrier select` in this process, in an empty folder."""

import json
import shlex

import pytest

from barrier.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The exit code, the output and the error output."""
    monkeypatch.chdir(tmp_path)

    def run(table, flags):
        try:
            code = main(["select", str(table), *shlex.split(flags)])
        except SystemExit as stop:
            code = stop.code
        return (code, *capsys.readouterr())

    return run


@pytest.fixture
def result(run):
    """What `--json` prints."""

    def result(table, flags):
        code, out, err = run(table, flags + " --json")
        assert code == 0, err
        return json.loads(out)

    return result
