"""Seeded random fleets, for experiments and tests."""

import dataclasses
import math
import random
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

import numpy as np

from ...errors import InputError, choice, number, positive, whole
from ...geometry.elements import Elements
from ...limits import MAX_SATELLITES, MAX_TARGETS
from ...model.horizon import horizon_s
from ...model.satellite import Satellite
from ...model.setups import RollPitchSetup, SlewSetup
from ...model.target import Target
from ..rules.spacecraft import Battery, Spacecraft
from ..rules.window import WindowArrays
from .fleet import Fleet

_START = datetime(2026, 4, 14, tzinfo=UTC)
_ECCENTRICITY = 0.001
_BSTAR = 1e-5
#: Each region has its south, west, north and east edge, in degrees.
REGIONS = {
    "east-asia": (3, 74, 53, 133),
    "europe": (36, -10, 60, 30),
    "north-america": (25, -125, 50, -67),
    "world": (-65, -180, 65, 180),
}
#: In measuring demand, each request is taken to need a slew of this length.
_USUAL_SLEW_S = 20
_DRAWN_AT_ONCE = 500


def _draw_orbits(count: int, rng: random.Random) -> Iterator[Elements]:
    """Draw near-polar orbits, about 550 to 750 km up."""
    for n in range(1, whole("satellites", count, 1, MAX_SATELLITES) + 1):
        rev_day, inclination_deg = rng.uniform(14.5, 15.1), rng.uniform(97.4, 98.3)
        node_deg, anomaly_deg = rng.uniform(0, 360), rng.uniform(0, 360)
        angles_deg = inclination_deg, node_deg, 0.0, anomaly_deg
        yield Elements(f"SAT-{n:03d}", n, _START, rev_day, _ECCENTRICITY, *angles_deg, _BSTAR)


def generate_fleet(
    satellites: int = 4, requests: int = 200, hours: float = 12, seed: int = 0
) -> Fleet:
    """Agile radar satellites with batteries, in near-polar orbits, over weighted requests.

    Requests lie in clusters of about 50. Each is open for a twentieth to a half of the horizon,
    so with few satellites most are never visible. `generate_crowded` makes harder problems.
    """
    rng = random.Random(whole("seed", seed, 0))
    duration_s = horizon_s(hours)
    rules = Satellite(max_off_nadir_deg=30, setup=SlewSetup(1.5, 0.3, 3), sensor="radar")
    battery = Battery(1500, 900, 25, 450, 300, 95)
    members = tuple(Spacecraft(orbit, rules, battery) for orbit in _draw_orbits(satellites, rng))
    targets = []
    for n in range(whole("requests", requests, 1, MAX_TARGETS)):
        if n % 50 == 0:
            lat, lon = math.degrees(math.asin(rng.uniform(-0.85, 0.9))), rng.uniform(-180, 180)
        open_s = round(duration_s * rng.uniform(0.05, 0.5))
        release = rng.randint(0, duration_s - open_s)
        target = Target(
            f"R{n:05d}",
            lat=round(lat + rng.uniform(-6, 6), 3),
            lon=round((lon + rng.uniform(-6, 6)) % 360, 3),
            duration_s=rng.choice((10, 20, 30, 45)),
            weight=rng.randint(1, 5),
            release=release,
            due=release + open_s,
        )
        targets.append(target)
    name = f"generated-fleet-{satellites}-{requests}-{seed}"
    return Fleet(members, tuple(targets), _START, hours, name=name)


def generate_crowded(
    region: str | Sequence[float] = "east-asia",
    *,
    oversubscription: float | None = None,
    requests: int | None = None,
    satellites: int = 1,
    hours: float = 24,
    seed: int = 0,
) -> Fleet:
    """Agile radar satellites over requests that are spread evenly on a region, and all visible.

    Parameters
    ----------
    region
        "east-asia", "europe", "north-america", "world", or (south, west, north, east) in degrees.
    oversubscription
        Requests are added until they would take this many times the time in which any window is
        open, with 20 s of turning each. The default is 2.
    requests
        Their number, in place of `oversubscription`. If they are few, they may all fit.
    """
    if oversubscription is not None and requests is not None:
        raise InputError("give oversubscription or requests, not both")
    ratio = positive("oversubscription", 2 if oversubscription is None else oversubscription, 1000)
    wanted = None if requests is None else whole("requests", requests, 1, MAX_TARGETS)
    box = _region_edges(region)
    rng = random.Random(whole("seed", seed, 0))
    rules = Satellite(max_off_nadir_deg=45, setup=RollPitchSetup(3, 3, 8), sensor="radar")
    members = tuple(Spacecraft(orbit, rules) for orbit in _draw_orbits(satellites, rng))
    targets: list[Target] = []
    is_open = np.zeros((len(members), horizon_s(hours) + 1), bool)
    demand_s = open_s = 0
    while len(targets) < MAX_TARGETS:
        drawn = tuple(_draw_target(box, rng, f"R{n}") for n in range(_DRAWN_AT_ONCE))
        windows = Fleet(members, drawn, _START, hours).instance.arrays
        if not len(windows.request):
            raise InputError("the satellites do not see this region: give more hours or satellites")
        for request in np.unique(windows.request):
            targets.append(dataclasses.replace(drawn[request], id=f"R{len(targets):05d}"))
            demand_s += targets[-1].duration_s + _USUAL_SLEW_S
            open_s += _mark_open(is_open, windows.where(windows.request == request))
            if len(targets) == wanted or (wanted is None and demand_s >= ratio * open_s):
                name = f"crowded-{satellites}-{len(targets)}-{seed}"
                return Fleet(members, tuple(targets), _START, hours, name=name)
    raise InputError(f"this would take more than {MAX_TARGETS:,} requests")


def _region_edges(region: str | Sequence[float]) -> Sequence[float]:
    """Check a region. If it crosses the 180th meridian, its east edge runs on past that."""
    if isinstance(region, str):
        return REGIONS[choice("region", region, REGIONS)]
    if not isinstance(region, list | tuple) or len(region) != 4:
        raise InputError("a region is a name, or (south, west, north, east) in degrees")
    south, west = number("south", region[0], -90, 90), number("west", region[1], -180, 360)
    north, east = number("north", region[2], south, 90), number("east", region[3], -180, 360)
    return south, west, north, (east + 360 if east < west else east)


def _draw_target(box: Sequence[float], rng: random.Random, name: str) -> Target:
    south, west, north, east = box
    # A sine of latitude that is uniform makes the points uniform over the sphere.
    height = rng.uniform(math.sin(math.radians(south)), math.sin(math.radians(north)))
    lat, lon = math.degrees(math.asin(height)), (rng.uniform(west, east) + 180) % 360 - 180
    duration_s, weight = rng.randint(15, 30), rng.randint(1, 10)
    return Target(name, round(lat, 3), round(lon, 3), duration_s, weight=weight)


def _mark_open(is_open: np.ndarray, windows: WindowArrays) -> int:
    """Mark the seconds of these windows. Returns how many were not yet marked."""
    added_s = 0
    ends_s = windows.last_s + windows.duration_s
    for satellite, first_s, end_s in zip(windows.satellite, windows.first_s, ends_s, strict=True):
        added_s += int(np.count_nonzero(~is_open[satellite, first_s:end_s]))
        is_open[satellite, first_s:end_s] = True
    return added_s
