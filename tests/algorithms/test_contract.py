"""What every algorithm owes on every objective."""

import numpy as np
import pytest
from library.instances import COMPILED_KINDS, KINDS, problem_of, random_instance
from library.plain import Plain

from barrier import SetFunction, algorithm_names, maximize
from barrier.engine.registry import find_algorithm

every_algorithm = pytest.mark.parametrize("algorithm", algorithm_names())


@every_algorithm
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("protocol", ["paper", "authors"])
def test_feasible_truthful_deterministic_and_harmless(algorithm, kind, protocol):
    for seed in range(3):
        instance = random_instance(kind, seed, n=9, knapsacks=seed)
        before = [array.copy() for array in instance.inputs]
        first, second = (
            maximize(instance.objective, instance.constraints, algorithm, protocol, effort=0.25) for _ in "12"
        )
        assert instance.is_feasible(first.selected)
        assert first.value == pytest.approx(instance.f(first.selected), rel=1e-9)
        assert first.loads == pytest.approx(instance.costs[:, first.selected].sum(axis=1))
        assert (first.selected, first.oracle_calls) == (second.selected, second.oracle_calls)
        assert (first.guarantee == "none") == (first.guaranteed_share is None)
        for array, original in zip(instance.inputs, before, strict=True):
            assert np.array_equal(array, original) and array.flags.writeable


@every_algorithm
@pytest.mark.parametrize("kind", [kind for kind in COMPILED_KINDS if kind != "log-det-features"])  # its singletons tie
@pytest.mark.parametrize("protocol", ["paper", "authors"])
def test_tuned_path_equals_a_counted_callable(algorithm, kind, protocol):
    n = 8 if algorithm in ("barrier-greedy++", "exact") else 20
    for seed in range(2):
        instance = random_instance(kind, seed, n, zero_costs=False)
        asked = []
        counted = SetFunction(lambda S, asked=asked, f=instance.f: asked.append(S) or f(S), n)
        tuned, plain = (
            maximize(f, instance.constraints, algorithm, protocol, effort=0.25) for f in (instance.objective, counted)
        )
        assert plain.evaluations == len(asked)
        if not find_algorithm(algorithm).anytime:  # the search takes other steps where it has compiled moves
            assert (tuned.selected, tuned.oracle_calls) == (plain.selected, plain.oracle_calls)
            assert plain.oracle_calls == len(asked)


@pytest.mark.parametrize("kind", ["coverage", "features", "log-det"])
@pytest.mark.parametrize(
    "algorithm", ["greedy", "density-greedy", "fast", "fantom", "density-search", "barrier-greedy", "barrier-heuristic"]
)
def test_same_set_as_a_plain_implementation(algorithm, kind):
    for seed in range(4):
        instance = random_instance(kind, seed, n=12, zero_costs=False)
        problem = problem_of(instance)
        expected = getattr(Plain(instance, problem.k, problem.r), algorithm.replace("-", "_"))()
        assert maximize(instance.objective, instance.constraints, algorithm).selected == sorted(expected)


@pytest.mark.parametrize("seed", range(20))
def test_k_and_r_describe_the_limits(seed):
    instance = random_instance("coverage", seed)
    problem = problem_of(instance)
    ground = [e for e in range(instance.n) if instance.is_feasible([e])]
    memberships = [sum(e in members for members, _ in instance.matroids) for e in ground]
    assert problem.k == max([len(instance.costs), *memberships])
    assert max(map(len, instance.feasible_sets)) <= problem.r <= (instance.size or instance.n)
