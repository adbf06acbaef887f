"""A log-det value is right, by exact arithmetic, or its objective came with a warning."""

import math
import warnings
from fractions import Fraction

import numpy as np
import pytest

from barrier import LogDet, SizeLimit, maximize
from barrier.objectives.log_det.precision import PrecisionWarning

pytestmark = pytest.mark.filterwarnings("error")


def exact_value(X, alpha):
    rows = np.array([[Fraction(float(entry)) for entry in row] for row in X])
    A, value = Fraction(alpha) * (rows @ rows.T) + np.eye(len(X), dtype=int).astype(object), 0.0
    while len(A):
        value += math.log1p(A[0, 0] - 1)
        A = A[1:, 1:] - np.outer(A[1:, 0], A[0, 1:]) / A[0, 0]
    return value


@pytest.mark.parametrize(("kind", "tolerance"), [(np.float64, 1e-7), (np.float32, 1e-2)])
@pytest.mark.parametrize("rank", [1, 3, 12])
def test_a_value_is_right_or_warned_of_at_every_scale(kind, tolerance, rank):
    warned = []
    for exponent in range(-10, 11):
        X = (np.random.default_rng(exponent + 10).normal(size=(5, rank)) * 10.0**exponent).astype(kind)
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always", PrecisionWarning)
            f = LogDet(X @ X.T)
        if seen:
            warned.append(exponent)
        else:
            truth = exact_value(X, 20)
            assert abs(f.value(range(5)) - truth) <= tolerance * min(truth, 1)
    assert not warned if rank == 12 else warned[0] > 0 and warned == list(range(warned[0], 11))


@pytest.mark.parametrize(
    "build",
    [
        lambda: LogDet((X := np.float32([[4097], [4099]])) @ X.T),
        lambda: LogDet(((X := np.float32([[4097], [4099]])) @ X.T).astype(float) * 0.01),
        lambda: LogDet((X := 10**6 * np.array([[-9, 4, -5], [-4, 9, -7], [2, -3, -1], [8, -6, 6]])) @ X.T),
        lambda: LogDet.from_features([[0], [0], [1]], alpha=1e15),
    ],
)
def test_the_warning_says_what_to_do(build):
    with pytest.warns(PrecisionWarning, match="too imprecise for alpha.*rescale"):
        build()


def test_a_tiny_kernel_keeps_its_value():
    result = maximize(LogDet(1e-20 * np.diag([1.0, 2, 3])), SizeLimit(2), certify=True)
    assert (result.selected, result.value) == ([1, 2], pytest.approx(1e-18, rel=1e-12, abs=0))
    assert result.certified_share > 0.999
