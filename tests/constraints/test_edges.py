"""Cases at the edge of a constraint, which random instances hardly meet."""

import pytest

from barrier import GroupLimits, Infeasible, Knapsack, Linear, SizeLimit, is_feasible, maximize, upper_bound
from barrier.bounds import proof


def test_a_set_must_obey_every_constraint():
    constraints = [SizeLimit(2), Knapsack([1, 1, 1, 5], 3)]
    assert [is_feasible(constraints, S) for S in ([0, 1], [0, 1, 2], [3])] == [True, False, False]
    assert is_feasible([], [0, 1, 2])


def test_a_budget_of_zero_admits_only_what_costs_nothing():
    budget = Knapsack([0, 1e-300, 1e-9], 0)
    assert [budget.allows([element]) for element in range(3)] == [True, False, False]
    assert maximize(Linear([1, 2, 3]), budget, "greedy").selected == [0]


def test_a_minimum_for_a_label_that_nobody_has_cannot_be_met():
    quotas = GroupLimits(["GK", "DEF"], at_least={"gk": 1})
    assert not quotas.allows([0, 1])
    with pytest.raises(Infeasible, match="'gk'"):
        maximize(Linear([1, 2]), quotas)


@pytest.mark.parametrize("parts", [2, 4])
def test_a_bound_allows_equal_parts_that_use_up_the_allowance_for_rounding(parts, monkeypatch):
    monkeypatch.setattr(proof, "_FIRST_NODES", 0)
    # The better element fits with nothing, so the first set is poor and the inequalities have to decide.
    objective, budget = Linear([1.1] * 2 * parts + [1.5]), Knapsack([1 + 2e-14] * 2 * parts + [parts], parts)
    assert budget.allows(range(parts))
    assert upper_bound(objective, budget, hint=[2 * parts]) == pytest.approx(1.1 * parts)
