"""The released script against the authors' own results and a plain version, and the true r against brute force."""

import math
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from barrier import FeatureBased, GroupLimits, Knapsack, SizeLimit, is_feasible, maximize
from barrier.engine.protocol import PROTOCOLS
from barrier.experiments.bench.reference import reference_instance
from barrier.experiments.routines import ROUTINES, largest_feasible_size

AUTHORS = PROTOCOLS["authors"]
REFERENCE = pd.read_csv(next(Path(__file__).parents[1].rglob("authors-code.csv")))
SCRIPT_ROWS = REFERENCE.query("use == 'over budget' and algorithm == 'barrier-heuristic'")


def made_up(seed, n=14):
    rng = np.random.default_rng(seed)
    costs = rng.uniform(0.05, 1, n) ** 2 * rng.choice([1, 4], n)
    return np.eye(n) + rng.random((n, n)) ** 40, np.arange(n) % 3, costs


@pytest.mark.parametrize("row", list(SCRIPT_ROWS.itertuples()), ids=lambda row: str(row.budget))
def test_the_authors_results_are_reproduced(real_data, row):
    instance = reference_instance(real_data, row.instance, "authors")
    result = ROUTINES["released"](instance.objective(), instance.constraints(row.budget), "barrier-greedy", AUTHORS)
    assert result.value == pytest.approx(row.value, rel=1e-5)
    assert (len(result.selected), round(result.loads[0], 4)) == (row.size, row.max_load)
    assert result.oracle_calls == pytest.approx(row.oracle_calls, rel=0.05)


def plain_script(scores, groups, costs, size=5, per_group=2, k=4):
    def f(S):
        return np.sqrt(scores[list(S)].sum(axis=0)).sum()

    def delta(e, S, guess):
        before = S[: S.index(e)] if e in S else S
        slack = 1 - round(costs[S].sum(), 4)
        return (k + 1) * slack * (f([*before, e]) - f(before)) - (guess - (k + 1) * f(S)) * round(costs[e], 4)

    def leaving(b, S, guess):
        rivals = [a for a in S if groups[a] == groups[b]]
        rivals = rivals if len(rivals) == per_group else S if len(S) == size else []
        return sorted(rivals, key=lambda a: delta(a, S, guess))[:1]

    def descent(guess):
        S = []
        for _ in range(math.ceil(size * math.log(2))):
            swaps = {b: leaving(b, S, guess) for b in range(len(costs)) if b not in S}
            b = max(swaps, key=lambda b: delta(b, S, guess) - sum(delta(a, S, guess) for a in swaps[b]))
            S, swept = [*(a for a in S if a not in swaps[b]), b], None
            while swept != S:
                swept = list(S)
                for a in swept:
                    if delta(a, S, guess) <= 0:
                        S.remove(a)
        return S

    M = max(f([e]) for e in range(len(costs)))
    S = max((descent(2 * M * 1.5**i) for i in range(20, -1, -1) if 2 * 1.5**i <= 5 * size), key=f)
    for e in np.argsort(costs):
        if e not in S and len(S) < size and (groups[S] == groups[e]).sum() < per_group and costs[[*S, e]].sum() <= 1:
            S.append(e)
    return sorted(S)


def test_it_matches_a_plain_version_and_takes_elements_that_alone_break_the_budget():
    dearest = []
    for seed in range(12):
        scores, groups, costs = made_up(seed)
        costs = 0.1 * seed + costs / (1 + seed) ** 2
        constraints = [SizeLimit(5), GroupLimits(groups, 2), Knapsack(3 * costs, 3)]
        result = ROUTINES["released"](FeatureBased(scores), constraints, "barrier-greedy", AUTHORS)
        assert result.selected == plain_script(scores, groups, costs), seed
        assert result.loads == pytest.approx([costs[result.selected].sum()])
        dearest.append(costs[result.selected].max(initial=0))
    assert max(dearest) > 1


@pytest.mark.parametrize(("algorithm", "knapsacks"), [("fast", 1), ("barrier-heuristic", 1), ("barrier-greedy", 2)])
def test_all_else_is_the_library(algorithm, knapsacks):
    scores, groups, costs = made_up(0)
    problem = FeatureBased(scores), [GroupLimits(groups, 2), *[Knapsack(costs, 1)] * knapsacks], algorithm, AUTHORS
    assert ROUTINES["released"](*problem).selected == maximize(*problem).selected


def test_a_budget_of_nothing_is_refused():
    scores, _, costs = made_up(0)
    with pytest.raises(ValueError, match="positive budget"):
        ROUTINES["released"](FeatureBased(scores), [Knapsack(costs, 0)], "barrier-greedy", AUTHORS)


def test_maximize_cannot_reach_the_script():
    with pytest.raises(ValueError, match="protocol"):
        maximize(FeatureBased(made_up(0)[0]), [SizeLimit(2)], "barrier-greedy", "released")
    loads_everything = "import barrier, sys; barrier.maximize; barrier.algorithm_names(); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", loads_everything], capture_output=True, text=True, check=True)
    assert "barrier.algorithms" in modules.stdout and "barrier.experiments" not in modules.stdout


@pytest.mark.parametrize("seed", range(4))
def test_the_true_size_is_that_of_the_largest_feasible_set(seed):
    _, groups, costs = made_up(seed, n=9)
    constraints = [SizeLimit(5), GroupLimits(groups, 2), Knapsack(costs, 1 + seed), Knapsack(costs[::-1], 1 + seed)]
    sizes = [size for size in range(6) if any(is_feasible(constraints, S) for S in combinations(range(9), size))]
    assert largest_feasible_size(constraints, 9) == max(sizes)


def test_the_true_size_takes_the_place_of_r():
    scores = made_up(0)[0]
    budget = Knapsack(np.ones(len(scores)), 3.5)

    def calls(routine, size):
        constraints = [GroupLimits([0] * len(scores), size), budget]
        return ROUTINES[routine](FeatureBased(scores), constraints, "barrier-greedy", PROTOCOLS["paper"]).oracle_calls

    assert calls("true-size", 3) == calls("library", 3)
    assert calls("true-size", 5) == calls("true-size", 10) < calls("library", 10)
