"""A bound is valid, always; `exact` finds the optimum, or says how far it may be."""

import math

import numpy as np
import pytest
from library.instances import KINDS, problem_of, random_instance

from barrier import (
    Coverage,
    FacilityLocation,
    Knapsack,
    LogDet,
    Matroid,
    SetFunction,
    SizeLimit,
    bounds,
    maximize,
    upper_bound,
)
from barrier.algorithms import exact
from barrier.bounds import certificate, columns, spectral
from barrier.bounds.branch_and_bound import BranchAndBound
from barrier.bounds.integer_programme import integer_bounds
from barrier.bounds.polytope import usage_matrix
from barrier.bounds.relaxations import tightest_certificate
from barrier.engine.anytime import Incumbent
from barrier.engine.meter import Meter, OutOfTime


@pytest.fixture
def relaxations_only(monkeypatch):
    """Instances small enough for brute force would otherwise be settled by branch and bound."""
    monkeypatch.setattr(bounds, "_MOST_NODES", 0)


@pytest.mark.parametrize("kind", KINDS)
def test_bound_is_the_optimum_on_a_small_instance(kind):
    for seed in range(8):
        instance = random_instance(kind, seed)
        assert instance.optimum <= upper_bound(instance.objective, instance.constraints) <= instance.optimum * 1.000001


@pytest.mark.parametrize("kind", KINDS)
def test_bound_is_valid_and_tight_whatever_the_hint_and_time(kind, relaxations_only):
    shares = []
    for seed in range(8):
        instance = random_instance(kind, seed, knapsacks=seed % 4)
        poor = [None, [], range(instance.n), instance.feasible_sets[len(instance.feasible_sets) // 20]][seed % 4]
        for hint, time_limit in (poor, 0), (poor, 0.005), (instance.best_set if seed % 3 else poor, None):
            bound = upper_bound(instance.objective, instance.constraints, hint, time_limit=time_limit)
            assert type(bound) is float and bound >= instance.optimum * (1 - 1e-12)
        shares.append(instance.optimum / bound if bound else 1)
    assert np.mean(shares) > 0.9


@pytest.mark.parametrize("kind", ["coverage", "facility", "sparse-facility", "features"])
def test_any_levels_give_a_cut_above_every_set(kind):
    rng = np.random.default_rng(0)
    instance = random_instance(kind, 0)
    entries = columns.Columns.of(instance.objective, np.arange(instance.n))
    for _ in range(20):
        levels = entries.maxima() * rng.uniform(0, 1.2) * (rng.random(len(entries.maxima())) < 0.9)
        slopes = entries.excess(levels)[0]
        for S in (np.flatnonzero(rng.random(instance.n) < rng.random()) for _ in range(30)):
            assert instance.f(S) <= levels.sum() + slopes[S].sum() + 1e-12


@pytest.mark.parametrize("seed", range(10))
def test_any_fractional_set_gives_a_spectral_cut_above_every_set(seed):
    rng = np.random.default_rng(seed)
    instance = random_instance(["log-det", "log-det-features"][seed % 2], seed)
    kernel = instance.objective.alpha * instance.objective.gram.rows(np.arange(instance.n))
    for _ in range(10):
        support = rng.permutation(instance.n)[: rng.integers(1, instance.n)]
        cut = spectral._tangent(kernel[support], support, rng.random(len(support)), kernel.diagonal())
        for S in (np.flatnonzero(rng.random(instance.n) < rng.random()) for _ in range(30)):
            assert instance.f(S) <= cut.constant + cut.slopes[S].sum() + 1e-9


@pytest.mark.parametrize("kind", KINDS)
def test_inequalities_and_profits_hold_for_every_feasible_set(kind):
    for seed in range(20, 24):
        instance = random_instance(kind, seed, graphic=True)
        problem = problem_of(instance)
        usage = usage_matrix(problem.limits, problem.singletons).toarray()
        bound, profits = tightest_certificate(problem, problem.best_singleton(), math.inf)
        for S in instance.feasible_sets:
            positions = np.searchsorted(problem.limits.ground, S)
            assert (usage[positions].sum(axis=0) <= 1 + 1e-12).all()
            assert instance.f(S) <= bound + profits[positions].min(initial=0) + 1e-12


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("answer", ["failure", "nonsense"])
def test_bound_survives_a_bad_solver(kind, answer, monkeypatch, relaxations_only):
    rng = np.random.default_rng(0)

    def solver(constants, slopes, usage):
        weights = rng.dirichlet(np.ones(len(constants)))
        return None if answer == "failure" else (rng.random(slopes.shape[1]), weights, rng.random(usage.shape[1]))

    monkeypatch.setattr(certificate, "_linear_programme", solver)
    instance = random_instance(kind, 1)
    assert instance.optimum <= upper_bound(instance.objective, instance.constraints) < math.inf


def test_bound_counts_the_value_of_the_empty_set():
    assert upper_bound(SetFunction(lambda S: 5 + len(S), 4), SizeLimit(2)) == pytest.approx(7)


def test_bound_uses_the_rank_of_an_oracle_matroid(relaxations_only):
    one_of_each_pair = Matroid(lambda S: len({e // 2 for e in S}) == len(S))
    assert upper_bound(Coverage(np.eye(6), [9, 8, 5, 4, 2, 1]), one_of_each_pair) == 16


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_bound_scales_with_the_objective(scale, relaxations_only):
    similarity = np.random.default_rng(0).random((30, 30))
    scaled = [upper_bound(FacilityLocation(similarity * factor), SizeLimit(3)) / factor for factor in (1, scale)]
    assert scaled[1] == pytest.approx(scaled[0], rel=1e-2)


def test_certify_puts_the_share_in_words():
    instance = random_instance("features", 3)
    result = maximize(instance.objective, instance.constraints, "greedy", certify=True)
    assert result.certified_share == pytest.approx(result.value / result.upper_bound)
    assert result.certified_share <= result.value / instance.optimum + 1e-12
    assert f"at least {math.floor(1000 * result.certified_share + 1e-5) / 10:g}% of the optimum" in repr(result)


@pytest.mark.parametrize("kind", KINDS)
def test_branch_and_bound_finds_the_optimum_and_is_valid_at_every_step(kind):
    for seed in range(8):
        instance = random_instance(kind, seed, knapsacks=seed % 4)
        problem = problem_of(instance)
        tree = BranchAndBound(problem, best := Incumbent(problem))
        while not tree.explore(1):
            assert tree.bound >= instance.optimum * (1 - 1e-8)
        assert instance.is_feasible(best.S) and best.value == pytest.approx(instance.optimum)


@pytest.mark.parametrize("kind", ["coverage", "facility", "sparse-facility"])
def test_integer_programme_finds_the_optimum_from_a_poor_start(kind):
    for seed in range(8):
        instance = random_instance(kind, seed, n=12, graphic=False)
        problem = problem_of(instance)
        best = Incumbent(problem)
        best.offer(problem.best_singleton())
        proved = list(integer_bounds(problem, instance.objective, problem.limits.ground, best))
        assert instance.is_feasible(best.S)
        assert min(proved) == proved[-1] == best.value == pytest.approx(instance.optimum)


def test_integer_programme_does_not_use_the_solvers_tolerance_to_overspend(monkeypatch):
    monkeypatch.setattr(exact, "_NODES_BEFORE_SOLVERS", 0)
    costs = [0.4, 0.6 + 1e-8, 0.3, 0.3, 0.35]
    result = maximize(Coverage(np.eye(5), [4.1, 6.3, 1.2, 1.1, 1.3]), Knapsack(costs, 1), "exact")
    assert (result.selected, result.gap) == ([1, 4], 0)


@pytest.mark.parametrize("kind", KINDS)
def test_exact_is_valid_wherever_the_time_runs_out(kind, monkeypatch):
    instance = random_instance(kind, 2, graphic=False)
    monkeypatch.setattr(exact, "_NODES_BEFORE_SOLVERS", 0)
    for checks in (0, 30, 300, 3000, math.inf):
        seen = []

        def check_time(meter, seen=seen, checks=checks):
            seen.append(None)
            if meter.deadline < math.inf and len(seen) > checks:
                raise OutOfTime

        monkeypatch.setattr(Meter, "check_time", check_time)
        result = maximize(instance.objective, instance.constraints, "exact", effort=0)
        assert instance.is_feasible(result.selected)
        if result.upper_bound is None:  # a callable may run out of time before its singletons are known
            assert (kind, checks) == ("callable", 0)
        else:
            assert result.upper_bound >= instance.optimum * (1 - 1e-8)
    assert result.gap == 0 and result.value == pytest.approx(instance.optimum) and result.stopped_early is None


@pytest.mark.parametrize("kind", ["coverage", "log-det"])
def test_exact_reports_the_gap_at_its_time_limit(kind):
    rng = np.random.default_rng(0)
    objective = (
        Coverage(rng.random((300, 900)) < 0.05) if kind == "coverage" else LogDet.from_features(rng.random((300, 3)))
    )
    result = maximize(objective, SizeLimit(20), "exact", time_limit=1)
    assert result.stopped_early == "time limit" and 0 < result.gap < 0.6
    assert result.upper_bound >= maximize(objective, SizeLimit(20)).value
