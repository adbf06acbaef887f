"""`include`, `start`, and what a result says about its set."""

import dataclasses
import json
import pickle

import numpy as np
import pytest
from library.instances import random_instance

from barrier import (
    Coverage,
    GroupLimits,
    Infeasible,
    Knapsack,
    Linear,
    Matroid,
    SetFunction,
    SizeLimit,
    algorithm_names,
    maximize,
)


@pytest.mark.parametrize("algorithm", algorithm_names())
@pytest.mark.parametrize("kind", ["coverage", "log-det", "callable"])
def test_include_is_kept_and_counts_against_every_limit(algorithm, kind):
    for seed in range(4):
        instance = random_instance(kind, seed, n=9)
        include = min((S for S in instance.feasible_sets if 0 < len(S) <= 2), key=instance.f)
        optimum = max(instance.f(S) for S in instance.feasible_sets if set(include) <= set(S))
        result = maximize(instance.objective, instance.constraints, algorithm, include=include)
        assert set(include) <= set(result.selected) and instance.is_feasible(result.selected)
        share = 1 if algorithm in ("barrier-search", "exact") else result.guaranteed_share or 0
        assert share * optimum * (1 - 1e-9) <= result.value == pytest.approx(instance.f(result.selected))


@pytest.mark.parametrize("algorithm", algorithm_names())
def test_no_answer_is_worse_than_its_start(algorithm):
    for seed in range(6):
        instance = random_instance("features", seed, n=9)
        result = maximize(instance.objective, instance.constraints, algorithm, start=instance.best_set, effort=0)
        assert result.value == pytest.approx(instance.optimum)


def test_impossible_requests_name_the_limit():
    f, limits = Linear([1, 2, 3]), [SizeLimit(2), Knapsack([1, 5, 5], 6)]
    with pytest.raises(ValueError, match="start must be feasible, but it breaks Knapsack"):
        maximize(f, limits, start=[1, 2])
    with pytest.raises(Infeasible, match="Knapsack") as caught:
        maximize(f, limits, "greedy", include=[1, 2])
    assert caught.value.conflict == pickle.loads(pickle.dumps(caught.value)).conflict == (1,)
    with pytest.raises(Infeasible, match="keeper"):
        maximize(f, GroupLimits(["a", "a", "b"], at_least={"keeper": 1}))
    with pytest.raises(ValueError, match="include holds element 3"):
        maximize(f, include=[3])


@pytest.mark.parametrize("kind", ["coverage", "log-det", "callable"])
def test_each_member_of_the_ranking_adds_the_most_to_those_before_it(kind):
    instance = random_instance(kind, 1, n=20)
    result = maximize(instance.objective, SizeLimit(6), "barrier-greedy")
    for result in pickle.loads(pickle.dumps(result)), dataclasses.replace(result, seconds=0):  # noqa: B020
        assert sorted(result.ranking) == result.selected and sum(result.gains) == pytest.approx(result.value)
        for rank, gain in enumerate(result.gains):
            before = result.ranking[:rank]
            adds = [instance.f([*before, e]) - instance.f(before) for e in result.ranking[rank:]]
            assert gain == pytest.approx(adds[0]) == max(adds)
    assert json.loads(json.dumps(dataclasses.asdict(result)))["selected"] == result.selected


@pytest.mark.parametrize("wrap", [lambda f: f, lambda f: SetFunction(f.value, f.n)])
def test_a_result_says_why_it_has_no_more(wrap):
    f, size = wrap(Linear([3, 2, 1, 0])), SizeLimit(3)
    assert (maximize(f, SizeLimit(2)).why_fewer, maximize(f, SizeLimit(2)).binding) == (None, (0,))
    assert (maximize(f).why_fewer, maximize(f).binding) == ("no other element adds any value", ())
    for limit in Knapsack([1] * 4, 2), GroupLimits([0] * 4, 2), Matroid(lambda S: len(S) < 3):
        result = maximize(f, [size, Knapsack([1] * 4, 9), limit])
        assert result.binding == (2,) and result.why_fewer.endswith(f"would break {limit!r}")


def test_usage_lists_every_limit():
    limits = [SizeLimit(3, at_least=1), GroupLimits(list("aab"), {"a": 1, "b": None}), Knapsack([2, 3, 4], 8)]
    assert maximize(Linear([1, 2, 3]), limits).usage == [
        (0, "size", None, 2, 1, 3),
        (1, "quotas", "a", 1, 0, 1),
        (1, "quotas", "b", 1, 0, np.inf),
        (2, "budget", None, 7, 0, 8),
    ]


@pytest.mark.parametrize("algorithm", ["barrier-heuristic", "barrier-greedy", "fast"])
@pytest.mark.parametrize("size", [3, 4, 5, 50])
def test_a_size_limit_that_excludes_nothing_changes_nothing(algorithm, size):
    f, budget = Coverage(np.eye(5), [9, 6, 7, 9, 6]), Knapsack([7, 8, 3, 1, 3], 10)
    alone, limited = (maximize(f, limits, algorithm) for limits in ([budget], [budget, SizeLimit(size)]))
    assert alone.selected == limited.selected


@pytest.mark.parametrize("tiny", [1e-210, 1e-305, 5e-324])
def test_a_tiny_leftover_gain_is_no_bad_input(tiny):
    assert maximize(Coverage(np.eye(3), [1, 1, tiny]), SizeLimit(3), "barrier-greedy++").value == 2
