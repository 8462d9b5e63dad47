"""Passes as single-pass problems, and their re-timing."""

import numpy as np
import pytest

import sssp_deap as sssp
from sssp_deap.plans.retiming import pass_problem, retime
from tests.support.small_fleets import small

pytestmark = pytest.mark.xdist_group("fleet")


def fleet_and_route(setup):
    """Three observations in one pass, each as early as it can be."""
    fleet = small(1, setup, requests=3).replace(benchmark=None)
    targets = [sssp.Target(one.id, one.lat, one.lon, 10) for one in fleet.targets]
    fleet = fleet.replace(spacecraft=fleet.spacecraft[:1], targets=targets)
    draft = sssp.Draft(fleet, early=True)
    assert draft.insert(fleet.ids) == 3
    return fleet, list(draft.observations)


def total_distance_km(fleet, observations):
    return np.sum([row["distance_km"] for row in sssp.make_result(fleet, observations).schedule])


@pytest.mark.parametrize("setup", [sssp.ConstantSetup(5), sssp.RollPitchSetup(6, 6, 1)])
def test_a_window_is_trimmed_to_the_starts_that_leave_room_for_the_neighbours(setup):
    fleet, route = fleet_and_route(setup)
    route[2] = route[2]._replace(start_s=route[2].start_s + 8, end_s=route[2].end_s + 8)
    first, last = pass_problem(fleet, 0, route, range(1, 2)).targets[0].window_s
    assert first < last
    for start_s in first, last, last + 1:
        moved = route[1]._replace(start_s=start_s, end_s=start_s + 10)
        assert sssp.check(fleet, [route[0], moved, route[2]]).valid == (start_s <= last)


def test_a_pass_is_retimed_unless_that_is_refused_or_time_is_up():
    fleet, route = fleet_and_route(sssp.ConstantSetup(5))
    moved, count = retime(fleet, route, lambda _: True, lambda: False)
    assert count == 1 and total_distance_km(fleet, moved) < total_distance_km(fleet, route)
    assert retime(fleet, route, lambda _: False, lambda: False) == (route, 0)
    assert retime(fleet, route, lambda _: True, lambda: True) == (route, 0)
