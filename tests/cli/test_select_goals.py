"""Scores, minimums, metrics, weights and the added columns of `barrier select`, against brute force."""

import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

PLAYERS = Path(__file__).parent / "tables" / "fantasy_team.csv"
TEAM = "--maximize points --exactly 6 --group position:1..2 --id name"


@pytest.fixture
def shops(run):
    random = np.random.default_rng(3)
    frame = pd.DataFrame(
        random.integers(1, 60, (9, 4)) + np.array([0.5, 0.25, 0, 0]), columns=["x", "y", "demand", "stars"]
    )
    frame.to_csv("shops.csv", index=False)
    return frame


def best(value, n, size):
    return max(value(list(rows)) for rows in itertools.combinations(range(n), size))


@pytest.mark.parametrize(("metric", "scipys"), [("euclidean",) * 2, ("cosine",) * 2, ("manhattan", "cityblock")])
def test_a_weighted_mix_with_its_ranks_and_clusters(result, shops, metric, scipys):
    flags = f"--features * --weights demand --maximize stars:0.01 --score-weight 0.2 --metric {metric} --decay 0.1"
    summary = result("shops.csv", f"{flags} --size 3 --algorithm greedy --out out.csv")
    similarity = np.exp(-0.1 * cdist(shops[["x", "y"]], shops[["x", "y"]], scipys))

    def value(rows):
        served = np.average(similarity[rows].max(axis=0), weights=shops["demand"])
        return 0.8 * served + 0.2 * 0.01 * shops["stars"][rows].sum()

    chosen, ranking = summary["selected"], summary["ranking"]
    assert summary["value"] == pytest.approx(value(chosen))
    assert summary["upper_bound"] >= best(value, 9, 3) - 1e-12
    assert sum(part["value"] for part in summary["parts"]) == pytest.approx(summary["value"])
    out = pd.read_csv("out.csv").set_axis(chosen)
    assert out["rank"][ranking].tolist() == [1, 2, 3]
    assert out["gain"][ranking].cumsum().tolist() == pytest.approx([value(ranking[:end]) for end in (1, 2, 3)])
    nearest = similarity[chosen].argmax(axis=0)
    assert out["cluster_size"].tolist() == np.bincount(nearest, minlength=3).tolist()
    assert out["cluster_weight"].tolist() == np.bincount(nearest, shops["demand"], minlength=3).tolist()


@pytest.mark.parametrize("weighted", [False, True])
def test_ready_made_distances_give_the_least_total(result, shops, weighted):
    names = list("abcdefghi")
    distances = cdist(shops[["x", "y"]], shops[["x", "y"]]) + np.arange(9)[:, None]
    frame = pd.DataFrame(distances, columns=names).iloc[:, ::-1].assign(site=names, demand=shops["demand"])
    frame.to_csv("d.csv", index=False)
    summary = result(
        "d.csv", f"--distances {' '.join(names[::-1])} --id site --size 2" + " --weights demand" * weighted
    )
    weights = shops["demand"] if weighted else np.ones(9)
    assert summary["total_distance"] == pytest.approx(-best(lambda rows: -distances[rows].min(axis=0) @ weights, 9, 2))


def test_an_added_column_does_not_replace_the_users(result):
    Path("t.csv").write_text("Rank;p\n7;0,5\n8;1,5\n")
    result("t.csv", "--maximize p --size 2 --out out.csv")
    assert Path("out.csv").read_text() == "Rank;p;barrier_rank;gain\n7;0,5;2;0,5\n8;1,5;1;1,5\n"


def test_included_rows_count_and_are_certified(result):
    summary = result(PLAYERS, f"{TEAM} --budget salary:40 --include oak")
    assert ("Oak" in summary["ids"], summary["value"]) == (True, 438)
    assert summary["upper_bound"] == pytest.approx(438)


@pytest.mark.parametrize("earlier", ["'Ash, Elm'", "first.csv", "first.json"])
def test_an_earlier_choice_can_be_kept(result, earlier):
    first = result(PLAYERS, "--maximize points --size 2 --include Ash --include Elm --id name --out first.csv")
    Path("first.json").write_text(json.dumps(first))
    assert result(PLAYERS, f"--maximize points --size 3 --id name --include {earlier}")["ids"] == ["Ash", "Elm", "Oak"]


def test_a_start_is_improved_on(result):
    Path("t.csv").write_text("p,c\n6,6\n5,5\n5,5\n")
    flags = "--maximize p --budget c:10 --algorithm greedy"
    assert (result("t.csv", flags)["value"], result("t.csv", f"{flags} --start 3")["value"]) == (6, 10)


def test_search_limits_reach_the_library(result, shops):
    flags = "--features x y --size 3 --no-certify"
    assert result("shops.csv", f"{flags} --max-calls 5")["evaluations"] <= 5 < result("shops.csv", flags)["evaluations"]
    assert result("shops.csv", f"{flags} --effort inf --time-limit 0.3")["value"] >= result("shops.csv", flags)["value"]


@pytest.mark.parametrize(
    ("flags", "counts"),
    [
        ("--size 2..3 --group position=GK:2..", {"GK": 2, "FWD": 1}),
        ("--size 5 --group position:1.. --group position:2", {"GK": 1, "DEF": 1, "MID": 1, "FWD": 2}),
        ("--size 4 --group position:1..1,GK=0,MID=..2", {"DEF": 1, "MID": 2, "FWD": 1}),
    ],
)
def test_ranges(result, flags, counts):
    groups = result(PLAYERS, f"--maximize points {flags}")["groups"]
    assert {entry["label"]: entry["used"] for entry in groups if entry["used"]} == counts


def test_an_equals_sign_may_belong_to_a_column_or_a_label(result):
    Path("t.csv").write_text("p,a=b,age\n3,x,<=5\n2,x,>5\n1,y,>5\n")
    assert result("t.csv", "--maximize p --group a=b:1 --group age=<=5:0")["selected"] == [1, 2]


@pytest.mark.parametrize(
    ("flags", "named", "innocent"),
    [
        (f"{TEAM} --budget salary:20", ["--exactly 6", "--budget salary:20", "add up to 28"], None),
        ("--maximize points --group position=GK:3.. --budget salary:99", ["'GK' in only 2 rows"], "salary"),
        ("--maximize points --exactly 13", ["--exactly 13", "only 12 rows"], None),
        (
            "--maximize points --size 5 --budget salary:9 --id name --include Oak",
            ["salary:9", "--include Oak"],
            "--size",
        ),
    ],
)
def test_limits_in_conflict_are_named_as_the_user_gave_them(run, flags, named, innocent):
    code, out, err = run(PLAYERS, flags)
    assert (code, out) == (1, "")
    assert all(part in err for part in ["no set of rows", *named]), err
    assert innocent is None or innocent not in err


def test_the_limit_that_binds_is_named(result):
    (note,) = result(PLAYERS, "--maximize points --size 6 --budget salary:12")["notes"]
    assert note.endswith("because any other row that adds value would break --budget salary:12.")


def test_a_mix_that_one_part_drowns_gets_a_note(result, shops):
    assert (
        "--score-weight"
        in result("shops.csv", "--features x y --maximize stars:100 --size 2 --algorithm greedy")["notes"][0]
    )


def test_costs_in_single_precision_fill_the_budget(result):
    pd.DataFrame({"p": np.ones(12), "c": np.full(12, 0.1, np.float32)}).to_parquet("t.parquet")
    assert result("t.parquet", "--maximize p --budget c:1")["budgets"] == [{"column": "c", "used": 1, "limit": 1}]
