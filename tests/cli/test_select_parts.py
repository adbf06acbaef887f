"""`barrier select` on a pattern of Parquet files. The scheme itself is tested with `barrier.distributed`."""

import socket
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from barrier.tables import parts

distributed = pytest.importorskip("distributed")


@pytest.fixture
def rows(run):
    random = np.random.default_rng(0)
    points = random.normal(size=(120, 3)) + 5 * (np.arange(120) // 40)[:, None]
    frame = pd.DataFrame({"key": [f"k{row}" for row in range(120)], "vector": list(points)})
    frame = frame.assign(label=np.arange(120) // 40, price=random.integers(1, 9, 120))
    Path("parts").mkdir()
    for number, (start, end) in enumerate([(0, 50), (50, 50), (50, 120)]):
        frame[start:end].to_parquet(f"parts/{number}.parquet", index=False)
    return frame


def test_limits_hold_for_all_files_and_the_rows_are_written_whole(result, rows, monkeypatch):
    monkeypatch.setattr(parts, "_ROWS_AT_ONCE", 16)
    flags = "--features vector --decay 0.3 --size 6 --group label:2,0=1 --budget price:14 --id key --include k7"
    with distributed.LocalCluster(
        1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        files = f"--scheduler {cluster.scheduler_address} --out out.parquet --report out.html"
        summary = result("parts/*.parquet", f"{flags} {files}")

    chosen, points = rows.iloc[summary["selected"]], np.stack(rows["vector"])
    assert summary["ids"] == chosen["key"].tolist() and "k7" in summary["ids"]
    assert chosen["label"].tolist() == [0, 1, 1, 2, 2] and chosen["price"].sum() <= 14
    assert summary["value"] == pytest.approx(np.exp(-0.3 * cdist(points[chosen.index], points)).max(axis=0).mean())
    out = pd.read_parquet("out.parquet")
    assert np.array_equal(np.stack(out["vector"]), points[chosen.index])
    assert (out["gain"].sum(), out["cluster_size"].sum()) == (pytest.approx(summary["value"]), 120)


@pytest.mark.parametrize(
    ("pattern", "flags", "code", "message"),
    [
        ("none/*.parquet", "--features vector", 1, "no Parquet file at none/*.parquet"),
        ("parts/*", "--features vectors", 1, "Did you mean 'vector'"),
        ("parts/*", "--features vector --out parts/0.parquet", 1, "never overwritten"),
        ("parts/*", "--tags label", 2, "a pattern of files goes with --features"),
        ("parts/*", "--features vector --missing skip", 2, "--missing does not go with a pattern"),
    ],
)
def test_a_mistake_is_found_before_a_cluster_starts(run, rows, pattern, flags, code, message):
    actual, _, err = run(pattern, f"{flags} --size 2")
    assert actual == code
    assert message in err


def test_files_whose_columns_differ(run, rows):
    rows.drop(columns="price").to_parquet("parts/3.parquet")
    code, _, err = run("parts/*.parquet", "--features vector --size 2")
    assert code == 1
    assert "3.parquet differ from those of" in err and "'price'" in err


def test_a_scheduler_that_is_not_there(run, rows, monkeypatch):
    monkeypatch.setattr("barrier.distributed.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        code, _, err = run("parts/*.parquet", f"--features vector --size 2 --scheduler tcp://{address}")
    assert code == 1
    assert address in err
