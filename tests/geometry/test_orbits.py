"""Orbits whose elements are old, or that have decayed."""

import dataclasses

import pytest

import sssp_deap as sssp
from tests.support.passes import CITIES, TLE

START = "2026-04-14T01:00:00Z"


def test_old_and_decayed_orbits():
    targets = sssp.read_targets(CITIES)
    with pytest.warns(UserWarning, match="epoch of FORMOSAT-2 .2016-07-01"):
        sssp.find_windows(sssp.read_orbit(TLE, "formosat 2"), targets, START, 1)
    falling = dataclasses.replace(sssp.read_orbit(TLE, 42920), mean_motion_rev_day=16.2, bstar=0.01)
    for start in "2026-05-01", "2027-06-01", "2036-01-01":
        with pytest.raises(sssp.InputError, match="has decayed"):
            sssp.find_windows(falling, targets, start, 1)
