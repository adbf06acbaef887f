"""The files under configs/ agree with the library, and mistakes in overrides get a message."""

from dataclasses import asdict, replace

import numpy as np
import pytest
from omegaconf import OmegaConf

import barrier
from barrier.experiments.config.compose import PROTOCOL_FIELDS, compose_suite, sweep_of, with_overrides


def test_the_protocol_files_equal_the_librarys_protocols(suite):
    configured = {
        name: {key: value for key, value in protocol.items() if key not in ("name", "instances")}
        for name, protocol in suite["protocol"].items()
        if "routine" not in protocol
    }
    assert configured == {name: asdict(protocol) for name, protocol in barrier.PROTOCOLS.items()}


def test_every_algorithm_has_a_file_and_a_look_of_its_own(suite):
    assert (
        sorted(name for name, file in suite["algorithm"].items() if "variant_of" not in file)
        == barrier.algorithm_names()
    )
    for key in "label", "colour", "marker":
        assert len({algorithm["style"][key] for algorithm in suite["algorithm"].values()}) == len(suite["algorithm"])


@pytest.mark.parametrize("name", sorted(set(barrier.algorithm_names()) - {"barrier-search", "exact"}))
def test_an_algorithm_reads_no_protocol_field_that_its_file_leaves_out(suite, name):
    """Otherwise the workflow would run it under `authors` with a setting of `paper`."""
    random = np.random.default_rng(0)
    objective = barrier.Coverage(random.random((12, 40)) < 0.2)
    limits = [barrier.SizeLimit(4), barrier.GroupLimits(np.arange(12) % 4, 2), barrier.Knapsack(random.random(12), 1.5)]
    authors = barrier.PROTOCOLS["authors"]
    listed = suite["algorithm"][name].get("protocol_fields", PROTOCOL_FIELDS)
    partial = replace(barrier.Protocol(), **{field: getattr(authors, field) for field in listed})
    expected, found = (barrier.maximize(objective, limits, name, protocol) for protocol in (authors, partial))
    assert (found.selected, found.oracle_calls) == (expected.selected, expected.oracle_calls)


@pytest.mark.parametrize("protocol", ["paper", "authors"])
def test_the_ten_sweeps_have_ten_even_points(suite, protocol):
    ends = {"video_per_group": (2, 20), "yelp_size": (3, 30), "movies_size": (1, 10)}
    if protocol == "paper":
        ends |= {"facebook_budget": (0.1, 1), "email_budget": (0.1, 1)}
    names = [name for figure in suite["figures"].values() for name in figure["sweeps"]]
    assert len(set(names)) == 10
    for name in names:
        grid = sweep_of(suite["experiment"][name], protocol).grid
        assert grid == pytest.approx(np.linspace(*ends.get(name, (0.2, 2)), 10))


def test_overrides_reach_both_suites_and_may_add_a_key():
    overrides = "seed=3 source.video=original +dataset.yelp.places.Tampa={downtown: [27.9, -82.4]} figures.fig1=null"
    overrides += " protocol.authors.top_up=false"
    # The closing quotation mark is gone, as Snakemake hands it over.
    overrides += " dataset.video.path=/my videos data_dir='my data"
    for smoke in False, True:
        config = compose_suite({"source": "synthetic", "overrides": overrides}, smoke)
        assert config["protocol"]["released"]["top_up"] is False
        assert (config["seed"], config["data_dir"], config["dataset"]["video"]["path"]) == (3, "my data", "/my videos")
        assert (config["source"]["video"], config["source"]["yelp"]) == ("original", "synthetic")
        assert config["dataset"]["yelp"]["places"]["Tampa"] == {"downtown": [27.9, -82.4]}
        assert list(config["figures"]) == ["fig2", "fig3", "fig4", "fig5"]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("experiment.video_budget.per_grup=5", "no setting experiment.video_budget.per_grup"),
        ("seed", "not of the form key=value"),
        ("dpi=many", "dpi is wrong"),
        ("grid_step=0", "grid_step must be at least 1"),
        ("protocols=[]", "protocols must not be empty"),
        ("source.yelp=real", "source must be one of authors, original, synthetic"),
        ("experiment.video_budget.grid=[1", "cannot apply"),
        ("experiment.video_budget.knapsacks=null", "must be a list of costs"),
        ("optimum.sweeps=[yelp]", "unknown experiment 'yelp'"),
        ("protocols=[paper,released]", "runs whenever authors does"),
        ("protocol.released.instances.graph.mean_cost=1", "runs on the instances of authors"),
        ("algorithm.fantom=null", "algorithm.fantom is wrong"),
    ],
)
def test_a_wrong_override_is_named(suite, override, message):
    structured = OmegaConf.create(suite)
    OmegaConf.set_struct(structured, True)
    with pytest.raises(ValueError, match=message):
        with_overrides(structured, [override])


def test_an_unknown_config_key_is_named():
    with pytest.raises(ValueError, match="not budget"):
        compose_suite({"budget": 1})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"grid": []}, "one or more different points"),
        ({"grid": [1, 1]}, "one or more different points"),
        ({"grid": [-1]}, "budget must be finite and at least 0"),
        ({"grid": ["x"]}, "not a number"),
        ({"per_group": 2.5}, "whole number"),
        ({"x_name": "decay"}, "x_name must be one of"),
    ],
)
def test_a_wrong_sweep_is_named(suite, change, message):
    with pytest.raises(ValueError, match=f"video_budget: .*{message}"):
        sweep_of(suite["experiment"]["video_budget"], "paper", **change)
