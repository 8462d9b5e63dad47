"""No plan exceeds the bound on a front."""

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds.guard import FalseBoundWarning
from sssp_deap.model.front_bound import FrontBound
from sssp_deap.planner.fronts import exact
from sssp_deap.planner.fronts.bounding import initial_front_bound, trusted_bound
from tests.support.fleet_fronts import brute_force_front
from tests.support.instances import SETUPS, random_instance

pytestmark = pytest.mark.xdist_group("fronts")


@pytest.fixture
def never_exact(monkeypatch):
    monkeypatch.setattr(exact, "QUICK_WORK", 0)


@pytest.mark.parametrize("setup", SETUPS)
@pytest.mark.parametrize("second", ["quality", "turnaround", "count"])
def test_the_lagrangian_bound_is_never_under_brute_force(setup, second, never_exact):
    for seed, algorithm in (1, "plan"), (6, "nsga2"), (11, "plan"):
        instance = random_instance(seed, setup, 5, 30, 3)
        options = {"seed": seed, "max_generations": 2, "workers": 1, "population": 4}
        front = sssp.pareto(instance, algorithm, objectives=("weight", second), **options)
        assert front.exact is None and front.gap is not None
        for weight, level in brute_force_front(instance, second).tolist():
            assert front.bound_at(level) >= weight - 1e-8


def two_requests():
    return sssp.Instance([("s", "a", 0, 30, 10, 3), ("s", "b", 100, 130, 4, 5)])


@pytest.mark.parametrize(
    ("second", "best_score", "is_count"),
    [("count", 2, True), ("turnaround", -4, False), ("balance", 0, False)],
)
def test_the_first_bound_knows_the_best_score(second, best_score, is_count):
    bound = initial_front_bound(two_requests(), second)
    assert (bound.plain, bound.best_score, bound.is_count) == (8, best_score, is_count)


def test_a_bound_that_a_plan_exceeds_is_replaced():
    bound = FrontBound(5, 1.0)
    assert trusted_bound(bound, np.array([[5.0, 1]]), two_requests()) is bound
    with pytest.warns(FalseBoundWarning):
        assert trusted_bound(bound, np.array([[6.0, 1]]), two_requests()).plain == 8
