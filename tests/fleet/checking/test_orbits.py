"""Each rule of a fleet, just inside and just outside, on one equatorial orbit for 900 seconds."""

from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.fleet.checking.contact_choice import choose_contacts
from sssp_deap.fleet.checking.plans import timelines
from sssp_deap.fleet.checking.replanning import check_least_plan
from sssp_deap.fleet.rules.spacecraft import Grids
from tests.fleet.checking.verdicts import broken, message, scores, violations

#: At the equinox the Sun is over the ascending node, so the first orbit is in sunlight throughout,
#: and the second in shadow.
START = "2026-03-20T12:00Z"
SUNLIT, DARK = (
    sssp.keplerian(altitude_km=600, inclination_deg=0, epoch=START, mean_anomaly_deg=anomaly_deg)
    for anomaly_deg in (330, 150)
)


def under(time_s, name="a", orbit=SUNLIT, **fields):
    """A target that the satellite is over at this time."""
    return sssp.Target(name, *map(float, sssp.Sgp4Orbit(orbit, START).subpoint(time_s)), **fields)


def fleet_of(*targets, orbit=SUNLIT, setup=None, battery=None, memory=None, **fields):
    rules = sssp.Satellite(
        max_off_nadir_deg=30, sensor="radar", setup=setup or sssp.ConstantSetup(0)
    )
    member = sssp.Spacecraft(orbit, rules, battery, "S", memory)
    return sssp.Fleet([member], targets, START, 0.25, **fields)


def image(start_s, name="a", duration_s=10):
    return "S", name, start_s, start_s + duration_s


def off_nadir_deg(target, time_s):
    """The angle at the satellite between the target and the Earth's centre."""
    orbit = sssp.Sgp4Orbit(SUNLIT, START)
    position = orbit.position_km(time_s)
    sight = position - orbit.site_km(target.lat, target.lon, 0)
    lengths = np.linalg.norm(sight, axis=-1) * np.linalg.norm(position, axis=-1)
    return np.degrees(np.arccos(np.minimum((sight * position).sum(axis=-1) / lengths, 1)))


def expected(rule, name="a"):
    return [(rule, "S", name)] if rule else []


@pytest.mark.parametrize(
    ("over_s", "start_s", "rule"),
    [(0, -1, "horizon"), (0, 0, None), (900, 890, None), (900, 891, "horizon")],
)
def test_an_observation_lies_within_the_horizon(over_s, start_s, rule):
    fleet = fleet_of(under(over_s, release=-50, due=950))
    assert broken(fleet, [image(start_s)]) == expected(rule)


@pytest.mark.parametrize(
    ("start_s", "end_s", "rule"),
    [
        (290, 300, None),
        (289, 299, "release"),
        (300, 310, None),
        (301, 311, "due"),
        (295, 304, "duration"),
        (295, 306, "duration"),
        (295.5, 305, "grid"),
        (295, 305.5, "grid"),
    ],
)
def test_an_observation_keeps_its_release_due_time_and_duration(start_s, end_s, rule):
    fleet = fleet_of(under(0, "other", duration_s=3), under(300, release=290, due=310))
    assert broken(fleet, [("S", "a", start_s, end_s)]) == expected(rule)


def test_a_refusal_says_by_how_much():
    fleet = fleet_of(under(300, release=290, due=310))
    assert "3 s before" in message(fleet, [image(287)])
    assert " 4 s after" in message(fleet, [image(304)])
    assert "lasts 7 s" in message(fleet, [image(295, duration_s=7)])


@pytest.mark.parametrize(("start_s", "rule"), [(295, None), (296, "grid"), (299, "grid")])
def test_a_benchmark_case_has_a_coarser_grid(start_s, rule):
    fleet = fleet_of(under(300), benchmark=Grids(5, 5, 10))
    assert broken(fleet, [image(start_s)]) == expected(rule)


@pytest.mark.parametrize(("sensor", "rule"), [(None, None), ("SAR", None), ("optical", "sensor")])
def test_the_satellite_must_carry_the_sensor(sensor, rule):
    assert broken(fleet_of(under(300, sensor=sensor)), [image(295)]) == expected(rule)


@pytest.mark.parametrize("benchmark", [None, Grids(1, 7, 10)])
def test_a_target_stays_in_the_cone_from_the_first_second_to_the_last(benchmark):
    """With samples 7 s apart, the two ends of an observation are still tested."""
    target = under(300)
    fleet = fleet_of(under(100, "b"), target, benchmark=benchmark)
    first_s, last_s = np.flatnonzero(off_nadir_deg(target, np.arange(900)) <= 30)[[0, -1]].tolist()
    other = image(95, "b")
    assert (
        broken(fleet, [other, image(first_s)]) == broken(fleet, [other, image(last_s - 10)]) == []
    )
    for start_s in first_s - 1, last_s - 9:
        assert broken(fleet, [other, image(start_s)]) == expected("visibility")


@pytest.mark.parametrize("step_s", [1, 7])
def test_a_refusal_names_the_first_sample_out_of_view(step_s):
    target = under(300, duration_s=40)
    last_s = np.flatnonzero(off_nadir_deg(target, np.arange(900)) <= 30)[-1].item()
    minutes, seconds = divmod((last_s // step_s + 1) * step_s, 60)
    fleet = fleet_of(target, benchmark=Grids(1, step_s, 10))
    refusal = message(fleet, [image(last_s - 20, duration_s=40)])
    assert f"visible: at 2026-03-20T12:{minutes:02}:{seconds:02}" in refusal


def test_an_optical_sensor_needs_daylight():
    for orbit, rule in (SUNLIT, None), (DARK, "visibility"):
        fleet = fleet_of(under(300, orbit=orbit), orbit=orbit).replace(sensor="optical")
        assert broken(fleet, [image(295)]) == expected(rule)


@pytest.mark.parametrize(("name", "seconds"), [("a/1", range(300)), ("a/2", range(300, 600))])
def test_each_half_of_a_stereo_pair_starts_within_its_pitches(name, seconds):
    """The target is on the track, so its pitch is its off-nadir angle."""
    target = under(300, stereo=True)
    fleet = fleet_of(target, stereo_deg=(10, 20))
    allowed = [time_s for time_s in seconds if 10 <= off_nadir_deg(target, time_s) <= 20]
    for start_s in allowed[0] - 1, allowed[0], allowed[-1], allowed[-1] + 1:
        stereo = expected(None if start_s in allowed else "stereo", name)
        assert broken(fleet, [image(start_s, name)]) == [*stereo, ("together", "a/1", "a/2")]


@pytest.mark.parametrize(("start_s", "rule"), [(7, "setup"), (8, None)])
def test_the_first_observation_needs_a_setup_too(start_s, rule):
    fleet = fleet_of(under(10), setup=sssp.ConstantSetup(8))
    assert broken(fleet, [image(start_s)]) == expected(rule)


def test_a_slew_runs_from_the_end_of_one_image_to_the_start_of_the_next():
    """The sensor looks behind at `a` and then ahead at `b`, so the two angles add up."""
    a, b = under(300), under(360, "b")
    fleet = fleet_of(a, b, setup=sssp.RollPitchSetup(1000, 1))
    slew_s = {t: off_nadir_deg(a, 310) + off_nadir_deg(b, t) for t in range(311, 360)}
    first_s = next(t for t in slew_s if t - 310 >= slew_s[t])
    assert broken(fleet, [image(300), image(first_s, "b")]) == []
    assert broken(fleet, [image(300), image(first_s - 1, "b")]) == expected("setup", "b")


def test_the_first_slew_is_from_nadir():
    target = under(300)
    battery = sssp.Battery(100, 100, idle_w=0, imaging_w=0, slew_w=3600, charge_w=0)
    fleet = fleet_of(target, setup=sssp.RollPitchSetup(1000, 1), battery=battery)
    assert scores(fleet, [image(270)])["PC"] == pytest.approx(off_nadir_deg(target, 270), abs=0.01)


def test_a_setup_model_is_told_the_ids_and_times():
    class Recorder:
        def seconds(self, before, after):
            self.told = [(*one.id, *one.time_s) for one in (before, after)]
            return 0

    setup = Recorder()
    fleet = fleet_of(under(100), under(200, "b"), under(300, "c"), setup=setup)
    assert broken(fleet, [image(95), image(195, "b"), image(295, "c")]) == []
    assert setup.told == [("", "a", "b", 95, 105, 205), ("a", "b", "c", 95, 195, 295)]


def powered(initial_wh, orbit=DARK, capacity_wh=100, charge_w=36, **fields):
    """Idling takes 0.01 Wh a second, an image 2 Wh more, and its setup 0.5 Wh more."""
    battery = sssp.Battery(capacity_wh, initial_wh, 36, 720, 360, charge_w)
    targets = under(300, orbit=orbit), under(600, "b", orbit=orbit)
    return fleet_of(*targets, orbit=orbit, setup=sssp.ConstantSetup(5), battery=battery, **fields)


BOTH = [image(293), image(593, "b")]
EMPTY = [("battery", "S")]


@pytest.mark.parametrize(
    ("orbit", "plan", "least_wh"),
    [(DARK, [], 9), (DARK, BOTH[:1], 11.5), (DARK, BOTH, 14), (SUNLIT, BOTH, 5)],
)
def test_the_battery_pays_for_idling_imaging_and_slews_less_the_sunlight(orbit, plan, least_wh):
    assert broken(powered(least_wh - 1e-8, orbit), plan) == []
    assert broken(powered(least_wh - 1e-7, orbit), plan) == EMPTY
    assert scores(powered(50, orbit), plan)["PC"] == pytest.approx(9 + 2.5 * len(plan))


def test_a_full_battery_takes_no_more_charge():
    """It gains 0.01 Wh a second, so an image and its setup draw 2.35 Wh in their 15 s."""
    assert broken(powered(0, SUNLIT, capacity_wh=2.35, charge_w=72), BOTH) == []
    assert broken(powered(0, SUNLIT, capacity_wh=2.3499, charge_w=72), BOTH) == EMPTY


def test_the_battery_curve_has_a_corner_at_each_change_of_load():
    (line,) = timelines(powered(50), [sssp.Observation(*BOTH[0])])
    curve = dict(zip(*line.battery_curve(), strict=True))
    assert sorted(curve) == sorted([*range(0, 901, 10), 288, 293, 303])
    levels_wh = [curve[time_s] for time_s in (0, 288, 293, 303, 900)]
    assert levels_wh == pytest.approx([50, 47.12, 46.57, 44.47, 38.5])


def test_a_fleet_whose_battery_cannot_even_idle_has_no_plan():
    check_least_plan(powered(9))
    with pytest.raises(sssp.InfeasibleError, match="no observations, S: battery"):
        check_least_plan(powered(8.9))


@pytest.mark.parametrize(
    ("downlink_w", "plan", "sends"), [(0, 0, True), (1, 0, False), (1, 1, True)]
)
def test_old_data_is_not_worth_energy_unless_there_is_a_new_image(downlink_w, plan, sends):
    below = under(400, orbit=DARK)
    station = sssp.Station("x", below.lat, below.lon)
    fleet = powered(50, memory=sssp.Memory(9, 2, 0.1, 0.1, downlink_w), stations=[station])
    observations = [sssp.Observation(*row) for row in BOTH[:plan]]
    assert bool(choose_contacts(fleet, observations).contacts) == sends


def test_a_refusal_says_when_the_battery_is_empty_and_how_far_it_falls():
    refusal = message(powered(1.95), [])
    assert "by 2026-03-20T12:03:20" in refusal and "-7.05 Wh" in refusal


@pytest.mark.parametrize(("orbit", "least_wh"), [(DARK, 11.3), (SUNLIT, 2.3)])
def test_a_contact_draws_on_the_battery_for_as_long_as_it_lasts(orbit, least_wh):
    below = under(400, orbit=orbit)
    downlink = {
        "memory": sssp.Memory(9, 0, 0.1, 0.1, downlink_w=360),
        "stations": [sssp.Station("x", below.lat, below.lon)],
    }
    contacts = [("S", "x", 391, 404), ("S", "x", 422, 432)]
    enough = powered(least_wh, orbit, **downlink)
    assert scores(enough, [], contacts)["PC"] == pytest.approx(11.3)
    assert broken(powered(least_wh - 1e-5, orbit, **downlink), [], contacts) == EMPTY


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("spare_wh", "is_thin"), [(-1.31, False), (-1.29, True), (1.29, True), (1.31, False)]
)
def test_a_benchmark_case_warns_if_130_s_of_sunlight_could_change_the_verdict(spare_wh, is_thin):
    fleet = powered(5 + spare_wh, SUNLIT)
    violations(fleet, BOTH)
    warning = pytest.warns(UserWarning, match=rf"on S \({spare_wh} Wh\)")
    with warning if is_thin else nullcontext():
        violations(fleet.replace(benchmark=Grids()), BOTH)


@pytest.mark.parametrize(("limit_s", "rule"), [(168, None), (167.9, "thermal")])
def test_the_thermal_limit_covers_warm_up_imaging_and_each_re_warm(limit_s, rule):
    fleet = fleet_of(under(300), under(600, "b")).replace(thermal=sssp.Thermal(limit_s, 120, 28))
    assert broken(fleet, BOTH) == expected(rule)


def test_a_budget_begins_anew_where_the_orbit_turns_south():
    orbit = replace(SUNLIT, inclination_deg=60, mean_anomaly_deg=60)
    edge_s = fleet_of(under(0), orbit=orbit).pass_edges_s[0][1].item()
    targets = [under(edge_s, name, orbit, duration_s=1) for name in "ab"]
    fleet = fleet_of(*targets, orbit=orbit, budgets=[sssp.Budget("count", 1, per="pass")])
    for start_s, rule in (edge_s - 2, "count"), (edge_s - 1, None), (edge_s, "count"):
        assert broken(fleet, [image(start_s, "a", 1), image(start_s + 1, "b", 1)]) == expected(rule)


def test_passes_are_numbered_from_zero():
    orbit = replace(SUNLIT, inclination_deg=60, mean_anomaly_deg=60)
    times_s = {"a": 100, "b": 200, "c": 700, "d": 750, "e": 800}
    fleet = fleet_of(*(under(at_s, name, orbit) for name, at_s in times_s.items()), orbit=orbit)
    plan = [sssp.Observation(*image(at_s, name)) for name, at_s in times_s.items()]
    (line,) = timelines(fleet, plan)
    assert line.pass_number.tolist() == [0, 0, 1, 1, 1]
    assert line.passes() == [range(2), range(2, 5)]


def test_the_users_rules_see_the_whole_window():
    def length_s(window, at=None):
        return window.close_s - window.open_s

    fleet = fleet_of(under(300, release=280, due=320))
    assert scores(fleet.replace(worth=length_s), [image(295)])["weight"] == 40
    for cap, rule in (40, None), (39, "data"):
        budget = sssp.Budget("data", cap, length_s)
        assert broken(fleet.replace(budgets=[budget]), [image(295)]) == expected(rule)


def test_a_request_that_is_served_twice_counts_once_unless_a_link_forbids_that():
    fleet = fleet_of(under(300, weight=3, release=100), under(600, "b"))
    twice = [image(280), image(300)]
    assert scores(fleet, twice) == {"WCR": 0.75, "CR": 0.5, "TAT": 190, "PC": 0}
    linked = fleet.replace(links=[sssp.Apart(["a", "b"], 1)])
    assert broken(linked, twice) == [("once", "a")]
    assert scores(linked, twice[:1])["weight"] == 3
