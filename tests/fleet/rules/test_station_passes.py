"""Contact windows, against the rising and setting times of Skyfield."""

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load, wgs84

import sssp_deap as sssp
from tests.support.passes import TLE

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
            elevation_deg = (satellite - place).at(pair).altaz()[0].degrees
            inside, outside = elevation_deg - station.min_elevation_deg
            assert time_s not in edges_s or inside > -1e-3 and outside < 1e-3
