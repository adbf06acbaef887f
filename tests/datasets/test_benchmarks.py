"""The formats of the public benchmarks, on made-up files and on the real ones."""

import io

import numpy as np
import pytest
from scipy.io import savemat

from barrier.datasets import DataError, benchmarks
from barrier.datasets.benchmarks.published import CASES, SHA256

GRAPH = " 3 3 1 \n 1 2 9 \n 2 3 5 \n 2 1 2 \n"
KNAPSACKS = "2\n 1 1 0\n 7\n 1\n 1\n 3 2 0\n 5 6 7\n 1 2 3\n 4 5\n 6\n 4 10\n"
COVER = "2 3\n 4 5 6\n 2\n 1 3\n 1\n 2\n"


@pytest.fixture
def read(store, load, put):
    def arrays(family, content, case=None):
        put(store.data_dir / "benchmarks/mine", content)
        found = load("benchmarks", store, family=family, file="mine", case=case)
        return {key: array.tolist() for key, array in found.items()}

    return arrays


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_the_last_of_a_repeated_edge_counts(read, encoding):
    saved = GRAPH.replace("\n", "\r\n").encode(encoding)
    assert read("p-median", saved) == {"distances": [[0, 2, 7], [2, 0, 5], [7, 5, 0]], "p": 1}


def test_the_other_formats(read):
    assert read("knapsacks", KNAPSACKS, 1) == {
        "profits": [5, 6, 7],
        "costs": [[1, 2, 3], [4, 5, 6]],
        "budgets": [4, 10],
    }
    assert read("cover", COVER) == {"covers": [[1, 0], [0, 1], [1, 0]], "costs": [4, 5, 6]}
    savemat(matrix := io.BytesIO(), {"C": np.diag([2.0, 3.0])})
    assert read("entropy", matrix.getvalue()) == {"covariance": [[2, 0], [0, 3]]}


@pytest.mark.parametrize(
    ("family", "content", "message"),
    [
        ("p-median", GRAPH[:-4], "ends before its 3 edges"),
        ("p-median", GRAPH + "1", "1 numbers more"),
        ("p-median", GRAPH.replace("2 3 5", "2 4 5"), "names the node 4"),
        ("p-median", GRAPH.replace("2 3 5", "2 2 5"), "not connected"),
        ("p-median", GRAPH.replace("9", "9,5"), "only whole numbers"),
        ("knapsacks", KNAPSACKS, "has no problem 2"),
        ("cover", COVER.replace("1 3", "0 3"), "names the set 0"),
        ("cover", COVER.replace("4", "-4"), "negative number -4"),
        ("entropy", COVER, "not a MATLAB file"),
    ],
)
def test_a_faulty_file_is_named(read, family, content, message):
    with pytest.raises(DataError, match=message):
        read(family, content, 2)


def test_a_file_is_downloaded_and_pinned_by_its_numbers(provider, online, load, monkeypatch):
    monkeypatch.setattr(benchmarks, "OR_LIBRARY", provider.url(""))
    provider.serve("pmed5.txt", GRAPH.encode())
    with pytest.raises(DataError, match=f"instead of {SHA256['pmed5.txt']}"):
        load("benchmarks", online)
    provider.serve("pmed99.txt", GRAPH.encode())
    assert load("benchmarks", online, file="pmed99.txt")["p"] == 1


def test_a_table_of_your_own_replaces_the_usual_cases(store, put):
    assert len(benchmarks.cases(store)) == 40
    table = put(
        store.data_dir / "benchmarks/best.csv", "Family;File;Case;Best known\nCover;a.txt;;7,5\nentropy;b;3;-1\n"
    )
    assert benchmarks.cases(store) == [("cover", "a.txt", None, 7.5, None), ("entropy", "b", 3, -1, None)]
    put(table, "family,file,best_known\nknapsacks,a.txt,7\n")
    with pytest.raises(DataError, match=r"row 2.*whole number as its case"):
        benchmarks.cases(store)


def test_the_real_files_match_their_pins_and_published_values(mirrored, load, put):
    assert benchmarks.cases(mirrored) == list(CASES)
    put(
        mirrored.data_dir / "benchmarks/pmed5.txt",
        (mirrored.mirror / "benchmarks/pmed5.txt").read_text().replace(" \n", "\r\n"),
    )
    for case in {case.file: case for case in CASES}.values():
        assert load("benchmarks", mirrored, family=case.family, file=case.file, case=case.number)
