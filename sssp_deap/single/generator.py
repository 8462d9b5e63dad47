"""Seeded random passes, for experiments and tests."""

import dataclasses
import math
import random

from ..errors import number, whole
from ..geometry.earth import bearing_rad
from ..geometry.mask import travel
from ..geometry.orbits import CircularOrbit
from ..limits import MAX_TARGETS
from ..model.satellite import Satellite, Thermal
from ..model.sight import longest_window_of_each, start_spans
from ..model.target import Target
from .problem import Problem

#: The orbit and mask fitted to the paper's tables.
PAPER_ORBIT = CircularOrbit(98.97424, 6166.507, 90.07596, -58.68234, 891)
_MASK_KM = 983.75
_SETUP_S = 22
#: Every window reaches further than this from closest approach, and less far than `_SEARCHED_S`.
_MAX_LAG_S = 100
_SEARCHED_S = 300


def generate(
    targets: int = 13, crowding: float = 0.5, seed: int = 0, *, thermal: bool = False
) -> Problem:
    """A pass of the paper's satellite over random targets. It is feasible in its given order.

    Parameters
    ----------
    crowding
        From 0, where no two windows overlap, to 1, where targets come as densely as they can
        be imaged. The mean time between targets falls geometrically from 320 s to 20 s.
    thermal
        Apply FORMOSAT-2's thermal limit. Every image then takes 10 s, so 13 targets fit.
    """
    count = whole("targets", targets, 1, 13 if thermal else MAX_TARGETS)
    crowding = number("crowding", crowding, 0, 1)
    rng = random.Random(whole("seed", seed, 0))
    satellite = Satellite(mask_radius_km=_MASK_KM, thermal=Thermal() if thermal else None)
    mean_gap_s = 320 / 16**crowding
    spread = min(1, 2 * crowding)
    overhead_s = 500.0  # the time of closest approach
    ready_s = 0.0  # when the satellite is free again, if it takes each image as early as it can
    drawn = []
    for n in range(count):
        overhead_s += mean_gap_s * (1 + spread * rng.uniform(-1, 1))
        overhead_s = max(overhead_s, ready_s - _MAX_LAG_S)
        duration_s = 10 if thermal else rng.choice((10, 10, 13, 13, 20))
        ready_s = max(ready_s, overhead_s - _MAX_LAG_S) + duration_s + _SETUP_S
        lat, lon = _beside_track(overhead_s, rng.uniform(-500, 500))
        target = Target(f"T{n:03d}", lat, lon, duration_s)
        span_s = round(overhead_s) - _SEARCHED_S, round(overhead_s) + _SEARCHED_S
        window_s = longest_window_of_each(start_spans(PAPER_ORBIT, satellite, [target], span_s))[0]
        drawn.append(dataclasses.replace(target, window_s=window_s))
    name = f"generated-{count}-{crowding:g}-{seed}"
    return Problem(PAPER_ORBIT, satellite, tuple(drawn), name=name)


def _beside_track(t_s: float, right_km: float) -> tuple[float, float]:
    """The latitude and longitude so far to the right of the ground track at this time."""
    lat, lon = PAPER_ORBIT.subpoint([t_s, t_s + 1])
    across_rad = bearing_rad(lat[0], lon[0], lat[1], lon[1]) + math.pi / 2
    place = travel(lat[0], lon[0], across_rad, right_km)
    return round(float(place[0]), 3), round(float(place[1]), 3)
