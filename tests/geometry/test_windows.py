"""Real orbits against a second-by-second computation in Skyfield."""

import dataclasses
import random
from contextlib import closing
from importlib import resources

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load, load_file, wgs84
from skyfield.framelib import itrs
from skyfield.nutationlib import iau2000b_radians

import sssp_deap as sssp
from tests.support.passes import TLE

TS = load.timescale(builtin=True)
START = "2026-04-14T01:00:00Z"
FORMOSAT5 = EarthSatellite(*TLE.read_text().splitlines()[1:3], "FORMOSAT-5", TS)


def variant(**changes):
    elements = dataclasses.replace(sssp.read_orbit(TLE, 42920), bstar=0.0, **changes)
    return EarthSatellite.from_satrec(elements.satrec(), TS)


ORBITS = {
    "low": FORMOSAT5,
    "polar": variant(inclination_deg=90),
    "molniya": variant(
        mean_motion_rev_day=2.006, eccentricity=0.72, inclination_deg=63.4, mean_anomaly_deg=200
    ),
    "equatorial": variant(inclination_deg=0, mean_motion_rev_day=11, eccentricity=0.2),
}


def runs(mask):
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def seconds(count):
    t = TS.utc(2026, 4, 14, 1, 0, np.arange(count))
    t._nutation_angles_radians = iau2000b_radians(t)
    return t


@pytest.mark.parametrize("name", ORBITS)
def test_no_window_is_missed_or_moved(name):
    satellite, t, rng = ORBITS[name], seconds(7 * 3600 + 1), random.Random(0)
    at = satellite.at(t)
    position, under = at.frame_xyz(itrs).km.T, wgs84.subpoint_of(at)
    lat, lon = under.latitude.degrees, under.longitude.degrees
    crossing = abs(np.diff(lon)).argmax()
    places = [
        (90, 0),
        (-90, 0),
        (lat[crossing], 180),
        (lat[crossing], -179.99),
        (lat[0], lon[0]),
        (lat[-1], lon[-1]),
    ]
    for spread in [0.05, 3, 8, 25] * 6:
        k = rng.randrange(len(lat))
        places.append(
            (
                np.clip(lat[k] + rng.uniform(-spread, spread), -90, 90),
                (lon[k] + rng.uniform(-spread, spread)) % 360,
            )
        )
    targets = [sssp.Target(str(n), *place) for n, place in enumerate(places)]
    angles = []
    for place in places:
        site = wgs84.latlon(*place).itrs_xyz.km
        up = wgs84.latlon(*place, 1000).itrs_xyz.km - site
        sight = position - site
        cosine = (
            (sight * position).sum(1)
            / np.linalg.norm(sight, axis=1)
            / np.linalg.norm(position, axis=1)
        )
        angles.append(
            np.where(sight @ up > 0, np.degrees(np.arccos(np.minimum(cosine, 1))), np.inf)
        )
    grazing = min(angle.min() for angle in angles[6:] if angle.min() > 2) + 0.002
    for cone in 0.8, grazing, 45, 63, 89:
        found = sssp.find_windows(
            satellite, targets, START, 7, sssp.Satellite(max_off_nadir_deg=cone, sensor="radar")
        )
        expected = [(str(n), *run) for n, angle in enumerate(angles) for run in runs(angle <= cone)]
        ours = sorted(((w.id, w.start_s, w.end_s) for w in found), key=lambda w: int(w[0]))
        assert expected and [w[0] for w in ours] == [w[0] for w in expected]
        assert abs(np.array([w[1:] for w in ours]) - [w[1:] for w in expected]).max() <= 1
        if cone == grazing and name == "low":
            assert min(last - first for _, first, last in ours) <= 3
    assert found[0].start_s == 0 and max(w.end_s for w in found) == 7 * 3600
    for one in found.passes():
        problem = found.problem(one.number)
        assert len(problem.targets) + len(problem.left_out) == len(targets)
        assert sssp.solve(problem, "exact").gap == 0


def test_the_horizon_is_skyfields():
    target, rules = sssp.Target("x", 45, 135), sssp.Satellite(max_off_nadir_deg=90, sensor="radar")
    altitude = (FORMOSAT5 - wgs84.latlon(45, 135)).at(seconds(7201)).altaz()[0].degrees
    found = sssp.find_windows(FORMOSAT5, [target], START, 2, rules)
    assert [(w.start_s, w.end_s) for w in found] == runs(altitude > 0) != []


def test_daylight_against_the_jpl_ephemeris():
    with closing(
        load_file(str(resources.files("skyfield_data") / "data" / "de421.bsp"))
    ) as planets:
        here = planets["earth"] + wgs84.latlon(35.69, 139.69)
        sun = here.at(seconds(3601)).observe(planets["sun"]).apparent().altaz()[0].degrees
    tokyo = [sssp.Target("Tokyo", 35.69, 139.69)]
    (whole,) = sssp.find_windows(FORMOSAT5, tokyo, START, 1, sssp.Satellite(sensor="radar"))
    dawn = (whole.start_s + whole.end_s) // 2
    (lit,) = sssp.find_windows(
        FORMOSAT5, tokyo, START, 1, sssp.Satellite(min_sun_elevation_deg=sun[dawn])
    )
    assert abs(lit.start_s - dawn) <= 1 and lit.end_s == whole.end_s
