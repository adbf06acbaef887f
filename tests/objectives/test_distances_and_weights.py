"""Facility location as p-median, against brute force."""

from itertools import combinations

import numpy as np
import pytest
from scipy import sparse

from barrier import FacilityLocation, SizeLimit, maximize


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["dense", "infinite", "sparse"])
def test_the_best_set_has_the_least_weighted_distance(kind, seed):
    rng = np.random.default_rng(seed)
    D, weights = rng.integers(0, 9, (7, 12)).astype(float), rng.random(12)
    known = (rng.random(D.shape) < 0.5) | (kind == "dense")
    given = sparse.coo_array((D[known], known.nonzero()), D.shape) if kind == "sparse" else np.where(known, D, np.inf)
    f = FacilityLocation.from_distances(given, weights)
    paid = np.where(known, D, 2 * D[known].max())
    least = min(np.average(paid[list(S)].min(axis=0), weights=weights) for S in combinations(range(7), 2))
    result = maximize(f, SizeLimit(2), "exact")
    assert f.reach - result.value == pytest.approx(least) == f.reach - f.value(result.selected)
    assert sparse.issparse(f.similarity) == (kind == "sparse")
    nearest = np.array(result.selected)[paid[result.selected].argmin(axis=0)]
    assert f.assign(result.selected).tolist() == np.where(known[result.selected].any(axis=0), nearest, -1).tolist()


def test_a_sparse_square_matrix_means_what_the_dense_one_does():
    D = np.abs(np.subtract.outer(*[np.array([0.0, 1, 3, 9])] * 2))
    dense, thin = FacilityLocation.from_distances(D), FacilityLocation.from_distances(sparse.csr_array(D))
    assert (thin.similarity.toarray() == dense.similarity).all()
    assert thin.assign([0]).tolist() == dense.assign([0]).tolist() == [0, 0, 0, 0]
    assert dense.assign([]).tolist() == [-1] * 4
    assert FacilityLocation.from_distances(D, unserved=2).assign([0]).tolist() == [0, 0, -1, -1]


def test_one_element_is_better_than_none_where_all_are_equally_far():
    assert maximize(FacilityLocation.from_distances(np.full((2, 3), 5)), SizeLimit(1), "greedy").selected == [0]


def test_a_weight_counts_like_copies_of_the_client():
    X, weights = np.random.default_rng(0).random((9, 2)), np.arange(9) % 4
    copies = FacilityLocation.from_features(X, clients=X.repeat(weights, axis=0))
    assert FacilityLocation.from_features(X, weights=weights).value([1, 5]) == pytest.approx(copies.value([1, 5]))
    one = FacilityLocation.from_features(X, weights=np.eye(9)[4], clients=2)
    assert one.value([4]) == 1


@pytest.mark.parametrize(
    ("D", "weights", "message"),
    [
        ([[0, -1]], None, r"D\[0, 1\] is negative"),
        (sparse.csr_array([[0, np.nan]]), None, r"D\[0, 1\] is NaN"),
        ([0, 1], None, "matrix of elements × clients"),
        ([[1, 2, 1e18]], None, "write infinity"),
        ([[0, 1]], [1], "weights has length 1, but there are 2 clients"),
        ([[0, 1]], [0, 0], "must not all be zero"),
        ([[0, 1]], [1, -1], r"weights\[1\] is negative"),
    ],
)
def test_bad_distances_and_weights_are_named(D, weights, message):
    with pytest.raises(ValueError, match=message):
        FacilityLocation.from_distances(D, weights)
