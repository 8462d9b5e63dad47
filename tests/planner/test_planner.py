"""Whole runs of the planner on a Fleet."""

import dataclasses
import os
import signal

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.bounds.lagrangian.knapsack import capacity_bound
from sssp_deap.engine.tables.problem_data import problem_data
from tests.support.passes import ROOT, Erratic
from tests.support.planner_days import CONSTANT, ROLL_PITCH, SLEW, four_satellites
from tests.support.small_fleets import heaviest, small

pytestmark = pytest.mark.xdist_group("fleet")
SETUPS = [CONSTANT, ROLL_PITCH, SLEW]
TIGHT = sssp.Battery(30, 25, 10, 450, 300, 40)


@pytest.fixture
def fleet():
    return four_satellites()


@pytest.mark.parametrize("seed", range(12))
def test_against_brute_force(seed):
    limits = [
        {},
        {"thermal": sssp.Thermal(110, 30, 10)},
        {"battery": sssp.Battery(9, 8, 1, 450, 300, 5)},
    ]
    fleet = small(seed, [*SETUPS, Erratic()][seed % 4], **limits[seed // 4])
    plan, best = sssp.plan(fleet, seed=0, max_generations=20), heaviest(fleet)
    assert plan.weight == best > 0
    assert best <= min(plan.bound, capacity_bound(problem_data(fleet.instance)))


@pytest.mark.parametrize("setup", SETUPS)
def test_limits_bind_and_retiming_keeps_them(fleet, setup):
    members = [dataclasses.replace(member, battery=TIGHT) for member in fleet.spacecraft]
    limited = fleet.replace(spacecraft=members, setup=setup, thermal=sssp.Thermal(300, 60, 10))
    plan = sssp.plan(limited, seed=0, max_generations=10)
    assert sssp.check(limited, plan).scores["WCR"] == plan.wcr
    assert 0 <= min(plan.battery_curve(member.id)[1].min() for member in members) < 4
    assert plan.weight < sssp.plan(fleet.replace(setup=setup), seed=0, max_generations=10).weight
    assert 0 < plan.retimed_passes <= len(plan.passes)


def test_a_dense_day_is_planned():
    dense = sssp.generate_fleet(1, 6000, 3).replace(setup_s=22, max_off_nadir_deg=55)
    dense = dense.replace(
        targets=[dataclasses.replace(t, release=None, due=None) for t in dense.targets]
    )
    plan = sssp.plan(dense, seed=0, max_generations=6)
    assert 0.9 * plan.bound < plan.weight <= plan.bound < dense.instance.arrays.weight.sum() / 2


def test_what_cannot_be_planned():
    with pytest.raises(sssp.InfeasibleError, match="even with no observations"):
        sssp.plan(small(0, CONSTANT, battery=sssp.Battery(1, 1, 900, 0, 0, 0)))
    empty = sssp.plan(small(0, CONSTANT).replace(hours=0.01), seed=0)
    assert (empty.weight, empty.bound, empty.gap, empty.stop_reason) == (0, 0, 0, "optimal")


def test_ctrl_c_keeps_the_best_plan(fleet, ctrl_c):
    def press(now):
        if now.generations == 2:
            os.kill(os.getpid(), signal.SIGINT)

    plan = sssp.plan(fleet, seed=0, max_generations=10**6, stop=press)
    assert plan.stop_reason == "interrupted" and plan.weight > 0 and sssp.check(fleet, plan)


def test_a_geostationary_satellite_serves_all_that_fit():
    faults = ROOT / "tests" / "faults"
    orbits = sssp.read_orbits(faults / "30-geo.tle")
    targets = sssp.read_targets(faults / "30-geo-targets.csv")
    plan = sssp.plan(sssp.Fleet(orbits, targets, "2026-04-15T01:00Z", 6), seed=1, max_generations=0)
    assert (len(plan.observations), plan.gap) == (30, 0)


def test_with_no_time_the_plan_is_still_full(fleet):
    plan = sssp.plan(fleet, seed=0, time_limit_s=1e-3)
    assert plan.weight > 0.85 * sssp.plan(fleet, seed=0, max_generations=5).weight
    assert "not chosen" not in plan.unserved.values()
    nothing = sssp.make_result(fleet, [-1] * 400)
    assert set(nothing.unserved.values()) == {"never visible", "not chosen"}


def test_own_rules_on_orbits(fleet, tmp_path):
    images = sssp.Budget("images", 3, per="pass")
    ruled = fleet.replace(worth=sssp.OffNadirWorth(4), budgets=[images])
    plan = sssp.plan(ruled.instance, seed=0, max_generations=5)
    worth = [
        fleet.weights[fleet.index[row["id"]]] * np.cos(np.radians(row["off_nadir_deg"])) ** 4
        for row in plan.schedule
    ]
    assert plan.weight == pytest.approx(sum(worth)) and max(map(len, plan.passes)) == 3
    assert plan.gap < 0.03
    sssp.save(ruled.instance, tmp_path / "f.toml")
    assert sssp.load(tmp_path / "f.toml") == ruled
