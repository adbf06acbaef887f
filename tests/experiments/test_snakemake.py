"""The real workflow on a machine with no data and no network, in a folder with a space in its name."""

import contextlib
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

from barrier.figures import findings

RUNS = "results/smoke/runs.csv"
INSPECT_PAGE = """<script>addEventListener("load", () => document.title = JSON.stringify({
  images: [...document.images].map(image => image.naturalWidth),
  fetched: [...document.querySelectorAll("[src], link")].filter(tag => !/^data:/.test(tag.src || tag.href)).length,
  broken_links: [...document.links].filter(link => !document.getElementById(link.hash.slice(1))).length,
  overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
  first_table: document.querySelector("table").id,
  sections: [...document.querySelectorAll("h2")].map(heading => heading.id),
  injected: document.querySelectorAll("blink").length,
}))</script>"""
GENERATED = re.compile(r"<!-- \w+ -->.*?<!-- end -->", re.DOTALL)
OVERRIDES = ["algorithm.fast.style.label=<blink>Fast</blink>"]


@pytest.fixture(scope="module")
def finished(new_workspace):
    workspace = new_workspace()
    workspace.printed = workspace.reproduce("smoke", "--cores", "2", overrides=OVERRIDES)
    return workspace


def stamps(folder, pattern="**/*.*"):
    return {path: path.stat().st_mtime_ns for path in folder.glob(pattern)}


def test_it_says_what_it_used_and_how_to_get_the_real_data(finished):
    start, end = finished.printed.split("steps (100%) done")
    assert "facebook: synthetic" in start
    assert "SYNTHETIC data stands in for facebook" in end
    assert re.search(r"put https://\S+/1912.txt at .*my work", end)


def test_the_tables(finished):
    runs = pd.read_csv(finished.results / "runs.csv")
    columns = "protocol experiment source x_name x algorithm value oracle_calls evaluations seconds size max_load"
    assert list(runs) == [*columns.split(), "feasible", "selected"]
    assert runs.groupby("protocol").algorithm.nunique().to_dict() == {"paper": 4, "authors": 4, "beyond": 8}
    assert not runs.duplicated(["protocol", "experiment", "x", "algorithm"]).any()
    assert runs.feasible.all()
    assert set(runs.source) == {"synthetic"}
    assert set(pd.read_csv(finished.results / "claims.csv").verdict) == {"not tested"}
    assert pd.read_csv(finished.results / "optimum.csv").share.max() == 1


def test_figures_logs_and_manifest(finished):
    for protocol in "paper", "authors", "beyond":
        assert (finished.results / f"figures/{protocol}/fig1.pdf").read_bytes().startswith(b"%PDF")
    assert {"download", "features", "instance", "run", "plot"} <= set(os.listdir(finished.results / "logs"))
    manifest = json.loads((finished.results / "manifest.json").read_text(encoding="utf-8"))
    assert {"format_version", "commit"} <= set(manifest)
    assert manifest["versions"]["pandas"] == pd.__version__
    assert manifest["config"]["protocol"]["authors"]["barrier_epsilon"] == 0.5
    (recorded,) = manifest["inputs"]["facebook"]["files"].values()
    (generated,) = (finished.folder / "data").rglob(recorded["name"])
    assert recorded["sha256"] == hashlib.sha256(generated.read_bytes()).hexdigest()


def test_the_report_in_a_browser(finished, tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("needs Chromium on the PATH")
    page = tmp_path / "report.html"
    page.write_text((finished.results / "report.html").read_text(encoding="utf-8") + INSPECT_PAGE, encoding="utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    command = [chromium, *flags.split(), "--disable-component-update", f"--user-data-dir={tmp_path / 'profile'}"]
    command += ["--no-sandbox"] if os.geteuid() == 0 else []
    command += ["--window-size=500,900", "--dump-dom", page.as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    found = json.loads(re.search("<title>(.*?)</title>", shown)[1])

    widths = found.pop("images")
    assert len(widths) == len(list(finished.results.rglob("*.png")))
    assert min(widths) > 0
    assert found.pop("sections") == ["verdicts", "figures", "beyond", "sensitivity", "protocols", "provenance"]
    assert found == {"fetched": 0, "broken_links": 0, "overflow": 0, "first_table": "verdict-table", "injected": 0}


def test_findings_come_only_from_real_data(finished, tmp_path):
    with pytest.raises(ValueError, match="supports no findings"):
        findings.refresh(finished.results, tmp_path)


def test_findings_are_refreshed_in_place(finished, tmp_path):
    results = shutil.copytree(finished.results, tmp_path / "results")
    manifest = json.loads((results / "manifest.json").read_text(encoding="utf-8"))
    manifest["config"]["max_elements"], manifest["inputs"]["facebook"]["source"] = None, "original"
    (results / "manifest.json").write_text(json.dumps(manifest), encoding="utf-8")
    for protocol in "paper", "beyond":
        shutil.copy(results / "figures" / protocol / "fig1.png", results / "figures" / protocol / "fig2.png")
    page = Path(shutil.copy(Path(__file__).parents[2] / "docs" / "findings.md", tmp_path))
    before = page.read_text(encoding="utf-8")

    findings.refresh(results, tmp_path)
    after = page.read_text(encoding="utf-8")
    assert "| C6 | Barrier-Greedy is up to 50% above the second best |" not in after
    assert "| C5 | Greedy is far above Density Greedy | not tested | not tested |" in after
    assert re.sub(GENERATED, "", after) == re.sub(GENERATED, "", before)
    assert all((tmp_path / image).exists() for image in re.findall(r"images/[\w-]+\.png", after))


def test_a_second_run_does_nothing_and_a_change_reruns_only_its_dependants(finished):
    before = stamps(finished.results)
    assert "Nothing to be done" in finished.reproduce("smoke", overrides=OVERRIDES)
    assert stamps(finished.results) == before

    changed = [*OVERRIDES, "protocol.authors.instances.graph.mean_cost=0.3"]
    planned = set(re.findall(r"output: results/smoke/([^,\s]+)", finished.reproduce("smoke", "-n", overrides=changed)))
    rebuilt = {path for path in planned if path.startswith("work/")}
    assert "work/instances/authors/facebook.npz" in rebuilt
    assert all("authors/facebook" in path for path in rebuilt)
    assert "figures/authors/fig1.png" in planned
    assert "figures/paper/fig1.png" not in planned


def test_a_killed_run_resumes_and_one_core_gives_what_two_gave(finished, new_workspace, timeless_rows):
    workspace = new_workspace()
    command = workspace.small_suite(RUNS, "--cores", "1")
    process = workspace.start(*command, start_new_session=True, stdout=subprocess.DEVNULL)
    try:
        # With one core, the second log appears only after the first job has been recorded as done.
        while len(list(workspace.results.glob("logs/run/**/*.log"))) < 2:
            assert process.poll() is None
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGSTOP)
        assert "another run of the workflow is at work" in workspace.reproduce(RUNS, code=1)
    finally:
        children = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGKILL)
        for child in children:
            with contextlib.suppress(psutil.NoSuchProcess):
                child.kill()
        process.wait()
    kept = stamps(workspace.results, "work/features/*.npz")
    first = min(stamps(workspace.results, "work/runs/**/*.csv").items(), key=lambda item: item[1])
    assert not (workspace.folder / RUNS).exists()

    workspace.reproduce(RUNS, "--cores", "1")
    assert stamps(workspace.results).items() >= {*kept.items(), first}
    assert timeless_rows(workspace.folder / RUNS) == timeless_rows(finished.folder / RUNS)


def test_insisting_on_a_source_that_cannot_be_had_is_one_message(new_workspace):
    workspace = new_workspace()
    printed = workspace.reproduce("smoke", overrides=["source.facebook=authors"], code=1)
    assert "error: facebook: cannot get the source authors" in printed
    assert not workspace.results.exists()
