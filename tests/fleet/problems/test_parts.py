"""Stereo targets, revisits and areas: their requests, and the results in terms of targets."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import shapely
from skyfield.api import EarthSatellite, load, wgs84

import sssp_deap as sssp
from tests.fleet.problems.areas import ISLANDS, fleet_of
from tests.support.passes import TLE

pytestmark = pytest.mark.xdist_group("fleet")
T = sssp.Target


def test_no_scene_lies_in_a_hole_or_between_islands():
    fleet = fleet_of(T.covering("isles", ISLANDS, weight=12), scene_km=10)
    centres = shapely.points([(one.lon, one.lat) for one in fleet.requests])
    assert shapely.distance(ISLANDS, centres).max() < 0.07
    assert fleet.ids[:2] == ("isles/1", "isles/2") and fleet.weights.sum() == pytest.approx(12)


@pytest.fixture(scope="module")
def mixed():
    targets = (
        T("pair", 24.1, 121.2, weight=8, stereo=True),
        T("watch", 23.5, 120.4, weight=2, visits=4, spacing_s=7200),
        T.covering("lake", shapely.box(120.8, 23, 121.3, 23.3), duration_s=5, weight=9),
        T("both", 25, 121.5, weight=3, stereo=True, visits=2, spacing_s=3600),
        T("plain", 22.6, 120.3),
        T("far", -89, 0, stereo=True, release=100, due=200),
    )
    fleet = fleet_of(*targets, coverage=[(0.5, 0.1)], stereo_deg=(12, 20))
    return sssp.plan(fleet, seed=1, max_generations=12, workers=1)


def test_a_pair_looks_ahead_and_behind_and_converges_as_skyfield_says(mixed):
    ahead, behind = (row for row in mixed.schedule if row["target"] == "pair")
    assert (ahead["id"], ahead["pass"], ahead["weight"]) == ("pair/1", behind["pass"], 4)
    assert 12 <= ahead["pitch_deg"] <= 20 and -20 <= behind["pitch_deg"] <= -12
    lines, clock = Path(TLE).read_text().splitlines(), load.timescale()
    at = next(n for n, line in enumerate(lines) if line.strip() == ahead["satellite"])
    seen = EarthSatellite(*lines[at + 1 : at + 3], ts=clock) - wgs84.latlon(24.1, 121.2)
    times = clock.utc(2026, 4, 14, 0, 0, [ahead["start_s"] + 5, behind["start_s"] + 5])
    up, azimuth = (angle.radians for angle in seen.at(times).altaz()[:2])
    cosine = np.sin(up).prod() + np.cos(up).prod() * np.cos(azimuth[0] - azimuth[1])
    expected_deg = np.degrees(np.arccos(cosine))
    assert mixed.by_target["pair"].convergence_deg == pytest.approx(expected_deg, abs=0.02)


def test_stereo_windows_have_just_the_starts_that_the_checker_allows(mixed):
    fleet = fleet_of(T("pair", 24.1, 121.2, stereo=True))
    for window in fleet.instance.windows:
        first_s, last_s = window.starts_s[0], window.starts_s[-1]
        for start_s in first_s - 1, first_s, last_s, last_s + 1:
            verdict = sssp.check(fleet, [(*window[:2], start_s, start_s + 10)])
            rules = {one.rule for one in verdict.violations}
            assert (rules == {"together"}) == (first_s <= start_s <= last_s)


def test_results_speak_of_the_users_targets(mixed):
    services = mixed.by_target
    starts_s = sorted(row["start_s"] for row in mixed.schedule if row["target"] == "watch")
    assert 2 <= services["watch"].images == len(starts_s) and np.diff(starts_s).min() >= 7200
    assert services["watch"].longest_gap_s == np.diff(starts_s).max()
    assert services["lake"][1:6] == (6, 6, pytest.approx(9), None, 1)
    assert services["both"][1:4] == (4, 4, 6) and "both/2/1" in mixed.fleet.ids
    assert sum(one.weight for one in services.values()) == pytest.approx(mixed.weight)
    assert "of 5 of 6 targets" in str(mixed) and "never visible: far\n" in f"{mixed}\n"
    assert mixed.to_dict()["targets"][2]["covered"] == 1 and mixed.gap < 1e-6


def test_part_of_an_area_earns_by_the_curve(mixed):
    half = [one for one in mixed.observations if one.id in ("lake/1", "lake/2", "lake/3")]
    lake = sssp.make_result(mixed.fleet, half).by_target["lake"]
    assert lake.covered == pytest.approx(0.5, abs=0.001) and lake.weight == pytest.approx(0.9, 0.01)


def test_such_a_fleet_survives_files_and_is_drawn(mixed, tmp_path):
    fleet = mixed.fleet
    sssp.save(fleet, tmp_path / "day.toml")
    assert sssp.load(tmp_path / "day.toml") == fleet == pickle.loads(pickle.dumps(fleet))
    sssp.save(mixed, tmp_path / "plan.csv")
    verdict = sssp.check(fleet, sssp.read_schedule(tmp_path / "plan.csv", fleet))
    assert verdict.scores["weight"] == mixed.weight
    legend = [one.get_text() for one in sssp.plotting.plot_fleet_map(mixed).get_legend().texts]
    assert legend[-4:] == [
        "left out (0)",
        "never visible (1)",
        "scene taken (6)",
        "scene not taken (0)",
    ]


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: T("a", 0, 0, visits=2), "several visits need a spacing_s"),
        (lambda: T("a", 0, 0, stereo="no"), "stereo must be true or false"),
        (lambda: T("a", 0, 0, area="POINT (0 0)"), "an area is a polygon"),
        (lambda: fleet_of(T("a", 0, 0, stereo=True), T("a/1", 0, 0)), "needed for a part of a"),
        (lambda: fleet_of(T("a", 0, 0), stereo_deg=(25, 10)), "the most pitch of stereo"),
        (
            lambda: fleet_of(T("a", 0, 0, stereo=True), worth=sssp.Lateness({"a": 9}, 1)),
            "'a' has parts, and a table must name those: a/1",
        ),
    ],
)
def test_a_bad_target_with_parts_is_refused(make, fault):
    with pytest.raises(sssp.InputError, match=fault):
        make()
