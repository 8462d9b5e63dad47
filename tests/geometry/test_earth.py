"""The Earth's shape, against Skyfield and against known distances."""

import numpy as np
import pytest
from skyfield.api import wgs84

from sssp_deap.geometry import earth, mask

PLACES = [(0, 0, 0), (24.8, 121, 900), (-66.6, -179.9, -50), (89.9, 10, 600_000)]


@pytest.mark.parametrize("place", PLACES)
def test_positions_and_latitudes_are_those_of_skyfield(place):
    position_km = wgs84.latlon(*place).itrs_xyz.km
    assert earth.wgs84_km(*place) == pytest.approx(position_km, abs=1e-6)
    assert earth.geodetic_latitude(position_km) == pytest.approx(place[0], abs=1e-7)


@pytest.mark.parametrize("lat", [0, 45, -80])
def test_the_length_of_a_degree_is_that_of_a_short_chord(lat):
    here, north, east = (
        wgs84.latlon(*place).itrs_xyz.km for place in [(lat, 0), (lat + 1e-4, 0), (lat, 1e-4)]
    )
    chords_km = np.linalg.norm([north - here, east - here], axis=1)
    assert earth.km_per_degree(lat) == pytest.approx(chords_km * 1e4)


@pytest.mark.parametrize(("lat", "lon"), [(0, 0), (60, 179), (-85, -30)])
def test_travelling_a_distance_at_a_bearing_leads_that_far_in_that_direction(lat, lon):
    bearings_rad = np.linspace(-3, 3, 7)
    reached = mask.travel(lat, lon, bearings_rad, 1500)
    assert earth.great_circle_km(lat, lon, *reached) == pytest.approx(1500)
    assert earth.bearing_rad(lat, lon, *reached) == pytest.approx(bearings_rad, abs=1e-9)
