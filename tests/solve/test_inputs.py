"""Bad input, odd input, and the traps that other libraries fall into."""

import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

from barrier import (
    Coverage,
    FacilityLocation,
    FeatureBased,
    GroupLimits,
    Knapsack,
    LogDet,
    Matroid,
    SetFunction,
    SizeLimit,
    algorithm_names,
    maximize,
    upper_bound,
)

THREE = Coverage(np.eye(3))
MATRIX_OBJECTIVES = [Coverage, FacilityLocation, FeatureBased, LogDet]
every_algorithm = pytest.mark.parametrize("algorithm", algorithm_names())


def with_entry(value):
    matrix = np.eye(3)
    matrix[1, 2] = value
    return matrix


@pytest.mark.parametrize(("value", "cause"), [(math.nan, "NaN"), (math.inf, "infinite"), (-1.0, "negative")])
def test_bad_numbers_are_named_with_their_place(value, cause):
    for objective in MATRIX_OBJECTIVES:
        for layout in (np.asarray, sparse.csr_array):
            with pytest.raises(ValueError, match=rf"\[1, 2\] is {cause}"):
                objective(layout(with_entry(value)))
    with pytest.raises(ValueError, match=rf"costs\[1\] is {cause}"):
        Knapsack([1, value], 1)
    with pytest.raises(ValueError, match=rf"weights\[2\] is {cause}"):
        Coverage(np.eye(3), [1, 1, value])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Knapsack([1], -1), "budget is negative"),
        (lambda: Knapsack([1], math.nan), "budget is NaN"),
        (lambda: Knapsack(["a"], 1), r"costs\[0\] is 'a'"),
        (lambda: SizeLimit(2.5), "whole number"),
        (lambda: GroupLimits(["a", "b"], {"a": 1}), "label 'b'"),
        (lambda: Coverage(np.eye(3), [1, 1]), "weights has length 2"),
        (lambda: Coverage([[2]]), "0 or 1"),
        (lambda: LogDet(np.ones((2, 3))), "square"),
        (lambda: LogDet([[1, 0.5], [0.1, 1]]), "not symmetric"),
        (lambda: LogDet([[1, 2], [2, 1]]), "not positive semidefinite"),
        (lambda: LogDet.from_features([[0], [math.nan]]), r"X\[1, 0\] is NaN"),
        (lambda: FacilityLocation.from_features(np.zeros((10**6, 1))), "dense 1,000,000 × 1,000,000.*clients="),
        (lambda: maximize(THREE, Knapsack([1, 1], 1)), "costs has length 2, but the objective has 3"),
        (lambda: maximize(THREE, GroupLimits([1, 1], 1)), "groups has length 2"),
        (lambda: maximize(THREE, Matroid(lambda S: True, ground=[3])), "ground holds element 3"),
        (lambda: maximize(THREE, Matroid(lambda S: False)), "empty set"),
        (lambda: maximize(THREE, algorithm="best"), "unknown algorithm 'best'.*barrier-greedy"),
        (lambda: maximize(THREE, protocol="mine"), "unknown protocol"),
        (lambda: maximize(THREE, epsilon=0), "epsilon"),
        (lambda: maximize(THREE, [3]), r"constraints\[0\]"),
        (lambda: maximize(THREE, algorithm="greedy", time_limit=1), "time_limit does not apply"),
        (lambda: maximize(len), "SetFunction"),
        (lambda: upper_bound(THREE, hint=[5]), "hint holds element 5"),
    ],
)
def test_mistakes_name_their_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@every_algorithm
def test_a_callable_that_returns_nan_or_raises(algorithm):
    with pytest.raises(ValueError, match=r"set \[1\] is NaN"):
        maximize(SetFunction(lambda S: math.nan if 1 in S else len(S), 3), SizeLimit(2), algorithm)
    with pytest.raises(ZeroDivisionError) as caught:
        maximize(SetFunction(lambda S: len(S) / (1 not in S), 3), SizeLimit(2), algorithm)
    assert "[1]" in caught.value.__notes__[0]


@every_algorithm
@pytest.mark.parametrize("protocol", ["paper", "authors"])
@pytest.mark.parametrize("kind", [*MATRIX_OBJECTIVES, LogDet.from_features, FacilityLocation.from_features])
def test_degenerate_instances_simply_work(algorithm, protocol, kind):
    def chosen(matrix, *constraints):
        result = maximize(kind(matrix), constraints, algorithm, protocol, certify=True)
        assert result.value <= result.upper_bound < math.inf
        assert len(set(result.selected)) == len(result.selected)
        return result.selected

    assert chosen(np.empty((0, 0)), SizeLimit(2), Knapsack([], 1), GroupLimits([], 1)) == []
    for nothing_fits in (Knapsack([2, 2, 2], 1), Knapsack([1, 1, 1], 0), SizeLimit(0), GroupLimits([0, 0, 0], 0)):
        assert chosen(np.eye(3), nothing_fits) == []
    assert chosen(np.eye(3), Knapsack([1, 0, 1], 0)) == [1]
    assert chosen(np.eye(3), GroupLimits(list("pqq"), {"p": 1, "q": 0})) == [0]
    assert chosen(np.eye(3), Knapsack([0, 0, 0], 1), SizeLimit(10**20))
    assert chosen(np.eye(3))
    assert chosen(np.ones((4, 4)), SizeLimit(3))  # duplicates, and a kernel of rank 1
    assert len(chosen(np.zeros((3, 3)), SizeLimit(2))) <= 2


@pytest.mark.parametrize("algorithm", ["barrier-search", "exact", "greedy", "density-greedy", "fantom"])
def test_costs_that_reach_the_budget_only_after_rounding(algorithm):
    assert maximize(THREE, Knapsack([0.1, 0.1, 0.1], 0.3), algorithm).loads == (1.0,)
    assert len(maximize(THREE, Knapsack([0.1, 0.1, 0.1 + 1e-10], 0.3), algorithm).selected) == 2


def test_one_large_item_against_many_small_ones_and_the_reverse():
    budget = Knapsack([10] + [1] * 10, 10)
    assert maximize(Coverage(np.eye(11), [9.5] + [1] * 10), budget).selected == list(range(1, 11))
    assert maximize(Coverage(np.eye(11), [10.5, 1.2] + [1] * 9), budget).selected == [0]


def test_a_limit_larger_than_n_takes_everything_useful():
    assert maximize(THREE, [SizeLimit(50), Knapsack([1, 1, 1], 50)]).selected == [0, 1, 2]


@pytest.mark.parametrize("kind", [*MATRIX_OBJECTIVES, LogDet.from_features, FacilityLocation.from_features])
def test_every_layout_gives_the_same_answer(kind):
    rng = np.random.default_rng(0)
    matrix = (rng.random((12, 12)) < 0.3) * (1.0 if kind is Coverage else rng.integers(1, 9, (12, 12)))
    matrix = matrix @ matrix.T if kind is LogDet else matrix
    costs, labels = rng.random(12), rng.choice(list("abc"), 12)
    expected = maximize(kind(matrix), [Knapsack(costs, 2), GroupLimits(labels, 2)], "density-greedy")
    index = np.arange(12)[::-1] * 7
    constraints = [Knapsack(pd.Series(costs, index), 2), GroupLimits(pd.Series(labels, index, dtype="category"), 2)]
    layouts = [
        np.ndarray.tolist,
        np.asfortranarray,
        pd.DataFrame,
        sparse.csr_array,
        sparse.csc_matrix,
        sparse.coo_array,
    ]
    for layout in [*layouts, lambda m: m.astype(np.float32), lambda m: m.astype(int)]:
        result = maximize(kind(layout(matrix)), constraints, "density-greedy")
        assert result.selected == expected.selected and result.value == pytest.approx(expected.value, rel=1e-5)


def test_the_three_forms_of_groups_agree():
    sets = [{"a"}, {"a", "b"}, {"b"}, set()]
    flags = pd.DataFrame({label: [label in cell for cell in sets] for label in "ab"})
    objective = Coverage(np.eye(4), [2, 3, 2, 1])
    for groups in (sets, [sorted(cell) for cell in sets], flags, flags.to_numpy(), sparse.csr_array(flags.to_numpy())):
        assert maximize(objective, GroupLimits(groups, 1)).selected == [0, 2, 3]
    assert maximize(objective, GroupLimits(["a", "a", None, math.nan], 1)).selected == [1, 2, 3]


def test_from_features_equals_the_explicit_kernel_also_past_the_first_factor_size():
    X = np.random.default_rng(0).normal(size=(150, 5))
    kernel = np.exp(-0.3 * cdist(X, X))
    for kind in (LogDet, FacilityLocation):
        lazy, whole = (maximize(f, SizeLimit(100), "greedy") for f in (kind.from_features(X, 0.3), kind(kernel)))
        assert lazy.value == pytest.approx(whole.value) and len(lazy.selected) == 100


def test_a_sample_of_clients_is_seeded():
    X = np.random.default_rng(0).normal(size=(50, 2))
    values = [FacilityLocation.from_features(X, clients=10, seed=seed).value([0, 1]) for seed in (0, 0, 1)]
    assert values[0] == values[1] != values[2]


def test_the_library_imports_nothing_of_the_suite():
    script = "import sys, barrier; barrier.maximize(barrier.Coverage([[1]]), certify=True); print(*sys.modules)"
    loaded = set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    )
    suite = {"barrier.datasets", "barrier.experiments", "barrier.figures", "hydra", "snakemake", "matplotlib", "torch"}
    assert "barrier.solve" in loaded and not loaded & suite
