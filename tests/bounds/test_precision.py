"""At any scale and conditioning, a claim is right or not made. The truth is worked out in exact arithmetic."""

import os
import warnings
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np
import pytest
from bounds.cases import subsets

from barrier import (
    Coverage,
    FacilityLocation,
    FeatureBased,
    Infeasible,
    Knapsack,
    Linear,
    LogDet,
    PrecisionWarning,
    SizeLimit,
    is_feasible,
    maximize,
    upper_bound,
)
from barrier.bounds import proof

CASES = int(os.environ.get("BARRIER_MIXED_CASES", 200)) // 10
N, DIGITS = 6, Context(prec=80)


def awkward(rng, *shape):
    """Non-negative numbers at some scale: plain, spread widely, on a large offset, or with near-duplicate rows."""
    numbers = rng.random(shape)
    match rng.integers(4):
        case 1:
            numbers = 10.0 ** (-12 * numbers)
        case 2:
            numbers += 10.0 ** rng.integers(3, 12)
        case 3:
            numbers = numbers[rng.integers(2, size=N)] * (1 + 10.0 ** -rng.integers(5, 15) * rng.random(shape))
    return numbers * 10.0 ** rng.integers(-20, 21)


def in_some_precision(rng, numbers):
    return numbers.astype(np.float32) if rng.random() < 0.3 and 1e-30 < numbers.max() < 1e30 else numbers


def exactly(numbers):
    return np.vectorize(lambda number: Fraction(float(number)), otypes=[object])(numbers)


def as_decimal(fraction):
    return DIGITS.divide(Decimal(fraction.numerator), Decimal(fraction.denominator))


def determinant(matrix):
    product = Fraction(1)
    while len(matrix):
        product *= matrix[0, 0]
        matrix = matrix[1:, 1:] - np.outer(matrix[1:, 0], matrix[0, 1:]) / matrix[0, 0]
    return product


def objective_and_truth(kind, rng):
    if kind == "log-det":
        points = awkward(rng, N, rng.choice([1, 3, 8]))
        points = in_some_precision(rng, points / np.sqrt(points.max()) * 10.0 ** rng.integers(-2, 1))
        gram = points @ points.T
        gram = np.minimum(gram, gram.T)
        C = 20 * exactly(gram) + np.eye(N, dtype=int)
        return LogDet(gram), lambda S: DIGITS.ln(as_decimal(max(determinant(C[np.ix_(S, S)]), Fraction(1, 10**300))))
    numbers = in_some_precision(rng, awkward(rng, N, N))
    exact, covers = exactly(numbers), rng.random((N, N)) < 0.4
    if kind == "linear":
        return Linear(numbers[:, 0]), lambda S: sum(exact[S, 0])
    if kind == "coverage":
        return Coverage(covers, numbers[:, 0]), lambda S: sum(exact[covers[S].any(axis=0), 0])
    if kind == "facility":
        return FacilityLocation(numbers), lambda S: sum(exact[S].max(axis=0, initial=0)) / Fraction(N)
    return FeatureBased(numbers), lambda S: sum(DIGITS.sqrt(as_decimal(Fraction(t))) for t in exact[S].sum(axis=0))


def limits_at_a_border(rng):
    costs = in_some_precision(rng, awkward(rng, N))
    budget = float(costs[rng.random(N) < 0.6].sum(dtype=float)) * (1 + rng.choice([0, 0, -1e-15, -1e-13, -1e-9, -1e-7]))
    return [Knapsack(costs, budget), SizeLimit(int(rng.integers(3, 6)), at_least=int(rng.choice([0, 0, 3])))]


@pytest.mark.parametrize("kind", ["linear", "coverage", "facility", "features", "log-det"])
def test_claims_hold_in_exact_arithmetic(kind, monkeypatch):
    proved = 0
    for seed in range(CASES):
        rng = np.random.default_rng(seed)
        monkeypatch.setattr(proof, "_FIRST_NODES", 1000 * (seed % 3 == 0))
        monkeypatch.setattr(proof, "_NODES_FOR_TIES", 1000 * (seed % 3 == 0))
        with warnings.catch_warnings(record=True) as warned:
            warnings.simplefilter("always", PrecisionWarning)
            objective, truth = objective_and_truth(kind, rng)
        limits = limits_at_a_border(rng)
        values = {S: float(truth(list(S))) for S in subsets(range(N)) if is_feasible(limits, S)}
        if not values:
            with pytest.raises(Infeasible):
                upper_bound(objective, limits)
            continue
        optimum = max(values.values())
        try:
            bound, result = upper_bound(objective, limits), maximize(objective, limits, "exact", effort=0)
        except ValueError as error:
            assert warned and "semidefinite" in str(error), seed
            continue
        assert bound >= optimum * (1 - 1e-13), seed
        assert warned or (result.gap == 0 and bound <= optimum * 1.01), seed
        if result.gap == 0:
            proved += 1
            assert values[tuple(result.selected)] >= optimum * (1 - 2e-9), seed
        elif result.upper_bound is not None:
            assert result.upper_bound >= optimum, seed
    assert proved > CASES / 3


def test_a_huge_gram_matrix_of_low_rank_gets_no_false_proof():
    X = 10**6 * np.array([[-9, 4, -5], [-4, 9, -7], [2, -3, -1], [8, -6, 6], [5, -9, 8]])
    with pytest.warns(PrecisionWarning):
        objective = LogDet(X @ X.T)
    result = maximize(objective, SizeLimit(4), "exact", effort=0)
    assert "optimal" not in result.guarantee and (result.upper_bound is None or result.upper_bound >= 103.466)


def test_a_bound_is_widened_by_what_rounding_may_have_hidden(monkeypatch):
    X = 10**4 * np.array([[-9, 4, -5], [-4, 9, -7], [2, -3, -1], [8, -6, 6], [5, -9, 8]])
    with pytest.warns(PrecisionWarning):
        objective = LogDet(X @ X.T)
    highest = max(objective.value(S) for S in subsets(range(5)) if len(S) == 4)
    assert highest + 4 * objective.rounding <= upper_bound(objective, SizeLimit(4)) < highest + 1
    monkeypatch.setattr(proof, "_raw_bounds", lambda *_: [highest + 1])  # one that proves nothing
    assert upper_bound(objective, SizeLimit(4)) >= highest + 1 + 4 * objective.rounding


def test_a_tiny_kernel_is_certified():
    result = maximize(LogDet(1e-20 * np.diag([1.0, 2, 3])), SizeLimit(2), "greedy", certify=True)
    assert result.upper_bound == pytest.approx(1e-18, rel=1e-6, abs=0) and result.certified_share > 0.999999


def test_whole_scores_on_a_large_offset_are_told_apart():
    rng = np.random.default_rng(0)
    small, costs = rng.integers(100, size=40), rng.integers(1, 30, 40)
    limits = [SizeLimit(6, at_least=6), Knapsack(costs, 50)]
    plain, offset = (maximize(Linear(small + base), limits, "exact", effort=0) for base in (0, 10**9))
    assert offset.gap == 0 and offset.value == plain.value + 6 * 10**9
