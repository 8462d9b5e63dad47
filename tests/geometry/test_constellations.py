"""Keplerian orbits and Walker patterns, measured from their positions."""

import numpy as np
import pytest

import sssp_deap as sssp
from tests.support.passes import CITIES

EPOCH = "2026-04-15T00:00Z"
DESIGN = {"altitude_km": 600, "inclination_deg": 97.8, "epoch": EPOCH}
DAY_S = 86_400


def measured(elements, time_s):
    """The inclination, the node and the argument of latitude, in degrees."""
    position, velocity = sssp.Sgp4Orbit(elements, EPOCH).inertial(np.array(time_s, float))
    normal = np.cross(position, velocity)
    normal /= np.linalg.norm(normal)
    node = np.cross([0, 0, 1], normal)
    latitude = np.arctan2(np.cross(node, position) @ normal, node @ position)
    return np.degrees([np.arccos(normal[2]), np.arctan2(node[1], node[0]), latitude])


def turn(angle_deg):
    return (angle_deg + 180) % 360 - 180


@pytest.mark.parametrize("time_s", [0, 30 * DAY_S])
def test_a_walker_pattern_holds_its_planes_and_its_phases(time_s):
    orbits = sssp.walker(12, planes=3, phasing=1, **DESIGN)
    angles = np.array([measured(one, time_s) for one in orbits]).reshape(3, 4, 3)
    plane, slot = np.indices((3, 4))
    ahead = angles - angles[0, 0]
    assert abs(angles[..., 0] - 97.8).max() < 0.02
    assert abs(turn(ahead[..., 1] - 120 * plane)).max() < 0.03
    assert abs(turn(ahead[..., 2] - 90 * slot - 30 * plane)).max() < 0.4
    assert orbits[5].name == "walker-2-2"


def test_a_sun_synchronous_plane_turns_with_the_sun():
    orbit = sssp.keplerian(**DESIGN, ascending_node_deg=40)
    assert measured(orbit, 0)[1] == pytest.approx(40, abs=0.02)
    assert measured(orbit, 30 * DAY_S)[1] == pytest.approx(40 + 30 * 360 / 365.2422, abs=0.2)


@pytest.mark.parametrize(("axis_km", "eccentricity"), [(6978, 0), (8000, 0.1), (26_560, 0.7)])
def test_an_orbit_has_the_size_and_shape_that_it_was_given(axis_km, eccentricity):
    shape = {"semi_major_axis_km": axis_km, "eccentricity": eccentricity}
    elements = sssp.keplerian(**shape, inclination_deg=63.4, epoch=EPOCH)
    period_s = 2 * np.pi * np.sqrt(axis_km**3 / 398_600.4)
    position, _ = sssp.Sgp4Orbit(elements, EPOCH).inertial(np.linspace(0, period_s, 2000))
    radius_km = np.linalg.norm(position, axis=1)
    ends_km = axis_km * (1 - eccentricity), axis_km * (1 + eccentricity)
    assert (radius_km.min(), radius_km.max()) == pytest.approx(ends_km, rel=0.003)


@pytest.mark.xdist_group("fleet")
def test_both_work_in_a_scenario_file(tmp_path):
    design = "altitude_km = 600, inclination_deg = 97.8, epoch = 2026-04-15T00:00:00Z"
    (tmp_path / "fleet.toml").write_text(
        f"format = 1\nstart = 2026-04-15T00:00:00Z\nhours = 6\ntargets = '{CITIES}'\n"
        f"[[satellites]]\nwalker = {{ satellites = 4, planes = 2, phasing = 1, {design} }}\n"
        f"sensor = 'radar'\n[[satellites]]\nid = 'solo'\norbit = {{ {design} }}\n"
    )
    fleet = sssp.load(tmp_path / "fleet.toml")
    orbits = [*sssp.walker(4, 2, 1, **DESIGN), sssp.keplerian(**DESIGN)]
    assert [one.elements for one in fleet.spacecraft] == orbits
    assert [one.satellite.sensor for one in fleet.spacecraft] == ["radar"] * 4 + ["optical"]
    assert sssp.plan(fleet.replace(spacecraft=orbits[:4], sensor="radar"), "greedy").weight > 0
    sssp.save(fleet, tmp_path / "again.toml")
    assert sssp.load(tmp_path / "again.toml") == fleet


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: sssp.walker(10, 3, **DESIGN), "cannot be shared evenly"),
        (lambda: sssp.walker(12, 3, 3, **DESIGN), "phasing must be from 0 to 2"),
        (lambda: sssp.walker(12, 3, spread_deg=361, **DESIGN), "spread_deg must be from"),
        (lambda: sssp.keplerian(**DESIGN, semi_major_axis_km=7000), "give either"),
        (lambda: sssp.keplerian(**DESIGN, eccentricity=0.2), "its perigee is -796 km up"),
    ],
)
def test_a_bad_design_is_refused(make, fault):
    with pytest.raises(sssp.InputError, match=fault):
        make()


@pytest.mark.parametrize(("spread_deg", "nodes_deg"), [(180, [350, 50, 110]), (90, [350, 20, 50])])
def test_the_planes_of_a_pattern_share_the_given_arc(spread_deg, nodes_deg):
    orbits = sssp.walker(3, 3, ascending_node_deg=350, spread_deg=spread_deg, **DESIGN)
    assert [measured(one, 0)[1] % 360 for one in orbits] == pytest.approx(nodes_deg, abs=0.03)


@pytest.mark.parametrize("perigee_deg", [0, 70, 270])
def test_the_perigee_is_at_its_argument_from_the_node(perigee_deg):
    shape = {"semi_major_axis_km": 10_000, "eccentricity": 0.3, "inclination_deg": 63.4}
    elements = sssp.keplerian(
        **shape, argument_of_perigee_deg=perigee_deg, mean_anomaly_deg=180, epoch=EPOCH
    )
    times_s = np.arange(10_000)
    position, _ = sssp.Sgp4Orbit(elements, EPOCH).inertial(times_s)
    lowest_s = np.linalg.norm(position, axis=1).argmin()
    assert turn(measured(elements, lowest_s)[2] - perigee_deg) == pytest.approx(0, abs=0.3)
