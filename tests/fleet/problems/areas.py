"""A shape with a hole and an island, and a fleet of two satellites for any targets."""

import shapely

import sssp_deap as sssp
from tests.support.passes import TLE

SHELL = [(120, 23), (121, 23), (121, 24), (120, 24), (120, 23)]
HOLE = [(120.2, 23.2), (120.8, 23.2), (120.8, 23.8), (120.2, 23.8), (120.2, 23.2)]
ISLANDS = shapely.MultiPolygon([shapely.Polygon(SHELL, [HOLE]), shapely.box(122, 22, 122.1, 22.1)])


def fleet_of(*targets, **keywords):
    rules = sssp.Satellite(sensor="radar", setup=sssp.RollPitchSetup(3, 3, 4))
    members = [sssp.Spacecraft(one, rules) for one in sssp.read_orbits(TLE, [42920, 38755])]
    return sssp.Fleet(members, targets, "2026-04-14T00:00Z", 24, **keywords)
