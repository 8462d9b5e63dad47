"""Memory and downlink: the geometry, the checker, the planner, and every way in and out."""

import json
import math
import random
import re

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load, wgs84

import sssp_deap as sssp
from sssp_deap.algorithms import BASELINES
from sssp_deap.bounds import bounder
from sssp_deap.bounds.lagrangian import subgradient as pricing
from tests.support.downlink_rules import (
    cp_sat_with_downlink,
    double_bookings,
    random_downlink,
    simulated,
)
from tests.support.passes import CITIES, TLE

pytestmark = pytest.mark.xdist_group("fleet")
W = sssp.Window
NORTH, SOUTH = sssp.Station("north", 64.8, -147.7), sssp.Station("=south", 24.8, 121, 10, 900, 30)


@pytest.fixture(scope="module")
def fleet():
    """Its battery pays for contacts too."""
    day = sssp.load("east-asia-fleet")
    return day.replace(memory=sssp.Memory(6, 1, 0.1, 0.01, 60), stations=[NORTH, SOUTH])


def test_contact_windows_agree_with_skyfield(fleet):
    scale, lines = load.timescale(), TLE.read_text().splitlines()
    at = next(n for n, line in enumerate(lines) if line.strip() == "FORMOSAT-5")
    satellite, zero = EarthSatellite(*lines[at + 1 : at + 3]), scale.from_datetime(fleet.start)
    for station in fleet.stations:
        place = wgs84.latlon(station.lat, station.lon, station.altitude_m)
        times, kinds = satellite.find_events(
            place, zero, zero + fleet.hours / 24, station.min_elevation_deg
        )
        ours = [one[2:] for one in fleet.contact_windows if one[:2] == ("FORMOSAT-5", station.id)]
        edges_s = [time_s for time_s in np.ravel(ours) if 0 < time_s < fleet.duration_s]
        theirs_s = (times[kinds != 1] - zero) * 86_400
        assert len(edges_s) >= 4 and edges_s == pytest.approx(theirs_s, abs=1.25)
        for time_s, inward_s in zip(np.ravel(ours), [1, -1] * len(ours), strict=True):
            pair = zero + np.array([time_s, time_s - inward_s]) / 86_400
            inside, outside = (satellite - place).at(pair).altaz()[
                0
            ].degrees - station.min_elevation_deg
            assert time_s not in edges_s or inside > -1e-3 and outside < 1e-3


def random_plan(instance, rng):
    """Sound in time, but heedless of memory and of other contacts."""
    draft = sssp.Draft(instance.replace(memory=None, delivered_only=False), early=False)
    for window in rng.sample(range(len(instance.windows)), 4):
        draft.insert_at(window, rng.choice(instance.windows[window].starts_s))
    contacts = []
    for window in rng.sample(instance.contact_windows, rng.randint(0, 3)):
        contacts.append((*window[:2], *sorted(rng.sample(range(window[2], window[3] + 1), 2))))
    return list(draft.observations), contacts


def test_the_checker_agrees_with_a_simulation(monkeypatch):
    monkeypatch.setattr("sssp_deap.plans.building.upper_bound", lambda _: math.inf)
    rng, kinds = random.Random(0), set()
    for seed in range(300):
        instance = random_downlink(seed % 30)
        observations, contacts = random_plan(instance, rng)
        verdict = sssp.check(instance, observations, contacts=contacts)
        seconds = {
            (one.rule, one.ids[0]): int(re.search(r"second (\d+)", one.message)[1])
            for one in reversed(verdict.violations)
        }
        kinds |= {rule for rule, _ in seconds}
        if clashes := double_bookings(instance, contacts):
            assert min(at for (rule, _), at in seconds.items() if rule != "memory") == min(clashes)
            continue
        overflows, deliveries = simulated(instance, observations, contacts)
        assert seconds == {("memory", name): at for name, at in overflows.items()}, seed
        if verdict and len(set(contacts)) == len(contacts):
            plan = sssp.make_result(instance, observations, contacts=contacts)
            down = {name: math.ceil(at) for name, at in plan.deliveries.items() if at is not None}
            assert down == deliveries
            assert plan.cr * len(instance.ids) == pytest.approx(
                len(down if instance.delivered_only else observations)
            )
    assert kinds == {"memory", "station", "contact"}


@pytest.mark.parametrize("seed", range(18))
def test_small_cases_equal_cp_sat(seed, monkeypatch):
    """Then again by annealing and prices alone, which is how larger cases are planned."""
    monkeypatch.setattr(pricing, "STAGES", pricing.STAGES[:2])
    instance = random_downlink(seed)
    best, plan = (
        cp_sat_with_downlink(instance),
        sssp.plan(instance, seed=0, max_generations=25, workers=1),
    )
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


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_through_the_command_line(cli, tmp_path, ending):
    (tmp_path / "st.csv").write_text(
        "Station,Lat,Lon,Min elevation (deg)\n=x,64.8,-147.7,8°\ny,24,121,\n"
    )
    assert [one.min_elevation_deg for one in sssp.read_stations("st.csv")] == [8, 5]
    options = "east-asia-fleet", "--stations", "st.csv", "--memory", "6,0,0.1,0.01"
    files = "--out", f"p.{ending}", "--save", "f.toml", *(["--plot", "p.png"] * (ending == "csv"))
    status, out, _ = cli("plan", *options, "--max-generations", 3, "--json", *files)
    document = json.loads(out)
    assert status == 0 and {one["station"] for one in document["contacts"]} == {"=x", "y"}
    assert "memory" in {one.get("kept_out_by") for one in document["unserved"]}
    assert cli("check", "f.toml", f"p.{ending}")[0] == 0
    (tmp_path / "bare.json").write_text(json.dumps(document | {"contacts": []}))
    status, out, _ = cli("check", "f.toml", "bare.json")
    assert status == 1 and "memory overflows at second" in out
    document["contacts"][0] = {k: v for k, v in document["contacts"][0].items() if k != "start"}
    document["contacts"][0]["start_s"] = 0
    (tmp_path / "low.json").write_text(json.dumps(document))
    assert "degrees of elevation" in cli("check", "f.toml", "low.json")[1]


def test_listed_windows_and_contacts_lead_to_a_plan(cli, tmp_path):
    (tmp_path / "st.csv").write_text("id,lat,lon\nnorth,64.8,-147.7\n")
    day = "--orbit", TLE, "--satellite", "SPOT 6", "--start", "2026-04-14T00:00Z", "--hours", 48
    assert cli("windows", *day, "--targets", CITIES, "--out", "w.csv")[0] == 0
    assert "contact windows" in cli("windows", *day, "--stations", "st.csv", "--out", "c.csv")[1]
    options = "--setup", 9, "--memory", "3,0,0.1,0.01", "--contact-windows", "c.csv"
    assert cli("plan", "w.csv", *options, "--max-generations", 2, "--out", "p.csv")[0] == 0
    assert ",contact,north" in (tmp_path / "p.csv").read_text()
    assert cli("check", "w.csv", "p.csv", *options)[0] == 0


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: sssp.Memory(5, 6, 1), "initial_gb must be from 0 to 5"),
        (lambda: sssp.Memory(5), "imaging_gb_s must be above 0"),
        (lambda: sssp.Station("s", 91, 0), "latitude"),
        (
            lambda: random_downlink(0).replace(contact_windows=[("C", "x", 0, 5)]),
            "window 1: unknown sat",
        ),
        (lambda: random_downlink(0).replace(contact_windows=[("A", "x", 9, 5)]), "end_s must be"),
        (lambda: random_downlink(0).replace(memory=None, delivered_only=True), "needs a satellite"),
        (lambda: sssp.load("city-50").replace(stations=[NORTH, NORTH]), "duplicate station"),
        (lambda: sssp.make_toolbox(sssp.load("city-50"), ["delay"]), "needs memory"),
    ],
)
def test_bad_input(make, cause):
    with pytest.raises(sssp.InputError, match=cause):
        make()
