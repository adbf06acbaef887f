"""A bound is valid, always, or it is an error."""

import pytest
from bounds.cases import KINDS, feasible_cases

from barrier import upper_bound


@pytest.mark.parametrize("kind", KINDS)
def test_bound_is_the_optimum_on_a_small_instance(kind):
    for case in feasible_cases(kind, 8):
        bound = upper_bound(case.objective, case.constraints, include=case.include)
        assert type(bound) is float and case.optimum <= bound <= case.optimum * 1.000001
