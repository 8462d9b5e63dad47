"""Planning with memory and downlink, against CP-SAT, and in every other kind of search."""

import pytest

import sssp_deap as sssp
from sssp_deap.algorithms import BASELINES
from sssp_deap.bounds import bounder
from sssp_deap.bounds.lagrangian import subgradient
from tests.support.downlink_rules import cp_sat_with_downlink, random_downlink, simulated

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window
NORTH, SOUTH = sssp.Station("north", 64.8, -147.7), sssp.Station("=south", 24.8, 121, 10, 900, 30)


@pytest.fixture(scope="module")
def fleet():
    """Its battery pays for contacts too."""
    day = sssp.load("east-asia-fleet")
    return day.replace(memory=sssp.Memory(6, 1, 0.1, 0.01, 60), stations=[NORTH, SOUTH])


@pytest.mark.parametrize("seed", range(18))
def test_small_cases_equal_cp_sat(seed, monkeypatch):
    """Then again by annealing and prices alone, which is how larger cases are planned."""
    monkeypatch.setattr(subgradient, "STAGES", subgradient.STAGES[:2])
    instance = random_downlink(seed)
    best = cp_sat_with_downlink(instance)
    plan = sssp.plan(instance, seed=0, max_generations=25, workers=1)
    assert plan.weight == best == plan.bound
    assert simulated(instance, plan.observations, plan.contacts)[0] == {}
    monkeypatch.setattr(bounder, "stride_for", lambda _: None)
    searched = sssp.plan(instance, seed=0, max_generations=12, workers=1)
    assert 0.7 * best <= searched.weight <= best <= searched.bound


def test_with_no_station_memory_is_a_cap():
    capped = sssp.load("city-50").replace(memory=sssp.Memory(10, 2, 0.1))
    budget = sssp.Budget("data", 8, 0, per_second=0.1)
    plans = [
        sssp.plan(one, seed=0, max_generations=20)
        for one in (capped, capped.replace(memory=None, budgets=[budget]))
    ]
    assert plans[0].weight == plans[1].weight and plans[0].contacts == ()
    assert set(plans[0].deliveries.values()) == {None}


def test_what_kept_a_request_out():
    windows = [W("s", "a", 0, 10, 10, 9), W("s", "b", 5, 15, 10), W("s", "c", 50, 60, 10)]
    instance, heat = sssp.Instance(windows), sssp.Budget("thermal", 1, per="pass")

    def causes(**rules):
        return sssp.make_result(instance.replace(**rules), [("s", "a", 0, 10)]).kept_out_by

    assert causes() == {"b": "time"}
    assert causes(memory=sssp.Memory(15, 0, 1), budgets=[sssp.Budget("n", 5)])["c"] == "memory"
    assert causes(memory=sssp.Memory(15, 0, 1), budgets=[heat])["c"] == "heat and memory"
    plan = sssp.plan(sssp.load("fleet-1000-battery"), "greedy", time_limit_s=0.1)
    assert "crowded out by energy" in str(plan)


def test_a_contact_draws_on_the_battery(fleet):
    plan = sssp.plan(fleet, seed=0, max_generations=5)
    free = sssp.check(fleet.replace(memory=sssp.Memory(6, 1, 0.1, 0.01)), plan)
    powered = [one.id for one in fleet.spacecraft if one.battery]
    linked_s = sum(one.end_s - one.start_s for one in plan.contacts if one.satellite in powered)
    assert linked_s > 500 and plan.pc_wh == pytest.approx(free.scores["PC"] + 60 * linked_s / 3600)
    hungry = fleet.replace(memory=sssp.Memory(6, 1, 0.1, 0.01, 2000))
    assert "battery" in {one.rule for one in sssp.check(hungry, plan).violations}
    assert 0 < sssp.plan(hungry, seed=0, max_generations=5).weight <= plan.bound


@pytest.mark.parametrize("delivered_only", [False, True])
@pytest.mark.slow
def test_encodings_baselines_and_fronts_keep_the_rules(fleet, delivered_only):
    fleet = fleet.replace(delivered_only=delivered_only)
    goals = ["weight", "delay", "energy"]
    for options in {}, {"encoding": "keys"}, {"encoding": "permutation", "decoder": "append"}:
        toolbox = sssp.make_toolbox(fleet, goals, **options)
        individual = toolbox.individual()
        plan = sssp.make_result(fleet, toolbox.decode(individual), objective="delay")
        assert toolbox.evaluate(individual) == pytest.approx(
            (plan.weight, plan.value, plan.pc_wh), 1e-3
        )
    for name in BASELINES:
        plan = sssp.plan(fleet, name, seed=0, max_evaluations=30)
        assert plan.contacts and sssp.check(fleet, plan.observations)
        assert not delivered_only or None not in plan.deliveries.values()
    front = sssp.pareto(fleet, objectives=goals[:2], seed=0, population=10, max_generations=3)
    assert front[-1].fields()["delay_s"] == pytest.approx(front.points[-1, 1])


def test_a_plan_keeps_its_contacts_through_drafts_and_sweeps(tmp_path):
    instance = random_downlink(4)
    plan = sssp.plan(instance, seed=0, max_generations=20)
    assert sssp.Draft(instance, plan).weight == plan.weight
    with pytest.warns(UserWarning, match="no contacts are given"):
        assert not sssp.check(instance, list(plan.observations))
    assert sssp.plan(instance, "sa", warm_start=plan, max_evaluations=1).weight == plan.weight
    options = {"seeds": 1, "max_evaluations": 5, "workers": 1, "out": tmp_path}
    (row,) = sssp.sweep([instance], ["plan"], **options).records()
    assert sssp.check(
        instance, row["schedule"]["observations"], contacts=row["schedule"]["contacts"]
    )
    assert sssp.load(next(tmp_path.glob("scenarios/*"))) == instance
