"""Each protocol's instances, against numbers worked out by hand and against a separate reading of the real files."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from barrier import datasets
from barrier.experiments.bench.reference import reference_instance
from barrier.experiments.steps.applications import build_instance
from barrier.experiments.steps.instances import Instance


@pytest.fixture
def build(suite):
    def instance(protocol, application, **arrays):
        arrays = {name: np.asarray(array) for name, array in arrays.items()}
        return build_instance(arrays, application, suite["protocol"][protocol]["instances"][application])

    return instance


def at_mean(costs, mean):
    return pytest.approx(np.array(costs) / np.mean(costs) * mean)


def test_graphs(build):
    # Node 0 points to 24 others; node 1 has a loop and points to 2, ..., 8.
    edges = [(0, node) for node in range(1, 25)] + [(1, node) for node in range(1, 9)]
    graph = {"nodes": range(25), "edges": edges, "louvain": [0] * 25, "released_communities": np.arange(25) % 2}
    paper, authors = build("paper", "graph", **graph), build("authors", "graph", **graph)
    assert paper.costs["degree"] == at_mean([1 + 24 - 6, 1 + 8 - 6] + [1] * 23, 1 / 20)
    assert authors.costs["degree"] == at_mean([20 - 6, 1 + 7 + 2 - 6] + [1] * 23, 1 / 5)
    assert np.flatnonzero(paper.rows.toarray()[2]).tolist() == [2]
    assert np.flatnonzero(authors.rows.toarray()[2]).tolist() == [0, 1, 2]
    assert (paper.groups.shape[1], authors.groups.shape[1]) == (1, 2)


def test_only_the_authors_keep_the_sixth_video(build):
    frames = {"features": np.eye(3), "entropy": [2.0, 0.0, 1.0], "video": [0, 1, 0], "video_names": ["v15", "v16"]}
    assert build("paper", "video", **frames).elements.tolist() == [0, 2]
    assert build("authors", "video", **frames).costs["entropy"] == pytest.approx([0.1, 0, 0.05])


def test_yelp(build):
    km = np.arange(306.0).reshape(102, 3)
    businesses = {"features": np.eye(102), "city": np.arange(102) % 6, "distances_km": km}
    paper, authors = build("paper", "yelp", **businesses), build("authors", "yelp", **businesses)
    assert (len(paper.rows), len(paper.clients)) == (102, 102)
    assert paper.costs["airport"] == pytest.approx(km[:, 1] / 100)
    assert (authors.elements.tolist(), len(authors.clients)) == ([100, 101], 100)
    assert authors.costs["museum"] == at_mean([302, 305], 1 / 5)


def test_twitter(build):
    tweets = {"word_indptr": [0, 2, 3], "word_indices": [0, 1, 1], "retweets": [8, 3], "account": [0, 1]}
    paper, authors = (build(name, "twitter", days_from_reference=[-30, 10], **tweets) for name in ("paper", "authors"))
    assert paper.rows.toarray().tolist() == [[8, 8], [0, 3]]
    assert authors.rows.toarray().tolist() == [[4, 4], [0, 3]]
    assert paper.costs == {"time": pytest.approx([0.3, 0.1]), "length": at_mean([2, 1], 1 / 5)}


def test_movies(build):
    movies = {"features": np.eye(2), "genres": np.eye(2, dtype=bool), "rating": [9.0, 7.0], "year": [1980, 2005]}
    assert build("paper", "movies", **movies).costs == {
        "rating": pytest.approx([0.05, 0.15]),
        "early_year": at_mean([10, 15], 1 / 10),
        "late_year": at_mean([24, 1], 1 / 10),
    }
    assert build("authors", "movies", **movies).costs["early_year"] == at_mean([5, 20], 1 / 10)


@pytest.mark.parametrize(
    ("name", "protocol"),
    [("facebook", "paper"), ("facebook", "authors"), ("email", "paper"), ("email", "authors"), ("video", "authors")],
)
def test_the_real_instances_equal_the_reference_ones(suite, build, real_data, tmp_path, name, protocol):
    store, config = datasets.Store(tmp_path, real_data, offline=True), suite["dataset"][name]
    arrays = datasets.extract(config, "authors", datasets.fetch(config, "authors", store), store)
    build(protocol, "video" if name == "video" else "graph", **arrays).save(tmp_path / "instance.npz")
    ours, reference = Instance.load(tmp_path / "instance.npz"), reference_instance(real_data, name, protocol)

    matrix = np.exp(-cdist(ours.rows, ours.rows)) if name == "video" else ours.rows.toarray()
    np.testing.assert_allclose(matrix, reference.matrix)
    np.testing.assert_allclose(list(ours.costs.values()), reference.costs)
    if protocol == "authors":
        random = np.random.default_rng(0)
        for _ in range(50):
            chosen = random.choice(len(matrix), 40 if name == "video" else 15, replace=False)
            fits = (ours.groups[chosen].sum(axis=0) <= (10 if name == "video" else 6)).all()
            assert fits == reference.limits[-1].allows(chosen.tolist())
