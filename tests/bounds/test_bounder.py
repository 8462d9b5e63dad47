"""The bound as a whole, on kinds of instance where it is easily false or loose."""

import math
import random
import time

import numpy as np
import pytest
from scipy import optimize

import sssp_deap as sssp
from sssp_deap.engine import shared_state
from sssp_deap.engine.tables.problem_data import problem_data
from tests.bounds.counted import counted_plan
from tests.support.downlink_rules import random_downlink
from tests.support.instances import crowded_instance
from tests.support.passes import ROOT

pytestmark = pytest.mark.xdist_group("bound")
W = sssp.Window
FAULTS = ROOT / "tests" / "faults"


@pytest.mark.parametrize("cap, use", [(0, 1), (1e-15, 2e-15), (1e15, 2e15)])
def test_a_budget_that_bars_one_request_bars_no_other(cap, use):
    windows = [W("s", f"r{k}", 20 * k, 20 * k + 12, 5) for k in range(600)]
    barring = sssp.Budget("radar", cap, {"r0": use})
    plan = counted_plan(sssp.Instance(windows, sssp.ConstantSetup(2), budgets=[barring]))
    assert plan.weight == plan.bound == 599


def test_a_satellite_can_be_switched_off():
    instance = crowded_instance(0)
    off = counted_plan(instance.replace(budgets=[sssp.Budget("off", 0, satellites=["B"])]), 30)
    alone = counted_plan(instance.replace(windows=[w for w in instance.windows if w[0] == "A"]), 30)
    assert off.weight == off.bound == alone.weight


def test_a_setup_within_the_tolerance_of_a_whole_second():
    windows = [W("s", f"r{k}", 0, 205, 2, 1000 if k else 1000.001) for k in range(30)]
    plan = counted_plan(sssp.Instance(windows, sssp.ConstantSetup(5.0000009)))
    assert plan.weight == plan.bound == 30000.001


@pytest.mark.parametrize("setup", [sssp.RollPitchSetup(9, 9, 0), sssp.SlewSetup(9, 5, 0)])
@pytest.mark.parametrize("seed", range(6))
def test_thinned_attitudes_err_on_the_safe_side(seed, setup, monkeypatch):
    """Windows of all lengths, whose given angles may turn sharply between the kept ones."""
    rng, windows = random.Random(seed), []
    for n in range(30):
        open_s, length_s = rng.randint(0, 150), rng.choice([3, 9, 40, 70])
        angles = ([rng.uniform(-9, 9) for _ in range(rng.choice([1, 2, 3, 12]))] for _ in "rp")
        windows.append(W("s", f"r{n}", open_s, open_s + length_s, 3, rng.randint(1, 9), *angles))
    exact = counted_plan(sssp.Instance(windows, setup))
    monkeypatch.setattr("sssp_deap.engine.tables.setups.MOST_POSES", 10)
    thinned = counted_plan(sssp.Instance(windows, setup), 8)
    assert problem_data(thinned.instance).for_plans.spans["pose_shift"].max() >= 2
    assert 0.6 * exact.weight <= thinned.weight <= exact.bound and exact.weight <= thinned.bound


@pytest.mark.parametrize("limit_s", [None, 1e9])
@pytest.mark.parametrize("make", [random_downlink, crowded_instance])
def test_a_counted_run_is_the_same_on_a_slow_machine(make, limit_s, monkeypatch):
    limits, solve = [], optimize.milp

    def watched(*arguments, options, **keywords):
        limits.append(options["time_limit"])
        return solve(*arguments, options=options, **keywords)

    monkeypatch.setattr(optimize, "milp", watched)
    usual = counted_plan(make(3), 10, time_limit_s=limit_s)
    late = property(lambda clock: 6e8 + 1000 * (time.perf_counter() - clock.began))
    monkeypatch.setattr(shared_state.Clock, "elapsed_s", late)
    slow = counted_plan(make(3), 10, time_limit_s=limit_s)
    assert (slow.observations, slow.bound) == (usual.observations, usual.bound)
    assert min(limits, default=math.inf) > 1e8


def test_a_packing_that_presolving_gets_wrong_is_solved():
    instance = sssp.load(FAULTS / "presolve.toml")
    ids = "t0", "t6", "t11", "t14", "t20", "t23", "t24"
    best = sssp.check(instance, [one[:4] for one in instance.windows if one.id in ids])
    plan = sssp.plan(instance, seed=0, max_generations=10, workers=1)
    assert best.scores["weight"] == pytest.approx(89.60, abs=0.005)
    assert plan.weight == pytest.approx(best.scores["weight"]) and plan.gap < 1e-8


def test_a_detour_whose_partner_stays_on_board_is_within_the_bound():
    """Only by way of `detour` can `last` follow `first`. Its partner can never be sent down."""
    windows = [("A", "first", 0, 1, 1, 5), ("A", "detour", 2, 3, 1), ("A", "last", 4, 5, 1, 5)]
    windows.append(("B", "partner", 0, 1, 1))
    ids, turns_s = [one[1] for one in windows], np.ones((4, 4))
    turns_s[0, 2] = 50
    rules = {"memory": {"B": sssp.Memory(9, 0, 1, 1)}, "delivered_only": True}
    rules["links"] = [sssp.Together(["detour", "partner"])]
    instance = sssp.Instance(windows, sssp.MatrixSetup(ids, turns_s), **rules)
    assert sssp.check(instance, [one[:4] for one in windows]).scores["weight"] == 10
    assert sssp.plan(instance, seed=0, max_generations=5, workers=1).bound >= 10
