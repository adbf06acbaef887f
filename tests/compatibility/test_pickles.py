"""Objects that the release 960c9ff pickled open whole, and work like ones made today."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from compatibility import release_program as program
from sklearn.base import clone

from barrier import FeatureBased, Knapsack, SizeLimit, is_feasible, maximize, upper_bound

FOLDER = program.STORED / "pickles"
ANSWERS = json.loads((FOLDER / "answers.json").read_text(encoding="utf-8"))


def names(kind):
    return [key.partition(".")[2] for key in ANSWERS if key.startswith(f"{kind}.")]


def opened(kind, name):
    return pickle.loads((FOLDER / f"{kind}.{name}.pickle").read_bytes())


def assert_keeps(found, stored):
    """`found` may have more keys than the release had."""
    for key, value in stored.items():
        if isinstance(value, dict):
            assert_keeps(found[key], value)
        elif isinstance(value, float | list):
            assert found[key] == pytest.approx(value), key
        else:
            assert found[key] == value, key


@pytest.mark.parametrize("key", ANSWERS)
def test_answers_are_the_releases_also_after_pickling_again(key):
    kind, name = key.split(".")
    thing, (_, ask) = opened(kind, name), program.KINDS[kind]
    assert type(thing).__name__ in repr(thing)
    assert_keeps(ask(thing), ANSWERS[key])
    assert_keeps(ask(pickle.loads(pickle.dumps(thing))), ANSWERS[key])


@pytest.mark.parametrize("kind", ["objective", "constraint", "protocol"])
def test_the_same_program_makes_the_same_objects_today(kind):
    make, ask = program.KINDS[kind]
    for name, fresh in make().items():
        assert_keeps(ask(fresh), ANSWERS[f"{kind}.{name}"])


@pytest.mark.parametrize("kind", program.KINDS)
def test_no_attribute_of_today_is_missing(kind):
    for name, fresh in program.KINDS[kind][0]().items():
        stored = opened(kind, name)
        assert type(stored) is type(fresh)
        assert [attribute for attribute in vars(fresh) if not hasattr(stored, attribute)] == [], name


@pytest.mark.parametrize("name", names("objective"))
def test_an_objective_can_be_maximised_and_bounded(name):
    stored, fresh = opened("objective", name), program.objectives()[name]
    limits = [SizeLimit(3), Knapsack(program.COSTS, 4.0)]
    effort = 0 if "float32" in name else 0.1  # no other test compiles the search's moves for single precision
    for algorithm in "greedy", "barrier-search":
        result, expected = (maximize(f, limits, algorithm, effort=effort) for f in (stored, fresh))
        assert result.selected and result.value == pytest.approx(expected.value)
    assert upper_bound(stored, limits) >= result.value * (1 - 1e-9)


@pytest.mark.parametrize("name", names("constraint"))
def test_a_constraint_still_binds(name):
    stored, fresh, f = opened("constraint", name), program.constraints()[name], FeatureBased(program.SCORES)
    for algorithm in "greedy", "barrier-search", "exact":
        result, expected = (maximize(f, limit, algorithm, effort=0.1) for limit in (stored, fresh))
        assert is_feasible(fresh, result.selected) and result.value == pytest.approx(expected.value)


@pytest.mark.parametrize("name", names("protocol"))
def test_a_protocol_equals_todays(name):
    assert opened("protocol", name) == program.protocols()[name]


@pytest.mark.parametrize("name", names("unfitted"))
def test_an_unfitted_selector_can_be_cloned_and_fitted(name):
    stored, fresh = opened("unfitted", name), program.unfitted_selectors()[name]
    assert clone(stored).get_params() == fresh.get_params()
    assert stored.fit(program.SCORES).selected_.tolist() == fresh.fit(program.SCORES).selected_.tolist()


@pytest.mark.parametrize("name", names("fitted"))
def test_a_fitted_selector_gives_its_rows(name):
    stored, selected = opened("fitted", name), ANSWERS[f"fitted.{name}"]["selected"]
    assert stored.result_.selected == np.flatnonzero(stored.get_support()).tolist() == selected
    assert stored.transform(pd.DataFrame(program.X)).index.tolist() == selected
