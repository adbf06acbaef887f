"""A job's parameters hold the settings that it reads and no others, since it reruns when they change."""

from copy import deepcopy
from functools import reduce

import pytest

from barrier.experiments.config.suite import Suite


def parameters(config):
    suite = Suite(config)
    jobs = {f"beyond {sweep}": suite.beyond_curves(sweep) for sweep in suite.sweeps}
    jobs |= {f"small {sweep}": suite.small_curves(sweep) for sweep in config["optimum"]["sweeps"]}
    jobs |= {f"features {name}": suite.dataset(name) for name in suite.datasets}
    for protocol in "paper", "authors":
        jobs |= {f"run {protocol} {sweep}": suite.paper_curves(protocol, sweep) for sweep in suite.sweeps}
        jobs |= {f"instance {protocol} {kind}": suite.instance_settings(protocol, kind) for kind in ("graph", "movies")}
    return jobs


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("experiment.yelp_size.per_group", 5, {"run paper yelp_size", "run authors yelp_size", "beyond yelp_size"}),
        ("protocol.authors.instances.movies.early_year", 1980, {"instance authors movies"}),
        ("dataset.yelp.seed", 7, {"features yelp"}),
        ("algorithm.fast.style.colour", "#000000", set()),
        ("claims.a_little", 0.05, set()),
    ],
)
def test_a_setting_reaches_only_the_jobs_that_read_it(suite, key, value, expected):
    config = deepcopy(suite)
    *path, last = key.split(".")
    reduce(dict.__getitem__, path, config)[last] = value
    before, after = parameters(suite), parameters(config)
    assert {job for job in before if before[job] != after[job]} == expected


def test_the_released_script_runs_on_the_authors_sweeps_with_one_knapsack(suite):
    full = Suite(suite)
    expected = ["facebook_budget", "email_budget", "video_budget", "video_per_group", "twitter_one_knapsack"]
    assert full.released_sweeps == expected
    assert full.figures(["released"]) == ["released/fig1", "released/fig2", "released/fig4"]
    for sweep in expected:
        assert full.instance("released", sweep) == full.instance("authors", sweep)
        assert full.sweep("released", sweep) == full.sweep("authors", sweep)
    assert Suite({**suite, "protocols": ["paper"]}).figures(["released"]) == []


def test_a_varied_setting_reaches_its_curves_or_its_data(suite):
    full = Suite(suite)
    for epsilon, curves in zip(
        suite["sensitivity"]["epsilon"], full.varied_curves("epsilon", "paper", "yelp_size"), strict=True
    ):
        assert [curve["options"].get("epsilon") for curve in curves] == [None, None, epsilon, epsilon]
    assert [curves[0]["sweep"]["alpha"] for curves in full.varied_curves("alpha", "paper", "movies_size")] == [
        1,
        5,
        20,
        100,
    ]
    assert full.varied_instances("seed", "paper", "yelp_size")[:2] == ["paper/yelp/yelp", "paper/yelp-seed1/yelp"]
    assert full.dataset("yelp-seed1") == {**full.dataset("yelp"), "seed": 1}
