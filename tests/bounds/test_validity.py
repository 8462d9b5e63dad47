"""Kinds of instance on which a bound has been false, or a promise about a run broken."""

import ctypes
import dataclasses
import itertools
import math
import pickle
import platform
import random
import time

import numpy as np
import pytest
from scipy import optimize

import sssp_deap as sssp
from sssp_deap.bounds import bounder
from sssp_deap.bounds.guard import FalseBoundWarning
from sssp_deap.bounds.milp.silence import c_output_dropped
from sssp_deap.bounds.milp.solver import Effort, Milp
from sssp_deap.engine import shared_state as shared
from sssp_deap.engine.tables.problem_data import problem_data
from sssp_deap.engine.tables.worth_scale import common_unit
from sssp_deap.plans import building as results
from tests.support.downlink_rules import random_downlink
from tests.support.instances import crowded_instance
from tests.support.passes import ROOT

pytestmark = pytest.mark.xdist_group("bound")
W = sssp.Window
FAULTS = ROOT / "tests" / "faults"


def planned(instance, rounds=3, **options):
    return sssp.plan(instance, seed=1, workers=1, max_generations=rounds, **options)


@pytest.mark.parametrize("cap, use", [(0, 1), (1e-15, 2e-15), (1e15, 2e15)])
def test_a_budget_that_bars_one_request_bars_no_other(cap, use):
    windows = [W("s", f"r{k}", 20 * k, 20 * k + 12, 5) for k in range(600)]
    barring = sssp.Budget("radar", cap, {"r0": use})
    plan = planned(sssp.Instance(windows, sssp.ConstantSetup(2), budgets=[barring]))
    assert plan.weight == plan.bound == 599


def test_a_satellite_can_be_switched_off():
    instance = crowded_instance(0)
    off = planned(instance.replace(budgets=[sssp.Budget("off", 0, satellites=["B"])]), 30)
    alone = planned(instance.replace(windows=[w for w in instance.windows if w[0] == "A"]), 30)
    assert off.weight == off.bound == alone.weight


def test_a_setup_within_the_tolerance_of_a_whole_second():
    windows = [W("s", f"r{k}", 0, 205, 2, 1000 if k else 1000.001) for k in range(30)]
    plan = planned(sssp.Instance(windows, sssp.ConstantSetup(5.0000009)))
    assert plan.weight == plan.bound == 30000.001


@pytest.mark.parametrize("must_do, unit", [(1e6, 1), (1e9, 1), (1e9, 0.01), (1, 1e-7 * math.pi)])
def test_weight_outranks_count(must_do, unit):
    windows = [W("s", "big", 0, 20, 20, 4 * unit), W("s", "vip", 100, 110, 10, must_do)]
    windows += [
        W("s", name, at, at + 1, 1, unit) for name, at in zip("abc", (2, 9, 15), strict=True)
    ]
    instance = sssp.Instance(windows, sssp.ConstantSetup(0))
    more = [("s", name, at, at + 1) for name, at in zip("abc", (2, 9, 15), strict=True)]
    for start in None, more:
        assert {one.id for one in planned(instance, warm_start=start).observations} == {
            "big",
            "vip",
        }


def test_a_must_do_request_does_not_spoil_the_search_for_the_rest():
    instance = crowded_instance(1, requests=120)
    with_vip = instance.replace(
        windows=[*instance.windows, W("A", "vip", 9000, 9005, 5, 1e9, 0, 0)]
    )
    assert planned(with_vip, 10).weight - 1e9 >= 0.99 * planned(instance, 10).weight


@pytest.mark.parametrize(
    "worths, unit",
    [
        ([6, 9, 15], 3),
        ([0.1, 0.25, 0, -0.3], 0.05),
        ([2e-13, 3e-13], 1e-13),
        ([2 / 7, 3 / 7], 1 / 7),
        ([1e9, 1], 1),
        ([1000, 1000.001], 0.001),
        ([1, math.pi, math.e], 0),
        ([0], 0),
    ],
)
def test_the_unit_of_worth(worths, unit):
    assert common_unit(np.array(worths, float)) == pytest.approx(unit, rel=1e-12, abs=0)


@pytest.mark.parametrize("setup", [sssp.RollPitchSetup(9, 9, 0), sssp.SlewSetup(9, 5, 0)])
@pytest.mark.parametrize("seed", range(6))
def test_thinned_attitudes_err_on_the_safe_side(seed, setup, monkeypatch):
    """Windows of all lengths, whose given angles may turn sharply between the kept ones."""
    rng, windows = random.Random(seed), []
    for n in range(30):
        open_s, length_s = rng.randint(0, 150), rng.choice([3, 9, 40, 70])
        angles = ([rng.uniform(-9, 9) for _ in range(rng.choice([1, 2, 3, 12]))] for _ in "rp")
        windows.append(W("s", f"r{n}", open_s, open_s + length_s, 3, rng.randint(1, 9), *angles))
    exact = planned(sssp.Instance(windows, setup))
    monkeypatch.setattr("sssp_deap.engine.tables.setups.MOST_POSES", 10)
    thinned = planned(sssp.Instance(windows, setup), 8)
    assert problem_data(thinned.instance).for_plans.spans["pose_shift"].max() >= 2
    assert 0.6 * exact.weight <= thinned.weight <= exact.bound and exact.weight <= thinned.bound


def test_a_request_that_a_fleet_serves_twice_counts_once():
    fleet = sssp.load("east-asia-fleet")
    windows = [one for one in fleet.instance.windows if one.id == fleet.instance.windows[0].id]
    rows = [(w.satellite, w.id, w.open_s + 5, w.open_s + 5 + w.duration_s) for w in windows[:2]]
    assert len(rows) == 2 and sssp.make_result(fleet, rows).weight == windows[0].weight


class TestAFalseBound:
    instance = crowded_instance(2)

    def test_is_replaced_in_the_planner_which_searches_on(self, monkeypatch):
        monkeypatch.setattr(bounder, "capacity_bound", lambda _: 3.0)
        with pytest.warns(FalseBoundWarning, match="the bound 3 is false"):
            plan = planned(self.instance.replace(), 6)
        assert plan.bound == self.instance.weights.sum() and plan.gap > 0
        assert (plan.stop_reason, plan.generations) == ("generations", 6)

    def test_is_replaced_for_anyones_plan(self, monkeypatch):
        observations = planned(self.instance).observations
        monkeypatch.setattr(results, "upper_bound", lambda _: 3.0)
        with pytest.warns(FalseBoundWarning):
            assert sssp.make_result(self.instance.replace(), observations).gap > 0

    def test_is_replaced_in_a_stored_plan(self):
        stored = dataclasses.replace(planned(self.instance.replace()))
        vars(stored)["bound"] = 3.0
        with pytest.warns(FalseBoundWarning):
            assert pickle.loads(pickle.dumps(stored)).gap > 0

    def test_is_left_out_of_a_report(self, tmp_path, monkeypatch, recwarn):
        """One run meets its false bound, and only another shows it to be false."""

        def idle(problem):
            return []

        options = {"out": tmp_path, "seeds": 1, "workers": 1, "max_evaluations": 3}
        with monkeypatch.context() as patch:
            patch.setattr(results, "upper_bound", lambda _: 3.0)
            sssp.sweep([self.instance.replace()], [idle], **options)
        study = sssp.sweep([self.instance.replace()], [idle, "plan"], **options)
        with pytest.warns(UserWarning, match="those bounds are false"):
            assert f"The bound is {study.runs.optimum.max():g}" in sssp.report(study).read_text()


@pytest.mark.parametrize(
    "status, message, bound",
    [
        (0, "Optimal", 7),
        (1, "Time limit reached", 7),
        (4, "Solution limit reached", 7),
        (2, "Infeasible", math.inf),
        (4, "Solve error", math.inf),
    ],
)
def test_only_some_ends_of_the_solver_prove_anything(status, message, bound, monkeypatch):
    ended = optimize.OptimizeResult(status=status, message=message, mip_dual_bound=-7.0, x=None)
    monkeypatch.setattr(optimize, "milp", lambda *_, **__: ended)
    programme = Milp()
    programme.add(programme.rows(1, 1), programme.variables(2, worth=[3, 4], whole=True))
    assert bound <= programme.maximise(1, 2, Effort(10, math.inf)).bound <= bound + 0.5


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="it needs C's library by name")
def test_what_the_solver_prints_is_dropped_and_nothing_else(capfd):
    library = ctypes.CDLL(None)
    with c_output_dropped():
        library.puts(b"the solver's")
        print("the user's")
    library.puts(b"later")
    library.fflush(None)
    assert capfd.readouterr().out.split("\n") == ["the user's", "later", ""]


@pytest.mark.parametrize("limit_s", [None, 1e9])
@pytest.mark.parametrize("make", [random_downlink, crowded_instance])
def test_a_counted_run_is_the_same_on_a_slow_machine(make, limit_s, monkeypatch):
    limits, solve = [], optimize.milp

    def watched(*arguments, options, **keywords):
        limits.append(options["time_limit"])
        return solve(*arguments, options=options, **keywords)

    monkeypatch.setattr(optimize, "milp", watched)
    usual = planned(make(3), 10, time_limit_s=limit_s)
    late = property(lambda clock: 6e8 + 1000 * (time.perf_counter() - clock.began))
    monkeypatch.setattr(shared.Clock, "elapsed_s", late)
    slow = planned(make(3), 10, time_limit_s=limit_s)
    assert (slow.observations, slow.bound) == (usual.observations, usual.bound)
    assert min(limits, default=math.inf) > 1e8


def test_a_packing_that_presolving_gets_wrong_is_solved():
    instance = sssp.load(FAULTS / "presolve.toml")
    ids = "t0", "t6", "t11", "t14", "t20", "t23", "t24"
    best = sssp.check(instance, [one[:4] for one in instance.windows if one.id in ids])
    plan = sssp.plan(instance, seed=0, max_generations=10, workers=1)
    assert best.scores["weight"] == pytest.approx(89.60, abs=0.005)
    assert plan.weight == pytest.approx(best.scores["weight"]) and plan.gap < 1e-8


@pytest.mark.parametrize("algorithm", ["plan", "memetic", "greedy"])
def test_rounding_about_an_optimum_of_zero_is_no_false_bound(algorithm):
    for seed in range(6):
        instance = sssp.load(FAULTS / "optimum-of-zero.toml")
        plan = sssp.run(instance, algorithm, seed=seed, max_evaluations=3)
        assert (plan.weight, plan.bound, plan.gap) == pytest.approx((0, 0, 0), abs=1e-12)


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


def test_the_fitness_of_an_order_is_negative_if_its_plan_is():
    instance = sssp.load(FAULTS / "losing-pair.toml")
    toolbox = sssp.make_toolbox(instance, encoding="permutation", decoder="append")
    orders = list(itertools.permutations(range(len(instance.ids))))[::5]
    checked = [sssp.check(instance, toolbox.decode(one)).scores["weight"] for one in orders]
    assert [toolbox.evaluate(one)[0] for one in orders] == pytest.approx(checked)
    assert min(checked) == pytest.approx(-0.33, abs=0.01)


def test_a_broken_budget_names_only_observations_that_use_it():
    ids = "innocent", "b", "c"
    windows = [sssp.Window("s", name, 100 * n, 100 * n + 10, 10) for n, name in enumerate(ids)]
    budget = sssp.Budget("acme", 1, use=lambda window: float(window.id != "innocent"))
    verdict = sssp.check(sssp.Instance(windows, budgets=[budget]), [w[:4] for w in windows])
    assert "b on s at 100 s" in str(verdict) and "2 observations use 2 of 1" in str(verdict)
