"""The MILP is exact at a stride of 1, and a true bound at any other."""

import math

import pytest

import sssp_deap as sssp
from sssp_deap.bounds.milp import contacts
from sssp_deap.bounds.milp.model import MilpModel
from sssp_deap.engine.tables.problem_data import problem_data
from tests.support.downlink_rules import cp_sat_with_downlink, random_downlink
from tests.support.instances import SETUPS, brute_force, cp_sat, crowded_instance, random_instance
from tests.support.small_fleets import heaviest, small

pytestmark = pytest.mark.xdist_group("bound")


def milp_bound(instance, stride=1, most_nodes=2000):
    return MilpModel(problem_data(instance), stride).solve(most_nodes, math.inf)[0]


@pytest.mark.parametrize("setup", SETUPS)
def test_the_milp_is_exact_with_budgets_and_any_setup(setup):
    for seed in range(4, 16):
        instance = random_instance(seed, setup)
        best = brute_force(instance)
        assert best <= milp_bound(instance) <= best + 0.011, seed
        assert best <= min(milp_bound(instance, 3), milp_bound(instance, most_nodes=0))


@pytest.mark.parametrize("seed", range(2))
def test_the_milp_closes_the_gap_that_prices_leave_with_budgets(seed):
    budgets = [sssp.Budget("heat", 31, 1, per_second=1), sssp.Budget("n", 8.5, shared=True)]
    instance = crowded_instance(seed, 24, budgets=budgets)
    early, late = (sssp.plan(instance, seed=0, max_generations=n, workers=1) for n in (6, 12))
    assert late.weight == late.bound == cp_sat(instance) < early.bound


@pytest.mark.parametrize("seed", range(9))
def test_wider_strides_and_slices_only_raise_the_bound_with_downlink(seed, monkeypatch):
    instance = random_downlink(seed + 40, 8)
    best = cp_sat_with_downlink(instance)
    assert best <= milp_bound(instance, 2)
    monkeypatch.setattr(contacts, "_MOST_SECONDS", 0)
    assert all(best <= milp_bound(instance, stride) for stride in (1, 2, 5))


@pytest.mark.filterwarnings("ignore:the battery's margin")
@pytest.mark.parametrize("seed", range(4))
def test_the_milp_follows_a_battery_that_recharges(seed):
    setup = sssp.RollPitchSetup(2, 1, 2) if seed % 2 else sssp.ConstantSetup(12.5)
    fleet = small(seed, setup, battery=sssp.Battery(7, 7, 10, 450, 300, 120))
    best, unlimited = heaviest(fleet), heaviest(small(seed, setup))
    assert best <= milp_bound(fleet.instance) < min(unlimited, 1.2 * best)
    assert best <= milp_bound(fleet.instance, 2)
