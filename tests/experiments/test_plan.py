"""Changing one parameter changes only the jobs that depend on it."""

from copy import deepcopy
from functools import reduce
from pathlib import Path

import pytest

import barrier
from barrier.datasets import Choice
from barrier.experiments.steps import provenance
from barrier.experiments.workflow.plan import Plan, Ref

WORK = ("download", "features", "instance", "run", "bound")


def planned(config, sensitivity=False, **sources):
    def choose(dataset):
        source = sources.get(dataset["name"], "authors")
        return Choice(source, "some data", "", "", fingerprint=source, needs={"name": dataset["name"]})

    return Plan(config, choose, sensitivity)


def stale(before, after):
    """Name the jobs that Snakemake would run again: the changed ones and all that follow from them."""
    changed = {ref for ref, job in after.jobs.items() if before.jobs.get(ref) != job}
    while more := {ref for ref, job in after.jobs.items() if changed.intersection(job.needs())} - changed:
        changed |= more
    return {f"{ref.rule} {ref.name}" for ref in changed if ref.rule in (*WORK, "plot")}


def after_setting(suite, key, value):
    config = deepcopy(suite)
    *path, last = key.split(".")
    reduce(dict.__getitem__, path, config)[last] = value
    return stale(planned(suite), planned(config))


def test_a_limit_reruns_its_own_sweep(suite):
    rerun = after_setting(suite, "experiment.video_budget.per_group", 5)
    runs = {job for job in rerun if job.startswith("run ")}
    assert len(runs) == 4 + 4 + 4
    assert all("/video_budget/" in job for job in runs)
    assert rerun - runs == {"bound video_budget", "plot paper/fig2", "plot authors/fig2", "plot beyond/fig2"}


def test_fasts_epsilon_reruns_fast_under_that_protocol(suite):
    rerun = after_setting(suite, "protocol.authors.baseline_epsilon", 0.3)
    runs = {f"run authors/{name}/fast" for name in suite["experiment"]}
    assert rerun == runs | {f"plot authors/fig{number}" for number in range(1, 6)}


def test_a_cost_rebuilds_one_instance_and_no_features(suite):
    rerun = after_setting(suite, "protocol.authors.instances.movies.early_year", 1980)
    assert {job for job in rerun if not job.startswith("run authors/movies_")} == {
        "instance authors/movies",
        "plot authors/fig5",
    }


def test_a_colour_or_a_threshold_reruns_no_algorithm(suite):
    assert {job.split()[0] for job in after_setting(suite, "algorithm.fast.style.colour", "#000000")} == {"plot"}
    assert after_setting(suite, "claims.a_little", 0.05) == set()


def test_better_data_rebuilds_that_data_set_alone(suite):
    rerun = stale(planned(suite, yelp="synthetic"), planned(suite, yelp="original"))
    assert {"download yelp", "features yelp", "plot paper/fig3"} <= rerun
    assert all("yelp" in job or job.endswith("fig3") for job in rerun)


def test_sensitivity_adds_jobs_and_disturbs_none(suite):
    usual, varied = planned(suite), planned(suite, sensitivity=True)
    assert not stale(usual, varied) & {f"{ref.rule} {ref.name}" for ref in usual.jobs}
    features = {ref.name for ref in varied.jobs if ref.rule == "features" and ref.name.startswith("yelp")}
    assert features == {"yelp", "yelp-seed1", "yelp-seed2", "yelp-seed3", "yelp-seed4"}


def test_only_real_videos_have_a_contact_sheet(suite):
    assert Ref("contact_sheet") in planned(suite, video="original").jobs
    assert Ref("contact_sheet") not in planned(suite).jobs


def test_an_unknown_sweep_is_named(suite):
    with pytest.raises(ValueError, match="unknown experiment 'yelp'"):
        after_setting(suite, "optimum.sweeps", ["yelp"])


def test_every_folder_of_the_library_is_watched_for_changes():
    others = {"baselines", "cli", "configs", "datasets", "experiments", "figures", "profiles", "tables"}
    folders = {path.parent.name for path in Path(barrier.__file__).parent.glob("*/*.py")}
    assert folders - others == set(provenance.LIBRARY_FOLDERS)
