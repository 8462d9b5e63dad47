"""The fleet planner, its bound, its checker and its DEAP operators."""

import dataclasses
import itertools
import json
import os
import pickle
import random
import signal
from pathlib import Path

import numpy as np
import pytest
from deap import algorithms, tools

import sssp_deap as sssp
from sssp_deap.bounds.lagrangian.knapsack import capacity_bound
from sssp_deap.engine.crossover import crossed
from sssp_deap.engine.editor import PlanEditor
from sssp_deap.engine.tables.problem_data import problem_data
from sssp_deap.fleet.checking.plans import timelines
from tests.support.passes import CITIES, DAY, ROOT, TLE, Erratic
from tests.support.small_fleets import heaviest, small

pytestmark = pytest.mark.xdist_group("fleet")
SETUPS = [sssp.ConstantSetup(12.5), sssp.RollPitchSetup(2, 0.6, 2), sssp.SlewSetup(1, 0.2, 2)]
TIGHT = sssp.Battery(30, 25, 10, 450, 300, 40)


@pytest.fixture(scope="module")
def fleet():
    return sssp.generate_fleet(4, 400, 6, seed=1)


@pytest.mark.parametrize("seed", range(12))
def test_against_brute_force(seed):
    limits = [
        {},
        {"thermal": sssp.Thermal(110, 30, 10)},
        {"battery": sssp.Battery(9, 8, 1, 450, 300, 5)},
    ]
    fleet = small(seed, [*SETUPS, Erratic()][seed % 4], **limits[seed // 4])
    plan, best = sssp.plan(fleet, seed=0, max_generations=20), heaviest(fleet)
    assert 0 < plan.weight == best <= min(plan.bound, capacity_bound(problem_data(fleet.instance)))


def test_the_optimal_crossover_is_optimal():
    for seed in range(12):
        fleet = small(seed, SETUPS[2], step_s=5)
        toolbox, tables = sssp.make_toolbox(fleet), problem_data(fleet.instance)
        random.seed(seed)
        parents = [
            toolbox.repair([random.randrange(-1, n) for n in fleet.opportunity_counts])[0]
            for _ in "ab"
        ]
        mixes = itertools.product(*({a, b, -1} for a, b in zip(*parents, strict=True)))
        plans = (tables.plan_of(fleet.observations(genes)) for genes in parents)
        editor, best = PlanEditor(tables), max(toolbox.evaluate(genes)[0] for genes in mixes)
        assert editor.worth_of(crossed(editor, *plans)) == best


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


def test_passes_come_out_as_problems(fleet):
    plan = sssp.plan(fleet, seed=3, max_generations=10)
    assert plan == sssp.plan(pickle.loads(pickle.dumps(fleet)), seed=3, max_generations=10)
    assert set(plan.unserved.values()) == {"never visible", "crowded out"}
    assert len(plan.unserved) + len(plan.observations) == 400
    for n, observations in enumerate(plan.passes):
        verdict = sssp.check(plan.problem(n), [one.start_s for one in observations])
        assert verdict.scores["gap"] == pytest.approx(0, abs=1e-3)


def test_the_checker_names_each_rule():
    fleet = small(0, SETUPS[2], step_s=5)
    one = sssp.plan(fleet, seed=0, max_generations=5).observations[0]

    def rules(fleet, *observations):
        return {v.rule for v in sssp.check(fleet, observations).violations}

    def moved(by):
        return one._replace(start_s=one.start_s + by, end_s=one.end_s + by)

    def asking(**changes):
        return fleet.replace(targets=[dataclasses.replace(t, **changes) for t in fleet.targets])

    assert rules(fleet, one) == set()
    assert rules(fleet, moved(1)) == {"grid"} and rules(fleet, moved(9000)) == {"horizon"}
    assert rules(fleet, moved(-200)) == {"visibility"} and rules(fleet, one, one) == {"overlap"}
    assert rules(fleet, one._replace(id="?")) == {"id"}
    assert rules(fleet, one._replace(end_s=one.end_s + 5)) == {"duration"}
    assert "setup" in rules(fleet, one, moved(one.end_s - one.start_s))
    assert rules(asking(release=800), one) == {"release"} and rules(asking(due=9), one) == {"due"}
    assert rules(asking(sensor="radar"), one) == {"sensor"}
    assert rules(fleet.replace(min_sun_elevation_deg=85), one) == {"visibility"}
    assert rules(fleet.replace(thermal=sssp.Thermal(10)), one) == {"thermal"}
    energy_limited = small(0, SETUPS[2], battery=sssp.Battery(2, 2, 0, 450, 0, 0), step_s=5)
    assert rules(energy_limited, one) == {"battery"}
    level = next(
        line for line in timelines(energy_limited, [one]) if line.observations
    ).battery_curve()[1]
    assert level[-1] == pytest.approx(2 - 450 * (one.end_s - one.start_s) / 3600)


def test_what_cannot_be_planned():
    with pytest.raises(sssp.InfeasibleError, match="even with no observations"):
        sssp.plan(small(0, SETUPS[0], battery=sssp.Battery(1, 1, 900, 0, 0, 0)))
    empty = sssp.plan(small(0, SETUPS[0]).replace(hours=0.01), seed=0)
    assert (empty.weight, empty.bound, empty.gap, empty.stop_reason) == (0, 0, 0, "optimal")


@pytest.mark.parametrize("stock", [False, True])
def test_stock_algorithms_on_a_fleet(fleet, stock):
    toolbox = pickle.loads(pickle.dumps(sssp.make_toolbox(fleet)))
    if stock:
        toolbox.register("mate", tools.cxTwoPoint)
        toolbox.register(
            "mutate", tools.mutUniformInt, low=-1, up=fleet.opportunity_counts, indpb=0.004
        )

    def evolve(generations):
        random.seed(0)
        population = toolbox.population(n=10)
        algorithms.eaMuPlusLambda(population, toolbox, 10, 10, 0.5, 0.5, generations, verbose=False)
        return tools.selBest(population, 1)[0]

    best = evolve(10)
    gain = best.fitness.values[0] - evolve(0).fitness.values[0]
    assert best == evolve(10) and (gain >= 0 if stock else gain > 0)
    plan = sssp.make_result(fleet, best)
    assert best.fitness.values[0] == plan.weight <= plan.bound
    assert toolbox.local_search(best)[0].fitness.values[0] >= plan.weight
    wild = [random.randint(-1, n) for n in fleet.opportunity_counts]
    assert toolbox.evaluate(wild)[0] < -sssp.PENALTY
    assert sssp.check(fleet, fleet.observations(toolbox.repair(wild)[0]))


@pytest.mark.parametrize("other", ["turnaround", "energy"])
def test_fleet_fronts(fleet, other):
    front = sssp.pareto(
        fleet, objectives=("weight", other), seed=0, population=12, max_generations=6
    )
    assert len(front) > 3 and (np.diff(front.points, axis=0) > 0).all()
    plan = front[-1]
    assert front.points[-1] == pytest.approx(
        [plan.weight, plan.pc_wh if other == "energy" else plan.tat_s]
    )


@pytest.mark.slow
def test_fleets_in_a_sweep(fleet, tmp_path):
    def draws(toolbox):
        while True:
            toolbox.evaluate(toolbox.individual())

    study = sssp.sweep(
        [fleet],
        ["plan", "nsga2", draws],
        out=tmp_path,
        seeds=2,
        workers=1,
        max_evaluations=12,
        population=4,
    )
    runs = study.runs.groupby("algorithm").value.mean()
    assert study.runs.error.isna().all() and runs["plan"] > runs["draws"]
    assert sssp.load(next((tmp_path / "scenarios").iterdir())) == fleet
    assert "gap to the bound" in sssp.report(study).read_text()


def test_ctrl_c_keeps_the_best_plan(fleet, ctrl_c):
    def press(now):
        if now.generations == 2:
            os.kill(os.getpid(), signal.SIGINT)

    plan = sssp.plan(fleet, seed=0, max_generations=10**6, stop=press)
    assert plan.stop_reason == "interrupted" and plan.weight > 0 and sssp.check(fleet, plan)


def test_command_line(cli):
    own = "--orbit", TLE, "--satellite", 42920, "--satellite", "SPOT 6", "--targets", CITIES, *DAY
    own += "--slew", "1,0.2,3", "--battery", "30,25,10,450,300,40"
    outputs = (
        "--out",
        "p.json",
        "--out",
        "p.csv",
        "--out",
        "p.geojson",
        "--save",
        "f.toml",
        "--plot",
        "p.png",
    )
    status, out, _ = cli("plan", *own, "--seed", 1, "--max-generations", 9, *outputs)
    plan = json.loads(Path("p.json").read_text())
    assert (
        status == 0 and "upper bound" in out and len(plan["actions"]) + len(plan["unserved"]) == 25
    )
    for words in ("f.toml", "p.csv"), ("p.json", *own):
        verdict = json.loads(cli("check", *words, "--json")[1])
        assert [verdict[k] for k in ("WCR", "CR", "TAT", "PC")] == [
            plan[k] for k in ("WCR", "CR", "TAT", "PC")
        ]
    assert cli("check", "f.toml", "p.json", "--max-off-nadir", 5)[0] == 1
    assert cli("plan", "east-asia-fleet", "--time-limit", 2)[0] == 0


def test_a_geostationary_satellite_serves_all_that_fit():
    faults = ROOT / "tests" / "faults"
    orbits, targets = (
        sssp.read_orbits(faults / "30-geo.tle"),
        sssp.read_targets(faults / "30-geo-targets.csv"),
    )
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


def test_attitudes_kept_at_wide_steps_still_give_valid_plans_and_bounds(monkeypatch):
    exact = sssp.plan(small(3, SETUPS[2], step_s=1), seed=0, max_generations=20)
    monkeypatch.setattr("sssp_deap.engine.tables.setups.MOST_POSES", 100)
    coarse = sssp.plan(small(3, SETUPS[2], step_s=1), seed=0, max_generations=20)
    assert problem_data(coarse.instance).for_plans.spans["pose_shift"].max() >= 3
    assert 0 < coarse.weight <= exact.weight <= coarse.bound
